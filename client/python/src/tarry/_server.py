"""A server, for asyncio. The blocking one wraps it."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ._connection import Connection
from ._errors import ServerError, UnavailableError
from ._private_server import PrivateServer, StrPath
from ._results import SessionInfo
from ._session import Session, evaluate, session_info
from ._state import Options, SessionState, unique_name
from ._transport import Transport

# Long enough for a server that was started just now, and short enough to report a wrong address.
_SECONDS_TO_CONNECT = 5
_SECONDS_TO_TIDY = 2


class Server:
    """A connection, which tasks may share. `connect` makes it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._states: dict[str, SessionState] = {}
        self.address = connection.address

    def __repr__(self) -> str:
        return f"<tarry server at {self.address}>"

    async def __aenter__(self) -> "Server":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def session(self, name: str | None = None) -> Session:
        """The session of that name, which is made at its first use; or a new, temporary one."""
        return Session(self._connection, self._states, name)

    async def eval(self, code: str, /, **bindings: Any) -> Any:
        """Like Session.eval, in a session that lasts only as long as this request's call."""
        state = SessionState(f"temporary-{unique_name()}")
        result = await evaluate(self._connection, state, Options(), code, bindings, capture=False,
                                temporary_session=True)
        return result.value

    async def sessions(self) -> list[SessionInfo]:
        """All that this client's token can see, in order of name."""
        return list(map(session_info, await self._connection.pages("ListSessions", "sessions")))

    async def close(self) -> None:
        """Closes the temporary sessions and the connection, and stops a private server."""
        try:
            with suppress(ServerError):  # A server that is out of reach closes them once idle.
                for state in list(self._states.values()):
                    if state.temporary:
                        await self.session(state.name)._close(within=_SECONDS_TO_TIDY)
        finally:
            await self._connection.close()


async def open_server(transport: Transport, address: str | None, token: str | None, tls: bool,
                      tls_ca: StrPath | None, insecure: bool, retry_for: float,
                      binary: StrPath | None, flags: Sequence[StrPath]) -> Server:
    if address := address or os.environ.get("TARRY_SERVER"):
        if flags:
            raise ValueError(f"flags are for a private server, but the server is {address}")
        connection = Connection(
            transport, address, os.environ.get("TARRY_TOKEN", "") if token is None else token, tls,
            tls_ca or os.environ.get("TARRY_TLS_CA"), insecure, retry_for)
    else:
        private = await transport.offload(partial(PrivateServer, binary, flags))
        # If it dies, it will not come back.
        connection = Connection(transport, private.address, private.token, tls=False, tls_ca=None,
                                insecure=False, patience=min(retry_for, 1))
        connection.private_server = private
    server = Server(connection)
    try:
        await connection.retry(
            lambda: transport.wait(connection.probe()), min(retry_for, _SECONDS_TO_CONNECT))
    except BaseException as error:
        await server.close()
        if isinstance(error, UnavailableError):
            error.message += "\nStart one with `tarry serve`, or check the address and tls."
        raise
    return server
