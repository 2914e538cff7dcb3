package(default_visibility = [
    "//cli/run:__pkg__",
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

# What a profiler has found, as plain data.
cc_library(
    name = "profile",
    srcs = [
        "speedscope.cc",
        "summary.cc",
    ],
    hdrs = [
        "profile.h",
        "speedscope.h",
        "summary.h",
    ],
    deps = ["//util:raw_json"],
)

cc_library(
    name = "profiler",
    srcs = [
        "call_tree.cc",
        "call_tree.h",
        "profiler.cc",
        "sample_timer.cc",
        "sample_timer.h",
        "stack_reader.cc",
        "stack_reader.h",
    ],
    hdrs = ["profiler.h"],
    deps = [
        ":profile",
        "//interpreter/compiler",
        "//interpreter/jit",
        "//interpreter/memory",
        "//interpreter/runtime",
        "//util:utf8",
    ],
)
