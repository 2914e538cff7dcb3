"""What an operator sees: metrics, logs, the config file, and stopping."""

import http.client
import json
import signal
import socket

from harness import (LOOP, PATIENCE, Client, Code, Status, Test, finish, tarry, wait_until,
                     write_files)

AWKWARD_ID = 'x" status="ok \\n {} %v'


class OperationsTest(Test):
    def test_metrics(self) -> None:
        server = self.serve("--metrics", "127.0.0.1:0")
        connection = http.client.HTTPConnection(server.read_address("metrics"), timeout=PATIENCE)
        self.addCleanup(connection.close)
        client = Client(server.address)
        session = client.create()
        for source in ["1", "2", "(car 0)"]:
            client.evaluate(session, source)
        connection.request("GET", "/metrics")
        lines = connection.getresponse().read().decode().splitlines()
        figures = {line.split()[0]: float(line.split()[1]) for line in lines if line[0] != "#"}
        for name, value in {"tarry_sessions": 1, "tarry_active_requests": 0,
                            'tarry_requests_total{status="ok"}': 2,
                            'tarry_requests_total{status="error"}': 1,
                            'tarry_request_duration_seconds_bucket{le="+Inf"}': 3}.items():
            self.assertEqual(figures[name], value, name)
        self.assertGreater(figures["tarry_heap_used_bytes"], 0)

    def test_metrics_by_ipv6_among_idle_connections(self) -> None:
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            self.skipTest("this machine has no IPv6")
        output = self.serve("--metrics", "[::1]:0").process.stdout
        assert output
        address = output.readline().removeprefix("metrics listening on ").strip()
        idle = [self.enterContext(socket.create_connection(
            ("::1", int(address.removeprefix("[::1]:"))), PATIENCE)) for _ in range(70)]
        connection = http.client.HTTPConnection(address, timeout=PATIENCE)
        self.addCleanup(connection.close)
        for method, path, status in [("GET", "/metrics?x=1", 200), ("HEAD", "/metrics", 200),
                                     ("GET", "/", 404), ("DELETE", "/metrics", 405)]:
            connection.request(method, path)
            response = connection.getresponse()
            self.assertEqual((response.status, b"\ntarry_sessions 0\n" in response.read()),
                             (status, (method, status) == ("GET", 200)))
        self.assertEqual(idle[0].recv(1), b"")

    def logged_request(self, log_format: str) -> str:
        server = self.serve("--log-level", "debug", "--log-format", log_format)
        client = Client(server.address)
        client.evaluate(client.create(), '(error "private")', request_id=AWKWARD_ID)
        server.stop()
        self.assertNotIn("private", server.log())
        return server.log()

    def test_users_text_stays_text_in_json_logs(self) -> None:
        records = [json.loads(line) for line in self.logged_request("json").splitlines()]
        self.assertEqual([(record["request"], record["status"]) for record in records
                          if record["event"] == "request ended"], [(AWKWARD_ID, "error")])

    def test_users_text_stays_text_in_text_logs(self) -> None:
        self.assertIn(f' request={json.dumps(AWKWARD_ID)} status="error"\n',
                      self.logged_request("text"))

    def test_flags_override_the_config_file(self) -> None:
        config = write_files({"tarry.toml": '# Comment\noutput = "2"\nworkers = 3\nsessions = 1\n'})
        client = Client(self.serve("--config", f"{config}/tarry.toml", "--workers", "5").address)
        self.assertEqual(client.evaluate(client.create(), "(display 123)").output, "12")
        self.assertEqual(client.call("GetStats").server.scheduler.workers, 5)

    def test_config_files_as_people_write_them(self) -> None:
        toml = ('# Comment\nallow-read = [\n  "/usr",  # One\n  \'/etc\',\n]\n'
                'output = 1_0\ntimeout = 2.5\ninsecure = false\n')
        loose = ('; Note\n[default]\nallow-read = /usr /bin\nI = /etc\n'
                 'output = 10\ntimeout = 5s\ninsecure\n')
        folder = write_files({})
        for text, encoding in [(toml, "utf-8"), (toml.replace("\n", "\r"), "utf-8-sig"),
                               (toml.replace("\n", "\r\n"), "utf-16"), (loose, "utf-8"),
                               (loose.replace("\n", "\r"), "utf-8")]:
            with self.subTest(text):
                (folder / "tokens").write_bytes("# Two\rone name=a\rtwo\r".encode(encoding))
                (folder / "config").write_bytes(text.encode(encoding))
                server = self.serve("--config", f"{folder}/config", "--tokens", f"{folder}/tokens")
                result = Client(server.address, "two").evaluate(
                    "", '(write (map file-exists? \'("/usr/bin" "/etc"))) (display 12345)')
                self.assertEqual(result.output, "(#t #t)123")

    def test_a_bad_config_file_is_named(self) -> None:
        for text, message in [
                ("workers = 3\nwrokers = 3\n", "config:2: there is no option wrokers"),
                ("timeout = 5s\nwrokers = 3\n", "config:2: there is no option wrokers"),
                ('\nmax_memory = "1G"\n', "config:2: .* max_memory; write max-memory"),
                ('[limits]\ntimeout = "1s"\n', "config:2: there is no option limits.timeout"),
                ('workers = 3\r\rtimeout = "soon"\r', "config:3: --timeout"),
                ('\ninsecure = "perhaps"\n', "config:2: .*insecure"),
                ('allow-read = [\n  "/usr"\n  "/etc"\n]\n', "config:3: .*array")]:
            with self.subTest(text):
                config = write_files({"config": text}) / "config"
                result = tarry("serve", "--listen", "127.0.0.1:0", "--config", str(config))
                self.assertEqual(result.returncode, 2)
                self.assertRegex(result.stderr, message)
        self.assertIn("absent", tarry("serve", "--config", "absent").stderr)

    def test_a_port_in_use_is_refused(self) -> None:
        address = self.serve().address
        for flags in [["--listen", address], ["--listen", "127.0.0.1:0", "--metrics", address]]:
            result = tarry("serve", *flags)
            self.assertEqual((result.returncode, result.stdout), (3, ""))
            self.assertIn(address, result.stderr)

    def test_sigterm_lets_requests_finish(self) -> None:
        server = self.serve("--grace", "1h")
        client = Client(server.address)
        session = client.create()
        call = client.start(session, "(read-line)", more_input=True)
        next(call)
        watch = client.channel.unary_stream("/grpc.health.v1.Health/Watch")(b"", PATIENCE)
        self.assertEqual(next(watch), b"\x08\x01")  # SERVING
        server.process.send_signal(signal.SIGTERM)
        self.assertEqual(next(watch), b"\x08\x02")
        check = client.channel.unary_unary("/grpc.health.v1.Health/Check")
        wait_until(lambda: check(b"", PATIENCE) == b"\x08\x02")  # NOT_SERVING
        with self.assert_refused(Code.UNAVAILABLE, "stopping"):
            client.evaluate(session, "1")
        with self.assert_refused(Code.UNAVAILABLE, "stopping"):
            client.create()
        client.call("SendInput", session=session, data=b"last\n")
        self.assertEqual(finish(call).value, '"last"')
        server.process.communicate(timeout=PATIENCE)
        self.assertEqual(server.process.returncode, 0, server.log())

    def test_calls_are_answered_while_a_request_has_the_thread_that_received_it(self) -> None:
        client = Client(self.serve("--slice", "1h").address)
        session = client.create()
        for _ in range(3):
            call = client.start(session, LOOP)
            wait_until(lambda: client.call("Interrupt", session=session).interrupted)
            self.assert_ended(finish(call), Status.STATUS_INTERRUPTED, "interrupted")

    def test_requests_that_outlast_the_grace_get_an_outcome(self) -> None:
        server = self.serve()
        client = Client(server.address)
        call = client.start(client.create(), f"(display 'go) {LOOP}")
        next(call)
        server.process.send_signal(signal.SIGTERM)
        self.assert_ended(finish(call), Status.STATUS_INTERRUPTED, "the server is stopping")
