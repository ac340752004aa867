"""Somebody's own nodes as their pointers stand: perhaps in pieces, shared, or in a cycle."""

from collections.abc import Hashable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from explorer.scene.palette import Palette
from explorer.scene.primitives import (
    TYPE,
    Mark,
    Network,
    Room,
    Text,
    text_width,
)
from explorer.scene.structure.fitting import FittedTree, fitted_scene
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.name_tags import Tag, draw_tags
from explorer.scene.structure.pointer_arc import PointerArc
from explorer.scene.tree.camera import SLOT, Camera
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.nodes import Place
from explorer.scene.tree.painter import paint_tree
from explorer.scene.tree.signs import LegendEntry
from explorer.scene.words import shorten

Id = Hashable
_SIDE, _MOST_NODES, _DEEPEST = 34, 4000, 400
_IN_A_CIRCLE = 3  # characters; a longer label gets a wider shape
_ROLES = {
    "shared": "untouched",
    "fresh": "new",
    "copied": "copy",
    "changed": "changed in place",
}


class Pointers(NamedTuple):
    """One node."""

    label: str
    left: Id | None
    right: Id | None
    role: str = "shared"
    stored: str = ""  # its fields in short, such as "h 2"
    wrong: bool = False  # whether one of them is stale, or the node is out of balance


@dataclass(eq=False)
class DrawnNode:
    key: Id
    char: str
    left: "DrawnNode | None" = None
    right: "DrawnNode | None" = None
    size: int = 1
    height: int = 0


class _PointerTree(FittedTree[DrawnNode]):
    """Even a single node keeps its caption, and the fields beside it, clear of the next."""

    stored = ""  # by its root

    def margin(self) -> float:
        words = max(text_width(self.caption, TYPE), 2 * text_width(self.stored, TYPE + 1) + SLOT)
        spare = words / SLOT - (self.root.size if self.root else 0)
        return max(1.0, spare / 2 + 0.6)


