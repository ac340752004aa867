"""Trees over their text: each node stands above its own character, and each rule above its seam.

Everything in a subtree stays within the width of its cells, so edges can cross neither each
other nor a label, whichever nodes are open.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from explorer.core import NodeView
from explorer.scene.primitives import breadth
from explorer.scene.structure.glyphs import SLOT, TYPE, Caption, Edge, FoldKey, Glyph, Scene
from explorer.scene.structure.open_nodes import children

_FOLDED = 2.3  # slots, for a length such as "1.2k"
_STRETCH = 2.1  # half of "12 levels"


@dataclass(frozen=True, eq=False)
class Tree:
    """One string of a picture."""

    root: NodeView
    role: Callable[[NodeView], str]
    version: int
    string: str = ""
    caption: str = ""
    hot: Callable[[NodeView], bool] = lambda _: False  # whether a node is part of the action
    name: Callable[[NodeView], str] = lambda _: "X00"  # to leave room for
    scope: int | None = None  # trees of one scope draw a rule once; None draws each occurrence

    @property
    def margin(self) -> float:
        return max(0.6, 0.55 * breadth(self.caption, TYPE) / SLOT - 1)


@dataclass(eq=False, slots=True)
class Place:
    """One occurrence of a node."""

    tree: Tree
    node: NodeView
    start: int = 0
    side: int = 0
    parent: "Place | None" = None
    depth: int = 0
    below: list["Place"] = field(default_factory=list)
    half: float = field(init=False)  # of a rule's pill, in slots
    width: float = field(init=False)  # of its cell while it is not open

    def __post_init__(self) -> None:
        node = self.node
        self.half, self.width = 0.0, 1.0 if node.size == 1 else _FOLDED
        if node.char is None:
            self.half = (breadth(self.tree.name(node), TYPE) / 2 + 6.6) / SLOT
            self.width = 2 * self.half + 0.4  # with the arrow of a reference
        self.width = max(self.width, self.parent.half if self.parent else 0)

    @property
    def key(self) -> FoldKey:
        return self.node, self.start

    @property
    def stop(self) -> int:
        return self.start + self.node.size

    def expand(self) -> list["Place"]:
        if not self.below:
            self.below = [
                Place(self.tree, child, at, side, self, self.depth + 1)
                for child, at, side in children(self.node, self.start)
            ]
        return self.below


class Opening:
    """The places that are drawn open. A run of others on the way to them is one *stretch*."""

    def __init__(self, places: Iterable[Place] = ()) -> None:
        self.open: set[Place] = set()
        self._held: set[Place] = set()  # the open places and their ancestors
        self._sizes: dict[Place, tuple[float, int]] = {}
        for place in places:
            self.add(place)

    def add(self, place: Place) -> list[Place]:
        """Returns what `remove` needs to undo it."""
        self.open.add(place)
        self._forget(place)
        added: list[Place] = []
        above: Place | None = place
        while above is not None and above not in self._held:
            self._held.add(above)
            added.append(above)
            above = above.parent
        return added

    def remove(self, place: Place, added: list[Place]) -> None:
        self.open.discard(place)
        self._held.difference_update(added)
        self._forget(place)

    def _forget(self, place: Place | None) -> None:
        """A size depends on the subtree alone, so a change outdates only those above it."""
        while place is not None and self._sizes:
            self._sizes.pop(place, None)
            place = place.parent

    def holds(self, place: Place) -> bool:
        return place in self._held

    def stretch(self, place: Place) -> tuple[list[Place], Place]:
        """The places skipped from a held one down, and the open one that they lead to."""
        skipped, foot = [], place
        while foot not in self.open:
            ways = [child for child in foot.below if child in self._held]
            if len(ways) > 1:
                break
            skipped.append(foot)
            foot = ways[0]
        return (skipped, foot) if len(skipped) > 1 else ([], place)

    def size(self, place: Place) -> tuple[float, int]:
        """In slots and rows. A grammar's terminals are cells, and take no row."""
        if (size := self._sizes.get(place)) is None:
            size = self._sizes[place] = self._measure(place)
        return size

    def _measure(self, place: Place) -> tuple[float, int]:
        if place not in self._held:
            return place.width, int(place.node.size > 1 or place.tree.root.char is not None)
        skipped, foot = self.stretch(place)
        width, rows = float(not foot.half), 0
        for child in foot.below:
            across, down = self.size(child)
            width, rows = width + across, max(rows, down)
        if skipped:
            width += _FOLDED * ((place.start < foot.start) + (foot.stop < place.stop))
        return width, rows + 1 + bool(skipped)


