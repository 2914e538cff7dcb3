# The Debug Adapter Protocol, with no transport. The Jupyter kernel serves it too.
cc_library(
    name = "adapter",
    srcs = [
        "adapter.cc",
        "variable_tree.cc",
    ],
    hdrs = [
        "adapter.h",
        "variable_tree.h",
    ],
    visibility = ["//cli:__subpackages__"],
    deps = [
        "//cli/interactive",
        "//client",
        "//util",
    ],
)

cc_library(
    name = "debug",
    srcs = ["debug_command.cc"],
    hdrs = ["debug_command.h"],
    visibility = ["//cli:__pkg__"],
    deps = [
        ":adapter",
        "//cli/common",
        "//cli/common:local",
        "//cli/interactive",
        "//util",
    ],
)
