"""Typed expression trees, and the smaller trees that a failing one can be cut down to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum


@dataclass(frozen=True)
class Procedure:
    """Its body calls only procedures of a lower cost, which is why every program ends."""

    parameters: tuple[str, ...]
    result: "Type"
    cost: int


# The names of the other types are the keys of operations.CONSTANTS.
Type = str | Procedure


class Effect(IntEnum):
    NONE = 0
    READS = 1  # It reads something mutable, or makes it.
    ANY = 2


@dataclass(frozen=True)
class Node:
    type: Type
    effect: Effect
    template: str  # With a {} for each child.
    children: tuple["Node", ...] = ()

    def __str__(self) -> str:
        return self.template.format(*self.children)

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def node(kind: Type, template: str, *children: Node, effect: Effect = Effect.NONE) -> Node:
    return Node(kind, max([effect, *(child.effect for child in children)]), template, children)


def simplifications(tree: Node, simplest: dict[str, str]) -> Iterator[Node]:
    """Each tree with one node replaced by a constant or a descendant, nearest the root first."""
    def replacements(inner: Node, depth: int) -> Iterator[Node]:
        if depth > 0:
            for i, child in enumerate(inner.children):
                before, after = inner.children[:i], inner.children[i + 1:]
                for new in replacements(child, depth - 1):
                    yield replace(inner, children=(*before, new, *after))
            return
        if isinstance(inner.type, str) and inner.type in simplest:
            yield node(inner.type, simplest[inner.type])
            yield from (other for other in inner.descendants() if other.type == inner.type)

    def height(inner: Node) -> int:
        return 1 + max(map(height, inner.children), default=0)

    for depth in range(height(tree)):
        yield from replacements(tree, depth)
