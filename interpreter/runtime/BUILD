package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "host",
    hdrs = ["host.h"],
)

cc_library(
    name = "utf8",
    srcs = ["utf8.cc"],
    hdrs = ["utf8.h"],
    visibility = [
        "//client:__subpackages__",
        "//interpreter:__subpackages__",
        "//server:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = ["@utf8proc"],
)

# What C++ needs in order to work on a session's values.
cc_library(
    name = "runtime",
    srcs = [
        "console.cc",
        "context.cc",
        "make.cc",
    ],
    hdrs = [
        "console.h",
        "context.h",
        "error.h",
        "limit_text.h",
        "make.h",
        "primitive.h",
        "scoped_root.h",
        "source.h",
    ],
    deps = [
        ":host",
        ":utf8",
        "//interpreter/memory",
        "//interpreter/value",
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
