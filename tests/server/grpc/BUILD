load("//tests/harness:defs.bzl", "end_to_end_test")

end_to_end_test(
    name = "security_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "service_test",
    tags = ["sanitize"],
)

end_to_end_test(
    name = "calls_and_callbacks_test",
    tags = ["sanitize"],
)

end_to_end_test(name = "default_client_test")
