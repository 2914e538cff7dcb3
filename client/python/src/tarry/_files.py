"""Moves a file's content to and from a session.

A transfer is held whole in memory, as the file is in its session. So it can be repeated after a
lost connection, and a source or a connection that fails halfway leaves no half of a file.
"""

import os
from collections.abc import AsyncIterable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import IO, Any

from ._connection import Connection
from ._messages import Message, request_type
from ._request import as_bytes
from ._state import unique_name
from ._transport import Transport

Piece = str | bytes | bytearray | memoryview
Content = Piece | os.PathLike[str] | IO[Any] | Iterable[Piece] | AsyncIterable[Piece]

_PIECE_TYPES = (str, bytes, bytearray, memoryview)
_PIECE_BYTES = 1 << 18


async def gather(transport: Transport, content: Content) -> bytes:
    convert = partial(as_bytes, what="a file's content")

    async def drain(pieces: AsyncIterable[Piece]) -> bytes:
        return b"".join([convert(piece) async for piece in pieces])

    if isinstance(content, os.PathLike):
        return await transport.offload(Path(content).read_bytes)
    if isinstance(content, AsyncIterable):
        return await transport.settle(drain(content))
    if hasattr(content, "read"):
        return convert(await transport.offload(content.read))
    # To iterate over a dict would make a file of its keys.
    if isinstance(content, Iterable) and not isinstance(content, (*_PIECE_TYPES, Mapping)):
        return await transport.offload(partial(b"".join, map(convert, content)))
    return convert(content)


async def put(connection: Connection, session: str, path: str, data: bytes) -> None:
    request = request_type("PutFile")
    first = request(session=session, path=path, request_id=unique_name())

    def pieces() -> Iterator[Message]:
        yield first
        for start in range(0, len(data), _PIECE_BYTES):
            yield request(data=data[start:start + _PIECE_BYTES])

    await connection.retry(lambda: connection.transport.wait(
        connection.start("stream_unary", "PutFile", pieces(), session)))


async def get(connection: Connection, session: str, path: str) -> bytes:
    request = request_type("GetFile")(session=session, path=path)

    async def attempt() -> bytes:
        call = connection.start("unary_stream", "GetFile", request, session)
        pieces = []
        try:
            while (piece := await connection.read(call)) is not None:
                pieces.append(piece.data)
        finally:
            call.cancel()
        return b"".join(pieces)

    return await connection.retry(attempt)
