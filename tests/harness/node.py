"""Runs JavaScript with the packages of tools/node/package.json. The test needs `@node` as data."""

import os
import shutil
import subprocess
from pathlib import Path

from harness import ENVIRONMENT, PATIENCE, write_files

NODE = os.path.abspath("../node/bin/node")
NPM = os.path.abspath("../node/bin/npm")
PACKAGES = Path("../node/node_modules/.package-lock.json").resolve().parent


def project(*files: str | Path) -> Path:
    """Makes a folder with copies of these files, from which `require` and `import` both work."""
    folder = write_files({})
    (folder / "node_modules").mkdir()
    for package in PACKAGES.iterdir():
        (folder / "node_modules" / package.name).symlink_to(package)
    for file in files:
        shutil.copyfile(file, folder / Path(file).name)
    return folder


def run(script: Path, *arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
    """Runs a script that is in a `project`."""
    return subprocess.run(
        [NODE, script, *arguments], stdin=subprocess.DEVNULL, capture_output=True,
        encoding="utf-8", timeout=PATIENCE, env=ENVIRONMENT | environment)
