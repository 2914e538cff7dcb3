sh_test(
    name = "answers_test",
    srcs = ["answers_test.sh"],
    args = ["$(location //:tarry)"],
    data = glob(["programs/*.scm"]) + ["//:tarry"],
)

filegroup(
    name = "programs",
    srcs = glob(["programs/*.scm"]),
    visibility = ["//tests:__subpackages__"],
)
