cc_library(
    name = "eval",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common",
        "//client",
        "//proto:json",
        "//proto:messages",
        "//server/config:limits_message",
        "//util",
    ],
)
