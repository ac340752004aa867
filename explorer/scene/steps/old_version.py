"""The small picture of the old version, with what the working tree still shares lit.

It is drawn to scale, each node over its share of the text, so it also shows where in a long
string the work is going on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.core.interface import left_size, spell
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.scene.steps.hand import Piece
from explorer.scene.steps.neighbourhood import TYPE
from explorer.scene.structure.drawing import edge_classes, node_classes
from explorer.scene.structure.open_nodes import children
from explorer.scene.words import sign

_MOST_VISITS = 3000
_LEVELS, _WHOLE = 7, 40  # below that many levels, only the bar shows; up to that size, every node


@dataclass
class OldVersion:
    """The old strings by name, and which of their nodes the pieces hold."""

    roots: Sequence[tuple[str, NodeView]]
    notes: Sequence[str] = ()  # shown below its key, as far as there is room
    shared: set[NodeView] = field(default_factory=set)  # with everything below them
    waiting: set[NodeView] = field(default_factory=set)

    def find(self, pieces: Sequence[Piece], is_rebuilt: Callable[[NodeView], bool]) -> None:
        pending, seen = [piece.tree for piece in pieces], set[NodeView]()
        while pending and len(seen) + len(self.waiting) < _MOST_VISITS:
            tree = pending.pop()
            if tree is None or tree.state == "leaving":
                continue
            if tree.node and tree.state == "waiting":
                self.waiting.add(tree.node)
            elif tree.node and tree.state == "stored":
                if tree.node in seen or not is_rebuilt(tree.node):
                    self.shared.add(tree.node)
                    continue
                seen.add(tree.node)
            pending += tree.children
        self.shared -= seen

    def marks(
        self, left: float, width: float, height: float, scale: float, palette: Palette
    ) -> list[Mark]:
        marks: list[Mark] = [Line(((left, 4), (left, height - 4)), palette.border)]
        left, width, size = left + 12 * scale, width - 20 * scale, TYPE * scale
        key, y = 52 * scale, 0.0
        for name, root in self.roots:
            tall = min(
                (height - key) / len(self.roots), (62 + 21 * min(root.height + 1, _LEVELS)) * scale
            )
            marks.append(Text(left, y + 14 * scale, name, palette.text, size, 0, True, room=width))
            frame = left, y + 32 * scale, width, tall - 42 * scale
            marks += _Miniature(self, root, frame, scale, palette).marks()
            y += tall
        lit = Shape(
            "box", left + 5 * scale, y + 8 * scale, 5 * scale, 4 * scale, palette.selection_wash
        )
        gone = lit._replace(y=y + 24 * scale, fill=None, outline=palette.muted, dashed=True)
        ring = Shape("circle", lit.x, y + 40 * scale, lit.ry, lit.ry, None, palette.accent, 1.5)
        words = [(lit, "still shared"), (gone, "no longer used"), (ring, "to be copied")]
        marks += [Text(left + 15 * scale, s.y, text, palette.muted, size, 0) for s, text in words]
        for line, note in enumerate(self.notes):
            if (at := y + (66 + 15 * line) * scale) < height - 6 * scale:
                marks.append(Text(left, at, note, palette.muted, size, 0, room=width + 6 * scale))
        return [*marks, lit, gone, ring]


class _Miniature:
    def __init__(
        self,
        old: OldVersion,
        root: NodeView,
        frame: tuple[float, float, float, float],
        scale: float,
        palette: Palette,
    ) -> None:
        self.old, self.root, self.palette = old, root, palette
        self.left, self.top, width, height = frame
        self.unit, self.size = width / root.size, TYPE * scale
        self.spelt = self.unit >= 0.66 * self.size  # whether its characters fit below it
        height -= 13 * scale * self.spelt
        self.bar = self.top + height - 2 * scale
        self.whole = root.size <= _WHOLE and root.height <= _LEVELS + 1
        self.levels = root.height + 1 if self.whole else min(root.height + 1, _LEVELS - 2)
        self.row = (height - 12 * scale) / max(1, self.levels - self.whole * 0.6)
        self.dot = max(
            1.5, min(4.6 * scale, 0.8 * self.unit if self.whole else 3.8, 0.4 * self.row)
        )
        self.thick = 2.5 * scale

    def marks(self) -> list[Mark]:
        old, palette, half = self.old, self.palette, self.unit * self.root.size / 2
        washes: list[Mark] = [
            Shape(
                "box", self.left + half, self.bar, half, self.thick, None, palette.muted, 0.8, True
            )
        ]
        edges: list[Mark] = []
        dots: list[Mark] = []
        pending = [(self.root, 0, 0, False)]
        for node, start, depth, lit in pending:
            x, y = self._point(node, start, depth)
            first_lit, drawn = not lit and node in old.shared, depth < self.levels
            lit |= first_lit
            own = 1 if node in old.waiting and node.char is not None else 0
            if first_lit or (own and not lit):
                low = start if lit else start + left_size(node)
                washes += self._wash(
                    low, node.size if lit else 1, (x, y) if lit and drawn else None
                )
            if drawn and (self.whole or not lit):
                dots.append(self._dot(node, x, y, lit))
            small = node.size * self.unit < 1 and not drawn
            if (lit and not self.whole) or small or len(pending) > _MOST_VISITS // 6:
                continue
            for child, at, side in children(node, start):
                pending.append((child, at, depth + 1, lit))
                if depth + 1 < self.levels:
                    ends = (x, y), self._point(child, at, depth + 1)
                    edges.append(Line(ends, palette.line, 0.9, classes=f"{edge_classes(side)} old"))
        text = spell(self.root, 0, self.root.size) if self.spelt else ""
        y, ink = self.bar + self.size, palette.muted
        letters = (
            Text(self.left + (k + 0.5) * self.unit, y, sign(char), ink, self.size, mono=True)
            for k, char in enumerate(text)
        )
        return [*washes, *edges, *dots, *letters]

    def _point(self, node: NodeView, start: int, depth: int) -> tuple[float, float]:
        position = start + left_size(node) + (0.5 if node.char is not None else 0)
        return self.left + position * self.unit, self.top + depth * self.row

    def _wash(self, start: int, size: int, top: tuple[float, float] | None) -> list[Mark]:
        half, colour = size * self.unit / 2, self.palette.selection_wash
        x = self.left + start * self.unit + half
        marks: list[Mark] = [Shape("box", x, self.bar, half + 0.3, self.thick + 0.6, colour)]
        if top:
            y = top[1] - (self.dot + 2) * self.whole
            tall, fill = (self.bar - self.thick - 2 - y) / 2, self.palette.accent_wash
            kind = "box" if self.whole else "triangle"
            marks.append(Shape(kind, x, y + tall, max(half - 0.5, 1), tall, fill))  # type: ignore[arg-type]
        return marks

    def _dot(self, node: NodeView, x: float, y: float, lit: bool) -> Shape:
        palette = self.palette
        held = lit or node in self.old.waiting
        role = "shared" if lit else "shared waiting" if held else "ghost"
        fill = palette.selection_wash if held else palette.card
        pen = (palette.accent, 1.5) if held and not lit else (palette.muted, 0.8)
        classes = f"{node_classes(role)} old"
        return Shape("circle", x, y, self.dot, self.dot, fill, *pen, not held, classes)
