"""The commands, as someone at a shell uses them."""

import json
import signal
import socket
import subprocess
from typing import Any

from harness import (ENVIRONMENT, LOOP, PATIENCE, TARRY, Relay, SharedServerTest, State, Test,
                     tarry, wait_until, write_files)


def seen(result: subprocess.CompletedProcess) -> tuple[int, str, str]:
    return result.returncode, result.stdout, result.stderr


class UsageTest(Test):
    def test_help_and_version(self) -> None:
        self.assertRegex(tarry("--version").stdout, r"^tarry \d+\.\d+\.\d+\n$")
        for command in ["run", "eval", "serve", "session"]:
            self.assertIn(f"\n  {command} ", tarry("--help").stdout)
            self.assertIn(f"Examples:\n  tarry {command}", tarry(command, "--help").stdout)

    def test_wrong_usage(self) -> None:
        cases: list[tuple[list[str], str]] = [
                ([], "Usage"), (["evil"], "evil"), (["run"], "FILE"), (["eval"], "CODE"),
                (["run", "absent.scm"], "absent.scm"), (["run", "."], "directory"),
                (["eval", "-f", "x", "1"], "either"), (["eval", "--jsno", "1"], "--jsno"),
                (["eval", "--memory", "lots", "1"], "64M"), (["eval", "--timeout", "0", "1"], "2s"),
                (["eval", "--server", "nowhere", "1"], "HOST:PORT"),
                (["eval", "--session", "a b", "1"], "name"),
                (["run", "--allocation", "pile", "-"], "stack|heap"),
                (["serve", "--listen=127.0.0.1:0", "--memory=2G", "--max-memory=1G"], "1G")]
        for arguments, message in cases:
            with self.subTest(arguments):
                result = tarry(*arguments)
                self.assertEqual((result.returncode, result.stdout), (2, ""))
                self.assertIn(message, result.stderr)


class RunTest(Test):
    def test_the_environment_adds_to_the_library_path(self) -> None:
        def library(name: str, place: str) -> str:
            return (f"(define-library ({name}) (export {name}) (import (scheme base))"
                    f" (begin (define {name} '{place})))")
        source = "(import (scheme base) (scheme write) (a) (b)) (display (list a b))"
        folder = write_files({"flag/a.sld": library("a", "flag"), "env/a.sld": library("a", "env"),
                              "env/b.sld": library("b", "env"), "main.scm": source})
        path = f"{folder}/absent::{folder}/env"
        for command, operand in ("run", f"{folder}/main.scm"), ("eval", source):
            result = tarry(command, "-I", f"{folder}/flag", operand, TARRY_LIBRARY_PATH=path)
            self.assertEqual((result.returncode, result.stdout.strip()), (0, "(flag env)"))
        result = tarry("eval", f'(open-input-file "{folder}/env/b.sld")', TARRY_LIBRARY_PATH=path)
        self.assertIn("may not read", result.stderr)

    def test_text_that_is_not_utf8_reaches_a_client(self) -> None:
        folder = write_files({})
        (folder / "name").write_bytes(b"|caf\xe9|")
        result = tarry("eval", "--allow-read", str(folder),
                       f'(display (call-with-input-file "{folder}/name" read))')
        self.assertEqual((result.returncode, result.stdout.strip()), (0, "café"))

    def test_a_program_has_arguments_libraries_files_and_streams(self) -> None:
        folder = write_files({
            "lib/my/twice.sld": "(define-library (my twice) (export twice) (import (scheme base))"
                                " (begin (define (twice x) (list x x))))",
            "main.scm": """(import (scheme base) (scheme write) (scheme file)
                                   (scheme process-context) (my twice))
                (write (cddr (command-line)))
                (write (twice (read-line)))
                (display (get-environment-variable "WHO") (current-error-port))
                (with-output-to-file (cadr (command-line)) (lambda () (write 'saved)))
                'unprinted"""})
        result = tarry("run", "-I", f"{folder}/lib", f"{folder}/main.scm", f"{folder}/out",
                       "--help", "-I", "", "[a,b]", stdin="line\n", WHO="me")
        self.assertEqual(seen(result), (0, '("--help" "-I" "" "[a,b]")("line" "line")', "me"))
        self.assertEqual((folder / "out").read_text(), "saved")

    def test_exit_codes(self) -> None:
        self.assertEqual(seen(tarry("run", "-", stdin="(display 1) (exit 42)")), (42, "1", ""))
        self.assertEqual(seen(tarry("run", "-", stdin="(exit #f)")), (1, "", ""))
        result = tarry("run", "-", stdin="(display 1)\n(car 5)")
        self.assertEqual((result.returncode, result.stdout), (1, "1"))
        self.assertIn("<stdin>:2:1", result.stderr)

    def test_limits(self) -> None:
        for flag, value, source in [("--timeout", "50ms", LOOP),
                                    ("--memory", "8M", "(let recur () (+ 1 (recur)))")]:
            result = tarry("run", flag, value, "-", stdin=source)
            self.assertEqual(result.returncode, 1)
            self.assertIn(flag, result.stderr)

    def test_engine_modes_agree(self) -> None:
        source = "(display (apply + (map (lambda (x) (* x x)) '(1 2 3))))"
        for flags in [["--allocation", "heap"], ["--stress", "1", "--seed", "7"], ["--no-optimize"],
                      ["--starve-registers"]]:
            self.assertEqual(seen(tarry("run", *flags, "-", stdin=source)), (0, "14", ""))

    def test_output_that_cannot_be_written_is_a_failure(self) -> None:
        for command in (["run", "-"], ["eval", "-f", "-"]):
            with open("/dev/full", "w") as full:
                result = subprocess.run([TARRY, *command], input=b"(display 1)", stdout=full,
                                        stderr=subprocess.PIPE, env=ENVIRONMENT)
            self.assertEqual(result.returncode, 1)
            self.assertIn(b"No space left", result.stderr)


