cc_library(
    name = "mcp",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common",
        "//client",
        "//server/api",
        "//server/mcp",
        "//util",
        "//util:mutex",
        "@grpc",
    ],
)
