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

cc_library(
    name = "watchdog",
    testonly = True,
    hdrs = ["watchdog.h"],
    visibility = ["//tests:__subpackages__"],
    deps = ["//interpreter"],
)
