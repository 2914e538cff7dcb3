cc_library(
    name = "control",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = ["//interpreter:__subpackages__"],
    deps = [
        "//interpreter/codegen",
        "//interpreter/compiler",
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
