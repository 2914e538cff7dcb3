"""What helps a person at a prompt: trace, the last values, and values that are short enough."""

import unittest

from harness import SharedServerTest, Status, finish, tarry

FACTORIAL = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))"


def run(source: str, *flags: str) -> str:
    result = tarry("run", *flags, "-", stdin=source)
    return result.stdout + result.stderr


def repl(text: str) -> str:
    result = tarry("repl", stdin=text)
    return result.stdout + result.stderr


class TraceTest(unittest.TestCase):
    def test_recursive_and_inlined_calls_are_seen(self) -> None:
        source = f"""{FACTORIAL} (define (twice x) (+ x x)) (define (main) (twice (fact 2)))
                     (main) (trace fact twice) (main) (untrace 'fact) (main) (untrace) (main)"""
        for flags in [[], ["--no-optimize"], ["--stress", "3"]]:
            with self.subTest(flags):
                self.assertEqual(run(source, *flags).splitlines(),
                                 ["(fact 2)", "| (fact 1)", "| | (fact 0)", "| | => 1", "| => 1",
                                  "=> 2", "(twice 2)", "=> 4", "(twice 2)", "=> 4"])

    def test_tail_calls_stay_at_their_depth(self) -> None:
        lines = run(f"""{FACTORIAL} (define (ping n) (if (= n 0) (values 1 "a") (pong (fact 0) n)))
                        (define (pong step n) (ping (- n step)))
                        (trace ping pong fact) (ping 1)""").splitlines()
        self.assertEqual(lines, ["(ping 1)", "| (fact 0)", "| => 1", "(pong 1 1)", "(ping 0)",
                                 '=> 1 "a"'])
        loop = """(define (spin big n) (if (> n 0) (spin (make-vector 10000 n) (- n 1)) 'end))
                  (trace spin) (spin #f 2000)"""
        lines = run(loop, "--memory", "16M").splitlines()
        self.assertEqual((len(lines), lines[-1]), (2002, "=> end"))
        self.assertRegex(lines[1], r"^\(spin #\(2000 [0-9 ]+ #<\d+ more>\) 1999\)$")

    def test_an_escape_leaves_the_depth_right(self) -> None:
        self.assertEqual(run("""(define (bad) (raise 'x)) (define (good) 1) (trace bad good)
                                (guard (e (#t (good))) (bad))
                                (display (with-output-to-string good))"""),
                         "(bad)\n(good)\n=> 1\n(good)\n=> 1\n")

    def test_programs_libraries_and_built_in_procedures(self) -> None:
        self.assertEqual(run("(import (scheme base) (tarry trace)) (define (f) 1) (trace f) (f)"),
                         "(f)\n=> 1\n")
        self.assertEqual(run(f"""(define-library (m) (import (scheme base)) (export fact)
                                   (begin {FACTORIAL}))
                                 (import (m)) (trace fact car) (fact (car '(1)))
                                 (untrace) (fact 1)"""),
                         "(car (1))\n=> 1\n(fact 1)\n| (fact 0)\n| => 1\n=> 1\n")

    def test_the_name_stays_free_and_faults_are_explained(self) -> None:
        self.assertEqual(repl("(define (f m) (trace m))\n(define (trace m) (car m))\n(f '(7))\n"),
                         "7\n")
        for source, message in [("(trace 'nothing)", "trace: no top-level procedure is named"),
                                ("(untrace 5)", "untrace: expected a procedure or its name"),
                                ("(trace (lambda () 1))", "no top-level variable holds")]:
            self.assertIn(message, run(source))

    def test_in_the_repl(self) -> None:
        text = f"{FACTORIAL}\n,trace fact\n,help fact\n(fact 0)\n,untrace\n(fact 1)\n"
        self.assertEqual(repl(text),
                         "(fact)\n(fact n)\n(fact 0)\n=> 1\n1\n()\n1\n")
        self.assertEqual(repl("(define (trace m) m)\n(define (apply) 1)\n,trace apply\n(apply)\n"),
                         "(apply)\n(apply)\n=> 1\n1\n")


