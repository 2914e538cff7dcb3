"""`tarry compile`: listings, and executables that behave as `tarry run` does."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import ENVIRONMENT, PATIENCE, tarry, write_files

LIBRARIES = {
    "lib/store.sld": """(define-library (store) (import (scheme base) (scheme write) (srfi 69))
        (export table put! unused) (include "store.scm"))""",
    "lib/store.scm": """(define table (begin (display "loading ") (make-hash-table)))
        (define (put! key) (hash-table-update!/default table key (lambda (n) (+ n 1)) 0))
        (define (unused) (string-map char-upcase "never reached"))""",
}


def execute(path: Path, *arguments: str, stdin: str = "") -> tuple[int, str, str]:
    result = subprocess.run([path, *arguments], input=stdin, capture_output=True, encoding="utf-8",
                            timeout=PATIENCE, env=ENVIRONMENT, cwd="/")
    return result.returncode, result.stdout, result.stderr


class CompileTest(unittest.TestCase):
    def compile(self, source: str) -> tuple[Path, str]:
        """The executable and the report. No source is left for it to find."""
        folder = write_files({"main.scm": source, **LIBRARIES})
        path = write_files({}) / "main"
        result = tarry("compile", "-I", f"{folder}/lib", f"{folder}/main.scm", "-o", str(path))
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        shutil.rmtree(folder)
        return path, result.stdout

    def test_it_needs_only_the_c_and_cpp_libraries_and_gmp(self) -> None:
        path, _ = self.compile("(import (scheme base))")
        headers = subprocess.check_output(["objdump", "--private-headers", path], text=True)
        needed = set(re.findall(r"NEEDED +(\S+)\.so", headers))
        self.assertEqual(needed - {"ld-linux-x86-64", "libgcc_s", "libm"},
                         {"libc", "libgmp", "libstdc++"})

    def test_it_holds_only_what_the_program_reaches(self) -> None:
        path, report = self.compile("""
            (import (scheme base) (scheme write) (scheme process-context) (srfi 69) (store))
            (for-each put! (cons (read-line) (cdr (command-line))))
            (write (hash-table-ref table "a" list))
            (exit 7)""")
        self.assertEqual(execute(path, "a", "--b", "a", stdin="a\n"), (7, "loading 3", ""))
        self.assertNotIn("loading", report)
        kept = report.split("procedures:")[1].split()
        self.assertLessEqual({"for-each", "hash-table-ref"}, set(kept))
        self.assertFalse({"string-map", "hash-table-merge!", "eval"} & set(kept))
        for text in b"never reached", b"hash-table-merge!", b"(define (%run-loader", b"grpc":
            self.assertFalse(text in path.read_bytes(), text)

    def test_with_eval_it_holds_everything(self) -> None:
        path, report = self.compile("""
            (import (scheme base) (scheme write) (scheme read) (scheme eval) (store))
            (write (eval (read) (environment '(scheme base) '(srfi 1) '(store))))""")
        self.assertIn("all the libraries", report)
        self.assertEqual(execute(path, stdin="(begin (put! 1) (fold + 0 (iota 5)))"),
                         (0, "loading 10", ""))

    def test_imports_take_effect_in_their_order(self) -> None:
        path, _ = self.compile("""
            (define (f) 'own) (define n 'own) (define (both) (list (f) n)) (write (both))
            (define-library (a) (import (scheme base)) (export f n up!)
              (begin (define f (let ((x 'library)) (lambda () x)))
                     (define n (+ 0 0)) (define (up!) (set! n (+ n 1)))))
            (import (a)) (up!) (write (both))
            (set! n (* n 10)) (up!) (write (both))""")
        self.assertEqual(execute(path), (0, "(own own)(library 1)(library 10)", ""))

    def test_definitions_take_effect_in_their_order(self) -> None:
        path, _ = self.compile("""
            (define x 1) (define (f) x) (write (list (f) (abs -2)))
            (define x (+ x 1)) (write (f)) (define x 5) (define (abs n) 'mine)
            (define (twice n) (* 2 n)) (define-macro (doubled n) (twice n))
            (define-record-type point (point x) point? (x point-x))
            (write (list (f) (abs -2) (doubled 4) (point-x (point 3))
                         (pair? (memq 'srfi-1 (features)))))
            (environment? (null-environment 5))""")
        self.assertEqual(execute(path), (0, "(1 2)2(5 mine 8 3 #t)", ""))

    def test_a_macro_that_shares_a_variable_waits_for_its_turn(self) -> None:
        path, report = self.compile("""
            (define verbose #f) (define (enable!) (set! verbose #t)) (define (verbose?) verbose)
            (define-macro (note text) (and (verbose?) `(display ,text)))
            (note "before") (enable!) (note "after")""")
        self.assertEqual(execute(path), (0, "after", ""))
        self.assertIn("the variable verbose", report)
        result = tarry("compile", "-", "-o", str(path),
                       stdin="(define table (list 1)) (define-macro (m) (car table)) (m)")
        self.assertRegex(result.stderr, "(?s)unbound variable: table.*must be computed")

    def test_syntax_case(self) -> None:
        macro = """
            (define total (+ 1 2)) (define (sum form) #`(+ total #,@form))
            (define-syntax (add form) (syntax-case form () ((_ x ...) (sum #'(x ...)))))
            (write (let ((total 10)) (add total 20)))"""
        path, report = self.compile(macro)
        self.assertNotIn("all the libraries", report)
        self.assertEqual(execute(path), (0, "33", ""))
        path, report = self.compile(macro + "(write (syntax->datum (sum '(1))))")
        self.assertIn("syntax objects", report)
        self.assertEqual(execute(path), (0, "33(+ total 1)", ""))

    def test_an_error_has_its_place(self) -> None:
        status, _, errors = execute(self.compile("(define (f x)\n  (+ 1 (car x)))\n(f 5)")[0])
        self.assertEqual(status, 1)
        self.assertRegex(errors, r"main.scm:2:8: error: car: .*5\n.*\(\+ 1 \(car x\)\)")

    def test_every_procedure_of_the_base_can_be_held(self) -> None:
        names = tarry("eval", """
            (for-each (lambda (name)
                        (when (guard (e (#t #f)) (procedure? (eval name))) (write name) (newline)))
                      (apropos ""))""").stdout.split()
        names = [name for name in names if not re.fullmatch(
            "(primitive-)?eval|eval-string|defined[?]|load(-relative)?|macroexpand|describe|"
            "apropos|generate-temporaries|"
            "(interaction-|scheme-report-)?environment",
            name)]
        path, report = self.compile(f"(write (length (list {' '.join(names)})))")
        self.assertIn("library procedures:", report)
        self.assertEqual(execute(path), (0, str(len(names)), ""))
        self.assertGreater(len(names), 300)

    def test_programs_give_what_run_does(self) -> None:
        for file in [*Path("tests/benchmarks/speed/programs").glob("[c-s]*s.scm"),
                     Path("examples/scheme/same-fringe.scm")]:
            with self.subTest(file.name):
                self.assertEqual(execute(self.compile(file.read_text())[0]),
                                 (0, tarry("run", str(file)).stdout, ""))

    def test_damage_is_noticed(self) -> None:
        path, _ = self.compile("(write 1)")
        whole = path.read_bytes()
        path.write_bytes(whole[:-50] + bytes([whole[-50] ^ 1]) + whole[-49:])
        self.assertIn("damaged", execute(path)[2])
        path.write_bytes(whole[:-5])
        self.assertIn("lost its program", execute(path)[2])

    def test_a_failure_leaves_the_old_file(self) -> None:
        folder = write_files({"bad.scm": "(let ((x)) x)", "good.scm": "1", "out": "old"})
        bad, good, out = (f"{folder}/{name}" for name in ["bad.scm", "good.scm", "out"])
        for arguments, code, message in [
                ([bad, "-o", out], 1, "bad.scm:1:"), ([good], 2, "-S and -o"),
                ([good, "-S", "-o", out], 2, "-S and -o"),
                ([good, "-o", good], 2, "not an executable"),
                ([good, "-o", f"{out}/x"], 2, "cannot write"),
                ([good, "-o", str(folder)], 2, "not an executable"),
                ([f"{out}.scm", "-S"], 2, "out.scm")]:
            result = tarry("compile", *arguments)
            self.assertEqual(result.returncode, code, arguments)
            self.assertIn(message, result.stderr)
        self.assertEqual(sorted(os.listdir(folder)), ["bad.scm", "good.scm", "out"])
        self.assertEqual(Path(out).read_text(), "old")

    def test_a_listing_names_lines_and_variables_and_runs_nothing(self) -> None:
        folder = write_files({"main.scm": """(import (scheme base) (store))
            (define (fib count) (if (< count 2) count (+ (fib (- count 1)) (fib (- count 2)))))
            (put! (fib 999))""", **LIBRARIES})
        result = tarry("compile", "-S", "-I", f"{folder}/lib", f"{folder}/main.scm")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertRegex(result.stdout, r";; \S*main.scm:2: \(define \(fib count\)")
        self.assertRegex(result.stdout, r"(?m)^  \w+ .*; .*\bcount\b")
        self.assertFalse(result.stdout.startswith("loading"))
