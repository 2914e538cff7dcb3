package(default_testonly = True)

cc_library(
    name = "targets",
    srcs = ["targets.cc"],
    hdrs = ["targets.h"],
    deps = [
        "//server/nrepl:bencode",
        "//tests/interpreter/image:traveller",
        "//tests/interpreter:watchdog",
        "//util",
        "//util:raw_json",
    ],
)

# Only --config=fuzz can link it. `tools/dev fuzz` runs it.
cc_binary(
    name = "fuzzer",
    srcs = ["fuzzer.cc"],
    linkopts = ["-fsanitize=fuzzer"],
    tags = ["manual"],
    deps = [":targets"],
)

cc_binary(
    name = "make_seeds",
    srcs = ["make_seeds.cc"],
    deps = ["//tests/interpreter/image:traveller"],
)

cc_test(
    name = "replay_test",
    srcs = ["replay_test.cc"],
    data = glob(["inputs/**"]),
    tags = ["sanitize"],
    deps = [
        ":targets",
        "//tests/interpreter/image:traveller",
        "@gtest",
    ],
)
