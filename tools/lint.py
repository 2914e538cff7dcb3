"""Checks the format and lint of every source file, or of those under the given paths."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import structure
import tidy

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path.home() / ".cache/tarry/lint"
PYTHON_SDK = Path("client/python/src")
JAVASCRIPT_SDK = Path("client/js/src")
# What building or installing a package leaves in the checkout.
BUILT = re.compile(r"node_modules|build|dist|.*\.egg-info")


def files_under(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    children = [
        child for child in sorted(path.iterdir())
        if not child.is_symlink() and (child.name == ".ci" or not child.name.startswith("."))
        and not (child.is_dir() and BUILT.fullmatch(child.name))
    ]
    return [file for child in children for file in files_under(child)]


def language(path: Path) -> str | None:
    if path.suffix:
        return {".cc": "c++", ".h": "c++", ".py": "python", ".sh": "shell", ".bash": "shell",
                ".js": "javascript", ".cjs": "javascript", ".mjs": "javascript",
                ".ts": "javascript"}.get(path.suffix)
    with path.open("rb") as file:
        match = re.match(rb"#!.*(python|sh)", file.readline())
    if match is None:
        return None
    return "python" if match[1] == b"python" else "shell"


def run(command: list[str], folder: Path | None = None) -> bool:
    """Runs a command, and shows what it said only if it fails."""
    result = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, errors="replace")
    if result.returncode != 0:
        print(result.stdout, end="", flush=True)
    return result.returncode == 0


def mypy(name: str, *arguments: str) -> bool:
    return run(["/usr/bin/mypy", "--ignore-missing-imports", f"--cache-dir={CACHE / name}",
                *arguments])


def node_folder() -> Path:
    """Where Bazel has installed the packages of tools/node/package.json."""
    subprocess.run(["bazel", "build", "--noshow_progress", "--show_result=0", "@node//:node"],
                   check=True)
    base = subprocess.check_output(["bazel", "info", "output_base"], text=True).strip()
    return Path(base) / "external/node"


def check_javascript(files: list[str]) -> dict[str, bool]:
    """Works on a copy, since these tools look for packages only in the folders above a file."""
    packages = node_folder() / "node_modules"
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        (copy / "node_modules").symlink_to(packages)
        shutil.copy("tools/node/eslint.config.mjs", copy)
        sources = [str(file) for file in files_under(JAVASCRIPT_SDK)]
        for file in {*files, *sources}:
            (copy / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, copy / file)
        scripts = [file for file in files if not file.endswith(".ts")]
        results = {"eslint": not scripts or run([f"{packages}/.bin/eslint", *scripts], copy)}
        if any(Path(file).is_relative_to(JAVASCRIPT_SDK) for file in files):
            options = json.loads(Path("tools/node/tsconfig.json").read_text())
            (copy / "tsconfig.json").write_text(json.dumps(options | {"files": sources}))
            results["tsc"] = run([f"{packages}/.bin/tsc"], copy)
        return results


def check_structure() -> bool:
    """Looks at the whole project, whichever files were asked for."""
    sources = {str(file): file.read_text() for file in files_under(Path())
               if file.suffix in (".cc", ".h")}
    faults = structure.faults(sources, Path("docs/architecture.md").read_text())
    print(*faults, sep="\n", end="\n" if faults else "")
    return not faults


def main() -> int:
    paths = [Path(name).resolve() for name in sys.argv[1:]] or [ROOT]
    for path in paths:
        if not path.exists() or not path.is_relative_to(ROOT):
            print(f"lint: {path} is not in the project", file=sys.stderr)
            return 2
    os.chdir(ROOT)
    files = sorted({file for path in paths for file in files_under(path.relative_to(ROOT))})
    cpp, python, javascript, shell = (
        [f"./{file}" for file in files if language(file) == name]
        for name in ("c++", "python", "javascript", "shell"))
    results = {}
    if cpp:
        results["clang-format"] = run(["clang-format-19", "--dry-run", "--Werror", *cpp])
        results["structure"] = check_structure()
    if python:
        results["flake8"] = run(["/usr/bin/flake8", "--max-line-length=100", *python])
    sdk = [file for file in python if Path(file).is_relative_to(PYTHON_SDK)]
    if typed := [file for file in python if not file.endswith("_test.py") and file not in sdk]:
        results["mypy"] = mypy("mypy", "--disallow-untyped-defs", "--scripts-are-modules", *typed)
    if sdk:
        # Older versions complain of protobuf's missing stubs, even if told to ignore imports.
        results["mypy --strict"] = mypy(
            "mypy-strict", "--strict", "--disable-error-code=import", str(PYTHON_SDK / "tarry"))
    if javascript:
        results |= check_javascript(javascript)
    if shell:
        results["shellcheck"] = run(["shellcheck", *shell])
    if cpp:
        results["clang-tidy"] = tidy.check([Path(name) for name in cpp], CACHE)
    failed = [tool for tool, passed in results.items() if not passed]
    verdict = f"failed {', '.join(failed)}" if failed else "clean"
    print(f"lint: {len(cpp + python + javascript + shell)} files, {verdict}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