class EvalTest(Test):
    def test_output_and_then_values(self) -> None:
        for code, expected in [("(+ 1 2)", "3\n"), ("-5", "-5\n"), ("(define x 1)", ""), ("", ""),
                               ('(display "a") (values 1 "b")', 'a\n1\n"b"\n'),
                               ('(display "a")', "a")]:
            self.assertEqual(seen(tarry("eval", code)), (0, expected, ""))

    def test_standard_input_is_forwarded(self) -> None:
        code = "(let loop ((n 0)) (if (eof-object? (read-line)) n (loop (+ n 1))))"
        self.assertEqual(tarry("eval", code, stdin="λ line\n" * 50000).stdout, "50000\n")

    def test_json(self) -> None:
        result = json.loads(tarry("eval", "--json", """
            (display "a\\n") (display "b" (current-error-port)) (list 1 "λ")""").stdout)
        self.assertLessEqual({"allocated_bytes", "evicted_bytes", "live_bytes", "max_live_bytes",
                              "collections", "run_seconds", "gc_seconds"}, set(result.pop("stats")))
        del result["number"], result["oldest_undoable"]  # See undo_test.
        self.assertEqual(result, {"status": "ok", "values": ['(1 "λ")'], "data": [[1, "λ"]],
                                  "stdout": "a\n", "stderr": "b", "error": None})

    def test_a_failure_in_json(self) -> None:
        file = write_files({"é \udcff.scm": "1\n (car 5)"}) / "é \udcff.scm"
        result = tarry("eval", "--json", "-f", str(file))
        error = json.loads(result.stdout)["error"]
        self.assertEqual((result.returncode, error["file"], error["line"], error["column"]),
                         (1, f"{file.parent}/é \ufffd.scm", 2, 2))
        self.assertEqual(set(error), {"message", "file", "line", "column", "backtrace"})
        timeout = tarry("eval", "--json", "--timeout", "50ms", LOOP)
        self.assertEqual(json.loads(timeout.stdout)["status"], "timeout")

    def test_a_server_that_cannot_be_reached(self) -> None:
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            address = f"127.0.0.1:{unused.getsockname()[1]}"
            result = tarry("eval", "1", TARRY_SERVER=address)
        self.assertEqual(result.returncode, 3)
        self.assertIn(address, result.stderr)


class RemoteTest(SharedServerTest):
    def tarry(self, *arguments: str) -> subprocess.CompletedProcess:
        return tarry(*arguments, "--server", self.server.address)

    def launch(self, address: str, *arguments: str) -> Any:
        process = subprocess.Popen([TARRY, "eval", "--server", address, *arguments], text=True,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, env=ENVIRONMENT)
        self.addCleanup(process.kill)
        return process

    def test_a_named_session_is_made_once(self) -> None:
        self.assertEqual(seen(self.tarry("eval", "--session", "work", "(define x 6)")),
                         (0, "", "tarry: created session work\n"))
        self.assertEqual(seen(self.tarry("eval", "--session", "work", "(* x 7)")), (0, "42\n", ""))
        self.assertEqual(self.tarry("eval", "x").returncode, 1)
        self.assertEqual(self.client.session_names(), [self.session, "work"])

    def test_session_verbs(self) -> None:
        call = self.start(f"(display 0) {LOOP}")
        next(call)
        self.assertRegex(self.tarry("session", "list").stdout, rf"\n{self.session} +running ")
        self.assertEqual(self.tarry("session", "interrupt", self.session).stdout, "interrupted\n")
        listed = json.loads(self.tarry("session", "list", "--json").stdout)["sessions"]
        self.assertEqual([(one["name"], one["state"]) for one in listed], [(self.session, "idle")])
        self.assertIn(" live, ", self.tarry("session", "collect", self.session).stdout)
        stats = json.loads(self.tarry("session", "stats", self.session, "--json").stdout)
        self.assertGreater(stats["memory"]["collections"], 0)
        self.assertRegex(self.tarry("session", "stats").stdout, r"\n  workers +2\n")
        self.assertEqual(seen(self.tarry("session", "close", self.session)), (0, "", ""))
        self.assertEqual(self.tarry("session", "close", self.session).returncode, 3)
        for arguments in [["close"], ["list", "extra"], ["dance"]]:
            self.assertEqual(self.tarry("session", *arguments).returncode, 2)

    def test_ctrl_c_interrupts_the_request(self) -> None:
        for code, state in [(LOOP, State.STATE_RUNNING), ("(read)", State.STATE_WAITING_FOR_INPUT)]:
            process = self.launch(self.server.address, "--session", self.session, code)
            self.client.wait_for(self.session, state)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(PATIENCE), 1)
            self.assertIn("interrupted", process.communicate()[1])

    def test_a_killed_client_leaves_no_throw_away_session(self) -> None:
        process = self.launch(self.server.address, LOOP)
        wait_until(lambda: len(self.client.session_names()) == 2)
        process.kill()
        process.communicate()
        wait_until(lambda: self.client.session_names() == [self.session])

    def test_eval_survives_a_lost_connection(self) -> None:
        relay = Relay(self.server)
        self.addCleanup(relay.close)
        process = self.launch(relay.address, "--session", self.session,
                              '(display "once\\n") (read-line)')
        self.assertEqual(process.stdout.readline(), "once\n")
        relay.cut()
        self.assertEqual(process.communicate("typed\n", PATIENCE), ('"typed"\n', ""))
