cc_binary(
    name = "service_benchmark",
    srcs = [
        "child_process.cc",
        "child_process.h",
        "echo.cc",
        "echo.h",
        "main.cc",
    ],
    deps = [
        "//client",
        "//cli/common",
        "//proto:service",
        "//server/config",
        "//util:grpc_setup",
    ],
)

cc_binary(
    name = "http_benchmark",
    srcs = [
        "child_process.cc",
        "child_process.h",
        "http.cc",
    ],
    linkopts = ["-pthread"],
    local_defines = ["BOOST_ASIO_DISABLE_FENCED_BLOCK"],
    deps = ["//util"],
)
