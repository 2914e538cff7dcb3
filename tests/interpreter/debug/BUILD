cc_library(
    name = "no_stops",
    testonly = True,
    hdrs = ["no_stops.h"],
    visibility = ["//tests:__subpackages__"],
    deps = ["//interpreter"],
)

cc_test(
    name = "debugger_test",
    srcs = [
        "debuggee.h",
        "debugger_test.cc",
    ],
    tags = ["sanitize"],
    deps = [
        "//interpreter",
        "@gtest",
    ],
)
