"""What each route does."""

import json
import random
from typing import Any

from harness import LOOP, Client, tarry, wait_until, write_files
from web import JSON, STREAM, WebTest, events


def random_data(dice: random.Random, depth: int = 4) -> Any:
    def text() -> str:
        return "".join(dice.choices('a"\\/\n\0 é€😀{[,:', k=dice.randrange(6)))

    kind = dice.randrange(7 if depth else 5)
    if kind == 5:
        return [random_data(dice, depth - 1) for _ in range(dice.randrange(5))]
    if kind == 6:
        return {text(): random_data(dice, depth - 1) for _ in range(dice.randrange(5))}
    return [dice.choice([None, True, False]), text(), dice.randint(-10**30, 10**30),
            dice.uniform(-1, 1) * 10.0 ** dice.randint(-300, 300), float(dice.randrange(9))][kind]


class EvalTest(WebTest):
    def test_it_answers_as_tarry_eval_does(self) -> None:
        for code in ['(display "é") (display 1 (current-error-port)) (values 1/2 "a")',
                     "(define (f x) (car x))\n(f 1)", "(exit 3)"]:
            ours, theirs = self.web.eval(code), json.loads(tarry("eval", "--json", code).stdout)
            self.assertEqual(ours.pop("stats").keys(), theirs.pop("stats").keys())
            self.assertEqual(ours, theirs)

    def test_only_a_named_session_is_kept_and_grpc_sees_it(self) -> None:
        self.web.eval("(define x 1)")
        self.assertEqual(self.web.eval("x")["status"], "error")
        self.web.eval("(define x 2)", session=self.session)
        self.assertEqual(self.web.ok("POST", f"{self.path}/eval", {"code": "x"})["data"], [2])
        self.assertEqual(Client(self.server.address).evaluate(self.session, "x").value, "2")

    def test_data_keeps_its_text(self) -> None:
        for data in [b'{"z":1.0,"a":[123456789012345678901234567890,-0.0,null]}',
                     b"[" * 100_000 + b"]" * 100_000, b"9" * 1000]:
            body = b'{"code": "x", "omit_printed_values": true, "bindings": {"x": %s}}' % data
            self.assertIn(b'"values":[],"data":[%s],' % data,
                          self.web.request("POST", "/v1/eval", body, JSON).body)

    def test_any_data_comes_back_the_same(self) -> None:
        dice = random.Random(1)
        for _ in range(150):
            data = random_data(dice)
            body = json.dumps({"procedure": "values", "arguments": [data, 1]},
                              ensure_ascii=dice.random() < 0.5, indent=dice.choice([None, 1]))
            reply = self.web.request("POST", f"{self.path}/call", body.encode(), JSON)
            self.assertEqual(repr(reply.json["data"]), repr([data, 1]))

    def test_a_body_is_json_exactly_when_python_says_so(self) -> None:
        dice = random.Random(2)
        for _ in range(400):
            text = json.dumps(random_data(dice, 2))
            at = dice.randrange(len(text))
            text = text[:at] + dice.choice(["", *'[]{},:"\\0.e- ']) + text[at + dice.randrange(2):]
            body = '{"code": "1", "cursor": [%s]}' % text
            try:
                valid = bool(json.loads(body))
            except ValueError:
                valid = False
            reply = self.web.request("POST", "/v1/complete", body, JSON)
            self.assert_error(reply, 400, 'field "cursor"' if valid else "not valid JSON")

    def test_tagged_data(self) -> None:
        result = self.web.eval("(list (* 2 r) b)", data_format="tagged_json",
                               bindings={"r": {"$ratio": "1/3"}, "b": {"$bytes": "AQI="}})
        self.assertEqual((result["values"], result["data"]),
                         (["(2/3 #u8(1 2))"], [[{"$ratio": "2/3"}, {"$bytes": "AQI="}]]))

    def test_limits(self) -> None:
        for timeout in (0.02, "20ms"):
            self.assertEqual(self.web.eval(LOOP, timeout=timeout)["status"], "timeout")
        self.assertEqual(self.web.eval("(make-vector 9000000)", memory="8M")["status"],
                         "out_of_memory")
        self.assertEqual(self.web.eval("(display (iota 99))", output=10)["status"], "output_limit")

    def test_input_atomic_and_request_id(self) -> None:
        self.web.eval("(define n (read))", input="5", session=self.session)
        self.web.eval("(set! n 0) (car 0)", atomic=True, session=self.session)
        for _ in range(2):
            result = self.web.eval("(set! n (+ n 1)) n", request_id="once", session=self.session)
            self.assertEqual(result["data"], [6])

    def test_mistakes_say_what_to_fix(self) -> None:
        for body, message in [
                (b"", 'field "code" is missing'),
                (b'{"cod": "1"}', 'unknown field "cod": the fields are code, session, bindings'),
                (b'{"code": 1}', 'field "code": expected a string, got 1'),
                (b'{"code": null}', 'field "code": expected a string, got null'),
                (b'{"code": "1", "code": "2"}', "given twice"),
                (b'{"code": "\\ud800"}', "surrogate"),
                (b'{"code": "\xff"}', "expected UTF-8 at line 1, column 11"),
                (b'{"code":\n "1",}', "expected a key in double quotes at line 2, column 6"),
                (b'["1"]', "must be a JSON object, not an array"),
                (b'{"code": "1", "bindings": [1]}', 'field "bindings": expected an object'),
                (b'{"code": "1", "atomic": "yes"}', "expected true or false"),
                (b'{"code": "1", "timeout": -1}', "expected a number of seconds"),
                (b'{"code": "1", "timeout": "soon"}', "expected a time such as"),
                (b'{"code": "1", "timeout": "2d"}', "--max-timeout"),
                (b'{"code": "1", "memory": 1.5}', "expected a whole number"),
                (b'{"code": "1", "pretty_width": 1e99}', "expected a whole number"),
                (b'{"code": "1", "data_format": "xml"}', '"json" or "tagged_json"'),
                (b'{"code": "1", "session": "a b"}', "name"),
                (b'{"code": "1", "replies": true}', "Accept: text/event-stream")]:
            with self.subTest(body=body):
                self.assert_error(self.web.request("POST", "/v1/eval", body, JSON), 400, message)
        too_large = {"code": "x", "bindings": {"x": [1, 2]}, "data": 2}
        self.assert_error(self.web.request("POST", "/v1/eval", too_large), 413, "--data")
        for headers in [{}, {"Content-Type": "text/plain; x=,application/json"}]:
            self.assert_error(self.web.request("POST", "/v1/eval", b'{"code": "1"}', headers), 415,
                              "Content-Type: application/json")
        self.assert_error(self.web.request("POST", "/v1/eval?session=a", {"code": "1"}), 400,
                          "put session in the JSON body")
        self.assert_error(self.web.request("GET", "/v1/sessions?page_size=x"), 400, "page_size")
        self.assert_error(self.web.request("GET", "/v1/sessions/%zz"), 400, "%25")
        self.assert_error(self.web.request("GET", "/"), 404, "/v1/openapi.json")
        reply = self.web.request("GET", "/v1/eval")
        self.assert_error(reply, 405)
        self.assertEqual(reply.headers["Allow"], "POST, OPTIONS")


