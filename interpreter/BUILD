# The engine, for a program that embeds it.
cc_library(
    name = "interpreter",
    hdrs = [
        "debugging.h",
        "engine.h",
        "outcome.h",
        "session.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        ":headers",
        "//interpreter/driver",
    ],
)

# The same headers, for the driver that implements them.
cc_library(
    name = "headers",
    hdrs = [
        "debugging.h",
        "engine.h",
        "outcome.h",
        "session.h",
    ],
    visibility = [
        "//interpreter:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter/memory:statistics",
        "//interpreter/reader:completeness",
        "//interpreter/runtime:host",
        "//interpreter/syntax",
    ],
)
