"""Sessions that outlive their server, and pass between servers that share a state folder."""

import json
import resource
import signal
from pathlib import Path
from typing import Any

import grpc
from harness import (LOOP, Client, Code, Server, State, Status, Test, finish, tarry, wait_until,
                     write_files)

COUNTER = "(define next! (let ((n 0)) (lambda () (set! n (+ n 1)) n)))"
NEVER = ("--save-after", "1h")


def patiently(client: Client, session: str, source: str, **fields: Any) -> Any:
    def attempt() -> Any:
        try:
            return client.evaluate(session, source, **fields)
        except grpc.RpcError as error:
            assert error.code() == Code.UNAVAILABLE, error
            return None
    return wait_until(attempt)


def states(client: Client) -> dict[str, int]:
    return {one.name: one.state for one in client.call("ListSessions").sessions}


class StateTest(Test):
    def setUp(self) -> None:
        self.folder = write_files({}) / "state"

    def start(self, *flags: str) -> tuple[Server, Client]:
        server = self.serve("--state-dir", str(self.folder), *flags)
        return server, Client(server.address)

    def counter(self, client: Client, count: int = 1) -> str:
        session = client.create()
        client.evaluate(session, COUNTER + "(next!)" * count)
        return session

    def file(self, session: str, name: str = "image") -> Path:
        [holding] = (self.folder / "sessions/anonymous" / session).iterdir()
        return holding / name


