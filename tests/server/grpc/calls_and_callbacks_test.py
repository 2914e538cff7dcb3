"""Data in and out, Call and callbacks, over real sockets."""

import json
import urllib.request
from collections.abc import Callable, Iterator
from typing import Any

import tarry_pb2 as pb
from harness import (LOOP, Client, Code, Relay, Result, SharedServerTest, State, Status, Test,
                     finish, write_files)

JSON = pb.Data.FORMAT_JSON
ASK = {"ask": pb.Data(tagged_json='{"$function": "ask"}')}


def data(value: Any) -> Any:
    return pb.Data(json=json.dumps(value))


def joined(events: Any) -> Iterator[Any]:
    pieces = []
    for event in events:
        if not event.HasField("fragment"):
            yield event
            continue
        pieces.append(event.fragment.data)
        if event.fragment.last:
            yield pb.Event.FromString(b"".join(pieces))
            pieces = []


def value_of(result: Result) -> Any:
    assert result.outcome.status == Status.STATUS_OK, result.outcome
    (text,) = result.outcome.data
    return json.loads(text)


def apply(client: Client, session: str, procedure: str, *arguments: Any, **fields: Any) -> Result:
    return finish(joined(client.call("Call", session=session, procedure=procedure,
                                     arguments=map(data, arguments), **fields)))


