"""The kernel's debugger, by the messages that JupyterLab sends. tests/browser has the real one."""

from typing import Any

from harness import LOOP, PATIENCE, Test
from kernel_test import Notebook, install

HALF = "(define (half n)\n  (let ((result (/ n 2)))\n    (list 'λ result)))"
# What JupyterLab's own function gives for it, with the kernel's seed.
HALF_HASH = "2390177335"


class Panel(Notebook):
    def send(self, command: str, **arguments: Any) -> None:
        self.client.control_channel.send(self.client.session.msg("debug_request", {
            "type": "request", "seq": 1, "command": command, "arguments": arguments}))

    def receive(self) -> Any:
        return self.client.get_control_msg(timeout=PATIENCE)["content"]

    def ask(self, command: str, **arguments: Any) -> Any:
        self.send(command, **arguments)
        response = self.receive()
        assert response["success"], response
        return response["body"]

    def switch_on(self) -> None:
        self.ask("initialize", adapterID="tarry")
        self.ask("attach")

    def break_in(self, code: str, line: int) -> str:
        path: str = self.ask("dumpCell", code=code)["sourcePath"]
        self.ask("setBreakpoints", source={"path": path}, breakpoints=[{"line": line}])
        return path

    def await_event(self, name: str) -> Any:
        while (content := self.client.get_iopub_msg(timeout=PATIENCE)["content"]).get(
                "event") != name:
            pass
        return content["body"]

    def await_stop(self) -> Any:
        """The innermost frame."""
        self.await_event("stopped")
        return self.ask("stackTrace", threadId=1)["stackFrames"][0]

    def locals(self, frame: Any) -> dict[str, str]:
        scope = self.ask("scopes", frameId=frame["id"])["scopes"][0]
        found = self.ask("variables", variablesReference=scope["variablesReference"])
        return {each["name"]: each["value"] for each in found["variables"]}

    def type(self, line: str) -> None:
        question = self.client.get_stdin_msg(timeout=PATIENCE)["content"]
        assert question["prompt"] == "debug> ", question
        self.client.input(line)


class DebuggerTest(Test):
    def open(self, *flags: str) -> Panel:
        install("--name", "test", *flags)
        panel = Panel("test")
        self.addCleanup(panel.close)
        return panel

    def test_a_remote_cell_from_before_the_debugger_was_on_has_a_breakpoint(self) -> None:
        panel = self.open("--server", self.serve().address)
        self.assertTrue(panel.manager.kernel_spec.metadata["debugger"])
        self.assertEqual(panel.reply(panel.client.kernel_info())["supported_features"],
                         ["debugger"])
        panel.run(HALF)
        self.assertFalse(panel.ask("debugInfo")["isStarted"])
        panel.switch_on()
        path = panel.break_in(HALF, 3)
        cell = panel.client.execute("(list (half 8))")
        frame = panel.await_stop()
        self.assertEqual((frame["name"], frame["source"]["path"], frame["line"]), ("half", path, 3))
        self.assertEqual(panel.locals(frame), {"n": "8", "result": "4"})
        self.assertEqual(panel.ask("source", source={"path": path})["content"], HALF)
        info = panel.ask("debugInfo")
        self.assertEqual(path, info["tmpFilePrefix"] + HALF_HASH + info["tmpFileSuffix"])
        self.assertEqual((info["stoppedThreads"], info["breakpoints"]),
                         ([1], [{"source": path, "breakpoints": [{"line": 3}]}]))
        self.assertEqual(panel.ask("richInspectVariables", variableName="n", frameId=frame["id"]),
                         {"data": {"text/plain": "8"}, "metadata": {}})
        panel.ask("copyToGlobals", srcVariableName="n", dstVariableName="n", srcFrameId=frame["id"])
        panel.ask("evaluate", expression=",back", context="repl", frameId=frame["id"])
        self.assertEqual(panel.locals(panel.await_stop()), {"n": "8"})
        # Switching it off lets the cell finish.
        panel.ask("disconnect")
        self.assertEqual(panel.finish(cell)[1], "((λ 4))")

    def test_the_variable_explorer_answers_at_any_time_and_leaves_no_history(self) -> None:
        panel = self.open()
        self.assertEqual(panel.ask("inspectVariables")["variables"], [])
        panel.switch_on()
        panel.run('(define rows (list "<a>" 2))')
        [rows] = panel.ask("inspectVariables")["variables"]
        children = panel.ask("variables", variablesReference=rows["variablesReference"])
        self.assertEqual([each["value"] for each in children["variables"]], ['"<a>"', "2"])
        html = panel.ask("richInspectVariables", variableName="rows")["data"]["text/html"]
        self.assertIn("&#60;a&#62;", html)
        self.assertEqual(panel.ask("richInspectVariables", variableName="none")["data"], {})
        cell = panel.begin(LOOP)
        self.assertEqual(panel.ask("inspectVariables")["variables"], [rows])
        panel.ask("pause", threadId=1)
        panel.await_stop()
        # An interrupt ends an evaluation first, and then the cell.
        panel.send("evaluate", expression=f"(display 1) (flush-output-port) {LOOP}")
        panel.send("debugInfo")
        panel.outputs(cell, until="stream")
        panel.manager.interrupt_kernel()
        self.assertEqual(panel.receive()["message"], "interrupted")
        self.assertEqual(panel.receive()["body"]["stoppedThreads"], [1])
        panel.manager.interrupt_kernel()
        panel.await_event("continued")
        self.assertEqual(panel.reply(cell)["ename"], "interrupted")
        panel.run("%undo")
        self.assertIn("Undid (define rows", panel.run("%undo"))
        panel.send("dumpCell")
        self.assertEqual(panel.receive()["message"], "dumpCell: code is missing")

    def test_the_last_failure_opens_in_the_input_box_or_the_panel(self) -> None:
        panel = self.open()
        panel.run(HALF)
        panel.finish(panel.client.execute("(cons 1 (half 'eight))"))
        self.assertIn("half at In[1]:2 with n = eight", panel.run("%debug", allow_stdin=False))
        cell = panel.client.execute("%debug")
        for line in ["(list n)", ",bogus", ",return 4"]:
            panel.type(line)
        self.assertRegex(panel.finish(cell)[1], r"\(eight\)\n.*no command ,bogus.*\n\(1 \. 4\)$")
        panel.finish(panel.client.execute("(half 'nine)"))
        panel.switch_on()
        cell = panel.client.execute("%debug")
        self.assertEqual(panel.locals(panel.await_stop()), {"n": "nine"})
        panel.ask("continue", threadId=1)
        self.assertIn("nine", panel.finish(cell)[0]["evalue"])

    def test_code_after_the_magic_is_stepped_through(self) -> None:
        panel = self.open()
        panel.run(HALF)
        for code in ["%debug (list (half 8))", "%%debug\n(list (half 8))"]:
            cell = panel.client.execute(code)
            for line in [",s", "(set! n 6)", ",c"]:
                panel.type(line)
            self.assertRegex(panel.finish(cell)[1], r"(?s)half at In\[1]:2 .*\(\(λ 3\)\)$")
