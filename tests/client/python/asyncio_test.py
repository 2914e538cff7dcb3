"""What is particular to the asyncio form of the Python SDK. The rest of its code is shared."""

import asyncio
import inspect
import unittest
from collections.abc import AsyncIterator

import sdks  # noqa: F401
import tarry
from harness import LOOP, PATIENCE, TARRY, Client, Relay, Server


class AsyncioTest(unittest.IsolatedAsyncioTestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.server = Server("--grace", "10ms")
        cls.addClassCleanup(cls.server.stop)

    async def asyncSetUp(self) -> None:
        self.relay = Relay(self.server)
        self.addCleanup(self.relay.close)
        self.sdk = await self.enterAsyncContext(tarry.aio.connect(self.relay.address))
        self.work = self.sdk.session()

    def test_both_forms_have_the_same_methods(self) -> None:
        for name in "Server", "Session":
            plain, other = ({method: list(inspect.signature(function).parameters)
                             for method, function in vars(getattr(module, name)).items()
                             if not method.startswith("_")} for module in (tarry, tarry.aio))
            self.assertEqual(plain, other)

    async def test_a_private_server(self) -> None:
        server = await asyncio.create_task(tarry.aio.connect(binary=TARRY))
        self.assertEqual(await server.eval("(+ a 1)", a=1), 2)
        await server.close()
        with self.assertRaisesRegex(tarry.UnavailableError, "closed"):
            await server.eval("1")

    async def test_requests_wait_together(self) -> None:
        barrier = asyncio.Barrier(8)
        places = await asyncio.gather(*(self.sdk.eval("(f)", f=barrier.wait) for _ in range(8)))
        self.assertEqual(sorted(places), list(range(8)))

    async def test_cancelling_interrupts(self) -> None:
        started = asyncio.Event()

        async def hang() -> None:
            started.set()
            await asyncio.Future()

        work = self.work.options(on_output=lambda _: started.set())
        for source in f"(define x 1) (display 1) {LOOP}", "(guard (e (#t (set! x 2))) (hang))":
            started.clear()
            task = asyncio.create_task(work.eval(source, hang=hang))
            await asyncio.wait_for(started.wait(), PATIENCE)
            task.cancel()
            with self.assertRaises(asyncio.CancelledError):
                await task
            self.assertEqual((await work.info()).state, "idle")
        self.assertEqual(await work.eval("x"), 1)

    async def test_closing_ends_a_request_with_an_error(self) -> None:
        started = asyncio.Event()
        work = self.sdk.session("left").options(on_output=lambda _: started.set())
        task = asyncio.create_task(work.eval(f"(display 1) {LOOP}"))
        await asyncio.wait_for(started.wait(), PATIENCE)
        await self.sdk.close()
        with self.assertRaisesRegex(tarry.UnavailableError, "closed"):
            await task
        Client(self.server.address).call("CloseSession", session="left")

    async def test_a_callback_runs_once_across_a_cut(self) -> None:
        seen = []

        async def note(x: int) -> int:
            self.relay.cut()
            seen.append(await asyncio.sleep(0.01, x))
            return -x

        self.assertEqual(await self.work.eval("(let* ((a (f 1)) (b (f 2))) (+ a b))", f=note), -3)
        self.assertEqual(seen, [1, 2])

    async def test_a_callback_may_leave_a_task_but_not_wait_for_its_session(self) -> None:
        with self.assertRaises(tarry.SchemeError) as caught:
            await self.work.eval("(f)", f=lambda: asyncio.gather(self.work.eval("1")))
        self.assertIsInstance(caught.exception.__cause__, tarry.DeadlockError)
        tasks = []
        later = self.work.eval("2")
        await self.work.eval("(f)", f=lambda: tasks.append(asyncio.create_task(later)))
        self.assertEqual(await tasks[0], 2)

    async def test_files(self) -> None:
        async def pieces() -> AsyncIterator[bytes]:
            for _ in range(3):
                yield bytes(200_000)

        await self.work.put_file("f", pieces())
        self.assertEqual(await self.work.get_file("f"), bytes(600_000))
        with self.assertRaises(tarry.NotFoundError):
            await self.work.get_file("g")
        with self.assertRaises(tarry.ServerError):
            await self.work.put_file("../f", bytes(1 << 21))
