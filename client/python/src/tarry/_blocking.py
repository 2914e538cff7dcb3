"""The plain interface: that of asyncio, over a transport that blocks."""

import functools
from collections.abc import Callable, Coroutine, Sequence
from typing import Any, Concatenate, ParamSpec, TypeVar

from . import _server, _session
from ._private_server import StrPath
from ._transport import BlockingTransport, finish

P = ParamSpec("P")
T = TypeVar("T")


def _blocking(method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]
              ) -> Callable[Concatenate[Any, P], T]:
    @functools.wraps(method)
    def wrapper(self: Any, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        return finish(method(self._inner, *arguments, **keywords))
    return wrapper


def _giving_session(method: Callable[Concatenate[Any, P], _session.Session]
                    ) -> Callable[Concatenate[Any, P], "Session"]:
    @functools.wraps(method)
    def wrapper(self: Any, /, *arguments: P.args, **keywords: P.kwargs) -> "Session":
        return Session(method(self._inner, *arguments, **keywords))
    return wrapper


class Session:
    """Keeps definitions, files and a history. Its requests run one at a time.

    Leaving a `with` block closes a temporary session, and leaves a named one.
    """

    def __init__(self, inner: _session.Session) -> None:
        self._inner = inner
        self.name = inner.name

    def __repr__(self) -> str:
        return repr(self._inner)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        finish(self._inner.__aexit__())

    def fork(self, name: str | None = None) -> "Session":
        """Makes an independent copy, which is temporary unless it is given a name."""
        return Session(finish(self._inner.fork(name)))

    options = _giving_session(_session.Session.options)
    eval = _blocking(_session.Session.eval)
    run = _blocking(_session.Session.run)
    call = _blocking(_session.Session.call)
    undo = _blocking(_session.Session.undo)
    interrupt = _blocking(_session.Session.interrupt)
    save = _blocking(_session.Session.save)
    close = _blocking(_session.Session.close)
    info = _blocking(_session.Session.info)
    describe = _blocking(_session.Session.describe)
    complete = _blocking(_session.Session.complete)
    put_file = _blocking(_session.Session.put_file)
    get_file = _blocking(_session.Session.get_file)
    get_text = _blocking(_session.Session.get_text)
    download = _blocking(_session.Session.download)
    delete_file = _blocking(_session.Session.delete_file)
    files = _blocking(_session.Session.files)


class Server:
    """A connection, which threads may share. `connect` makes it."""

    def __init__(self, inner: _server.Server) -> None:
        self._inner = inner
        self.address = inner.address

    def __repr__(self) -> str:
        return repr(self._inner)

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    session = _giving_session(_server.Server.session)
    eval = _blocking(_server.Server.eval)
    sessions = _blocking(_server.Server.sessions)
    close = _blocking(_server.Server.close)


def connect(address: str | None = None, *, token: str | None = None, tls: bool = False,
            tls_ca: StrPath | None = None, insecure: bool = False, retry_for: float = 30,
            binary: StrPath | None = None, flags: Sequence[StrPath] = ()) -> Server:
    """Connects to HOST:PORT, or else to TARRY_SERVER, or else starts a private server.

    `token` (TARRY_TOKEN), `tls`, `tls_ca` (TARRY_TLS_CA) and `insecure` are as on the command line.
    A call that loses its connection keeps trying for `retry_for` seconds. A private server is
    `binary` (TARRY_BINARY, or tarry on PATH), and `flags` are those of `tarry serve`.
    """
    return Server(finish(_server.open_server(
        BlockingTransport(), address, token, tls, tls_ca, insecure, retry_for, binary, flags)))
