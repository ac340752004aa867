"""The nodes and edges of a drawing as marks: only what its camera sees."""

from typing import Generic

from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Point, Shape, Text, safe_width, text_width
from explorer.scene.tree.arcs import paint_arcs
from explorer.scene.tree.box_painter import BoxPainter
from explorer.scene.tree.characters import on_node
from explorer.scene.tree.drawing import SMALLEST_TYPE, Drawing
from explorer.scene.tree.glyphs import Edge, Glyph
from explorer.scene.tree.highlights import Band, Highlights
from explorer.scene.tree.nodes import N
from explorer.scene.tree.signs import node_classes, role_marks
from explorer.scene.words import compact, sign, token


def paint_tree(
    drawing: Drawing[N], palette: Palette, highlights: Highlights[N] | None = None
) -> list[Mark]:
    return _TreePainter(drawing, palette, highlights or Highlights()).marks()


class _TreePainter(Generic[N]):
    def __init__(self, drawing: Drawing[N], palette: Palette, highlights: Highlights[N]) -> None:
        self.drawing, self.palette, self.highlights = drawing, palette, highlights
        self.scene, self.camera, self.style = drawing.scene, drawing.camera, drawing.style
        self.r, self.size, self.scale = self.style.radius, self.style.size, self.camera.type_scale
        self.floor, self.full = drawing.floor, self.style.detail == "full"
        self.has_arcs = any(glyph.is_reference for glyph in self.scene.glyphs)
        self.below_skipped = {edge.child for edge in self.scene.edges if not edge.side}
        self.shapes: list[Mark] = []
        self.labels: list[Mark] = []

    def marks(self) -> list[Mark]:
        drawing, palette = self.drawing, self.palette
        if self.scene.is_dag:
            self.shapes = BoxPainter(drawing, palette, self.highlights).marks()
        under = [] if self.scene.is_dag else self._tree()
        for caption in self.scene.captions:
            x, y, _ = drawing.caption_box(caption)
            ring = 7 if self.highlights.ring(caption.glyph) in ("error", "warning") else 0
            self._tag(caption.text, x, y - ring, 0.5)
        return [*under, *self.shapes, *self.labels]

    def _tree(self) -> list[Mark]:
        """Adds the shapes and labels, and returns what lies under them."""
        scene, drawing, camera, r = self.scene, self.drawing, self.camera, self.r
        back = [mark for band in self.highlights.bands for mark in self._band(band)]
        for cell in drawing.cells_in_view() if self.full else ():
            back += self._drop(cell)
        tipped = paint_arcs(drawing, self.palette, self.highlights.lit)
        arcs = [arc for arc, _ in tipped]
        self.labels += (tip for _, tip in tipped)
        edges = [line for edge in scene.edges if (line := self._edge(edge))]
        lines = sorted(arcs + edges, key=lambda line: (line.width, line.dashed))
        for glyph in scene.glyphs:
            x, y = drawing.point(glyph)
            if not (-40 < x < camera.width + 40 and -40 < y < self.floor + 40):
                continue
            if not glyph.on_strip:
                self._ring(glyph, x, y)
                self._shape(glyph, x, y)
                self._words(glyph, x, y)
            if tag := self.highlights.tags.get(glyph):
                if glyph.on_strip:
                    self._tag(tag, x, self.floor - 9 * self.scale, 0.5)
                else:
                    self._tag(tag, x - drawing.reach(glyph) - 0.1 * r, y - 1.25 * r, 1.0)
        return [*back, *lines]

    def _band(self, band: Band) -> list[Mark]:
        drawing, palette, size = self.drawing, self.palette, self.size
        if not (box := drawing.band_box(band)):
            return []
        left, top, right = box
        bottom = self.camera.strip + self.style.cell + (33 * self.scale if self.full else 20)
        x, half, text = (left + right) / 2, (bottom - top) / 2, band.text
        if band.tint is not None:
            fill, classes, size = palette.tints[band.tint], f"subtree {text}", size + self.scale
        else:
            fill, classes = palette.guide if self.full else palette.accent_wash, "subtree"
            if safe_width(f"{text}eight", size) < right - left - 4:
                text = text.replace("h", "height")
            elif safe_width(text, size) > right - left:
                text = text.replace(" ", "")
        y = bottom - 8 * self.scale
        self.labels.append(Text(x, y, text, palette.text, size, bold=band.tint is not None))
        return [Shape("box", x, top + half, (right - left) / 2 - 1, half, fill, classes=classes)]

    def _drop(self, glyph: Glyph[N]) -> list[Mark]:
        """What joins a node to its cell: a guide, or a wedge for all of a folded subtree."""
        (x, y), palette = self.drawing.point(glyph), self.palette
        if y >= self.floor:
            return []
        if glyph.part:
            return self._hanging(glyph, glyph.home) if glyph.home else []
        if not glyph.folded:
            return [Line(((x, max(y, 0)), (x, self.floor)), palette.guide)]
        half = glyph.width * self.camera.sx / 2 - 2, (self.floor - y) / 2
        bands = (band for band in self.highlights.bands if band.tree == glyph.place.tree)
        if any(band.start <= glyph.start < band.stop for band in bands):
            return [Shape("triangle", x, y + half[1], *half, None, palette.border)]
        fill = palette.accent_wash if glyph.node == self.highlights.selected else palette.guide
        return [Shape("triangle", x, y + half[1], *half, fill)]

    def _hanging(self, part: Glyph[N], skipped: Glyph[N]) -> list[Mark]:
        """The text beside skipped levels: a wedge in its own column, which lies under no node."""
        camera, palette, (low, high) = self.camera, self.palette, part.cell
        x, y = self.drawing.point(part)
        top = min(y + 0.45 * camera.sy, self.floor)
        half = part.width * camera.sx / 2 - 2, (self.floor - top) / 2
        if self.size >= SMALLEST_TYPE:
            foot = self.floor - 0.6 * self.size
            at = x, foot if self.has_arcs else min(y + camera.sy, foot)
            length = compact(high - low)
            self.labels.append(Text(*at, length, palette.muted, self.size, classes="length"))
        return [
            Shape("triangle", x, top + half[1], *half, palette.guide),
            Line((self.drawing.point(skipped), (x, top)), palette.line, classes="hanging"),
        ]

    def _edge(self, edge: Edge[N]) -> Line | None:
        scene, camera, palette, r = self.scene, self.camera, self.palette, self.r
        parent, child = edge.parent, edge.child
        (x0, y0), (x1, y1) = self.drawing.point(parent), self.drawing.point(child)
        if y1 < 0 or y0 > camera.height or max(x0, x1) < 0 or min(x0, x1) > camera.width:
            return None
        if child.on_strip:
            y1 = self.floor
        elif child.folded and not self.drawing.name(child):
            y1 -= 0.8 * self.drawing.radius(child)
        if edge.look == "pending" and not edge.side:
            y0 += 9 * self.scale  # below the words that stand for the skipped levels
        dx, dy = self.drawing.shifts.get(edge, (0, 0))
        points: list[Point] = [(x0 + dx, y0 + dy), (x1, y1)]
        if scene.graph:
            points[0] = x0 + edge.side * 0.5 * r, y0 + 0.55 * r
        colour = palette.border if len(scene.edges) > 150 and scene.graph else palette.line
        width = self.style.line
        if edge is self.highlights.moved or edge.look == "heavy":
            colour, width = palette.text, 3.0
        elif scene.graph and self.highlights.selected in (parent.node, child.node):
            colour, width = palette.accent, 2.2
        elif edge.look == "new":
            colour, width = palette.warning, width if child.role == "shared" else 2.2
        elif edge.look == "pending":
            colour = palette.accent
        classes = f"edge {'left' if edge.side < 0 else 'right' if edge.side else 'skip'}"
        dashed = edge.look in ("replaced", "pending")
        return Line(tuple(points), colour, width, dashed, False, classes)

    def _ring_gap(self, glyph: Glyph[N]) -> float:
        """From its shape to its ring; 0 if it has none."""
        if not (ring := self.highlights.ring(glyph)):
            return 0.0
        gap = 2.5 + (0.05 if glyph.folded or self.scene.rules else 0.25) * self.r
        return self.style.ring or (gap + 2 if ring in ("error", "warning") else gap)

    def _ring(self, glyph: Glyph[N], x: float, y: float) -> None:
        if not (ring := self.highlights.ring(glyph)):
            return
        palette, gap = self.palette, self._ring_gap(glyph)
        fill, outline, width = {
            "error": (palette.error_wash, palette.error, 2.5),
            "warning": (palette.warning_wash, palette.warning, 2.5),
            "selected": (palette.accent_wash, palette.accent, 2.6),
            "covering": (palette.accent_wash, palette.accent, 1.4),
            "touched": (None, palette.accent, 1.4),
            "lit": (palette.selection_wash, None, 1.4),
            "picked": (None, palette.text, 1.6),
        }[ring]
        size = self.drawing.reach(glyph) + gap, self.drawing.radius(glyph) + gap
        classes = "light inside" if ring == "touched" else "light"
        self.shapes.append(
            Shape("pill", x, y, *size, fill, outline, width, ring == "warning", classes)
        )

    def _shape(self, glyph: Glyph[N], x: float, y: float) -> None:
        palette, size, role, gone = self.palette, self.size, glyph.role, glyph.role == "ghost"
        r, half, first = self.drawing.radius(glyph), self.drawing.reach(glyph), len(self.shapes)
        fill, outline, _ = palette.role(role)
        classes = f"{node_classes(role)} waiting" if glyph.waiting else node_classes(role)
        if glyph.skipped:
            paints = palette.field, outline, 1.1, gone
            for lift, kind in ((4, ""), (2, ""), (0, classes + " skipped")):  # a stack of nodes
                box = x, y - lift * size / TYPE, half - lift, 0.75 * size
                self.shapes.append(Shape("box", *box, *paints, kind))
        elif glyph.is_reference:
            lit = glyph.node == self.highlights.selected
            pen = (palette.accent, 1.8, False) if lit else (palette.line, 1.0, gone)
            self.shapes.append(
                Shape("pill", x, y, half, 0.85 * r, palette.card, *pen, classes + " again")
            )
        elif glyph.name:
            classes += " folded" if glyph.folded else ""
            self.shapes += role_marks(role, x, y, r, palette, classes, half)
        elif glyph.folded:
            rest = fill, outline, 1.1, gone, classes + " folded"
            self.shapes.append(Shape("triangle", x, y, r * 1.05, r * 0.9, *rest))
        else:
            has_no_label = glyph.node.char is None and self.style.detail != "dots"
            self.shapes += role_marks(role, x, y, 0.8 * r if has_no_label else r, palette, classes)
        if glyph.waiting and isinstance(shape := self.shapes[first], Shape):
            self.shapes[first] = shape._replace(outline=palette.selection, width=min(2.8, 0.35 * r))

    def _words(self, glyph: Glyph[N], x: float, y: float) -> None:
        palette, size, r, char = (
            self.palette,
            self.size,
            self.drawing.radius(glyph),
            glyph.node.char,
        )
        if size < SMALLEST_TYPE or self.style.detail == "dots":
            return
        ink = palette.accent if glyph.role == "join" else palette.role(glyph.role)[2]
        if name := self.drawing.name(glyph):
            ink = palette.text if glyph.skipped else palette.accent if glyph.is_reference else ink
            self.labels += on_node(Text(x, y, name, ink, size, classes="label"), palette)
        elif not glyph.folded and (char or glyph.role == "join") and (self.full or r >= 5.5):
            text, size = (token if self.full else sign)(char or "+"), max(size, 0.9 * r)
            label = Text(x, y, text, ink, size, bold=self.full, mono=True, classes="label")
            self.labels += on_node(label, palette)
        if glyph.folded:
            if self.full and not glyph.skipped:
                self._length(glyph, x, y)
        elif self.drawing.shows_balance(glyph):
            self._balance(glyph, x, y)

    def _length(self, glyph: Glyph[N], x: float, y: float) -> None:
        if glyph.is_reference and glyph.node.size <= self.drawing.letters(glyph):
            return  # its cell spells it out
        size, palette = self.size, self.palette
        text, ink, classes = compact(glyph.node.size), palette.muted, "length"
        if self.style.heights:
            text, ink, classes = f"h {glyph.node.height}", palette.text, "height"
        y += (1.2 if glyph.role == "rotated" and glyph.name else 1.05) * self.r + 0.72 * size
        if self.highlights.ring(glyph):
            y += 3
        if self.has_arcs:  # they run between the rows, so it stands at the foot of its wedge
            y = max(y, self.floor - 0.75 * size)
        if self.scene.rules or self.scene.graph:  # edges pass behind it
            fill = palette.accent_wash if glyph.node == self.highlights.selected else palette.guide
            self.shapes.append(Shape("pill", x, y, safe_width(text, size) / 2 + 2, size / 2, fill))
        self.labels.append(Text(x, y, text, ink, size, classes=classes))

    def _balance(self, glyph: Glyph[N], x: float, y: float) -> None:
        """On the side away from the parent, where no edge runs."""
        side, size, r = glyph.place.side, TYPE * self.scale, self.r
        if gap := self._ring_gap(glyph):
            r += gap
        elif glyph.role in ("rotated", "fresh"):
            r *= 1.12
        if glyph.name and glyph.node.char is not None and not glyph.place.parent:
            x, anchor = x + self.drawing.reach(glyph) + 4, 0.0  # a long key, under its caption
        elif glyph.name:
            x, y, anchor = x + (side or 1) * 15 * self.scale, y - self.r - size, 0.5
        elif glyph.place.parent and glyph not in self.below_skipped:
            x, y, anchor = x + side * (0.3 * r + 0.5 * size), y - r - 0.55 * size, 0.5
        else:  # the caption of a root, or the sign of skipped levels, is above it
            side = 1 if x < 0.8 * self.camera.width else -1
            x, y, anchor = x + side * (r + 4), y - 0.6 * self.r, float(side < 0)
        wrong = glyph in self.highlights.unbalanced
        ink, size = (self.palette.error, size + self.scale) if wrong else (self.palette.muted, size)
        text = self.drawing.balance_text(glyph)
        self.labels.append(Text(x, y, text, ink, size, anchor, wrong, classes="balance"))

    def _tag(self, text: str, x: float, y: float, anchor: float) -> None:
        palette, size = self.palette, TYPE * self.scale
        half = text_width(text, size) / 2 + 4
        if not 0 <= x <= self.camera.width:
            return
        x = max(half, min(x + (1 - 2 * anchor) * half, self.camera.width - half))
        ink = palette.text if palette.dark else palette.accent
        self.labels.append(Shape("box", x, y, half, 8 * self.scale, palette.accent_wash))
        self.labels.append(Text(x, y, text, ink, size, bold=True, classes="name"))
