cc_library(
    name = "program",
    testonly = True,
    hdrs = ["program.h"],
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//interpreter/memory",
        "//interpreter/value",
    ],
)

cc_test(
    name = "memory_test",
    srcs = glob(["*_test.cc"]),
    tags = ["sanitize"],
    deps = [
        ":program",
        "//interpreter/memory",
        "//interpreter/value",
        "@gtest",
    ],
)
