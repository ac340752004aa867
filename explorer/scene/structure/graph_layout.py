"""Graphs in which every node is drawn once, on the layer of its height."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Container
from itertools import combinations

from explorer.core import NodeView
from explorer.scene.structure.glyphs import Edge, FoldKey, Glyph, Scene
from explorer.scene.structure.open_nodes import MOST_GLYPHS, children


class Graph:
    """Grows a scene root by root. What is placed stays where it is."""

    def __init__(self, opened: Container[FoldKey], role: Callable[[NodeView], str]) -> None:
        self.scene = Scene(sided=True)
        self.glyphs: dict[NodeView, Glyph] = {}
        self._opened = opened
        self._role = role

    def gather(self, root: NodeView, version: int) -> list[Glyph]:
        """Make the missing glyphs under a root. Returns the glyphs met, in the text's order."""
        met: list[Glyph] = []
        links: list[tuple[Glyph, NodeView, int]] = []
        pending: list[Glyph | tuple[NodeView, int]] = [(root, 0)]
        while pending:
            item = pending.pop()
            if isinstance(item, Glyph) or item[0] in self.glyphs:
                met.append(item if isinstance(item, Glyph) else self.glyphs[item[0]])
                continue
            node, start = item
            room = len(self.glyphs) < MOST_GLYPHS
            folded = node.size > 1 and not (room and (node, -1) in self._opened)
            glyph = Glyph(node, 0, -node.height, self._role(node), start, version, folded, False)
            self.glyphs[node] = glyph
            self.scene.glyphs.append(glyph)
            below = [] if folded else list(children(node, start))
            links += ((glyph, child, side) for child, _, side in below)
            pending += ((child, at) for child, at, side in below if side > 0)
            pending.append(glyph)
            pending += ((child, at) for child, at, side in below if side < 0)
        self.scene.edges += (Edge(glyph, self.glyphs[child], side) for glyph, child, side in links)
        return met

    def overlay(self, root: NodeView, version: int) -> None:
        """Add a tree's root. Each new node goes to the free place nearest to its neighbours in
        the text, so that a copy lands beside its original.
        """
        if root in self.glyphs:
            return
        old = len(self.scene.glyphs)
        met = self.gather(root, version)
        taken: dict[float, list[float]] = defaultdict(list)
        for glyph in self.scene.glyphs[:old]:
            insort(taken[glyph.y], glyph.x)
        new = {id(glyph): glyph for glyph in self.scene.glyphs[old:]}
        if not old:
            for slot, glyph in enumerate({id(glyph): glyph for glyph in met}.values()):
                glyph.x = slot
            return
        self._interpolate(met, new, max(glyph.x for glyph in self.scene.glyphs[:old]))
        for glyph in sorted(new.values(), key=lambda glyph: -glyph.y):
            glyph.x = _free_place(taken[glyph.y], glyph.x)
            insort(taken[glyph.y], glyph.x)

    def _interpolate(self, met: list[Glyph], new: dict[int, Glyph], right_end: float) -> None:
        run: list[Glyph] = []
        last: float | None = None
        for glyph in [*met, None]:
            if glyph is not None and id(glyph) in new:
                run.append(glyph)
                continue
            high = None if glyph is None else self._edge_of(glyph, -1)
            if last is None:
                last = right_end + 1 if high is None else high - len(run) - 1
            if high is None or high < last:
                high = last + len(run) + 1
            for step, between in enumerate(run, 1):
                between.x = last + (high - last) * step / (len(run) + 1)
            run, last = [], None if glyph is None else self._edge_of(glyph, 1)

    def _edge_of(self, glyph: Glyph, side: int) -> float:
        """The x of the first or last glyph of a subtree."""
        while not glyph.folded and (child := glyph.node.left if side < 0 else glyph.node.right):
            glyph = self.glyphs[child]
        return glyph.x

    def close_gaps(self) -> None:
        """Drop the layers that nothing stands on."""
        levels = {y: k for k, y in enumerate(sorted({glyph.y for glyph in self.scene.glyphs}))}
        for glyph in self.scene.glyphs:
            glyph.y = levels[glyph.y]


def tangled(scene: Scene) -> bool:
    """Whether it has more crossings than half its edges, which the eye can no longer follow."""

    def apart(edge: Edge, other: Edge) -> bool:
        a, b = edge.parent, edge.child
        one, two = (
            (b.x - a.x) * (end.y - a.y) - (b.y - a.y) * (end.x - a.x)
            for end in (other.parent, other.child)
        )
        return one * two < -1e-9

    crossings = sum(apart(a, b) and apart(b, a) for a, b in combinations(scene.edges, 2))
    return 2 * crossings > len(scene.edges)


def _free_place(taken: list[float], wish: float) -> float:
    """The place nearest to `wish`, rather to its right, that is a slot away from all taken."""

    def free(x: float) -> bool:
        at = bisect_left(taken, x - 0.999)
        return at == len(taken) or taken[at] > x + 0.999

    places = [wish, *(x + step for x in taken for step in (1, -1))]
    return min(filter(free, places), key=lambda x: abs(x - wish - 0.3) if x != wish else 0)
