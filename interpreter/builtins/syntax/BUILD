cc_library(
    name = "syntax",
    srcs = glob(["*.cc"]),
    hdrs = ["primitives.h"],
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
