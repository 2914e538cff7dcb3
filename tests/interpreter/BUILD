cc_test(
    name = "session_test",
    size = "medium",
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
