"""Runs the tests of the JavaScript SDK, which are written for Node's own runner."""

import unittest
from pathlib import Path

import node
import sdks
from harness import TARRY, make_certificate


class JavaScriptTest(unittest.TestCase):
    def check(self, file: str, **environment: str) -> None:
        folder = sdks.node_project(*Path(__file__).parent.glob("*.js"))
        result = node.run(folder / file, TARRY_BINARY=TARRY, TMPDIR=str(folder), **environment)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertRegex(result.stdout, r"pass [1-9]")

    def test_sessions(self) -> None:
        self.check("session.test.js")

    def test_data(self) -> None:
        self.check("data.test.js")

    def test_connections(self) -> None:
        self.check("connection.test.js", KEYS=str(make_certificate()))
