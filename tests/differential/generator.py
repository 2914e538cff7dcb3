"""Makes random Scheme programs that end, and whose output R7RS determines.

Operands are evaluated in any order, so where the order could show, they are first bound by let*.
"""

import random
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from operations import CONSTANTS, MUTABLE, SAFE, UNSAFE
from tree import Effect, Node, Procedure, Type, node

DATA = ["int"] * 8 + ["float"] * 4 + ["any", "list"] * 2 + [k for k in CONSTANTS if k != "void"]
OPERAND = re.compile(r"\{(\w+)\}")
# A test, and the type that it proves a value of type `any` to have.
NARROWINGS = [("(exact-integer? {0})", "int"), ("(and (real? {0}) (inexact? {0}))", "float"),
              ("(string? {0})", "string"), ("(char? {0})", "char"), ("(point? {0})", "point")]


@dataclass(frozen=True)
class Variable:
    name: str
    type: Type
    mutable: bool = False


@dataclass(frozen=True)
class Jump:
    """An operation that is sure to end only within the extent of the form that offers it."""

    template: str
    operands: tuple[Type, ...]
    result: Type | None  # None if it does not return.


@dataclass(frozen=True)
class Scope:
    variables: tuple[Variable, ...] = ()
    jumps: tuple[Jump, ...] = ()
    allowance: int = 2000  # Only cheaper procedures may be called.

    def plus(self, *variables: Variable) -> "Scope":
        return replace(self, variables=self.variables + variables)

    def offering(self, jump: Jump) -> "Scope":
        return replace(self, jumps=(*self.jumps, jump))

    def repeated(self, times: int) -> "Scope":
        return replace(self, allowance=self.allowance // times)


def holes(count: int) -> str:
    return " {}" * count


def names(variables: list[Variable]) -> str:
    return " ".join(variable.name for variable in variables)


class Generator:
    """Each method named for a form gives an expression of a type, of about `size` nodes."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.serial = 0
        self.failure_rate = self.random.choice([0, 0.02, 0.1])
        # Leaving forms out of a program lets the rest meet each other more often.
        forms: list[Callable[[Type, Scope, int], Node]] = [
            self.branch, self.narrowing, self.case, self.sequence, self.let, self.values,
            self.local_procedure, self.loop, self.recursion, self.traversal, self.rest_arguments,
            self.escape, self.reentry, self.guard, self.handler, self.wind, self.parameterize,
            self.promise]
        self.forms = [self.let, self.branch, self.sequence, self.call, self.call,
                      *self.random.sample(forms, self.random.randint(2, 9))]

    def program(self) -> Node:
        """Top-level forms, of which later ones may define earlier names again."""
        scope = Scope()
        forms = []
        for _ in range(self.random.randint(0, 4)):
            kind: Type = self.procedure_type(scope) if self.chance(0.6) else self.data_type()
            variable = self.variable(kind, mutable=self.chance(0.4))
            forms.append(self.definition(variable, scope))
            scope = scope.plus(variable)
        for _ in range(self.random.randint(1, 3)):
            body = self.expression(self.data_type(), scope, self.random.randint(10, 70))
            forms.append(node("form", "(report (lambda () {}))", body))
            mutable = [variable for variable in scope.variables if variable.mutable]
            if mutable and self.chance(0.3):
                forms += [self.definition(self.random.choice(mutable), scope), forms[-1]]
        forms += [node("form", f"(note {variable.name})") for variable in scope.variables]
        return node("program", "{}\n" * len(forms), *forms)

    def definition(self, variable: Variable, scope: Scope) -> Node:
        value = self.literal(variable.type, scope, 25)
        return node("definition", f"(define {variable.name} {{}})", value)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self, prefix: str) -> str:
        self.serial += 1
        return f"{prefix}{self.serial}"

    def variable(self, kind: Type, mutable: bool = False) -> Variable:
        return Variable(self.name("f" if isinstance(kind, Procedure) else kind[0]), kind, mutable)

    def data_type(self) -> str:
        return self.random.choice(DATA)

    def data_types(self) -> tuple[str, ...]:
        return tuple(self.data_type() for _ in range(self.random.choice([0, 1, 1, 2, 2, 3, 5, 9])))

    def procedure_type(self, scope: Scope) -> Procedure:
        cost = scope.allowance // self.random.choice([4, 16, 64])
        returns_procedure = cost > 0 and self.chance(0.15)
        result = self.procedure_type(Scope(allowance=cost)) if returns_procedure else None
        return Procedure(self.data_types(), result or self.random.choice([*DATA, "void"]), cost)

    def expression(self, kind: Type, scope: Scope, size: int) -> Node:
        if size <= 1:
            return self.leaf(kind, scope)
        if scope.jumps and self.chance(0.2):
            jump = self.random.choice(scope.jumps)
            if jump.result in (None, kind) or kind == "void":
                return self.apply(kind, jump.template, jump.operands, scope, size, Effect.ANY)
        if kind == "void" and self.chance(0.5):
            if mutable := [variable for variable in scope.variables if variable.mutable]:
                target = self.random.choice(mutable)
                value = self.expression(target.type, scope, size - 1)
                return node(kind, f"(set! {target.name} {{}})", value, effect=Effect.ANY)
        if self.chance(0.75 if size > 8 else 0.2):
            return self.random.choice(self.forms)(kind, scope, size - 1)
        return self.operation(kind, scope, size)

    def leaf(self, kind: Type, scope: Scope) -> Node:
        fitting = [v for v in scope.variables if kind in (v.type, "any")]
        if not fitting or self.chance(0.2):
            return self.literal(kind, scope, 3)
        chosen = self.random.choice(fitting)
        return node(kind, chosen.name, effect=Effect.READS if chosen.mutable else Effect.NONE)

    def literal(self, kind: Type, scope: Scope, size: int) -> Node:
        if isinstance(kind, str):
            effect = Effect.READS if kind in MUTABLE else Effect.NONE
            return node(kind, self.random.choice(CONSTANTS[kind]), effect=effect)
        parameters = [self.variable(each, self.chance(0.15)) for each in kind.parameters]
        inner = Scope(scope.variables + tuple(parameters), (), kind.cost)
        body = self.expression(kind.result, inner, size - 1)
        return Node(kind, Effect.NONE, f"(lambda ({names(parameters)}) {{}})", (body,))

    def operation(self, kind: Type, scope: Scope, size: int) -> Node:
        if not isinstance(kind, str):
            return self.literal(kind, scope, size)
        rows = UNSAFE[kind] if self.chance(self.failure_rate) and UNSAFE[kind] else SAFE[kind]
        row = self.random.choice(rows)
        text = " ".join(self.random.choice(word) for word in row.words)
        operands = tuple(OPERAND.findall(text))
        return self.apply(kind, OPERAND.sub("{}", text), operands, scope, size, row.effect)

    def several(self, kinds: tuple[Type, ...], scope: Scope, size: int) -> list[Node]:
        share = max(1, size // max(1, len(kinds)))
        return [self.expression(kind, scope, self.random.randint(share // 2, share * 3 // 2))
                for kind in kinds]

    def apply(self, kind: Type, template: str, kinds: tuple[Type, ...], scope: Scope, size: int,
              effect: Effect) -> Node:
        return self.in_order(kind, template, self.several(kinds, scope, size - 1), effect=effect)

    def in_order(self, kind: Type, template: str, operands: list[Node], *rest: Node,
                 effect: Effect = Effect.NONE) -> Node:
        """Fills the template with operands that it may evaluate in any order, and then `rest`."""
        sensitive = [i for i, operand in enumerate(operands) if operand.effect > Effect.NONE]
        if all(operand.effect < Effect.ANY for operand in operands):
            sensitive = []
        operands, early, bindings = list(operands), [], ""
        for i in sensitive[:-1]:
            name = self.name("t")
            early.append(operands[i])
            bindings += f"({name} {{}})"
            operands[i] = node(operands[i].type, name)
        result = node(kind, template, *operands, *rest, effect=effect)
        return node(kind, f"(let* ({bindings}) {{}})", *early, result) if early else result

    def call(self, kind: Type, scope: Scope, size: int) -> Node:
        known = [v.type for v in scope.variables if isinstance(v.type, Procedure)]
        known += [each.result for each in known if isinstance(each.result, Procedure)]
        known = [each for each in known if each.cost < scope.allowance]
        if not known:
            return self.operation(kind, scope, size)
        callee = self.random.choice([each for each in known if each.result == kind] or known)
        count = len(callee.parameters)
        template = self.random.choice(
            [f"({{}}{holes(count)})"] * 8 + [f"(apply {{}} (list{holes(count)}))"])
        if self.chance(self.failure_rate / 2):
            template = f"({{}}{holes(count)} 'extra)"
        operands = [self.expression(callee, scope, self.random.choice([1, 1, 1, size // 3])),
                    *self.several(callee.parameters, scope, size // 2)]
        result = self.in_order(callee.result, template, operands, effect=Effect.ANY)
        return result if callee.result == kind else self.using(result, kind, scope, size // 2)

    def using(self, value: Node, kind: Type, scope: Scope, size: int) -> Node:
        if value.type == "void":
            return node(kind, "(begin {} {})", value, self.expression(kind, scope, size))
        variable = self.variable(value.type)
        body = self.expression(kind, scope.plus(variable), size)
        return node(kind, f"(let (({variable.name} {{}})) {{}})", value, body)

    def branch(self, kind: Type, scope: Scope, size: int) -> Node:
        template, kinds = self.random.choice([
            ("(if {} {} {})", ("bool", kind, kind)),
            ("(if {} {} {})", ("any", kind, kind)),
            ("(if (and {} {}) {} {})", ("bool", "bool", kind, kind)),
            ("(if (or {} {}) {} {})", ("bool", "bool", kind, kind)),
            ("(cond ({} {}) ({} {}) (else {}))", ("bool", kind, "bool", kind, kind))])
        return node(kind, template, *self.several(kinds, scope, size))

    def narrowing(self, kind: Type, scope: Scope, size: int) -> Node:
        test, proved = self.random.choice(NARROWINGS)
        name = self.name("a")
        return node(kind, f"(let (({name} {{}})) (if {test.format(name)} {{}} {{}}))",
                    self.expression("any", scope, size // 3),
                    self.expression(kind, scope.plus(Variable(name, proved)), size // 3),
                    self.expression(kind, scope.plus(Variable(name, "any")), size // 3))

    def case(self, kind: Type, scope: Scope, size: int) -> Node:
        template, key = self.random.choice([
            ("(case (modulo {} 9) ((0 4) {}) ((1 2 3) {}) ((5 7) {}) (else {}))", "int"),
            ("(case {} ((0 1) {}) ((-1 1152921504606846976) {}) ((2 3 4 5) {}) (else {}))", "int"),
            ("(case {} ((a 0) {}) ((#\\a 1.5) {}) ((() #t b) {}) (else {}))", "any")])
        return node(kind, template, *self.several((key, kind, kind, kind, kind), scope, size))

    def sequence(self, kind: Type, scope: Scope, size: int) -> Node:
        return node(kind, "(begin {} {} {})", *self.several(("void", "void", kind), scope, size))

    def let(self, kind: Type, scope: Scope, size: int) -> Node:
        kinds = self.data_types() or (self.procedure_type(scope),)
        variables = [self.variable(each, self.chance(0.3)) for each in kinds]
        bindings = "".join(f"({variable.name} {{}})" for variable in variables)
        return self.in_order(kind, f"(let ({bindings}) {{}})",
                             self.several(kinds, scope, size // 3),
                             self.expression(kind, scope.plus(*variables), size * 2 // 3))

    def values(self, kind: Type, scope: Scope, size: int) -> Node:
        kinds = self.data_types()
        variables = [self.variable(each, self.chance(0.2)) for each in kinds]
        first, second = (
            self.apply("values", f"(values{holes(len(kinds))})", kinds, scope, size // 4,
                       Effect.NONE) for _ in range(2))
        producer = self.random.choice([
            first, node("values", "(if {} {} {})", self.leaf("bool", scope), first, second),
            node("values", "(dynamic-wind churn (lambda () {}) churn)", first)])
        template = self.random.choice([
            f"(let-values ((({names(variables)}) {{}})) {{}})",
            f"(call-with-values (lambda () {{}}) (lambda ({names(variables)}) {{}}))"])
        return node(kind, template, producer,
                    self.expression(kind, scope.plus(*variables), size // 2))

    def local_procedure(self, kind: Type, scope: Scope, size: int) -> Node:
        variable = self.variable(self.procedure_type(scope), self.chance(0.2))
        return node(kind, f"(let () (define {variable.name} {{}}) {{}})",
                    self.literal(variable.type, scope, size // 2),
                    self.call(kind, scope.plus(variable), size // 2))

    def loop(self, kind: Type, scope: Scope, size: int) -> Node:
        times = self.random.choice([1, 2, 3, 4, 5, 20])
        if scope.allowance < times:
            return self.operation(kind, scope, size)
        name, i = self.name("loop"), self.variable("int")
        kinds = (*self.data_types(), *([] if kind == "void" else [kind]))
        state = [self.variable(each, self.chance(0.1)) for each in kinds]
        start = self.random.choice([0, 0, 0, 0, -2, 2**60 - 3, -2**60 - 2])
        first, done, step = self.random.choice([
            (start, f"(= {i.name} {start + times})", "+"),
            (start, f"(>= {i.name} {start + times})", "+"),
            (start + times - 1, f"(< {i.name} {start})", "-")])
        inner = scope.plus(i, *state).repeated(times)
        again = self.apply(kind, f"({name} ({step} {i.name} 1){holes(len(kinds))})", kinds, inner,
                           size // 2, Effect.ANY)
        bindings = "".join(f"({variable.name} {{}})" for variable in state)
        return self.in_order(
            kind, f"(let {name} (({i.name} {first}){bindings}) (if {done} {{}} (begin {{}} {{}})))",
            [self.leaf(each, scope) for each in kinds], self.expression(kind, inner, size // 6),
            self.expression("void", inner, size // 4), again)

    def recursion(self, kind: Type, scope: Scope, size: int) -> Node:
        """Two procedures that call each other, in tail position or not, to a depth of three."""
        if scope.allowance < 64:
            return self.operation(kind, scope, size)
        kinds = self.data_types()
        procedures = [self.name("r"), self.name("r")]
        definitions, bodies = "", []
        for name in procedures:
            depth, parameters = self.variable("int"), [self.variable(each) for each in kinds]
            inner = scope.plus(depth, *parameters).repeated(64)
            call = f"({self.random.choice(procedures)} (- {depth.name} 1){holes(len(kinds))})"
            recur = self.apply(kind, call, kinds, inner, size // 6, Effect.ANY)
            if self.chance(0.6):
                recur = self.using(recur, kind, inner.offering(Jump(call, kinds, kind)), size // 4)
            bodies += [self.expression(kind, inner, size // 8), recur]
            definitions += (f"({name} (lambda ({names([depth, *parameters])}) "
                            f"(if (<= {depth.name} 0) {{}} {{}})))")
        start = self.apply(kind, f"({procedures[0]} 3{holes(len(kinds))})", kinds, scope, 1,
                           Effect.ANY)
        return node(kind, f"(letrec ({definitions}) {{}})", *bodies, start)

    def traversal(self, kind: Type, scope: Scope, size: int) -> Node:
        if scope.allowance < 4:
            return self.operation(kind, scope, size)
        x = self.variable("int")
        template, source, element, result = self.random.choice([
            ("(map (lambda (X) {1}) (few {0}))", "list", "int", "list"),
            ("(for-each (lambda (X) {1}) (few {0}))", "list", "void", "void"),
            ("(vector-for-each (lambda (X) {1}) (vector-copy {0}))", "vector", "void", "void")])
        value = node(result, template.replace("X", x.name),
                     self.expression(source, scope, size // 4),
                     self.expression(element, scope.plus(x).repeated(4), size // 2))
        return self.using(value, kind, scope, size // 4)

    def rest_arguments(self, kind: Type, scope: Scope, size: int) -> Node:
        x, rest, name = self.variable("int"), self.variable("list"), self.name("v")
        count = self.random.choice([0, 1, 2, 3, 8])
        return node(
            kind, f"(let (({name} (case-lambda (() {{}}) (({x.name} . {rest.name}) {{}})))) {{}})",
            self.expression(kind, scope, size // 4),
            self.expression(kind, scope.plus(x, rest), size // 2),
            self.apply(kind, f"({name}{holes(count)})", ("int",) * count, scope, size // 4,
                       Effect.ANY))

    def escape(self, kind: Type, scope: Scope, size: int) -> Node:
        if kind == "void":
            return self.sequence(kind, scope, size)
        name = self.name("k")
        body = self.expression(kind, scope.offering(Jump(f"({name} {{}})", (kind,), None)), size)
        return node(kind, f"(call/cc (lambda ({name}) {{}}))", body)

    def reentry(self, kind: Type, scope: Scope, size: int) -> Node:
        """Goes back twice to the last continuation that the body has saved."""
        if scope.allowance < 3 or kind == "void":
            return self.operation(kind, scope, size)
        k, n, result = self.name("k"), self.name("n"), self.name("x")
        carried = self.random.choice(["int", "int", "float", "any"])
        save = Jump(f"(call/cc (lambda (k) (set! {k} k) {{}}))", (carried,), carried)
        return node(
            kind, f"(let (({k} #f) ({n} 0)) (let (({result} {{}})) (note {result}) "
            f"(set! {n} (+ {n} 1)) (if (and {k} (< {n} 3)) ({k} {{}}) {result})))",
            self.expression(kind, scope.offering(save).repeated(3), size),
            self.leaf(carried, scope), effect=Effect.ANY)

    def guard(self, kind: Type, scope: Scope, size: int) -> Node:
        e = self.variable("int")
        inner = scope.offering(Jump("(raise {})", ("int",), None))
        return node(kind, f"(guard ({e.name} ((exact-integer? {e.name}) {{}}) (else {{}})) {{}})",
                    self.expression(kind, scope.plus(e), size // 4), self.leaf(kind, scope),
                    self.expression(kind, inner, size * 3 // 4))

    def handler(self, kind: Type, scope: Scope, size: int) -> Node:
        e = self.variable("int")
        inner = scope.offering(Jump("(raise-continuable {})", ("int",), "int"))
        return node(
            kind, f"(with-exception-handler (lambda ({e.name}) (if (exact-integer? {e.name}) {{}} "
            f"(raise {e.name}))) (lambda () {{}}))",
            self.expression("int", Scope(scope.plus(e).variables, (), 0), size // 4),
            self.expression(kind, inner, size * 3 // 4))

    def wind(self, kind: Type, scope: Scope, size: int) -> Node:
        return node(
            kind, "(dynamic-wind (lambda () (note {})) (lambda () {}) (lambda () (note {})))",
            self.leaf("int", scope), self.expression(kind, scope, size), self.leaf("int", scope),
            effect=Effect.ANY)

    def parameterize(self, kind: Type, scope: Scope, size: int) -> Node:
        inner = scope.offering(Jump("(setting)", (), "int"))
        return node(kind, "(parameterize ((setting {})) {})",
                    self.expression("int", scope, size // 4), self.expression(kind, inner, size))

    def promise(self, kind: Type, scope: Scope, size: int) -> Node:
        name, held = self.name("d"), self.data_type()
        inner = scope.offering(Jump(f"(force {name})", (), held))
        return node(kind, f"(let (({name} (delay {{}}))) {{}})",
                    self.expression(held, replace(scope, jumps=()), size // 3),
                    self.expression(kind, inner, size * 2 // 3))
