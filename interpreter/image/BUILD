package(default_visibility = [
    "//interpreter:__subpackages__",
    "//tests:__subpackages__",
])

genrule(
    name = "generate_cc",
    srcs = ["image.proto"],
    outs = [
        "image.pb.cc",
        "image.pb.h",
    ],
    cmd = "protoc --cpp_out=$(GENDIR) $<",
)

cc_library(
    name = "image",
    srcs = glob(["*.cc"]) + ["image.pb.cc"],
    hdrs = glob(["*.h"]) + ["image.pb.h"],
    deps = [
        "//interpreter/builtins/data",
        "//interpreter/compiler",
        "//interpreter/compiler/lowering",
        "//interpreter/expander",
        "//interpreter/jit",
        "//interpreter/memory",
        "//interpreter/numbers",
        "//interpreter/runtime",
        "//interpreter/runtime:machine",
        "//interpreter/runtime:signature",
        "//interpreter/value",
        "@protobuf",
        "@zlib",
    ],
)
