filegroup(
    name = "cluster",
    srcs = [
        "cluster.py",
        "haproxy.cfg",
    ],
    visibility = ["//tests:__subpackages__"],
)