@dataclass(frozen=True)
class PointerPicture:
    nodes: Mapping[Id, Pointers]
    pieces: Sequence[tuple[str, Id]]  # each with its caption
    variables: Sequence[tuple[str, Id]] = ()
    alarms: Mapping[Id, str] = field(default_factory=dict)
    changed: Set[tuple[Id, int]] = frozenset()  # pointers, by node and side, that this step set
    once: Set[Id] | None = None  # the nodes that are drawn in one piece only; None for all
    note: str = ""  # on what the numbers beside the nodes mean

    @cached_property
    def _forest(self) -> tuple[list[DrawnNode], list[tuple[DrawnNode, int, DrawnNode]]]:
        """The pieces as trees, and the pointers that lead to a node that is drawn already."""
        roots: list[DrawnNode] = []
        further: list[tuple[DrawnNode, int, DrawnNode]] = []
        drawn: dict[Id, DrawnNode] = {}

        def build(key: Id, depth: int) -> DrawnNode:
            row = self.nodes[key]
            node = drawn[key] = DrawnNode(key, shorten(row.label, 6) or "·")
            for side, child in ((-1, row.left), (1, row.right)):
                if child in drawn:
                    further.append((node, side, drawn[child]))
                elif child in self.nodes and depth < _DEEPEST and len(drawn) < _MOST_NODES:
                    below = build(child, depth + 1)
                    setattr(node, "left" if side < 0 else "right", below)
                    node.size, node.height = (
                        node.size + below.size,
                        max(node.height, below.height + 1),
                    )
            return node

        for _, key in self.pieces:
            roots.append(build(key, 0))
            if self.once is not None:
                drawn = {each: node for each, node in drawn.items() if each in self.once}
        return roots, further

    @property
    def size(self) -> int:
        return sum(root.size for root in self._forest[0])

    def legend(self) -> list[LegendEntry]:
        places = [Place(0, root) for root in self._forest[0]]
        for place in places:
            places += place.children()
        rows = [self.nodes[place.node.key] for place in places]
        roles = {row.role for row in rows}
        entries = [
            LegendEntry(role, None, words) for role, words in _ROLES.items() if role in roles
        ]
        above = {place.node: [each.node for each in place.upwards()] for place in places}
        arcs = {(node.key, side): to in above[node] for node, side, to in self._forest[1]}
        signs = (
            (self.changed - arcs.keys(), "heavy", "just set"),
            (False in arcs.values(), "arc", "also points to"),
            (True in arcs.values(), "cycle", "points to its ancestor"),
            (any(not row.label for row in rows), "", "· has no text of its own"),
            (self.variables, "variable", "variable"),
        )
        entries += [LegendEntry(sign, None, words) for present, sign, words in signs if present]
        return entries

    def network(self, canvas: Room) -> Network:
        network, scene = Network(), self.scene(canvas)
        numbers = {glyph.node: number for glyph, number in scene.add_to(network).items()}
        for glyph in (each for each in scene.glyphs if not (each.folded or each.skipped)):
            network.vertices[numbers[glyph.node]] = glyph.node.char, "node", glyph.role
        for node, side, target in self._forest[1]:
            if node in numbers and target in numbers:
                network.arcs.append((numbers[node], numbers[target], side, True))
        first = {node.key: number for node, number in reversed(numbers.items())}
        for key, text in [*self.alarms.items(), *(pair[::-1] for pair in self.variables)]:
            if key in first:
                network.tag(first[key], str(text))
        network.lit = {first[key] for key in self.alarms if key in first}
        return network

    def scene(self, canvas: Room) -> Scene[DrawnNode]:
        width, height, scale = canvas
        if not self.pieces:
            return Scene()
        longest = max(len(self.nodes[key].label[:6]) for key in self.nodes)
        spare = 1.0 if longest <= _IN_A_CIRCLE else 2.6 / longest
        return self._scene(Room(spare * (width - 2 * _SIDE * scale), height + 30 * scale, scale))

    def marks(
        self, width: float, height: float, scale: float, palette: Palette, like: object
    ) -> list[Mark]:
        if not self.pieces:
            return [Text(width / 2, height / 2, "The tree is empty.", palette.muted, 14 * scale)]
        side, scene = _SIDE * scale, self.scene(Room(width, height, scale))
        for glyph in scene.glyphs:
            if len(glyph.node.char) > _IN_A_CIRCLE and not glyph.folded:
                glyph.name = glyph.node.char
        camera = Camera(width - 2 * side, height + 30 * scale, type_scale=scale).fitted(
            scene, readable=False
        )
        camera = replace(camera, width=width, ox=camera.ox + side)
        scene.cells = []  # the nodes say it all: keys have no positions
        drawing = replace(
            Drawing.filling(scene, camera),
            shows_balance=lambda glyph: bool(self.nodes[glyph.node.key].stored),
            balance_text=lambda glyph: self.nodes[glyph.node.key].stored,
        )
        shown = [glyph for glyph in scene.glyphs if not glyph.skipped]
        glyphs = {glyph.node: glyph for glyph in shown}
        highlights = Highlights[DrawnNode](
            rings={glyph: "error" for glyph in shown if glyph.node.key in self.alarms},
            unbalanced={glyph for glyph in shown if self.nodes[glyph.node.key].wrong},
        )
        for edge in scene.edges:
            edge.look = "heavy" if (edge.parent.node.key, edge.side) in self.changed else "plain"
        marks = self._arcs(drawing, glyphs, palette) + paint_tree(drawing, palette, highlights)
        tags, first = [], {glyph.node.key: glyph for glyph in reversed(shown)}
        for key, text in self.alarms.items():
            tags += [(drawing.point(first[key]), Tag(text, True))] if key in first else []
        for key in dict.fromkeys(key for _, key in self.variables if key in first):
            names = (shorten(name, 14) for name, its in self.variables if its == key)
            tags.append((drawing.point(first[key]), Tag(", ".join(names))))
        note = Text(0, height - 8 * scale, self.note, palette.muted, TYPE * scale, 0, room=width)
        marks += [note] if any(self.nodes[key].stored for key in first) else []
        return marks + draw_tags(
            tags, marks, replace(drawing, camera=replace(camera, height=height)), palette
        )

    def _scene(self, room: Room) -> Scene[DrawnNode]:
        def role(node: DrawnNode) -> str:
            return self.nodes[node.key].role

        roots, further = self._forest
        trees = [
            _PointerTree(root, role, k, "", caption, None, lambda node: role(node) != "shared")
            for k, (root, (caption, _)) in enumerate(zip(roots, self.pieces, strict=True))
        ]
        for tree, root in zip(trees, roots, strict=True):
            tree.stored = self.nodes[root.key].stored
        wanted = {
            *self.alarms,
            *(key for _, key in self.variables),
            *(key for key, _ in self.changed),
        }
        made = [key for key, row in self.nodes.items() if row.role in ("fresh", "changed")]
        wanted |= set(made[-4:])
        wanted |= {node.key for pointer in further[:6] for node in pointer[::2]}
        places = [Place(0, root) for root in roots]
        for place in places:
            places += place.children()
        opened = tuple((place.node, place.start) for place in places if place.node.key in wanted)
        return fitted_scene(trees, room, ManualFolds(opened))

    def _arcs(
        self,
        drawing: Drawing[DrawnNode],
        glyphs: Mapping[DrawnNode, Glyph[DrawnNode]],
        palette: Palette,
    ) -> list[Mark]:
        """Each pointer to a node that is drawn elsewhere."""
        marks: list[Mark] = []
        nodes = [drawing.point(glyph) for glyph in glyphs.values()]
        for node, side, target in self._forest[1]:
            if node in glyphs and target in glyphs:
                is_cycle = any(above.node is target for above in glyphs[node].place.upwards())
                r = drawing.style.radius
                gap = 0.7 * r if target.key in self.alarms else 0.15 * r
                arc = PointerArc(
                    drawing.point(glyphs[node]),
                    side,
                    drawing.point(glyphs[target]),
                    r,
                    drawing.reach(glyphs[target]) + gap,
                )
                width = 3.0 if (node.key, side) in self.changed else 1.5
                colour = palette.error if is_cycle else palette.selection
                marks += arc.marks(nodes, drawing.camera.width, colour, width)
        return marks
