"""What the server reports, as plain records."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Location:
    """A place in Scheme source. Lines and columns count from 1, and None is unknown."""

    procedure: str | None
    file: str | None
    line: int | None
    column: int | None


@dataclass(frozen=True)
class Display:
    """A table, plot or other thing that the program showed. Notebooks render it."""

    text: str
    media_type: str
    data: str

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": self.text, self.media_type: self.data}


@dataclass(frozen=True)
class Rollback:
    """The session went back to a save. `number` is the last request kept, if that is known."""

    message: str
    number: int | None = None


@dataclass(frozen=True)
class Result:
    """All that a request gave. Output that went to a handler or was printed is not repeated."""

    values: tuple[Any, ...]
    printed: tuple[str, ...]  # The values as Scheme's `write` prints them.
    output: str
    error_output: str
    displays: tuple[Display, ...]
    number: int  # For `undo`.
    seconds: float
    exit_code: int | None
    rollback: Rollback | None

    @property
    def value(self) -> Any:
        """The one value; or None if there are none, and a tuple if there are several."""
        return self.values[0] if len(self.values) == 1 else self.values or None


@dataclass(frozen=True)
class Saved:
    number: int  # Of the last request that is on disk.
    size: int
    not_kept: tuple[str, ...]


@dataclass(frozen=True)
class FileInfo:
    path: str
    size: int


@dataclass(frozen=True)
class SessionInfo:
    name: str
    state: str  # Such as "idle", "running", "waiting_for_input" or "saved".
    last_number: int
    queued_requests: int
    memory_bytes: int
    idle_seconds: float
