filegroup(
    name = "python",
    srcs = glob(["src/tarry/*.py"]) + [
        "README.md",
        "pyproject.toml",
        "setup.py",
        "src/tarry/py.typed",
        "//proto:tarry.proto",
    ],
    visibility = ["//visibility:public"],
)
