"""The constants and first-order operations that random programs are made of."""

from dataclasses import dataclass

from tree import Effect

EDGES = [2**31, 2**32, 2**53, 2**59, 2**60, 2**63, 2**64]

# The first of each type is the simplest. `void` is the type of an unused value, a `cell` is a pair
# of an int and anything, and each kind of vector has four elements.
CONSTANTS = {
    "int": [str(n) for n in [0, 1, 2, 3, 4, 5, 7, 8, 10, 64, 255, 256, 1000, -1, -2, -3, -8] * 4]
    + [str(sign * (edge + step)) for edge in EDGES for step in (-1, 0, 1) for sign in (1, -1)],
    "float": "1.0 0.0 -0.0 0.5 -1.5 2.5 3.0 0.1 -7.25 100.0 1e10 1e19 -5e19 1e-20 1e39 1e-40 1e300 "
             "1e-300 +inf.0 -inf.0 +nan.0".split(),
    "number": ["1", "2.5", "-3", "1/2", "-0.5", "7"],
    "bool": ["#f", "#t"],
    "char": ["#\\a", "#\\Z", "#\\0", "#\\x3bb", "#\\space"],
    "string": ['(string #\\a)', "(make-string 3 #\\x3bb)", '(string-copy "text")'],
    "list": ["'()", "'(1)", "'(3 1 2)", "(list 5 -6 7 8)"],
    "cell": ["(cons 0 0)"],
    "point": ["(make-point 0 0.0 0)"],
    "vector": ["(make-vector 4 0)", "(vector 1 2 3 4)"],
    "floats": ["(make-vector 4 0.0)", "(vector 1.5 -2.0 1e30 0.25)"],
    "bytes": ["(make-bytevector 4 0)", "(bytevector 1 2 128 255)"],
    "any": ["0", "'a", "'b", "'()", "#f", "#t", "1.5", "#\\a"],
    "void": ["#f"],
}
MUTABLE = {"string", "cell", "point", "vector", "floats", "bytes"}

