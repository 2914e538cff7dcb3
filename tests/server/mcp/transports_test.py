"""What the protocol's own client never sends, and the flags of `tarry mcp`."""

import json
from typing import Any

from harness import LOOP, Client, Test, tarry, write_files
from web import JSON, Reply, WebTest

CURRENT = "2026-07-28"


def message(method: str, id: Any = 1, version: str = "", **params: Any) -> dict[str, Any]:
    if version:
        params["_meta"] = {"io.modelcontextprotocol/protocolVersion": version,
                           "io.modelcontextprotocol/clientCapabilities": {}}
    return {"jsonrpc": "2.0", "method": method, "params": params} | ({"id": id} if id else {})


def tool(name: str, id: Any = 1, version: str = "", **arguments: Any) -> dict[str, Any]:
    return message("tools/call", id, version, name=name, arguments=arguments)


def text(response: Any) -> str:
    return response["result"]["content"][0]["text"]


class StdioTest(Test):
    def pipe(self, messages: list[Any], *flags: str) -> list[Any]:
        lines = [each if isinstance(each, str) else json.dumps(each) for each in messages]
        result = tarry("mcp", *flags, stdin="\n".join(lines))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return [json.loads(line) for line in result.stdout.splitlines()]

    def test_bad_messages_get_errors_and_it_goes_on(self) -> None:
        responses = self.pipe([
            "{", "[]", "", '{"jsonrpc": "2.0", "id": null, "method": "ping"}', '{"id": 7}',
            message("nothing"), message("notifications/nothing", None), message("server/discover"),
            message("tools/list", version="2099-01-01"), message("tools/call"),
            message("tools/call", name="evaluate", arguments=[]), message("ping", 10**30)])
        codes = [(each.get("id"), each.get("error", {}).get("code")) for each in responses]
        self.assertEqual(codes,
                         [(None, -32700), (None, -32600), (None, -32600), (7, -32600), (1, -32601),
                          (1, -32602), (1, -32022), (1, -32602), (1, -32602), (10**30, None)])
        self.assertEqual(responses[6]["error"]["data"]["supported"][:2], [CURRENT, "2025-11-25"])

    def test_initialize_agrees_on_a_revision(self) -> None:
        responses = self.pipe([message("initialize", protocolVersion=version)
                               for version in ["2024-11-05", "2025-06-18", CURRENT, "1"]])
        self.assertEqual([each["result"]["protocolVersion"] for each in responses],
                         ["2024-11-05", "2025-06-18", "2025-11-25", "2025-11-25"])

    def test_calls_that_share_a_session_keep_their_order(self) -> None:
        responses = self.pipe([
            tool("evaluate", 1, code="(define n 0)"),
            *(tool("evaluate", id, code="(set! n (+ n 1)) n") for id in range(2, 22)),
            tool("fork", 22, new_session="copy"),
            tool("evaluate", 23, code="(list n x)", session="copy", bindings={"x": [1.0, 10**30]})])
        self.assertEqual([text(each) for each in responses[1:21]], [str(n) for n in range(1, 21)])
        self.assertEqual(repr(responses[22]["result"]["structuredContent"]["data"]),
                         repr([[20, [1.0, 10**30]]]))

    def test_a_missing_file_is_a_tool_error_and_nothing_is_logged(self) -> None:
        [response] = self.pipe([tool("read_file", path="absent")])
        self.assertEqual((response["result"]["isError"], text(response)),
                         (True, "The session has no file absent."))

    def test_a_cancelled_call_has_no_response(self) -> None:
        responses = self.pipe([tool("evaluate", "a", code=LOOP),
                               message("notifications/cancelled", None, requestId="a"),
                               tool("evaluate", "b", code="1")])
        self.assertEqual([(each["id"], text(each)) for each in responses], [("b", "1")])

    def test_the_end_of_input_stops_an_endless_call_and_answers_all(self) -> None:
        endless, queued = self.pipe([tool("evaluate", 1, code=LOOP, timeout="1h"),
                                     tool("evaluate", 2, code="1")])
        self.assertEqual(endless["result"]["structuredContent"]["status"], "interrupted")
        self.assertEqual((queued["id"], text(queued)),
                         (2, "The call was interrupted before it began."))

    def test_a_tool_cannot_lengthen_the_timeout(self) -> None:
        [response] = self.pipe([tool("evaluate", code=LOOP, timeout="1h")], "--timeout", "20ms")
        self.assertEqual(response["result"]["structuredContent"]["status"], "timeout")

    def test_the_sandbox(self) -> None:
        folder = write_files({"in": "7"})
        copy = tool("evaluate", code=f'(let ((n (with-input-from-file "{folder}/in" read)))'
                                     f'(with-output-to-file "{folder}/out" (lambda () (write n))))')
        self.assertIn("--allow-read", text(self.pipe([copy])[0]))
        self.assertIn("--allow-write", text(self.pipe([copy], "--allow-read", str(folder))[0]))
        self.assertFalse((folder / "out").exists())
        self.pipe([copy], "--allow-write", str(folder))
        self.assertEqual((folder / "out").read_text(), "7")

    def test_state_is_kept_in_a_folder_or_on_a_server(self) -> None:
        address = self.serve().address
        for flags in [["--state-dir", str(write_files({}))],
                      ["--server", address, "--session", "s"]]:
            self.pipe([tool("evaluate", code="(define kept 5)")], *flags)
            self.assertEqual(text(self.pipe([tool("evaluate", code="kept")], *flags)[0]), "5")
        self.assertEqual(Client(address).evaluate("s", "kept").value, "5")


