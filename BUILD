cc_binary(
    name = "tarry",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [
        "//client:command_line",
        "//client:run",
        "//client:service_commands",
        "//client/kernel",
        "//client/load",
        "//client/repl",
    ],
)
