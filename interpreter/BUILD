# The engine's public face.
cc_library(
    name = "interpreter",
    srcs = [
        "engine.cc",
        "engine_parts.h",
        "evaluation.cc",
        "evaluation.h",
        "glossary.cc",
        "glossary.h",
        "report.cc",
        "report.h",
        "session.cc",
    ],
    hdrs = [
        "engine.h",
        "outcome.h",
        "session.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        "//interpreter/builtins",
        "//interpreter/builtins/control",
        "//interpreter/codegen",
        "//interpreter/memory",
        "//interpreter/memory:statistics",
        "//interpreter/runtime",
        "//interpreter/runtime:host",
        "//interpreter/runtime:machine",
        "//interpreter/scheme",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
