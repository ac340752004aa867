"""A scene of nodes as marks: only what the camera sees."""

from collections.abc import Callable
from typing import Literal

from explorer.core.interface import balance
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text, breadth, text_width
from explorer.scene.structure.camera import LARGEST_RADIUS, Camera
from explorer.scene.structure.glyphs import TYPE, Edge, Entry, Glyph, Scene
from explorer.scene.structure.highlights import Lights
from explorer.scene.structure.strip import CELL, draw_strip, letters, underlines
from explorer.scene.words import PROBE_SIGNS, Numbering, compact, signed, token


def role_marks(
    role: str, x: float, y: float, r: float, palette: Palette, classes: str = "", wide: float = 0
) -> list[Mark]:
    """A role's shape, without a label. To hold a name, it reaches `wide` to each side.

    Besides the roles there are two signs of the steps, "waiting" and "join", and those of queries.
    """
    fill, outline, _ = palette.role("shared" if role == "waiting" else role)
    w = max(r, wide)
    round_: Literal["pill", "circle"] = "pill" if wide else "circle"
    if role == "fresh":
        gap = 0.22 * r
        w, r = w + 0.08 * r, 1.08 * r
        ring = Shape(round_, x, y, w, r, palette.card, fill, max(1.0, r / 12), False, classes)
        return [ring, Shape(round_, x, y, w - gap, r - gap, fill)]
    if role == "copied":
        return [Shape("box", x, y, w - 0.06 * r, r * 0.94, fill, outline, 1.4, False, classes)]
    if role == "rotated":
        return [Shape("diamond", x, y, w + 0.2 * r, r * 1.2, fill, outline, 1.4, False, classes)]
    if role in PROBE_SIGNS:
        return [Text(x, y, PROBE_SIGNS[role], palette.probe(role)[0], 2 * r, bold=True)]
    if role in ("covering", "holding"):  # a query's lit node, and a fold with such nodes in it
        wash, edge = (
            (palette.selection_wash, None) if role == "covering" else (None, palette.accent)
        )
        body, rim, _ = palette.role("shared")
        inner = Shape("triangle", x, y - 0.1 * r, 0.7 * r, 0.6 * r, body, rim)
        return [Shape("circle", x, y, 1.2 * r, 1.2 * r, wash, edge, 1.4), inner]
    pen = (palette.selection, 2.8) if role in ("waiting", "join") else (outline, 1.1)
    return [Shape(round_, x, y, w - 0.06 * r, r * 0.94, fill, *pen, role == "ghost", classes)]


def node_classes(role: str) -> str:
    return f"node {'replaced' if role == 'ghost' else role}"


def edge_classes(side: int) -> str:
    return f"edge {'left' if side < 0 else 'right' if side else 'skip'}"


def draw_legend(
    entries: list[Entry],
    width: float,
    y: float,
    scale: float,
    palette: Palette,
    measure: Callable[[str, float], float] = text_width,
) -> list[Mark]:
    needed = sum(measure(str(entry), 12 * scale) + 38 * scale for entry in entries)
    scale *= min(1.0, width / max(1.0, needed))
    marks: list[Mark] = []
    x, size = 10 * scale, int(12 * scale)
    for entry in entries:
        marks += role_marks(entry.role, x, y, 7.5 * scale, palette) if entry.role else []
        marks += [Text(x, y, "+", palette.accent, size)] * (entry.role == "join")
        marks.append(Text(x + 14 * scale, y, str(entry), palette.text, size, 0))
        x += measure(str(entry), size) + 38 * scale
    return marks


def glyph_radius(scene: Scene, camera: Camera) -> float:
    return min(camera.radius(scene), LARGEST_RADIUS * camera.type_scale)


def draw_structure(
    scene: Scene, camera: Camera, palette: Palette, numbering: Numbering, lights: Lights
) -> list[Mark]:
    scale = camera.type_scale
    if not scene.glyphs:
        x, y, room = camera.width / 2, camera.height / 2, camera.width - 20
        return [Text(x, y, scene.message, palette.muted, 14 * scale, room=room)]
    reach = camera.width / 2
    cells = [
        g for g in scene.ruler if abs(camera.point(g.x, 0)[0] - reach) < reach + g.width * camera.sx
    ]
    drawing = _Drawing(scene, camera, palette, lights)
    strip = draw_strip(cells, camera, palette, numbering, lights) if cells else []
    return drawing.marks(cells) + strip + underlines(cells, scene, camera, palette)


