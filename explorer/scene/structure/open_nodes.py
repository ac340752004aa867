"""Choosing which nodes are drawn open, so that a picture costs the same at any length."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from explorer.core import NodeView
from explorer.scene.structure.glyphs import FoldKey

MOST_GLYPHS = 900
_MOST_HOT = 120


def children(node: NodeView, start: int) -> Iterator[tuple[NodeView, int, int]]:
    """Each child with where its text starts, and its side."""
    left, right = node.left, node.right
    if left:
        yield left, start, -1
    if right:
        yield right, start + node.size - right.size, 1


@dataclass(frozen=True)
class Folding:
    """What the user asked for, on top of the automatic choice."""

    opened: frozenset[FoldKey] = frozenset()
    closed: frozenset[FoldKey] = frozenset()
    reveal: tuple[int, ...] = ()  # positions whose paths are open

    def unfold(self, key: FoldKey) -> "Folding":
        """Open a node and its children, or all of a small subtree."""
        keys, level = set(), [key]
        for _ in range(5 if key[0].size <= 15 else 2):
            keys.update(level)
            level = [
                (child, at if start >= 0 else -1)
                for node, start in level
                for child, at, _ in children(node, start)
            ]
        return replace(self, opened=self.opened | keys, closed=self.closed - keys)

    def fold(self, key: FoldKey) -> "Folding":
        return replace(self, closed=self.closed | {key})

    def choose(
        self,
        root: NodeView,
        hot: Callable[[NodeView], bool],
        *,
        placed: bool,
        whole: int,
        budget: int,
        most_hot: int = _MOST_HOT,
    ) -> set[FoldKey]:
        """The nodes to open. With `placed`, each occurrence of a node counts by itself.

        Everything is open if that takes at most `whole` glyphs. Otherwise the `hot` nodes are,
        and then the tallest others until there are `budget` glyphs.
        """
        keys, done = _best_first(root, lambda _: False, placed, whole)
        if not done:
            keys, _ = _best_first(root, hot, placed, budget, min(most_hot, _MOST_HOT))
        keys |= self.opened
        for position in self.reveal:
            below = [(root, 0, 0)]
            while below:
                node, start, _ = below[0]
                keys.add((node, start if placed else -1))
                below = [c for c in children(node, start) if 0 <= position - c[1] < c[0].size]
        return keys - self.closed


def _best_first(
    root: NodeView, hot: Callable[[NodeView], bool], placed: bool, budget: int, most_hot: int = 0
) -> tuple[set[FoldKey], bool]:
    """The open nodes, and whether they are all that there are."""
    opened: set[FoldKey] = set()
    seen: set[FoldKey] = {(root, 0 if placed else -1)}
    order = count()
    heap = [(not hot(root), -root.height, next(order), root, 0)]
    while heap:
        cold, _, _, node, start = heappop(heap)
        below = [((c, at if placed else -1), at) for c, at, _ in children(node, start)]
        more = [(key, at) for key, at in dict(below).items() if key not in seen]
        if more and (len(seen) + len(more) > budget if cold else len(opened) >= most_hot):
            return opened, False
        opened.add((node, start if placed else -1))
        for key, at in more:
            seen.add(key)
            heappush(heap, (cold or not hot(key[0]), -key[0].height, next(order), key[0], at))
    return opened, True
