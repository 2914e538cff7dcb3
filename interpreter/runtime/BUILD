package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "host",
    hdrs = ["host.h"],
    visibility = ["//:__subpackages__"],
)

cc_library(
    name = "text_decoder",
    srcs = ["text_decoder.cc"],
    hdrs = ["text_decoder.h"],
    visibility = ["//:__subpackages__"],
    deps = ["//util:utf8"],
)

# What C++ needs in order to work on a session's values.
cc_library(
    name = "runtime",
    srcs = [
        "console.cc",
        "context.cc",
        "file_access.cc",
        "file_tree.cc",
        "make.cc",
        "recording.cc",
        "scratch_pool.cc",
        "session_file.cc",
        "source_text.cc",
    ],
    hdrs = [
        "console.h",
        "context.h",
        "error.h",
        "file_access.h",
        "file_tree.h",
        "limit_text.h",
        "make.h",
        "primitive.h",
        "recording.h",
        "scoped_root.h",
        "scratch.h",
        "scratch_pool.h",
        "session_file.h",
        "source.h",
        "source_text.h",
    ],
    deps = [
        ":host",
        ":text_decoder",
        "//interpreter/memory",
        "//interpreter/value",
        "//util:utf8",
        "@utf8proc",
    ],
)

cc_library(
    name = "signature",
    srcs = ["signature.cc"],
    hdrs = ["signature.h"],
    deps = [
        ":runtime",
        "//interpreter/value",
    ],
)

# What generated code needs in order to run.
cc_library(
    name = "machine",
    srcs = [
        "condition.cc",
        "control_stack.cc",
        "fiber.cc",
        "machine.cc",
    ],
    hdrs = [
        "condition.h",
        "control_stack.h",
        "fiber.h",
        "machine.h",
        "machine_state.h",
    ],
    deps = [
        ":runtime",
        ":signature",
        "//interpreter/memory",
        "//interpreter/value",
        "@boost_context",
    ],
)
