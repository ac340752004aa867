"""The small picture of the old version, with what the working tree still shares lit.

It is drawn to scale, each node over its share of the text, so it also shows where in a long
string the work is going on.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.core.interface import spell
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Shape, Text, mono_width
from explorer.scene.steps.content import Piece
from explorer.scene.steps.key import Note, notes_on_old, paint_notes
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing, Style
from explorer.scene.tree.folding import Folding, Spacing
from explorer.scene.tree.glyphs import Scene
from explorer.scene.tree.layout import lay_out
from explorer.scene.tree.nodes import Place, Tree
from explorer.scene.tree.painter import paint_tree
from explorer.scene.words import sign

_MOST_VISITS = 3000
_LEVELS, _WHOLE = 7, 40  # below that many levels, only the bar shows; up to that size, every node


@dataclass
class OldVersion:
    """The old strings by name, and which of their nodes the pieces hold."""

    roots: Sequence[tuple[str, NodeView]]
    shared: set[NodeView] = field(default_factory=set)  # with everything below them
    waiting: set[NodeView] = field(default_factory=set)
    uncut: set[NodeView] = field(default_factory=set)  # still in use, unlike some nodes below them

    def find(self, pieces: Sequence[Piece], is_rebuilt: Callable[[NodeView], bool]) -> None:
        pending = [Place(k, piece.tree) for k, piece in enumerate(pieces) if piece.tree]
        seen = set[NodeView]()
        while pending and len(seen) + len(self.waiting) < _MOST_VISITS:
            place = pending.pop()
            node, state = place.node.node, place.node.state
            taken = pieces[place.tree].is_taken(place.start, place.stop)
            if state == "leaving" or (state == "taken" and taken):
                continue
            if node and state == "waiting":
                self.waiting.add(node)
            elif node and state == "uncut":
                self.uncut.add(node)
            elif node and state == "stored":
                if node in seen or not is_rebuilt(node):
                    self.shared.add(node)
                    continue
                seen.add(node)
            pending += place.children()
        self.shared -= seen

    def marks(
        self,
        left: float,
        width: float,
        height: float,
        scale: float,
        palette: Palette,
        notes: Sequence[Note],
    ) -> list[Mark]:
        """`notes` go below its own key, as far as there is room."""
        marks: list[Mark] = [Line(((left, 4), (left, height - 4)), palette.border)]
        left, width, size = left + 12 * scale, width - 20 * scale, TYPE * scale
        key, y = 52 * scale, 0.0
        for name, root in self.roots:
            tall = min(
                (height - key) / len(self.roots), (62 + 21 * min(root.height + 1, _LEVELS)) * scale
            )
            marks.append(Text(left, y + 14 * scale, name, palette.text, size, 0, True, room=width))
            marks += self._tree(
                root, (left, y + 32 * scale, width, tall - 42 * scale), scale, palette
            )
            y += tall
        own = notes_on_old(marks)
        return marks + paint_notes([own, notes], (left, y, width, height - y), scale, palette)

    def _tree(
        self, root: NodeView, box: tuple[float, float, float, float], scale: float, palette: Palette
    ) -> list[Mark]:
        """Over a bar for its text. A small tree is drawn whole, a large one to what is shared."""
        (left, top, width, height), size, thick = box, TYPE * scale, 2.5 * scale
        unit, whole = width / root.size, root.size <= _WHOLE and root.height <= _LEVELS + 1
        text = spell(root, 0, root.size) if unit >= 0.66 * size else ""
        if any(mono_width(sign(char), size) > unit for char in text):
            text = ""
        bar = top + height - (15 if text else 2) * scale
        levels = root.height + 1 if whole else min(root.height + 1, _LEVELS - 2)
        row = (bar - top - 10 * scale) / max(1, levels - 0.6 if whole else levels)
        dot = max(1.5, min(4.6 * scale, 0.8 * unit if whole else 3.8, 0.4 * row))
        marks: list[Mark] = [
            Shape("box", left + width / 2, bar, width / 2, thick, None, palette.muted, 0.8, True)
        ]
        for place in self._still_used(root, unit, levels):
            shared = place.node in self.shared
            start, stop = (
                (place.start, place.stop) if shared else (place.position, place.position + 1)
            )
            x, half = left + (start + stop) / 2 * unit, (stop - start) / 2 * unit
            lit = Shape("box", x, bar, half + 0.3, thick + 0.6, palette.selection_wash)
            marks.append(lit._replace(classes="kept"))
            if shared and place.depth < levels:
                y = top + place.depth * row - (dot + 2 if whole else 0)
                reach = max(half - 0.5, 1), (bar - thick - 2 - y) / 2
                shape = Shape("box", x, y + reach[1], *reach, palette.accent_wash)
                marks.append(shape if whole else shape._replace(kind="triangle"))
        camera = Camera.above_strip(left + width, bar, (unit, row), (left, top))
        drawing = Drawing(
            self._scene(root, levels, whole), camera, Style(dot, 0, 0, "dots", line=0.9)
        )
        for mark in paint_tree(drawing, palette):
            marks.append(mark._replace(classes=f"{mark.classes} old"))
        for k, char in enumerate(text):
            x = left + (k + 0.5) * unit
            marks.append(Text(x, bar + size, sign(char), palette.muted, size, mono=True))
        return marks

    def _scene(self, root: NodeView, levels: int, whole: bool) -> Scene[NodeView]:
        def cell(place: Place[NodeView], is_open: bool) -> float:
            return place.own if is_open else place.node.size

        folding = Folding([Tree(root)], Spacing(cell))
        for place in folding.candidates(lambda place: 0 if place.depth + 1 < levels else None):
            if whole or place.node not in self.shared:
                folding.force(place)
        scene = lay_out(folding, folding.tops.values())
        for glyph in scene.glyphs:
            shared = any(above.node in self.shared for above in glyph.place.upwards())
            glyph.waiting = not shared and glyph.node in self.waiting
            kept = shared or glyph.waiting or glyph.node in self.uncut
            glyph.role, glyph.folded = "kept" if kept else "ghost", False
        if not whole:  # a shared subtree has its triangle instead
            scene.glyphs = [glyph for glyph in scene.glyphs if glyph.node not in self.shared]
        return scene

    def _still_used(self, root: NodeView, unit: float, levels: int) -> Iterator[Place[NodeView]]:
        """The shared subtrees and the waiting characters, down to those of one pixel."""
        pending = [Place(0, root)]
        for place in pending:
            node = place.node
            in_use = node in self.waiting or node in self.uncut
            if node in self.shared or (in_use and node.char is not None):
                yield place
            visible = node.size * unit >= 1 or place.depth < levels
            if node not in self.shared and visible and len(pending) <= _MOST_VISITS // 6:
                pending += place.children()