class RestartTest(StateTest):
    def test_sigterm_keeps_the_session_with_its_limits_and_request_ids(self) -> None:
        server, client = self.start(*NEVER)
        session = client.create(output_bytes=4)
        client.evaluate(session, COUNTER)
        first = client.evaluate(session, "(display 'hi) (next!)", request_id="once")
        server.stop()
        _, client = self.start()
        self.assertEqual(states(client), {session: State.STATE_SAVED})
        self.assertFalse(client.call("CreateSession", session=session, allow_existing=True).created)
        self.assertEqual(client.evaluate(session, "(display 'hi) (next!)", request_id="once"),
                         first)
        self.assertEqual(finish(client.call("Attach", session=session, request_id="once",
                                            after_event=1)).value, "1")
        result = client.evaluate(session, "(next!)")
        self.assertEqual((result.value, result.outcome.number), ("2", 3))
        self.assertFalse(result.outcome.HasField("rollback"))
        self.assertEqual(client.evaluate(session, "(display 123456)").output, "1234")

    def test_sigterm_saves_what_an_interrupted_request_did(self) -> None:
        server, client = self.start(*NEVER)
        session = self.counter(client)
        call = client.start(session, f"(display (next!)) {LOOP}")
        next(call)
        server.stop()
        self.assert_ended(finish(call), Status.STATUS_INTERRUPTED, "stopping")
        self.assertEqual(self.start()[1].evaluate(session, "(next!)").value, "3")

    def test_an_idle_session_is_saved_and_comes_back(self) -> None:
        _, client = self.start("--idle", "300ms", *NEVER)
        session = client.create()
        patiently(client, session, COUNTER + "(next!)")
        wait_until(lambda: client.call("GetStats").server.sessions == 0)
        self.assertEqual(patiently(client, session, "(next!)").value, "2")

    def test_a_crash_goes_back_to_the_background_save(self) -> None:
        server, client = self.start("--save-after", "10ms")
        session = self.counter(client, 5)
        wait_until(lambda: client.info(session).saved_number == 1)
        server.kill()
        self.assertEqual(self.start()[1].evaluate(session, "(next!)").value, "6")

    def test_a_rollback_is_told_once_and_survives_until_then(self) -> None:
        server, client = self.start(*NEVER)
        session, unsaved = self.counter(client), self.counter(client)
        self.assertEqual(client.call("SaveSession", session=session).number, 1)
        client.evaluate(session, "(next!)", request_id="lost")
        server.kill()
        server, client = self.start()
        with self.assert_refused(Code.DATA_LOSS, "rolled back"):
            finish(client.call("Attach", session=session, request_id="lost"))
        server.stop()
        _, client = self.start()
        told, later = (client.evaluate(session, "(next!)").outcome for _ in range(2))
        self.assertEqual((told.values, told.rollback.number, told.rollbacks), (["2"], 1, 1))
        self.assertEqual((later.HasField("rollback"), later.rollbacks), (False, 1))
        self.assertIn("before its first request",
                      client.evaluate(unsaved, "1").outcome.rollback.message)

    def test_a_save_holds_no_id_of_a_request_queued_behind_it(self) -> None:
        server, client = self.start(*NEVER)
        session = self.counter(client)
        reading = client.start(session, "(read)", more_input=True)
        next(reading)
        saving = client.stub.SaveSession.future(client.request("SaveSession", session=session))
        wait_until(lambda: client.info(session).queued_requests == 1)
        queued = client.start(session, "(next!)", request_id="behind")
        wait_until(lambda: client.info(session).queued_requests == 2)
        client.call("SendInput", session=session, end_of_file=True)
        self.assertEqual((saving.result().number, finish(queued).value), (2, "2"))
        server.kill()
        self.assertEqual(self.start()[1].evaluate(session, "(next!)", request_id="behind").value,
                         "2")

    def test_closing_deletes_a_session_whether_open_or_saved(self) -> None:
        server, client = self.start()
        sessions = [self.counter(client), self.counter(client)]
        client.call("CloseSession", session=sessions[0])
        client.evaluate("passing", "1", temporary_session=True)
        server.stop()
        _, client = self.start()
        self.assertEqual(client.session_names(), sessions[1:])
        client.call("CloseSession", session=sessions[1])
        for session in sessions:
            with self.assert_refused(Code.NOT_FOUND):
                client.evaluate(session, "1")
        self.assertEqual(list((self.folder / "sessions/anonymous").iterdir()), [])

    def test_open_and_saved_sessions_are_listed_together_in_pages(self) -> None:
        server, client = self.start()
        for name in "ace":
            client.call("CreateSession", session=name)
        server.stop()
        _, client = self.start()
        for name in "bd":
            client.call("CreateSession", session=name)
        pages = [client.call("ListSessions", page_size=2, page_token=after)
                 for after in ["", *"bd"]]
        self.assertEqual([("".join(one.name for one in page.sessions), page.next_page_token)
                          for page in pages], [("ab", "b"), ("cd", "d"), ("e", "")])

    def test_a_load_is_charged_and_a_refusal_loses_nothing(self) -> None:
        server, client = self.start()
        session = client.create(timeout_seconds=600)
        client.evaluate(session, "(define big (make-vector 3000000 7))")
        server.stop()
        server, client = self.start("--max-memory", "8M")
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--max-memory"):
            client.evaluate(session, "1")
        server.stop()
        _, client = self.start("--max-timeout", "5m")
        result = client.evaluate(session, "(vector-ref big 2999999)")
        self.assertEqual((result.value, result.outcome.rollbacks), ("7", 0))
        self.assertGreater(result.outcome.memory.charged_bytes, 24_000_000)

    def test_the_commands(self) -> None:
        server, _ = self.start("--allow-read", str(files := write_files({"text": "abc"})), *NEVER)

        def run(*arguments: str) -> Any:
            return tarry(*arguments, "--server", server.address)

        run("eval", "--session", "work",
            f'(define x 1) (define p (open-input-file "{files}/text"))')
        saved = run("session", "save", "work")
        self.assertRegex(saved.stdout, r"^saved after request 1, in \d")
        self.assertRegex(saved.stderr, "^tarry: not kept: .*file")
        self.assertEqual(run("session", "fork", "work", "copy").returncode, 0)
        self.assertEqual(run("session", "fork", "work", "copy").returncode, 3)
        for arguments in [["fork", "work"], ["fork", "work", "../copy"], ["save", "a", "b"]]:
            self.assertEqual(run("session", *arguments).returncode, 2)
        server.kill()
        server, _ = self.start()
        self.assertRegex(run("session", "list").stdout, r"\ncopy +saved +-")
        result = run("eval", "--session", "copy", "x")
        self.assertEqual((result.returncode, result.stdout), (0, "1\n"))
        self.assertRegex(result.stderr, "^tarry: session copy was rolled back .* after request 1")
        result = json.loads(run("eval", "--session", "work", "--json", "x").stdout)
        self.assertEqual((result["values"], result["rollback"]["number"]), (["1"], 1))


