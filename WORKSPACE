workspace(name = "tarry")

load("//tools:system.bzl", "no_downloads", "system_library")

no_downloads()

system_library(name = "asmjit", linkopts = ["-lasmjit"], defines = ["ASMJIT_STATIC"])
system_library(name = "boost_context", linkopts = ["-l:libboost_context.a"])
system_library(name = "gmp", modules = ["gmp"])
system_library(name = "gmpxx", modules = ["gmpxx"])
system_library(name = "grpc", modules = ["grpc++", "protobuf"], linkopts = ["-lgrpc++_reflection"])
system_library(name = "gtest", modules = ["gtest_main", "gmock"])
system_library(name = "rapidcheck", linkopts = ["-lrapidcheck"])
system_library(name = "spdlog", modules = ["spdlog"])
system_library(name = "utf8proc", modules = ["libutf8proc"])
system_library(name = "crypto", modules = ["libcrypto"])
system_library(name = "prometheus", modules = ["prometheus-cpp-core"])
system_library(name = "protobuf", modules = ["protobuf"])
system_library(name = "zlib", modules = ["zlib"])
system_library(name = "ssl", modules = ["libssl", "libcrypto"])

# These are static, since every command would pay to load them. Kerberos, for ZeroMQ, has no archive.
system_library(name = "edit", linkopts = ["-l:lib%s.a" % name for name in ["edit", "tinfo", "bsd", "md"]])
system_library(name = "seccomp", linkopts = ["-l:libseccomp.a"])
system_library(
    name = "zmq",
    linkopts = ["-l:lib%s.a" % name for name in ["zmq", "sodium", "pgm", "norm", "protokit"]] + ["-lgssapi_krb5"],
)

# gRPC and Abseil are some fifty shared libraries, which took a fifth of the time to start. OpenSSL
# and the other general libraries under them stay shared, so that the system's updates reach them.
system_library(
    name = "grpc_archives",
    linkopts = ["-l:libgrpc++_reflection.a"],
    modules = ["grpc++", "protobuf", "re2"],  # gRPC does not say what its RE2 needs.
    shared = ["-latomic", "-lcares", "-lcrypto", "-lssl", "-lsystemd", "-lz", "-lzstd"],
    static = True,
)

# What a stand-alone executable carries with it: all of the engine's shared libraries but GMP.
system_library(name = "engine_archives", modules = ["protobuf-lite", "libutf8proc", "zlib"], static = True)

load("//tools:node.bzl", "node_packages")

node_packages(name = "node", package = "//tools:node/package.json")
