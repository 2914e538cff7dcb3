package(default_visibility = [
    "//:__pkg__",
    "//client:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "options",
    hdrs = [
        "options.h",
        "report.h",
    ],
    deps = [
        "//interpreter",
        "//server:basics",
    ],
)

cc_library(
    name = "command_line",
    srcs = [
        "command_line.cc",
        "common_flags.cc",
        "flags.cc",
    ],
    hdrs = [
        "command_line.h",
        "common_flags.h",
        "flags.h",
    ],
    deps = [":options"],
)

cc_library(
    name = "local_run",
    srcs = ["local_run.cc"],
    hdrs = ["local_run.h"],
    deps = [":options"],
)

# `tarry run`, which needs no gRPC.
cc_library(
    name = "run",
    srcs = ["run_command.cc"],
    hdrs = ["run_command.h"],
    deps = [
        ":command_line",
        ":local_run",
    ],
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
        "//server:grpc_setup",
    ],
)

cc_library(
    name = "block_map_svg",
    srcs = ["block_map_svg.cc"],
    hdrs = [
        "block_map_svg.h",
        "markup.h",
    ],
    deps = ["//proto:messages"],
)

cc_library(
    name = "format",
    srcs = ["format.cc"],
    hdrs = ["format.h"],
)

cc_library(
    name = "signals",
    srcs = ["signals.cc"],
    hdrs = ["signals.h"],
)

cc_library(
    name = "endpoint",
    srcs = ["endpoint.cc"],
    hdrs = ["endpoint.h"],
    deps = [
        ":client",
        ":command_line",
        "//server",
    ],
)

cc_library(
    name = "service_commands",
    srcs = [
        "eval_command.cc",
        "json.cc",
        "serve_command.cc",
        "session_command.cc",
        "terminal_link.cc",
        "terminal_link.h",
    ],
    hdrs = [
        "eval_command.h",
        "json.h",
        "serve_command.h",
        "session_command.h",
    ],
    deps = [
        ":client",
        ":command_line",
        ":endpoint",
        ":format",
        ":signals",
        "//server",
        "//server:messages",
        "//server/nrepl",
    ],
)
