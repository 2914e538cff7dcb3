"""Runs the Python and JavaScript examples that use an SDK. Each starts a server of its own.

A comment `prints TEXT` gives a line of the output, and there must be no other.
"""

import re
import subprocess
import unittest
from pathlib import Path

import node
import sdks
from harness import PATIENCE

PAGES = [*Path().glob("*.md"), *Path("docs").glob("*.md"), *Path("client").glob("*/README.md")]


class SdksTest(unittest.TestCase):
    def check(self, language: str, mark: str, command: str, file: str) -> set[str]:
        """Returns the pages that have examples."""
        folder, pages = sdks.node_project(), set()
        for page in PAGES:
            for program in re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text()):
                if re.search(mark, program):
                    pages.add(str(page))
                    with self.subTest(page=page, program=program):
                        (folder / file).write_text(program, encoding="utf-8")
                        result = subprocess.run(
                            [command, file], cwd=folder, capture_output=True, encoding="utf-8",
                            timeout=PATIENCE, env=sdks.VARIABLES)
                        self.assertEqual((result.returncode, result.stderr), (0, ""))
                        self.assertEqual(result.stdout.splitlines(),
                                         re.findall(r"(?:#|//) prints (.*)", program))
        return pages

    def test_python(self) -> None:
        self.assertLessEqual({"README.md", "docs/sdks.md", "client/python/README.md"},
                             self.check("python", r"import tarry\b", "/usr/bin/python3", "main.py"))

    def test_javascript(self) -> None:
        self.assertLessEqual({"docs/sdks.md", "client/js/README.md"},
                             self.check("js", "from 'tarry'", node.NODE, "main.mjs"))
