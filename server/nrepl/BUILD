# The nREPL listener. It is a client of the gRPC service, and so has the same tokens and limits.
cc_library(
    name = "nrepl",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = [
            "bencode.*",
            "bridge.h",
            "listener.h",
        ],
    ),
    hdrs = [
        "bridge.h",
        "listener.h",
    ],
    visibility = ["//cli:__subpackages__"],
    deps = [
        ":bencode",
        "//proto:service",
        "//server/config",
        "//server/config:limits",
        "//server/config:limits_message",
        "//server/sockets",
        "//util",
        "@ssl",
    ],
)

cc_library(
    name = "bencode",
    srcs = ["bencode.cc"],
    hdrs = ["bencode.h"],
    visibility = ["//tests:__subpackages__"],
    deps = ["//util"],
)
