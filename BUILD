cc_binary(
    name = "tarry",
    srcs = ["main.cc"],
    linkopts = ["-Wl,--as-needed"],
    visibility = ["//visibility:public"],
    deps = [
        "//client:command_line",
        "//client:run",
        "//client:service_commands",
        "//client/compile",
        "//client/kernel",
        "//client/load",
        "//client/repl",
    ],
)

filegroup(
    name = "pages",
    srcs = glob(["*.md"]),
    visibility = ["//tests:__subpackages__"],
)
