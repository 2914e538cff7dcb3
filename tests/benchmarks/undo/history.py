"""Times programs in served sessions with undo history, and without it.

A program's last form is a request of its own, so that all which the forms before it have made is
old data, whose changes are logged.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

ROUNDS = 5
ANSWER = re.compile(r"^;; answer: (.*)$", re.MULTILINE)


def seconds_for(tarry: Path, server: str, program: Path) -> float:
    text = program.read_text()
    last = text.rindex("\n(")
    address = ["--server", server]
    for part in (text[:last], text[last:]):
        result = json.loads(subprocess.run(
            [tarry, "eval", *address, "--session", "timed", "--memory", "4G", "--json", part],
            check=True, capture_output=True, text=True).stdout)
    subprocess.run([tarry, "session", "close", "timed", *address], check=True, capture_output=True)
    if [result["stdout"].strip()] != ANSWER.findall(text):
        raise ValueError(f"{program} gave {result['stdout']}")
    return float(result["stats"]["run_seconds"])


def compare(tarry: Path, logging: str, plain: str, programs: Path) -> Iterator[tuple[str, float]]:
    """Gives each program's best time on the server `logging`, as a ratio to that on `plain`."""
    for program in sorted(programs.glob("*.scm")):
        rounds = [[seconds_for(tarry, server, program) for server in (logging, plain)]
                  for _ in range(ROUNDS)]
        with_history, without = (min(times) for times in zip(*rounds))
        yield program.stem, with_history / without