def whole_tree(root: NodeView, version: int) -> Scene:
    """A small tree without roles, and with every node open whatever room that takes."""
    top, opening = Place(Tree(root, lambda _: "shared", version), root), Opening()
    pending = [top]
    for place in pending:
        if place.expand():
            opening.add(place)
            pending += place.below
    return lay_out([top], opening)


def lay_out(tops: list[Place], opening: Opening) -> Scene:
    layout = _Layout(opening, any(top.half for top in tops))
    scene = layout.scene
    homes: dict[tuple[NodeView, int], Glyph] = {}
    for top in tops:
        tree = top.tree
        layout.x += tree.margin
        root = layout.place(top, -opening.size(top)[1] if scene.rules else 0)
        layout.x += tree.margin
        if tree.caption:
            scene.captions.append(Caption(root, tree.caption))
    for glyph, scope in sorted(layout.scoped, key=lambda pair: pair[0].folded):
        home = homes.setdefault((glyph.node, scope), glyph)
        glyph.home = None if home is glyph else home
    return scene


class _Layout:
    def __init__(self, opening: Opening, rules: bool) -> None:
        self.opening = opening
        self.scene = Scene(pitch=1.0 if rules else 2.0, rules=rules)
        self.scoped: list[tuple[Glyph, int]] = []
        self.x = 0.0

    def place(self, place: Place, y: float) -> Glyph:
        """Trees hang from the root. Rules sink to their height, so that terminals are near."""
        scene, tree, node = self.scene, place.tree, place.node
        y = max(y, -node.height) if scene.rules else y
        glyph = Glyph(node, 0, y, tree.role(node), place.start, tree.version, string=tree.string)
        scene.glyphs.append(glyph)
        skipped, foot = self.opening.stretch(place) if self.opening.holds(place) else ([], None)
        if tree.scope is not None and not skipped:
            self.scoped.append((glyph, tree.scope))
        if foot is None:
            glyph.folded, glyph.on_strip = node.size > 1, scene.rules and node.size == 1
            self._cell(glyph, place.width)
        elif skipped:
            glyph.folded, glyph.skipped = True, tuple(each.key for each in skipped)
            left = self.x
            self._rest(glyph, place.start, foot.start)
            below = self.place(foot, y + 1)
            self._rest(glyph, foot.stop, place.stop)
            glyph.x = max(left + _STRETCH, min(below.x, self.x - _STRETCH))
            scene.edges.append(Edge(glyph, below, 0))
        else:
            sides = {child.side: child for child in place.below}
            if -1 in sides:
                scene.edges.append(Edge(glyph, self.place(sides[-1], y + 1), -1))
            glyph.x = self.x
            if node.char is not None:
                self._cell(glyph, 1.0)
            if 1 in sides:
                scene.edges.append(Edge(glyph, self.place(sides[1], y + 1), 1))
        return glyph

    def _rest(self, stretch: Glyph, start: int, stop: int) -> None:
        if start < stop:
            self._cell(replace(stretch, part=(start, stop), home=stretch), _FOLDED)

    def _cell(self, glyph: Glyph, width: float) -> None:
        glyph.x, glyph.width = self.x + width / 2, width
        self.x += width
        self.scene.ruler.append(glyph)
