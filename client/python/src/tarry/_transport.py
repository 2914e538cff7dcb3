"""The two ways of waiting: by blocking, and in asyncio.

The rest of the package is written once, as coroutines that wait only through a Transport. Those of
BlockingTransport never suspend, so `finish` can run them with no event loop.
"""

import asyncio
import contextvars
import inspect
import time
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import grpc
import grpc.aio

from ._messages import Message

T = TypeVar("T")


class Transport(ABC):
    channels: Any  # The module that makes them.

    @abstractmethod
    async def wait(self, result: Any) -> Any:
        """The result of one of gRPC's operations."""

    @abstractmethod
    async def read(self, call: Any) -> Message | None:
        """A stream's next message, or None at its end."""

    @abstractmethod
    async def sleep(self, seconds: float) -> None:
        ...

    @abstractmethod
    async def offload(self, work: Callable[[], T]) -> T:
        """Does work that blocks, such as reading a file."""

    @abstractmethod
    async def settle(self, awaitable: Awaitable[T]) -> T:
        """Waits for a coroutine of the user's."""

    async def apply(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Calls a function of the user's, which may be plain or async."""
        result = function(*arguments)
        return await self.settle(result) if inspect.isawaitable(result) else result


class AsyncTransport(Transport):
    channels = grpc.aio

    async def wait(self, result: Any) -> Any:
        return await result

    async def read(self, call: Any) -> Message | None:
        message = await call.read()
        return None if message is grpc.aio.EOF else message

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def offload(self, work: Callable[[], T]) -> T:
        return await asyncio.to_thread(work)

    async def settle(self, awaitable: Awaitable[T]) -> T:
        return await awaitable


class BlockingTransport(Transport):
    channels = grpc

    async def wait(self, result: Any) -> Any:
        return result

    async def read(self, call: Any) -> Message | None:
        return next(call, None)

    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    async def offload(self, work: Callable[[], T]) -> T:
        return work()

    async def settle(self, awaitable: Awaitable[T]) -> T:
        def run() -> T:
            return asyncio.run(AsyncTransport().settle(awaitable))

        if not _loop_is_running():
            return run()
        context = contextvars.copy_context()
        with ThreadPoolExecutor(1) as pool:  # As in a notebook, whose loop we are holding up.
            return pool.submit(lambda: context.run(run)).result()


def _loop_is_running() -> bool:
    try:
        return asyncio.get_running_loop().is_running()
    except RuntimeError:
        return False


def finish(coroutine: Coroutine[Any, Any, T]) -> T:
    """Runs a coroutine that waits only through a BlockingTransport."""
    try:
        coroutine.send(None)
    except StopIteration as stop:
        result: T = stop.value
        return result
    raise AssertionError("a blocking call tried to suspend")
