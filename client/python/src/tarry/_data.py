"""Python's values to and from tagged JSON.

Ordinary data stays in the json module's C code. Checks of the text and of the keys show whether
that was enough, and only if it was not do we visit each object in Python.
"""

import base64
import dataclasses
import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set, ValuesView
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from enum import Enum
from fractions import Fraction
from functools import cache
from itertools import chain, compress
from typing import Any

# Gives the name under which Scheme may call a function.
Offer = Callable[[Callable[..., Any]], str]

_TAG_START = '{"$'  # Inside a string, the quote would be escaped.
# What json.dumps makes of a key that is a number, a boolean or None.
_CONVERTED_KEY = re.compile(r'"(?:[-0-9][-+.e0-9]*|true|false|null|NaN|-?Infinity)":')
_NOT_FINITE = {"NaN": "nan", "-Infinity": "-inf", "Infinity": "inf"}
_TOKEN = re.compile(r'[\[\]{}]|"[^"\\]*(?:\\.[^"\\]*)*"|[^\s\[\]{},:"]+')


@dataclasses.dataclass(frozen=True)
class Opaque:
    """Stands for a Scheme value that has no form as data, such as a procedure."""

    text: str


@dataclasses.dataclass(frozen=True)
class Cycle:
    """Stands where a Scheme value contains itself."""


@dataclasses.dataclass
class Table:
    """A hash table that no dict can hold: it has both 1 and 1.0 as keys, say, or a table."""

    items: list[tuple[Any, Any]]


class _Tag(dict[str, Any]):
    """A tag that we made, as opposed to a dict of the user's that looks like one."""


def _digits(number: int) -> str:
    """Works by halves, since str refuses long numbers, and it and Decimal take quadratic time."""
    if number.bit_length() <= 2000:
        return int.__repr__(number)
    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)

    @cache
    def scale(bits: int) -> Decimal:
        return exact.power(2, bits)

    def convert(part: int, bits: int) -> Decimal:
        if bits <= 2000:
            return Decimal(part)
        half = bits // 2
        return exact.fma(convert(part >> half, bits - half), scale(half),
                         convert(part & ((1 << half) - 1), half))

    return format(convert(number, number.bit_length()), "f")


def _integer(digits: str) -> int:
    """Works by halves, since int refuses long text and takes quadratic time."""
    if len(digits) <= 600:
        return int(digits)
    if digits[0] == "-":
        return -_integer(digits[1:])
    half = len(digits) // 2
    scale: int = 10 ** half
    return _integer(digits[:-half]) * scale + _integer(digits[-half:])


def _simplify(value: Any, offer: Offer) -> Any:
    """Takes a value that is not of JSON's types one step towards them."""
    if isinstance(value, bytes | bytearray | memoryview):
        return _Tag({"$bytes": base64.b64encode(bytes(value)).decode()})
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else float(value)
    if isinstance(value, Fraction):
        if value.denominator == 1:
            return value.numerator
        return _Tag({"$ratio": f"{_digits(value.numerator)}/{_digits(value.denominator)}"})
    if isinstance(value, Table):
        return _Tag({"$map": value.items})
    if isinstance(value, Opaque | Cycle):
        raise TypeError(f"{value!r} only marks the place of a value that stayed in Scheme")
    if isinstance(value, Enum):
        return value.value
    if dataclasses.is_dataclass(type(value)):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Sequence | Set | ValuesView):
        return list(value)
    if callable(value):
        return _Tag({"$function": offer(value)})
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers.
        return value.tolist()
    raise TypeError(f"a value of type {type(value).__qualname__} has no form in Scheme")


def check_text(text: str, what: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__qualname__}")
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError as error:
            raise TypeError(f"{what} has the lone surrogate {text[error.start]!a}") from None
    return text


def encode(value: Any, name: str, offer: Offer) -> str:
    """Raises TypeError, which says where in `name` the fault is, if the value cannot go."""
    tags = 0
    roots = [value]

    def simplify(part: Any) -> Any:
        nonlocal tags
        simpler = _simplify(part, offer)
        tags += isinstance(simpler, _Tag)
        roots.append(simpler)
        return simpler

    try:
        text = json.dumps(value, default=simplify, ensure_ascii=False, separators=(",", ":"))
        if text.count(_TAG_START) == tags and (
                not _CONVERTED_KEY.search(text) or _has_only_text_keys(roots)):
            return _tag_floats(check_text(text, name))
    except (TypeError, ValueError, RecursionError):
        pass  # The writer either copes, or names the place.
    return _Writer(name, offer).write(value)


def _has_only_text_keys(level: list[Any]) -> bool:
    """Takes one level of nesting at a time, which leaves the loops to C. There is no cycle."""
    def select(kinds: set[type], base: Any) -> list[Any]:
        wanted = {kind for kind in kinds if issubclass(kind, base)}
        return list(compress(level, map(wanted.__contains__, map(type, level)))) if wanted else []

    while level:
        kinds = set(map(type, level))
        dicts = select(kinds, dict)
        if not all(issubclass(kind, str) for kind in set(map(type, chain.from_iterable(dicts)))):
            return False
        level = list(chain.from_iterable(chain(select(kinds, list | tuple),
                                               map(dict.values, dicts))))
    return True


