"""The edits that a user's balancing is tried on, the smallest first."""

import random
from collections.abc import Generator, Iterator
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple, TypeAlias

from explorer.core import DynamicString, NodeView
from explorer.core.interface import GuestForest, engine_traits

Shape: TypeAlias = "tuple[Shape, Shape] | None"
Results: TypeAlias = tuple[DynamicString, ...]

MOST_NODES = 12
HISTORIES, _EDITS = 48, 60


class Case(NamedTuple):
    """One edit. Insertion and deletion are a "replace" with an empty range or piece."""

    kind: str  # "replace", "split", "concatenate" or "move"
    string: DynamicString
    piece: DynamicString  # what is put in, or put after it
    start: int = 0
    stop: int = 0
    to: int = 0

    def run(self) -> Results:
        kind, string, piece, start, stop, to = self
        if kind == "concatenate":
            return (string + piece,)
        if kind == "replace":
            return (string.replace(start, stop, piece),)
        return string.split(start) if kind == "split" else (string.move(start, stop, to),)

    @property
    def size(self) -> int:
        return len(self.string) + len(self.piece)


@cache
def shapes_of(nodes: int) -> list[tuple[Shape, int]]:
    """Each with its height."""
    if not nodes:
        return [(None, -1)]
    return [
        ((left, right), 1 + max(low, high))
        for size in range(nodes)
        for left, low in shapes_of(size)
        for right, high in shapes_of(nodes - 1 - size)
        if abs(low - high) < 2
    ]


def shape_count() -> int:
    return sum(len(shapes_of(nodes)) for nodes in range(MOST_NODES + 1))


def tree_of(bench: GuestForest, shape: Shape, letters: Iterator[str]) -> NodeView | None:
    """In a grammar the shape's nodes are the rules, and a terminal hangs in each empty place."""
    grammar = engine_traits(bench.forest).has_rules
    if shape is None:
        return bench.assemble(None, next(letters), None) if grammar else None
    left = tree_of(bench, shape[0], letters)
    char = None if grammar else next(letters)
    return bench.assemble(left, char, tree_of(bench, shape[1], letters))


class Cases:
    """Iterate with `send`, giving it each case's results: the histories go on from those."""

    def __init__(self, bench: GuestForest) -> None:
        self._forest = bench.forest
        self._nothing = bench.string(None)
        self._firsts, self._seconds = (
            [
                [
                    bench.string(tree_of(bench, shape, iter(letters)))
                    for shape, _ in shapes_of(nodes)
                ]
                for nodes in range(MOST_NODES + 1)
            ]
            for letters in (ascii_lowercase[:13], ascii_lowercase[13:])
        )
        edits = sum(4 * len(string) + 2 for strings in self._firsts for string in strings)
        self.exhaustive = edits + shape_count() ** 2
        self.total = self.exhaustive + HISTORIES * _EDITS

    def all(self) -> Generator[Case, Results, None]:
        firsts, seconds = self._firsts, self._seconds
        # In a grammar, two shapes spell one character more than one shape with all their rules.
        extra = 1 if engine_traits(self._forest).has_rules else 0
        for nodes in range(2 * MOST_NODES + 2):
            for string in firsts[nodes] if nodes <= MOST_NODES else ():
                for case in self._single(string):  # noqa: UP028 (the results are not passed on)
                    yield case
            both = nodes - extra
            for first in range(min(both, MOST_NODES), max(0, both - MOST_NODES) - 1, -1):
                for string in firsts[first]:
                    for piece in seconds[both - first]:
                        yield Case("concatenate", string, piece)
        for seed in range(HISTORIES):
            yield from self._history(seed)

    def _single(self, string: DynamicString) -> Iterator[Case]:
        length, new, nothing = len(string), self._forest.make_string("x"), self._nothing
        yield from (Case("replace", string, new, at, at) for at in range(length + 1))
        for piece in (nothing, new):
            yield from (Case("replace", string, piece, at, at + 1) for at in range(length))
        yield from (Case("split", string, nothing, at, at) for at in range(length + 1))

    def _history(self, seed: int) -> Generator[Case, Results, None]:
        """Later ones have longer texts. Every other one has two letters, so that rules repeat."""
        rng, nothing = random.Random(seed), self._nothing
        letters, longest = "ab" if seed % 2 else ascii_lowercase, 16 << seed // 6

        def text(length: int) -> DynamicString:
            return self._forest.make_string("".join(rng.choices(letters, k=length)))

        versions = [text(longest // 2)]
        for _ in range(_EDITS):
            string = versions[-1] if rng.random() < 0.8 else rng.choice(versions)
            start, stop = sorted(rng.choices(range(len(string) + 1), k=2))
            room = max(1, longest - len(string))
            other = rng.choice([each for each in versions if len(each) <= room] or [text(1)])
            choices = [
                Case("replace", string, text(1), start, start),
                Case("replace", string, nothing, start, min(start + 1, len(string))),
                Case("replace", string, text(rng.randint(1, room)), start, start),
                Case("replace", string, text(rng.randint(0, 3)), start, stop),
                Case("split", string, nothing, start, start),
                Case("concatenate", string, other),
                Case("concatenate", other, string),
                Case(
                    "move", string, nothing, start, stop, rng.randint(0, len(string) - stop + start)
                ),
            ]
            results = yield rng.choice(choices)
            versions += sorted(results, key=len)
