cc_library(
    name = "debuggee",
    testonly = True,
    hdrs = ["debuggee.h"],
    visibility = ["//tests:__subpackages__"],
    deps = ["//interpreter"],
)

cc_test(
    name = "debugger_test",
    srcs = ["debugger_test.cc"],
    tags = ["sanitize"],
    deps = [
        ":debuggee",
        "@gtest",
    ],
)
