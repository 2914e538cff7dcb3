package(default_visibility = ["//visibility:public"])

exports_files(["tarry.proto"])

genrule(
    name = "generate_cc",
    srcs = ["tarry.proto"],
    outs = [
        "tarry.grpc.pb.cc",
        "tarry.grpc.pb.h",
        "tarry.pb.cc",
        "tarry.pb.h",
    ],
    cmd = "protoc --cpp_out=$(GENDIR) --grpc_out=$(GENDIR) " +
          "--plugin=protoc-gen-grpc=$$(command -v grpc_cpp_plugin) $<",
)

genrule(
    name = "python",
    srcs = ["tarry.proto"],
    outs = [
        "tarry_pb2.py",
        "tarry_pb2_grpc.py",
    ],
    cmd = "protoc --proto_path=proto --python_out=$(RULEDIR) --grpc_out=$(RULEDIR) " +
          "--plugin=protoc-gen-grpc=$$(command -v grpc_python_plugin) $<",
)

# The messages alone, which compile much faster than anything that includes gRPC.
cc_library(
    name = "messages",
    srcs = ["tarry.pb.cc"],
    hdrs = ["tarry.pb.h"],
    deps = ["@protobuf"],
)

cc_library(
    name = "json",
    srcs = ["json.cc"],
    hdrs = ["json.h"],
    deps = [
        ":messages",
        "//util:raw_json",
    ],
)

cc_library(
    name = "service",
    srcs = ["tarry.grpc.pb.cc"],
    hdrs = [
        "requests.h",
        "tarry.grpc.pb.h",
    ],
    deps = [
        ":messages",
        "@grpc",
    ],
)
