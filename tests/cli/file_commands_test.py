"""Files from the command line: `tarry session`, --allow-write, and the REPL's own folder."""

import json
import os
import signal
import subprocess
from pathlib import Path

from harness import ENVIRONMENT, PATIENCE, TARRY, SharedServerTest, write_files

LIBRARY = "(define-library (mine) (export mine) (import (scheme base)) (begin (define mine 2)))"


def write(path: object) -> str:
    return f'(with-output-to-file "{path}" (lambda () (display "new")))'


def read(path: object) -> str:
    return f'(call-with-input-file "{path}" read)'


class FilesTest(SharedServerTest):
    def setUp(self) -> None:
        super().setUp()
        self.root = write_files({"here/in.txt": "old", "here/x.scm": "(define x 1)", "secret": "s",
                                 "here/mine.sld": LIBRARY, "here/out/kept": "", "here/a b": "ab"})
        self.here = self.root / "here"

    def tarry(self, *arguments: str, stdin: str = "", code: int = 0) -> subprocess.CompletedProcess:
        result = subprocess.run([TARRY, *arguments], input=stdin, capture_output=True, text=True,
                                cwd=self.here, timeout=PATIENCE, env=ENVIRONMENT)
        self.assertEqual(result.returncode, code, result.stderr)
        return result

    def manage(self, verb: str, *operands: str, stdin: str = "",
               code: int = 0) -> subprocess.CompletedProcess:
        return self.tarry("session", verb, "work", *operands, "--server", self.server.address,
                          stdin=stdin, code=code)

    def listing(self) -> list[Path]:
        return sorted(self.root.rglob("*"))

    def test_put_get_files_and_delete(self) -> None:
        data = os.urandom(1_000_000)
        (self.root / "data.bin").write_bytes(data)
        self.assertIn("../data.bin -> data.bin", self.manage("put", "../data.bin").stdout)
        self.manage("put", "in.txt", "folder/")
        put = self.manage("put", "-", "typed", "--json", stdin="hello")
        self.assertEqual(json.loads(put.stdout), {"bytes": 5, "number": 3})
        self.assertEqual(self.manage("files").stdout.split(),
                         "BYTES PATH 1,000,000 data.bin 3 folder/in.txt 5 typed".split())
        self.assertEqual(self.manage("get", "typed", "-").stdout, "hello")
        self.manage("get", "data.bin")
        self.assertEqual((self.here / "data.bin").read_bytes(), data)
        self.manage("get", "folder/in.txt", "out")
        (self.here / "link").symlink_to("out/in.txt")
        (self.here / "link").chmod(0o600)
        self.manage("get", "typed", "link")
        copy = self.here / "out/in.txt"
        self.assertEqual((copy.read_text(), copy.stat().st_mode & 0o777), ("hello", 0o600))
        self.manage("delete", "data.bin")
        self.assertEqual(json.loads(self.manage("files", "--json").stdout)["files"],
                         [{"path": "folder/in.txt", "bytes": 3}, {"path": "typed", "bytes": 5}])

    def test_a_failure_says_why_and_leaves_nothing(self) -> None:
        self.manage("put", "x.scm")
        before = self.listing()
        for words, code, why in [("get absent in.txt", 3, "no file absent"),
                                 ("get absent", 3, "no file"), ("delete absent", 3, "no file"),
                                 ("get x.scm nowhere/x", 2, "cannot write nowhere/x"),
                                 ("put -", 2, "PATH"),
                                 ("put absent", 2, "cannot read"), ("put out", 2, "directory"),
                                 ("put x.scm ../x", 3, ".."), ("put", 2, "NAME FILE [PATH]"),
                                 ("files x", 2, "takes NAME"), ("delete a b", 2, "NAME PATH")]:
            with self.subTest(words):
                self.assertIn(why, self.manage(*words.split(), code=code).stderr)
        self.manage("put", "-", "large", stdin="x" * 100_000)
        cut_short = subprocess.run(
            ["bash", "-c", 'trap "" XFSZ; ulimit -f 8; exec "$@"', "-", TARRY, "session", "get",
             "work", "large", "in.txt", "--server", self.server.address],
            capture_output=True, text=True, cwd=self.here, timeout=PATIENCE, env=ENVIRONMENT)
        self.assertIn("cannot write in.txt: File too large", cut_short.stderr)
        self.assertEqual((self.listing(), (self.here / "in.txt").read_text()), (before, "old"))

    def test_names_stay_text(self) -> None:
        name = r"\x1b;[2J\xa;\x9b;\x202e;é"
        self.tarry("eval", "--server", self.server.address, "--session", "work", write(name))
        self.assertEqual(self.manage("files").stdout.split()[-1], name)
        self.assertIn(name, self.tarry("eval", write(name)).stderr)

    def test_eval_says_what_to_do_about_files(self) -> None:
        before = self.listing()
        result = self.tarry("eval", write("in.txt") + read("in.txt"))
        self.assertEqual(result.stdout, "new\n")
        self.assertRegex(result.stderr, "in.txt was written only inside the session.*--allow-write")
        self.assertEqual(self.tarry("eval", write("t") + '(delete-file "t")').stderr, "")
        for source in read("in.txt"), '(load "x.scm")', read(self.here / "in.txt"):
            self.assertIn("--allow-read DIR", self.tarry("eval", source, code=1).stderr)
        result = self.tarry("eval", write(self.root / "a"), code=1)
        self.assertIn("--allow-write DIR", result.stderr)
        self.assertEqual((self.listing(), (self.here / "in.txt").read_text()), (before, "old"))
        self.tarry("eval", "--server", self.server.address, "--allow-write", ".", "1", code=2)

    def test_a_readable_folder_is_read_by_relative_paths_and_never_changed(self) -> None:
        source = f"""(define before (list {read("in.txt")} {read("../secret")}))
                     {write("in.txt")} {write("own")}
                     (list before {read("in.txt")} (directory-files))"""
        self.assertEqual(self.tarry("eval", "--allow-read", "..", source).stdout,
                         '((old s) new ("a b" "in.txt" "mine.sld" "out" "own" "x.scm"))\n')
        result = self.tarry("eval", "--allow-read", ".", '(delete-file "in.txt")', code=1)
        self.assertIn("may not change", result.stderr)
        self.assertEqual((self.here / "in.txt").read_text(), "old")

    def test_a_writable_folder_cannot_be_left(self) -> None:
        out = self.here / "out"
        result = self.tarry("eval", "--allow-write", "out", f"""
            {write("out/a")} (display "new" (open-output-file "{out}/b")) (delete-file "out/kept")
            (list {read("out/a")} (directory-files "out"))""")
        self.assertEqual((result.stdout, result.stderr), ('(new ("a" "b"))\n', ""))
        self.assertEqual([path.read_text() for path in out.iterdir()], ["new", "new"])
        for name, target in ("file", "../../secret"), ("up", "../.."), ("dangling", "../made"):
            (out / name).symlink_to(target)
        before = self.listing()
        for source in [*map(write, ["out/file", "out/up/secret", "out/up/made", "out/dangling",
                                    "out/../in.txt", "out/up/absent/made", self.root / "secret"]),
                       '(delete-file "out/up/secret")', '(directory-files "out/up/")',
                       read(out / "file")]:
            with self.subTest(source):
                self.assertRegex(self.tarry("eval", "--allow-write", "out", source, code=1).stderr,
                                 "may not|No such file")
        self.assertEqual((self.listing(), (self.root / "secret").read_text()), (before, "s"))
        self.assertEqual((self.here / "in.txt").read_text(), "old")

    def test_a_local_repl_uses_the_real_files(self) -> None:
        source = f'(load "x.scm") (import (mine)) {write("made")} (list x mine {read("in.txt")})'
        for flags in (), ("-I", "out"):
            self.assertEqual(self.tarry("repl", *flags, stdin=source).stdout, "(1 2 old)\n")
        self.assertEqual((self.here / "made").read_text(), "new")
        self.assertIn("where they are", self.tarry("repl", stdin=",put x.scm\n", code=1).stderr)

    def test_a_sandboxed_repl_warns_of_files_that_end_with_it(self) -> None:
        source = f'{write("lost")}\n{write("saved")}\n,get saved\n,put x.scm\n'
        self.assertRegex(self.tarry("repl", "--sandbox", stdin=source).stderr,
                         r"^tarry: lost was written only inside the session")
        self.assertIn("among the session's files",
                      self.tarry("repl", "--sandbox", stdin="(import (mine))", code=1).stderr)

    def test_a_transfer_that_waits_can_be_interrupted(self) -> None:
        def start(command: str, *arguments: str) -> subprocess.Popen:
            process = self.enterContext(subprocess.Popen(
                [TARRY, command, "--server", self.server.address, "--session", self.session,
                 *arguments], cwd=self.here, env=ENVIRONMENT, text=True, stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, stderr=subprocess.PIPE))
            self.addCleanup(process.kill)
            return process

        busy = start("repl")
        assert busy.stdin and busy.stdout
        print('(begin (display "busy\\n") (read-line))', file=busy.stdin, flush=True)
        self.assertEqual(busy.stdout.readline(), "busy\n")
        os.mkfifo(self.here / "pipe")
        repl = start("repl")
        print(",put pipe", file=repl.stdin, flush=True)
        (self.here / "pipe").write_text("x")  # Which waits until the command has begun.
        repl.send_signal(signal.SIGINT)
        self.assertIn("the transfer was cancelled", repl.communicate(timeout=PATIENCE)[1])
        self.assertEqual(repl.returncode, 128 + signal.SIGINT)

    def test_a_repl_in_a_sandbox_or_on_a_server_sends_and_fetches(self) -> None:
        for flags in ["--sandbox"], ["--allow-read", "out"], ["--server", self.server.address]:
            with self.subTest(flags):
                result = self.tarry("repl", *flags, code=1, stdin=f"""
                    (load "x.scm")
                    {write("in.txt")}
                    ,put x.scm
                    ,put "a b" "c d"
                    (begin (load "x.scm") (list x {read("c d")}))
                    ,get in.txt copy
                    ,undo
                    ,undo
                    ,files
                    ,get
                    """)
                self.assertRegex(result.stderr, r"(?s)No such file.*,get takes PATH \[FILE\]")
                self.assertIn("(1 ab)", result.stdout)
                self.assertEqual(result.stdout.split()[-6:], "BYTES PATH 3 in.txt 12 x.scm".split())
                self.assertEqual((self.here / "copy").read_text(), "new")
                self.assertEqual((self.here / "in.txt").read_text(), "old")
                (self.here / "copy").unlink()
