package(default_visibility = ["//tests:__subpackages__"])

exports_files([
    "sales.csv",
    "tour.ipynb",
])

filegroup(
    name = "programs",
    srcs = [
        "node/client.js",
        "node/orders.mjs",
        "python/client.py",
        "python/orders.py",
        ":client",
        ":embed",
        "//proto:tarry.proto",
    ],
)

cc_binary(
    name = "client",
    srcs = ["cpp/client.cc"],
    deps = ["//client"],
)

cc_binary(
    name = "embed",
    srcs = ["cpp/embed.cc"],
    deps = ["//interpreter"],
)
