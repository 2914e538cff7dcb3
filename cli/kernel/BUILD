cc_library(
    name = "kernel",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = ["kernel_command.h"],
    ),
    hdrs = ["kernel_command.h"],
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common",
        "//cli/debug:adapter",
        "//cli/interactive",
        "//interpreter",
        "//util",
        "@crypto",
        "@zmq",
    ],
)
