"""What a client remembers about a session, and the options of its requests."""

import secrets
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ._connection import Connection
from ._errors import DeadlockError
from ._results import Display, Rollback

Input = str | bytes | Callable[[], Any]
Function = Callable[..., Any]


def unique_name() -> str:
    return secrets.token_hex(16)


@dataclass(frozen=True)
class Options:
    limits: dict[str, float] = field(default_factory=dict)  # By their names in the protocol.
    atomic: bool = False
    file_name: str = ""
    input: Input = b""
    on_output: Callable[[str], object] | None = None
    on_error_output: Callable[[str], object] | None = None
    on_display: Callable[[Display], object] | None = None
    on_rollback: Callable[[Rollback], object] | None = None


class Functions:
    """Those offered to a session. It may have stored any of them, so all stay until it closes."""

    def __init__(self) -> None:
        self.by_name: dict[str, Function] = {}
        self._names: dict[Hashable, str] = {}

    def offer(self, function: Function) -> str:
        # Each `table.get` is a new object, but they are all equal.
        key: Hashable = function if hasattr(function, "__self__") else id(function)
        if (name := self._names.get(key)) is None:
            # No other client may take it for one of its own, nor may this program's next run.
            label = ascii(getattr(function, "__name__", "function"))[1:-1][:64]
            name = f"{label}@{secrets.token_hex(6)}"
            self.by_name[name] = function
            self._names[key] = name
        return name


@dataclass
class SessionState:
    name: str
    temporary: bool = False
    # Once it is known to exist, requests no longer make it. So its loss is an error, and not a
    # quiet new start.
    exists: bool = False
    rollbacks: int | None = None  # The count in the last outcome.
    functions: Functions = field(default_factory=Functions)


# The sessions that wait for the code that is now running. Tasks inherit this and may outlive the
# wait, so each entry is a set that is emptied afterwards.
_waiting: ContextVar[tuple[set[Hashable], ...]] = ContextVar("waiting", default=())


@contextmanager
def keeping_waiting(connection: Connection, session: str) -> Iterator[None]:
    entry: set[Hashable] = {(connection.address, connection.token, session)}
    token = _waiting.set((*_waiting.get(), entry))
    try:
        yield
    finally:
        entry.clear()
        _waiting.reset(token)


def check_not_waiting(connection: Connection, session: str) -> None:
    if any((connection.address, connection.token, session) in entry for entry in _waiting.get()):
        raise DeadlockError(f"session {session} is waiting for this function to return, so it "
                            "cannot take a request from it; use another session")
