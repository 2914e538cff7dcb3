# (tarry display). It is all C++, so it adds nothing for the frozen base to compile.
cc_library(
    name = "display",
    srcs = glob(
        ["*.cc", "*.h"],
        exclude = ["markup.h", "primitives.h"],
    ),
    hdrs = ["markup.h", "primitives.h"],
    visibility = ["//interpreter:__subpackages__"],
    deps = [
        "//interpreter/builtins/data",
        "//interpreter/builtins/interchange",
        "//interpreter/numbers",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/value",
        "@utf8proc",
    ],
)
