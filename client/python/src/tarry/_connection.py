"""A channel to a server: its credentials, its headers, and when to try a call again."""

import asyncio
import ipaddress
import random
import re
import time
import weakref
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, TypeVar

import grpc

from . import _errors
from ._messages import Message, request_type, response_type
from ._private_server import PrivateServer, StrPath
from ._transport import Transport

T = TypeVar("T")

_CLOSED = "the connection has been closed"
_FIRST_DELAY = 0.05
_LONGEST_DELAY = 1.0
_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    ("grpc.keepalive_time_ms", 30_000),
    # Otherwise its calls could wait behind the output that another client has yet to read.
    ("grpc.use_local_subchannel_pool", 1),
]
_jitter = random.Random()  # The program may depend on the sequence of the shared one.
_ERRORS = {
    "DATA_LOSS": _errors.DataLossError,
    "NOT_FOUND": _errors.NotFoundError,
    "UNAUTHENTICATED": _errors.AuthenticationError,
}


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def _is_loss(error: Any) -> bool:
    """A proxy that loses its server ends or resets the stream, which shows in several ways."""
    if error.code().name == "INTERNAL":
        return "RST_STREAM" in error.details()
    return error.code().name in ("UNAVAILABLE", "CANCELLED", "UNKNOWN")


def had_no_effect(error: Any) -> bool:
    return any(key == "tarry-retry" for key, _ in error.trailing_metadata() or ())


class Connection:
    def __init__(self, transport: Transport, address: str, token: str, tls: bool,
                 tls_ca: StrPath | None, insecure: bool, patience: float) -> None:
        parts = re.fullmatch(r"(\[[0-9A-Fa-f:.]+\]|[\w.-]+):[0-9]{1,5}", address)
        if not parts:
            raise ValueError(f"expected HOST:PORT, got {address!r}")
        if not (token.isascii() and token.isprintable()):
            raise ValueError("a token must be printable ASCII")
        local = _is_loopback(parts[1])
        if token and not (tls or tls_ca or local or insecure):
            raise ValueError(
                f"refusing to send a token to {address} without tls or tls_ca (or insecure)")
        options = _CHANNEL_OPTIONS + ([("grpc.enable_http_proxy", 0)] if local else [])
        if tls or tls_ca:
            trust = grpc.ssl_channel_credentials(Path(tls_ca).read_bytes() if tls_ca else None)
            self._channel = transport.channels.secure_channel(f"dns:///{address}", trust, options)
        else:
            self._channel = transport.channels.insecure_channel(f"dns:///{address}", options)
        self.transport = transport
        self.address = address
        self.token = token
        self.patience = patience  # Seconds for which a call that fails is tried again.
        self.closed = False
        # A private server stops when this is collected, which is once no session can use it.
        self.private_server: PrivateServer | None = None
        self._methods: dict[str, Any] = {}
        self._calls: weakref.WeakSet[Any] = weakref.WeakSet()

    async def close(self) -> None:
        self.closed = True
        for call in list(self._calls):  # Closing an asyncio channel does not always do this.
            call.cancel()
        await self.transport.wait(self._channel.close())
        if self.private_server:
            await self.transport.offload(self.private_server.stop)

    def start(self, kind: str, method: str, request: Any, session: str,
              timeout: float | None = None) -> Any:
        """Makes one attempt. `kind` is gRPC's name for the call's shape, such as "unary_stream"."""
        if self.closed:
            raise self.failure(_CLOSED)
        if method not in self._methods:
            self._methods[method] = getattr(self._channel, kind)(
                f"/tarry.v1.Evaluator/{method}", request_type(method).SerializeToString,
                response_type(method).FromString)
        headers = [("authorization", f"Bearer {self.token}")] if self.token else []
        if session:
            headers.append(("tarry-session", session))
        call = self._methods[method](request, metadata=tuple(headers), timeout=timeout)
        if isinstance(call, grpc.aio.Call):
            self._calls.add(call)
        return call

    async def read(self, call: Any) -> Message | None:
        """A stream's next message, or None at its end."""
        return await self._unless_closed(self.transport.read(call))

    async def _unless_closed(self, operation: Awaitable[T]) -> T:
        try:
            return await operation
        except asyncio.CancelledError:
            if self.closed:  # It is the call that was cancelled, and not the task.
                raise self.failure(_CLOSED) from None
            raise

    def probe(self) -> Any:
        """Starts a call that succeeds if the address, the certificate and the token are right."""
        return self.start("unary_unary", "GetStats", request_type("GetStats")(), "")

    async def call(self, method: str, *, within: float | None = None, **fields: Any) -> Message:
        """A call with one response. It must be safe to repeat. `within` bounds it, in seconds."""
        request = request_type(method)(**fields)
        return await self.retry(lambda: self.transport.wait(
            self.start("unary_unary", method, request, fields.get("session", ""), within)), within)

    async def pages(self, method: str, items: str, **fields: Any) -> list[Message]:
        found: list[Message] = []
        token = ""
        while True:
            page = await self.call(method, page_token=token, **fields)
            found += getattr(page, items)
            if not (token := page.next_page_token):
                return found

    async def retry(self, attempt: Callable[[], Awaitable[T]], patience: float | None = None) -> T:
        backoff = Backoff(self, patience)
        while True:
            try:
                return await self._unless_closed(attempt())
            except grpc.RpcError as error:
                failure = error
            await backoff.wait(failure)

    def failure(self, cause: str) -> _errors.UnavailableError:
        return _errors.UnavailableError(
            f"the server at {self.address} is unavailable: {cause}", "UNAVAILABLE")

    def translate(self, error: Any) -> _errors.ServerError:
        code, message = error.code().name, error.details()
        if _is_loss(error) or code == "DEADLINE_EXCEEDED":
            return self.failure(message)
        if code == "UNAUTHENTICATED":
            message += " (give one from the server's --tokens file, with token= or TARRY_TOKEN)"
        return _ERRORS.get(code, _errors.ServerError)(message, code)


class Backoff:
    """Spaces out the attempts of one call."""

    def __init__(self, connection: Connection, patience: float | None = None) -> None:
        self._connection = connection
        self._patience = connection.patience if patience is None else patience
        self._attempts = 0
        self.reset()

    def reset(self) -> None:
        self._deadline: float | None = None
        self._delay = _FIRST_DELAY

    async def wait(self, error: Any) -> None:
        """Raises the error as a ServerError, unless another attempt is worth making."""
        self._attempts += 1
        if self._deadline is None:
            self._deadline = time.monotonic() + self._patience
        if not _is_loss(error) or time.monotonic() >= self._deadline:
            failure = self._connection.translate(error)
            failure.attempts = self._attempts
            raise failure
        # The jitter keeps the clients of a restarted server from all coming back at once.
        await self._connection.transport.sleep(self._delay * _jitter.uniform(0.5, 1))
        self._delay = min(2 * self._delay, _LONGEST_DELAY)
