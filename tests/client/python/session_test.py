"""The plain Python SDK: requests, errors, output, input, callbacks and files."""

import asyncio
import contextlib
import io
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import sdks  # noqa: F401
import tarry
from harness import LOOP, SharedServerTest, wait_until, write_files


class SdkTest(SharedServerTest):
    def setUp(self) -> None:
        super().setUp()
        self.sdk = self.enterContext(tarry.connect(self.server.address))
        self.work = self.sdk.session("work")

    def names(self) -> set[str]:
        return {info.name for info in self.sdk.sessions()} - {self.session}


class RequestTest(SdkTest):
    def test_eval_and_call(self) -> None:
        self.assertIsNone(self.work.eval("(define (scale k xs) (map (lambda (x) (* k x)) xs))"))
        self.assertEqual(self.work.call("scale", 2, (1, 2.5)), [2, 5.0])
        self.assertEqual(self.sdk.session("work").eval("(values 1 (scale k '(1)))", k=3), (1, [3]))
        with self.assertRaisesRegex(tarry.SchemeError, "unbound variable: k"):
            self.work.eval("k")

    def test_no_name_of_a_binding_is_an_option(self) -> None:
        bindings = dict(code=1, timeout=2, self=3, session=4, input=5, bindings=6, capture=7)
        source = f"(list {' '.join(bindings)})"
        for target in self.work, self.sdk:
            self.assertEqual(target.eval(source, **bindings), list(bindings.values()))
        self.assertEqual(self.work.eval("tax-rate", **{"tax-rate": '") (exit'}), '") (exit')

    def test_when_sessions_come_and_go(self) -> None:
        with self.sdk.session() as scratch, self.work:
            self.assertEqual(self.names(), set())
            scratch.eval("1")
            self.assertEqual(self.work.files(), [])
            self.assertEqual(self.names(), {"work", scratch.name})
        self.sdk.eval("(define x 1)")
        with tarry.connect(self.server.address) as other:
            other.session().options(timeout=9).eval("1")
        wait_until(lambda: self.names() == {"work"})
        self.work.close()
        self.assertEqual(self.names(), set())
        self.assertEqual(self.work.eval("2"), 2)

    def test_an_error_has_its_position(self) -> None:
        work = self.work.options(file_name="job.scm")
        with self.assertRaises(tarry.SchemeError) as caught:
            work.run('(define (f x)\n  (+ 1 (car x)))\n(display "so far") (list (f 5))')
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.file, error.line, error.column), ("job.scm", 2, 8))
        self.assertIn("f", [frame.procedure for frame in error.backtrace])
        self.assertRegex(str(error), "job.scm:2:8.*car")
        self.assertEqual(error.result.output, "so far")
        self.assertEqual(work.call("f", [1]), 2)

    def test_each_limit_has_its_error(self) -> None:
        for options, source, kind in [
                (dict(timeout=0.05), LOOP, tarry.TimeLimitError),
                (dict(memory=8 << 20), "(make-vector 10000000 0)", tarry.MemoryLimitError),
                (dict(output_bytes=5), "(display 1234567890)", tarry.OutputLimitError)]:
            with self.subTest(kind), self.assertRaises(kind):
                self.work.options(**options).options(atomic=True).run(f"(define x 1) {source}")
        self.assertIsNone(self.work.describe("x"))
        with self.assertRaisesRegex(tarry.ServerError, "--max-timeout") as caught:
            self.work.options(timeout=1e6).eval("1")
        self.assertEqual(caught.exception.code, "INVALID_ARGUMENT")

    def test_wrong_arguments(self) -> None:
        for kind, message, action in [
                (ValueError, "timeout must be positive", lambda: self.work.options(timeout=0)),
                (TypeError, "memory must be an int", lambda: self.work.options(memory="1G")),
                (ValueError, "no name for a session", lambda: self.sdk.session("")),
                (ValueError, "no name for a session", lambda: self.sdk.session("é\n")),
                (TypeError, "code must be a str", lambda: self.work.eval(b"1")),
                (TypeError, "surrogate", lambda: self.work.eval('"\ud800"')),
                (TypeError, "str or bytes, not int", lambda: self.work.put_file("a", 1)),
                (ValueError, "no standard input", lambda: self.work.options(input="1").call("f"))]:
            with self.subTest(message), self.assertRaisesRegex(kind, message):
                action()
        self.assertEqual(self.names(), set())

    def test_interrupt(self) -> None:
        self.assertFalse(self.work.interrupt())
        with ThreadPoolExecutor(1) as pool:
            request = pool.submit(self.work.eval, LOOP)
            wait_until(lambda: self.work.info().state == "running")
            self.assertTrue(self.work.interrupt())
            self.assertIsInstance(request.exception(), tarry.InterruptError)

    def test_undo_and_fork(self) -> None:
        first = self.work.run("(define x 1)").number
        self.work.eval("(set! x 2)")
        with self.work.fork() as copy:
            self.work.undo()
            self.assertEqual((self.work.eval("x"), copy.eval("x")), (1, 2))
        self.work.fork("kept")
        with self.assertRaises(tarry.ServerError) as caught:
            self.work.fork("kept")
        self.assertEqual(caught.exception.code, "ALREADY_EXISTS")
        self.work.undo(first)
        self.assertIsNone(self.work.describe("x"))
        self.assertEqual(self.names(), {"work", "kept"})

    def test_describe_and_complete(self) -> None:
        self.assertIn("pair", self.work.describe("car"))
        self.assertIn("vector-map", self.work.complete("(vector-ma"))


