load("//tests/harness:defs.bzl", "end_to_end_test")

cc_test(
    name = "client_test",
    size = "small",
    srcs = ["client_test.cc"],
    deps = [
        "//client",
        "//proto:service",
        "//server",
        "@gtest",
    ],
)

end_to_end_test(
    name = "proxy_test",
    data = [
        "//client/js",
        "//client/python",
        "//deploy:cluster",
        "@node",
    ],
)
