"""What becomes of open calls through the real HAProxy, when there are many or a server fails."""

import os
import signal
import sys
from typing import Any

import grpc
from harness import (ENVIRONMENT, TARRY, Client, Code, State, Status, Test, finish, tarry,
                     wait_until, write_files)
from web import Web

sys.path.append("deploy")
from cluster import Cluster, Node  # noqa: E402

# Of the servers and of HAProxy, which inherit it.
os.environ.update(ENVIRONMENT)


class ProxyTest(Test):
    def setUp(self) -> None:
        folder = write_files({})
        self.log = folder / "log"
        self.cluster = self.enterContext(Cluster(
            TARRY, folder / "state", ["--workers", "1", "--grace", "1m", "--lease", "2s"],
            log=self.enterContext(self.log.open("a"))))
        self.client = Client(self.cluster.address)

    def start_waiting(self, session: str) -> Any:
        self.client.headers = [("tarry-session", session)]
        call = self.client.start(session, "(read-line)", more_input=True, create_session=True)
        next(call)
        return call

    def node_of(self, session: str) -> Node:
        [node] = [node for node in self.cluster.nodes
                  for one in Client(node.address).call("ListSessions").sessions
                  if one.name == session and one.state != State.STATE_ELSEWHERE]
        return node

    def test_the_calls_of_a_server_that_hangs_end(self) -> None:
        call = self.start_waiting("work")
        node = self.node_of("work")
        web = Web(self.cluster.http_address)
        self.addCleanup(web.close)
        node.process.send_signal(signal.SIGSTOP)
        self.addCleanup(node.process.kill)
        unanswered = self.client.start("work", "1")
        web.send("POST", "/v1/sessions/work/eval", {"code": "1"})
        for one in call, unanswered:
            with self.assertRaises(grpc.RpcError) as caught:
                finish(one)
            # Tarry's clients take each of these for a lost connection.
            self.assertIn(caught.exception.code(), [Code.UNAVAILABLE, Code.CANCELLED, Code.UNKNOWN])
        self.assertEqual(web.receive().status, 502)
        moved = tarry("eval", "--server", self.cluster.address, "--session", "work", "(+ 1 2)")
        self.assertEqual(moved.stdout, "3\n", moved.stderr)

    def test_a_drain_finishes_its_streams(self) -> None:
        call = self.start_waiting("work")
        node = self.node_of("work")
        node.process.send_signal(signal.SIGTERM)
        wait_until(lambda: "Server nodes/" + node.name + " is stopping" in self.log.read_text())
        Client(node.address).call("SendInput", session="work", data=b"last\n")
        self.assertEqual(finish(call).value, '"last"')

    def test_an_interrupt_gets_past_many_open_streams(self) -> None:
        calls = [self.start_waiting(f"session-{number}") for number in range(120)]
        self.client.call("Interrupt", session="session-119")
        self.assert_ended(finish(calls[-1]), Status.STATUS_INTERRUPTED)
        for node in self.cluster.nodes:
            node.process.kill()
