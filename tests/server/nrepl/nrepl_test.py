"""`tarry serve --nrepl`: with the reference client, and message by message."""

import os
import socket
import ssl
import subprocess
import sys
from pathlib import Path
from typing import Any

from fastbencode import bdecode, bencode
from harness import (ENVIRONMENT, LOOP, PATIENCE, TARRY, Client, Server, State, Test,
                     make_certificate, tarry, wait_until, write_files)

DONE = {"status": ["done"]}
JARS = "/usr/share/java/clojure.jar:/usr/share/java/nrepl.jar"


def convert(value: Any) -> Any:
    """Text to bytes, and bytes to text."""
    if isinstance(value, dict):
        return {convert(key): convert(item) for key, item in value.items()}
    if isinstance(value, list):
        return [convert(item) for item in value]
    if isinstance(value, bytes):
        return value.decode()
    return value.encode() if isinstance(value, str) else value


class Editor:
    def __init__(self, port: int, authority: Path | None) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        if authority:
            trust = ssl.create_default_context(cafile=authority)
            self.socket = trust.wrap_socket(self.socket, server_hostname="127.0.0.1")
        self.file = self.socket.makefile("rb")

    def close(self) -> None:
        self.file.close()
        self.socket.close()

    def send(self, op: str, **fields: Any) -> None:
        self.socket.sendall(bencode(convert({"op": op} | fields)))

    def read_value(self) -> bytes:
        data = self.file.read(1)
        assert data, "the connection has closed"
        if data in b"dl":
            while (element := self.read_value()) != b"e":
                data += element
            return data + b"e"
        while data != b"e" and data[-1:] not in b":e":
            data += self.file.read(1)
        return data + self.file.read(int(data[:-1])) if data.endswith(b":") else data

    def receive(self, *without: str) -> Any:
        """The decoder refuses keys that are out of order."""
        message = convert(bdecode(self.read_value()))
        return {key: value for key, value in message.items() if key not in ("session", *without)}

    def finish(self) -> list[Any]:
        replies = [self.receive()]
        while "done" not in replies[-1].get("status", []):
            replies.append(self.receive())
        return replies

    def ask(self, op: str, **fields: Any) -> list[Any]:
        self.send(op, **fields)
        return self.finish()

    def clone(self, **fields: Any) -> str:
        [reply] = self.ask("clone", **fields)
        return reply["new-session"]

    def is_closed(self) -> bool:
        try:
            return self.file.read(1) == b""
        except ConnectionResetError:
            return True


def value(text: str) -> dict[str, str]:
    return {"ns": "user", "value": text}


