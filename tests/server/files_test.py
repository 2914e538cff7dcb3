"""A served session's own files: the four calls, and what programs, undo and saving make of them."""

import json
import random
import threading
from collections.abc import Iterator
from typing import Any

from harness import (LOOP, PATIENCE, Client, Code, SharedServerTest, State, Status, Test, finish,
                     pb, wait_until, write_files)

MEGABYTE = 1 << 20
HELPERS = """
    (define (spit path text) (call-with-output-file path (lambda (port) (display text port))))"""


class Files:
    """The calls, for one session."""

    def __init__(self, client: Client, session: str = "") -> None:
        self.client, self.session = client, session or client.create()

    def call(self, method: str, **fields: Any) -> Any:
        return self.client.call(method, session=self.session, **fields)

    def send(self, messages: Iterator[Any]) -> Any:
        return self.client.stub.PutFile.future(messages, metadata=self.client.headers,
                                               timeout=PATIENCE)

    def first(self, path: str, **fields: Any) -> Any:
        return pb.PutFileRequest(session=self.session, path=path, **fields)

    def put(self, path: str, data: bytes, piece: int = 100_000, **fields: Any) -> Any:
        rest = [pb.PutFileRequest(data=data[at:at + piece]) for at in range(0, len(data), piece)]
        return self.send(iter([self.first(path, **fields), *rest])).result()

    def get(self, path: str) -> bytes:
        return b"".join(piece.data for piece in self.call("GetFile", path=path))

    def sizes(self) -> dict[str, int]:
        return {file.path: file.bytes for file in self.call("ListFiles").files}

    def value(self, source: str) -> str:
        return self.client.evaluate(self.session, source).value

    def undo(self, to: int = 0) -> None:
        assert finish(self.call("Undo", to=to)).outcome.status == Status.STATUS_OK


def library(name: str, body: str, imports: str = "") -> bytes:
    return (f"(define-library (my {name}) (export {name}) (import (scheme base) {imports})"
            f" {body})").encode()