class FaultTest(StateTest):
    def saved_twice(self) -> str:
        server, client = self.start(*NEVER)
        session = self.counter(client)
        client.call("SaveSession", session=session)
        client.evaluate(session, "(next!)")
        server.stop()
        return session

    def test_a_damaged_image_gives_way_to_the_one_before(self) -> None:
        damages = [lambda good: b"", lambda good: good[:40], lambda good: good[:-1],
                   lambda good: good[:-20] + bytes([good[-20] ^ 1]) + good[-19:]]
        sessions = [self.saved_twice() for _ in damages]
        _, client = self.start()
        for session, damage in zip(sessions, damages):
            damaged = damage(self.file(session).read_bytes())
            self.file(session).write_bytes(damaged)
            result = client.evaluate(session, "(next!)")
            self.assertEqual((result.value, result.outcome.rollback.number), ("2", 1))
            self.assertIn("unreadable", result.outcome.rollback.message)
            self.assertEqual(self.file(session, "damaged").read_bytes(), damaged)

    def test_with_no_good_image_a_session_waits_for_its_backup(self) -> None:
        session, other = self.saved_twice(), self.saved_twice()
        backup = self.file(session).read_bytes()
        self.file(session).write_bytes(self.file(other).read_bytes())
        self.file(session, "previous").write_text("not an image")
        _, client = self.start()
        with self.assert_refused(Code.DATA_LOSS, "another session"):
            client.evaluate(session, "1")
        self.assertFalse(client.call("CreateSession", session=session, allow_existing=True).created)
        self.file(session).write_bytes(backup)
        self.assertEqual(client.evaluate(session, "(next!)").value, "3")

    def test_a_disk_with_no_room_loses_no_earlier_image(self) -> None:
        server, client = self.start(*NEVER)
        session = self.counter(client)
        client.call("SaveSession", session=session)
        good = self.file(session).read_bytes()
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (100_000, 100_000))
        client.evaluate(session, "(define big (make-bytevector 1000000 7)) (next!)")
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "File too large"):
            client.call("SaveSession", session=session)
        self.assertEqual({file.name for file in self.file(session).parent.iterdir()},
                         {"image", "previous"})
        self.assertEqual(self.file(session).read_bytes(), good)
        self.assertEqual(client.evaluate(session, "(next!)").value, "3")
        server.exit_code = 3
        server.stop()
        self.assertIn("could not be saved", server.log())
        result = self.start()[1].evaluate(session, "(next!)")
        self.assertEqual((result.value, result.outcome.rollback.number), ("2", 1))

    def test_a_kill_in_mid_write_loses_no_earlier_image(self) -> None:
        server, client = self.start(*NEVER)
        session = self.counter(client)
        client.call("SaveSession", session=session)
        client.evaluate(session, "(define big (make-bytevector 30000000 7))")
        holding = self.file(session).parent

        def caught_writing() -> bool:
            saving = client.stub.SaveSession.future(client.request("SaveSession", session=session))
            while not saving.done():
                server.process.send_signal(signal.SIGSTOP)
                if any(holding.glob("draft-*")):
                    return True
                server.process.send_signal(signal.SIGCONT)
            return False

        wait_until(caught_writing)
        server.kill()
        self.assertEqual(self.start()[1].evaluate(session, "(next!)").value, "2")
        wait_until(lambda: not any(self.file(session).parent.glob("draft-*")))

    def test_a_folder_that_goes_away_and_comes_back_loses_nothing(self) -> None:
        server, client = self.start("--save-after", "10ms", "--lease", "2s")
        session = self.counter(client)
        away = self.folder.rename(self.folder.with_name("away"))
        self.assertEqual(patiently(client, session, "(next!)").value, "2")
        wait_until(lambda: "save failed" in server.log())

        def refusal() -> str:
            with self.assertRaises(grpc.RpcError) as caught:
                client.evaluate("unknown", "1")
            self.assertNotEqual(caught.exception.code(), Code.NOT_FOUND)
            return str(caught.exception.details())

        wait_until(lambda: "lost touch" in refusal())
        away.rename(self.folder)
        self.assertEqual(patiently(client, session, "(next!)").value, "3")
        server.stop()
        self.assertNotIn("session lost", server.log())
        result = self.start()[1].evaluate(session, "(next!)")
        self.assertEqual((result.value, result.outcome.HasField("rollback")), ("4", False))

    def test_a_folder_that_cannot_be_used_is_named(self) -> None:
        path = write_files({"file": ""}) / "file/state"
        result = tarry("serve", "--listen", "127.0.0.1:0", "--state-dir", str(path))
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertIn(str(path), result.stderr)

    def test_names_stay_in_the_folder(self) -> None:
        _, client = self.start()
        session = client.create()
        for name in ["", "..", ".", "../out", "a/b", "a\0b", "a@b", "x" * 129]:
            for method, fields in [("CreateSession", {"session": name}),
                                   ("SaveSession", {"session": name}),
                                   ("CloseSession", {"session": name}),
                                   ("ForkSession", {"session": session, "new_session": name})]:
                with self.assert_refused(Code.INVALID_ARGUMENT):
                    client.call(method, **fields)
        client.call("ForkSession", session=session, new_session="x" * 128)
        self.assertEqual([path.name for path in self.folder.parent.iterdir()], ["state"])
        self.assertEqual((self.file(session).stat().st_mode & 0o77,
                          (self.folder / "sessions").stat().st_mode & 0o77), (0, 0))

    def test_each_token_has_its_own_saved_sessions(self) -> None:
        files = write_files({"old": "one name=same\ntwo name=same folder=team\n",
                             "new": "three\nrenewed folder=team\none\n",
                             "clash": "one folder=a\ntwo folder=a\n", "out": "one folder=../a\n"})
        server, _ = self.start("--tokens", f"{files}/old")
        for token in ["one", "two"]:
            client = Client(server.address, token)
            client.call("CreateSession", session="work")
            client.evaluate("work", f"(define owner '{token})")
        server.stop()
        server, _ = self.start("--tokens", f"{files}/new")
        for token, owner in [("one", "one"), ("renewed", "two")]:
            self.assertEqual(Client(server.address, token).evaluate("work", "owner").value, owner)
        self.assertEqual(Client(server.address, "three").session_names(), [])
        with self.assert_refused(Code.NOT_FOUND):
            Client(server.address, "three").evaluate("work", "owner")
        for name in ["clash", "out"]:
            result = tarry("serve", "--listen", "127.0.0.1:0", "--tokens", f"{files}/{name}")
            self.assertEqual(result.returncode, 2)


