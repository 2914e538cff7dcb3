"""The systemd unit, as systemd-analyze judges it."""

import re
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE, TARRY, write_files

UNIT = Path("deploy/tarry.service").read_text()
# The lines that the unit's comment says to write.
OVERRIDE = "".join(re.findall(r"(?m)^#   (.*\n)", UNIT))


def verify(override: str) -> subprocess.CompletedProcess:
    files = {"tarry.service": UNIT, "tarry.service.d/override.conf": override}
    folder = write_files({name: text.replace("ExecStart=tarry", f"ExecStart={TARRY}")
                          for name, text in files.items()})
    return subprocess.run(["systemd-analyze", "verify", "--man=no", folder / "tarry.service"],
                          capture_output=True, text=True, timeout=PATIENCE)


class UnitTest(unittest.TestCase):
    def test_it_is_accepted_alone_and_with_the_override_that_it_describes(self) -> None:
        self.assertIn("--http", OVERRIDE)
        for override in "", OVERRIDE:
            result = verify(override)
            self.assertEqual(result.returncode, 0, result.stderr)
            self.assertNotIn("tarry.service", result.stderr)

    def test_the_empty_line_of_the_override_is_needed(self) -> None:
        result = verify(OVERRIDE.replace("ExecStart=\n", ""))
        self.assertIn("more than one ExecStart", result.stderr)
