"""The files of deploy/editors, in the real Emacs and Neovim, through `tarry nrepl`."""

import os
import subprocess

from harness import ENVIRONMENT, PATIENCE, TARRY, Client, Test, make_certificate, write_files

PROGRAM = '''(define rate 2)

(define (scale-up n)
  "Doubles it, λ."
  (* rate n))
(scale-up 21)
'''
# Each driver prints these, in order.
EXPECTED = ["=> 42", "scale-up", "(scale-up n) Doubles it, λ.", "line 3", "line 1", "=> 43",
            '=> "typed"', "Interrupted"]


class EditorsTest(Test):
    def drive(self, *command: str, **environment: str) -> None:
        folder = write_files({"a 100%25.scm": PROGRAM})
        os.symlink(TARRY, folder / "tarry")
        result = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
            timeout=PATIENCE,
            env=ENVIRONMENT | environment | {
                "HOME": str(folder), "LANG": "C.UTF-8", "PROGRAM": str(folder / "a 100%25.scm"),
                "PATH": f"{folder}:{ENVIRONMENT['PATH']}"})
        self.assertEqual((result.stdout.splitlines(), result.returncode), (EXPECTED, 0),
                         result.stderr)

    def test_emacs_with_a_server_that_has_tokens_and_tls(self) -> None:
        folder = make_certificate()
        (folder / "tokens").write_text("secret\n")
        server = self.serve("--tokens", f"{folder}/tokens", "--tls-cert", f"{folder}/cert.pem",
                            "--tls-key", f"{folder}/key.pem")
        self.drive("emacs", "-Q", "--batch", "-l", "deploy/editors/tarry.el", "-l",
                   "tests/deploy/drive_emacs.el", TARRY_SERVER=server.address,
                   TARRY_TOKEN="secret", TARRY_TLS_CA=f"{folder}/cert.pem")
        client = Client(server.address, "secret", folder / "cert.pem")
        self.assertEqual(client.session_names(), [])
        self.assertGreater(client.call("GetStats").server.finished_requests, 0)

    def test_neovim_on_its_own(self) -> None:
        self.drive("nvim", "--headless", "--clean", "-c", "luafile tests/deploy/drive_neovim.lua",
                   "-c", "cquit")