class DataTest(SharedServerTest):
    def apply(self, procedure: str, *arguments: Any, **fields: Any) -> Result:
        return apply(self.client, self.session, procedure, *arguments, **fields)

    def test_bindings_last_for_one_request(self) -> None:
        result = self.evaluate("(list (string-length name) (* n n))", data_format=JSON,
                               bindings={"name": data('café"'), "n": data(10**30)})
        self.assertEqual(value_of(result), [5, 10**60])
        self.assertEqual(result.value, f"(5 {10**60})")
        self.assert_ended(self.evaluate("n"), Status.STATUS_ERROR, "unbound")

    def test_each_form_of_the_values_is_optional(self) -> None:
        outcome = self.evaluate("(values 1/4 'a)").outcome
        self.assertEqual((outcome.values, outcome.data), (["1/4", "a"], []))
        outcome = self.evaluate("(values 1/4 'a)", data_format=JSON,
                                omit_printed_values=True).outcome
        self.assertEqual((outcome.values, outcome.data), ([], ["0.25", '"a"']))

    def test_a_call_gives_tagged_json_unless_it_is_told_otherwise(self) -> None:
        self.assertEqual(value_of(self.apply("/", 1, 4)), {"$ratio": "1/4"})
        result = self.apply("/", 1, 4, data_format=JSON)
        self.assertEqual((value_of(result), result.outcome.values), (0.25, []))

    def test_bad_calls(self) -> None:
        self.assert_ended(self.apply("absent"), Status.STATUS_ERROR, "absent")
        self.assert_ended(self.apply("car", 1), Status.STATUS_ERROR, "car")
        self.assert_ended(finish(self.call("Call", procedure="list", arguments=[{"json": "[1,"}])),
                          Status.STATUS_ERROR)
        cases: list[tuple[dict[str, Any], str]] = [
            ({"procedure": ""}, "needs a name"),
            ({"procedure": "list", "arguments": [{}]}, "needs text"),
            ({"procedure": "list", "data_format": 9}, "data_format")]
        for fields, message in cases:
            with self.assert_refused(Code.INVALID_ARGUMENT, message):
                finish(self.call("Call", **fields))
        self.assertEqual(value_of(self.apply("+", 1, 2)), 3)

    def test_an_id_stands_for_the_code_and_its_data(self) -> None:
        self.evaluate("(define n 0) (define (add! . ks) (set! n (apply + n ks)) n)")
        for _ in range(2):
            self.assertEqual(value_of(self.apply("add!", 1, 23, request_id="a")), 24)
            bound = self.evaluate("(add! j k)", request_id="b",
                                  bindings={"j": data(1), "k": data(2)})
            self.assertEqual(bound.value, "27")
        for procedure, arguments in ("add!", (12, 3)), ("add!", (1,)), ("+", (1, 23)):
            with self.assert_refused(Code.ALREADY_EXISTS, "other code or data"):
                self.apply(procedure, *arguments, request_id="a")
        with self.assert_refused(Code.ALREADY_EXISTS, "other code or data"):
            self.evaluate("(add! j k)", request_id="b", bindings={"j": data(2), "k": data(1)})

    def test_the_limit_on_data(self) -> None:
        limits = {"data_bytes": 100}
        self.assertEqual(value_of(self.apply("string-length", "x" * 98, limits=limits)), 98)
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--data"):
            self.apply("string-append", "x" * 49, "x" * 48, limits=limits)
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--data"):
            self.evaluate("1", bindings={"x": data("x" * 99)}, limits=limits)
        self.assert_ended(self.apply("make-list", 100, 0, limits=limits), Status.STATUS_ERROR,
                          "--data")
        with self.assert_refused(Code.INVALID_ARGUMENT, "--max-data"):
            self.apply("list", limits={"data_bytes": 1 << 40})

    def test_calls_have_limits_undo_and_fork(self) -> None:
        self.evaluate(f"(define n 0) (define (put! k) (set! n k) (/ 1 k)) (define (spin) {LOOP})")
        self.assert_ended(self.apply("spin", limits={"timeout_seconds": 0.01}),
                          Status.STATUS_TIMEOUT)
        self.apply("put!", 5)
        self.assert_ended(self.apply("put!", 0, atomic=True), Status.STATUS_ERROR)
        self.apply("put!", 6)
        self.assertEqual(self.call("GetStats").history[-1].summary, "call put! 6")
        self.call("ForkSession", new_session="copy")
        finish(self.call("Undo"))
        self.assertEqual(self.evaluate("n").value, "5")
        self.assertEqual(self.client.evaluate("copy", "n").value, "6")

    def test_sessions_that_are_made_or_thrown_away(self) -> None:
        self.assertEqual(self.client.evaluate("", "(define x 3) x").value, "3")
        self.assertEqual(value_of(apply(self.client, "", "max", 1, 2)), 2)
        with self.assert_refused(Code.NOT_FOUND):
            apply(self.client, "new", "list")
        with self.assert_refused(Code.INVALID_ARGUMENT):
            self.client.evaluate("new", "1", create_session=True, request_id="#1")
        self.assertEqual(self.client.session_names(), [self.session])
        self.client.evaluate("new", "(define (f) 7)", create_session=True)
        self.assertEqual(value_of(apply(self.client, "new", "f", create_session=True)), 7)

    def test_a_large_outcome_is_kept_beside_other_events(self) -> None:
        self.evaluate("(display 'earlier)", request_id="small")
        self.evaluate("(define (big n) (display 'hi) (make-string n #\\x))")
        events = self.call("Call", procedure="big", arguments=[data(5_000_000)], request_id="big")
        self.assertEqual(next(events).output, "hi")
        self.assertEqual(next(events).WhichOneof("kind"), "fragment")
        events.cancel()
        self.evaluate("'later")
        again = finish(joined(self.call("Attach", request_id="big")))
        self.assertEqual([event.number for event in again.events], [1, 2])
        self.assertEqual((again.output, value_of(again)), ("hi", "x" * 5_000_000))
        self.assertEqual(finish(self.call("Attach", request_id="small")).output, "earlier")


