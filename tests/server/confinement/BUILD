load("//tests/harness:defs.bzl", "end_to_end_test")

cc_test(
    name = "confinement_test",
    size = "small",
    srcs = ["confinement_test.cc"],
    tags = ["sanitize"],
    deps = [
        "//server/confinement",
        "@gtest",
        "@seccomp",
    ],
)

end_to_end_test(
    name = "serve_test",
    tags = ["sanitize"],
)
