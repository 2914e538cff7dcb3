load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "client_test",
    data = [
        "client.mjs",
        "@node",
    ],
)

end_to_end_test(
    name = "transports_test",
    tags = ["sanitize"],
)
