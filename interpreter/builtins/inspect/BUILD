cc_library(
    name = "inspect",
    srcs = ["primitives.cc"],
    hdrs = ["primitives.h"],
    visibility = ["//interpreter:__subpackages__"],
    deps = [
        "//interpreter/codegen",
        "//interpreter/runtime",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
