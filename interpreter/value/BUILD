cc_library(
    name = "value",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
)
