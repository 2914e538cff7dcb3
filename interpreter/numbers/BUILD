# The numeric tower.
cc_library(
    name = "numbers",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/value",
        "@gmp",
    ],
)
