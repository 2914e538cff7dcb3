cc_binary(
    name = "image_benchmark",
    srcs = ["image_benchmark.cc"],
    deps = ["//interpreter"],
)