class StreamTest(WebTest):
    flags = ["--heartbeat", "20ms"]

    def test_input_in_a_throw_away_session(self) -> None:
        response = self.connect().stream("POST", "/v1/eval", {
            "code": '(display "name?\\n") (string-length (read-line))', "more_input": True})
        stream = events(response)
        self.assertEqual(next(stream).data, {"text": "name?\n"})
        self.assertEqual(next(stream).kind, "input_request")
        self.assertEqual(response.readline(), b": heartbeat\n")
        self.web.ok("POST", f"/v1/sessions/{response.headers['Tarry-Session']}/input",
                    {"data": "Ada\n"})
        self.assertEqual([(each.kind, each.data["data"]) for each in stream], [("outcome", [3])])

    def test_callbacks(self) -> None:
        stream = events(self.connect().stream("POST", f"{self.path}/eval", {
            "code": "(list (price 'tea 2) (guard (e (#t (error-object-message e))) (price)))",
            "bindings": {"price": {"$function": "price"}}, "data_format": "tagged_json",
            "replies": True}))
        self.assertEqual(next(stream).data,
                         {"number": 1, "function": "price", "arguments": ["tea", 2]})
        self.web.ok("POST", f"{self.path}/reply", {"number": 1, "value": None})
        self.web.ok("POST", f"{self.path}/reply",
                    {"number": next(stream).data["number"], "error": "sold out"})
        [[value, message]] = next(stream).data["data"]
        self.assertEqual(value, None)
        self.assertIn("sold out", message)

    def test_resuming(self) -> None:
        body = {"code": '(display "a") (read) (display "b") 7', "more_input": True,
                "session": self.session}
        first = self.connect()
        stream = events(first.stream("POST", "/v1/eval", body))
        seen = [next(stream), next(stream)]
        first.close()
        self.web.ok("POST", f"{self.path}/input", {"end_of_file": True})
        for request in [("POST", "/v1/eval", body), ("GET", f"{self.path}/events", None)]:
            rest = list(events(self.web.stream(*request, {"Last-Event-ID": str(seen[1].id)})))
            self.assertEqual([each.kind for each in rest], ["output", "outcome"])
            self.assertEqual((rest[0].data["text"], rest[1].data["number"]), ("b", 1))
        self.assertEqual(self.web.request("GET", f"{self.path}/events", None,
                                          STREAM | {"Last-Event-ID": str(rest[1].id)}).status, 204)
        self.assertEqual(self.web.ok("GET", f"{self.path}/events")["stdout"], "ab")
        self.assert_error(self.web.request("GET", f"{self.path}/events", None,
                                           {"Last-Event-ID": "x/y"}), 400, "Last-Event-ID")

    def test_a_second_reader_replaces_the_first_and_an_interrupt_ends_it(self) -> None:
        first = self.connect().stream("POST", f"{self.path}/eval", {"code": LOOP})
        second = self.connect().stream("GET", f"{self.path}/events")
        self.assertEqual([(each.kind, each.data["error"]["code"]) for each in events(first)],
                         [("refusal", "aborted")])
        self.assertEqual(self.web.ok("POST", f"{self.path}/interrupt"), {"interrupted": True})
        self.assertEqual([each.data["status"] for each in events(second)], ["interrupted"])

    def test_a_client_that_goes_away_stops_only_a_throw_away_request(self) -> None:
        def active() -> int:
            return self.web.ok("GET", "/v1/stats")["server"]["active_requests"]

        kept, thrown = self.connect(), self.connect()
        kept.send("POST", f"{self.path}/eval", {"code": LOOP})
        thrown.send("POST", "/v1/eval", {"code": LOOP, "timeout": "1h"})
        wait_until(lambda: active() == 2)
        kept.close()
        thrown.close()
        wait_until(lambda: active() == 1)
        self.assertEqual(self.web.ok("POST", f"{self.path}/interrupt"), {"interrupted": True})

    def test_a_slow_reader_holds_its_program_back_and_loses_nothing(self) -> None:
        response = self.connect().stream("POST", f"{self.path}/eval", {
            "code": "(do ((i 0 (+ i 1))) ((= i 12000)) (display (make-string 1000 #\\x)))"})
        self.web.wait_for(self.session, "waiting_for_reader")
        self.assertEqual(sum(len(each.data.get("text", "")) for each in events(response)),
                         12_000_000)


