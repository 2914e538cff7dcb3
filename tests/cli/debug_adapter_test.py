"""`tarry debug`, through the Debug Adapter Protocol's own test client, and as raw bytes."""

import json
import re
from pathlib import Path
from typing import Any

import node
from harness import LOOP, TARRY, Test, tarry, write_files

TOKEN = "a" * 32


def framed(*messages: Any) -> str:
    texts = [each if isinstance(each, str) else json.dumps(each) for each in messages]
    return "".join(f"Content-Length: {len(text)}\r\n\r\n{text}" for text in texts)


def messages_in(output: str) -> list[Any]:
    return [json.loads(text) for text in re.split(r"Content-Length: \d+\s+", output)[1:]]


class AdapterTest(Test):
    def test_with_the_protocols_client(self) -> None:
        folder = write_files({"tokens": TOKEN})
        server = self.serve("--tokens", str(folder / "tokens"))
        script = node.project("tests/cli/debug_adapter.mjs") / "debug_adapter.mjs"
        result = node.run(script, TARRY, str(folder), server.address, TOKEN)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertRegex(result.stdout, r"pass 11\b")

    def test_what_is_not_a_request_gets_an_error_response(self) -> None:
        result = tarry("debug", stdin=framed(
            "{", "[" * 100000, "5", {"seq": 1}, {"seq": 2, "type": "event", "command": "threads"},
            {"seq": 3, "type": "request", "command": "threads"}))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        *refusals, last = messages_in(result.stdout)
        causes = ["not JSON", "too deeply", "must be an object", "command is missing", "type must"]
        self.assertEqual(len(refusals), len(causes))
        for refusal, cause in zip(refusals, causes):
            self.assertFalse(refusal["success"])
            self.assertIn(cause, refusal["message"])
        self.assertEqual((last["seq"], last["request_seq"], last["success"]), (6, 3, True))

    def test_a_bad_header_ends_it_with_the_cause(self) -> None:
        for text, cause in [("hello\r\n\r\n", "Content-Length"), ("x" * 2000, "Content-Length"),
                            ("Content-Length: -1\r\n\r\n", "must be a number"),
                            ("Content-Length: 99999999999\r\n\r\n", "up to 16 MB"),
                            ("Content-Length: 9\r\n\r\n{", "ended inside a message")]:
            result = tarry("debug", stdin=text)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(cause, result.stderr)

    def test_the_program_ends_when_the_editor_has_gone(self) -> None:
        program = write_files({"loop.scm": LOOP}) / "loop.scm"
        result = tarry("debug", stdin=framed(
            {"command": "launch", "arguments": {"program": str(program)}},
            {"command": "configurationDone"}))
        self.assertEqual(result.returncode, 0)
        self.assertEqual([each["success"] for each in messages_in(result.stdout)], [True, True])

    def test_the_settings_in_the_manual_are_json(self) -> None:
        blocks = re.findall(r"(?ms)^```json\n(.*?)^```", Path("docs/debugging.md").read_text())
        manifest, settings = map(json.loads, blocks)
        [debugger] = manifest["contributes"]["debuggers"]
        self.assertEqual({each["type"] for each in settings["configurations"]}, {debugger["type"]})
