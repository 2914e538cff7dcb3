load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "docs_test",
    data = [
        "//:pages",
        "//docs:pages",
        "//examples/scheme",
    ],
)

end_to_end_test(
    name = "sdks_test",
    data = [
        "//:pages",
        "//client/js",
        "//client/python",
        "//docs:pages",
        "@node",
    ],
)
