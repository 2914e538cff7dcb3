"""A session, for asyncio. The blocking one wraps it."""

import dataclasses
import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from . import _data, _errors, _files
from ._connection import Connection
from ._messages import Data, Message, enum_name
from ._private_server import StrPath
from ._request import Request, as_bytes
from ._results import Display, FileInfo, Result, Rollback, Saved, SessionInfo
from ._state import Input, Options, SessionState, check_not_waiting, unique_name

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,127}")


def session_info(message: Message) -> SessionInfo:
    return SessionInfo(message.name, enum_name(message, "state"), message.last_number,
                       message.queued_requests, message.memory.charged_bytes, message.idle_seconds)


def _limit(name: str, value: float | None, whole: bool = True) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int if whole else int | float):
        raise TypeError(f"{name} must be {'an int' if whole else 'a number'}, not {value!r}")
    if not 0 < value < 2 ** 63:
        raise ValueError(f"{name} must be positive and finite, not {value!r}")
    return value


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


async def evaluate(connection: Connection, state: SessionState, options: Options, code: str,
                   bindings: dict[str, Any], capture: bool, **fields: Any) -> Result:
    data = {name: Data(tagged_json=_data.encode(value, name, state.functions.offer))
            for name, value in bindings.items()}
    interactive = callable(options.input)
    return await Request(connection, state, options, capture).send(
        "Evaluate", source=_data.check_text(code, "the code"), bindings=data,
        file_name=options.file_name, limits=options.limits, atomic=options.atomic,
        input=b"" if interactive else as_bytes(options.input, "input"), more_input=interactive,
        data_format="FORMAT_TAGGED_JSON", omit_printed_values=not capture, replies=True, **fields)


