# The HTTP door. Only listener.cc includes Boost.Beast.
cc_library(
    name = "http",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = ["*listener.h"],
    ),
    hdrs = glob(["*listener.h"]),
    visibility = ["//server:__pkg__"],
    deps = [
        "//proto:json",
        "//server/api",
        "//server/config",
        "//server/mcp",
        "//server/sessions",
        "//server/sockets",
        "//util",
        "//util:mutex",
        "//util:raw_json",
        "@ssl",
    ],
)
