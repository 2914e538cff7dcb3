"""The real server confines every thread, and still does all that its flags ask."""

import re
from pathlib import Path

from harness import Client, Server, Status, Test, make_certificate, write_files


def filters(status: Path) -> int:
    return int(re.findall(r"Seccomp_filters:\s*(\d+)", status.read_text())[0])


def added_filters(server: Server) -> list[int]:
    """For each of its threads."""
    counts = []
    for task in Path(f"/proc/{server.process.pid}/task").iterdir():
        try:
            counts.append(filters(task / "status") - filters(Path("/proc/self/status")))
        except (FileNotFoundError, ProcessLookupError):  # The thread has ended.
            continue
    return counts


class ServeTest(Test):
    def test_every_thread_is_confined_and_every_flag_works(self) -> None:
        keys = make_certificate()
        folder = write_files({"tokens": "secret\n", "data/file": "42", "elsewhere/.keep": "",
                              "more/extra.sld": "(define-library (extra) (export seven) "
                                                "(import (scheme base)) (begin (define seven 7)))"})
        (folder / "data/link").symlink_to("file")
        (folder / "state").mkdir()
        (folder / "state/sessions").symlink_to("../elsewhere")
        server = self.serve(
            "--http", "localhost:0", "--nrepl", "localhost:0", "--metrics", "localhost:0",
            "--tls-cert", f"{keys}/cert.pem", "--tls-key", f"{keys}/key.pem", "--perf-map",
            "--tokens", f"{folder}/tokens", "--state-dir", f"{folder}/state", "--markers", "2",
            "--allow-read", f"{folder}/data", TARRY_LIBRARY_PATH=f"{folder}/more")
        perf_map = Path(f"/tmp/perf-{server.process.pid}.map")
        self.addCleanup(perf_map.unlink)
        client = Client(server.address, "secret", keys / "cert.pem")
        session = client.create()
        result = client.evaluate(session, f"""
            (import (extra))
            (list (call-with-input-file "{folder}/data/link" read) seven)""")
        self.assertEqual(result.value, "(42 7)")
        client.call("SaveSession", session=session)
        self.assertTrue(list(folder.glob("elsewhere/*/*/*/image")))
        self.assertGreater(client.call("GetStats").server.resident_bytes, 0)
        self.assertIn("(entries)", perf_map.read_text())
        counts = added_filters(server)
        self.assertGreater(len(counts), 8)
        self.assertEqual(set(counts), {2})
        server.stop()
        self.assertRegex(server.log(), 'server confined .*seccomp="on"')
        # A filter shows in /proc and Landlock does not, so the server checks this for itself.
        self.assertNotIn("started early", server.log())

    def test_the_kernel_guards_files_unless_it_is_told_not_to(self) -> None:
        # The engine judges by the path, and Landlock by the folder that was there at the start.
        for unconfined in False, True:
            flags = ["--unconfined"] if unconfined else []
            folder = write_files({"data/file": "1", "other/file": "2"})
            server = self.serve("--allow-read", f"{folder}/data", *flags)
            (folder / "data").rename(folder / "old")
            (folder / "other").rename(folder / "data")
            client = Client(server.address)
            result = client.evaluate("", f'(call-with-input-file "{folder}/data/file" read)')
            self.assertEqual(set(added_filters(server)), {0 if flags else 2})
            server.stop()
            if flags or "files are not confined" in server.log():
                self.assertEqual(result.value, "2")
            else:
                self.assert_ended(result, Status.STATUS_ERROR, "Permission denied")
