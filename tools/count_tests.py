"""Prints `N passed, N failed` for the Bazel runs whose build event files are given.

Cases are counted from the tests' own XML reports. A target that does not build, or that fails
without blaming a case (a crash, a time-out, a sanitizer's report), counts as one failure.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree


def count_cases(result: dict[str, Any]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for output in result.get("testActionOutput", []):
        if output["name"] != "test.xml":
            continue
        try:
            report = ElementTree.parse(unquote(urlparse(output["uri"]).path))
        except (OSError, ElementTree.ParseError):
            counts["failed"] += 1
            continue
        for case in report.iter("testcase"):
            if case.find("failure") is not None or case.find("error") is not None:
                counts["failed"] += 1
            elif case.find("skipped") is None and case.get("status") != "notrun":
                counts["passed"] += 1
    if result.get("status") != "PASSED" and counts["failed"] == 0:
        counts["failed"] = 1
    return counts


def count_run(events: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    ending = None
    for line in events.read_text().splitlines():
        event = json.loads(line)
        if "testResult" in event:
            counts += count_cases(event["testResult"])
        elif "completed" in event and "targetCompleted" in event["id"]:
            counts["failed"] += not event["completed"].get("success")
        elif "finished" in event:
            ending = event["finished"]["exitCode"]["name"]
    if ending not in ("SUCCESS", "NO_TESTS_FOUND") and counts["failed"] == 0:
        counts["failed"] = 1
    return counts


def main() -> int:
    total: Counter[str] = Counter()
    for name in sys.argv[1:]:
        total += count_run(Path(name)) if Path(name).exists() else Counter(failed=1)
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
