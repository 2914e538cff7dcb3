load("//tests/harness:defs.bzl", "end_to_end_test")

[end_to_end_test(
    name = name,
    data = ["//client/python"],
) for name in [
    "asyncio_test",
    "connection_test",
    "data_test",
    "session_test",
]]
