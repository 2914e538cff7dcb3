cc_library(
    name = "builtins",
    srcs = ["all.cc"],
    hdrs = ["all.h"],
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/builtins/control",
        "//interpreter/builtins/data",
        "//interpreter/builtins/display",
        "//interpreter/builtins/inspect",
        "//interpreter/builtins/interchange",
        "//interpreter/builtins/memory",
        "//interpreter/builtins/numbers",
        "//interpreter/builtins/profile",
        "//interpreter/builtins/regexp",
        "//interpreter/builtins/syntax",
        "//interpreter/runtime",
    ],
)
