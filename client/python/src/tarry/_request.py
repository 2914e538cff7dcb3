"""One request, from sending it to its outcome, over however many connections that takes."""

import sys
from collections import deque
from contextlib import suppress
from typing import Any

import grpc

from . import _data, _errors
from ._connection import Backoff, Connection, had_no_effect
from ._messages import Data, Message, enum_name, request_type, response_type
from ._results import Display, Location, Result, Rollback
from ._state import Function, Options, SessionState, keeping_waiting, unique_name

_ERRORS = {
    "timeout": _errors.TimeLimitError,
    "out_of_memory": _errors.MemoryLimitError,
    "output_limit": _errors.OutputLimitError,
    "interrupted": _errors.InterruptError,
}
_SECONDS_TO_INTERRUPT = 5
# The refusals of input or of a reply that mean only that the request has ended.
_ENDED = ("FAILED_PRECONDITION", "NOT_FOUND")


def _location(message: Message) -> Location:
    return Location(message.procedure or None, message.file or None, message.line or None,
                    message.column or None)


def as_bytes(content: Any, what: str) -> bytes:
    if isinstance(content, str):
        return _data.check_text(content, what).encode()
    if isinstance(content, bytes | bytearray | memoryview):
        return bytes(content)
    raise TypeError(f"{what} must be str or bytes, not {type(content).__qualname__}")


