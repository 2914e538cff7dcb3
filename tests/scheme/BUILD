cc_test(
    name = "scheme_test",
    srcs = ["scheme_test.cc"],
    data = glob(["**/*.scm"]),
    deps = [
        ":directives",
        "//interpreter",
        "//tests/interpreter/debug:no_stops",
        "@gtest",
    ],
)

cc_library(
    name = "directives",
    testonly = True,
    srcs = ["directives.cc"],
    hdrs = ["directives.h"],
)

cc_test(
    name = "directives_test",
    size = "small",
    srcs = ["directives_test.cc"],
    deps = [
        ":directives",
        "@gtest",
    ],
)

filegroup(
    name = "files",
    srcs = glob(["**/*.scm"]),
    visibility = ["//tests:__subpackages__"],
)
