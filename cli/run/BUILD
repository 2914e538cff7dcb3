cc_library(
    name = "run",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//cli:__pkg__"],
    deps = [
        "//cli/common:local",
        "//client:options",
        "//interpreter",
        "//interpreter/builtins/profile",
        "//interpreter/profile",
    ],
)
