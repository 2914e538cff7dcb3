cc_test(
    name = "builtins_test",
    srcs = ["polling_test.cc"],
    deps = [
        "//interpreter/builtins/data",
        "//interpreter/memory",
        "//interpreter/runtime",
        "@gtest",
    ],
)
