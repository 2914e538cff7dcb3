"""HTTP itself, its bounds, and who is let in."""

import re
import select
import signal
import socket
import ssl
from concurrent.futures import ThreadPoolExecutor

from harness import LOOP, make_certificate, tarry, wait_until, write_files
from web import WebTest, events

POST = b"POST /v1/eval HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
HEALTH = b"GET /v1/health HTTP/1.1\r\nHost: localhost\r\n"
CLOSE = b"Connection: close\r\n\r\n"
CODE = b'{"code": "(* 6 7)"}'
LENGTH = b"Content-Length: %d\r\n" % len(CODE)


def read_all(connection: socket.socket) -> bytes:
    return b"".join(iter(lambda: connection.recv(1 << 16), b""))


def statuses(responses: bytes) -> list[int]:
    return [int(each) for each in re.findall(rb"HTTP/1.1 (\d+) ", responses)]


class ProtocolTest(WebTest):
    flags = ["--http-body", "1M"]

    def exchange(self, requests: bytes) -> bytes:
        connection = self.open_socket()
        connection.sendall(requests)
        return read_all(connection)

    def test_pipelined_requests_are_answered_in_order(self) -> None:
        responses = self.exchange(
            POST + LENGTH + b"\r\n" + CODE + b"\r\n"
            + POST.replace(b"eval", b"nothing") + LENGTH + b"\r\n" + CODE
            + HEALTH.replace(b"GET", b"HEAD") + b"\r\n"
            + HEALTH.replace(b"/v1", b"http://localhost/v1") + CLOSE)
        self.assertEqual(statuses(responses), [200, 404, 200, 200])
        self.assertEqual(responses.count(b'{"status":"serving"}'), 1)
        self.assertRegex(responses, rb"Date: \w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT\r\n")

    def test_a_client_that_closes_only_its_sending_side_is_answered(self) -> None:
        whole = POST + LENGTH + b"\r\n" + CODE
        for requests, expected in [(whole * 3, [200] * 3), (whole + whole[:-1], [200, 400]),
                                   (POST, [400]), (b"", [])]:
            connection = self.open_socket()
            connection.sendall(requests)
            connection.shutdown(socket.SHUT_WR)
            self.assertEqual(statuses(read_all(connection)), expected)

    def test_a_weight_of_zero_rules_a_stream_out(self) -> None:
        for weight, wanted in [("0", "application/json"), ("0.00", "application/json"),
                               ("0.01", "text/event-stream"), ("1", "text/event-stream")]:
            reply = self.web.request("POST", "/v1/eval", {"code": "1"},
                                     {"Accept": f"*/*, Text/Event-Stream ; q={weight}"})
            self.assertEqual(reply.headers["Content-Type"], wanted)

    def test_a_body_in_the_wrong_form(self) -> None:
        for method, path, body, media_type, status, message in [
                ("POST", "/v1/eval", CODE, "application/x-www-form-urlencoded", 415, "--json"),
                ("POST", "/v1/eval", CODE.decode().encode("utf-16"), "application/json", 400,
                 "UTF-16"),
                ("PUT", f"{self.path}/files/a", b"--x--", "multipart/form-data; boundary=x", 415,
                 "-T FILE")]:
            self.assert_error(self.web.request(method, path, body, {"Content-Type": media_type}),
                              status, message)

    def test_a_chunked_body_a_byte_at_a_time(self) -> None:
        connection = self.open_socket()
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        chunks = b"".join(b"1;note\r\n%c\r\n" % byte for byte in CODE) + b"0\r\nA: b\r\n\r\n"
        for byte in POST + b"Transfer-Encoding: chunked\r\n" + CLOSE + chunks:
            connection.sendall(bytes([byte]))
        self.assertIn(b'"data":[42]', read_all(connection))

    def test_a_body_is_asked_for_only_if_it_is_wanted(self) -> None:
        connection = self.open_socket()
        connection.sendall(POST + LENGTH + b"Expect: 100-continue\r\n" + CLOSE)
        self.assertEqual(connection.recv(100), b"HTTP/1.1 100 Continue\r\n\r\n")
        connection.sendall(CODE)
        self.assertEqual(statuses(read_all(connection)), [200])
        self.assertEqual(statuses(self.exchange(
            POST + b"Content-Length: 999999999999\r\nExpect: 100-continue\r\n\r\n")), [413])

    def test_a_stream_in_http_1_0_ends_with_its_connection(self) -> None:
        response = self.exchange(POST.replace(b"1.1", b"1.0") + LENGTH
                                 + b"Accept: text/event-stream\r\n\r\n" + CODE)
        self.assertRegex(response, rb"\r\n\r\nid: .*/1\nevent: outcome\ndata: {.*}\n\n$")

    def test_a_bad_request_is_answered_and_ends_its_connection(self) -> None:
        for request, status in [
                (b"(+ 1 2)\r\n\r\n", 400),
                (b"GET /v1/health HTTP/1.1\r\n\r\n", 400),
                (HEALTH + b"Host: localhost\r\n\r\n", 400),
                (POST + b"Content-Length: -1\r\n\r\n", 400),
                (POST + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\n", 400),
                (POST + LENGTH + b"Transfer-Encoding: chunked\r\n\r\n", 400),
                (POST + b"Transfer-Encoding: gzip\r\n\r\n", 501),
                (HEALTH + b"A: " + b"a" * 17_000 + b"\r\n\r\n", 431),
                (HEALTH + b"A: a\r\n" * 20_000 + b"\r\n", 431),
                (b"GET /" + b"a" * 100_000, 431)]:
            with self.subTest(request=request[:120]):
                response = self.exchange(request + HEALTH + b"\r\n")
                self.assertEqual(statuses(response), [status])
                self.assertIn(b'{"error":{"code":', response)

    def test_the_limit_on_a_body(self) -> None:
        headers = {"Content-Type": "application/json; charset=utf-8"}
        whole = CODE.ljust(1 << 20)
        self.assertEqual(self.web.request("POST", "/v1/eval", whole, headers).json["data"], [42])
        for body in [whole + b" ", iter([whole, b" "]), whole * 20]:
            self.assert_error(self.web.request("POST", "/v1/eval", body, headers), 413,
                              "--http-body")

    def test_many_clients_at_once(self) -> None:
        def count(number: int) -> list[int]:
            web = self.connect()
            return [web.eval("(+ a b)", bindings={"a": number, "b": step})["data"][0]
                    for step in range(10)]

        with ThreadPoolExecutor(8) as pool:
            self.assertEqual(list(pool.map(count, range(16))),
                             [list(range(start, start + 10)) for start in range(16)])


class BoundsTest(WebTest):
    flags = ["--http-timeout", "300ms", "--http-idle", "400ms"]

    def test_a_trickle_is_cut_off(self) -> None:
        for start in [POST + b"A: ", POST + b"Content-Length: 99999\r\n\r\n"]:
            connection = self.open_socket()
            connection.sendall(start)
            while not select.select([connection], [], [], 0.02)[0]:
                connection.sendall(b"a")
            self.assertEqual(statuses(read_all(connection)), [408])

    def test_idle_connections_are_closed_but_not_a_waiting_one(self) -> None:
        silent, used = self.open_socket(), self.open_socket()
        used.sendall(HEALTH + b"\r\n")
        stream = events(self.web.stream("POST", f"{self.path}/eval",
                                        {"code": "(read)", "more_input": True}))
        self.assertEqual((read_all(silent), statuses(read_all(used))), (b"", [200]))
        self.assertEqual(read_all(self.open_socket()), b"")
        self.connect().ok("POST", f"{self.path}/input", {"data": "7 "})
        self.assertEqual(list(stream)[-1].data["data"], [7])

    def test_a_client_that_never_reads_is_dropped(self) -> None:
        self.web.stream("POST", "/v1/eval", {
            "code": "(let loop () (display (make-string 9999 #\\x1)) (loop))", "timeout": "1h"})
        wait_until(lambda: not any(each["name"].startswith("eval-") for each in
                                   self.connect().ok("GET", "/v1/sessions")["sessions"]))

    def test_too_many_connections(self) -> None:
        server = self.start("--http-connections", "2")
        first, second = self.connect(server), self.connect(server)
        for web in (first, second):
            web.ok("GET", "/v1/health")
        self.assert_error(self.connect(server).request("GET", "/v1/health"), 503,
                          "--http-connections")
        second.close()
        wait_until(lambda: self.connect(server).request("GET", "/v1/health").status == 200)

    def test_draining(self) -> None:
        server = self.start("--grace", "1h")
        web = self.connect(server)
        stream = events(self.connect(server).stream("POST", "/v1/eval", {"code": LOOP}))
        server.process.send_signal(signal.SIGTERM)
        wait_until(lambda: web.request("GET", "/v1/health").status == 503)
        self.assert_error(web.request("POST", "/v1/eval", {"code": "1"}), 503, "stopping")
        server.process.send_signal(signal.SIGTERM)
        self.assertEqual([each.data["status"] for each in stream], ["interrupted"])


class AccessTest(WebTest):
    flags = ["--allow-origin", "https://App.example:443/", "--allow-host", "tarry.test"]

    def test_other_sites_are_refused(self) -> None:
        for name, value in [("Origin", "https://other.example"), ("Origin", "null"),
                            ("Origin", "https://app.example.other.example"),
                            ("Origin", "http://127.0.0.1:1"), ("Sec-Fetch-Site", "cross-site"),
                            ("Host", "other.example"), ("Host", "127.0.0.1.other.example:80")]:
            for method, path in [("POST", "/v1/eval"), ("POST", "/mcp"), ("OPTIONS", "/v1/eval")]:
                with self.subTest(name=name, value=value, path=path):
                    reply = self.web.request(method, path, {"code": "1"}, {name: value})
                    self.assert_error(reply, 403)
                    self.assertNotIn("Access-Control-Allow-Origin", reply.headers)
        for host in ["LOCALHOST:1", "[::1]:1", "[::1]", "tarry.test:443"]:
            self.connect(headers={"Host": host}).ok("GET", "/v1/health")

    def test_an_allowed_site_can_read_answers_and_errors(self) -> None:
        web = self.connect(headers={"Origin": "https://app.example"})
        preflight = web.request("OPTIONS", "/v1/eval", None, {
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "content-type,authorization"})
        self.assertEqual(preflight.headers["Access-Control-Allow-Headers"],
                         "content-type,authorization")
        replies = [preflight,
                   *(web.request("POST", "/v1/eval", {"code": code}) for code in ["1", 1])]
        self.assertEqual([(each.status, each.headers["Access-Control-Allow-Origin"])
                          for each in replies],
                         [(status, "https://app.example") for status in (204, 200, 400)])

    def test_tls_and_tokens(self) -> None:
        keys = make_certificate()
        tokens = ["a" * 32, "b" * 32]
        server = self.start(
            "--tls-cert", str(keys / "cert.pem"), "--tls-key", str(keys / "key.pem"),
            "--tokens", str(write_files({"tokens": "\n".join(tokens)}) / "tokens"))
        tls = ssl.create_default_context(cafile=keys / "cert.pem")
        alice, bob, stranger = [
            self.connect(server, tls=tls, headers={"Authorization": f"Bearer {token}"})
            for token in [*tokens, "c" * 32]]
        text = "é" * 200_000
        self.assertEqual(alice.eval("x", bindings={"x": text}, session="own")["data"], [text])
        self.assert_error(bob.request("GET", "/v1/sessions/own"), 404)
        for path in ["/v1/eval", "/mcp"]:
            reply = stranger.request("POST", path, {"code": "1"})
            self.assert_error(reply, 401)
            self.assertEqual(reply.headers["WWW-Authenticate"], "Bearer")
        stranger.ok("GET", "/v1/health")
        self.assertEqual(alice.ok("GET", "/v1/stats")["server"]["refused_calls"], 3)
        wait_until(lambda: "call refused" in server.log())
        self.assert_error(self.connect(server).request("POST", "/v1/eval", {"code": "1"}), 400,
                          "https://")

    def test_wrong_usage(self) -> None:
        for flags, code, message in [
                (["--http", "0.0.0.0:0"], 2, "beyond loopback"),
                (["--http", "7456"], 2, "HOST:PORT"),
                (["--http", self.server.http_address], 3, "cannot listen"),
                (["--http", "127.0.0.1:0", "--allow-origin", "app.example"], 2, "https://"),
                (["--http", "127.0.0.1:0", "--allow-origin", "*"], 2, "--tokens")]:
            result = tarry("serve", "--listen", "127.0.0.1:0", *flags)
            self.assertEqual(result.returncode, code, result.stderr)
            self.assertIn(message, result.stderr)