class Request:
    """With `capture`, output that has no handler goes into the result, and is not printed."""

    def __init__(self, connection: Connection, session: SessionState, options: Options,
                 capture: bool = False) -> None:
        self._connection = connection
        self._transport = connection.transport
        self._session = session
        self._options = options
        self._capture = capture
        self._ids: dict[str, Any] = {"session": session.name, "request_id": unique_name()}
        self._arrived = False  # An event has shown that the server has the request.
        self._last_event = 0
        self._fragments: list[bytes] = []
        self._last_callback = 0
        self._failures: deque[tuple[str, Exception]] = deque(maxlen=32)  # Of callbacks.
        self._input_sent = 0
        self._input_ended = False
        self._output: list[str] = []
        self._error_output: list[str] = []
        self._displays: list[Display] = []

    async def send(self, method: str, **fields: Any) -> Result:
        request = request_type(method)(**self._ids, **fields)
        try:
            outcome = await self._follow(method, request, fields.get("temporary_session", False))
        except BaseException as error:
            if isinstance(error, _errors.NotFoundError) and not self._arrived:
                self._session.exists, self._session.rollbacks = False, None
            elif self._arrived or not isinstance(error, _errors.ServerError):
                # Ctrl-C, cancellation or a handler's exception: nobody wants the outcome now.
                await self._abandon(error)
            raise
        return await self._conclude(outcome)

    async def _follow(self, method: str, request: Message, throwaway: bool) -> Message:
        """Sends the request until it has arrived, which is safe since an id runs only once."""
        backoff = Backoff(self._connection)
        while True:
            if self._arrived:
                self._fragments.clear()  # The event will come again from its start.
                method = "Attach"
                request = request_type(method)(**self._ids, after_event=self._last_event)
            call = self._connection.start("unary_stream", method, request, self._session.name)
            try:
                while True:
                    try:
                        event = await self._connection.read(call)
                    except grpc.RpcError as error:
                        failure = error
                        break
                    if event is None:
                        raise self._connection.failure("the stream ended with no outcome")
                    backoff.reset()
                    if (outcome := await self._receive(event)) is not None:
                        with suppress(grpc.RpcError):
                            await self._connection.read(call)  # Its end, so as not to cancel it.
                        return outcome
            finally:
                call.cancel()
            if throwaway and not had_no_effect(failure):
                raise self._connection.translate(failure)  # Its session ended with the call.
            await backoff.wait(failure)

    async def _abandon(self, cause: BaseException) -> None:
        if isinstance(cause, GeneratorExit | _errors.UnavailableError):
            return
        with suppress(_errors.ServerError):
            if not await self._interrupt() and not self._arrived:
                await self._transport.sleep(0.1)  # The interrupt may have overtaken the request.
                await self._interrupt()

    async def _interrupt(self) -> bool:
        with suppress(_errors.NotFoundError):
            return bool((await self._connection.call(
                "Interrupt", within=_SECONDS_TO_INTERRUPT, **self._ids)).interrupted)
        return False

    async def _receive(self, event: Message) -> Message | None:
        """Returns the outcome, if this is it."""
        self._arrived = self._session.exists = True
        if event.HasField("fragment"):
            self._fragments.append(event.fragment.data)
            if not event.fragment.last:
                return None
            event = response_type("Attach").FromString(b"".join(self._fragments))
            self._fragments.clear()
        self._last_event = event.number or self._last_event
        match event.WhichOneof("kind"):
            case "outcome":
                return event.outcome
            case "output":
                await self._write(event.output, self._options.on_output, self._output, sys.stdout)
            case "error_output":
                await self._write(event.error_output, self._options.on_error_output,
                                  self._error_output, sys.stderr)
            case "display":
                await self._show(
                    Display(event.display.text, event.display.media_type, event.display.data))
            case "input_request":
                await self._supply_input(event.input_request.offset)
            case "callback":
                await self._answer(event.callback)
            case "gap":
                self._last_event = event.gap.last_event
                _errors.warn(f"some output of request {self._ids['request_id']} was dropped while "
                             "the connection was down (the server's --replay bounds what is kept)",
                             _errors.LossWarning)
        return None

    async def _apply(self, function: Function, *arguments: Any) -> Any:
        with keeping_waiting(self._connection, self._session.name):
            return await self._transport.apply(function, *arguments)

    async def _write(self, text: str, handler: Function | None, kept: list[str], file: Any) -> None:
        if handler:
            await self._apply(handler, text)
        elif self._capture:
            kept.append(text)
        else:
            print(text, end="", file=file, flush=True)

    async def _show(self, display: Display) -> None:
        if self._options.on_display:
            await self._apply(self._options.on_display, display)
        elif self._capture:
            self._displays.append(display)
        else:
            await self._write(display.text, self._options.on_output, self._output, sys.stdout)

    async def _tell(self, method: str, **fields: Any) -> None:
        try:
            await self._connection.call(method, **self._ids, **fields)
        except _errors.ServerError as error:
            if error.code not in _ENDED:  # Otherwise the stream will say how it ended.
                raise

    async def _supply_input(self, offset: int) -> None:
        read = self._options.input
        if offset < self._input_sent or self._input_ended or not callable(read):
            return  # It has asked again after a reconnect.
        data = as_bytes(await self._apply(read) or b"", "input")
        self._input_sent, self._input_ended = offset + len(data), not data
        await self._tell("SendInput", data=data, offset=offset, end_of_file=not data)

    async def _answer(self, callback: Message) -> None:
        if callback.number <= self._last_callback:
            return  # It has asked again after a reconnect, and our reply has reached it since.
        self._last_callback = callback.number
        functions = self._session.functions
        try:
            if callback.function not in functions.by_name:
                raise LookupError(f"the function {callback.function} belongs to another client")
            value = await self._apply(functions.by_name[callback.function],
                                      *_data.decode(callback.arguments))
            text = _data.encode(value, "the function's result", functions.offer)
        except Exception as error:
            return await self._fail(callback, error)
        try:
            await self._tell("SendReply", number=callback.number, value=Data(tagged_json=text))
        except _errors.ServerError as error:
            if error.code not in ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED"):
                raise
            await self._fail(callback, error)

    async def _fail(self, callback: Message, error: Exception) -> None:
        message = f"{type(error).__name__}: {error}".removesuffix(": ")[:2000]
        message = message.encode(errors="backslashreplace").decode()
        self._failures.appendleft((message, error))
        await self._tell("SendReply", number=callback.number, error=message)

    async def _notice_rollback(self, outcome: Message) -> Rollback | None:
        seen, self._session.rollbacks = self._session.rollbacks, outcome.rollbacks
        if outcome.HasField("rollback"):
            rollback = Rollback(outcome.rollback.message, outcome.rollback.number)
        elif seen is not None and seen < outcome.rollbacks:  # Another client was told.
            rollback = Rollback(f"session {self._session.name} has been rolled back to a save "
                                f"since your last request (rollback {outcome.rollbacks})")
        else:
            return None
        if self._options.on_rollback:
            await self._transport.apply(self._options.on_rollback, rollback)
        else:
            _errors.warn(rollback.message, _errors.RollbackWarning)
        return rollback

    async def _conclude(self, outcome: Message) -> Result:
        result = Result(
            values=tuple(map(_data.decode, outcome.data)), printed=tuple(outcome.values),
            output="".join(self._output), error_output="".join(self._error_output),
            displays=tuple(self._displays), number=outcome.number, seconds=outcome.run_seconds,
            exit_code=outcome.exit_code if outcome.HasField("exit_code") else None,
            rollback=await self._notice_rollback(outcome))
        status, error = enum_name(outcome, "status"), outcome.error
        if status == "ok":
            return result
        cause = next((cause for text, cause in self._failures if text in error.message), None)
        raise _ERRORS.get(status, _errors.SchemeError)(
            error.message, error.report, _location(error.location),
            tuple(map(_location, error.backtrace)), result) from cause
