"""Data at the command line: `eval --bind`, `eval --json` and `call`."""

import json
import signal
import socket
import subprocess
from typing import Any

from harness import (ENVIRONMENT, LOOP, PATIENCE, TARRY, SharedServerTest, State, Test, tarry,
                     write_files)


class EvalTest(Test):
    def json(self, *arguments: str) -> Any:
        result = tarry("eval", "--json", *arguments)
        self.assertEqual((result.returncode, result.stderr), (0, ""), result.stdout[:1000])
        return json.loads(result.stdout)

    def test_data_goes_in_and_comes_out_exactly(self) -> None:
        huge = 10**400 + 1
        result = self.json("--bind", f"n={huge}", "--bind", 'text="a=\\"é\\"\\n"', "--bind",
                           "rows=[1, 2.0, null]", "(display text) (values (+ n 1) text rows)")
        self.assertEqual(result["data"], [huge + 1, 'a="é"\n', [1, 2.0, None]])
        self.assertEqual((result["values"][2], result["stdout"]), ("(1 2.0 null)", 'a="é"\n'))
        self.assertEqual(self.json("(define x 1)")["data"], [])

    def test_a_file_in_any_encoding(self) -> None:
        folder = write_files({})
        encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
        flags = []
        for encoding in encodings:
            (folder / encoding).write_bytes('{"café":\r\n"5 €"}\r\n'.encode(encoding))
            flags += ["--bind", f"{encoding}=@{folder / encoding}"]
        self.assertEqual(self.json(*flags, f"(values {' '.join(encodings)})")["data"],
                         [{"café": "5 €"}] * len(encodings))
        self.assertEqual(tarry("eval", "--bind", "x=@-", "(car x)", stdin="[7]").stdout, "7\n")

    def test_a_value_that_cannot_be_data_is_no_failure(self) -> None:
        result = self.json("--data", "1K", "(make-list 1000 0)")
        self.assertEqual(result["values"], [f"({' '.join('0' * 1000)})"])
        self.assertIn("--data", result["data"][0]["$opaque"])
        self.assertIn("car", self.json("car")["data"][0]["$opaque"])

    def test_wrong_usage(self) -> None:
        folder = write_files({"bad.json": "[1,\n2,]"})
        cases = [(["eval", "--bind", "x", "1"], "NAME=JSON"),
                 (["eval", "--bind", "=1", "1"], "NAME=JSON"),
                 (["eval", "--bind", "x=1", "--bind", "x=2", "x"], "x is bound twice"),
                 (["eval", "--bind", "x=tea", "x"], """'"tea"'"""),
                 (["eval", "--bind", f"x=@{folder}/bad.json", "x"], "line 2"),
                 (["eval", "--bind", f"x=@{folder}/absent", "x"], "absent"),
                 (["call"], "PROCEDURE"), (["call", "list", "1", "{"], "argument 2: not JSON")]
        for arguments, message in cases:
            with self.subTest(arguments):
                result = tarry(*arguments)
                self.assertEqual((result.returncode, result.stdout), (2, ""))
                self.assertIn(message, result.stderr)

    def test_a_call_needs_no_server(self) -> None:
        self.assertEqual(tarry("call", "string-split", '"a,b"', '","').stdout, '["a","b"]\n')

    def test_a_client_waits_for_a_server_that_is_starting(self) -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            address = f"127.0.0.1:{probe.getsockname()[1]}"
        with subprocess.Popen([TARRY, "eval", "--server", address, "(+ 1 2)"], env=ENVIRONMENT,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as client:
            with subprocess.Popen([TARRY, "serve", "--listen", address, "--log-level", "off"],
                                  env=ENVIRONMENT, stdout=subprocess.DEVNULL) as server:
                try:
                    self.assertEqual(client.communicate(timeout=PATIENCE)[0], b"3\n")
                finally:
                    server.terminate()


class CallTest(SharedServerTest):
    def run_call(self, *arguments: str) -> tuple[int, str, str]:
        result = tarry("call", "--session", self.session, *arguments,
                       TARRY_SERVER=self.server.address)
        return result.returncode, result.stdout, result.stderr

    def test_only_the_result_goes_to_standard_output(self) -> None:
        self.evaluate("(define (f . all) (display 'working) (values all (length all)))")
        folder = write_files({"rows.json": '[{"a": 1}]'})
        self.assertEqual(self.run_call("f", "-5", "[1,2]", f"@{folder}/rows.json", "--atomic"),
                         (0, '[-5,[1,2],[{"a":1}]]\n3\n', "working\n"))
        result = json.loads(self.run_call("--json", "f")[1])
        self.assertEqual((result["data"], result["stdout"]), ([[], 0], "working"))

    def test_failures(self) -> None:
        self.evaluate(f"(define (spin) {LOOP})")
        for arguments, code, message in [
                (["absent"], 1, "absent"), (["car", "1"], 1, "car"), (["exit", "7"], 7, ""),
                (["--timeout", "10ms", "spin"], 1, "--timeout"),
                (["--data", "4", "list", "12345"], 3, "--data")]:
            with self.subTest(arguments):
                result = self.run_call(*arguments)
                self.assertEqual(result[:2], (code, ""))
                self.assertIn(message, result[2])
        missing = tarry("call", "--server", self.server.address, "--session", "absent", "list")
        self.assertEqual(missing.returncode, 3)
        self.assertIn("absent", missing.stderr)

    def test_ctrl_c_interrupts_the_call(self) -> None:
        self.evaluate(f"(define (spin) {LOOP})")
        with subprocess.Popen(
                [TARRY, "call", "--server", self.server.address, "--session", self.session, "spin"],
                env=ENVIRONMENT, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as client:
            self.client.wait_for(self.session, State.STATE_RUNNING)
            client.send_signal(signal.SIGINT)
            self.assertIn(b"interrupted", client.communicate(timeout=PATIENCE)[1])
        self.assertEqual(self.evaluate("1").value, "1")
