# Data that comes from other programs or goes to them: JSON, CSV and calls of the host.
cc_library(
    name = "interchange",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/builtins/data",
        "//interpreter/expander",
        "//interpreter/memory",
        "//interpreter/numbers",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/value",
        "//util:utf8",
        "@utf8proc",
    ],
)
