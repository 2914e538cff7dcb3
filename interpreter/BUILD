# The engine's public face.
cc_library(
    name = "interpreter",
    srcs = [
        "engine.cc",
        "engine_parts.h",
        "packing.cc",
        "packing.h",
        "session.cc",
        "standard_engine.cc",
    ],
    hdrs = [
        "engine.h",
        "outcome.h",
        "session.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        ":base",
        "//interpreter/image",
        "//interpreter/memory:statistics",
        "//interpreter/runtime:host",
        "//interpreter/syntax",
    ],
)

cc_library(
    name = "base",
    srcs = [
        "ahead_of_time.cc",
        "base.cc",
        "evaluation.cc",
        "glossary.cc",
        "report.cc",
        "report.h",
    ],
    hdrs = [
        "ahead_of_time.h",
        "base.h",
        "evaluation.h",
        "glossary.h",
        "outcome.h",
    ],
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//interpreter/builtins",
        "//interpreter/builtins/control",
        "//interpreter/codegen",
        "//interpreter/image",
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/scheme",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
