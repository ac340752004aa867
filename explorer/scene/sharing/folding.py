"""Which nodes are open. One answer serves all the trees, so a shared subtree looks the same."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from explorer.core import NodeView

Width = Callable[[NodeView, bool], float]
"""The room on the strip for a folded node (True), or for an open node's own character."""


def below(node: NodeView, start: int = 0) -> Iterator[tuple[NodeView, int, int]]:
    """Each child with where its text starts, and its side."""
    if left := node.left:
        yield left, start, -1
    if right := node.right:
        yield right, start + node.size - right.size, 1


def open_nodes(
    roots: Sequence[NodeView], width: Width, room: float, levels: int, everything: bool
) -> tuple[set[NodeView], bool]:
    """The nodes to open, and whether there was room for all that were wanted.

    Those are the nodes that some tree lacks, or `everything`. The longest go first: by then all
    their places in the picture are known, so nothing under a fold is ever visited.
    """
    places: dict[NodeView, Counter[int]] = {}  # how often each tree shows it
    depths: dict[NodeView, int] = {}
    heap: list[tuple[int, int, NodeView]] = []
    order = count()

    def meet(node: NodeView, trees: Counter[int], depth: int) -> None:
        if node not in places:
            places[node] = Counter()
            heappush(heap, (-node.size, next(order), node))
        places[node] += trees
        depths[node] = max(depth, depths.get(node, 0))

    for tree, root in enumerate(roots):
        meet(root, Counter([tree]), 1)
    used = [width(root, root.size > 1) for root in roots]
    opened, complete = set[NodeView](), True
    while heap:
        node = heappop(heap)[2]
        trees, children = places[node], [child for child, _, _ in below(node)]
        if not children or (len(trees) == len(roots) and not everything):
            continue
        more = width(node, False) - width(node, True) + sum(width(c, c.size > 1) for c in children)
        if depths[node] >= levels or any(used[k] + more * n > room for k, n in trees.items()):
            complete = False
            continue
        opened.add(node)
        for tree, times in trees.items():
            used[tree] += more * times
        for child in children:
            meet(child, trees, depths[node] + 1)
    return opened, complete


def subtree_over(root: NodeView, start: int, stop: int) -> tuple[NodeView, int]:
    """The subtree at the middle of a range that comes nearest to its length, and its start."""
    node, at, middle = root, 0, min((start + stop) // 2, root.size - 1)
    while True:
        inner = next((c for c in below(node, at) if 0 <= middle - c[1] < c[0].size), None)
        if inner is None or inner[0].size * node.size < (stop - start) ** 2:
            return node, at
        node, at, _ = inner
