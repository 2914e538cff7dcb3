"""package.py TARRY FOLDER: builds the Debian package of that binary, from the project's root."""

import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SUMMARY = "networked Scheme (R7RS) evaluation server"
DESCRIPTION = """\
 Tarry hosts Scheme sessions behind gRPC and nREPL, and compiles every form to
 native code. It has a REPL, a Jupyter kernel and a load generator."""
# Where each file goes, under /usr.
FILES = {
    "deploy/completion.bash": "share/bash-completion/completions/tarry",
    "deploy/editors/tarry.el": "share/tarry/editors/tarry.el",
    "deploy/editors/tarry.lua": "share/tarry/editors/tarry.lua",
    "deploy/tarry.service": "lib/systemd/system/tarry.service",
    "proto/tarry.proto": "share/tarry/tarry.proto",
}
DOCUMENTS = ["*.md", "docs/**/*.md", "docs/*.png", "docs/*.svg", "examples/*.ipynb",
             "examples/*.csv", "examples/scheme/*.scm"]


def output(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE,
                          text=True).stdout.strip()


def put(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def verbatim(text: str) -> str:
    lines = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq").splitlines()
    return "\n".join([".nf", *(r"\&" + line for line in lines), ".fi"])


def manual(tarry: Path, version: str) -> str:
    """It is made of the binary's own help, so the two cannot disagree."""
    overview = output(tarry, "--help")
    parts = [f'.TH TARRY 1 "" "tarry {version}"', ".SH NAME", rf"tarry \- {SUMMARY}",
             ".SH DESCRIPTION", verbatim(overview)]
    for command in re.findall(r"(?m)^  ([a-z]+)  ", overview):
        parts += [f'.SH "TARRY {command.upper()}"', verbatim(output(tarry, command, "--help"))]
    return "\n".join([*parts, '.SH "SEE ALSO"', "/usr/share/doc/tarry/README.md", ""])


def install_kernel(tarry: Path, usr: Path) -> None:
    subprocess.run([tarry, "kernel", "install", "--prefix", usr], check=True, env={"HOME": "/"},
                   stdout=subprocess.DEVNULL)
    path = usr / "share/jupyter/kernels/tarry/kernel.json"
    spec = json.loads(path.read_text())
    spec["argv"][0] = "/usr/bin/tarry"
    path.write_text(json.dumps(spec, indent=2) + "\n")


def dependencies(binary: Path, scratch: Path) -> str:
    put(scratch / "debian/control", b"")  # dpkg-shlibdeps insists on one.
    return output("dpkg-shlibdeps", "-O", "--warnings=0", binary, folder=scratch).partition("=")[2]


def build(tarry: Path, destination: Path, scratch: Path) -> Path:
    root, usr = scratch / "root", scratch / "root/usr"
    version = output(tarry, "--version").split()[-1]
    output("install", "-D", "--strip", tarry, usr / "bin/tarry")
    for source, target in FILES.items():
        put(usr / target, Path(source).read_bytes())
    for file in (file for pattern in DOCUMENTS for file in Path().glob(pattern)):
        put(usr / "share/doc/tarry" / file, file.read_bytes())
    put(usr / "share/man/man1/tarry.1.gz", gzip.compress(manual(tarry, version).encode(), mtime=0))
    install_kernel(tarry, usr)
    control = {
        "Package": "tarry",
        "Version": version,
        "Architecture": "amd64",
        "Maintainer": os.environ.get("DEBEMAIL", "Tarry maintainers <root@localhost>"),
        "Installed-Size": output("du", "-sk", "--apparent-size", root).split()[0],
        "Depends": dependencies(usr / "bin/tarry", scratch),
        "Suggests": "bash-completion, haproxy, jupyter-notebook",
        "Section": "lisp",
        "Priority": "optional",
        "Description": f"{SUMMARY}\n{DESCRIPTION}",
    }
    put(root / "DEBIAN/control",
        "".join(f"{key}: {text}\n" for key, text in control.items()).encode())
    package = scratch / f"tarry_{version}_amd64.deb"
    output("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", root, package)
    destination.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(package, destination))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as name:
        print(build(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(name)))
