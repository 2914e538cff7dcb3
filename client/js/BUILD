filegroup(
    name = "js",
    srcs = glob(["src/*"]) + [
        "README.md",
        "package.json",
        "//proto:tarry.proto",
    ],
    visibility = ["//visibility:public"],
)
