"""The Debug call, and what a paused request does to its session and its server."""

import signal
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Iterator

from harness import (LOOP, Client, Code, Result, SharedServerTest, State, Status, Test, finish, pb,
                     wait_until, write_files)

LIBRARY = """(define (half n)
  (let ((result (/ n 2)))
    (display "halved")
    result))"""
AT_LINE_3 = {"stops": {"breakpoints": [{"file": "lib.scm", "line": 3}]}}
ON_ENTRY = {"stop_on_entry": True}
LAST_FAILURE = {"last_failure": True}


def next_pause(events: Iterator[Any]) -> Any:
    for event in events:
        if event.HasField("paused"):
            return event.paused
        assert not event.HasField("outcome"), event
    raise AssertionError("the stream ended")


class DebuggingTest(SharedServerTest):
    flags = ["--workers", "1"]

    def setUp(self) -> None:
        super().setUp()
        self.evaluate(LIBRARY, file_name="lib.scm")

    def debug(self, **command: Any) -> Any:
        return self.call("Debug", **command)

    def pause_in_half(self, **fields: Any) -> Any:
        events = self.start("(+ 1 (half 8))", debug=AT_LINE_3, **fields)
        self.assertEqual(next_pause(events).location.line, 3)
        return events

    def value_of(self, source: str) -> str:
        response = self.debug(evaluate={"source": source, "frame": 0})
        return response.error or response.variables[0].value

    def go_on(self, events: Iterator[Any]) -> Result:
        self.debug(resume="RESUME_CONTINUE")
        return finish(events)

    def test_a_breakpoint_shows_frames_and_locals(self) -> None:
        events = self.start("(+ 1 (half 8))", debug=AT_LINE_3)
        pause = next_pause(events)
        self.assertEqual((pause.number, pause.reason, pause.live, pause.can_step_back),
                         (1, pb.Paused.REASON_BREAKPOINT, True, True))
        frames = self.debug(frames={}).frames
        self.assertEqual([(f.location.procedure, f.location.file, f.location.line) for f in frames],
                         [("half", "lib.scm", 3), ("", "<eval>", 1)])
        variables = self.debug(variables={"reference": frames[0].locals}).variables
        self.assertEqual([(v.name, v.value, v.type) for v in variables],
                         [("n", "8", "integer"), ("result", "4", "integer")])
        self.assertEqual(self.debug(source={"frame": 0}).source, LIBRARY)
        answer = self.debug(evaluate={"source": "(set! result 9) (newline)", "frame": 0})
        self.assertEqual(answer.last_event, next(events).number)
        result = self.go_on(events)
        self.assertEqual((result.output, result.value), ("halved", "10"))

    def test_stepping_back_repeats_no_output_and_asks_for_no_input_again(self) -> None:
        events = self.start("(define x (read))\n(write x)\n(set! x 0)\nx", more_input=True,
                            debug={"stops": {"breakpoints": [{"file": "<eval>", "line": 4}]}})
        self.assertTrue(next(events).HasField("input_request"))
        self.call("SendInput", data=b"42 ")
        self.assertEqual([next(events).output, next(events).paused.location.line], ["42", 4])
        self.debug(resume="RESUME_STEP_BACK")
        self.assertEqual(next(events).paused.location.line, 3)
        self.assertEqual(self.value_of("x"), "42")
        self.debug(set_stops={})
        result = self.go_on(events)
        self.assertEqual((result.output, result.value), ("", "0"))

    def test_a_pause_holds_no_worker_and_stops_the_clock(self) -> None:
        events = self.pause_in_half(limits={"timeout_seconds": 1})
        self.client.wait_for(self.session, State.STATE_PAUSED)
        other = self.client.evaluate(self.client.create(), LOOP, limits={"timeout_seconds": 1.1})
        self.assert_ended(other, Status.STATUS_TIMEOUT)
        self.assertIn("--timeout", self.value_of(LOOP))
        self.assertEqual(self.go_on(events).value, "5")

    def test_a_debugged_request_has_its_time_limit(self) -> None:
        result = self.evaluate(LOOP, debug={}, limits={"timeout_seconds": 0.1})
        self.assert_ended(result, Status.STATUS_TIMEOUT)

    def test_an_evaluation_can_be_cancelled(self) -> None:
        events = self.pause_in_half()
        self.debug(cancel={})
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(self.value_of, f"(set! result 0) (write 'begun) {LOOP}")
            self.assertEqual(next(events).output, "begun")
            self.debug(cancel={})
            self.assertEqual(answer.result(), "interrupted")
        self.assertEqual(self.value_of("(read-char)"), "#<eof>")
        self.assertEqual(self.go_on(events).value, "5")

    def test_an_interrupt_ends_the_request_even_in_an_evaluation(self) -> None:
        events = self.pause_in_half()
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(self.value_of, f"(write 'begun) {LOOP}")
            self.assertEqual(next(events).output, "begun")
            self.assertTrue(self.call("Interrupt").interrupted)
            self.assertEqual(answer.result(), "interrupted")
        self.assert_ended(finish(events), Status.STATUS_INTERRUPTED)
        self.assertEqual(self.evaluate("(half 2)").value, "1")

    def test_a_running_request_takes_breakpoints_and_a_pause(self) -> None:
        events = self.start("(write 'begun)\n(let loop ()\n  (loop))", debug={})
        self.assertEqual(next(events).output, "begun")
        with self.assert_refused(Code.FAILED_PRECONDITION, "not paused"):
            self.debug(frames={})
        self.debug(pause={})
        self.assertEqual(next_pause(events).reason, pb.Paused.REASON_PAUSE)
        self.debug(resume="RESUME_CONTINUE")
        self.debug(set_stops={"breakpoints": [{"file": "<eval>", "line": 3}]})
        self.assertEqual(next_pause(events).reason, pb.Paused.REASON_BREAKPOINT)
        self.call("CloseSession")
        self.assert_ended(finish(events), Status.STATUS_INTERRUPTED, "closed")

    def test_the_pause_is_told_again_after_an_attach(self) -> None:
        events = self.start("(half 8)", debug=AT_LINE_3)
        first = next(events)
        events.cancel()
        events = self.call("Attach", after_event=first.number)
        self.assertEqual(next_pause(events), first.paused)
        self.assertEqual(self.go_on(events).value, "4")

    def test_other_work_waits_behind_a_pause(self) -> None:
        events = self.start("(define x 1)\n(set! x 2)", debug=ON_ENTRY)
        next_pause(events)
        with ThreadPoolExecutor(1) as pool:
            fork = pool.submit(self.call, "ForkSession", new_session="copy")
            wait_until(lambda: self.client.info(self.session).queued_requests)
            undo = self.call("Undo")
            self.go_on(events)
            fork.result()
        self.assert_ended(finish(undo), Status.STATUS_OK)
        self.assertEqual(self.client.evaluate("copy", "x").value, "2")
        self.assert_ended(self.evaluate("x"), Status.STATUS_ERROR, "unbound")

    def test_the_last_failure_is_mended(self) -> None:
        self.evaluate("(display 'once) (define y (half 'eight)) (+ y 1)")
        events = self.call("Evaluate", debug=LAST_FAILURE)
        pause = next(events).paused
        self.assertEqual((pause.reason, pause.location.line), (pb.Paused.REASON_ERROR, 2))
        self.assertEqual(self.value_of("n"), "eight")
        self.debug(return_value={"source": "4"})
        result = finish(events)
        self.assertEqual((result.output, result.value), ("", "5"))
        self.assertEqual(self.evaluate("y").value, "4")

    def test_a_replay_that_runs_out_of_time_falls_back_on_the_frames(self) -> None:
        self.evaluate("(do ((i 0 (+ i 1))) ((= i 100000000))) (half 'eight)")
        events = self.call("Evaluate", debug=LAST_FAILURE, limits={"timeout_seconds": 0.3})
        pause = next_pause(events)
        self.assertFalse(pause.live)
        self.assertIn("--timeout", pause.notice)
        self.assertEqual(self.debug(frames={}).frames[0].location.procedure, "half")
        self.assert_ended(self.go_on(events), Status.STATUS_ERROR, "eight")

    def test_globals_are_listed_with_no_request(self) -> None:
        self.evaluate("(define rows '((1 2) 3))")
        variables = self.debug(variables={"reference": 1}).variables
        self.assertEqual([v.name for v in variables], ["half", "rows"])
        self.assertEqual((variables[0].definition.file, variables[0].definition.line),
                         ("lib.scm", 1))
        page = self.debug(variables={"reference": variables[1].reference, "start": 1})
        self.assertEqual((page.total, [v.value for v in page.variables]), (2, ["3"]))

    def test_bad_calls_are_refused(self) -> None:
        with self.assert_refused(Code.FAILED_PRECONDITION, "being debugged"):
            self.debug(resume="RESUME_CONTINUE")
        with self.assert_refused(Code.INVALID_ARGUMENT, "needs a command"):
            self.debug()
        with self.assert_refused(Code.INVALID_ARGUMENT, "counts from 1"):
            self.evaluate("1", debug={"stops": {"breakpoints": [{"file": "a"}]}})
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "breakpoints"):
            self.debug(set_stops={"breakpoints": [{"file": "a" * 100, "line": 1}] * 1000})
        with self.assert_refused(Code.INVALID_ARGUMENT, "takes no code"):
            self.evaluate("1", debug=LAST_FAILURE)
        with self.assert_refused(Code.INVALID_ARGUMENT, "needs a name"):
            self.client.evaluate("", "1", debug={})


