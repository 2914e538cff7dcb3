"""Runs clang-tidy, which is slow, on as little as will do.

Each clean result is remembered outside the checkout, under a digest of the file, the project
headers that it includes, the configuration and the tool's version. Most of a run is spent in system
headers, so the files of a folder are checked together, as one translation unit.
"""

import hashlib
import os
import re
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from structure import INCLUDE

TIDY = "clang-tidy-19"
GENERATED = Path("bazel-bin")
# What WORKSPACE defines, and assertions on, so that they are checked too.
COMPILER_FLAGS = [
    "-xc++", "-std=c++20", "-I.", f"-isystem{GENERATED}", "-DASMJIT_STATIC",
    "-DSPDLOG_COMPILED_LIB", "-DSPDLOG_FMT_EXTERNAL", "-DSPDLOG_SHARED_LIB", "-Wthread-safety",
]
# A type, a constant or a function that a line starts to define at the left margin.
DEFINITION = re.compile(
    r"^(?:(?:class|struct|enum(?: class)?) (\w+)(?![\w:]|;)|using (\w+) ="
    r"|\w[^(=\n]*?[ *&](\w+)(?:\(| =|\{))", re.MULTILINE)


@cache
def direct_includes(path: Path) -> list[Path]:
    if not path.exists():
        return []
    return [Path(name) for name in INCLUDE.findall(path.read_text(errors="replace"))]


@cache
def includes(path: Path) -> set[Path]:
    """The project headers that `path` includes, directly or not, and `path` itself."""
    found, pending = {path}, [path]
    while pending:
        new = set(direct_includes(pending.pop())) - found
        found |= new
        pending += new
    return found


def generate_headers(units: list[Path]) -> bool:
    missing = {header for unit in units for header in includes(unit) if not header.exists()}
    labels = [f"//{header.parent}:{header.name}" for header in sorted(missing)]
    build = ["bazel", "build", "--noshow_progress", "--show_result=0", "--ui_event_filters=-info"]
    return not labels or subprocess.run([*build, *labels]).returncode == 0


def digest(unit: Path, version: bytes) -> str:
    result = hashlib.sha256(version + repr(COMPILER_FLAGS).encode())
    for path in [unit, Path(".clang-tidy"), *sorted(includes(unit))]:
        content = (path if path.exists() else GENERATED / path).read_bytes()
        result.update(f"{path} {len(content)}\n".encode() + content)
    return result.hexdigest()


def batches(units: Iterable[Path]) -> list[list[Path]]:
    """Groups files of one folder that define no name in common."""
    groups: list[tuple[list[Path], set[str]]] = []
    for unit in units:
        names = {"".join(match) for match in DEFINITION.findall(unit.read_text())}
        for files, taken in groups:
            if files[0].parent == unit.parent and taken.isdisjoint(names):
                files.append(unit)
                taken |= names
                break
        else:
            groups.append(([unit], names))
    return [files for files, _ in groups]


def clean_files(batch: list[Path]) -> list[Path]:
    """Checks the files, and prints what is wrong with them."""
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as together:
        together.writelines(f'#include "{unit}"\n' for unit in batch)
        together.flush()
        result = subprocess.run(
            [TIDY, "--quiet", "--config-file=.clang-tidy", together.name, "--", *COMPILER_FLAGS],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    if result.returncode == 0:
        return batch
    # Files that compile apart may still not compile together.
    if len(batch) > 1 and "[clang-diagnostic-error]" in result.stdout:
        return clean_files(batch[:len(batch) // 2]) + clean_files(batch[len(batch) // 2:])
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", result.stdout), end="", flush=True)
    return []


def check(files: list[Path], stamps: Path) -> bool:
    """Whether all the files are clean. `stamps` is the folder that remembers those that were."""
    # A header is checked along with each file that includes it.
    sources = [file for file in files if file.suffix == ".cc"]
    covered = {header for source in sources for header in includes(source)}
    units = sources + [file for file in files if file not in covered]
    if not generate_headers(units):
        return False
    stamps.mkdir(parents=True, exist_ok=True)
    # Later lines name the machine's processor.
    version = subprocess.check_output([TIDY, "--version"]).splitlines()[0]
    stamp_of = {unit: stamps / digest(unit, version) for unit in units}
    unchecked = [unit for unit in units if not stamp_of[unit].exists()]
    with ThreadPoolExecutor(int(os.environ.get("LINT_JOBS", len(os.sched_getaffinity(0))))) as pool:
        for clean in pool.map(clean_files, batches(unchecked)):
            for unit in clean:
                stamp_of[unit].touch()
    return all(stamp.exists() for stamp in stamp_of.values())
