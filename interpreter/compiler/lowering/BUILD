# From the core language to flow graphs.
cc_library(
    name = "lowering",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//interpreter/compiler:__pkg__",
        "//interpreter/debug:__pkg__",
        "//interpreter/image:__pkg__",
        "//tests/interpreter/compiler:__pkg__",
    ],
    deps = [
        "//interpreter/compiler",
        "//interpreter/expander:core",
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:signature",
        "//interpreter/value",
        "//util:utf8",
    ],
)
