"""The profiler, on programs whose true proportions are known. Only shares of time are asserted."""

import json
import os
import re
import signal
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from harness import (ENVIRONMENT, LOOP, PATIENCE, TARRY, Result, SharedServerTest, Status, Test,
                     finish, tarry, write_files)

SPIN = """(define (spin n)
  (do ((i 0 (+ i 1)) (x 1 (modulo (+ (* x 31) i) 1000003))) ((= i n) x)))
"""
BUILD = "(define (build n) (if (= n 0) '() (cons n (build (- n 1)))))\n"
MEGABYTE = 1 << 20


class View:
    """One view of a file for speedscope."""

    def __init__(self, file: Any, name: str) -> None:
        frames = [frame["name"] for frame in file["shared"]["frames"]]
        self.stacks: Counter[tuple[str, ...]] = Counter()
        for view in file["profiles"]:
            if view["name"] == name:
                for stack, weight in zip(view["samples"], view["weights"], strict=True):
                    self.stacks[tuple(frames[index] for index in stack)] += weight

    def total(self, pattern: str) -> int:
        """Of the stacks that match, each written as /outer/inner/."""
        return sum(weight for stack, weight in self.stacks.items()
                   if re.search(pattern, f"/{'/'.join(stack)}/"))

    def share(self, pattern: str) -> float:
        return self.total(pattern) / self.stacks.total()


def procedures(report: str) -> list[str]:
    """The names in the first table, in order."""
    header, *rows = report.split("\n\n")[1].splitlines()
    return [row[header.index("Procedure"):].split("  ")[0] for row in rows]


def words_of(markup: str) -> str:
    return "".join(ElementTree.fromstring(markup).itertext())


