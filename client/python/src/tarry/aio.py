"""Tarry for asyncio. Cancelling a task interrupts its request.

    async with tarry.aio.connect() as server:
        await server.eval("(apply + prices)", prices=[12, 30])  # 42
"""

from collections.abc import Coroutine, Generator, Sequence
from typing import Any

from ._private_server import StrPath
from ._server import Server, open_server
from ._session import Session
from ._transport import AsyncTransport

__all__ = ["Server", "Session", "connect"]


class _Connecting(Coroutine[Any, Any, Server]):
    """A coroutine that `async with` takes too."""

    def __init__(self, opening: Coroutine[Any, Any, Server]) -> None:
        self._opening = opening

    def __await__(self) -> Generator[Any, None, Server]:
        return self._opening.__await__()

    def send(self, value: Any) -> Any:
        return self._opening.send(value)

    def throw(self, *error: Any) -> Any:
        return self._opening.throw(*error)

    def close(self) -> None:
        self._opening.close()

    async def __aenter__(self) -> Server:
        self._server = await self._opening
        return self._server

    async def __aexit__(self, *_: object) -> None:
        await self._server.close()


def connect(address: str | None = None, *, token: str | None = None, tls: bool = False,
            tls_ca: StrPath | None = None, insecure: bool = False, retry_for: float = 30,
            binary: StrPath | None = None, flags: Sequence[StrPath] = ()) -> _Connecting:
    """As `tarry.connect`. Await it, or use it in `async with`."""
    return _Connecting(open_server(
        AsyncTransport(), address, token, tls, tls_ca, insecure, retry_for, binary, flags))
