load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "cluster_test",
    data = ["//deploy:cluster"],
)

end_to_end_test(
    name = "editors_test",
    data = [
        "drive_emacs.el",
        "drive_neovim.lua",
        "//deploy:editors",
    ],
)

end_to_end_test(
    name = "proxy_test",
    data = ["//deploy:cluster"],
)

end_to_end_test(
    name = "unit_test",
    data = ["//deploy:tarry.service"],
)

end_to_end_test(
    name = "package_test",
    data = [
        "//:pages",
        "//deploy:package",
        "//docs:pages",
        "//examples/scheme",
        "//proto:tarry.proto",
    ],
)

end_to_end_test(
    name = "package_sdks_test",
    data = [
        "//deploy:package_sdks",
        "@node",
    ],
)
