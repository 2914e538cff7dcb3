"""Runs Scheme on a Tarry server, with data in and out. `tarry.aio` is the same for asyncio.

    with tarry.connect() as server:
        work = server.session("work")
        work.eval("(define (total prices) (apply + prices))")
        work.call("total", [12, 30])  # 42
"""

from . import aio
from ._blocking import Server, Session, connect
from ._data import Cycle, Opaque, Table
from ._errors import (
    AuthenticationError, DataLossError, DeadlockError, EvaluationError, InterruptError,
    LossWarning, MemoryLimitError, NotFoundError, OutputLimitError, RollbackWarning, SchemeError,
    ServerError, StartError, TarryError, TimeLimitError, UnavailableError)
from ._results import Display, FileInfo, Location, Result, Rollback, Saved, SessionInfo

__all__ = [
    "AuthenticationError", "Cycle", "DataLossError", "DeadlockError", "Display", "EvaluationError",
    "FileInfo", "InterruptError", "Location", "LossWarning", "MemoryLimitError", "NotFoundError",
    "Opaque", "OutputLimitError", "Result", "Rollback", "RollbackWarning", "Saved", "SchemeError",
    "Server", "ServerError", "Session", "SessionInfo", "StartError", "Table", "TarryError",
    "TimeLimitError", "UnavailableError", "aio", "connect",
]

# So that a traceback shows the name by which to catch it.
for _export in map(globals().get, __all__):
    if isinstance(_export, type) and issubclass(_export, Exception):
        _export.__module__ = __name__
