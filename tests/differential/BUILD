cc_binary(
    name = "evaluate",
    testonly = True,
    srcs = ["evaluate.cc"],
    deps = [
        "//interpreter",
        "//tests/interpreter/debug:no_stops",
    ],
)

sh_test(
    name = "differential_test",
    srcs = ["compare.py"],
    args = ["$(location :evaluate)"],
    data = glob([
        "*.py",
        "*.scm",
        "*.ss",
    ]) + [":evaluate"],
)
