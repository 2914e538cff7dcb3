# What each call does, for every protocol. It does not depend on gRPC.
cc_library(
    name = "api",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//cli/mcp:__pkg__",
        "//server:__pkg__",
        "//server/grpc:__pkg__",
        "//server/http:__pkg__",
        "//server/mcp:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter",
        "//proto:messages",
        "//server/config:limits",
        "//server/config:limits_message",
        "//server/sessions",
        "//server/telemetry",
        "//util",
        "//util:raw_json",
        "//util:utf8",
    ],
)
