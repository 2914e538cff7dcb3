# The engine's public face.
cc_library(
    name = "interpreter",
    srcs = [
        "engine.cc",
        "engine_parts.h",
        "session.cc",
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
        "base.cc",
        "evaluation.cc",
        "glossary.cc",
        "program_listing.cc",
        "program_listing.h",
        "report.cc",
        "report.h",
    ],
    hdrs = [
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
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/scheme",
        "//interpreter/syntax",
        "//interpreter/value",
    ],
)