class SessionsTest(WebTest):
    flags = ["--state-dir", str(write_files({})), "--buffers", "8M"]

    def test_a_session_s_life(self) -> None:
        web, path = self.web, self.path
        self.assert_error(web.request("GET", path), 404, self.session)
        create = {"session": self.session, "timeout": "50ms"}
        self.assertEqual(web.ok("POST", "/v1/sessions", create), {"created": True})
        self.assert_error(web.request("POST", "/v1/sessions", create), 409)
        self.assertEqual(web.eval(LOOP, session=self.session)["status"], "timeout")
        for code in ["(define tally 1)", "(set! tally 2)"]:
            web.eval(code, session=self.session, timeout=60)
        web.ok("POST", f"{path}/fork", {"new_session": "a-copy"})
        self.assertEqual(web.ok("POST", f"{path}/undo")["status"], "ok")
        self.assertEqual([web.eval("tally", session=name, timeout=60)["data"]
                          for name in (self.session, "a-copy")], [[1], [2]])
        self.assertEqual(web.ok("POST", f"{path}/save")["number"], 5)
        self.assertGreater(web.ok("POST", f"{path}/collect")["memory"]["collections"], 0)
        stats = web.ok("GET", f"{path}?session_map=true")
        self.assertEqual(stats["history"][1]["summary"], "(define tally 1)")
        self.assertIn("kinds", stats["session_map"])
        self.assertEqual(web.ok("POST", f"{path}/complete", {"code": "(tall"})["matches"],
                         ["tally"])
        self.assertEqual(web.ok("POST", "/v1/describe", {"code": "tally"})["description"], None)
        self.assertIn("variable",
                      web.ok("POST", f"{path}/describe", {"code": "tally"})["description"])
        self.assertEqual(web.ok("POST", "/v1/check", {"code": "(a"})["completeness"], "incomplete")
        page = web.ok("GET", "/v1/sessions?page_size=1")
        self.assertEqual((len(page["sessions"]), page["next_page_token"]), (1, "a-copy"))
        web.ok("DELETE", path)
        self.assert_error(web.request("POST", f"{path}/undo"), 404)

    def test_files(self) -> None:
        web, file = self.web, f"{self.path}/files/in/caf%C3%A9%20+.bin"
        data = random.Random(3).randbytes(1_000_000)
        self.assertEqual(web.ok("PUT", file, iter([data[:7], data[7:]]))["bytes"], len(data))
        self.assertEqual(web.request("GET", file).body, data)
        self.assertEqual((web.request("HEAD", file).status, web.request("HEAD", file).body),
                         (200, b""))
        web.eval('(call-with-output-file "first" (lambda (port) (write (call-with-port '
                 '(open-binary-input-file "in/café +.bin") read-u8) port)))', session=self.session)
        self.assertEqual(web.request("GET", f"{self.path}/files/first").body, b"%d" % data[0])
        web.ok("DELETE", file)
        self.assert_error(web.request("GET", file), 404)
        web.ok("PUT", f"{self.path}/files/first", b"")
        self.assertEqual(web.request("GET", f"{self.path}/files/first").body, b"")
        self.assert_error(web.request("PUT", f"{self.path}/files/%2E%2E/x", b"1"), 400)
        self.assert_error(web.request("PUT", file, bytes(9 << 20)), 429, "--buffers")
        self.assertEqual(web.ok("GET", f"{self.path}/files")["files"],
                         [{"path": "first", "bytes": 0}])

    def test_a_broken_upload_changes_nothing(self) -> None:
        self.web.ok("PUT", f"{self.path}/files/a", b"old")
        raw = self.open_socket()
        raw.sendall(f"PUT {self.path}/files/a HTTP/1.1\r\nHost: localhost\r\n"
                    "Transfer-Encoding: chunked\r\n\r\n3\r\nnew\r\nzz\r\n".encode())
        self.assertIn(b" 400 ", raw.recv(100))
        self.assertEqual(self.web.request("GET", f"{self.path}/files/a").body, b"old")
