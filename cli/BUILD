cc_library(
    name = "main",
    srcs = ["main.cc"],
    visibility = ["//:__pkg__"],
    deps = [
        "//cli/common",
        "//cli/compile",
        "//cli/debug",
        "//cli/eval",
        "//cli/kernel",
        "//cli/load",
        "//cli/mcp",
        "//cli/nrepl",
        "//cli/repl",
        "//cli/run",
        "//cli/serve",
        "//cli/session",
    ],
)