class OutputTest(SdkTest):
    SOURCE = '(display "λ") (display "!" (current-error-port)) (show-markdown "*") "v"'

    def test_it_is_printed_unless_it_is_taken(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as output, \
                contextlib.redirect_stderr(io.StringIO()) as errors:
            self.work.eval(self.SOURCE)
            result = self.work.run(self.SOURCE)
            seen: list[object] = []
            self.work.options(on_output=seen.append, on_error_output=seen.append,
                              on_display=seen.append).eval(self.SOURCE)
        shown = tarry.Display("*\n", "text/markdown", "*")
        self.assertEqual((output.getvalue(), errors.getvalue()), ("λ*\n", "!"))
        self.assertEqual((result.output, result.error_output, result.displays, result.printed),
                         ("λ", "!", (shown,), ('"v"',)))
        self.assertEqual(seen, ["λ", "!", shown])

    def test_a_handler_that_fails_stops_the_request(self) -> None:
        with self.assertRaises(ZeroDivisionError):
            self.work.options(on_output=lambda _: 1 / 0).eval(f"(display 1) {LOOP}")
        self.assertEqual(self.work.info().state, "idle")

    def test_input(self) -> None:
        source = "(let* ((a (read-line)) (b (read-line))) (list a b (eof-object? (read-line))))"
        for given in "é\nb\n", io.StringIO("é\nb").readline, io.BytesIO("é\nb".encode()).read:
            self.assertEqual(self.work.options(input=given).eval(source), ["é", "b", True])


class CallbackTest(SdkTest):
    def test_anywhere_in_data(self) -> None:
        prices = {"tea": 3}
        self.assertEqual(self.sdk.eval("(map price names)", names=["tea", "x"], price=prices.get),
                         [3, None])
        source = '(((car (hash-table-ref api "adders")) 1) 2)'
        self.assertEqual(self.work.eval(source, api={"adders": [lambda a: lambda b: a + b]}), 3)

    def test_the_session_and_its_forks_keep_it(self) -> None:
        self.work.eval("(define kept f)", f=lambda *all: len(all))
        self.assertEqual(self.sdk.session("work").call("kept", b"", 1), 2)
        self.assertEqual(self.work.fork().eval("(kept)"), 0)
        with tarry.connect(self.server.address) as other:
            with self.assertRaisesRegex(tarry.SchemeError, "belongs to another client"):
                other.session("work").eval("(kept)")

    def test_an_exception_is_a_scheme_error_and_its_cause(self) -> None:
        table: dict[str, int] = {}
        guarded = '(guard (e (#t (error-object-message e))) (f "k"))'
        self.assertIn("KeyError: 'k'", self.work.eval(guarded, f=table.__getitem__))
        for source, cause in [('(f "k")', KeyError), (f"{guarded} (car 1)", type(None))]:
            with self.assertRaises(tarry.SchemeError) as caught:
                self.work.eval(source, f=table.__getitem__)
            self.assertIsInstance(caught.exception.__cause__, cause)
        with self.assertRaisesRegex(tarry.SchemeError, "cannot send the function's result"):
            self.work.eval("(f)", f=object)

    def test_its_own_session_is_refused(self) -> None:
        other = self.sdk.session()
        self.assertEqual(self.work.eval("(f)", f=lambda: other.eval("(+ 1 2)")), 3)
        self.assertEqual(self.work.eval("(f)", f=lambda: self.work.info().state),
                         "waiting_for_reply")
        for function in (lambda: self.sdk.session("work").eval("1"), self.work.files,
                         lambda: other.eval("(g)", g=self.work.undo)):
            with self.assertRaisesRegex(tarry.SchemeError, "DeadlockError: session work"):
                self.work.eval("(f)", f=function)

    def test_other_threads_may_queue_meanwhile(self) -> None:
        results = []
        thread = threading.Thread(target=lambda: results.append(self.work.eval("2")))

        def start() -> None:
            thread.start()
            wait_until(lambda: self.work.info().queued_requests)

        self.work.eval("(f)", f=start)
        thread.join()
        self.assertEqual(results, [2])

    def test_an_async_one_with_and_without_a_loop(self) -> None:
        async def double(x: int) -> int:
            return await asyncio.sleep(0.001, 2 * x)

        async def notebook() -> int:
            return self.work.eval("(f 2)", f=double)

        self.assertEqual((self.work.eval("(f 1)", f=double), asyncio.run(notebook())), (2, 4))

    def test_large_arguments_and_results(self) -> None:
        text = "é" * 2_200_000
        self.assertTrue(self.work.eval("(f text)", f=str.upper, text=text) == text.upper())


class FileTest(SdkTest):
    def test_each_kind_of_content(self) -> None:
        local = write_files({"a": "é1"}) / "a"
        for index, content in enumerate(["é1", "é1".encode(), local, io.StringIO("é1"),
                                         io.BytesIO("é1".encode()), iter(["é", b"1"])]):
            self.work.put_file(f"in/{index}", content)
            self.assertEqual(self.work.eval("(call-with-input-file p read-line)", p=f"in/{index}"),
                             "é1")
        self.assertEqual(self.work.files(), [tarry.FileInfo(f"in/{i}", 3) for i in range(6)])

    def test_getting_deleting_and_undoing(self) -> None:
        self.work.eval('(with-output-to-file "out" (lambda () (display "λ")))')
        local, stream = write_files({}) / "out", io.BytesIO()
        self.work.download("out", local)
        self.work.download("out", stream)
        self.work.delete_file("out")
        with self.assertRaisesRegex(tarry.NotFoundError, "out"):
            self.work.download("out", local)
        self.assertEqual([local.read_bytes(), stream.getvalue()], ["λ".encode()] * 2)
        self.work.undo()
        self.assertEqual(self.work.get_text("out"), "λ")

    def test_empty_and_large(self) -> None:
        for data in b"", bytes(range(251)) * 20_000:
            self.work.put_file("f", data)
            self.assertTrue(self.work.get_file("f") == data)

    def test_a_source_that_fails_changes_nothing(self) -> None:
        self.work.put_file("f", "old")
        with self.assertRaises(ZeroDivisionError):
            self.work.put_file("f", (str(1 / n) for n in [1, 0]))
        with self.assertRaises(tarry.ServerError):
            self.work.put_file("../f", bytes(1 << 21))
        self.assertEqual(self.work.get_file("f"), b"old")
