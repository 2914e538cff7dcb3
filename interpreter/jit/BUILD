# Compiling on demand, linking, invalidation and exits. It links the back end for the machine, but
# includes only backend.h.
cc_library(
    name = "jit",
    srcs = glob(
        ["*.cc"],
        exclude = ["code_space.cc"],
    ) + ["publication.h"],
    hdrs = glob(
        ["*.h"],
        exclude = ["publication.h"],
    ),
    visibility = [
        "//interpreter:__subpackages__",
        "//server/confinement:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        ":backend",
        ":code_space",
        "//interpreter/compiler",
        "//interpreter/compiler:pipeline",
        "//interpreter/expander:core",
        "//interpreter/jit/x64",
        "//interpreter/memory",
        "//interpreter/printer",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/runtime:signature",
        "//interpreter/value",
        "//util",
        "//util:mutex",
        "//util:utf8",
    ],
)

# What a back end implements.
cc_library(
    name = "backend",
    hdrs = [
        "backend.h",
        "machine_code.h",
    ],
    visibility = [
        "//interpreter/jit:__subpackages__",
        "//tests/interpreter/jit:__pkg__",
    ],
    deps = [
        ":code_space",
        "//interpreter/compiler",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/runtime:signature",
    ],
)

cc_library(
    name = "code_space",
    srcs = ["code_space.cc"],
    hdrs = ["code_space.h"],
    visibility = [
        "//interpreter/jit:__subpackages__",
        "//tests/interpreter/jit:__pkg__",
    ],
    deps = [
        "//interpreter/memory",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//util:mutex",
    ],
)
