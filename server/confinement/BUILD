cc_library(
    name = "confinement",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//cli/serve:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/jit",
        "//server/config",
        "//server/telemetry",
        "//util",
        "@seccomp",
        "@ssl",
    ],
)
