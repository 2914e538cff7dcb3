"""The exceptions and warnings."""

import sys
import warnings
from types import FrameType

from ._results import Location, Result


class TarryError(Exception):
    """The base of this package's exceptions."""


class StartError(TarryError):
    """A private server could not be started."""


class DeadlockError(TarryError):
    """A callback or a handler asked something of the session that is waiting for it."""


class EvaluationError(TarryError):
    """A request ran, and failed. The session goes on."""

    def __init__(self, message: str, report: str, location: Location,
                 backtrace: tuple[Location, ...], result: Result) -> None:
        super().__init__(message, report, location, backtrace, result)
        self.message = message
        self.report = report  # With the position, the source line and the backtrace.
        self.file, self.line, self.column = location.file, location.line, location.column
        self.backtrace = backtrace  # Innermost first.
        self.result = result

    def __str__(self) -> str:
        return self.report.rstrip() or self.message

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.message!r})"


class SchemeError(EvaluationError):
    """The program raised an error that it did not catch."""


class TimeLimitError(EvaluationError):
    """The request passed its `timeout`."""


class MemoryLimitError(EvaluationError):
    """The session passed its `memory`."""


class OutputLimitError(EvaluationError):
    """The request passed its `output_bytes`."""


class InterruptError(EvaluationError):
    """The request was interrupted."""


class ServerError(TarryError):
    """A call was refused or lost. `code` names gRPC's status, such as "RESOURCE_EXHAUSTED"."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.message = message
        self.code = code
        self.attempts = 1  # How often the call was tried.

    def __str__(self) -> str:
        return self.message


class UnavailableError(ServerError):
    """The server could not be reached in time. A request that had been sent may have run."""


class AuthenticationError(ServerError):
    """The token is missing or wrong."""


class NotFoundError(ServerError):
    """The server has no such session, file or request."""


class DataLossError(ServerError):
    """The request was lost in a rollback, or the saved session cannot be read."""


class RollbackWarning(UserWarning):
    """The session went back to a save, and the request ran on that older state."""


class LossWarning(UserWarning):
    """Some output was dropped while the connection was down, or a fork lacks something."""


def warn(message: str, category: type[Warning]) -> None:
    """Blames the nearest caller that is outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, level)
