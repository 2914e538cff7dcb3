# (tarry profile), and the reports that it shows.
cc_library(
    name = "profile",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//cli/run:__pkg__",
        "//interpreter:__subpackages__",
    ],
    deps = [
        "//interpreter/builtins/display",
        "//interpreter/profile",
        "//interpreter/profile:profiler",
        "//interpreter/runtime",
        "//util",
    ],
)
