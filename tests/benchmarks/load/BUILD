# Only the benchmarks need the Boehm collector.
cc_binary(
    name = "native_trees",
    srcs = ["native_trees.cc"],
    linkopts = [
        "-lgc",
        "-pthread",
    ],
    tags = ["manual"],
)
