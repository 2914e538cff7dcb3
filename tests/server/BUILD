load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "debugging_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "files_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "hazards_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "limits_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "many_sessions_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "operations_test",
    tags = ["sanitize"],
)

end_to_end_test(name = "undo_test")
