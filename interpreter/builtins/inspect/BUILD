cc_library(
    name = "inspect",
    srcs = ["primitives.cc"],
    hdrs = ["primitives.h"],
    visibility = ["//interpreter:__subpackages__"],
    deps = [
        "//interpreter/expander",
        "//interpreter/jit",
        "//interpreter/memory",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/value",
    ],
)
