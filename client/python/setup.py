"""In a checkout, compiles the service's definition into the package. An sdist has it already."""

import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup

here = Path(__file__).resolve().parent
if not (here / "PKG-INFO").exists():
    if not shutil.which("protoc"):
        sys.exit("building from a checkout needs protoc (Debian's protobuf-compiler)")
    subprocess.run(["protoc", f"--descriptor_set_out={here}/src/tarry/tarry.binpb", "tarry.proto"],
                   cwd=here.parent.parent / "proto", check=True)
setup()