class CallbackTest(SharedServerTest):
    def ask(self, source: str, **fields: Any) -> Iterator[Any]:
        return joined(self.start(source, bindings=ASK, replies=True, data_format=JSON, **fields))

    def answer(self, source: str, reply: Callable[..., dict[str, Any]], **fields: Any) -> Result:
        events = []
        for event in self.ask(source, **fields):
            events.append(event)
            if event.HasField("callback"):
                self.call("SendReply", number=event.callback.number,
                          **reply(*json.loads(event.callback.arguments)))
        return Result(events)

    def test_values_errors_and_nothing(self) -> None:
        result = self.answer("(map ask '(1 2) '(10 20))", lambda a, b: {"value": data(a + b)})
        self.assertEqual(value_of(result), [11, 22])
        self.assertEqual([(e.callback.number, e.callback.function) for e in result.events[:2]],
                         [(1, "ask"), (2, "ask")])
        caught = self.answer("(guard (e (#t (error-object-message e))) (ask))",
                             lambda: {"error": "no tea"})
        self.assertIn("no tea", value_of(caught))
        self.assertEqual(self.answer("(ask)", dict).value, "")

    def test_a_client_that_offers_no_replies(self) -> None:
        self.assert_ended(self.evaluate("(ask)", bindings=ASK), Status.STATUS_ERROR, "no functions")
        self.assert_ended(self.client.evaluate("", "(ask)", bindings=ASK, replies=True),
                          Status.STATUS_ERROR, "no functions")

    def test_a_reply_is_safe_to_repeat(self) -> None:
        events = self.ask("(let* ((a (ask)) (b (ask))) (list a b))", request_id="r")
        next(events)
        for number in 0, 2:
            with self.assert_refused(Code.INVALID_ARGUMENT, f"no callback {number}"):
                self.call("SendReply", number=number)
        self.call("SendReply", number=1, value=data("first"))
        self.assertEqual(next(events).callback.number, 2)
        self.call("SendReply", number=1, value=data("again"))
        self.call("SendReply", number=2, value=data("second"))
        self.assertEqual(value_of(finish(events)), ["first", "second"])
        self.call("SendReply", request_id="r", number=2, value=data("late"))
        with self.assert_refused(Code.FAILED_PRECONDITION):
            self.call("SendReply", request_id="other", number=1)

    def test_the_question_is_asked_again_after_a_lost_connection(self) -> None:
        relay = Relay(self.server)
        self.addCleanup(relay.close)
        events = Client(relay.address).start(self.session, "(list (ask 7) (read))", bindings=ASK,
                                             replies=True, more_input=True)
        first = next(events)
        relay.cut()
        self.call("SendInput", data=b"typed ")  # It answers another kind of question.
        resumed = self.call("Attach", after_event=first.number)
        self.assertEqual(next(resumed).callback, first.callback)
        self.call("SendReply", number=1, value=data(8))
        self.assertEqual(finish(resumed).value, "(8 typed)")

    def test_waiting_holds_no_worker_and_stops_the_clock(self) -> None:
        waiting = [self.client.create() for _ in range(3)]
        streams = [self.client.start(name, "(ask)", bindings=ASK, replies=True,
                                     limits={"timeout_seconds": 1}) for name in waiting]
        for name in waiting:
            self.client.wait_for(name, State.STATE_WAITING_FOR_REPLY)
        self.assert_ended(self.evaluate(LOOP, limits={"timeout_seconds": 1.1}),
                          Status.STATUS_TIMEOUT)
        for name, events in zip(waiting, streams):
            self.client.call("SendReply", session=name, number=1, value=data(1))
            self.assertEqual(finish(events).value, "1")

    def test_the_time_between_callbacks_adds_up(self) -> None:
        result = self.answer("(let loop () (make-list 1000 0) (ask) (loop))", dict,
                             limits={"timeout_seconds": 0.02}, request_id="r")
        self.assert_ended(result, Status.STATUS_TIMEOUT, "--timeout")

    def test_an_interrupt_cannot_be_caught(self) -> None:
        events = self.ask("(guard (e (#t 'caught)) (ask))")
        next(events)
        self.assertTrue(self.call("Interrupt").interrupted)
        self.assert_ended(finish(events), Status.STATUS_INTERRUPTED)
        self.assertEqual(value_of(self.answer("(ask)", lambda: {"value": data(1)})), 1)

    def test_large_arguments_and_replies(self) -> None:
        result = self.answer("(string-length (ask (make-string 4500000 #\\x)))",
                             lambda text: {"value": data(text + "y")})
        self.assertEqual(value_of(result), 4_500_001)
        result = self.answer("(ask)", lambda: {"value": data("x" * 99)}, limits={"data_bytes": 100})
        self.assert_ended(result, Status.STATUS_ERROR, "--data")