class Session:
    """Keeps definitions, files and a history. Its requests run one at a time.

    Leaving an `async with` block closes a temporary session, and leaves a named one.
    """

    def __init__(self, connection: Connection, states: dict[str, SessionState], name: str | None,
                 options: Options = Options()) -> None:
        if name is not None and not _NAME.fullmatch(name):
            raise ValueError(f"{name!r} is no name for a session: use up to 128 ASCII letters, "
                             "digits, '_', '-' and '.', and start with neither of the last two")
        self._connection = connection
        self._states = states
        self._options = options
        self._temporary = name is None
        self.name = name or f"temporary-{unique_name()}"

    def __repr__(self) -> str:
        return f"<tarry session {self.name} at {self._connection.address}>"

    async def __aenter__(self) -> "Session":
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._temporary:
            await self.close()

    def options(
        self, *, timeout: float | None = None, memory: int | None = None,
        output_bytes: int | None = None, data_bytes: int | None = None,
        data_depth: int | None = None, code_depth: int | None = None,
        integer_bits: int | None = None, printed_value_bytes: int | None = None,
        atomic: bool | None = None, file_name: str | None = None, input: Input | None = None,
        on_output: Callable[[str], object] | None = None,
        on_error_output: Callable[[str], object] | None = None,
        on_display: Callable[[Display], object] | None = None,
        on_rollback: Callable[[Rollback], object] | None = None,
    ) -> "Session":
        """Another handle on this session, whose requests have these options too.

        `timeout` is in seconds and `memory` in bytes. An `atomic` request that fails leaves no
        trace. `input` is standard input, or a function that gives its next piece, and nothing at
        its end.
        """
        limits = self._options.limits | _given(
            timeout_seconds=_limit("timeout", timeout, whole=False),
            memory_bytes=_limit("memory", memory),
            output_bytes=_limit("output_bytes", output_bytes),
            data_bytes=_limit("data_bytes", data_bytes),
            data_depth=_limit("data_depth", data_depth),
            code_depth=_limit("code_depth", code_depth),
            integer_bits=_limit("integer_bits", integer_bits),
            printed_value_bytes=_limit("printed_value_bytes", printed_value_bytes))
        options = dataclasses.replace(self._options, **_given(
            limits=limits, atomic=atomic, file_name=file_name, input=input, on_output=on_output,
            on_error_output=on_error_output, on_display=on_display, on_rollback=on_rollback))
        other = Session(self._connection, self._states, self.name, options)
        other._temporary = self._temporary
        return other

    async def eval(self, code: str, /, **bindings: Any) -> Any:
        """Gives the last form's value. Each keyword is a variable that only this code sees."""
        return (await self._evaluate(code, bindings, capture=False)).value

    async def run(self, code: str, /, **bindings: Any) -> Result:
        """Like `eval`, but gives the whole Result, which has the output: none is printed."""
        return await self._evaluate(code, bindings, capture=True)

    async def call(self, procedure: str, /, *arguments: Any) -> Any:
        """Applies the procedure of that name to data. No code is read or compiled."""
        if self._options.input:
            raise ValueError("a call has no standard input; use eval, or pass it as an argument")
        state = self._ready()
        data = [Data(tagged_json=_data.encode(value, f"argument {index}", state.functions.offer))
                for index, value in enumerate(arguments, 1)]
        result = await Request(self._connection, state, self._options).send(
            "Call", procedure=_data.check_text(procedure, "the procedure's name"), arguments=data,
            limits=self._options.limits, atomic=self._options.atomic, replies=True,
            create_session=not state.exists)
        return result.value

    async def undo(self, to: int | None = None) -> None:
        """Goes back to before the last request, or before the one whose Result has that number."""
        await Request(self._connection, await self._made(), self._options).send(
            "Undo", to=_limit("to", to))

    async def interrupt(self) -> bool:
        """Stops the request in progress, which raises InterruptError. False if there was none."""
        with suppress(_errors.NotFoundError):
            return bool((await self._connection.call("Interrupt", session=self.name)).interrupted)
        return False

    async def fork(self, name: str | None = None) -> "Session":
        """Makes an independent copy, which is temporary unless it is given a name."""
        copy = Session(self._connection, self._states, name, self._options)
        state = await self._made()
        start = time.monotonic()
        try:
            response = await self._connection.call(
                "ForkSession", session=self.name, new_session=copy.name)
            for item in response.not_kept:
                _errors.warn(f"session {copy.name} lacks {item}", _errors.LossWarning)
        except _errors.ServerError as error:
            # If it is younger than this call, an attempt whose answer was lost has made it.
            repeated = error.code == "ALREADY_EXISTS" and error.attempts > 1
            if not (repeated and await copy._made_since(start)):
                raise
        self._states[copy.name] = SessionState(copy.name, copy._temporary, exists=True)
        self._states[copy.name].functions.by_name.update(state.functions.by_name)
        return copy

    async def save(self) -> Saved:
        """Returns once the session is on disk. The server needs --state-dir."""
        await self._made()
        response = await self._connection.call("SaveSession", session=self.name)
        return Saved(response.number, response.image_bytes, tuple(response.not_kept))

    async def close(self) -> None:
        """Deletes the session, and what was saved of it. A later request would make a new one."""
        await self._close(within=None)

    async def info(self) -> SessionInfo:
        """What the session is doing. It answers while the session is busy."""
        await self._make(self._state())
        return session_info((await self._connection.call("GetStats", session=self.name)).session)

    async def describe(self, name: str) -> str | None:
        """What a name means in this session, or None if it is not bound."""
        await self._make(self._state())
        response = await self._connection.call("Describe", session=self.name, source=name)
        return response.description if response.HasField("description") else None

    async def complete(self, prefix: str) -> list[str]:
        """The bound names that start with the last word of `prefix`."""
        await self._make(self._state())
        response = await self._connection.call("Complete", session=self.name, source=prefix)
        return list(response.matches)

    async def put_file(self, path: str, content: _files.Content) -> None:
        """Makes a file of the session from bytes, text, a pathlib.Path, an open file or pieces."""
        data = await _files.gather(self._connection.transport, content)
        await self._made()
        await _files.put(self._connection, self.name, path, data)

    async def get_file(self, path: str) -> bytes:
        """The content of one of the session's files."""
        await self._made()
        return await _files.get(self._connection, self.name, path)

    async def get_text(self, path: str, encoding: str = "utf-8") -> str:
        """The same, as text."""
        return (await self.get_file(path)).decode(encoding)

    async def download(self, path: str, to: StrPath | IO[bytes]) -> None:
        """Copies one of the session's files to a local path, or to an open binary file."""
        write = Path(to).write_bytes if isinstance(to, str | os.PathLike) else to.write
        await self._connection.transport.offload(partial(write, await self.get_file(path)))

    async def delete_file(self, path: str) -> None:
        """Like `put_file`, this can be undone."""
        await self._made()
        await self._connection.call(
            "DeleteFile", session=self.name, path=path, request_id=unique_name())

    async def files(self) -> list[FileInfo]:
        """The session's files, in order of path."""
        await self._made()
        found = await self._connection.pages("ListFiles", "files", session=self.name)
        return [FileInfo(file.path, file.bytes) for file in found]

    def _state(self) -> SessionState:
        return self._states.get(self.name) or self._states.setdefault(
            self.name, SessionState(self.name, self._temporary))

    def _ready(self) -> SessionState:
        """For a call that waits its turn in the session."""
        check_not_waiting(self._connection, self.name)
        return self._state()

    async def _made(self) -> SessionState:
        """The same, for one that cannot make the session itself."""
        return await self._make(self._ready())

    async def _make(self, state: SessionState) -> SessionState:
        if not state.exists:
            await self._connection.call("CreateSession", session=self.name, allow_existing=True)
            state.exists = True
        return state

    async def _made_since(self, start: float) -> bool:
        info = (await self._connection.call("GetStats", session=self.name)).session
        return bool(0 < info.age_seconds < time.monotonic() - start)

    async def _evaluate(self, code: str, bindings: dict[str, Any], capture: bool) -> Result:
        state = self._ready()
        return await evaluate(self._connection, state, self._options, code, bindings, capture,
                              create_session=not state.exists)

    async def _close(self, within: float | None) -> None:
        with suppress(_errors.NotFoundError):
            await self._connection.call("CloseSession", within=within, session=self.name)
        self._states.pop(self.name, None)
