cc_library(
    name = "serve",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common",
        "//server",
        "//server/confinement",
        "//server/nrepl",
        "//util",
    ],
)
