"""Runs the examples in the README and in docs/, and follows their links.

Each page gets a server of its own. In Scheme, `; => TEXT` gives a form's values. In a shell,
`# prints TEXT` gives a command's output, and `# fails` says that it does. A command that would
start a server, load one or install something has only its flags checked.
"""

import re
import shlex
import subprocess
from pathlib import Path

from harness import ENVIRONMENT, PATIENCE, TARRY, Client, Test, tarry, write_files
from web import WebServer

PAGES = [*Path().glob("*.md"), *Path("docs").rglob("*.md")]
USUAL_ADDRESS = "127.0.0.1:7455"
USUAL_HTTP_ADDRESS = "127.0.0.1:7456"
RUNS = re.compile(r"(printf .*\| )?(tarry (eval|call|session|repl|run|compile) |curl )|\./"
                  r"|printf .*\| tarry mcp")


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def commands(page: Path) -> list[tuple[str, str | None]]:
    """Each with what it prints, if the page says."""
    found: list[tuple[str, str | None]] = []
    for block in blocks(page, "sh"):
        for line in block.replace("\\\n", "").splitlines():
            printed = re.search(r"# prints (.*)", line)
            found.append((line, printed and printed[1].replace(", then ", "\n")))
    for block in blocks(page, "console"):
        found += re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", block)
    return found


class DocsTest(Test):
    def shell(self, command: str, server: WebServer, folder: Path) -> subprocess.CompletedProcess:
        command = command.replace(USUAL_HTTP_ADDRESS, server.http_address)
        return subprocess.run(
            ["bash", "-c", command.replace(USUAL_ADDRESS, server.address)], cwd=folder, text=True,
            capture_output=True, stdin=subprocess.DEVNULL, timeout=PATIENCE,
            env=ENVIRONMENT | {"PATH": f"{Path(TARRY).parent}:{ENVIRONMENT['PATH']}",
                               "TARRY_SERVER": server.address})

    def test_commands(self) -> None:
        count = 0
        for page in PAGES:
            runnable = [each for each in commands(page) if RUNS.match(each[0])]
            if not runnable:
                continue
            folder = write_files({})
            (folder / "examples").symlink_to(Path("examples").absolute())
            server = WebServer("--state-dir", str(folder / "state"))
            self.addCleanup(server.stop)
            for command, printed in runnable:
                with self.subTest(page=page.name, command=command):
                    result = self.shell(command, server, folder)
                    self.assertEqual(result.returncode, int("# fails" in command), result.stderr)
                    if printed is not None:
                        self.assertEqual(result.stdout.strip(), printed.strip())
                    count += 1
        self.assertGreater(count, 20)

    def test_flags_exist(self) -> None:
        for page in PAGES:
            for command, _ in commands(page):
                if command.startswith("tarry "):
                    words = shlex.split(command, comments=True)
                    known = re.findall(r"--[a-z-]+", tarry(words[1], "--help").stdout)
                    flags = {word for word in words if word.startswith("--")}
                    self.assertLessEqual(flags, set(known), f"{page}: {command}")

    def test_scheme(self) -> None:
        client = Client(self.serve().address)
        count = 0
        for page in PAGES:
            for block in blocks(page, "scheme"):
                session = client.create()
                for form in re.split(r"\n(?=[^\s;])", block):
                    with self.subTest(page=page.name, form=form):
                        value = client.evaluate(session, form).value
                        for stated in re.findall(r"; => (.*)", form):
                            self.assertEqual(value, stated)
                            count += 1
        self.assertGreater(count, 4)

    def test_python(self) -> None:
        [program] = blocks(Path("docs/api.md"), "python")
        result = subprocess.run(
            ["/usr/bin/python3", "-c", program.replace(USUAL_ADDRESS, self.serve().address)],
            capture_output=True, text=True, timeout=PATIENCE, env={"PYTHONPATH": "proto"})
        self.assertEqual((result.stdout, result.stderr), ("hi 3", ""))

    def test_links_between_pages(self) -> None:
        for page in PAGES:
            for file, anchor in re.findall(r"\]\(([\w/.]*\.md|(?=#))#?([\w-]*)\)", prose(page)):
                headings = re.findall(r"(?m)^#+ (.*)", prose(page.parent / file if file else page))
                anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-")
                           for each in headings]
                self.assertIn(anchor, ["", *anchors], f"{page} to {file}")
