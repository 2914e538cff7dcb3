cc_binary(
    name = "service_benchmark",
    srcs = [
        "echo.cc",
        "echo.h",
        "main.cc",
        "server_process.cc",
        "server_process.h",
    ],
    deps = [
        "//client",
        "//proto:service",
        "//server:basics",
        "//server:grpc_setup",
    ],
)
