"""Times 100,000 records going in and out through the Python SDK, and through the json module."""

import importlib
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
ROUNDS = 5


def make_records(count: int) -> list[dict[str, Any]]:
    return [{"id": i, "name": f"customer {i}", "city": ["Zürich", "Lyon", "Porto"][i % 3],
             "total": i * 0.37, "paid": i % 2 == 0, "tags": ["retail", f"t{i % 10}"]}
            for i in range(count)]


def seconds(route: Callable[[Any], Any], records: list[dict[str, Any]]) -> float:
    start = time.perf_counter()
    result = route(records)
    taken = time.perf_counter() - start
    if result != records:
        sys.exit("the records came back changed")
    return taken


def twice_through_json(records: Any) -> Any:
    return json.loads(json.dumps(json.loads(json.dumps(records))))


def compare(binary: Path) -> tuple[float, float, float]:
    """The best times of the SDK, of the json module, and of the SDK on a tenth of the records."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "client/python/src/tarry", f"{folder}/tarry")
        subprocess.run(["protoc", f"--descriptor_set_out={folder}/tarry/tarry.binpb",
                        "tarry.proto"], cwd=ROOT / "proto", check=True)
        sys.path.insert(0, folder)
        tarry = importlib.import_module("tarry")
    records = make_records(100_000)
    with tarry.connect(binary=binary) as server:
        work = server.session()

        def through_sdk(records: Any) -> Any:
            return work.call("values", records)

        rounds = [(seconds(through_sdk, records), seconds(twice_through_json, records),
                   seconds(through_sdk, records[:10_000])) for _ in range(ROUNDS)]
    own, floor, tenth = (min(times) for times in zip(*rounds))
    return own, floor, tenth
