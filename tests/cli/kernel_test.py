"""`tarry kernel`, through Jupyter's own client, its conformance tests, and nbclient."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import jupyter_kernel_test
import nbclient
import nbformat
from harness import (ENVIRONMENT, LOOP, PATIENCE, TARRY, Client, State, Test, tarry, wait_until,
                     write_files)
from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session
from relay import Relay

PREFIX = write_files({})
os.environ.update(ENVIRONMENT, HOME=str(PREFIX), JUPYTER_PATH=str(PREFIX / "share/jupyter"))


def install(*flags: str) -> None:
    result = tarry("kernel", "install", "--prefix", str(PREFIX), *flags)
    assert result.returncode == 0, result.stderr


def setUpModule() -> None:
    install()


class ConformanceTest(jupyter_kernel_test.KernelTests):
    kernel_name = "tarry"
    language_name = "scheme"
    file_extension = ".scm"
    code_hello_world = '(display "hello, world")'
    code_stderr = '(display "oops" (current-error-port))'
    code_generate_error = "(car 0)"
    code_execute_result = [{"code": "(+ 1 2)", "result": "3"},
                           {"code": '(values "a" #\\b)', "result": '"a"\n#\\b'}]
    code_display_data = [{"code": '(show-html "<b>x</b>")', "mime": "text/html"},
                         {"code": '(show-markdown "*x*")', "mime": "text/markdown"},
                         {"code": "(plot '(1 2))", "mime": "image/svg+xml"},
                         {"code": "%memory", "mime": "text/html"}]
    completion_samples = [{"text": "(vector-fi", "matches": ["vector-fill!"]},
                          {"text": "%un", "matches": ["%undo"]}]
    complete_code_samples = ["1", '"("', "#\\(", "%time (f)", "%undo"]
    incomplete_code_samples = ["(f", '"a', "#| (", "#;(a"]
    invalid_code_samples = [")"]
    code_inspect_sample = "vector-map"
    code_history_pattern = "(+ 1*"
    supported_history_operations = ("tail", "range", "search")
    # The kernel has no pager, and nothing clears output.
    test_pager = test_clear_output = None


class Notebook:
    def __init__(self, name: str) -> None:
        self.manager, self.client = start_new_kernel(kernel_name=name, startup_timeout=PATIENCE)
        self.process = self.manager.provisioner.process

    def close(self) -> None:
        if self.manager.has_kernel:
            self.client.stop_channels()
            self.manager.shutdown_kernel()
            assert self.process.wait(PATIENCE) == 0

    def reply(self, request: str) -> Any:
        while (reply := self.client.get_shell_msg(timeout=PATIENCE))["parent_header"][
                "msg_id"] != request:
            assert reply["msg_type"] == "kernel_info_reply", reply
        return reply["content"]

    def outputs(self, request: str, until: str = "") -> list[Any]:
        """Up to the request's end, or else its first output of the given type."""
        found: list[Any] = []
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return found
            if message["msg_type"] not in ("status", "execute_input"):
                found.append(message["content"])
            if message["msg_type"] == until:
                return found

    def finish(self, request: str) -> tuple[Any, str]:
        text = "".join(output.get("text") or output.get("data", {}).get("text/plain", "")
                       for output in self.outputs(request))
        return self.reply(request), text

    def run(self, code: str, **options: Any) -> str:
        reply, text = self.finish(self.client.execute(code, **options))
        assert reply["status"] == "ok", reply
        return text

    def begin(self, code: str) -> str:
        request = self.client.execute(f'(display "begun") (flush-output-port) {code}')
        self.outputs(request, until="stream")
        return request

    def await_question(self) -> None:
        question = self.client.get_stdin_msg(timeout=PATIENCE)["content"]
        assert question == {"prompt": "", "password": False}, question


