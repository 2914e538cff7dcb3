package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

# What all sessions share, and the way of a source through it.
cc_library(
    name = "frozen_base",
    srcs = [
        "evaluation.cc",
        "frozen_base.cc",
        "last_values.cc",
        "last_values.h",
        "library_loader.cc",
        "name_index.cc",
        "report.cc",
        "report.h",
        "request_data.cc",
        "request_data.h",
    ],
    hdrs = [
        "evaluation.h",
        "frozen_base.h",
        "library_loader.h",
        "name_index.h",
    ],
    deps = [
        "//interpreter/builtins",
        "//interpreter/builtins/control",
        "//interpreter/builtins/data",
        "//interpreter/builtins/interchange",
        "//interpreter/compiler",
        "//interpreter/debug",
        "//interpreter/expander",
        "//interpreter/expander:core",
        "//interpreter/image",
        "//interpreter/jit",
        "//interpreter/memory",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/scheme",
        "//interpreter/value",
        "//interpreter:headers",
        "//util:mutex",
        "//util:utf8",
    ],
)

# Engine and Session.
cc_library(
    name = "driver",
    srcs = [
        "engine.cc",
        "engine_parts.h",
        "job_runner.cc",
        "job_runner.h",
        "last_failure.h",
        "session.cc",
        "session_debugging.cc",
        "session_files.cc",
        "session_images.cc",
        "session_parts.h",
        "session_requests.cc",
        "session_undo.cc",
        "standard_engine.cc",
    ],
    deps = [
        ":frozen_base",
        "//interpreter/builtins/profile",
        "//interpreter/debug",
        "//interpreter/driver/aot",
        "//interpreter/image",
        "//interpreter/profile:profiler",
        "//interpreter/reader",
        "//interpreter/runtime",
        "//interpreter:headers",
    ],
)
