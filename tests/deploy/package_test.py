"""Builds the Debian package, unpacks it, and uses what is in it."""

import json
import subprocess
import unittest
from pathlib import Path

from harness import ENVIRONMENT, PATIENCE, TARRY, write_files


def output(*command: str | Path, folder: str = ".") -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True,
                          timeout=PATIENCE, env=ENVIRONMENT).stdout.strip()


class PackageTest(unittest.TestCase):
    package: str
    usr: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = write_files({})
        cls.package = output("/usr/bin/python3", "deploy/package.py", TARRY, folder)
        output("dpkg-deb", "--extract", cls.package, folder)
        cls.usr = folder / "usr"

    def test_it_declares_its_libraries(self) -> None:
        depends = output("dpkg-deb", "--field", self.package, "Depends")
        for library in "libc6", "libgmp10", "libssl3", "libspdlog":
            self.assertIn(library, depends)

    def test_the_binary_works_from_any_folder(self) -> None:
        tarry, program = self.usr / "bin/tarry", self.usr / "program"
        self.assertEqual(output(tarry, "eval", "(import (srfi 1)) (iota 2)", folder="/"), "(0 1)")
        example = self.usr / "share/doc/tarry/examples/scheme/same-fringe.scm"
        output(tarry, "compile", example, "-o", program, folder="/")
        self.assertEqual(output(program), output(tarry, "run", example))

    def test_the_other_files(self) -> None:
        spec = json.loads((self.usr / "share/jupyter/kernels/tarry/kernel.json").read_text())
        self.assertEqual(spec["argv"],
                         ["/usr/bin/tarry", "kernel", "-f", "{connection_file}", "--no-sandbox"])
        self.assertIn("service Evaluator", (self.usr / "share/tarry/tarry.proto").read_text())
        self.assertIn("tarry serve", (self.usr / "lib/systemd/system/tarry.service").read_text())
        manual = output("man", "--local-file", self.usr / "share/man/man1/tarry.1.gz")
        self.assertRegex(manual, r"(?s)TARRY SERVE.*--state-dir.*TARRY COMPILE")

    def complete(self, *words: str) -> list[str]:
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tarry "$1"
                    echo "${COMPREPLY[@]}" """
        return output("bash", "-c", script, self.usr / "share/bash-completion/completions/tarry",
                      self.usr / "bin/tarry", *words).split()

    def test_completion(self) -> None:
        self.assertEqual(self.complete("se"), ["serve", "session"])
        self.assertEqual(self.complete("serve", "--tls"), ["--tls-cert", "--tls-key"])
        self.assertEqual(self.complete("compile", "--lib"), ["--library-path"])
        verbs = output(TARRY, "session", "--help")
        for verb in self.complete("session", ""):
            self.assertRegex(verbs, rf"\b{verb}\b")