class ServerTest(Test):
    def test_a_wait_for_a_reply_counts_as_idle(self) -> None:
        client = Client(self.serve("--idle", "500ms").address)
        result = client.evaluate("s", "(ask)", bindings=ASK, replies=True, create_session=True)
        self.assert_ended(result, Status.STATUS_INTERRUPTED, "--idle")

    def test_data_counts_against_the_buffers(self) -> None:
        client = Client(self.serve("--buffers", "2M").address)
        session = client.create()
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--buffers"):
            apply(client, session, "list", "x" * 2_200_000)
        big = "(make-string 2200000 #\\x)"
        self.assert_ended(client.evaluate(session, f"(ask {big})", bindings=ASK, replies=True),
                          Status.STATUS_ERROR, "--buffers")
        result = client.evaluate(session, big, data_format=JSON, omit_printed_values=True)
        self.assertIn("--buffers", value_of(result)["$opaque"])
        events = client.start(session, "(ask)", bindings=ASK, replies=True)
        next(events)
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--buffers"):
            client.call("SendReply", session=session, number=1, value=data("x" * 2_200_000))
        client.call("SendReply", session=session, number=1, value=data(1))
        self.assertEqual(finish(events).value, "1")

    def test_old_large_outcomes_give_way_to_new_ones(self) -> None:
        client = Client(self.serve("--buffers", "4M").address)
        sessions = [client.create() for _ in range(12)]
        for name in sessions:
            self.assertEqual(len(value_of(apply(client, name, "make-list", 200_000, 0,
                                                request_id="big"))), 200_000)
        for name in sessions[-2:]:
            again = finish(client.call("Attach", session=name, request_id="big"))
            self.assertEqual(len(value_of(again)), 200_000)
        with self.assert_refused(Code.NOT_FOUND, "no longer kept"):
            finish(client.call("Attach", session=sessions[0], request_id="big"))
        with self.assert_refused(Code.ALREADY_EXISTS, "no longer kept"):
            apply(client, sessions[0], "make-list", 200_000, 0, request_id="big")

    def test_a_restart_keeps_outcomes_ids_and_the_limit(self) -> None:
        flags = "--state-dir", str(write_files({}))
        server = self.serve(*flags)
        client = Client(server.address)
        small = client.create(data_bytes=100)
        client.evaluate("s", "(define n 0) (define (f k) (set! n (+ n 1)) (make-string k #\\x))",
                        create_session=True)
        client.evaluate("s", "(define kept ask)", bindings=ASK, replies=True)
        apply(client, "s", "f", 4_500_000, request_id="r")
        server.stop()
        client = Client(self.serve(*flags).address)
        again = apply(client, "s", "f", 4_500_000, request_id="r", create_session=True)
        self.assertEqual(len(value_of(again)), 4_500_000)
        self.assertEqual(client.evaluate("s", "n").value, "1")
        events = client.call("Call", session="s", procedure="kept", replies=True)
        self.assertEqual(next(events).callback.function, "ask")
        client.call("SendReply", session="s", number=1, value=data(2))
        self.assertEqual(value_of(finish(events)), 2)
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--data"):
            apply(client, small, "list", "x" * 100)

    def test_logs_and_metrics_count_data_but_never_hold_it(self) -> None:
        server = self.serve("--metrics", "127.0.0.1:0", "--log-level", "debug")
        address = server.read_address("metrics")
        client = Client(server.address)
        session = client.create()
        events = client.call("Call", session=session, procedure="map", replies=True,
                             arguments=[ASK["ask"], data(["secret"])])
        next(events)
        client.call("SendReply", session=session, number=1, value=data("secret"))
        self.assertEqual(value_of(finish(events)), ["secret"])
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{address}/metrics") as page:
            metrics = page.read().decode()
        for line in ["procedure_calls_total 1", "callbacks_total 1", "data_in_bytes_total 38",
                     "data_out_bytes_total 20"]:
            self.assertIn(f"\ntarry_{line}\n", metrics)
        server.stop()
        self.assertRegex(server.log(), r'request ended.* kind="?call')
        self.assertNotIn("secret", server.log() + metrics)
