"""A grammar's DAG as marks: a box for each rule, and an arrow from a half to the half's rule."""

from collections import defaultdict
from typing import Generic

from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Point, Shape, Text
from explorer.scene.tree.boxes import TIER, head_widths, length_text
from explorer.scene.tree.drawing import SMALLEST_TYPE, Drawing
from explorer.scene.tree.glyphs import Edge, Glyph, Half
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.nodes import N
from explorer.scene.tree.signs import node_classes

_TIP, _BETWEEN_TIPS = 5.5, 11.0  # pixels: an arrowhead's length, and from one to the next
_TRIANGLE = 5.5  # pixels: the height of the sign under a half that can be opened


class BoxPainter(Generic[N]):
    def __init__(self, drawing: Drawing[N], palette: Palette, highlights: Highlights[N]) -> None:
        self.drawing, self.palette, self.highlights = drawing, palette, highlights
        self.scale = drawing.style.size / TYPE
        self.tier = TIER * self.scale
        self.has_words = drawing.style.size >= SMALLEST_TYPE
        folded = (g for g in drawing.scene.glyphs if any(half.can_open for half in g.halves))
        self._rows_with_triangles = {glyph.y for glyph in folded}

    def marks(self) -> list[Mark]:
        scene, landings = self.drawing.scene, self._landings()
        arrows = [self._arrow(edge, landings[edge]) for edge in scene.edges]
        rings = [ring for glyph in scene.glyphs for ring in self._ring(glyph)]
        lines = [mark for arrow in sorted(arrows, key=lambda a: a[0].width) for mark in arrow]
        return [*rings, *lines, *(mark for glyph in scene.glyphs for mark in self._box(glyph))]

    def _way(self, edge: Edge[N]) -> list[Point]:
        """Where it leaves its box, and where it passes each row before its child's."""
        drawing, parent = self.drawing, edge.parent
        x, y = drawing.point(parent)
        if parent.halves:
            x = sum(drawing.half_span(parent, parent.halves[edge.side > 0])) / 2
        return [(x, y), *(drawing.camera.point(*bend) for bend in edge.bends)]

    def _landings(self) -> dict[Edge[N], float]:
        """Arrows reach a box side by side, in the order in which they come, so none merge."""
        arriving: dict[Glyph[N], list[Edge[N]]] = defaultdict(list)
        for edge in sorted(self.drawing.scene.edges, key=lambda edge: self._way(edge)[-1][0]):
            arriving[edge.child].append(edge)
        landings: dict[Edge[N], float] = {}
        for child, edges in arriving.items():
            step = min(_BETWEEN_TIPS * self.scale, 1.8 * self.drawing.reach(child) / len(edges))
            first = self.drawing.point(child)[0] - step * (len(edges) - 1) / 2
            landings |= {edge: first + k * step for k, edge in enumerate(edges)}
        return landings

    def _arrow(self, edge: Edge[N], landing: float) -> tuple[Line, Shape]:
        """Upright through a row. All curves between two rows have one form, so two cross once."""
        palette, tier, tip = self.palette, self.tier, _TIP * self.scale
        (x, y), *passed = self._way(edge)
        end = self.drawing.point(edge.child)[1]
        points = [(x, y + (0.5 * tier if edge.parent.skipped else tier))]
        for k, (u, v) in enumerate((*passed, (landing, end))):
            top, bottom = y + tier, v - tier - tip
            if edge.parent.y + k in self._rows_with_triangles:  # it turns only below them
                top += min(_TRIANGLE * self.scale, (bottom - top) / 2)
            if points[-1][1] < top:
                points += points[-1], (x, top), (x, top)
            pull = 0.62 * (bottom - top)
            points += (x, top + pull), (u, bottom - pull), (u, bottom)
            x, y = u, v
        point = end - (0.8 * tier if edge.child.skipped else tier)
        points += points[-1], (x, point - tip / 2), (x, point - tip / 2)
        colour, width = palette.muted, 1.0
        if self.highlights.lit in (edge.parent.node, edge.child.node):
            colour, width = palette.accent, 2.2
        elif edge.look == "new":
            colour, width = palette.warning, 1.2 if edge.child.role == "shared" else 2.2
        classes = f"edge {'left' if edge.side < 0 else 'right' if edge.side else 'skip'}"
        across = (2.1 + 0.7 * width) * self.scale
        return (
            Line(tuple(points), colour, width, edge.look == "replaced", True, classes),
            Shape("triangle", x, point - tip / 2, across, -tip / 2, colour, classes="arrowhead"),
        )

    def _ring(self, glyph: Glyph[N]) -> list[Mark]:
        ring = None if glyph.skipped else self.highlights.ring(glyph)
        if ring is None or ring == "touched":  # a lit arrow already leads to a neighbour
            return []
        palette, gap = self.palette, 3 * self.scale
        box = *self.drawing.point(glyph), self.drawing.reach(glyph) + gap, self.tier + gap
        width = 2.4 if ring == "selected" else 1.4
        return [Shape("box", *box, palette.accent_wash, palette.accent, width, classes="light")]

    def _box(self, glyph: Glyph[N]) -> list[Mark]:
        drawing, palette, tier, size = self.drawing, self.palette, self.tier, TYPE * self.scale
        (x, y), reach, gone = drawing.point(glyph), drawing.reach(glyph), glyph.role == "ghost"
        fill, outline, ink = palette.role(glyph.role)
        classes, marks = node_classes(glyph.role), list[Mark]()
        if glyph.skipped:
            for lift, kind in ((4, ""), (2, ""), (0, classes + " skipped")):
                pile = x, y - lift * self.scale, reach - lift * self.scale, 0.55 * tier
                marks.append(Shape("box", *pile, palette.field, outline, 1.1, gone, kind))
            words = [Text(x, y, drawing.name(glyph), palette.text, size, classes="label")]
        else:
            classes += " folded" if glyph.folded else ""
            marks.append(Shape("box", x, y, reach, tier, fill, outline, 1.1, gone, classes))
            name, length = (self.scale * w for w in head_widths(glyph.name, glyph.node.size))
            middle, count = y - tier / 2, length_text(glyph.node.size)
            seam = x + (name - length) / 2
            words = [
                Text(
                    seam - 4 * self.scale, middle, glyph.name, ink, size, 1, True, classes="label"
                ),
                Text(seam, middle, count, ink, size, 0, classes="length"),
            ]
            for half in glyph.halves:
                shapes, text = self._half(glyph, half)
                marks += shapes
                words.append(text)
        return [*marks, *words] if self.has_words else marks

    def _is_touched(self, glyph: Glyph[N], half: Half[N]) -> bool:
        """By the selected range, at the occurrence that its box stands for."""
        version, name, start, stop = self.highlights.span
        ours = (glyph.version, glyph.string) == (version, name) and self.highlights.selected is None
        return ours and max(start, half.place.start) < min(stop, half.place.stop)

    def _half(self, glyph: Glyph[N], half: Half[N]) -> tuple[list[Mark], Text]:
        """Without an arrow it is all that shows of its symbol, so it tells the role."""
        palette, highlights, node = self.palette, self.highlights, half.place.node
        left, right = self.drawing.half_span(glyph, half)
        x, y = (left + right) / 2, self.drawing.point(glyph)[1] + self.tier / 2
        fill, ink = (palette.field, palette.muted) if half.arrow else (palette.card, palette.text)
        if node == highlights.lit or (not half.arrow and node in highlights.covering):
            fill, ink = palette.selection_wash, palette.text
        elif not half.arrow and self._is_touched(glyph, half):
            fill = palette.accent_wash
        elif not half.arrow and half.role in ("fresh", "copied", "rotated"):
            fill = palette.fresh_wash if half.role == "fresh" else palette.warning_wash
        inset = 0.9 * self.scale
        box = x, y - inset / 4, (right - left - inset) / 2 - inset / 4, (self.tier - inset) / 2
        classes = f"half {'left' if half.place.side < 0 else 'right'}"
        edge = palette.border if glyph.role == "ghost" else None
        marks: list[Mark] = [Shape("box", *box, fill, edge, classes=classes)]
        if half.can_open:
            paint, outline, _ = palette.role(half.role)
            tall = _TRIANGLE * self.scale
            cone = x, y + (self.tier + tall) / 2, 0.8 * tall, tall / 2
            marks.append(Shape("triangle", *cone, paint, outline, classes="more"))
        size, room = TYPE * self.scale, 0 if half.text.isascii() else right - left
        return marks, Text(x, y, half.text, ink, size, mono=True, room=room, classes="text")
