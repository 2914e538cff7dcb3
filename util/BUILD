package(default_visibility = ["//:__subpackages__"])

cc_library(
    name = "utf8",
    srcs = ["utf8.cc"],
    hdrs = ["utf8.h"],
    deps = ["@utf8proc"],
)

cc_library(
    name = "util",
    srcs = [
        "address.cc",
        "files.cc",
        "format.cc",
        "names.cc",
        "text.cc",
        "units.cc",
    ],
    hdrs = [
        "address.h",
        "files.h",
        "format.h",
        "names.h",
        "sleep.h",
        "text.h",
        "units.h",
        "version.h",
    ],
    deps = [
        ":utf8",
        "@utf8proc",
    ],
)

cc_library(
    name = "raw_json",
    srcs = ["raw_json.cc"],
    hdrs = ["raw_json.h"],
    deps = [
        ":utf8",
        ":util",
    ],
)

cc_library(
    name = "grpc_setup",
    srcs = ["grpc_tsan.cc"],
    hdrs = ["grpc_setup.h"],
    alwayslink = True,
    deps = ["@grpc"],
)

cc_library(
    name = "mutex",
    hdrs = ["mutex.h"],
)
