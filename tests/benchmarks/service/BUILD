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
        "//client:format",
        "//proto:service",
        "//server:basics",
        "//server:grpc_setup",
    ],
)
