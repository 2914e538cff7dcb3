"""The description is valid OpenAPI, and true."""

import json
from typing import Any

import node
from harness import write_files
from web import WebTest

SAMPLES = {"code": "(car (exit 1))", "procedure": "list", "number": 1, "new_session": "copy",
           "session": "other"}


class OpenApiTest(WebTest):
    flags = ["--state-dir", str(write_files({}))]

    def faults(self, description: Any, answers: list[Any]) -> str:
        folder = node.project("tests/server/http/validate.mjs")
        (folder / "in.json").write_text(
            json.dumps({"description": description, "answers": answers}))
        result = node.run(folder / "validate.mjs", str(folder / "in.json"))
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def test_each_route_answers_as_described(self) -> None:
        description = self.web.ok("GET", "/v1/openapi.json")
        answers = []
        for path, operations in description["paths"].items():
            if path in ("/mcp", "/v1/health", "/v1/openapi.json"):
                continue
            for method, operation in operations.items():
                self.web.ok("PUT", "/v1/sessions/s/files/f", b"{}")
                content = operation.get("requestBody", {}).get("content", {})
                needed = content.get("application/json", {}).get("schema", {}).get("required", [])
                reply = self.web.request(method.upper(), path.format(session="s", path="f"),
                                         {name: SAMPLES[name] for name in needed} or None)
                # These two need a request that is in progress.
                if not path.endswith(("/input", "/reply")):
                    self.assertEqual(reply.status, 200, f"{method} {path}: {reply.body!r}")
                if operation["operationId"] != "getFile":
                    answers.append({"path": path, "method": method, "status": reply.status,
                                    "body": reply.json})
        self.assertGreater(len(answers), 20)
        self.assertEqual(self.faults(description, answers), "")
        del description["info"]["title"]
        answers[0]["body"] = {"completeness": 1, "surprise": 1}
        self.assertEqual(len(self.faults(description, answers[:1]).splitlines()), 3)
