"""Starts the real binary, and talks to it through stubs generated from proto/."""

import itertools
import os
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import grpc
import tarry_pb2 as pb
import tarry_pb2_grpc
from relay import Relay as Relay  # noqa: F401

TARRY = os.path.abspath("tarry")
# Only so that a hang fails the test. Nothing here measures speed.
PATIENCE = 100
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "TSAN_OPTIONS": f"suppressions={os.path.abspath('tests/harness/tsan_suppressions.txt')}",
}
LOOP = "(let loop () (loop))"
Status = pb.Outcome
State = pb.SessionInfo
Code = grpc.StatusCode
T = TypeVar("T")


def tarry(*arguments: str, stdin: str = "", **environment: str) -> subprocess.CompletedProcess:
    return subprocess.run(
        [TARRY, *arguments], input=stdin, capture_output=True, encoding="utf-8",
        errors="surrogateescape", timeout=PATIENCE, env=ENVIRONMENT | environment)


def wait_until(condition: Callable[[], T]) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


def write_files(files: dict[str, str]) -> Path:
    """Makes a new folder that holds these files."""
    folder = Path(tempfile.mkdtemp(dir=os.environ.get("TEST_TMPDIR")))
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def make_certificate() -> Path:
    folder = write_files({})
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
         "-nodes", "-days", "2", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
         "-keyout", folder / "key.pem", "-out", folder / "cert.pem"],
        check=True, capture_output=True)
    return folder


@dataclass
class Result:
    events: list[Any]

    @property
    def outcome(self) -> Any:
        assert self.events[-1].HasField("outcome"), self.events[-1]
        return self.events[-1].outcome

    @property
    def output(self) -> str:
        return "".join(event.output for event in self.events)

    @property
    def value(self) -> str:
        assert self.outcome.status == Status.STATUS_OK, self.outcome
        return " ".join(self.outcome.values)


def finish(events: Iterable[Any]) -> Result:
    return Result(list(events))


class Client:
    """Has a connection of its own."""

    names = (f"session-{number}" for number in itertools.count())

    def __init__(self, address: str, token: str = "", authority: Path | None = None) -> None:
        options = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0),
                   ("grpc.http2.bdp_probe", 0)]
        if authority:
            trust = grpc.ssl_channel_credentials(authority.read_bytes())
            self.channel = grpc.secure_channel(address, trust, options)
        else:
            self.channel = grpc.insecure_channel(address, options)
        self.stub = tarry_pb2_grpc.EvaluatorStub(self.channel)
        self.headers = [("authorization", f"Bearer {token}")] if token else []

    @staticmethod
    def request(method: str, **fields: Any) -> Any:
        return getattr(pb, f"{method}Request")(**fields)

    def call(self, method: str, **fields: Any) -> Any:
        request = self.request(method, **fields)
        if method == "PutFile":  # It takes a stream.
            request = iter([request])
        return getattr(self.stub, method)(request, metadata=self.headers, timeout=PATIENCE)

    def create(self, **limits: Any) -> str:
        name = next(self.names)
        self.call("CreateSession", session=name, limits=limits)
        return name

    def start(self, session: str, source: str, **fields: Any) -> Any:
        return self.call("Evaluate", session=session, source=source, **fields)

    def evaluate(self, session: str, source: str, **fields: Any) -> Result:
        return finish(self.start(session, source, **fields))

    def info(self, session: str) -> Any:
        return self.call("GetStats", session=session).session

    def wait_for(self, session: str, state: int) -> None:
        wait_until(lambda: self.info(session).state == state)

    def session_names(self) -> list[str]:
        return [session.name for session in self.call("ListSessions").sessions]


class Server:
    def __init__(self, *flags: str, **environment: str) -> None:
        self.exit_code = 0  # What `stop` expects.
        self.log_file = write_files({}) / "log"
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [TARRY, "serve", "--listen", "127.0.0.1:0", *flags], stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=log, text=True, env=ENVIRONMENT | environment)
        self.address = self.read_address("grpc")

    def read_address(self, listener: str) -> str:
        assert self.process.stdout
        line = self.process.stdout.readline()
        assert line.startswith(f"{listener} listening on 127.0.0.1:"), line + self.log()
        return line.split()[-1]

    def log(self) -> str:
        return self.log_file.read_text(errors="replace")

    def stop(self) -> None:
        """Fails if the server has crashed, or a sanitizer has found anything."""
        self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(PATIENCE)
        finally:
            with self.process:
                self.process.kill()
        assert self.process.returncode == self.exit_code, (
            f"exit {self.process.returncode}\n{self.log()}")

    def kill(self) -> None:
        self.exit_code = -signal.SIGKILL
        self.process.kill()
        self.stop()


class Test(unittest.TestCase):
    def serve(self, *flags: str, **environment: str) -> Server:
        server = Server("--grace", "10ms", *flags, **environment)
        self.addCleanup(server.stop)
        return server

    @contextmanager
    def assert_refused(self, code: Any, message: str = "") -> Iterator[None]:
        with self.assertRaises(grpc.RpcError) as caught:
            yield
        self.assertEqual(caught.exception.code(), code, caught.exception.details())
        self.assertIn(message, caught.exception.details())

    def assert_ended(self, result: Result, status: int, message: str = "") -> None:
        self.assertEqual(Status.Status.Name(result.outcome.status), Status.Status.Name(status),
                         str(result.outcome)[:1000])
        self.assertIn(message, result.outcome.error.message)


class SharedServerTest(Test):
    """One server for the whole class, and a new session for each test."""

    flags: list[str] = []
    server: Server

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = Server("--grace", "10ms", "--workers", "2", *cls.flags)
        cls.addClassCleanup(cls.server.stop)

    def setUp(self) -> None:
        self.client = Client(self.server.address)
        self.session = self.client.create()
        self.addCleanup(self.close_sessions)

    def close_sessions(self) -> None:
        for name in self.client.session_names():
            with suppress(grpc.RpcError):  # A temporary one may have gone by itself.
                self.client.call("CloseSession", session=name)

    def start(self, source: str, **fields: Any) -> Any:
        return self.client.start(self.session, source, **fields)

    def evaluate(self, source: str, **fields: Any) -> Result:
        return self.client.evaluate(self.session, source, **fields)

    def call(self, method: str, **fields: Any) -> Any:
        return self.client.call(method, session=self.session, **fields)

    def assert_stops(self, source: str, status: int, message: str = "", **limits: Any) -> Result:
        """Also checks that the session keeps its definitions, and works afterwards."""
        self.evaluate("(define kept (list 1 2))")
        result = self.evaluate(source, limits=limits)
        self.assert_ended(result, status, message)
        after = self.evaluate("(cons 0 kept)", limits=limits | {"timeout_seconds": 0})
        self.assertEqual(after.value, "(0 1 2)")
        return result
