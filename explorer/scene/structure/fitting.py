"""Folding trees to a canvas: nodes open in the order of their interest, while they fit."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count

from explorer.core import NodeView
from explorer.core.interface import left_size
from explorer.scene.structure.camera import Room
from explorer.scene.structure.glyphs import FoldKey, Scene
from explorer.scene.structure.open_nodes import Folding
from explorer.scene.structure.tree_layout import Opening, Place, Tree, lay_out
from explorer.scene.structure.zoom_lens import Lens

_DEEPEST = 2000  # only a splay tree gets there
_MOST_HOT = 400
_MOST_MISSES = 12
_STEEP = 0.8  # the share of the rows left to a path that is cut short anyway, so that it falls
_AIRY = 0.8  # the share of the width that is filled with nodes that nobody asked for


def fitted_scene(
    trees: list[Tree], room: Room, folding: Folding, lens: Lens | None = None
) -> Scene:
    """It outgrows the room only by what the user has unfolded."""
    fitting = _Fitting(trees, room)
    asked = fitting.ask(folding)
    if lens is not None:
        fitting.offer(fitting.under(lens), 1.0)
    else:
        fitting.offer(fitting.action(asked), _STEEP)
        fitting.fill()
    kept = (place for place in fitting.opening.open if not _within(place, folding.closed))
    closed = (p.parent for p in fitting.expanded if p.key in folding.closed and p.parent)
    above = [place for place in closed if not _within(place, folding.closed)]
    scene = lay_out(fitting.tops, Opening([*kept, *filter(fitting.opening.holds, above)]))
    # Places point both ways. Left so, they would keep a closed history alive until a collection.
    pending = list(fitting.tops)
    for place in pending:
        pending += place.below
        place.below = []
    return scene


def _upwards(place: Place | None) -> Iterator[Place]:
    while place is not None:
        yield place
        place = place.parent


def _within(place: Place, keys: frozenset[FoldKey]) -> bool:
    return bool(keys) and any(above.key in keys for above in _upwards(place))


class _Fitting:
    def __init__(self, trees: list[Tree], room: Room) -> None:
        self.tops = [Place(tree, tree.root) for tree in trees]
        self.opening = Opening()
        self.expanded: list[Place] = []
        self._homes: set[tuple[NodeView, int]] = set()
        self._slots, self._rows = room.capacity(any(tree.caption for tree in trees))
        self._slots -= sum(t.margin for t in trees[1:]) + sum(t.margin for t in trees[:-1])

    def ask(self, folding: Folding) -> list[Place]:
        """Open what the user asked for, even if it needs more room than there is."""
        asked = []
        for position in folding.reveal:
            for top in self.tops[::-1]:
                asked += self._path(top, position, lambda _: True)[-1:]
        for node, start in folding.opened:
            for top in self.tops:
                path = self._path(top, start + left_size(node), _at_least(node.size))
                if path and (node, start) in [p.key for p in (path[-1], *path[-1].below)]:
                    asked.append(path[-1])
        for place in asked:
            self.opening.add(place)
        slots, rows = self._size()
        self._slots, self._rows = max(self._slots, slots), max(self._rows, rows)
        return asked

    def under(self, lens: Lens) -> list[Place]:
        """The nodes in a lens, without those far above it."""
        top, span = self.tops[0], lens.stop - lens.start

        def opens(place: Place) -> bool:
            return lens.opens(place.start, place.stop)

        path = set(self._path(top, lens.anchor, opens))
        found = [
            place
            for place in self._grow(opens, 2 * _DEEPEST)
            if place.node.size <= 2 * span
            or (not place.half and lens.start <= place.start + left_size(place.node) < lens.stop)
            or (place in path and path.isdisjoint(place.below))
        ]
        return sorted(found, key=lambda place: (place not in path, -place.node.size))

    def action(self, asked: list[Place]) -> list[Place]:
        """The edit's nodes: from where it happened outwards, and more slowly from the root down."""
        hot = self._grow(lambda place: place.tree.hot(place.node), _MOST_HOT * len(self.tops))
        ranks: dict[Place, float] = {}
        for top in self.tops[::-1]:
            ours = [place for place in hot if place.tree is top.tree]
            tips = [place for place in asked if place.tree is top.tree][:1]
            tips += [max(ours, key=_freshness)] if ours else []
            for tip in tips:
                ways = {place: float(way) for way, place in enumerate(_upwards(tip))}
                for place in ours:
                    if place not in ways and place.parent:
                        ways[place] = ways[place.parent] + 1.5
                for place, way in ways.items():
                    ranks[place] = min(way, 0.5 + 2.5 * place.depth, ranks.get(place, way))
        return sorted(ranks, key=ranks.__getitem__)

    def offer(self, places: list[Place], share: float) -> None:
        """Open them all if they fit, and else as many as do in a share of the rows, in order."""
        places = [place for place in places if place not in self.opening.open]
        if len(places) < self._slots and self._try(*places):
            return
        misses = 0
        self._rows = max(round(share * self._rows), min(self._rows, 6), self._size()[1])
        for place in places:
            misses += not self._try(place)
            if misses > _MOST_MISSES * len(self.tops):
                return

    def fill(self) -> None:
        """Open everything else if it fits, and else the tallest nodes, leaving some air."""
        airy, whole = set(self.opening.open), True
        share = 0.95 if self.tops[0].half else _AIRY
        for place, pending in self._tallest_first():
            if place in self.opening.open:
                pending += place.below
            elif self.opening.holds(place):
                skipped, foot = self.opening.stretch(place)
                pending += [foot] if skipped else place.below
                whole &= not skipped
            elif self._expand(place):
                fits = self._try(place)
                slots = self._size()[0]
                if fits:
                    pending += place.below
                    if slots <= share * self._slots:
                        airy.add(place)
                whole &= fits
                if not whole and slots > share * self._slots:
                    break
        if not whole:
            self.opening = Opening(airy)

    def _tallest_first(self) -> Iterator[tuple[Place, list[Place]]]:
        """Each place, with a list for those that are to follow. The leftmost wins a tie."""
        order, rank = count(), {top.tree: number for number, top in enumerate(self.tops)}
        heap: list[tuple[int, int, int, int, Place]] = []
        pending = list(self.tops)
        while pending or heap:
            for p in pending:
                heappush(heap, (-p.node.height, rank[p.tree], p.start, next(order), p))
            pending = []
            yield heappop(heap)[-1], pending

    def _grow(self, wanted: Callable[[Place], bool], most: int) -> list[Place]:
        """The wanted places that hang together with a root, parents first."""
        found: list[Place] = []
        for place, pending in self._tallest_first():
            if len(found) < most and wanted(place) and self._expand(place):
                found.append(place)
                pending += place.below
        return found

    def _path(self, top: Place, position: int, wanted: Callable[[Place], bool]) -> list[Place]:
        path, ways = [], [top]
        while ways and wanted(ways[0]) and self._expand(ways[0]):
            path.append(ways[0])
            ways = [child for child in ways[0].below if child.start <= position < child.stop]
        return path

    def _expand(self, place: Place) -> bool:
        """Whether it can be opened: of a rule's occurrences, only the first to ask can."""
        if place.below:
            return True
        if place.node.size == 1 or place.depth > _DEEPEST:
            return False
        if (scope := place.tree.scope) is not None:
            if (place.node, scope) in self._homes:
                return False
            self._homes.add((place.node, scope))
        self.expanded.append(place)
        return bool(place.expand())

    def _try(self, *places: Place) -> bool:
        added = [(place, self.opening.add(place)) for place in places]
        slots, rows = self._size()
        if slots <= self._slots and rows <= self._rows:
            return True
        for place, held in added:
            self.opening.remove(place, held)
        return False

    def _size(self) -> tuple[float, int]:
        sizes = [self.opening.size(top) for top in self.tops]
        return sum(slots for slots, _ in sizes), max(rows for _, rows in sizes)


def _at_least(size: int) -> Callable[[Place], bool]:
    return lambda place: place.node.size >= size


def _freshness(place: Place) -> tuple[bool, int]:
    role = place.tree.role
    return any(role(each.node) == "fresh" for each in (place, *place.below)), place.depth
