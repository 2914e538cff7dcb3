# What the doors that are built on Boost.Asio share.
cc_library(
    name = "sockets",
    hdrs = ["listening.h"],
    # Each socket stays on one thread, and ThreadSanitizer rejects fences.
    defines = ["BOOST_ASIO_DISABLE_FENCED_BLOCK"],
    visibility = ["//server:__subpackages__"],
    deps = [
        "//server/config",
        "//util",
        "@ssl",
    ],
)
