"""Three servers behind the real HAProxy, driven by `tarry eval`, which must retry by itself."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from harness import (ENVIRONMENT, PATIENCE, TARRY, Client, State, Test, tarry, wait_until,
                     write_files)
from web import Web

sys.path.append("deploy")
from cluster import Cluster, Node  # noqa: E402

# Of the servers and of HAProxy, which inherit it.
os.environ.update(ENVIRONMENT)
INCREMENT = "(set! n (+ n 1)) n"


def open_on(node: Node) -> set[str]:
    return {one.name for one in Client(node.address).call("ListSessions").sessions
            if one.state not in (State.STATE_SAVED, State.STATE_ELSEWHERE)}


class ClusterTest(Test):
    def start(self, count: int, *flags: str) -> list[str]:
        folder = write_files({})
        self.log = folder / "log"
        self.cluster = self.enterContext(Cluster(
            TARRY, folder / "state", ["--workers", "1", *flags],
            log=self.enterContext(self.log.open("a"))))
        self.pool = self.enterContext(ThreadPoolExecutor(8))
        sessions = [f"counter-{number}" for number in range(count)]
        client = Client(self.cluster.address)
        for session in sessions:
            client.headers = [("tarry-session", session)]
            client.call("CreateSession", session=session)
            client.evaluate(session, "(define n 0)")
        return sessions

    def evaluate(self, session: str, source: str) -> Any:
        result = tarry("eval", "--server", self.cluster.address, "--json", "--session", session,
                       source)
        self.assertEqual(result.returncode, 0, result.stderr + self.log.read_text()[-2000:])
        return json.loads(result.stdout)

    def test_no_increment_is_lost_or_doubled_while_a_node_is_drained(self) -> None:
        sessions = self.start(100)
        node = self.cluster.nodes[0]
        its_own = open_on(node)
        self.assertTrue(10 < len(its_own) < 60, its_own)
        counts = dict.fromkeys(sessions, 0)
        done = threading.Event()
        self.addCleanup(done.set)

        def count(some: list[str]) -> None:
            while not done.is_set():
                for session in some:
                    result = self.evaluate(session, INCREMENT)
                    counts[session] += 1
                    self.assertEqual((result["values"], result.get("rollback")),
                                     ([str(counts[session])], None))

        counters = [self.pool.submit(count, sessions[start::8]) for start in range(8)]

        def wait_for_all_to_count() -> None:
            before = dict(counts)
            wait_until(lambda: [one.result() for one in counters if one.done()]
                       or all(counts[session] > before[session] for session in sessions))

        wait_until(lambda: sum(counts.values()) > 16)
        self.assertEqual(node.stop(), 0)
        wait_for_all_to_count()
        node.start()
        wait_until(lambda: open_on(node) == its_own or any(one.done() for one in counters))
        done.set()
        for one in counters:
            one.result()
        self.assertEqual([node.stop() for node in self.cluster.nodes], [0, 0, 0])
        survivor = Client(self.serve("--state-dir", str(self.log.with_name("state"))).address)
        self.assertEqual({session: int(survivor.evaluate(session, "n").value)
                          for session in sessions}, counts)

    def test_http_reaches_the_same_node_as_grpc_and_survives_a_drain(self) -> None:
        sessions = self.start(12)
        web = Web(self.cluster.http_address)
        self.addCleanup(web.close)
        owners = [open_on(node) for node in self.cluster.nodes]
        for session in sessions:
            self.assertEqual(web.eval(INCREMENT, session=session)["data"], [1])
            web.ok("POST", f"/v1/sessions/{session}/eval", {"code": INCREMENT})
            web.ok("POST", "/mcp", {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {
                "name": "evaluate", "arguments": {"code": INCREMENT, "session": session}}})
            # Had it moved, its epoch would have risen.
            self.assertEqual(web.ok("GET", f"/v1/sessions/{session}")["session"]["epoch"], 1)
        self.assertEqual([open_on(node) for node in self.cluster.nodes], owners)
        for session in sessions:  # The proxy cannot see these names, so the sessions move.
            self.assertEqual(web.eval(INCREMENT + " " * 20_000, session=session)["data"], [4])
        self.assertEqual(self.cluster.nodes[0].stop(), 0)
        self.assertEqual([web.eval("n", session=session)["data"] for session in sessions],
                         [[4]] * 12)

    def test_an_http_client_that_hangs_up_stops_its_throw_away_request(self) -> None:
        self.start(0)
        clients = [Client(node.address) for node in self.cluster.nodes]

        def active() -> int:
            return sum(client.call("GetStats").server.active_requests for client in clients)

        web = Web(self.cluster.http_address)
        web.send("POST", "/v1/eval", {"code": "(let loop () (loop))", "timeout": "1h"})
        wait_until(lambda: active() == 1)
        web.close()
        wait_until(lambda: active() == 0)

    def test_a_killed_node_s_sessions_go_back_to_their_last_save(self) -> None:
        sessions = self.start(24, "--save-after", "1h")
        client = Client(self.cluster.address)
        for session in sessions:
            client.headers = [("tarry-session", session)]
            client.evaluate(session, "(set! n 10)")
            client.call("SaveSession", session=session)
            client.evaluate(session, "(set! n 20)")
        node = self.cluster.nodes[1]
        its_own = open_on(node)
        waiting = subprocess.Popen(
            [TARRY, "eval", "--server", self.cluster.address, "--session", min(its_own),
             '(display "begun\\n") (read)'], text=True, env=ENVIRONMENT, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.enterContext(waiting)
        assert waiting.stdout and waiting.stderr
        self.assertEqual(waiting.stdout.readline(), "begun\n")
        node.stop(signal.SIGKILL)
        for session, result in zip(sessions, self.pool.map(
                lambda session: self.evaluate(session, INCREMENT), sessions)):
            self.assertEqual((result["values"], result.get("rollback", {}).get("number")),
                             (["11"], 2) if session in its_own else (["21"], None))
        self.assertEqual(waiting.wait(PATIENCE), 3)
        self.assertRegex(waiting.stderr.read(), "request was lost: .* rolled back")


class CommandTest(Test):
    def test_it_serves_and_starts_a_node_again(self) -> None:
        process = self.enterContext(subprocess.Popen(
            [sys.executable, "deploy/cluster.py", "--tarry", TARRY, "--port", "0", "--log-level",
             "off"], stdout=subprocess.PIPE, text=True))
        self.addCleanup(process.terminate)
        assert process.stdout
        lines = [process.stdout.readline() for _ in range(5)]
        self.assertEqual(tarry("eval", "--server", lines[3].split()[-1], "(+ 1 2)").stdout, "3\n")
        os.kill(int(re.findall(r"process (\d+)", lines[0])[0]), signal.SIGTERM)
        self.assertEqual(process.stdout.readline(), "node1 has ended with 0\n")
        self.assertEqual(process.stdout.readline().split()[-1], lines[0].split()[-1])
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 0)
