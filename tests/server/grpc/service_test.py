"""The calls of the service, as docs/api.md describes them."""

from harness import (LOOP, PATIENCE, Client, Code, SharedServerTest, State, Status, finish, pb,
                     wait_until)

COUNT = "(set! count (+ count 1)) (display count) count"


class SessionsTest(SharedServerTest):
    def test_definitions_outlive_the_connection(self) -> None:
        self.assertEqual(self.evaluate("(define (square x) (* x x))").outcome.values, [])
        other = Client(self.server.address)
        self.assertEqual(other.evaluate(self.session, '(values (square 12) "é")').value, '144 "é"')

    def test_sessions_do_not_share_definitions(self) -> None:
        self.evaluate("(define secret 1)")
        self.assert_ended(self.client.evaluate(self.client.create(), "secret"), Status.STATUS_ERROR,
                          "secret")

    def test_creating_twice(self) -> None:
        self.evaluate("(define x 1)")
        with self.assert_refused(Code.ALREADY_EXISTS, self.session):
            self.call("CreateSession")
        self.assertFalse(self.call("CreateSession", allow_existing=True).created)
        self.assertEqual(self.evaluate("x").value, "1")

    def test_a_closed_session_is_not_quietly_remade(self) -> None:
        self.call("CloseSession")
        with self.assert_refused(Code.NOT_FOUND, self.session):
            self.evaluate("1")
        self.assertTrue(self.call("CreateSession").created)

    def test_names(self) -> None:
        for name in ["", "a b", "../up", ".hidden", "-flag", "é", "a\nb", "x" * 129]:
            with self.subTest(name), self.assert_refused(Code.INVALID_ARGUMENT, "name"):
                self.client.call("CreateSession", session=name)
        self.assertTrue(self.client.call("CreateSession", session="x" * 128).created)

    def test_the_routing_header_must_agree(self) -> None:
        self.client.headers = [("tarry-session", self.session)]
        self.assertEqual(self.evaluate("1").value, "1")
        with self.assert_refused(Code.INVALID_ARGUMENT, "tarry-session"):
            self.client.create()

    def test_listing_by_pages(self) -> None:
        names = sorted([self.session] + [self.client.create() for _ in range(3)])
        first = self.client.call("ListSessions", page_size=2)
        second = self.client.call("ListSessions", page_size=2, page_token=first.next_page_token)
        self.assertEqual([info.name for info in [*first.sessions, *second.sessions]], names)
        self.assertEqual(second.next_page_token, "")

    def test_a_temporary_session_ends_with_its_call(self) -> None:
        self.assertEqual(self.client.evaluate("", "(+ 1 2)", temporary_session=True).value, "3")
        with self.assert_refused(Code.INVALID_ARGUMENT):
            self.client.evaluate("", "1", temporary_session=True, limits={"timeout_seconds": 1e9})
        self.assertEqual(self.client.session_names(), [self.session])
        call = self.client.start("brief", f'(display "x") {LOOP}', temporary_session=True)
        next(call)
        call.cancel()
        wait_until(lambda: self.client.call("GetStats").server.active_requests == 0)
        self.assertEqual(self.client.session_names(), [self.session])

    def test_collect_frees_what_was_dropped(self) -> None:
        self.evaluate("(define big (make-vector 1000000 0))")
        self.evaluate("(set! big #f)")
        # Until that request has left the history, an undo could bring it back.
        for _ in range(32):
            self.assertGreater(self.call("Collect").memory.live_bytes, 8_000_000)
            self.evaluate("0")
        self.assertLess(self.call("Collect").memory.live_bytes, 1_000_000)
        self.assertEqual(self.client.info(self.session).finished_requests, 34)

    def test_the_code_of_small_requests_does_not_pile_up(self) -> None:
        charges = [self.evaluate(f"(+ {n} 2)").outcome.memory.charged_bytes for n in range(300)]
        self.assertLess(max(charges), 512 << 10)


