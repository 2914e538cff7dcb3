package(default_visibility = ["//:__subpackages__"])

cc_library(
    name = "local",
    srcs = [
        "command_line.cc",
        "common_flags.cc",
        "config_file.cc",
        "config_file.h",
        "flags.cc",
        "local_run.cc",
        "signals.cc",
    ],
    hdrs = [
        "command_line.h",
        "common_flags.h",
        "flags.h",
        "format.h",
        "local_run.h",
        "markup.h",
        "report.h",
        "signals.h",
    ],
    deps = [
        "//client:options",
        "//interpreter",
        "//interpreter/runtime:host",
        "//interpreter/runtime:text_decoder",
        "//server/config:limits",
        "//util",
    ],
)

cc_library(
    name = "common",
    srcs = [
        "block_map_svg.cc",
        "endpoint.cc",
        "file_transfer.cc",
        "json.cc",
    ],
    hdrs = [
        "block_map_svg.h",
        "endpoint.h",
        "file_transfer.h",
        "json.h",
    ],
    deps = [
        ":local",
        "//client",
        "//interpreter/runtime:text_decoder",
        "//proto:json",
        "//proto:messages",
        "//server",
        "//server/config:limits",
        "//util",
        "//util:utf8",
    ],
)
