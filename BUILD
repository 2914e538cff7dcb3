cc_binary(
    name = "tarry",
    linkopts = ["-Wl,--as-needed"],
    visibility = ["//visibility:public"],
    # The archives come first, so that the shared libraries are left with nothing to provide.
    deps = select({
        ":sanitized": [],
        "//conditions:default": ["@grpc_archives"],
    }) + ["//cli:main"],
)

# util/grpc_tsan.cc stands in front of a shared gRPC.
config_setting(
    name = "sanitized",
    values = {"define": "sanitized=1"},
)

filegroup(
    name = "pages",
    srcs = glob(["*.md"]),
    visibility = ["//tests:__subpackages__"],
)