class FilesTest(SharedServerTest):
    flags = ["--buffers", "24M", "--heartbeat", "20ms"]

    def setUp(self) -> None:
        super().setUp()
        self.files = Files(self.client, self.session)
        self.files.value(HELPERS)

    def test_any_bytes_come_back(self) -> None:
        data = random.Random(1).randbytes(5 * MEGABYTE + 1)
        for size in [0, 1, 8183, 8184, 8185, 262144, 262145, len(data)]:
            self.assertEqual(self.files.put("./in//é.bin", data[:size]).bytes, size)
            self.assertEqual(self.files.sizes(), {"in/é.bin": size})
            self.assertEqual(self.files.get("in/é.bin"), data[:size])
        self.files.value("""
            (call-with-port (open-binary-output-file "copy")
              (lambda (port) (write-bytevector
                (read-bytevector 9000000 (open-binary-input-file "in/é.bin")) port)))""")
        self.assertEqual(self.files.get("copy"), data)

    def test_bad_paths_and_missing_things_are_refused(self) -> None:
        for path, why in [("", "name"), ("a/", "name"), (".", "name"), ("/a", "relative"),
                          ("../a", ".."), ("a/../b", ".."), ("a\0b", "null"), ("a" * 1025, "1024")]:
            with self.subTest(path):
                with self.assert_refused(Code.INVALID_ARGUMENT, why):
                    self.files.put(path, b"x")
                with self.assert_refused(Code.INVALID_ARGUMENT, why):
                    self.files.get(path)
                with self.assert_refused(Code.INVALID_ARGUMENT, why):
                    self.call("DeleteFile", path=path)
                result = self.evaluate(f'(spit "{path}" "x")'.replace("\0", "\\x0;"))
                self.assert_ended(result, Status.STATUS_ERROR, why)
        self.files.put("a" * 1024, b"")
        self.files.put("folder/file", b"")
        for path in ["folder", "folder/file/more"]:
            with self.assert_refused(Code.FAILED_PRECONDITION, path):
                self.files.put(path, b"")
            result = self.evaluate(f'(spit "{path}" "")')
            self.assert_ended(result, Status.STATUS_ERROR, "directory")
        with self.assert_refused(Code.NOT_FOUND, "no file folder"):
            self.files.get("folder")
        with self.assert_refused(Code.NOT_FOUND, "no file absent"):
            self.call("DeleteFile", path="absent")
        with self.assert_refused(Code.INVALID_ARGUMENT, "names the session"):
            self.files.send(iter([])).result()
        self.assertEqual(self.files.sizes(), {"a" * 1024: 0, "folder/file": 0})
        new = Files(self.client, "new")
        with self.assert_refused(Code.NOT_FOUND):
            new.put("a", b"1")
        new.put("a", b"1", create_session=True)
        self.assertEqual(new.sizes(), {"a": 1})

    def test_a_broken_upload_changes_nothing(self) -> None:
        self.files.put("a", b"old")

        def stall(sent: threading.Event, over: threading.Event) -> Iterator[Any]:
            yield self.files.first("a", data=bytes(4 * MEGABYTE))
            sent.set()
            over.wait(PATIENCE)

        for _ in range(8):  # Together they would fill the buffers.
            sent, over = threading.Event(), threading.Event()
            call = self.files.send(stall(sent, over))
            sent.wait(PATIENCE)
            call.cancel()
            over.set()
            self.assertEqual(self.files.get("a"), b"old")
        raw = self.client.channel.stream_unary("/tarry.v1.Evaluator/PutFile")
        with self.assert_refused(Code.INVALID_ARGUMENT, "parsed"):
            raw(iter([self.files.first("a", data=b"new").SerializeToString(), b"\x1a\x7f"]))
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--buffers"):
            self.files.put("a", bytes(25 * MEGABYTE))
        with self.assertRaises(Exception):  # The second message is too large to be received.
            self.files.put("a", bytes(40 * MEGABYTE), piece=40 * MEGABYTE)
        self.assertEqual(self.files.get("a"), b"old")
        self.assertEqual(self.files.put("a", bytes(12 * MEGABYTE)).bytes, 12 * MEGABYTE)

    def test_a_download_counts_against_the_buffers(self) -> None:
        self.files.value("""(let ((port (open-binary-output-file "big")))
                              (write-bytevector (make-bytevector 26000000) port))""")
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--buffers"):
            self.files.get("big")
        self.files.put("small", bytes(10 * MEGABYTE))
        stalled = self.call("GetFile", path="small")
        next(stalled)
        self.call("DeleteFile", path="small")
        self.assertGreater(sum(len(piece.data) for piece in stalled), 9 * MEGABYTE)

    def test_a_repeated_id_is_done_once(self) -> None:
        first = self.files.put("a", b"one" * 200_000, request_id="put")
        deleted = self.call("DeleteFile", path="a", request_id="delete")
        self.assertEqual(self.files.put("a", b"one" * 200_000, 777, request_id="put"), first)
        self.assertEqual(self.files.sizes(), {})
        self.files.put("a", b"two")
        self.assertEqual(self.call("DeleteFile", path="a", request_id="delete"), deleted)
        with self.assert_refused(Code.ALREADY_EXISTS):
            self.files.put("a", b"three", request_id="put")
        self.assertEqual(self.files.get("a"), b"two")

    def test_the_calls_wait_their_turn(self) -> None:
        running = self.start(f'(spit "a" "first") {LOOP}')
        self.client.wait_for(self.session, State.STATE_RUNNING)
        dropped = self.files.send(iter([self.files.first("b", request_id="b")]))
        wait_until(lambda: self.client.info(self.session).queued_requests == 1)
        got = self.call("GetFile", path="a")
        wait_until(lambda: self.client.info(self.session).queued_requests == 2)
        self.call("Interrupt", request_id="b")
        with self.assert_refused(Code.ABORTED):
            dropped.result()
        wait_until(lambda: next(running).HasField("heartbeat"))
        self.call("Interrupt")
        self.assertEqual([piece.data for piece in got], [b"first"])
        self.assertEqual(self.files.sizes(), {"a": 5})

    def test_many_files_are_listed_in_pages(self) -> None:
        self.assertEqual(self.files.value("""
            (define (name i) (string-append "d/" (number->string i)))
            (do ((i 0 (+ i 1))) ((= i 100000)) (close-port (open-binary-output-file (name i))))
            (do ((i 0 (+ i 1))) ((= i 100000))
              (unless (zero? (modulo i 40)) (delete-file (name i))))
            (list (directory-files) (length (directory-files "d")))"""), '(("d") 2500)')
        paths: list[str] = []
        page = self.call("ListFiles")
        while page.next_page_token:
            paths += [file.path for file in page.files]
            page = self.call("ListFiles", page_token=page.next_page_token, page_size=700)
        paths += [file.path for file in page.files]
        self.assertEqual(paths, sorted(f"d/{i}" for i in range(0, 100000, 40)))
        self.call("ForkSession", new_session="copy")
        self.assertEqual(Files(self.client, "copy").sizes(), self.files.sizes())

    def test_every_procedure_that_takes_a_path(self) -> None:
        self.files.put("src/main.scm", b'(load "part") (include "../top.scm")')
        self.files.put("src/part.scm", b"(define part 1)")
        self.files.put("top.scm", "(define top 'é)".encode("utf-16"))
        self.files.put("my/r6.sls", b"(library (my r6) (export r6) (import (rnrs)) (define r6 6))")
        for source, value in [
                ('(load "src/main") (import (my r6)) (list part top r6)', "(1 é 6)"),
                ('(with-output-to-file "o" (lambda () (write "x")))'
                 '(with-input-from-file "o" read)', '"x"'),
                ('(map file-exists? \'("o" "./o" "src" "absent" "o/" ""))', "(#t #t #t #f #f #f)"),
                ('(map file-directory? \'("." "src" "o" "s"))', "(#t #t #f #f)"),
                ('(delete-file "o") (directory-files)', '("my" "src" "top.scm")'),
                ('(list (directory-files "src/") (file-size "src/part.scm"))',
                 '(("main.scm" "part.scm") 15)'),
                ('(guard (e ((file-error? e) 1)) (delete-file "o"))', "1"),
                ("""(import (rnrs io ports))
                    (define both (open-file-input/output-port "r"))
                    (put-bytevector both #u8(1 2 3)) (set-port-position! both 5) (put-u8 both 9)
                    (set-port-position! both 1) (get-u8 both) (put-u8 both 7)
                    (get-bytevector-all (open-file-input-port "r"))""", "#u8(1 2 7 0 0 9)"),
                ("""(define text (open-file-output-port "r" (file-options no-fail no-truncate)
                                                        'block (native-transcoder)))
                    (put-string text "a") (get-u8 (open-file-input-port "r"))""", "97"),
                ('(guard (e ((i/o-file-already-exists-error? e) 1)) (open-file-output-port "r"))',
                 "1"),
                ('(guard (e ((i/o-file-does-not-exist-error? e) 1)) (open-file-input-port "s"))',
                 "1")]:
            with self.subTest(source):
                self.assertEqual(self.files.value(source), value)

    def test_a_sheet_goes_in_and_comes_out(self) -> None:
        self.files.put("in.csv", "name;sum\r\ncafé;12\r\n".encode("cp1252"))
        self.files.value("""(write-json (read-csv "in.csv") "rows.json")
                            (write-csv (read-json "rows.json") "out.csv")""")
        self.assertEqual(json.loads(self.files.get("rows.json")), [{"name": "café", "sum": 12}])
        self.assertEqual(self.files.get("out.csv").decode("utf-8-sig").split(),
                         ["name,sum", "café,12"])

    def test_an_import_loads_a_library_again_once_its_files_have_changed(self) -> None:
        self.files.put("my/inner.sld", library("inner", '(include "body.scm")'))
        self.files.put("my/body.scm", b"(define inner (list 1))")
        self.files.put("my/outer.sld",
                       library("outer", "(begin (define outer inner))", "(my inner)"))
        load = "(import (my outer)) outer"
        self.files.value("(import (my outer)) (set-car! outer 'kept)")
        self.files.put("my/body.scm", b"(define inner (list 1))")
        self.assertEqual(self.files.value(load), "(kept)")
        put = self.files.put("my/body.scm", b"(define inner (car 0))")
        self.assertEqual(self.files.value("outer"), "(kept)")
        for _ in range(2):
            self.assert_ended(self.evaluate(load), Status.STATUS_ERROR, "car")
        self.files.put("my/body.scm", b"(define inner 2)")
        self.call("ForkSession", new_session="copy")
        for files in self.files, Files(self.client, "copy"):
            self.assertEqual(files.value(load), "2")
        self.files.undo(put.number)
        self.assertEqual(self.files.value(load), "(kept)")
        self.call("DeleteFile", path="my/outer.sld")
        self.assertEqual(self.files.value(load), "(kept)")

    def test_undo_takes_back_puts_deletes_and_writes(self) -> None:
        self.files.put("a", b"one")
        self.files.put("a", b"two")
        self.call("DeleteFile", path="a")
        history = self.call("GetStats").history
        self.assertEqual([past.summary for past in history[1:]], ["put a", "put a", "delete a"])
        for number, contents in (4, b"two"), (3, b"one"):
            self.files.undo(number)
            self.assertEqual(self.files.get("a"), contents)
        self.files.value('(define log (open-output-file "log")) (display "1" log)')
        self.files.value("(display (make-string 20000 #\\x) log)")
        self.files.undo()
        self.files.value('(display "2" log)')
        failed = self.evaluate('(display "3" log) (spit "a" "") (spit "b" "") (car 0)', atomic=True)
        self.assert_ended(failed, Status.STATUS_ERROR)
        self.files.value('(display "4" log)')
        self.assertEqual((self.files.get("log"), self.files.sizes()), (b"124", {"a": 3, "log": 3}))

    def test_files_count_against_memory(self) -> None:
        self.session = self.client.create(memory_bytes=8 * MEGABYTE)
        files = Files(self.client, self.session)
        for _ in range(5):  # The history gives way.
            files.put("a", bytes(3 * MEGABYTE))
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--memory"):
            files.put("a", bytes(7 * MEGABYTE))
        self.assertEqual(files.sizes(), {"a": 3 * MEGABYTE})
        self.assert_stops("""(let ((port (open-output-file "full")) (text (make-string 999 #\\x)))
                               (let loop () (write-string text port) (loop)))""",
                          Status.STATUS_OUT_OF_MEMORY)
        self.assertGreater(files.sizes()["full"], 3 * MEGABYTE)
        self.call("DeleteFile", path="full")
        files.put("b", bytes(3 * MEGABYTE))
        self.assert_stops("""(import (rnrs io ports))
                             (let ((port (open-file-output-port "far")))
                               (set-port-position! port (expt 2 59)) (put-u8 port 0))""",
                          Status.STATUS_OUT_OF_MEMORY)

    def test_a_timeout_stops_a_large_write(self) -> None:
        self.assert_stops("""(define bytes (make-bytevector 50000000))
                             (do () (#f)
                               (write-bytevector bytes (open-binary-output-file "a")))""",
                          Status.STATUS_TIMEOUT, timeout_seconds=0.2)