class ServerTest(Test):
    def test_only_its_own_token_reaches_a_paused_request(self) -> None:
        tokens = write_files({"tokens": "a" * 32 + "\n" + "b" * 32 + "\n"}) / "tokens"
        server = self.serve("--tokens", str(tokens))
        ann, bob = Client(server.address, "a" * 32), Client(server.address, "b" * 32)
        session = ann.create()
        events = ann.start(session, "1", debug=ON_ENTRY)
        next_pause(events)
        with self.assert_refused(Code.NOT_FOUND):
            bob.call("Debug", session=session, frames={})
        with self.assert_refused(Code.UNAUTHENTICATED):
            Client(server.address).call("Debug", session=session, frames={})
        self.assertEqual(ann.call("Debug", session=session, frames={}).total, 1)

    def test_a_stop_ends_a_pause_and_saves_the_session_as_the_failure_left_it(self) -> None:
        flags = ("--state-dir", str(write_files({})))
        server = self.serve(*flags)
        client = Client(server.address)
        session = client.create()
        client.evaluate(session, "(define x 1) (set! x 2) (car x)")
        events = client.call("Evaluate", session=session, debug=LAST_FAILURE)
        next_pause(events)
        client.call("Debug", session=session, evaluate={"source": "(set! x 3)"})
        server.process.send_signal(signal.SIGTERM)
        self.assert_ended(finish(events), Status.STATUS_INTERRUPTED, "stopping")
        server.process.wait()
        client = Client(self.serve(*flags).address)
        self.assertEqual(client.evaluate(session, "x").value, "2")