class NreplTest(Test):
    def start(self, *flags: str) -> Server:
        server = self.serve("--nrepl", "127.0.0.1:0", *flags)
        self.port = int(server.read_address("nrepl").split(":")[1])
        return server

    def connect(self, authority: Path | None = None) -> Editor:
        editor = Editor(self.port, authority)
        self.addCleanup(editor.close)
        return editor

    def test_the_reference_client(self) -> None:
        self.start()
        result = subprocess.run(
            ["java", "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", JARS,
             "clojure.main",
             "--report", "stderr", "tests/server/nrepl/nrepl_client.clj", str(self.port)],
            capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(result.stdout, "all answered\n", result.stderr)

    def test_the_order_of_replies(self) -> None:
        self.start()
        editor = self.connect()
        self.assertEqual(
            editor.ask("eval", code='(display "a") (display "b" (current-error-port))'
                                    '(show-markdown "c") (values 1 (eof-object? (read)))'),
            [{"out": "a"}, {"err": "b"}, {"out": "c\n"}, value("1"), value("#t"), DONE])
        report, error, done = editor.ask("eval", code="(car 0)", file="a.scm", line=7,
                                         column=3, id=5)
        self.assertIn("a.scm:7:3: error: car", report["err"])
        self.assertEqual((error, done), (
            {"id": 5, "ex": "error", "root-ex": "error", "status": ["eval-error"]},
            DONE | {"id": 5}))
        for op, fields, status in [("macroexpand", {}, "unknown-op"), ("eval", {}, "no-code"),
                                   ("eval", {"code": "1", "session": "gone"}, "unknown-session"),
                                   ("lookup", {"session": "../x"}, "unknown-session")]:
            self.assertEqual(editor.ask(op, **fields)[0]["status"], ["error", status, "done"])
        self.assertEqual(editor.ask("lookup", sym="absent"), [DONE | {"info": {}}])
        self.assertEqual(editor.ask("ls-sessions"), [DONE | {"sessions": []}])

    def test_what_editors_for_clojure_send(self) -> None:
        client = Client(self.start().address)
        client.call("CreateSession", session="work")
        editor = self.connect()
        self.assertEqual(editor.ask("eval", code="*ns*"), [value("user"), DONE])
        session = editor.clone()
        self.assertEqual(editor.ask("ls-sessions"),
                         [DONE | {"sessions": [session], "named-sessions": ["work"]}])
        for code in ["#?(:clj 'clj :default 'unknown)", "(clojure.repl/doc car)",
                     "(when-let [requires (resolve 'clojure.main/repl-requires)]\n  @requires)"]:
            replies = editor.ask("eval", session=session, code=code)
            self.assertEqual([sorted(reply) for reply in replies], [["ns", "value"], ["status"]])
        self.assertEqual(client.info(session).last_number, 0)
        joined = {"nrepl.middleware.print/stream?": "1"}
        self.assertEqual(editor.ask("eval", session=session, code="(floor/ 7 2)", **joined),
                         [value("3\n"), value("1"), DONE])
        self.assertEqual(editor.ask("eval", session=session, code="*1")[0], value("3"))
        self.assertIn({"candidate": "cadr"}, editor.ask("complete", symbol="cad")[0]["completions"])
        self.assertEqual(editor.ask("info", symbol="absent"), [{"status": ["no-info", "done"]}])

    def test_where_names_are_defined(self) -> None:
        client = Client(self.start().address)
        editor = self.connect()
        session = editor.clone()

        def place(name: str, where: str = session) -> Any:
            [info] = editor.ask("info", session=where, symbol=name)
            self.assertEqual(editor.ask("lookup", session=where, sym=name)[0]["info"] | DONE, info)
            return info.get("file"), info.get("line")

        editor.ask("load-file", session=session, **{"file-path": "/src/a#1.scm"},
                   file="(define n 1)\n(define (f) n)\n(define g f)\n"
                        "(define-record-type point (point x) point? (x point-x))")
        self.assertEqual([place(name) for name in ["n", "f", "g", "point-x", "car"]],
                         [("file:/src/a%231.scm", line) for line in range(1, 5)] + [(None, None)])
        editor.ask("eval", session=session, code="(define (f) 2)", file="/src/b.scm", line=40)
        self.assertEqual(place("f"), ("file:/src/b.scm", 40))
        self.assertEqual(place("f", editor.clone(session=session)), ("file:/src/b.scm", 40))
        list(client.call("Undo", session=session))
        self.assertEqual(place("f"), ("file:/src/a%231.scm", 2))

    def start_bridge(self, *flags: str) -> subprocess.Popen:
        bridge = subprocess.Popen([TARRY, "nrepl", "--supervised", *flags], text=True,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENVIRONMENT)
        self.addCleanup(lambda: self.assertEqual(bridge.wait(PATIENCE), 0))
        self.addCleanup(bridge.__exit__, None, None, None)
        self.port = int(bridge.stdout.readline().split(":")[-1])
        return bridge

    def test_a_bridge_to_a_named_session(self) -> None:
        folder = write_files({"tokens": "secret\n"})
        server = self.serve("--tokens", f"{folder}/tokens")
        client = Client(server.address, "secret")
        bridge = self.start_bridge("--server", server.address, "--token", "secret",
                                   "--session", "work", "--output", "2",
                                   "--port-file", f"{folder}/port")
        self.assertEqual((folder / "port").read_text(), str(self.port))
        client.evaluate("work", "(define shared 7)")
        editor = self.connect()
        first, second = editor.clone(), editor.clone()
        self.assertEqual(editor.ask("eval", session=first, code="shared")[0], value("7"))
        self.assertEqual(editor.ask("eval", session=second, code="(display 123)")[0], {"out": "12"})
        editor.ask("close", session=first)
        bridge.stdin.close()
        bridge.wait(PATIENCE)
        self.assertEqual((client.session_names(), (folder / "port").exists()), (["work"], False))
        for flags, code, message in [(["--server", server.address], 3, "token"),
                                     (["--listen", "0.0.0.0:0"], 2, "loopback")]:
            result = tarry("nrepl", *flags)
            self.assertEqual(result.returncode, code)
            self.assertIn(message, result.stderr)

    def test_a_bridge_serves_only_its_own_user(self) -> None:
        if os.geteuid() != 0:
            self.skipTest("only root can be another user")
        self.start_bridge()
        ask = (f"import socket; s = socket.create_connection(('127.0.0.1', {self.port}));"
               "s.send(b'd2:op8:describee'); print(s.recv(1))")
        for user, answered in [(0, True), (65534, False)]:
            result = subprocess.run([sys.executable, "-c", ask], user=user, cwd="/", text=True,
                                    capture_output=True, timeout=PATIENCE)
            self.assertRegex(result.stdout + result.stderr,
                             "b'd'" if answered else "b''|reset by peer")

    def test_keys_in_any_order_and_bytes_in_any_pieces(self) -> None:
        self.start()
        editor = self.connect()
        editor.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in b'd2:op4:eval1:xld1:ai-1eee4:code3:"\xe9"2:id1:\xffe':
            editor.socket.send(bytes([byte]))
        self.assertEqual(editor.receive(), value('"é"') | {"id": "\ufffd"})

    def test_requests_sent_together_run_in_order(self) -> None:
        self.start()
        editor = self.connect()
        session = editor.clone()
        for code in ["(define n 0)"] + ["(set! n (+ n 1)) n"] * 20:
            editor.send("eval", session=session, code=code)
        self.assertEqual([editor.finish() for _ in range(21)][1:],
                         [[value(str(n)), DONE] for n in range(1, 21)])
        copy = editor.clone(session=session)
        editor.ask("eval", session=session, code="(set! n 0)")
        self.assertEqual(editor.ask("eval", session=copy, code="n")[0], value("20"))

    def test_interrupt(self) -> None:
        server = self.start()
        editor = self.connect()
        session = editor.clone()
        self.assertEqual(editor.ask("interrupt", session=session)[0]["status"],
                         ["session-idle", "done"])
        for _ in range(10):
            editor.send("eval", session=session, id="a", code=LOOP)
            editor.send("interrupt", session=session, id="b", **{"interrupt-id": "other"})
            editor.send("interrupt", session=session, id="c", **{"interrupt-id": "a"})
            self.assertEqual([editor.receive() for _ in range(3)], [
                {"id": "b", "status": ["error", "interrupt-id-mismatch", "done"]},
                {"id": "a", "status": ["interrupted", "done"]}, DONE | {"id": "c"}])
        editor.send("eval", session=session, code=LOOP)
        Client(server.address).wait_for(session, State.STATE_RUNNING)
        self.assertEqual(self.connect().ask("interrupt", session=session), [DONE])
        self.assertEqual(editor.receive()["status"], ["interrupted", "done"])

    def test_input_may_come_early_and_may_end(self) -> None:
        self.start()
        editor = self.connect()
        session = editor.clone()
        editor.ask("stdin", session=session, stdin="one\ntwo\n")
        for line in ['"one"', '"two"']:
            self.assertEqual(editor.ask("eval", session=session, code="(read-line)"),
                             [value(line), DONE])
        editor.send("eval", session=session, code="(eof-object? (read-line))")
        self.assertEqual(editor.receive(), {"status": ["need-input"]})
        self.assertEqual(editor.ask("stdin", session=session, stdin=""), [DONE])
        self.assertEqual(editor.finish(), [value("#t"), DONE])

    def test_sessions_and_limits_are_those_of_grpc(self) -> None:
        client = Client(self.start("--timeout", "100ms", "--sessions", "2").address)
        editor = self.connect()
        session = client.create()
        client.evaluate(session, "(define x 5)", limits={"timeout_seconds": PATIENCE})
        self.assertEqual(editor.ask("completions", session=session, prefix="x")[0]["completions"],
                         [{"candidate": "x"}, {"candidate": "xcons"}])
        self.assertEqual(editor.ask("eval", session=session, code=LOOP)[1]["ex"], "timeout")
        self.assertIn(editor.clone(), client.session_names())
        self.assertIn("--sessions", editor.ask("clone")[0]["err"])

    def test_a_client_that_does_not_read_holds_its_program_back(self) -> None:
        server = self.start("--output", "1G", "--max-output", "1G")
        editor = self.connect()
        session = editor.clone()
        editor.send("eval", session=session,
                    code="(let loop () (write-string (make-string 9999 #\\x)) (loop))")
        Client(server.address).wait_for(session, State.STATE_WAITING_FOR_READER)
        self.assertEqual(self.connect().ask("eval", code="1")[0], value("1"))
        server.stop()

    def test_after_a_disconnect_only_lasting_sessions_go_on(self) -> None:
        client = Client(self.start().address)
        editor = self.connect()
        session = editor.clone()
        editor.send("eval", code=LOOP)
        wait_until(lambda: len(client.session_names()) == 2)
        editor.send("eval", session=session, code="(define x (list (read-line) (read-line)))")
        editor.receive()
        editor.close()
        wait_until(lambda: client.session_names() == [session])
        self.assertEqual(client.evaluate(session, "(map eof-object? x)").value, "(#t #t)")

    def test_a_bad_message_closes_its_connection_alone(self) -> None:
        self.start("--source", "1K")
        good = self.connect()
        session = good.clone()
        for data in [b"GET / HTTP/1.1\r\n", b"le", b"di1ei2ee", b"d2:ope", b"d2:opx", b"d2:opiee",
                     b"d2:op-1:", b"d2:op99999999:", b"d2:op" + b"9" * 30, b"d1:a" + b"l" * 99,
                     b"d2:op9223372036854775807:", b"d" + b"0:0:" * 999]:
            with self.subTest(data[:30]):
                editor = self.connect()
                editor.socket.sendall(data)
                self.assertEqual(editor.receive()["status"], ["error", "malformed", "done"])
                self.assertTrue(editor.is_closed())
        self.assertIn("--source", good.ask("eval", session=session, code="1" * 2000)[0]["err"])
        self.assertEqual(good.ask("eval", session=session, code="1")[0], value("1"))

    def test_tokens_and_tls(self) -> None:
        folder = make_certificate()
        (folder / "tokens").write_text("first\nsecond\n")
        self.start("--tokens", f"{folder}/tokens", "--tls-cert", f"{folder}/cert.pem",
                   "--tls-key", f"{folder}/key.pem")
        authority = folder / "cert.pem"
        for fields in [{}, {"token": "wrong"}, {"token": "first\n"}]:
            for op in ["describe", "clone", "eval"]:
                editor = self.connect(authority)
                self.assertEqual(editor.ask(op, code="1", **fields)[0]["status"],
                                 ["error", "unauthorized", "done"])
                self.assertTrue(editor.is_closed())
        first, second = self.connect(authority), self.connect(authority)
        session = first.clone(token="first")
        self.assertEqual(first.ask("eval", session=session, code="1")[0], value("1"))
        self.assertEqual(second.ask("ls-sessions", token="second")[0]["sessions"], [])
        self.assertIn("unknown-session", second.ask("eval", session=session, code="1")[0]["status"])
        self.assertIn("unauthorized", second.ask("ls-sessions", token="first")[0]["status"])

    def test_it_stays_on_loopback_and_reports_a_taken_port(self) -> None:
        tokens = str(write_files({"tokens": "secret"}) / "tokens")
        serve = ["serve", "--listen", "127.0.0.1:0", "--nrepl"]
        for flags in [[], ["--tokens", tokens], ["--insecure"]]:
            # The server does not take this spelling for loopback, though it leads nowhere else.
            result = tarry(*serve, "127.1:0", *flags)
            self.assertEqual(result.returncode, 2)
            self.assertIn("--tls-cert", result.stderr)
        self.start()
        result = tarry(*serve, f"127.0.0.1:{self.port}")
        self.assertEqual((result.returncode, result.stdout), (3, ""))
        self.assertIn("in use", result.stderr)