class HttpTest(WebTest):
    def post(self, body: Any, **headers: str) -> Reply:
        return self.web.request("POST", "/mcp", body, JSON | {
            name.replace("_", "-"): value for name, value in headers.items() if value})

    def test_headers_must_repeat_the_body(self) -> None:
        body = tool("evaluate", version=CURRENT, code="1")
        right = {"mcp_protocol_version": CURRENT, "mcp_method": "tools/call",
                 "mcp_name": "evaluate"}
        for name in ["evaluate", "=?base64?ZXZhbHVhdGU=?="]:
            self.assertEqual(text(self.post(body, **right | {"mcp_name": name}).json), "1")
        for header in right:
            for value in ["", "2025-11-25"]:
                reply = self.post(body, **right | {header: value})
                self.assertEqual((reply.status, reply.json["error"]["code"]), (400, -32020))

    def test_statuses(self) -> None:
        for body, version, status, code in [
                (message("nothing", version=CURRENT), CURRENT, 404, -32601),
                (message("nothing"), "2025-11-25", 200, -32601),
                (message("nothing"), CURRENT, 400, -32602),
                (message("nothing"), "1999-01-01", 400, -32022),
                (message("nothing", version="2099-01-01"), "2099-01-01", 400, -32022),
                (b"{", CURRENT, 400, -32700)]:
            reply = self.post(body, mcp_protocol_version=version, mcp_method="nothing")
            self.assertEqual((reply.status, reply.json["error"]["code"]), (status, code))
        reply = self.post(message("notifications/initialized", None))
        self.assertEqual((reply.status, reply.body), (202, b""))
        self.assertEqual([self.web.request(method, "/mcp").status for method in ("GET", "DELETE")],
                         [405, 405])

    def test_each_mcp_session_has_its_own_default_session(self) -> None:
        ids = [self.post(message("initialize", protocolVersion="2025-11-25"))
               .headers["Mcp-Session-Id"] for _ in range(2)]
        for id in ids:
            self.post(tool("evaluate", code=f'(define own "{id}")'), mcp_session_id=id)
        self.assertEqual([self.web.eval("own", session=id)["data"] for id in ids],
                         [[id] for id in ids])
        self.web.request("DELETE", "/mcp", None, {"Mcp-Session-Id": ids[0]})
        self.assertEqual([self.post(message("ping"), mcp_session_id=id).status
                          for id in [*ids, "made-up"]], [404, 200, 404])
        self.assert_error(self.web.request("GET", f"/v1/sessions/{ids[0]}"), 404)

    def test_a_header_names_the_default_session(self) -> None:
        self.post(tool("evaluate", code="(define x 3)"), tarry_session=self.session)
        self.assertEqual(self.web.eval("x", session=self.session)["data"], [3])

    def test_to_hang_up_is_to_cancel(self) -> None:
        other = self.connect()
        other.send("POST", "/mcp", tool("evaluate", code=LOOP, timeout="1h", session=self.session))
        self.web.wait_for(self.session, "running")
        other.close()
        self.web.wait_for(self.session, "idle")
