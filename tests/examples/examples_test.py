"""The programs in examples/."""

import subprocess

import node
import sdks
from harness import ENVIRONMENT, PATIENCE, Test, write_files

CLIENTS = {
    "cpp": ["examples/client"],
    "python": ["/usr/bin/python3", "examples/python/client.py"],
    "node": [node.NODE, "examples/node/client.js"],
}


def run(*command: str, **environment: str) -> tuple[int, str, str]:
    paths = {"PYTHONPATH": "proto", "NODE_PATH": str(node.PACKAGES)}
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE,
                            env=ENVIRONMENT | paths | environment)
    return result.returncode, result.stdout, result.stderr


class ExamplesTest(Test):
    def test_clients(self) -> None:
        server = self.serve("--tokens", str(write_files({"tokens": "secret"}) / "tokens"))
        for name, command in CLIENTS.items():
            with self.subTest(name):
                client = [*command, server.address, name]
                code = '(define x 3) (display "λ ") (write x (current-error-port)) (values x "%")'
                self.assertEqual(run(*client, code, TARRY_TOKEN="secret"), (0, 'λ 3\n"%"\n', "3"))
                status, output, errors = run(*client, '(show-markdown "*") (car x)',
                                             TARRY_TOKEN="secret")
                self.assertEqual((status, output), (1, "*\n"))
                self.assertRegex(errors, "car: .* 3")
                status, output, errors = run(*client, "1")
                self.assertEqual((status, output), (3, ""))
                self.assertIn("token", errors)

    def test_sdks(self) -> None:
        script = sdks.node_project("examples/node/orders.mjs") / "orders.mjs"
        for command in ["/usr/bin/python3", "examples/python/orders.py"], [node.NODE, str(script)]:
            with self.subTest(command[1]):
                rule = '(* (hash-table-ref order "total") (rate "EUR"))'
                self.assertEqual(run(*command, rule, **sdks.VARIABLES),
                                 (0, "Café Noir 240\nInk & Co 60\n", ""))
                status, output, errors = run(*command, "(car order)", **sdks.VARIABLES)
                self.assertEqual((status, output), (1, ""))
                self.assertIn("rule:1:1", errors)

    def test_embedding(self) -> None:
        status, output, errors = run("examples/embed", "(define (twice x) (* 2 x))",
                                     "(make-vector 100000000 0)", '(display "is ") (twice 21)')
        self.assertEqual((status, output), (1, "is 42\n"))
        self.assertIn("memory", errors)
