exports_files(["tarry.service"])

filegroup(
    name = "cluster",
    srcs = [
        "cluster.py",
        "haproxy.cfg",
    ],
    visibility = ["//tests:__subpackages__"],
)

filegroup(
    name = "editors",
    srcs = glob(["editors/*"]),
    visibility = ["//tests:__subpackages__"],
)

filegroup(
    name = "package_sdks",
    srcs = [
        "package_sdks.py",
        "//client/js",
        "//client/python",
    ],
    visibility = ["//tests:__subpackages__"],
)

filegroup(
    name = "package",
    srcs = [
        "completion.bash",
        "package.py",
        "tarry.service",
        ":editors",
    ],
    visibility = ["//tests:__subpackages__"],
)
