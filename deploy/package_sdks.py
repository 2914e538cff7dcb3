"""package_sdks.py FOLDER: builds the SDKs' sdist, wheel and npm tarball, from the project's root.

It works on a copy of their sources, so the checkout stays clean.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# What an earlier build or installation may have left.
BUILT = shutil.ignore_patterns("build", "node_modules", "*.egg-info", "*.tgz", "__pycache__")


def run(folder: Path, *command: str | Path) -> None:
    result = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True)
    if result.returncode != 0:
        sys.exit(result.stdout)


def setuptools(folder: Path, hook: str, destination: Path) -> None:
    run(folder, sys.executable, "-c",
        f"from setuptools import build_meta; build_meta.{hook}({str(destination)!r})")


def build(destination: Path, scratch: Path) -> None:
    for folder in "client/python", "client/js", "proto":
        shutil.copytree(folder, scratch / folder, ignore=BUILT, copy_function=shutil.copyfile)
    made = scratch / "dist"
    made.mkdir()
    setuptools(scratch / "client/python", "build_sdist", made)
    # The wheel is made from the sdist, which shows that the sdist is complete.
    [sdist] = made.iterdir()
    run(scratch, "tar", "--extract", "--file", sdist)
    setuptools(scratch / sdist.name.removesuffix(".tar.gz"), "build_wheel", made)
    run(scratch / "client/js", "npm", "pack", "--offline", "--no-update-notifier",
        "--ignore-scripts=false", "--cache", scratch / "cache", "--pack-destination", made)
    destination.mkdir(parents=True, exist_ok=True)
    for package in sorted(made.iterdir()):
        print(shutil.copy(package, destination))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        build(Path(sys.argv[1]), Path(name))
