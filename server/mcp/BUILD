# The Model Context Protocol and its tools, for `tarry mcp` and for POST /mcp.
cc_library(
    name = "mcp",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//cli/mcp:__pkg__",
        "//server/http:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//proto:json",
        "//proto:messages",
        "//server/api",
        "//server/config:limits",
        "//server/config:limits_message",
        "//util",
        "//util:raw_json",
        "//util:utf8",
    ],
)
