cc_test(
    name = "session_test",
    size = "large",
    srcs = glob(["*_test.cc"]),
    tags = ["sanitize"],
    deps = [
        "//interpreter",
        "//interpreter/driver:frozen_base",
        "//interpreter/expander",
        "//interpreter/runtime",
        "//interpreter/scheme",
        "//tests/interpreter/image:traveller",
        "//tests/interpreter/reader:fixture",
        "@gtest",
    ],
)
