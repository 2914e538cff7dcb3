cc_test(
    name = "scheme_test",
    srcs = ["scheme_test.cc"],
    data = glob(["**/*.scm"]),
    deps = [
        "//interpreter",
        "@gtest",
    ],
)
