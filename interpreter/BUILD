# The engine's public face.
cc_library(
    name = "interpreter",
    hdrs = [
        "engine.h",
        "outcome.h",
        "session.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        "//interpreter/memory:statistics",
        "//interpreter/runtime:host",
    ],
)
