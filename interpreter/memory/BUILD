package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "statistics",
    hdrs = ["statistics.h"],
)

cc_library(
    name = "memory",
    srcs = glob(["*.cc"]),
    hdrs = glob(
        ["*.h"],
        exclude = ["statistics.h"],
    ),
    linkopts = ["-pthread"],
    deps = [
        ":statistics",
        "//interpreter/value",
    ],
)