class KernelTest(Test):
    def open(self, *flags: str) -> Notebook:
        install("--name", "test", *flags)
        notebook = Notebook("test")
        self.addCleanup(notebook.close)
        return notebook

    def test_interrupt_stops_a_loop_a_wait_and_a_flood(self) -> None:
        notebook = self.open()
        notebook.run("(define kept 7)")
        notebook.manager.interrupt_kernel()  # With nothing to stop.
        for code in [LOOP, "(read-line)", '(let loop () (show-markdown "x") (loop))']:
            request = notebook.begin(code)
            notebook.manager.interrupt_kernel()
            self.assertEqual(notebook.finish(request)[0]["ename"], "interrupted")
            self.assertEqual(notebook.run("kept"), "7")

    def test_an_error_has_a_backtrace_and_abandons_the_cells_behind_it(self) -> None:
        notebook = self.open()
        notebook.run("(define (f x)\n  (+ 1 (car x)))")
        failing = notebook.begin("(read-line) (list (f 0))")
        notebook.await_question()
        behind = notebook.client.execute("(define ran #t)")
        notebook.reply(notebook.client.kernel_info())
        notebook.client.input("")
        self.assertIn("  in f at In[1]:2:8", notebook.finish(failing)[0]["traceback"])
        self.assertEqual(notebook.reply(behind)["status"], "aborted")
        self.assertIn("unbound", notebook.finish(notebook.client.execute("ran"))[0]["evalue"])

    def test_the_defaults_and_the_fields_of_the_protocol(self) -> None:
        notebook = self.open()
        client = notebook.client
        for number in range(12):
            notebook.run(str(number))
        self.assertEqual(len(notebook.reply(client.history())["history"]), 12)
        failing = client.session.msg("execute_request",
                                     {"code": "(car (read))", "allow_stdin": True})
        client.shell_channel.send(failing)
        notebook.await_question()
        behind = client.execute("5")
        notebook.reply(client.kernel_info())
        client.input("0")
        self.assertEqual(notebook.reply(failing["header"]["msg_id"])["status"], "error")
        self.assertEqual(notebook.reply(behind), {"status": "aborted", "execution_count": 13})
        client.control_channel.send(client.session.msg("interrupt_request", {}))
        self.assertEqual(client.get_control_msg(timeout=PATIENCE)["content"], {"status": "ok"})

    def test_a_faulty_request_is_refused_or_ignored(self) -> None:
        notebook = self.open()
        client = notebook.client
        for kind, content, cause in [
                ("execute_request", {"code": 5}, "execute_request: code has the wrong type"),
                ("history_request", {"hist_access_type": "all"}, "must be tail, range or search")]:
            request = client.session.msg(kind, content)
            client.shell_channel.send(request)
            self.assertIn(cause, notebook.reply(request["header"]["msg_id"])["evalue"])
        shell = client.shell_channel.socket
        shell.send_multipart([b"no delimiter"])
        shell.send_multipart([b"<IDS|MSG>", b"", b"{}"])
        for frames in [[b"{", b"{}", b"{}", b"{}"], [b"[]"] * 4, [b"{}"] * 4]:
            shell.send_multipart([b"<IDS|MSG>", client.session.sign(frames), *frames])
        client.shell_channel.send(client.session.msg("unknown_request", {}))
        for key in b"", b"another key":
            Session(key=key).send(shell, "execute_request", {"code": "(define ran #t)"})
        self.assertIn("unbound", notebook.finish(client.execute("ran"))[0]["evalue"])

    def test_there_are_no_comms(self) -> None:
        notebook = self.open()
        client = notebook.client
        request = client.session.msg("comm_open", {"comm_id": "a", "target_name": "b", "data": {}})
        client.shell_channel.send(request)
        self.assertEqual(notebook.outputs(request["header"]["msg_id"], until="comm_close"),
                         [{"comm_id": "a", "data": {}}])
        self.assertEqual(notebook.reply(client.comm_info()), {"status": "ok", "comms": {}})

    def test_the_heart_beats_while_a_cell_runs(self) -> None:
        notebook = self.open()
        notebook.begin(LOOP)
        with notebook.manager.connect_hb() as socket:
            socket.send(b"ping")
            self.assertTrue(socket.poll(PATIENCE * 1000))
            self.assertEqual(socket.recv(), b"ping")

    def test_input(self) -> None:
        notebook = self.open()
        request = notebook.client.execute("(let* ((a (read-line)) (b (read))) (list a b (read)))")
        for line in ["é 1", "(2)", "\4"]:
            notebook.await_question()
            notebook.client.input(line)
        self.assertEqual(notebook.finish(request)[1], '("é 1" (2) #<eof>)')
        self.assertEqual(notebook.run("(eof-object? (read-line))", allow_stdin=False), "#t")

    def test_help_comes_while_a_cell_runs(self) -> None:
        notebook = self.open()
        notebook.run('(define (mine x) "Is mine." x)')
        request = notebook.begin(LOOP)
        reply = notebook.reply(notebook.client.complete('"😀" (mine 1)', 8))
        self.assertEqual((reply["matches"], reply["cursor_start"], reply["cursor_end"]),
                         (["min", "mine"], 5, 8))
        reply = notebook.reply(notebook.client.inspect("(mine (+ 1 2) ", 14))
        self.assertEqual(reply["data"], {"text/plain": "(mine x)\nIs mine."})
        self.assertEqual(notebook.reply(notebook.client.is_complete("(let ((a 1))"))["indent"],
                         "  ")
        notebook.manager.interrupt_kernel()
        self.assertEqual(notebook.outputs(request)[-1]["ename"], "interrupted")

    def test_magics_and_silence(self) -> None:
        notebook = self.open()
        self.assertEqual(notebook.run("(define x (list 1)) (display 1) x", silent=True), "")
        notebook.run("(set-car! x 2)")
        self.assertEqual(notebook.run("%undo"), "Undid (set-car! x 2)\n")
        self.assertRegex(notebook.run("%time\nx"), r"^[\d.]+ [mµ]?s, .* allocated.*\n\(1\)$")
        self.assertRegex(notebook.run("%memory"), r"(?s)^Stack: .*\nHeap: .* in \d+ block")
        self.assertIn("%undo", notebook.finish(notebook.client.execute("%bogus"))[0]["evalue"])
        reply = notebook.reply(notebook.client.execute("", user_expressions={"a": "x", "b": "y"}))
        self.assertEqual(reply["user_expressions"]["a"]["data"], {"text/plain": "(1)"})
        self.assertEqual(reply["user_expressions"]["b"]["status"], "error")

    def test_a_cell_is_profiled(self) -> None:
        notebook = self.open()
        cell = "%profile\n(define (fill) (make-vector 100000 0))\n(vector-length (fill))"
        request = notebook.client.execute(cell)
        graph, tables, value = notebook.outputs(request)
        self.assertEqual(notebook.reply(request)["status"], "ok")
        self.assertIn("<title>fill In[1]:2 ", graph["data"]["image/svg+xml"])
        self.assertIn(">In[1]:2</td>", tables["data"]["text/html"])
        self.assertEqual(value["data"]["text/plain"], "100000")
        self.assertEqual(notebook.run("(procedure? fill)"), "#t")

    def test_undo_passes_over_what_a_client_asks_for_itself(self) -> None:
        notebook = self.open()
        notebook.run("(define x 1)")
        notebook.run("(set! x 2)", user_expressions={"a": "x", "b": "(car x)"})
        notebook.run("x", silent=True)
        self.assertEqual(notebook.run("%undo"), "Undid (set! x 2)\n")
        self.assertEqual(notebook.run("x"), "1")

    def test_only_a_cell_that_goes_in_the_history_is_counted(self) -> None:
        notebook = self.open()
        replies = [notebook.finish(notebook.client.execute("1", store_history=stores))[0]
                   for stores in [True, False, True]]
        self.assertEqual([reply["execution_count"] for reply in replies], [1, 1, 2])

    def test_jupyter_run(self) -> None:
        file = write_files({"f.scm": "(display (* 6 7))"}) / "f.scm"
        result = subprocess.run(
            [sys.executable, "-m", "jupyter_client.runapp", "--kernel=tarry", file], text=True,
            stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
        self.assertEqual((result.returncode, result.stdout), (0, "42"), result.stderr)

    def test_much_output_arrives_whole(self) -> None:
        text = self.open().run("(do ((i 0 (+ i 1))) ((= i 50000)) (write i) (flush-output-port))")
        self.assertEqual(text, "".join(map(str, range(50000))))

    def test_a_remote_session_outlives_a_cut_connection_and_the_notebook(self) -> None:
        server = self.serve()
        client = Client(server.address)
        relay = Relay(server)
        self.addCleanup(relay.close)
        notebook = self.open("--server", relay.address, "--session", "far")
        self.assertEqual(notebook.run("(define x 5)"), "tarry: created session far\n")
        request = notebook.client.execute("""
            (do ((i 0 (+ i 1))) ((= i 300))
              (write i) (flush-output-port)
              (do ((end (+ (current-second) .001))) ((> (current-second) end))))
            (read-line)""")
        first = notebook.outputs(request, until="stream")[0]["text"]
        relay.cut()
        notebook.await_question()
        relay.cut()
        notebook.client.input("end")
        self.assertEqual(first + notebook.finish(request)[1],
                         "".join(map(str, range(300))) + '"end"')
        notebook.close()
        self.assertEqual(client.evaluate("far", "x").value, "5")

    def test_it_ends_in_mid_cell_and_closes_a_throw_away_session(self) -> None:
        server = self.serve()
        client = Client(server.address)
        for stop in [lambda notebook: notebook.client.shutdown(),
                     lambda notebook: notebook.process.send_signal(signal.SIGTERM)]:
            notebook = self.open("--server", server.address)
            notebook.begin(LOOP)
            client.wait_for(client.session_names()[0], State.STATE_RUNNING)
            stop(notebook)
            wait_until(lambda: notebook.process.poll() is not None)
            self.assertEqual(client.session_names(), [])

    def test_a_refusal_is_shown_in_the_cell(self) -> None:
        server = self.serve("--tokens", str(write_files({"tokens": "secret"}) / "tokens"))
        notebook = self.open("--server", server.address, "--token", "secret")
        self.assertNotIn("secret", (PREFIX / "share/jupyter/kernels/test/kernel.json").read_text())
        self.assertIn("TARRY_TOKEN", notebook.finish(notebook.client.execute("1"))[0]["evalue"])

    def test_whose_files_a_notebook_uses(self) -> None:
        folder = write_files({"x.scm": "(define x 1)"})
        load = f'(load "{folder}/x.scm") x'
        self.assertEqual(self.open().run(load), "1")
        # The first release installed it with no flag, and a sandbox.
        path = PREFIX / "share/jupyter/kernels/test/kernel.json"
        spec = json.loads(path.read_text())
        path.write_text(json.dumps(spec | {"argv": spec["argv"][:4]}))
        released = Notebook("test")
        self.addCleanup(released.close)
        for notebook in released, self.open("--sandbox"):
            reply, _ = notebook.finish(notebook.client.execute(load))
            self.assertIn("may not read", reply["evalue"])
        notebook.run(f"%put {folder}/x.scm")
        notebook.run('(load "x.scm") (write (+ x 1) (open-output-file "y"))')
        self.assertEqual(notebook.run("%files").split(), "BYTES PATH 12 x.scm 1 y".split())
        notebook.run(f"%get y {folder}")
        self.assertEqual((folder / "y").read_text(), "2")

    def test_install_and_wrong_usage(self) -> None:
        home = write_files({"bad.json": "{}"})
        self.assertEqual(tarry("kernel", "install", "--timeout", "2s", HOME=str(home)).returncode,
                         0)
        spec = json.loads((home / ".local/share/jupyter/kernels/tarry/kernel.json").read_text())
        self.assertEqual(spec["argv"], [os.path.realpath(TARRY), "kernel", "-f",
                                        "{connection_file}", "--timeout=2s", "--no-sandbox"])
        for flags, message in [([], "install"), (["install", "--name", "../x"], "name"),
                               (["-f", f"{home}/bad.json"], "connection file"),
                               (["install", "--prefix", f"{home}/bad.json"], "cannot write")]:
            result = tarry("kernel", *flags)
            self.assertEqual(result.returncode, 2)
            self.assertIn(message, result.stderr)


class TourTest(Test):
    def test_the_tour_gives_the_results_that_it_shows(self) -> None:
        saved = nbformat.read(Path("examples/tour.ipynb"), 4)
        folder = write_files({"sales.csv": Path("examples/sales.csv").read_text()})
        fresh = nbclient.NotebookClient(nbformat.from_dict(saved), timeout=PATIENCE,
                                        resources={"metadata": {"path": folder}}).execute()
        self.assertIn("Harbour,", (folder / "takings.csv").read_text())
        for before, after in zip(saved.cells, fresh.cells):
            if before.cell_type == "code" and "varies" not in before.metadata.get("tags", []):
                self.assertEqual(after.outputs, before.outputs, before.source)
            self.assertEqual(bool(after.get("outputs")), bool(before.get("outputs")))