# No operation lets a value grow faster than by a constant number of bits or elements a step.
# Each row is "result: template", with its operands' types in braces. A|B stands for a row of each.
# What two Schemes may rightly disagree on is left out, such as an exact zero times a float.
# So is the sign of (round -0.5), which Chez Scheme loses.
PURE = """
int: (+|- {int} {int})
int: (+|- {int} {int})
int: (+|- {int} 1)
int: (+|- {int} {int} {int})
int: (-|abs {int})
int: (min|max {int} {int})
int: (* {int} 2|3|-1|1024|1073741824)
int: (remainder (* {int} {int}) 1000003|340282366920938463463374607431768211507)
int: (quotient|remainder|modulo {int} 1|2|7|8|-1|-4|4294967296)
int: (length {list})
int: (char->integer {char})
int: (string-length {string})
int: (vector-length {vector})
int: (apply + {list})
float: (+|-|*|/ {float} {float})
float: (+|-|*|/ {float} {float})
float: (-|abs|floor|ceiling|truncate {float})
float: (abs (round {float}))
float: (sqrt (abs {float}))
float: (inexact (remainder {int} 9007199254740992))
float: (+|- {float} 1|-3)
float: (*|/ {float} 2|-3)
float: (point-y {point})
number: (+|- {number} 1|1/2|0.5)
number: (* {number} 2|-1)
number: (remainder {int} 1000)
number: {float}
bool: (<|<=|=|>|>=|eqv? {int} {int})
bool: (<|<=|=|>|>= {float} {float})
bool: (<|<=|=|>|>= {number} {number})
bool: (<|<= {int} {int} {int})
bool: (zero?|positive?|negative?|even?|odd? {int})
bool: (zero?|positive?|negative?|nan? {float})
bool: (exact?|inexact?|integer? {number})
bool: (not|pair?|null?|symbol?|vector?|string?|char?|number?|procedure?|boolean?|point? {any})
bool: (not {bool})
bool: (null?|pair? {list})
bool: (eq? {any} 'a|#f|'())
bool: (eq? {cell} {cell})
bool: (equal? {list} {list})
bool: (char=?|char<?|char>=? {char} {char})
char: (integer->char (+ 48 (modulo {int} 70)))
list: (cons {int} {list})
list: (list {int} {int} {int})
list: (reverse {list})
list: (append (few {list}) {list})
list: `(1 ,{int} ,@{list})
any: {int}|{float}|{bool}|{char}|{list}|{cell}|{vector}|{string}|{point}|{number}
any: (memv {int} {list})
"""
READING = """
int: (car {cell})
int: (point-x {point})
int: (vector-ref {vector} 0|3)
int: (vector-ref {vector} (modulo {int} 4))
int: (bytevector-u8-ref {bytes} (modulo {int} 4))
int: (setting)
float: (vector-ref {floats} (modulo {int} 4))
char: (string-ref {string} 0)
bool: (string=?|string<? {string} {string})
bool: (equal? {vector} {vector})
any: (cdr {cell})
any: (point-z {point})
list: (vector->list {vector})
string: (string-append {string} "z")
string: (string {char} {char})
cell: (cons {int} {any})
point: (make-point {int} {float} {any})
vector: (vector {int} {int} {int} {int})
vector: (make-vector 4 {int})
floats: (vector {float} {float} {float} {float})
floats: (make-vector 4 {float})
bytes: (make-bytevector 4 (modulo {int} 256))
"""
ACTING = """
void: (note {any})
void: (note {int}|{float}|{list})
void: (set-car! {cell} {int})
void: (set-cdr! {cell} {any})
void: (set-point-x! {point} {int})
void: (set-point-z! {point} {any})
void: (vector-set! {vector} (modulo {int} 4) {int})
void: (vector-set! {floats} (modulo {int} 4) {float})
void: (vector-fill! {vector} {int})
void: (bytevector-u8-set! {bytes} (modulo {int} 4) (modulo {int} 256))
void: (string-set! {string} 0 {char})
void: (churn)
"""
FAILING = """
int: (quotient|remainder|modulo {int} {int})
int: (car|cadr {list})
int: (vector-ref {vector} {int})
int: (bytevector-u8-ref {bytes} {int})
int: (string-length|vector-length|char->integer|point-x {any})
int: (exact (floor {float}))
int: (raise|raise-continuable {int})
int: (error "failed" {int})
bool: (< {any} 1)
bool: (zero? {any})
char: (string-ref {string} {int})
list: (cdr|cddr {list})
any: (car|cdr {any})
any: (+|- {any} 1)
void: (vector-set! {vector} {int} {int})
void: (bytevector-u8-set! {bytes} 1 {int})
void: (raise {int})
"""


@dataclass(frozen=True)
class Operation:
    words: list[list[str]]  # The choices for each word.
    effect: Effect


def parse(*tables: tuple[str, Effect]) -> dict[str, list[Operation]]:
    operations: dict[str, list[Operation]] = {kind: [] for kind in CONSTANTS}
    for text, effect in tables:
        for row in text.strip().splitlines():
            result, template = row.split(": ")
            operations[result].append(Operation([choices(w) for w in template.split()], effect))
    return operations


def choices(word: str) -> list[str]:
    """The choices in "(a|b" are "(a" and "(b", and those in "a|b)" are "a)" and "b)"."""
    inner = word.lstrip("(")
    opening = word[:len(word) - len(inner)]
    *first, last = inner.split("|")
    closing = ")" * (last.count(")") - last.count("("))
    return [opening + choice + closing for choice in first] + [opening + last]


SAFE = parse((PURE, Effect.NONE), (READING, Effect.READS), (ACTING, Effect.ANY))
UNSAFE = parse((FAILING, Effect.ANY))
