package(default_visibility = [
    "//client:__subpackages__",
    "//server:__subpackages__",
    "//tests:__subpackages__",
])

# What the commands share with the server. It needs no gRPC.
cc_library(
    name = "basics",
    srcs = [
        "address.cc",
        "files.cc",
        "limits.cc",
        "names.cc",
        "settings.cc",
        "text.cc",
        "units.cc",
    ],
    hdrs = [
        "address.h",
        "files.h",
        "limits.h",
        "names.h",
        "refusal.h",
        "settings.h",
        "text.h",
        "units.h",
    ],
    deps = [
        "//interpreter",
        "//interpreter/runtime:utf8",
        "@utf8proc",
    ],
)

cc_library(
    name = "scheduler",
    srcs = [
        "kernel_slice.cc",
        "kernel_slice.h",
        "scheduler.cc",
    ],
    hdrs = ["scheduler.h"],
    # Asio's locks order all that the scheduler shares, and ThreadSanitizer rejects fences.
    local_defines = ["BOOST_ASIO_DISABLE_FENCED_BLOCK"],
    deps = [":basics"],
)

# Sessions, their requests and their events, for any protocol to serve.
cc_library(
    name = "sessions",
    srcs = [
        "accounts.cc",
        "event_log.cc",
        "hosted_session.cc",
        "input_queue.cc",
        "job.cc",
        "log.cc",
        "quota.cc",
        "request_history.cc",
        "undo_list.cc",
    ],
    hdrs = [
        "accounts.h",
        "counters.h",
        "event_log.h",
        "facilities.h",
        "hosted_session.h",
        "input_queue.h",
        "job.h",
        "log.h",
        "quota.h",
        "request_history.h",
        "session_record.h",
        "undo_list.h",
    ],
    deps = [
        ":basics",
        ":scheduler",
        "//interpreter",
        "@crypto",
        "@spdlog",
    ],
)

cc_library(
    name = "messages",
    srcs = [
        "messages.cc",
        "process_usage.cc",
        "process_usage.h",
    ],
    hdrs = ["messages.h"],
    deps = [
        ":sessions",
        "//proto:messages",
    ],
)

cc_library(
    name = "grpc_setup",
    srcs = ["grpc_tsan.cc"],
    hdrs = ["grpc_setup.h"],
    deps = ["@grpc"],
    alwayslink = True,
)

cc_library(
    name = "server",
    srcs = [
        "event_stream.cc",
        "event_stream.h",
        "metrics.cc",
        "metrics.h",
        "server.cc",
        "service.cc",
        "service.h",
    ],
    hdrs = ["server.h"],
    deps = [
        ":grpc_setup",
        ":messages",
        ":sessions",
        "//proto:service",
        "//server/saving",
        "@prometheus",
    ],
)
