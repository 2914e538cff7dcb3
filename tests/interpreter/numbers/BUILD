cc_test(
    name = "numbers_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    tags = ["sanitize"],
    deps = [
        "//interpreter/memory",
        "//interpreter/numbers",
        "//interpreter/runtime",
        "@gmpxx",
        "@gtest",
        "@rapidcheck",
    ],
)
