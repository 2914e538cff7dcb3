load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "javascript_test",
    data = glob(["*.js"]) + [
        "//client/js",
        "//client/python",
        "@node",
    ],
)