class OtherServersTest(Test):
    def test_files_and_their_open_ports_survive_a_restart_and_a_fork(self) -> None:
        flags = "--state-dir", str(write_files({}) / "state")
        server = self.serve(*flags)
        files = Files(Client(server.address))
        text = "".join(f"é{i}\n" for i in range(20000))
        put = files.put("in", text.encode("utf-16"), request_id="once")
        files.value("""(define text (open-input-file "in")) (read-string 70000 text)
                       (define bytes (open-binary-input-file "in")) (read-bytevector 2 bytes)
                       (define out (open-output-file "out")) (display "1" out)""")
        self.assertEqual(files.call("SaveSession").not_kept, [])
        server.stop()
        files.client = Client(self.serve(*flags).address)
        self.assertEqual(files.put("in", text.encode("utf-16"), request_id="once"), put)
        files.call("ForkSession", new_session="copy")
        for each in files, Files(files.client, "copy"):
            each.value("(write-string (read-string 999999 text) out) (write (read-u8 bytes) out)")
            self.assertEqual(each.get("out").decode(), f"1{text[70000:]}233")

    def test_a_put_leaves_the_news_of_a_rollback_for_the_next_outcome(self) -> None:
        flags = "--state-dir", str(write_files({}) / "state"), "--save-after", "1h"
        server = self.serve(*flags)
        files = Files(Client(server.address))
        files.put("lost", b"1")
        server.kill()
        files.client = Client(self.serve(*flags).address)
        files.put("new", b"2")
        outcome = files.client.evaluate(files.session, "(directory-files)").outcome
        self.assertEqual((outcome.values, outcome.HasField("rollback")), (['("new")'], True))

    def test_a_server_stops_with_transfers_under_way(self) -> None:
        server = self.serve()
        files = Files(Client(server.address))
        files.put("a", bytes(20 * MEGABYTE))
        download = files.call("GetFile", path="a")
        next(download)
        over = threading.Event()
        self.addCleanup(over.set)

        def stall() -> Iterator[Any]:
            yield files.first("b", data=b"part")
            over.wait(PATIENCE)

        upload = files.send(stall())
        self.assertEqual(list(files.sizes()), ["a"])
        server.stop()
        self.assertIn(upload.code(), [Code.UNAVAILABLE, Code.CANCELLED])

    def test_random_changes_agree_with_a_model_under_stress(self) -> None:
        files = Files(Client(self.serve("--stress", "7").address))
        files.value(f'{HELPERS} (define log (open-output-file "log"))')
        choose = random.Random(2)
        states = {2: {"log": b""}}  # Before each request.
        for number in range(2, 150):
            model = dict(states[number])
            path = choose.choice("abcdefghijkl")
            size, letter = choose.choice([0, 3, 5000, 20000]), choose.choice("xyz")
            action = choose.choice(["put", "write", "append", "delete", "undo"])
            if action == "undo" and number > 2:
                files.undo(target := choose.randrange(max(2, number - 8), number))
                model = states[target]
            elif action == "delete" and model.pop(path, None) is not None:
                files.value(f'(delete-file "{path}")')
            elif action == "append":
                files.value(f"(display (make-string {size} #\\{letter}) log)")
                model["log"] += letter.encode() * size
            else:
                model[path] = letter.encode() * size
                if action == "put":
                    files.put(path, model[path])
                else:
                    files.value(f'(spit "{path}" (make-string {size} #\\{letter}))')
            states[number + 1] = model
            self.assertEqual(files.sizes(), {name: len(data) for name, data in model.items()})
        self.assertEqual({name: files.get(name) for name in model}, model)
