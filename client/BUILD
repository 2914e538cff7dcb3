cc_library(
    name = "options",
    hdrs = ["options.h"],
    visibility = ["//cli:__subpackages__"],
)

# The C++ client library.
cc_library(
    name = "client",
    srcs = ["client.cc"],
    hdrs = ["client.h"],
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        "//proto:service",
        "//util",
        "//util:grpc_setup",
        "//util:mutex",
        "//util:raw_json",
    ],
)
