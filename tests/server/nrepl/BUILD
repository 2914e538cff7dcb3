load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "nrepl_test",
    data = ["nrepl_client.clj"],
    # One test becomes another user, which Bazel's sandbox does not allow.
    tags = [
        "no-sandbox",
        "sanitize",
    ],
)
