cc_test(
    name = "session_test",
    size = "small",
    srcs = [
        "session_test.cc",
        "undo_test.cc",
    ],
    tags = ["sanitize"],
    deps = [
        "//interpreter",
        "@gtest",
    ],
)
