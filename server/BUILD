# A whole server. server.h lists its layers, and the visibility of each keeps them in that order.
cc_library(
    name = "server",
    srcs = ["server.cc"],
    hdrs = ["server.h"],
    visibility = [
        "//cli:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//server/api",
        "//server/config",
        "//server/grpc",
        "//server/http",
        "//server/sessions",
        "//server/telemetry",
        "//util",
    ],
)