def _tag_floats(text: str) -> str:
    """Replaces the NaN and the Infinity of json.dumps, where they are outside strings."""
    for word, name in _NOT_FINITE.items():
        if word not in text:
            continue
        pieces = text.split(word)
        parts = [pieces[0]]
        quotes = 0
        for before, after in zip(pieces, pieces[1:]):
            quotes += before.count('"') - before.replace("\\\\", "").count('\\"')
            parts += (word if quotes % 2 else f'{{"$float":"{name}"}}', after)
        text = "".join(parts)
    return text


class _Writer:
    """Visits each object, and needs no recursion."""

    def __init__(self, name: str, offer: Offer) -> None:
        self._name = name
        self._offer = offer
        self._text: list[str] = []
        self._path: list[Any] = []  # The index or key in each container that is open.
        self._open: set[int] = set()  # Their ids.

    def write(self, value: Any) -> str:
        pending = [iter([value])]
        try:
            while pending:
                for part in pending[-1]:
                    if parts := self._start(part):
                        pending.append(parts)
                        break
                else:
                    pending.pop()
        except TypeError as error:
            place = self._name + "".join(f"[{step!r}]" for step in self._path)
            raise TypeError(f"cannot send {place}: {error}") from None
        return "".join(self._text)

    def _start(self, value: Any) -> Iterator[Any] | None:
        """Writes an atom, or returns the parts that are to be written."""
        if isinstance(value, str):
            self._text.append(_quote(value))
        elif value is None or isinstance(value, bool):
            self._text.append(json.dumps(value))
        elif isinstance(value, int):
            self._text.append(_digits(value))
        elif isinstance(value, float):
            text = float.__repr__(value)
            self._text.append(text if math.isfinite(value) else f'{{"$float":"{text}"}}')
        elif id(value) in self._open:
            raise TypeError("it contains itself")
        else:
            return self._parts(value)
        return None

    def _parts(self, value: Any) -> Iterator[Any]:
        """Writes the punctuation. The caller writes each part that this yields."""
        self._open.add(id(value))
        if isinstance(value, list | tuple):
            yield from self._members("[", enumerate(value), "]", keyed=False)
        elif not isinstance(value, dict):
            yield _simplify(value, self._offer)
        elif isinstance(value, _Tag) or _is_object(value):
            yield from self._members("{", iter(value.items()), "}", keyed=True)
        else:
            self._text.append('{"$map":[')
            for index, (key, part) in enumerate(value.items()):
                self._text.append(",[" if index else "[")
                self._path.append(key)
                yield key
                self._text.append(",")
                yield part
                self._path.pop()
                self._text.append("]")
            self._text.append("]}")
        self._open.remove(id(value))

    def _members(self, opening: str, members: Iterator[tuple[Any, Any]], closing: str,
                 keyed: bool) -> Iterator[Any]:
        self._text.append(opening)
        separator = ""
        for key, part in members:
            self._path.append(key)
            self._text.append(f"{separator}{_quote(key)}:" if keyed else separator)
            yield part
            self._path.pop()
            separator = ","
        self._text.append(closing)


_encode_string = json.JSONEncoder(ensure_ascii=False).encode


def _quote(text: str) -> str:
    return _encode_string(check_text(text, "the string"))


def _is_object(table: dict[Any, Any]) -> bool:
    return all(isinstance(key, str) for key in table) and not _is_tag(table)


def _is_tag(table: dict[str, Any]) -> bool:
    return len(table) == 1 and next(iter(table)).startswith("$")


def _hashable(key: Any) -> Any:
    return tuple(map(_hashable, key)) if isinstance(key, list) else key


def _table(pairs: list[list[Any]]) -> dict[Any, Any] | Table:
    try:
        table = {_hashable(key): value for key, value in pairs}
        if len(table) == len(pairs):
            return table
    except (TypeError, RecursionError):
        pass
    return Table([(key, value) for key, value in pairs])


_TAGS: dict[str, Callable[[Any], Any]] = {
    "$bytes": base64.b64decode,
    "$cycle": lambda _: Cycle(),
    "$float": float,
    "$integer": _integer,
    "$map": _table,
    "$opaque": Opaque,
    "$ratio": lambda text: Fraction(*map(_integer, text.split("/"))),
}


def _untag(table: dict[str, Any]) -> Any:
    if not _is_tag(table):
        return table
    [(tag, content)] = table.items()
    # A newer server may have more tags.
    return _TAGS[tag](content) if tag in _TAGS else Opaque(f"#<{tag[1:]}>")


def decode(text: str) -> Any:
    try:
        return json.loads(text, object_hook=_untag if _TAG_START in text else None)
    except RecursionError:
        return _decode_deep(text)


def _decode_deep(text: str) -> Any:
    """For data that is nested deeper than Python's stack allows."""
    unfinished: list[list[Any]] = [[]]
    for token in _TOKEN.findall(text):
        if token in ("[", "{"):
            unfinished.append([])
            continue
        if token == "]":
            value: Any = unfinished.pop()
        elif token == "}":
            parts = unfinished.pop()
            value = _untag(dict(zip(parts[::2], parts[1::2])))
        else:
            value = json.loads(token)
        unfinished[-1].append(value)
    return unfinished[0][0]
