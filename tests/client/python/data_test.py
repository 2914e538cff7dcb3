"""Any data comes back the same, by every route. The random cases are seeded."""

import collections
import dataclasses
import datetime
import enum
import json
import math
import random
import struct
import urllib.request
from decimal import Decimal
from fractions import Fraction
from typing import Any
from unittest import mock

import harness
import sdks  # noqa: F401
import tarry
from harness import PATIENCE, SharedServerTest

# Among them, all that a scan of JSON text might take for something else.
TEXTS = ["", "a", "é", "😀", "\0", "\n", '"', "\\", "\u2028", "\ufeff", "$", "$bytes", "$map", '{"$',
         "{", "1", "-1.5", "null", "true", "NaN", '":', "__proto__", ")", "#t", "@", "="]


class Generator(random.Random):
    """With `plain`, it keeps to what JSON has."""

    def __init__(self, seed: int, plain: bool) -> None:
        super().__init__(seed)
        self.plain = plain

    def text(self) -> str:
        return "".join(self.choices(TEXTS, k=self.choice([1, 1, 3])))

    def integer(self) -> int:
        return self.choice([1, -1]) * (2 ** self.choice([0, 8, 53, 61, 64, 300])
                                       + self.randint(-2, 2))

    def real(self) -> float:
        number = self.choice([struct.unpack("d", self.randbytes(8))[0], float(self.integer()), -0.0,
                              self.random(), self.choice([math.nan, math.inf, -math.inf])])
        return 1.0 if self.plain and not math.isfinite(number) else number

    def atom(self) -> Any:
        kinds = [self.text, self.integer, self.real, lambda: self.choice([None, True, False])]
        if not self.plain:
            kinds += [lambda: self.randbytes(self.randrange(5)),
                      lambda: Fraction(2 * self.integer() + 1, 2 ** self.choice([1, 70]))]
        return self.choice(kinds)()

    def key(self) -> Any:
        key = self.choice([self.atom(), (self.text(), self.integer())])
        return None if key != key else key

    def value(self, depth: int = 3) -> Any:
        kind, size = self.randrange(4) if depth else 0, self.randrange(4)
        if kind == 0:
            return self.atom()
        if kind == 1:
            return [self.value(depth - 1) for _ in range(size)]
        key = self.text if kind == 2 or self.plain else self.key
        return {key(): self.value(depth - 1) for _ in range(size)}


def samples(count: int, plain: bool = False) -> list[Any]:
    return [Generator(seed, plain).value() for seed in range(count)]


