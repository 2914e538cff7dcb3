"""Both transports and both revisions, with the protocol's own client."""

import node
from harness import TARRY, Test
from web import WebServer


class ClientTest(Test):
    def check(self, *arguments: str) -> None:
        result = node.run(node.project("tests/server/mcp/client.mjs") / "client.mjs", *arguments)
        self.assertEqual((result.stdout, result.returncode), ("passed\n", 0), result.stderr)

    def test_stdio(self) -> None:
        self.check("2026-07-28", TARRY)

    def test_stdio_with_a_handshake_and_a_server(self) -> None:
        self.check("2025-11-25", TARRY, "--server", self.serve().address)

    def test_http(self) -> None:
        server = WebServer()
        self.addCleanup(server.stop)
        for revision in ["2026-07-28", "2025-11-25"]:
            with self.subTest(revision=revision):
                self.check(revision, f"http://{server.http_address}/mcp")
