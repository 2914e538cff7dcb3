filegroup(
    name = "scheme",
    srcs = glob(["*.scm"]),
    visibility = ["//tests:__subpackages__"],
)
