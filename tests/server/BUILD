cc_test(
    name = "server_test",
    size = "small",
    srcs = glob(["*_test.cc"]),
    tags = ["sanitize"],
    deps = [
        "//server:basics",
        "//server:scheduler",
        "//server:sessions",
        "@gtest",
    ],
)
