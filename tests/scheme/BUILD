cc_test(
    name = "scheme_test",
    srcs = ["scheme_test.cc"],
    data = glob(["**/*.scm"]),
    deps = [
        "//interpreter",
        "@gtest",
    ],
)

filegroup(
    name = "files",
    srcs = glob(["**/*.scm"]),
    visibility = ["//tests:__subpackages__"],
)