class RunTest(Test):
    def profile(self, source: str, *flags: str) -> Any:
        file = write_files({}) / "profile.json"
        result = tarry("run", "--profile-to", str(file), *flags, "-", stdin=source)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return json.loads(file.read_text())

    def assert_near(self, estimate: float, truth: float) -> None:
        self.assertAlmostEqual(estimate / truth, 1, delta=0.35)

    def test_the_table_has_the_costliest_procedure_first(self) -> None:
        result = tarry("run", "--profile", "-", stdin=SPIN + """
            (define names (map (lambda (i) (cons (number->string i) i)) (iota 1000)))
            (define (search) (do ((i 0 (+ i 1))) ((= i 20000)) (assoc "999" names)))
            (define (main) (spin 2000000) (search) (display "done"))
            (main)""")
        self.assertEqual((result.returncode, result.stdout), (0, "done"))
        self.assertEqual(procedures(result.stderr)[:2], ["search", "spin"], result.stderr)
        self.assertRegex(result.stderr, r"search +<stdin>:5 +assoc \d")
        self.assertRegex(result.stderr, r"% +<stdin>:5 +\(define \(search\)")

    def test_time_goes_to_the_right_callers(self) -> None:
        time = View(self.profile(SPIN + """
            (define (three) (+ 1 (spin 30000000)))
            (define (one) (+ 1 (spin 10000000)))
            (three) (one)"""), "Time")
        self.assertAlmostEqual(time.share("/three/spin/$"), 0.75, delta=0.15)
        self.assertAlmostEqual(time.share("/one/spin/$"), 0.25, delta=0.15)

    def test_a_leaf_that_never_polls_gets_its_share(self) -> None:
        for name, roots, flags in [("inlined", 4, ""), ("called", 40, ""),
                                   ("starved", 40, "--starve-registers")]:
            with self.subTest(name):
                file = self.profile(f"""
                    (define (leaf x)
                      {"(sqrt (+ 1.5 " * roots} x {"))" * roots})
                    (define (cheap x) (+ x 1.0))
                    (define (main n) (do ((i 0 (+ i 1)) (x 1.0 (cheap (leaf x)))) ((= i n) x)))
                    (main {20_000_000 // roots})""", *flags.split())
                self.assertGreater(View(file, "Time").share("/main/leaf/$"), 0.6)
                self.assertGreater(View(file, "Time, by line").share("/leaf <stdin>:3/$"), 0.6)

    def test_primitives_the_collector_and_the_compiler_are_named(self) -> None:
        for source, pattern in [
                ("(define (f) (number->string (expt 7 1000000)) 1) (f)", "/f/number->string/$"),
                ("(define big (expt 7 20000)) (define (f x) (* x x))"
                 "(do ((i 0 (+ i 1))) ((= i 1000)) (f big))", r"/f/\*/$"),
                ("(define kept (iota 200000)) (define (f) (collect) 1)"
                 "(do ((i 0 (+ i 1))) ((= i 100)) (f))", r"/f/\(collector\)/$"),
                ("(define (f) (eval '(let loop ((i 0)) (if (< i 2) (loop (+ i 1))))) 1)"
                 "(do ((i 0 (+ i 1))) ((= i 2000)) (f))", r"/f/.*\(compiler\)/$")]:
            with self.subTest(pattern):
                self.assertGreater(View(self.profile(source), "Time").share(pattern), 0.5)

    def test_a_library_is_one_frame_between_the_users(self) -> None:
        time = View(self.profile(SPIN + """
            (define (before? a b) (spin 3000) (< a b))
            (define (main) (length (list-sort before? (reverse (iota 1000)))))
            (main)"""), "Time")
        self.assertGreater(time.share(r"/main/[^/]+/before\?/spin/$"), 0.5, time.stacks)

    def test_a_deep_stack_keeps_both_of_its_ends(self) -> None:
        for name, depth, call in [("on the stack", 10_000, "(down (- n 1))"),
                                  ("overflowed", 5_000_000, "(down (- n 1))"),
                                  ("captured", 50_000, "(call/cc (lambda (k) (down (- n 1))))")]:
            with self.subTest(name):
                time = View(self.profile(SPIN + f"""
                    (define (down n) (if (= n 0) (+ 1 (spin 20000000)) (+ 1 {call})))
                    (define (outer) (+ 1 (down {depth})))
                    (define (main) (+ 1 (outer)))
                    (main)"""), "Time")
                whole = "/main/outer/down/(lambda[^/]*/down/)?spin/$"
                self.assertGreater(time.share(whole), 0.3, time.stacks)
                self.assertEqual(time.total("/spin/$"), time.total(whole))

    def test_a_switch_of_continuations_belongs_to_its_caller(self) -> None:
        time = View(self.profile("""
            (define (escape) (+ 1 (call/cc (lambda (k) (k 1)))))
            (define (main) (do ((i 0 (+ i 1))) ((= i 20000000)) (escape)))
            (main)"""), "Time")
        self.assertGreater(time.share("/main/"), 0.9, time.stacks)

    def test_it_tells_which_lines_reach_the_heap(self) -> None:
        # Each turn pops 32 bytes, leaves 48 dead on the stack, and keeps 32, at the same addresses.
        source = """(define kept (make-vector 200000)) (define last (vector #f)) (define f #f)
            (set! f (lambda (x) x))
            (define (popped i) (length (f (list i i))))
            (define (dead i) (vector-set! last 0 (list i i i)))
            (define (lives i) (vector-set! kept i (list i i)))
            (define (direct) (bytevector-length (make-bytevector 100000)))
            (do ((i 0 (+ i 1))) ((= i 200000))
              (popped i) (lives i) (dead i) (when (= 0 (modulo i 2000)) (direct)))
            (collect)"""
        sizes = {"popped <stdin>:3": 6.4e6, "dead <stdin>:4": 9.6e6, "lives <stdin>:5": 6.4e6,
                 "direct <stdin>:6": 10e6}
        for flags in ["", "--no-optimize", "--allocation heap"]:
            file = self.profile(source, *flags.split())
            allocated, heap = (View(file, f"{name}, by line")
                               for name in ["Allocated", "Reached the heap"])
            for line, size in sizes.items():
                with self.subTest(line, flags=flags):
                    self.assert_near(allocated.total(line), size)
                    if "heap" in flags or line.startswith(("lives", "direct")):
                        self.assertEqual(heap.total(line), allocated.total(line))
                    else:
                        self.assertLess(heap.total(line), size / 50)

    def test_allocation_is_sampled_by_size_and_not_by_time(self) -> None:
        file = self.profile(SPIN + BUILD + """
            (define (after-a-pause) (length (build 300)))
            (define (in-a-burst) (length (build 700)))
            (do ((i 0 (+ i 1))) ((= i 4000)) (spin 2000) (after-a-pause) (in-a-burst))""")
        allocated = View(file, "Allocated")
        self.assert_near(allocated.total("/after-a-pause/build/"), 4000 * 300 * 16)
        self.assert_near(allocated.total("/in-a-burst/build/"), 4000 * 700 * 16)

    def test_it_reports_however_the_program_ends(self) -> None:
        for ending, flags, code, message in [
                ("(car 0)", "", 1, "car"), ("(exit 7)", "", 7, ""),
                (LOOP, "--timeout 1s", 1, "time"),
                ("(let loop () (+ 1 (loop)))", "--memory 8M", 1, "memory")]:
            with self.subTest(ending):
                result = tarry("run", "--profile", *flags.split(), "-",
                               stdin=f"{SPIN} (spin 5000000) {ending}")
                self.assertEqual(result.returncode, code)
                failure, report = result.stderr.split("Profile: ")
                self.assertIn(message, failure)
                self.assertIn("spin", procedures(report))

    def test_it_reports_after_ctrl_c(self) -> None:
        folder = write_files(
            {"a.scm": f"{SPIN} (spin 5000000) (newline) (flush-output-port) {LOOP}"})
        with subprocess.Popen([TARRY, "run", "--profile", folder / "a.scm"], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              env=ENVIRONMENT) as process:
            assert process.stdout
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=PATIENCE)[1]
        self.assertEqual(process.returncode, 128 + signal.SIGINT)
        self.assertIn("spin", procedures(errors.split("Profile: ")[1]))

    def test_files(self) -> None:
        folder = write_files({"a.scm": '(display "ran") (define (f) (make-vector 99999) 1) (f)'})
        program = str(folder / "a.scm")
        self.assertEqual(tarry("run", "--profile-to", f"{folder}/a.svg", program).stdout, "ran")
        self.assertIn("make-vector", words_of((folder / "a.svg").read_text()))
        for file, message in [(f"{folder}/absent/a.json", "No such file"),
                              (program, "looks like a program")]:
            result = tarry("run", "--profile-to", file, program)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(message, result.stderr)
        self.assertIn("display", Path(program).read_text())
        full = tarry("run", "--profile-to", "/dev/full", program)
        self.assertEqual((full.returncode, full.stdout), (1, "ran"))
        self.assertIn("No space", full.stderr)

    def test_a_perf_map_names_compiled_procedures(self) -> None:
        source = SPIN + """(spin 1) (call-with-input-file "/proc/self/maps"
                                      (lambda (port) (display (read-string 1000000 port))))"""
        with subprocess.Popen([TARRY, "run", "--perf-map", "-"], text=True, env=ENVIRONMENT,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            mappings = process.communicate(source, timeout=PATIENCE)[0]
        file = Path(f"/tmp/perf-{process.pid}.map")
        self.addCleanup(os.remove, file)
        [start] = re.findall(r"(?m)^([0-9a-f]+) [0-9a-f]+ spin <stdin>:1$", file.read_text())
        # perf reads the map only for memory that it takes to be anonymous.
        [(low, high)] = re.findall(r"(?m)^(\w+)-(\w+) r-xs .* /dev/zero", mappings)
        self.assertIn(int(start, 16), range(int(low, 16), int(high, 16)))


def displays(result: Result) -> list[Any]:
    return [event.display for event in result.events if event.HasField("display")]


def report_of(result: Result) -> str:
    return "".join(display.text for display in displays(result))


class ServedTest(SharedServerTest):
    def setUp(self) -> None:
        super().setUp()
        self.evaluate(SPIN + BUILD)

    def test_a_session_sees_only_its_own_work(self) -> None:
        others = [self.client.create() for _ in range(3)]
        calls = [self.client.start(name, f"(define (foreign) {LOOP}) (profile (foreign))")
                 for name in others]
        result = self.evaluate("(profile (spin 20000000) 'done)")
        self.assertEqual(result.value, "done")
        self.assertEqual(procedures(report_of(result))[0], "spin")
        self.assertNotIn("foreign", report_of(result))
        for name, call in zip(others, calls):
            self.client.call("Interrupt", session=name)
            stopped = finish(call)
            self.assert_ended(stopped, Status.STATUS_INTERRUPTED)
            self.assertEqual(procedures(report_of(stopped))[0], "foreign")
            self.assertNotIn("spin", report_of(stopped))

    def test_it_reports_after_a_failure(self) -> None:
        for ending, status, seconds in [("(car 0)", Status.STATUS_ERROR, 0.0),
                                        (LOOP, Status.STATUS_TIMEOUT, 0.5)]:
            result = self.assert_stops(f"(profile (spin 2000000) {ending})", status,
                                       timeout_seconds=seconds)
            self.assertIn("spin", procedures(report_of(result)))
        self.assertEqual(displays(self.evaluate("(spin 10)")), [])

    def test_its_report_counts_as_output(self) -> None:
        self.assert_stops("(profile 1)", Status.STATUS_OUTPUT_LIMIT, output_bytes=100)
        self.assert_stops("(profile (car 0))", Status.STATUS_ERROR, "car", output_bytes=100)

    def test_its_memory_is_bounded_and_given_back(self) -> None:
        # Every sample has a stack of its own, through 30 procedures in some order.
        self.evaluate("".join(f"(define (p{i} n d) (+ 1 (go n d)))" for i in range(30)) + f"""
            (define all (vector {" ".join(f"p{i}" for i in range(30))}))
            (define (go n d)
              (if (= d 0)
                  (length (build 200))
                  ((vector-ref all (modulo n 30)) (modulo (* n 48271) 2147483647) (- d 1))))
            (define (main) (do ((i 1 (+ i 1))) ((= i 20000) i) (go i 25)))
            (main)""")
        charged = "(collect) (cdr (assq 'charged-bytes (memory-stats)))"
        before = int(self.evaluate(charged).value)
        result = self.evaluate("(profile (main))", limits={"memory_bytes": 3 * MEGABYTE})
        self.assertEqual(result.value, "20000")
        self.assertIn("ran out of room", report_of(result))
        self.assertLess(int(self.evaluate(charged).value), before + MEGABYTE // 8)

    def test_only_what_is_inside_the_form_counts(self) -> None:
        result = self.evaluate("""
            (define (inside) (vector-length (make-vector 100000)))
            (define (outside) (spin 2000000) (vector-length (make-vector 900000)))
            (let ((back #f))
              (when (call/cc (lambda (out)
                               (profile (call/cc (lambda (k) (set! back k) (out #t))) (inside) #f)))
                (outside)
                (back #f)))""")
        self.assertEqual(len(displays(result)), 2)
        self.assertIn("inside", procedures(report_of(result)))
        self.assertNotRegex(report_of(result), "spin|outside +<")
        self.assertRegex(report_of(result), r"\n78\d KB allocated")

    def test_undo_fork_and_continuations(self) -> None:
        self.evaluate("""(define again #f) (define count 0)
                         (define (work)
                           (profile (call/cc (lambda (k) (set! again k)))
                                    (set! count (+ count (length (build 5000))))))
                         (work)""")
        self.call("ForkSession", new_session="copy")
        for name, source in [(self.session, "(again #f)"), ("copy", "(work)")]:
            self.assertIn("build", procedures(report_of(self.client.evaluate(name, source))))
            self.assertEqual(self.client.evaluate(name, "count").value, "10000")
        finish(self.call("Undo", to=3))
        self.assertEqual(self.evaluate("count").value, "5000")

    def test_names_stay_text(self) -> None:
        name = r"<b>&amp;$x$ ]]>\x1b;[31m"
        graph, tables = displays(self.evaluate(
            f"(define (|{name}|) (make-vector 100000) 1)\n(profile (|{name}|))"))
        self.assertEqual((graph.media_type, tables.media_type), ("image/svg+xml", "text/html"))
        for display, markup in [(graph, graph.data), (tables, f"<div>{tables.data}</div>")]:
            self.assertIn("<b>&amp;$x$ ]]> [31m", words_of(markup))
            self.assertNotIn("$x$", markup)
            self.assertNotIn("\033", display.text)

    def test_the_repl_profiles_a_remote_session(self) -> None:
        result = tarry("repl", "--server", self.server.address, "--session", self.session,
                       stdin=",profile (define x\n (spin 10000000))\n(exact? x)\n,profile\n")
        self.assertEqual(procedures(result.stdout)[0], "spin")
        self.assertTrue(result.stdout.endswith("\n#t\n"), result.stdout)
        self.assertIn(",profile needs an argument", result.stderr)

    def test_a_program_may_have_its_own_profile(self) -> None:
        self.evaluate("(define (f) (profile 1)) (define (profile x) (list x))")
        self.assertEqual(self.evaluate("(f)").value, "(1)")
