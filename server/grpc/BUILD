cc_library(
    name = "grpc",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//server:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//proto:messages",
        "//server/api",
        "//server/config",
        "//server/sessions",
        "//util",
        "//util:grpc_setup",
        "//util:mutex",
        "@grpc",
    ],
)
