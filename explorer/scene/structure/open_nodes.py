"""Choosing which nodes are drawn open, so that a picture costs the same at any length."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from explorer.core import NodeView
from explorer.scene.structure.glyphs import FoldKey

MOST_GLYPHS = 900
_MOST_HOT = 120
_MOST_OPENED = 300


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

    opened: tuple[FoldKey, ...] = ()  # the latest first
    closed: frozenset[FoldKey] = frozenset()
    reveal: tuple[int, ...] = ()  # positions whose paths are open

    def unfold(self, key: FoldKey) -> "Folding":
        """Open a node and its children, or all of a small subtree."""
        keys, level = [], [key]
        for _ in range(5 if key[0].size <= 15 else 2):
            keys += level
            level = [
                (child, at if start >= 0 else -1)
                for node, start in level
                for child, at, _ in children(node, start)
            ]
        return self.open(keys)

    def open(self, keys: Sequence[FoldKey]) -> "Folding":
        opened = tuple(dict.fromkeys([*keys, *self.opened]))[:_MOST_OPENED]
        return replace(self, opened=opened, closed=self.closed.difference(keys))

    def fold(self, key: FoldKey) -> "Folding":
        return replace(self, closed=self.closed | {key})

    def choose(
        self,
        root: NodeView,
        hot: Callable[[NodeView], bool],
        *,
        whole: int,
        budget: int,
        most_hot: int = _MOST_HOT,
    ) -> set[FoldKey]:
        """The nodes to open in a graph that draws each node once.

        Everything is open if that takes at most `whole` glyphs. Otherwise the `hot` nodes are,
        and then the tallest others until there are `budget` glyphs.
        """
        keys, done = _best_first(root, lambda _: False, whole)
        if not done:
            keys, _ = _best_first(root, hot, budget, min(most_hot, _MOST_HOT))
        keys.update(self.opened)
        for position in self.reveal:
            below = [(root, 0, 0)]
            while below:
                node, start, _ = below[0]
                keys.add((node, -1))
                below = [c for c in children(node, start) if 0 <= position - c[1] < c[0].size]
        return keys - self.closed


def _best_first(
    root: NodeView, hot: Callable[[NodeView], bool], budget: int, most_hot: int = 0
) -> tuple[set[FoldKey], bool]:
    """The open nodes, and whether they are all that there are."""
    opened: set[FoldKey] = set()
    seen, order = {root}, count()
    heap = [(not hot(root), -root.height, next(order), root)]
    while heap:
        cold, _, _, node = heappop(heap)
        more = [c for c in dict.fromkeys((node.left, node.right)) if c and c not in seen]
        if more and (len(seen) + len(more) > budget if cold else len(opened) >= most_hot):
            return opened, False
        opened.add((node, -1))
        for child in more:
            seen.add(child)
            heappush(heap, (cold or not hot(child), -child.height, next(order), child))
    return opened, True
