cc_library(
    name = "telemetry",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//server:__pkg__",
        "//server/api:__pkg__",
        "//server/confinement:__pkg__",
        "//server/sessions:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//interpreter",
        "//interpreter/runtime:host",
        "//server/config",
        "//server/scheduler",
        "//util",
        "@prometheus",
        "@spdlog",
    ],
)
