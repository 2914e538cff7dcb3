"""The debugger in `tarry repl`, from a pipe and on a terminal."""

import subprocess

from harness import LOOP, Test, tarry, write_files
from repl_test import CTRL_C, CTRL_D, Terminal

ORDERS = """(define (cost order)
  (* (car order) (cadr order)))
(define (total orders)
  (let ((costs (map cost orders)))
    (apply + costs)))
"""
FAILURE = "(define sum (+ 0 (total '((2 10) (3 ten)))))\n"


def repl(text: str, *flags: str) -> subprocess.CompletedProcess:
    return tarry("repl", *flags, stdin=text)


def after_entry(text: str) -> list[str]:
    """What is printed after the debugger has been entered."""
    return repl(text).stdout.split(",quit leaves.\n")[1].splitlines()


class PipeTest(Test):
    def test_the_last_failure_shows_its_frames_and_their_variables(self) -> None:
        result = repl(ORDERS + FAILURE + ",debug\n,locals\n,up\n(length orders)\n,down\norder\n")
        first, *rest = result.stdout.splitlines()
        self.assertRegex(first, r"^Error: \*: .*ten")
        self.assertEqual(rest, [
            "   2 |   (* (car order) (cadr order)))",
            "> 0 cost at <repl 1>:2 with order = (3 ten)",
            "  1 total at <repl 2>:2 with orders = ((2 10) (3 ten))",
            "  2 top level at <repl 3>:1",
            ",help lists the commands, and ,quit leaves.",
            "order = (3 ten)",
            "> 1 total at <repl 2>:2 with orders = ((2 10) (3 ten))",
            "   2 |   (let ((costs (map cost orders)))",
            "2",
            "> 0 cost at <repl 1>:2 with order = (3 ten)",
            "   2 |   (* (car order) (cadr order)))",
            "(3 ten)"])
        self.assertEqual(result.stderr.count("error:"), 1)

    def test_a_frame_lists_its_own_variables_before_those_that_it_has_captured(self) -> None:
        result = repl("(define (make a b c d e) (lambda (x) (let ((y x)) (+ a b c d e y))))\n"
                      "((make 1 2 3 4 5) 'bad)\n,debug\n,q\n'left\n")
        self.assertIn("lambda at <repl 1>:1 with x = bad, y = bad, a = 1,", result.stdout)
        self.assertTrue(result.stdout.endswith("\nleft\n"), result.stdout)

    def test_a_breakpoint_moves_to_the_next_line_of_code(self) -> None:
        file = write_files({"f.scm": "(define (f x)\n\n  ;; Twice.\n  (* x 2))\n"}) / "f.scm"
        result = repl(f",load {file}\n,break {file}:9\n,break {file}:2\n(f 4)\n,c\n")
        self.assertIn("no code at or after", result.stderr)
        self.assertRegex(result.stdout, r"(?s)^Breakpoint 1 at \S*:4\nBreakpoint\n.*\n8\n$")

    def test_a_breakpoint_stays_on_code_that_looks_like_a_declaration(self) -> None:
        file = write_files({"f.scm": "(import (scheme base)) (f)\n(export 1)\n"}) / "f.scm"
        self.assertRegex(repl(f",break {file}:1\n,break {file}:2\n").stdout, r":1\n.*:2\n$")

    def test_a_failure_is_mended_by_a_retry_or_a_value(self) -> None:
        fix = write_files({"fix.scm": "(define (cost order) 1)"}) / "fix.scm"
        for cure, total in [("(define (cost order)\n 7)\n,retry", "27"),
                            (",return (* 3\n10)", "50"),
                            (f",load {fix}\n,up\n,retry", "2")]:
            self.assertEqual(after_entry(f"{ORDERS}{FAILURE},debug\n{cure}\nsum\n")[-1], total)

    def test_leaving_changes_nothing_and_is_not_undone(self) -> None:
        lines = after_entry("(define x 1)\n(begin (set! x 2) (car x))\n,debug\n(set! x 3)\n,quit\n"
                            "x\n,undo\n,undo\nx\n")
        self.assertEqual(lines, ["2", "Undid x", "Undid (begin (set! x 2) (car x))", "1"])

    def test_stepping_both_ways(self) -> None:
        lines = after_entry("(define (f x)\n  (set! x (* x 2))\n  (display x)\n  x)\n"
                            ",debug (+ 1 (f 4))\n"
                            ",step\n,next\n,next\n,back\n,back\nx\n,out\n,continue\n")
        self.assertEqual([line for line in lines if " | " not in line], [
            "> 0 f at <repl 1>:2 with x = 4", "> 0 f at <repl 1>:3 with x = 8", "8",
            "> 0 f at <repl 1>:4 with x = 8", "> 0 f at <repl 1>:3 with x = 8",
            "> 0 f at <repl 1>:2 with x = 4", "4", "returned 8", "> 0 top level at <repl 2>:1",
            "9"])

    def test_breakpoints_by_name_and_by_line_on_a_server(self) -> None:
        file = write_files({"orders.scm": ORDERS}) / "orders.scm"
        result = repl(f",load {file}\n,break cost (> (car order) 2)\n,break orders.scm:5\n"
                      "(total '((2 10) (3 1)))\norder\n,continue\ncosts\n,reverse\norder\n,clear\n"
                      ",continue\n,break cost\n(define (cost new) 0)\n(cost 5)\nnew\n"
                      ",clear 3\n,break\n", "--server", self.serve().address)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        lines = [line for line in result.stdout.splitlines() if line[0] not in ">, "]
        self.assertEqual(lines, [
            f"Breakpoint 1 in cost at {file}:1 if (> (car order) 2)",
            "Breakpoint 2 at orders.scm:5", "Breakpoint", "(3 1)", "Breakpoint", "(20 3)",
            "Breakpoint", "(3 1)", "Removed 2 breakpoints", "23",
            f"Breakpoint 3 in cost at {file}:1", "Breakpoint", "5", "Removed breakpoint 3",
            "There are no breakpoints"])

    def test_what_an_evaluation_prints_comes_before_its_value(self) -> None:
        lines = after_entry("(car 0)\n,debug\n" + "(begin (display 1) 2)\n" * 30 +
                            "(begin (display (make-string 900000 #\\x)) 3)\n")
        self.assertEqual(lines, ["1", "2"] * 30 + ["x" * 900000, "3"])

    def test_a_request_that_ran_out_of_time_shows_what_its_frames_held(self) -> None:
        result = repl("(define (spin n) (if (< n 0) n (spin n)))\n(list (spin 5))\n,debug\n,back\n"
                      f"{LOOP}\n(+ 1 2)\n", "--timeout", "300ms")
        self.assertIn("cannot be replayed", result.stdout)
        self.assertIn("cannot go back", result.stderr)
        self.assertTrue(result.stdout.endswith("\n3\n"), result.stdout)

    def test_a_mistake_is_reported_and_the_pause_goes_on(self) -> None:
        mistakes = {",debug": "no request has failed", ",locals": "which ,debug enters",
                    ",break car": "not a procedure that you defined", ",break 3": "FILE:LINE",
                    ",clear 4": "no breakpoint 4", "(car 0)": "car", ",debug\n,down": "innermost",
                    ",up": "outermost", ",frame 9": "no frame 9", ",up x": "outermost",
                    ",bt x": "takes a number", ",undo": "no command ,undo",
                    ",return": "needs an argument", ",next 2": "takes no argument",
                    "nothing": "unbound", ",return (cdr 0)": "cdr"}
        result = repl("\n".join(mistakes) + "\n,return 5\n")
        self.assertRegex(result.stderr, "(?s)" + ".*".join(mistakes.values()))
        self.assertTrue(result.stdout.endswith("\n5\n"), result.stdout)


