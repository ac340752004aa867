"""A scene of nodes as marks: only what the camera sees."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from explorer.core import NodeView
from explorer.core.interface import balance
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text, text_width
from explorer.scene.structure.camera import LARGEST_RADIUS, Camera
from explorer.scene.structure.glyphs import Edge, Entry, Glyph, Scene
from explorer.scene.structure.zoom_lens import cell
from explorer.scene.words import PROBE_SIGNS, Numbering, compact, signed, spelling, token


@dataclass(frozen=True)
class Lights:
    """What is picked out. The sets hold the `id()` of glyphs."""

    selected: NodeView | None = None
    covering: set[int] = field(default_factory=set)
    touched: set[int] = field(default_factory=set)  # partly selected, or next to the selection
    span: tuple[int, str, int, int] = (-1, "", 0, 0)  # a version, a string and a range of it
    carets: list[int] = field(default_factory=list)  # gaps in the string of `span`
    cells: set[int] = field(default_factory=set)  # further cells of the ruler
    tags: dict[int, str] = field(default_factory=dict)
    alarms: dict[int, str] = field(default_factory=dict)  # to "warning" or "error"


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
    return f"edge {'left' if side < 0 else 'right'}"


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
    r = glyph_radius(scene, camera)
    floor = camera.height - camera.ruler_height(scene)
    cells = [
        g for g in scene.ruler if -camera.sx < camera.point(g.x, 0)[0] < camera.width + camera.sx
    ]
    marks: list[Mark] = []
    for glyph in cells:
        x, y = camera.point(glyph.x, glyph.y)
        if y < floor:
            marks.append(Line(((x, max(y, 0)), (x, floor)), palette.guide))
    edges = [
        line for edge in scene.edges if (line := _edge(edge, scene, camera, r, palette, lights))
    ]
    edges.sort(key=lambda line: (line.width, line.dashed))
    marks += edges
    labels: list[Mark] = []
    for glyph in scene.glyphs:
        x, y = camera.point(glyph.x, glyph.y)
        if -40 < x < camera.width + 40 and -40 < y < floor + 40:
            marks += _halo(glyph, x, y, r, palette, lights)
            _glyph(glyph, x, y, r, scene, camera, palette, marks, labels)
            if tag := lights.tags.get(id(glyph)):
                labels += _tag(tag, x - 1.1 * r, y - 1.25 * r, 1.0, palette, scale)
    for caption in scene.captions:
        x, y = camera.point(caption.glyph.x, caption.glyph.y)
        labels += _tag(caption.text, x, y - 1.25 * r - 9 * scale, 0.5, palette, scale)
    if scene.sided and scene.edges and scene.edges[0].parent.node.char is None:
        marks[:0] = _edge_key(camera.width - 76 * scale, palette, scale)
    return (
        marks + labels + (_ruler(cells, camera, floor, palette, numbering, lights) if cells else [])
    )


def _edge_key(x: float, palette: Palette, scale: float) -> list[Mark]:
    marks: list[Mark] = []
    for y, word in ((10 * scale, "left"), (24 * scale, "right")):
        marks.append(Line(((x, y), (x + 26 * scale, y)), palette.muted, 1.0, word == "right"))
        marks.append(Text(x + 32 * scale, y, word, palette.muted, 11 * scale, 0.0))
    return marks


def _tag(
    text: str, x: float, y: float, anchor: float, palette: Palette, scale: float
) -> list[Mark]:
    half = text_width(text, 11 * scale) / 2 + 4
    x += (1 - 2 * anchor) * half
    return [
        Shape("box", x, y, half, 8 * scale, palette.accent_wash),
        Text(
            x, y, text, palette.accent if not palette.dark else palette.text, 11 * scale, bold=True
        ),
    ]


def _edge(
    edge: Edge, scene: Scene, camera: Camera, r: float, palette: Palette, lights: Lights
) -> Line | None:
    parent, child = edge.parent, edge.child
    (x0, y0), (x1, y1) = camera.point(parent.x, parent.y), camera.point(child.x, child.y)
    if not edge.bends and (
        y1 < 0 or y0 > camera.height or max(x0, x1) < 0 or min(x0, x1) > camera.width
    ):
        return None
    if scene.sided:
        x0, y0 = x0 + edge.side * 0.5 * r, y0 + 0.55 * r
    if child.folded:
        y1 -= 0.8 * r
    points: list[Point] = [(x0, y0), *(camera.point(x, y) for x, y in edge.bends), (x1, y1)]
    colour, width = palette.border if len(scene.edges) > 150 and scene.sided else palette.line, 1.0
    if scene.sided and lights.selected in (parent.node, child.node):
        colour, width = palette.accent, 2.2
    elif parent.role in ("copied", "rotated") and (scene.sided or child.role != "shared"):
        colour, width = palette.warning, 1.0 if child.role == "shared" else 2.2
    dashed = scene.sided and edge.side > 0 and parent.node.char is None
    if parent.node.char is not None and parent.role == "ghost":
        dashed = True
    if parent.node.left == parent.node.right and scene.sided:  # twin edges must not coincide
        bow = edge.side * 1.1 * r
        curve = ((x0, y0), (x0 + bow, (2 * y0 + y1) / 3), (x1 + bow, (y0 + 2 * y1) / 3), (x1, y1))
        return Line(curve, colour, width, dashed, True, edge_classes(edge.side))
    return Line(tuple(points), colour, width, dashed, False, edge_classes(edge.side))


def _halo(
    glyph: Glyph, x: float, y: float, r: float, palette: Palette, lights: Lights
) -> list[Mark]:
    key, reach = id(glyph), 1.25 * r + 2.5
    if alarm := lights.alarms.get(key):
        colours = (
            (palette.error_wash, palette.error)
            if alarm == "error"
            else (palette.warning_wash, palette.warning)
        )
        return [Shape("circle", x, y, reach + 2, reach + 2, *colours, 2.5, alarm != "error")]
    if glyph.node == lights.selected:
        return [Shape("circle", x, y, reach, reach, palette.accent_wash, palette.accent, 2.6)]
    if key in lights.covering or key in lights.touched:
        partly = key not in lights.covering
        fill = None if partly else palette.accent_wash
        return [Shape("circle", x, y, reach, reach, fill, palette.accent, 1.4, partly)]
    return []


def _glyph(
    glyph: Glyph,
    x: float,
    y: float,
    r: float,
    scene: Scene,
    camera: Camera,
    palette: Palette,
    marks: list[Mark],
    labels: list[Mark],
) -> None:
    node, scale = glyph.node, camera.type_scale
    fill, outline, ink = palette.role(glyph.role)
    if glyph.folded:
        ghost, classes = glyph.role == "ghost", node_classes(glyph.role) + " folded"
        marks.append(Shape("triangle", x, y, r * 1.05, r * 0.9, fill, outline, 1.1, ghost, classes))
        text = compact(node.size)
        size = min(11 * scale, scene.pitch * camera.sx / (0.76 * len(text)))
        cramped = scene.sided and camera.sy < 2 * r + 1.4 * size  # the next layer is in the way
        if cramped and camera.sx > 2 * r + text_width(text, size):
            labels.append(Text(x + r + 2, y, text, palette.muted, size, 0.0))
        elif r >= 5 and size >= 6.5 and not (cramped and glyph.name):
            labels.append(Text(x, y + 0.9 * r + 0.65 * size, text, palette.muted, size))
        return
    marks += role_marks(glyph.role, x, y, r, palette, node_classes(glyph.role))
    if r < 5:
        return
    if node.char is not None:
        text = token(node.char)
        size = min(max(0.9 * r, 10), 1.4 * r)
        labels.append(Text(x, y, text, ink, size, bold=True, mono=True))
    else:
        text = glyph.name if r >= 12 else glyph.name[1:]
        size = min(12 * scale, 1.85 * r / text_width(text, 1))
        if size >= 6.5:
            labels.append(Text(x, y, text, ink, size))
        fits = int((camera.sx - 2.2 * r - 4) / text_width("0", 10 * scale))
        if fits >= 3 and scene.sided:
            text = spelling(node, fits) if node.size < 1000 else compact(node.size)
            labels.append(Text(x + 1.1 * r + 2, y, text, palette.muted, 10 * scale, 0.0, mono=True))
    if r >= 13 and node.size > 1 and not scene.sided:
        text = signed(balance(node))
        labels.append(Text(x + 1.3 * r + 2, y - 0.15 * r, text, palette.muted, 10 * scale, 0.0))


def _ruler(
    cells: list[Glyph],
    camera: Camera,
    floor: float,
    palette: Palette,
    numbering: Numbering,
    lights: Lights,
) -> list[Mark]:
    scale, half = camera.type_scale, camera.sx / 2 - min(2.0, camera.sx / 12)
    middle = (floor + camera.height) / 2
    marks: list[Mark] = [
        Shape("box", camera.width / 2, middle, camera.width, middle - floor, palette.card)
    ]
    labels: list[Mark] = []
    y, size, free_from = floor + 17 * scale, min(15 * scale, 1.25 * half + 2), 0.0
    version, name, start, stop = lights.span
    for glyph in cells:
        x = camera.point(glyph.x, 0)[0]
        low, high = cell(glyph)
        fill = palette.fresh_wash if glyph.role == "fresh" else palette.field
        if id(glyph) in lights.cells or (
            (glyph.version, glyph.string) == (version, name) and max(low, start) < min(high, stop)
        ):
            fill = palette.accent_wash
        marks.append(Shape("box", x, y, half, 14 * scale, fill, palette.border))
        if size >= 6.5 and glyph.folded:
            fits = int(1.8 * half / (0.62 * 11 * scale))
            text = spelling(glyph.node, fits) if fits > 1 else "…"
            labels.append(Text(x, y, text, palette.muted, min(size, 11 * scale), mono=True))
        elif size >= 6.5:
            labels.append(Text(x, y, token(glyph.node.char or " "), palette.text, size, mono=True))
        number = numbering.at(low)
        reach = text_width(number, 10 * scale) / 2
        if x - reach >= free_from and x + reach <= camera.width:
            labels.append(Text(x, y + 24 * scale, number, palette.muted, 10 * scale))
            free_from = x + reach + 5
        for at in lights.carets if (glyph.version, glyph.string) == (version, name) else ():
            if low <= at <= high:
                x = camera.point(glyph.x - 0.5 + (at - low) / (high - low), 0)[0]
                ends = (x, floor), (x, y + 17 * scale)
                labels.append(Line(ends, palette.accent, 2.6, classes="caret"))
    return marks + labels
