"""Lays the SDKs out as their packages would, but faster. Importing this lets `import tarry` work.

The test needs //client/python as data, and for JavaScript also //client/js and @node.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import node
from harness import ENVIRONMENT, TARRY, write_files

PYTHON_PATH = write_files({})
# For a program that uses either SDK.
VARIABLES = ENVIRONMENT | {"PYTHONPATH": str(PYTHON_PATH), "TARRY_BINARY": TARRY}

shutil.copytree("client/python/src/tarry", PYTHON_PATH / "tarry", copy_function=shutil.copyfile)
subprocess.run(["protoc", f"--descriptor_set_out={PYTHON_PATH}/tarry/tarry.binpb", "tarry.proto"],
               cwd="proto", check=True)
sys.path.insert(0, str(PYTHON_PATH))


def node_project(*files: str | Path) -> Path:
    """A `node.project` in which the package `tarry` is installed."""
    folder = node.project(*files)
    package = folder / "node_modules/tarry"
    shutil.copytree("client/js/src", package / "src", copy_function=shutil.copyfile)
    for file in "client/js/package.json", "proto/tarry.proto":
        shutil.copyfile(file, package / Path(file).name)
    return folder
