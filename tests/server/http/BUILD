load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "connections_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "openapi_test",
    data = [
        "validate.mjs",
        "@node",
    ],
)

end_to_end_test(
    name = "routes_test",
    tags = ["sanitize"],
)