class HandOverTest(StateTest):
    def test_a_session_goes_where_it_is_asked_for(self) -> None:
        clients = [self.start(*NEVER)[1] for _ in range(2)]
        session = self.counter(clients[0])
        self.assertEqual(states(clients[1]), {session: State.STATE_ELSEWHERE})
        with self.assert_refused(Code.UNAVAILABLE, "another server"):
            clients[1].evaluate(session, "(next!)")
        for count in range(2, 7):
            client = clients[(count + 1) % 2]
            result = patiently(client, session, "(next!)")
            self.assertEqual((result.value, result.outcome.rollbacks), (str(count), 0))
        self.assertGreaterEqual(clients[1].info(session).epoch, 6)

    def test_an_endless_request_cannot_hold_it_back(self) -> None:
        first, second = (self.start()[1] for _ in range(2))
        session = self.counter(first)
        call = first.start(session, f"(display (next!)) {LOOP}", request_id="endless")
        next(call)
        self.assertEqual(patiently(second, session, "(next!)").value, "3")
        self.assert_ended(finish(call), Status.STATUS_INTERRUPTED, "moving")
        self.assertEqual(finish(second.call("Attach", session=session,
                                            request_id="endless")).output,
                         "2")

    def test_a_server_that_slept_cannot_overwrite_a_newer_image(self) -> None:
        sleeper, first = self.start("--lease", "2s", *NEVER)
        _, second = self.start("--lease", "2s", *NEVER)
        session, untouched = self.counter(first), self.counter(first, 5)
        first.call("SaveSession", session=session)
        first.evaluate(session, "(define next! (lambda () 'stale))")
        sleeper.process.send_signal(signal.SIGSTOP)
        self.addCleanup(sleeper.process.send_signal, signal.SIGCONT)
        result = patiently(second, session, "(next!)")
        self.assertEqual((result.value, result.outcome.rollback.number), ("2", 1))
        sleeper.process.send_signal(signal.SIGCONT)
        self.assertEqual(patiently(first, untouched, "(next!)").value, "6")
        self.assertEqual(patiently(first, session, "(next!)").value, "3")
        self.assertIn("session lost", sleeper.log())

    def test_a_server_that_does_not_know_its_loss_cannot_write_either(self) -> None:
        _, client = self.start(*NEVER)
        session = self.counter(client)
        holding = self.file(session).parent
        holding.rename(holding.with_name("2.free"))
        image = self.file(session).read_bytes()
        with self.assert_refused(Code.UNAVAILABLE, "another server"):
            client.call("SaveSession", session=session)
        self.assertEqual(self.file(session).read_bytes(), image)


class ForkTest(Test):
    def test_a_fork_is_independent_and_needs_no_state_folder(self) -> None:
        client = Client(self.serve().address)
        session = client.create(output_bytes=2)
        client.evaluate(session, COUNTER + "(next!)", request_id="first")
        client.call("ForkSession", session=session, new_session="copy")
        self.assertEqual(client.evaluate(session, "(next!) (next!)").value, "3")
        copied = client.evaluate("copy", "(next!)", request_id="first")
        self.assertEqual((copied.value, copied.outcome.number), ("2", 2))
        client.call("CloseSession", session=session)
        self.assertEqual(client.evaluate("copy", "(display 123)").output, "12")
        with self.assert_refused(Code.FAILED_PRECONDITION, "--state-dir"):
            client.call("SaveSession", session="copy")

    def test_a_fork_is_held_to_the_limits(self) -> None:
        client = Client(self.serve("--sessions", "2", "--buffers", "1M").address)
        session = client.create()
        client.call("ForkSession", session=session, new_session="copy")
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--sessions"):
            client.call("ForkSession", session=session, new_session="more")
        client.call("CloseSession", session="copy")
        client.evaluate(session, "(define big (make-bytevector 2000000 7))")
        with self.assert_refused(Code.RESOURCE_EXHAUSTED, "--buffers"):
            client.call("ForkSession", session=session, new_session="copy")
        self.assertEqual(client.session_names(), [session])
