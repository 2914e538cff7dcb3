cc_binary(
    name = "sweep_benchmark",
    srcs = [
        "cell_heaps.h",
        "cell_lisp.h",
        "sweep_benchmark.cc",
    ],
    deps = [
        "//interpreter/memory",
        "//interpreter/value",
    ],
)
