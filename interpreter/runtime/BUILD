package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "host",
    hdrs = ["host.h"],
)

# What C++ needs in order to work on a session's values.
cc_library(
    name = "runtime",
    srcs = [
        "console.cc",
        "context.cc",
        "make.cc",
        "utf8.cc",
    ],
    hdrs = [
        "console.h",
        "context.h",
        "error.h",
        "make.h",
        "primitive.h",
        "source.h",
        "utf8.h",
    ],
    deps = [
        ":host",
        "//interpreter/memory",
        "//interpreter/value",
        "@utf8proc",
    ],
)