class TerminalTest(Test):
    def test_the_hint_the_prompt_completion_and_the_keys(self) -> None:
        terminal = Terminal()
        self.addCleanup(terminal.close)
        terminal.wait_for_end(">")
        terminal.type("(define (f argument) (+ 1 (car argument)))\r", ")))\n>")
        terminal.type("(f 7)\r", "Type ,debug to look inside.\n>")
        terminal.type(",debug\r", "leaves.\ndebug>")
        terminal.type("argum\t", "debug> argument")
        terminal.type("\r", "\n7\ndebug>")
        terminal.type(",loc\t", "debug> ,locals")
        terminal.type("\r", "argument = 7\ndebug>")
        terminal.type(f"(display 'begun) (flush-output-port) {LOOP}\r", "\nbegun")
        terminal.type(CTRL_C, "interrupted\ndebug>")
        terminal.type(CTRL_D, "\n>")
        terminal.type("(f '(1))\r", "\n2\n>")

    def test_ctrl_c_cuts_a_long_replay_short(self) -> None:
        terminal = Terminal()
        self.addCleanup(terminal.close)
        terminal.wait_for_end(">")
        terminal.type("(define (f n) (if (> n 0) (f (- n 1)) (list (car n))))\r", ")))\n>")
        terminal.type("(list (f 500000000))\r", "inside.\n>")
        terminal.type(",debug\r", "held")
        terminal.type(CTRL_C, "leaves.\ndebug>")
        self.assertIn("> 0 f at <repl 1>:1", terminal.text())
        terminal.type(",up\r", "(list (f 500000000))\ndebug>")
        terminal.type(",locals\r", "no longer held any variable\ndebug>")
        terminal.type(CTRL_D, "\n>")
        terminal.type("(procedure? f)\r", "\n#t\n>")
