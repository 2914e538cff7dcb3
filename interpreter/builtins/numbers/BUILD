cc_library(
    name = "numbers",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = ["primitives.h"],
    ),
    hdrs = ["primitives.h"],
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/numbers",
        "//interpreter/runtime",
        "//interpreter/value",
    ],
)