class LastValuesTest(unittest.TestCase):
    def test_they_shift(self) -> None:
        self.assertEqual(repl("1\n2\n(define x 0)\n(values 3 4)\n(list *1 *2 *3)\n,undo\n*1\n"),
                         "1\n2\n3\n4\n(3 2 1)\nUndid (list *1 *2 *3)\n3\n")

    def test_they_outlive_the_allocation_stack(self) -> None:
        values = {"(iota 5)": "(0 1 2 3 4)", "(make-string 3 #\\a)": '"aaa"',
                  "(vector (list 1) (expt 10 20))": f"#((1) {10 ** 20})"}
        lines = repl("\n".join(values) + "\n(begin (iota 100) (list *3 *2 *1))\n(car *1)\n")
        self.assertEqual(lines.splitlines()[3:], [f"({' '.join(values.values())})", "(0 1 2 3 4)"])

    def test_a_program_keeps_its_own(self) -> None:
        self.assertEqual(repl("5\n(define *1 5)\n6\n(list *1 *2)\n(set! *2 0)\n7\n(list *1 *2)\n"),
                         "5\n6\n(5 6)\n7\n(5 0)\n")
        self.assertEqual(repl("(define (f) (*1 2))\n0\n(define (*1 x) x)\n1\n(f)\n"), "0\n1\n2\n")

    def test_carriage_returns_end_lines(self) -> None:
        text = "; note\n(define x\n 1)\n,time\n(read-line)\nhello\nx\n"
        self.assertIn('"hello"\n1\n', repl(text))
        for ending in ["\r", "\r\n"]:
            self.assertEqual(repl(text.replace("\n", ending)), repl(text))


class ServedTest(SharedServerTest):
    def shown(self, source: str) -> str:
        return str(self.evaluate(source, elide_values=True).value)

    def test_only_those_who_ask_keep_values(self) -> None:
        self.evaluate("1")
        self.assert_ended(self.evaluate("*1"), Status.STATUS_ERROR, "unbound")
        self.evaluate("(list 2)", keep_last_value=True)
        self.evaluate("3")
        self.assertEqual(self.evaluate("*1").value, "(2)")

    def test_they_give_way_when_memory_is_short(self) -> None:
        limits = {"memory_bytes": 20 << 20}
        large = "(make-vector 1500000 0)"
        self.evaluate(large, keep_last_value=True, elide_values=True, limits=limits)
        failed = self.evaluate(f"(vector-length {large})", limits=limits)
        self.assertIn("were dropped", failed.outcome.error.report)
        self.assertEqual(self.evaluate(f"(vector-length {large})", limits=limits).value,
                         "1500000")

    def test_undo_and_fork(self) -> None:
        self.evaluate(f"{FACTORIAL} (trace fact)", keep_last_value=True)
        self.call("ForkSession", new_session="copy")
        finish(self.call("Undo"))
        self.assertEqual(self.evaluate("(trace)").value, "()")
        self.assert_ended(self.evaluate("*1"), Status.STATUS_ERROR, "unbound")
        traced = self.client.evaluate("copy", "(fact 0)", keep_last_value=True)
        self.assertEqual(traced.output, "(fact 0)\n=> 1\n")
        self.assertEqual(self.client.evaluate("copy", "(list *1 *2 (untrace) (fact 3))").value,
                         "(1 (fact) () 6)")

    def test_a_traced_loop_meets_the_limits(self) -> None:
        self.evaluate("(define (spin) (spin)) (trace spin)")
        self.assert_stops("(spin)", Status.STATUS_OUTPUT_LIMIT, output_bytes=1000)
        self.assert_stops("(spin)", Status.STATUS_TIMEOUT, timeout_seconds=0.02)

    def test_long_and_deep_values_are_elided(self) -> None:
        numbers = " ".join(map(str, range(100)))
        for source, text in [
                ("(iota 300)", f"({' '.join(map(str, range(300)))})"),
                ("(iota 5000)", f"({numbers} #<4900 more>)"),
                ("(list (list->vector (iota 1000)) 'end)", f"(#({numbers} #<900 more>) end)"),
                ("(make-string 3000 #\\x)", f'"{"x" * 1000}"#<2000 more>'),
                ("(make-bytevector 2000 1)", f"#u8({'1 ' * 100}#<1900 more>)"),
                ("(expt 10 2999)", f"1{'0' * 999}#<2000 more>"),
                ("(fold (lambda (i rest) (list rest 0)) '() (iota 9999))",
                 f"{'(' * 21}#<2 more>){' 0)' * 20}"),
                ("(apply circular-list (iota 5000))", f"({numbers} #<endlessly more>)")]:
            with self.subTest(source):
                self.assertEqual(self.shown(source).removeprefix("#0="), text)
        self.assertRegex(self.shown("(alist->hash-table (map cons (iota 900) (iota 900)))"),
                         r"^#<hash-table( \(\d+ \. \d+\)){100} #<800 more>>$")
        self.assertEqual(len(self.evaluate("(iota 5000)").value.split()), 5000)
        kept = self.evaluate("(iota 5000)", elide_values=True, keep_last_value=True,
                             pretty_width=40)
        self.assertRegex(kept.value, r"99\s+#<4900 more>\)\n; \(pretty-print \*1\) shows all")