class _Drawing:
    def __init__(self, scene: Scene, camera: Camera, palette: Palette, lights: Lights) -> None:
        self.scene, self.camera, self.palette, self.lights = scene, camera, palette, lights
        self.r, self.scale = glyph_radius(scene, camera), camera.type_scale
        # Type shrinks only when the user zooms out.
        self.size = TYPE * (self.r / 9.5 if scene.rules else min(self.scale, self.r / 8))
        self.floor = camera.strip - CELL * self.scale if scene.ruler else camera.height
        self.lengths = any(glyph.folded for glyph in scene.glyphs)
        self.sides = {id(edge.child): edge.side for edge in scene.edges}
        self.shapes: list[Mark] = []
        self.labels: list[Mark] = []

    def marks(self, cells: list[Glyph]) -> list[Mark]:
        scene, camera, r = self.scene, self.camera, self.r
        back = [mark for glyph in cells for mark in self._drop(glyph)]
        links = [(g, g.home) for g in scene.glyphs if g.is_reference and g.home]
        lanes = {x: k % 3 for k, x in enumerate(sorted({home.x for _, home in links}))}
        arcs = [self._arc(glyph, home, lanes[home.x]) for glyph, home in links]
        edges = [line for edge in scene.edges if (line := self._edge(edge))]
        lines = sorted(arcs + edges, key=lambda line: (line.width, line.dashed))
        for glyph in scene.glyphs:
            x, y = camera.place(glyph)
            if -40 < x < camera.width + 40 and -40 < y < self.floor + 40:
                if not glyph.on_strip:
                    self._halo(glyph, x, y)
                    self._glyph(glyph, x, y)
                if tag := self.lights.tags.get(id(glyph)):
                    if glyph.on_strip:
                        self._tag(tag, x, self.floor - 9 * self.scale, 0.5)
                    else:
                        self._tag(tag, x - self._half(glyph) - 0.1 * r, y - 1.25 * r, 1.0)
        for caption in scene.captions:
            x, y = camera.place(caption.glyph)
            ring = 7 * (id(caption.glyph) in self.lights.alarms)
            y = min(y - 1.25 * r - ring, self.floor - 3) - 9 * self.scale
            self._tag(caption.text, x, y, 0.5)
        return [*back, *lines, *self.shapes, *self.labels]

    def _name(self, glyph: Glyph) -> str:
        if glyph.skipped:
            return f"{compact(len(glyph.skipped))} levels"
        if glyph.is_reference and glyph.home:
            return "↖" + glyph.name if glyph.home.x < glyph.x else glyph.name + "↗"
        return glyph.name

    def _half(self, glyph: Glyph) -> float:
        """How far its shape reaches to each side."""
        if not (name := self._name(glyph)):
            return self.r
        padding = 0.22 if glyph.is_reference or glyph.skipped else 0.42
        return max(self.r + 1, breadth(name, self.size) / 2 + padding * self.size)

    def _drop(self, glyph: Glyph) -> list[Mark]:
        """What joins a node to its cell: a guide, or a wedge for all of a folded subtree."""
        (x, y), palette = self.camera.place(glyph), self.palette
        if y >= self.floor:
            return []
        if glyph.part and glyph.home:
            return self._hanging(glyph, glyph.home)
        if not glyph.folded:
            return [Line(((x, max(y, 0)), (x, self.floor)), palette.guide)]
        fill = palette.accent_wash if glyph.node == self.lights.selected else palette.guide
        half = glyph.width * self.camera.sx / 2 - 2, (self.floor - y) / 2
        return [Shape("triangle", x, y + half[1], *half, fill)]

    def _hanging(self, part: Glyph, pile: Glyph) -> list[Mark]:
        """The text beside a pile: a wedge in its own column, so that it lies under no node."""
        camera, palette, (low, high) = self.camera, self.palette, part.cell
        x, y = camera.place(part)
        top = min(y + 0.45 * camera.sy, self.floor)
        half = part.width * camera.sx / 2 - 2, (self.floor - top) / 2
        if self.size >= 6.5:
            at = x, min(y + camera.sy, self.floor - 0.6 * self.size)
            length = compact(high - low)
            self.labels.append(Text(*at, length, palette.muted, self.size, classes="length"))
        return [
            Shape("triangle", x, top + half[1], *half, palette.guide),
            Line((camera.place(pile), (x, top)), palette.line, classes="hanging"),
        ]

    def _arc(self, glyph: Glyph, home: Glyph, lane: int) -> Line:
        """It runs between two rows, and comes down on its rule with an arrowhead."""
        (x0, y0), (x1, y1) = self.camera.place(glyph), self.camera.place(home)
        way, r = 1 if x0 < x1 else -1, self.r
        x0, x1 = x0 + way * 0.4 * self._half(glyph), x1 - way * 0.4 * self._half(home)
        y0, y1 = y0 - 0.85 * r, y1 - r
        gap = min(self.camera.sy - 2 * r, 3 * r)
        y = min(y0, y1) - (0.5 + 0.14 * lane) * gap
        lead = way * min(abs(x1 - x0) / 2, r)
        out, back = (x0 + lead, y), (x1 - lead, y)
        points = (x0, y0), (x0, y), (x0, y), out, out, back, back, (x1, y), (x1, y), (x1, y1)
        lit = glyph.node == self.lights.selected
        colour = self.palette.accent if lit else self.palette.selection
        tip = r * (0.36 if lit else 0.28)
        self.labels.append(Shape("triangle", x1, y1 - tip, tip, -tip, colour, classes="arrowhead"))
        return Line(points, colour, 2.3 if lit else 0.9, False, True, "reference")

    def _edge(self, edge: Edge) -> Line | None:
        scene, camera, palette, r = self.scene, self.camera, self.palette, self.r
        parent, child = edge.parent, edge.child
        (x0, y0), (x1, y1) = camera.place(parent), camera.place(child)
        if not edge.bends and (
            y1 < 0 or y0 > camera.height or max(x0, x1) < 0 or min(x0, x1) > camera.width
        ):
            return None
        if child.on_strip:
            y1 = self.floor
        elif child.folded and not self._name(child):
            y1 -= 0.8 * r
        points: list[Point] = [(x0, y0), (x1, y1)]
        if scene.sided and scene.rules:
            points = self._route(edge)
        elif scene.sided:
            points[0] = x0 + edge.side * 0.5 * r, y0 + 0.55 * r
        colour = palette.border if len(scene.edges) > 150 and scene.sided else palette.line
        width = 1.0
        if scene.sided and self.lights.selected in (parent.node, child.node):
            colour, width = palette.accent, 2.2
        elif parent.role in ("copied", "rotated"):
            colour, width = palette.warning, 1.0 if child.role == "shared" else 2.2
        dashed = parent.role == "ghost"
        return Line(tuple(points), colour, width, dashed, False, edge_classes(edge.side))

    def _route(self, edge: Edge) -> list[Point]:
        """Out of its own side of the parent, upright through layers and slanting between them."""
        camera, above = self.camera, 1.2 * self.r + 1
        below = above + 1.1 * self.size * self.lengths
        (x0, y0), (x1, y1) = camera.place(edge.parent), camera.place(edge.child)
        half = edge.side * self._half(edge.parent)
        points = [(x0 + 0.4 * half, y0), (x0 + 0.9 * half, y0 + below)]
        for x, y in (camera.point(*bend) for bend in edge.bends):
            points += (x, y - above), (x, y + below)
        x1 += edge.side * 0.3 * self.r * (edge.parent.node.left == edge.parent.node.right)
        return [*points, (x1, y1 - above), (x1, y1)]

    def _halo(self, glyph: Glyph, x: float, y: float) -> None:
        key, palette, lights = id(glyph), self.palette, self.lights
        gap = 2.5 + (0.05 if glyph.folded or self.scene.rules else 0.25) * self.r
        style: tuple[str | None, str, float, bool]
        if lights.alarms.get(key) == "error":
            gap, style = gap + 2, (palette.error_wash, palette.error, 2.5, False)
        elif key in lights.alarms:
            gap, style = gap + 2, (palette.warning_wash, palette.warning, 2.5, True)
        elif glyph.node == lights.selected and not glyph.is_reference:
            style = palette.accent_wash, palette.accent, 2.6, False
        elif key in lights.covering:
            style = palette.accent_wash, palette.accent, 1.4, False
        elif key in lights.touched:
            style = None, palette.accent, 1.4, False
        else:
            return
        half = self._half(glyph) + gap
        fill, outline, width, dashed = style
        self.shapes.append(
            Shape("pill", x, y, half, self.r + gap, fill, outline, width, dashed, "light")
        )

    def _glyph(self, glyph: Glyph, x: float, y: float) -> None:
        node, palette, r, size = glyph.node, self.palette, self.r, self.size
        fill, outline, ink = palette.role(glyph.role)
        classes, name, half = node_classes(glyph.role), self._name(glyph), self._half(glyph)
        if glyph.skipped:
            ink, paints = palette.text, (palette.field, outline, 1.1, glyph.role == "ghost")
            for lift, kind in ((4, ""), (2, ""), (0, classes + " skipped")):  # a pile of nodes
                box = x, y - lift * size / TYPE, half - lift, 0.75 * size
                self.shapes.append(Shape("box", *box, *paints, kind))
        elif glyph.is_reference:
            lit, ink = node == self.lights.selected, palette.accent
            pen = (ink, 1.8, False) if lit else (palette.line, 1.0, glyph.role == "ghost")
            self.shapes.append(
                Shape("pill", x, y, half, 0.85 * r, palette.card, *pen, classes + " again")
            )
        elif name:
            classes += " folded" * glyph.folded
            self.shapes += role_marks(glyph.role, x, y, r, palette, classes, half)
        elif glyph.folded:
            rest = fill, outline, 1.1, glyph.role == "ghost", classes + " folded"
            self.shapes.append(Shape("triangle", x, y, r * 1.05, r * 0.9, *rest))
        else:
            self.shapes += role_marks(glyph.role, x, y, r, palette, classes)
        if size < 6.5:
            return
        if name:
            self.labels.append(Text(x, y, name, ink, size, classes="label"))
        elif not glyph.folded:
            text, size = token(node.char or " "), max(size, 0.9 * r)
            self.labels.append(Text(x, y, text, ink, size, bold=True, mono=True, classes="label"))
        if glyph.folded and not glyph.skipped:
            self._length(glyph, x, y)
        elif r >= 13 and node.size > 1 and not (self.scene.sided or name):
            self._balance(glyph, x, y)

    def _length(self, glyph: Glyph, x: float, y: float) -> None:
        if glyph.is_reference and glyph.node.size <= letters(glyph, self.camera):
            return  # its cell spells it out
        text, size, palette = compact(glyph.node.size), self.size, self.palette
        y += (1.2 if glyph.role == "rotated" and glyph.name else 1.05) * self.r + 0.72 * size
        lit = glyph.node == self.lights.selected
        if lit or id(glyph) in self.lights.covering or id(glyph) in self.lights.touched:
            y += 3  # below the ring
        if self.scene.rules or self.scene.sided:  # arcs and edges pass behind it
            back = breadth(text, size) / 2 + 2, 0.5 * size
            self.shapes.append(
                Shape("pill", x, y, *back, palette.accent_wash if lit else palette.guide)
            )
        self.labels.append(Text(x, y, text, palette.muted, size, classes="length"))

    def _balance(self, glyph: Glyph, x: float, y: float) -> None:
        """On the side away from the parent, where no edge runs."""
        side, size, r = self.sides.get(id(glyph)), TYPE * self.scale, self.r
        if id(glyph) in self.lights.alarms:
            r = 1.25 * r + 6
        elif glyph.node == self.lights.selected or id(glyph) in self.lights.covering:
            r = 1.25 * r + 2.5
        elif glyph.role in ("rotated", "fresh"):
            r *= 1.12
        if side:
            x, y, anchor = x + side * (0.3 * r + 0.5 * size), y - r - 0.55 * size, 0.5
        else:  # the caption of a root, or a pile, is above it
            side = 1 if x < 0.8 * self.camera.width else -1
            x, y, anchor = x + side * (r + 4), y - 0.6 * self.r, float(side < 0)
        text = signed(balance(glyph.node))
        self.labels.append(Text(x, y, text, self.palette.muted, size, anchor, classes="balance"))

    def _tag(self, text: str, x: float, y: float, anchor: float) -> None:
        palette, size = self.palette, TYPE * self.scale
        half = text_width(text, size) / 2 + 4
        if not 0 <= x <= self.camera.width:
            return
        x = max(half, min(x + (1 - 2 * anchor) * half, self.camera.width - half))
        ink = palette.text if palette.dark else palette.accent
        self.labels.append(Shape("box", x, y, half, 8 * self.scale, palette.accent_wash))
        self.labels.append(Text(x, y, text, ink, size, bold=True, classes="name"))
