"""How the Python SDK finds a server, and what it does when the network or the server fails."""

import os
import random
import signal
import subprocess
from pathlib import Path
from unittest import mock

import sdks
import tarry
from harness import (LOOP, TARRY, Client, Code, Relay, Server, Test, make_certificate, wait_until,
                     write_files)


def has_ended(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


class PrivateServerTest(Test):
    def start(self, program: str, binary: str = TARRY) -> subprocess.Popen:
        """It leads a process group, as under a terminal, and its first line is `ready`."""
        program = "import tarry; work = tarry.connect().session()\n" + program
        process = self.enterContext(subprocess.Popen(
            ["/usr/bin/python3", "-uc", program], stdout=subprocess.PIPE, text=True,
            env=sdks.VARIABLES | {"TARRY_BINARY": binary}, start_new_session=True))
        self.addCleanup(process.kill)
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    def test_only_its_client_can_use_it(self) -> None:
        with tarry.connect(binary=TARRY, flags=["--grace", "1ms", "--timeout=50ms"]) as server:
            with self.assert_refused(Code.UNAUTHENTICATED):
                Client(server.address).create()
            with self.assertRaises(tarry.TimeLimitError):
                server.eval(LOOP)
        with self.assertRaisesRegex(tarry.UnavailableError, "tarry serve"):
            tarry.connect(server.address, retry_for=0)

    def test_a_later_one_finds_what_it_saved(self) -> None:
        flags = ["--state-dir", write_files({})]
        with tarry.connect(binary=TARRY, flags=flags) as server:
            server.session("work").eval("(define x 1)")
        with mock.patch.dict(os.environ, PATH=os.path.dirname(TARRY)):
            with tarry.connect(flags=flags) as server:
                self.assertEqual(server.session("work").eval("x"), 1)

    def test_why_it_cannot_start(self) -> None:
        with mock.patch.dict(os.environ, PATH=str(write_files({}))):
            with self.assertRaisesRegex(tarry.StartError, "no program 'tarry'.*TARRY_BINARY"):
                tarry.connect()
        with self.assertRaisesRegex(tarry.StartError, "--no-such-flag"):
            tarry.connect(binary=TARRY, flags=["--no-such-flag"])

    def test_it_ends_with_a_parent_that_is_killed(self) -> None:
        script = write_files({"run": f'#!/bin/sh\necho $$ > "$0.pid"; exec {TARRY} "$@"'}) / "run"
        script.chmod(0o700)
        self.start(f"""work.eval('(display "ready\\\\n") {LOOP}')""", str(script)).kill()
        wait_until(lambda: has_ended(int(script.with_suffix(".pid").read_text())))

    def test_ctrl_c_interrupts_the_request(self) -> None:
        process = self.start(f"""
try:
    work.eval('(define x 7) (display "ready\\\\n") {LOOP}')
except KeyboardInterrupt:
    print(work.info().state, work.eval("x"))""")
        os.killpg(process.pid, signal.SIGINT)
        self.assertEqual((process.stdout.read(), process.wait()), ("idle 7\n", 0))


class SecurityTest(Test):
    def test_tokens_and_tls(self) -> None:
        keys = make_certificate()
        server = self.serve("--tls-cert", f"{keys}/cert.pem", "--tls-key", f"{keys}/key.pem",
                            "--tokens", str(write_files({"tokens": "secret"}) / "tokens"))
        with mock.patch.dict(os.environ, TARRY_SERVER=server.address, TARRY_TOKEN="secret",
                             TARRY_TLS_CA=f"{keys}/cert.pem"):
            with tarry.connect() as sdk:
                self.assertEqual((sdk.address, sdk.eval("1")), (server.address, 1))
            with self.assertRaisesRegex(tarry.AuthenticationError, "TARRY_TOKEN"):
                tarry.connect(token="wrong")
        with self.assertRaises(tarry.UnavailableError):  # The system does not trust it.
            tarry.connect(server.address, token="secret", tls=True, retry_for=0)

    def test_what_is_refused_before_connecting(self) -> None:
        # This name for the local machine does not count as loopback.
        address = self.serve().address.replace("127.0.0.1", "0.0.0.0")
        with self.assertRaisesRegex(ValueError, "refusing to send a token"):
            tarry.connect(address, token="secret")
        with self.assertRaisesRegex(ValueError, "expected HOST:PORT"):
            tarry.connect("localhost")


class FailureTest(Test):
    def relayed(self, *flags: str) -> tuple[Relay, tarry.Server]:
        relay = Relay(self.serve(*flags))
        self.addCleanup(relay.close)
        return relay, self.enterContext(tarry.connect(relay.address))

    def restart(self, server: Server, *flags: str) -> Server:
        """Behind the relay, whose address stays the same."""
        server.kill()
        restarted = self.serve(*flags)
        self.relay.target = ("127.0.0.1", int(restarted.address.split(":")[1]))
        return restarted

    def test_nothing_is_lost_or_repeated_across_cuts(self) -> None:
        relay, sdk = self.relayed()
        output, calls, lines = [], [], iter("abc")

        def cut_then(action):
            return lambda *arguments: (relay.cut(), action(*arguments))[1]

        work = sdk.session().options(on_output=cut_then(output.append),
                                     input=cut_then(lambda: next(lines) + "\n"))
        source = "(do ((i 0 (+ i 1))) ((= i 3) i) (display (read-line)) (note i))"
        self.assertEqual(work.eval(source, note=cut_then(calls.append)), 3)
        self.assertEqual(("".join(output), calls), ("abc", [0, 1, 2]))

    def test_cuts_at_any_byte(self) -> None:
        relay, sdk = self.relayed()
        work, calls, chance = sdk.session(), [], random.Random(1)
        work.eval("(define n 0) (define (next! f) (set! n (+ n 1)) (f n) n)")
        for count in range(1, 25):
            relay.cut_after_bytes = chance.randrange(1, 2000)
            self.assertEqual(work.call("next!", calls.append), count)
            work.put_file("n", "wrong")
            work.undo()
            work.put_file("n", str(count))
            self.assertEqual(work.fork(f"copy-{count}").get_text("n"), str(count))
        self.assertEqual((calls, work.info().last_number), (list(range(1, 25)), 1 + 4 * 24))

    def test_a_large_outcome_is_cut_halfway(self) -> None:
        relay, sdk = self.relayed("--replay", "32M")
        relay.cut_after_bytes = 3_000_000
        self.assertTrue(sdk.session().eval(r"(make-string 6000000 #\a)") == "a" * 6_000_000)
        self.assertIsNone(relay.cut_after_bytes)

    def test_dropped_output_is_reported(self) -> None:
        relay, sdk = self.relayed("--replay", "64K")
        work = sdk.session()

        def go_away(_: str) -> None:
            if work.info().state != "idle":
                relay.cut()
                wait_until(lambda: work.info().state == "waiting_for_reply")

        handlers = iter([go_away])
        noisy = work.options(on_output=lambda text: next(handlers, len)(text))
        with self.assertWarnsRegex(tarry.LossWarning, "--replay") as caught:
            source = r"(do ((i 0 (+ i 1))) ((= i 1500) (f)) (display (make-string 10000 #\a)))"
            self.assertEqual(noisy.eval(source, f=lambda: 5), 5)
        self.assertEqual(caught.filename, __file__)

    def test_a_throwaway_request_is_not_run_again(self) -> None:
        relay, sdk = self.relayed()
        calls = []
        with self.assertRaises(tarry.UnavailableError):
            sdk.eval("(f)", f=lambda: (calls.append(1), relay.cut(), wait_until(
                lambda: not sdk.sessions())))
        self.assertEqual(calls, [1])

    def test_a_rollback_is_reported_to_each_client(self) -> None:
        flags = ["--state-dir", str(write_files({})), "--save-after", "1h"]
        server = self.serve(*flags)
        self.relay = Relay(server)
        self.addCleanup(self.relay.close)
        work, other = (self.enterContext(tarry.connect(self.relay.address)).session("work")
                       for _ in range(2))
        work.eval("(define x 1) (define kept f)", f=lambda: "still here")
        saved = work.save()
        other.eval("(set! x 2)")
        server = self.restart(server, *flags)
        with self.assertWarns(tarry.RollbackWarning):
            result = work.run("(list x (kept))")
        self.assertEqual((result.value, result.rollback.number), ([1, "still here"], saved.number))
        seen = []
        other.options(on_rollback=seen.append).eval("x")
        self.assertIn("rolled back", seen[0].message)
        with self.assertRaises(tarry.DataLossError):
            work.eval("(f)", f=lambda: self.restart(server, *flags) and None)

    def test_a_session_that_is_gone_is_not_quietly_made_again(self) -> None:
        server = self.serve()
        self.relay = Relay(server)
        self.addCleanup(self.relay.close)
        work = self.enterContext(tarry.connect(self.relay.address)).session("work")
        work.eval("(define x 1)")
        self.restart(server)
        with self.assertRaisesRegex(tarry.NotFoundError, "work"):
            work.eval("1")
        self.assertEqual(work.eval("2"), 2)
