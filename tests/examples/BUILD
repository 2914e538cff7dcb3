load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "examples_test",
    data = [
        "//client/js",
        "//client/python",
        "//examples:programs",
        "@node",
    ],
)

end_to_end_test(
    name = "scheme_examples_test",
    data = ["//examples/scheme"],
)
