load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(name = "call_test")

end_to_end_test(name = "commands_test")

end_to_end_test(
    name = "compile_test",
    data = [
        "//examples/scheme",
        "//tests/benchmarks/speed:programs",
    ],
)

end_to_end_test(
    name = "debug_adapter_test",
    data = [
        "debug_adapter.mjs",
        "//docs:pages",
        "@node",
    ],
    tags = ["sanitize"],
)

end_to_end_test(name = "display_test")

end_to_end_test(name = "exploring_test")

end_to_end_test(name = "file_commands_test")

end_to_end_test(
    name = "kernel_debugger_test",
    data = ["kernel_test.py"],
)

end_to_end_test(
    name = "kernel_test",
    data = [
        "//examples:sales.csv",
        "//examples:tour.ipynb",
    ],
)

end_to_end_test(
    name = "load_test",
    tags = ["sanitize"],
)

end_to_end_test(name = "profile_test")

end_to_end_test(
    name = "repl_debugger_test",
    data = ["repl_test.py"],
    tags = ["sanitize"],
)

end_to_end_test(
    name = "repl_test",
    tags = ["sanitize"],
)

end_to_end_test(name = "sheets_test")
