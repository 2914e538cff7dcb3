package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

cc_library(
    name = "core",
    hdrs = ["core.h"],
    deps = [
        "//interpreter/runtime",
        "//interpreter/value",
    ],
)
