"""Talks to `tarry serve --http` with Python's own HTTP client."""

import http.client
import json
import socket
import ssl
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from harness import PATIENCE, Server, Test, wait_until

JSON = {"Content-Type": "application/json"}
STREAM = {"Accept": "text/event-stream"}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


@dataclass
class Event:
    id: str | None
    kind: str
    data: Any


def events(response: http.client.HTTPResponse) -> Iterator[Event]:
    fields: dict[str, str] = {}
    for line in response:
        if line != b"\n":
            name, value = line.decode().removesuffix("\n").split(": ", 1)
            fields[name] = value
            continue
        if "data" in fields:
            yield Event(fields.get("id"), fields["event"], json.loads(fields["data"]))
        fields = {}


class Web:
    """Keeps one connection."""

    def __init__(self, address: str, headers: dict[str, str] | None = None,
                 tls: ssl.SSLContext | None = None) -> None:
        self.address = address
        self.headers = headers or {}
        self.connection = (http.client.HTTPSConnection(address, timeout=PATIENCE, context=tls)
                           if tls else http.client.HTTPConnection(address, timeout=PATIENCE))

    def close(self) -> None:
        self.connection.close()

    def send(self, method: str, path: str, body: Any = None,
             headers: dict[str, str] | None = None) -> None:
        """A dictionary is sent as JSON."""
        extra = {}
        if isinstance(body, dict):
            body, extra = json.dumps(body), JSON
        self.connection.request(method, path, body, self.headers | extra | (headers or {}))

    def receive(self) -> Reply:
        response = self.connection.getresponse()
        return Reply(response.status, response.headers, response.read())

    def request(self, method: str, path: str, body: Any = None,
                headers: dict[str, str] | None = None) -> Reply:
        self.send(method, path, body, headers)
        return self.receive()

    def ok(self, method: str, path: str, body: Any = None) -> Any:
        reply = self.request(method, path, body)
        assert reply.status == 200, reply.body
        return reply.json

    def eval(self, code: str, **fields: Any) -> Any:
        return self.ok("POST", "/v1/eval", {"code": code} | fields)

    def stream(self, method: str, path: str, body: Any = None,
               headers: dict[str, str] | None = None) -> http.client.HTTPResponse:
        self.send(method, path, body, STREAM | (headers or {}))
        response = self.connection.getresponse()
        assert response.status == 200, response.read()
        return response

    def wait_for(self, session: str, state: str) -> None:
        wait_until(lambda: {one["name"]: one["state"] for one in
                            self.ok("GET", "/v1/sessions")["sessions"]}.get(session) == state)


class WebServer(Server):
    def __init__(self, *flags: str) -> None:
        super().__init__("--grace", "10ms", "--http", "127.0.0.1:0", *flags)
        self.http_address = self.read_address("http")


class WebTest(Test):
    """One server for the whole class, and a connection for each test."""

    flags: list[str] = []
    server: WebServer

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = WebServer("--workers", "2", *cls.flags)
        cls.addClassCleanup(cls.server.stop)

    def setUp(self) -> None:
        self.web = self.connect()
        self.session = self.id().rsplit(".", 1)[1]
        self.path = f"/v1/sessions/{self.session}"

    def start(self, *flags: str) -> WebServer:
        server = WebServer(*flags)
        self.addCleanup(server.stop)
        return server

    def connect(self, server: WebServer | None = None, **options: Any) -> Web:
        web = Web((server or self.server).http_address, **options)
        self.addCleanup(web.close)
        return web

    def open_socket(self, server: WebServer | None = None) -> socket.socket:
        host, port = (server or self.server).http_address.split(":")
        return self.enterContext(socket.create_connection((host, int(port)), PATIENCE))

    def assert_error(self, reply: Reply, status: int, message: str = "") -> None:
        self.assertEqual((reply.status, reply.headers["Content-Type"]),
                         (status, "application/json"), reply.body)
        self.assertIn(message, reply.json["error"]["message"])
