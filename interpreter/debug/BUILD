package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "debug",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//interpreter:headers",
        "//interpreter/builtins/control",
        "//interpreter/compiler",
        "//interpreter/compiler/lowering",
        "//interpreter/expander",
        "//interpreter/jit",
        "//interpreter/memory",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/runtime:signature",
        "//interpreter/value",
    ],
)
