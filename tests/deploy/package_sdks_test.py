"""Builds the SDKs' packages, and installs and uses each outside the checkout, with no protoc."""

import json
import shutil
import subprocess
import unittest
from pathlib import Path

import node
from harness import ENVIRONMENT, PATIENCE, TARRY, tarry, write_files

PYTHON = "/usr/bin/python3"
PYTHON_PROGRAM = """import tarry
with tarry.connect() as server:
    print(server.eval("(f 20)", f=lambda x: x + 22))
"""
JAVASCRIPT_PROGRAM = """connect().then(async (server) => {
  console.log(await server.eval('(f 20)', {f: (x) => x + 22}));
  await server.close();
});
"""
TYPESCRIPT_PROGRAM = """import {SchemeError, Session, connect} from 'tarry';
export async function main(): Promise<number | undefined> {
  await using server = await connect({flags: ['--memory', '1G']});
  const work: Session = server.session().options({signal: AbortSignal.timeout(1)});
  // @ts-expect-error
  work.options({timeout: '1s'});
  return work.call<number>('f', 1).catch((e) => e instanceof SchemeError ? e.line : 0);
}
"""
TYPESCRIPT = {"module": "node16", "noEmit": True, "skipDefaultLibCheck": True, "strict": True,
              "types": []}


def copy_dependencies(package: Path, destination: Path) -> None:
    """Takes them from the development packages, so that npm needs no network."""
    for name in json.loads((package / "package.json").read_text()).get("dependencies", []):
        if (package / "node_modules" / name).exists() and package.is_relative_to(node.PACKAGES):
            copy_dependencies(package / "node_modules" / name, destination)
        elif not (destination / name).exists():
            shutil.copytree(node.PACKAGES / name, destination / name)
            copy_dependencies(node.PACKAGES / name, destination)


def run(*command: str | Path, folder: Path, **environment: str) -> str:
    """Its PATH has only the two programs that a user needs."""
    programs = write_files({})
    (programs / "tarry").symlink_to(TARRY)
    (programs / "node").symlink_to(node.NODE)
    result = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE,
        env=ENVIRONMENT | {"PATH": str(programs), "HOME": str(folder)} | environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


class PackageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.dist = write_files({})
        subprocess.run(
            [PYTHON, "deploy/package_sdks.py", cls.dist], check=True, timeout=PATIENCE,
            env={"PATH": f"{Path(node.NODE).parent}:{ENVIRONMENT['PATH']}", "HOME": str(cls.dist)})
        # The packages must have the version of the binary.
        cls.name = "tarry-" + tarry("--version").stdout.split()[-1]

    def test_python(self) -> None:
        for suffix in "-py3-none-any.whl", ".tar.gz":
            with self.subTest(suffix):
                folder = write_files({"main.py": PYTHON_PROGRAM})
                run(PYTHON, "-m", "pip", "install", "--no-index", "--no-deps", "--no-compile",
                    "--no-build-isolation", "--target", "site", self.dist / (self.name + suffix),
                    folder=folder)
                self.assertTrue((folder / "site/tarry/py.typed").exists())
                self.assertEqual(run(PYTHON, "main.py", folder=folder, PYTHONPATH="site"), "42\n")

    def test_javascript(self) -> None:
        # Unless the project asks for them too, npm removes the copies and looks for others.
        needed = json.loads(Path("client/js/package.json").read_text())["dependencies"]
        folder = write_files({
            "package.json": json.dumps({"dependencies": needed}),
            "tsconfig.json": json.dumps({"compilerOptions": TYPESCRIPT}),
            "main.cjs": "const {connect} = require('tarry');" + JAVASCRIPT_PROGRAM,
            "main.mjs": "import {connect} from 'tarry';" + JAVASCRIPT_PROGRAM,
            "typed.mts": TYPESCRIPT_PROGRAM, "typed.cts": TYPESCRIPT_PROGRAM})
        copy_dependencies(Path("client/js"), folder / "node_modules")
        shutil.copytree(node.PACKAGES / ".bin", folder / "node_modules/.bin", symlinks=True)
        run(node.NPM, "install", "--offline", "--ignore-scripts", "--no-audit",
            "--no-update-notifier", self.dist / f"{self.name}.tgz", folder=folder)
        for file in "main.cjs", "main.mjs":
            self.assertEqual(run("node", file, folder=folder), "42\n")
        run("node", node.PACKAGES / "typescript/bin/tsc", folder=folder)