class RequestsTest(SharedServerTest):
    flags = ["--replay", "16K", "--heartbeat", "200ms"]

    def test_an_error_has_its_position(self) -> None:
        result = self.evaluate('(display "before")\n  (car 5)', file_name="cell.scm")
        self.assert_ended(result, Status.STATUS_ERROR, "car")
        place = result.outcome.error.location
        self.assertEqual((result.output, place.file, place.line, place.column),
                         ("before", "cell.scm", 2, 3))

    def test_file_contents_have_their_encoding_detected(self) -> None:
        contents = '(string-length "λ")'.encode("utf-8-sig")
        self.assertEqual(finish(self.call("Evaluate", file_contents=contents)).value, "1")

    def test_exit_ends_only_the_request(self) -> None:
        self.assertEqual(self.assert_stops("(exit 7) 1", Status.STATUS_ERROR).outcome.exit_code, 7)
        self.assert_stops("(emergency-exit 0) (car 0)", Status.STATUS_OK)

    def test_requests_queue_in_order(self) -> None:
        self.evaluate("(define count 0)")
        first = self.start("(read-line)", more_input=True)
        self.client.wait_for(self.session, State.STATE_WAITING_FOR_INPUT)
        queued: list = []
        for name in "abc":
            queued.append(self.start(COUNT, request_id=name))
            wait_until(lambda: self.client.info(self.session).queued_requests == len(queued))
        self.assertTrue(self.call("Interrupt", request_id="b").interrupted)
        self.assert_ended(finish(queued[1]), Status.STATUS_INTERRUPTED)
        self.call("SendInput", data=b"go\n")
        self.assertEqual([finish(call).value for call in (first, queued[0], queued[2])],
                         ['"go"', "1", "2"])

    def test_a_repeated_id_replays(self) -> None:
        self.evaluate("(define count 0)")
        for _ in range(2):
            result = self.evaluate(COUNT, request_id="once")
            self.assertEqual((result.output, result.value), ("1", "1"))
        with self.assert_refused(Code.ALREADY_EXISTS, "other code"):
            self.evaluate("(set! count 9)", request_id="once")
        for _ in range(40):
            self.evaluate("0")
        with self.assert_refused(Code.ALREADY_EXISTS, "no longer kept"):
            self.evaluate(COUNT, request_id="once")
        self.assertEqual(self.evaluate("count").value, "1")

    def test_bad_requests_are_refused(self) -> None:
        cases: list[dict] = [
            {"request_id": "a\nb"}, {"request_id": "#1"}, {"request_id": "x" * 129},
            {"file_name": "x" * 5000}, {"limits": {"timeout_seconds": -1}},
            {"limits": {"timeout_seconds": float("nan")}}]
        for fields in cases:
            with self.subTest(fields), self.assert_refused(Code.INVALID_ARGUMENT):
                self.evaluate("1", **fields)

    def test_attach_reports_a_gap(self) -> None:
        whole = self.evaluate("(display (make-string 300000 #\\x)) 'end", request_id="long")
        replay = finish(self.call("Attach", request_id="long", after_event=1))
        gap = replay.events[0].gap
        self.assertEqual((gap.first_event, gap.last_event + 1), (2, replay.events[1].number))
        self.assertEqual((replay.value, len(whole.output)), ("end", 300000))

    def test_attach_at_the_edges(self) -> None:
        last = self.evaluate("1").events[-1]
        self.assertEqual(list(self.call("Attach")), [last])
        self.assertEqual(list(self.call("Attach", request_id=last.request_id, after_event=1)), [])
        with self.assert_refused(Code.INVALID_ARGUMENT):
            list(self.call("Attach", after_event=2))
        with self.assert_refused(Code.NOT_FOUND):
            list(self.call("Attach", request_id="never"))

    def test_a_new_reader_replaces_the_old(self) -> None:
        old = self.start("(read-char)", more_input=True)
        self.client.wait_for(self.session, State.STATE_WAITING_FOR_INPUT)
        new = self.call("Attach")
        with self.assert_refused(Code.ABORTED):
            list(old)
        self.call("SendInput", data=b"z")
        self.assertEqual(finish(new).value, "#\\z")

    def test_a_quiet_stream_has_heartbeats(self) -> None:
        event = next(self.start(LOOP))
        self.assertEqual((event.WhichOneof("kind"), event.number), ("heartbeat", 0))

    def test_input_may_be_repeated_and_cut_inside_a_character(self) -> None:
        call = self.start("(list (read-line) (read-line) (read-line))", input=b"a", more_input=True)
        self.client.wait_for(self.session, State.STATE_WAITING_FOR_INPUT)
        for _ in range(2):
            self.call("SendInput", data=b"b\n\xce", offset=1)
        with self.assert_refused(Code.INVALID_ARGUMENT):
            self.call("SendInput", data=b"?", offset=5)
        self.call("SendInput", data=b"\xbb", end_of_file=True)
        self.assertRegex(finish(call).value, r'^\("ab" "λ" #.eof')
        with self.assert_refused(Code.FAILED_PRECONDITION):
            self.call("SendInput", data=b"late")

    def test_interrupting_nothing_spares_the_next_request(self) -> None:
        self.assertFalse(self.call("Interrupt").interrupted)
        self.assertEqual(self.evaluate("(do ((i 0 (+ i 1))) ((= i 100000) i))").value, "100000")

    def test_describe(self) -> None:
        found = self.call("Describe", source="(vector-ref v 0)", cursor=4)
        self.assertEqual(found.name, "vector-ref")
        self.assertIn("vector", found.description)
        self.assertFalse(self.call("Describe", source="no-such-name").HasField("description"))

    def test_only_the_methods_of_the_service_are_served(self) -> None:
        def status(method: str, message: bytes) -> Code:
            call = self.client.channel.stream_stream(f"/tarry.v1.Evaluator/{method}")
            return call(iter([message]), PATIENCE).code()

        for method in pb.DESCRIPTOR.services_by_name["Evaluator"].methods:
            with self.subTest(method.name):
                self.assertIn(status(method.name, b"\x1a\x7f"),  # A field that is cut short.
                              (Code.INTERNAL, Code.INVALID_ARGUMENT))
        self.assertEqual(status("Unheard", b""), Code.UNIMPLEMENTED)
        self.assertEqual(self.evaluate("(+ 1 2)").value, "3")

    def test_health_and_reflection(self) -> None:
        # These two messages are short enough to spell, which saves generating their stubs.
        service = pb.DESCRIPTOR.services_by_name["Evaluator"].full_name.encode()
        check = self.client.channel.unary_unary("/grpc.health.v1.Health/Check")
        self.assertEqual(check(b"\x0a" + bytes([len(service)]) + service, PATIENCE), b"\x08\x01")
        with self.assert_refused(Code.NOT_FOUND, "no such service"):
            check(b"\x0a\x01x", PATIENCE)
        watch = self.client.channel.unary_stream("/grpc.health.v1.Health/Watch")
        unknown = watch(b"\x0a\x01x", PATIENCE)
        self.assertEqual(next(unknown), b"\x08\x03")  # SERVICE_UNKNOWN
        unknown.cancel()
        reflect = self.client.channel.stream_stream(
            "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
        self.assertIn(service, b"".join(reflect(iter([b"\x3a\x00"]), PATIENCE)))
