# Each starts the real binary and drives it as a user or a Python client would.
[
    sh_test(
        name = name,
        size = "medium",
        srcs = ["run.sh"],
        args = [name],
        data = [
            name + ".py",
            "harness.py",
            "relay.py",
            "runner.py",
            "tsan_suppressions.txt",
            "//:tarry",
            "//proto:python",
        ] + (["//deploy:cluster"] if name == "cluster_test" else []),
        tags = tags,
    )
    for name, tags in {
        "cluster_test": [],
        "commands_test": [],
        "hazards_test": ["sanitize"],
        "limits_test": ["sanitize"],
        "load_test": ["sanitize"],
        "many_sessions_test": ["sanitize"],
        "operations_test": ["sanitize"],
        "saving_test": ["sanitize"],
        "security_test": ["sanitize"],
        "service_test": ["sanitize"],
        "undo_test": [],
    }.items()
]

sh_test(
    name = "scheme_examples_test",
    size = "small",
    srcs = ["run.sh"],
    args = ["scheme_examples_test"],
    data = [
        "harness.py",
        "relay.py",
        "runner.py",
        "scheme_examples_test.py",
        "//:tarry",
        "//examples/scheme",
        "//proto:python",
    ],
)
# Each of these uses the client that people have: a terminal, Jupyter, nREPL's own, Node.
[
    sh_test(
        name = name,
        size = "medium",
        srcs = ["run.sh"],
        args = [name],
        data = data + [
            name + ".py",
            "harness.py",
            "relay.py",
            "runner.py",
            "tsan_suppressions.txt",
            "//:tarry",
            "//proto:python",
        ],
        tags = tags,
    )
    for name, tags, data in [
        ("display_test", [], []),
        ("examples_test", [], ["//examples:programs", "@node"]),
        ("kernel_test", [], ["//examples:tour.ipynb"]),
        ("nrepl_test", ["sanitize"], ["nrepl_client.clj", "security_test.py"]),
        ("repl_test", ["sanitize"], []),
    ]
]