class DataTest(SharedServerTest):
    flags = ["--http", "127.0.0.1:0"]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.http = cls.server.read_address("http")

    def setUp(self) -> None:
        super().setUp()
        self.work = self.enterContext(tarry.connect(self.server.address)).session(self.session)

    def assert_same(self, found: Any, wanted: Any) -> None:
        """Unlike ==, this tells 1 from 1.0 and 0.0 from -0.0, minds order, and accepts NaN."""
        self.assertEqual(repr(found), repr(wanted))

    def test_through_the_sdk(self) -> None:
        for value in samples(400):
            self.assert_same(self.work.call("values", value), value)
        for value in samples(60):
            self.assert_same(self.work.eval("(f x)", x=value, f=lambda x: [x]), [value])

    def test_through_http(self) -> None:
        values = samples(300, plain=True)
        body = json.dumps({"code": "x", "bindings": {"x": values}}).encode()
        request = urllib.request.Request(f"http://{self.http}/v1/eval", body,
                                         {"Content-Type": "application/json"})
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=PATIENCE) as response:
            self.assert_same(json.load(response)["data"], [values])

    def test_through_the_command_line(self) -> None:
        values = samples(300, plain=True)
        text = json.dumps(values)
        where = ["--server", self.server.address, "--session", self.session]
        called = harness.tarry("call", *where, "values", text)
        self.assert_same(json.loads(called.stdout), values)
        bound = harness.tarry("eval", *where, "--json", "--bind", f"x={text}", "x")
        self.assert_same(json.loads(bound.stdout)["data"], [values])

    def test_what_scheme_sees(self) -> None:
        value = [None, True, 1, 1.0, -0.0, math.nan, Fraction(-1, 3), 2 ** 64, "é", b"\1", ()]
        self.assertEqual(self.work.run("x", x=value).printed,
                         ('(null #t 1 1.0 -0.0 +nan.0 -1/3 18446744073709551616 "é" #u8(1) ())',))
        self.assertEqual(self.work.eval('(list (hash-table-ref a 1) (hash-table-ref b "$bytes"))',
                                        a={1: 2, "1": 3}, b={"$bytes": 4}), [2, 4])

    def test_other_types_go_in_sensibly(self) -> None:
        point = dataclasses.make_dataclass("Point", ["x", "tags"])
        colour = enum.Enum("Colour", {"RED": "red"})
        level = enum.IntEnum("Level", "LOW")
        given = [point(1, {2}), colour.RED, level.LOW, range(2), collections.deque([1]),
                 Decimal("1.25"), Fraction(4, 2), bytearray(b"a"), collections.ChainMap({"a": 1}),
                 {"a": 1}.items(), {"a": 1}.values()]
        wanted = [{"x": 1, "tags": [2]}, "red", 1, [0, 1], [1], Fraction(5, 4), 2, b"a", {"a": 1},
                  [["a", 1]], [1]]
        for extra in [], [{1: 2}]:  # Which takes the whole of it off the fast path.
            self.assert_same(self.work.call("values", given + extra), wanted + extra)

    def test_what_cannot_go_is_named_and_nothing_is_sent(self) -> None:
        ring: list[Any] = []
        ring.append({"next": ring})
        for value, message in [
                ([{"on": datetime.date.min}], r"x\[0\]\['on'\]: .* type date"),
                (["\ud800"], r"x\[0\]: .*lone surrogate '\\ud800'"),
                ({"\udfff": 1}, "lone surrogate"), (ring, "contains itself"), (1j, "complex"),
                (iter([1]), "list_iterator"), (tarry.Opaque("#<port>"), "stayed in Scheme")]:
            with self.subTest(message), self.assertRaisesRegex(TypeError, message):
                self.work.eval("1", x=value)
        self.assertEqual(self.work.info().last_number, 0)

    def test_what_has_no_form_is_marked(self) -> None:
        procedure, ring = self.work.eval("(define v (vector 1 2)) (vector-set! v 1 v) (list car v)")
        self.assertEqual((procedure, ring), (tarry.Opaque("#<procedure car>"), [1, tarry.Cycle()]))

    def test_tables_that_no_dict_can_hold(self) -> None:
        for items in [(1, "exact"), (1.0, "inexact"), (True, "true")], [(0.0, b""), (-0.0, b"")]:
            self.assert_same(self.work.call("values", tarry.Table(items)), tarry.Table(items))

    def test_beyond_pythons_own_limits(self) -> None:
        huge = -7 ** 20_000
        self.assertTrue(self.work.eval("(list x (/ 2 x))", x=huge) == [huge, Fraction(2, huge)])
        deep: Any = b"end"
        for _ in range(5_000):
            deep = {"k": [deep, "]"]}
        deep = self.work.call("values", deep)
        for _ in range(5_000):
            deep, mark = deep["k"]
        self.assertEqual((deep, mark), (b"end", "]"))

    def test_odd_floats_and_keys_stay_on_the_fast_path(self) -> None:
        rows = [{"2024": math.nan, "null": [math.inf, -math.inf], 'NaN\\': '"-Infinity'}]
        with mock.patch("tarry._data._Writer") as writer:
            self.assert_same(self.work.call("values", rows), rows)
        self.assertEqual(writer.call_count, 0)
        for value in {"1": [({2: 3},)]}, {"1": collections.ChainMap({math.inf: 3})}:
            self.assertNotRegex(self.work.run("x", x=value).printed[0], '"2"|"Infinity"')

    def test_a_key_that_could_never_be_found_is_refused(self) -> None:
        with self.assertRaisesRegex(tarry.TarryError, "cannot be an object.*or have one inside"):
            self.work.call("values", tarry.Table([([1, [{"a": 1}]], 2)]))

    def test_a_dict_is_no_content_for_a_file(self) -> None:
        with self.assertRaisesRegex(TypeError, "a file's content.* dict"):
            self.work.put_file("a.json", {"a": "b"})

    def test_ordinary_records_meet_no_python_code(self) -> None:
        rows = [{"id": 1, "line2": "$5 {x}", "é": [1.5, None, '{"$a": "1":']}]
        with mock.patch("tarry._data._Writer") as writer, mock.patch("tarry._data._untag") as hook:
            self.assertEqual(self.work.call("values", rows), rows)
        self.assertEqual((writer.call_count, hook.call_count), (0, 0))
