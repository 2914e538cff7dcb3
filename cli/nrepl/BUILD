cc_library(
    name = "nrepl",
    srcs = ["nrepl_command.cc"],
    hdrs = ["nrepl_command.h"],
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common",
        "//cli/common:local",
        "//cli/interactive",
        "//server/nrepl",
        "//util",
    ],
)
