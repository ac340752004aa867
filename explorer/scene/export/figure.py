"""A figure: marks on a page that is just large enough for all of them, with title and legend."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.scene.palette import LIGHT, Palette
from explorer.scene.primitives import Line, Mark, Network, Shape, Text, safe_width
from explorer.scene.structure.picture import Mode, Structure, StructureRequest
from explorer.scene.tree.arcs import TRACK, tracks_needed
from explorer.scene.tree.boxes import UNIT
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.glyphs import Scene
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.signs import LegendEntry, draw_legend
from explorer.scene.tree.strip import paint_over_strip
from explorer.scene.words import Numbering, called, shorten, title, visible

SIGNATURE = "Drawn by FeAVL Explorer"
"""Near the start of every figure's file, to tell it from a file that the user wrote."""

MARGIN = 16
HEADER_HEIGHT = 62  # the title and the legend
TITLE_SIZE = 14
_LONGEST_SIDE = 12_000  # TeX's lengths and PDF's pages cannot be much longer


@dataclass(frozen=True)
class Look:
    """The colours and the numbering of a figure."""

    palette: Palette = LIGHT
    numbering: Numbering = field(default_factory=Numbering)


@dataclass
class Figure:
    width: int
    height: int
    marks: list[Mark]
    palette: Palette
    title: str
    remarks: list[str]  # the legend and other words, for readers who cannot see the marks
    network: Network


def wrapped(text: str, size: float, width: float) -> list[str]:
    lines = [""]
    for word in visible(text).split(" "):
        if lines[-1] and safe_width(f"{lines[-1]} {word}", size) > width:
            lines.append("")
        for char in f" {word}" if lines[-1] else word:
            if safe_width(lines[-1] + char, size) > width:
                lines.append("")
            lines[-1] += char
    return lines if text else []


def translated(marks: Iterable[Mark], dx: float = 0, dy: float = 0) -> Iterator[Mark]:
    """Moved, and with every text printable, so that no writer meets a control character."""
    for mark in marks:
        if isinstance(mark, Line):
            yield mark._replace(points=tuple((x + dx, y + dy) for x, y in mark.points))
        elif isinstance(mark, Shape):
            yield mark._replace(x=mark.x + dx, y=mark.y + dy)
        else:
            room = mark.room if mark.mono else 0  # a figure grows for its labels, but not its cells
            yield mark._replace(x=mark.x + dx, y=mark.y + dy, text=visible(mark.text), room=room)


def header_width(heading: str, legend: Sequence[LegendEntry]) -> float:
    entries = sum(safe_width(str(entry), 12) + 38 for entry in legend)
    return max(1.15 * safe_width(heading, TITLE_SIZE), entries) + 2 * MARGIN


def header(heading: str, legend: list[LegendEntry], palette: Palette) -> list[Mark]:
    marks = [
        Text(0, 22, heading, palette.text, TITLE_SIZE, 0, bold=True),
        *draw_legend(legend, math.inf, 48, 1.0, palette, safe_width),
    ]
    return list(translated(marks, MARGIN))


def camera_for(scene: Scene[NodeView], least_width: float) -> Camera:
    """A camera that shows all of a scene, at a size that can be read."""
    if not scene.glyphs:
        return Camera(max(least_width, safe_width(scene.message, 14) + 2 * MARGIN), 56)
    left, top, right, bottom = scene.bounds()
    across, down = right - left, bottom - top
    side = max([MARGIN + 38.0, *(safe_width(c.text, 11) / 2 + MARGIN for c in scene.captions)])
    above, below = 52 if scene.captions else 32, 90 if scene.cells else 38
    if scene.graph:
        sx, sy = (1.2 * UNIT, 80.0) if scene.rules else (42, 60)
    else:
        sx, sy = max(17 if scene.rules else 23, min(40, 900 / (across + 1))), 52
        sy = max(sy, 34 + TRACK * tracks_needed(scene))
    sx = min(sx, (_LONGEST_SIDE - 1000) / max(1, across))
    sy = min(sy, (_LONGEST_SIDE - 1000) / max(1, down))
    width = max(least_width, across * sx + 2 * side)
    ox = (width - across * sx) / 2 - left * sx
    return Camera(width, above + down * sy + below, sx, sy, ox, above - top * sy)


def _scene_marks(scene: Scene[NodeView], camera: Camera, look: Look) -> list[Mark]:
    """The scene below the header, less the box that hides nodes scrolled under the strip."""
    marks = paint_over_strip(
        Drawing.filling(scene, camera), look.palette, look.numbering, Highlights()
    )
    background = look.palette.card, None, ""
    kept = (
        m
        for m in marks
        if not (isinstance(m, Shape) and (m.fill, m.outline, m.classes) == background)
    )
    return list(translated(kept, 0, HEADER_HEIGHT))


def scene_figure(
    heading: str, scene: Scene[NodeView], legend: list[LegendEntry], look: Look
) -> Figure:
    camera = camera_for(scene, header_width(heading, legend))
    marks = header(heading, legend, look.palette) + _scene_marks(scene, camera, look)
    network = Network()
    scene.add_to(network)
    remarks = [", ".join(map(str, legend)), "" if scene.glyphs else scene.message]
    return Figure(
        math.ceil(camera.width),
        math.ceil(HEADER_HEIGHT + camera.height + 6),
        marks,
        look.palette,
        heading,
        list(filter(None, remarks)),
        network,
    )


def structure_figure(
    request: StructureRequest, look: Look, shown: Scene[NodeView] | None = None
) -> Figure:
    """`shown` is the request's scene where the window has laid it out already."""
    structure, version = Structure(request), request.version
    scene = shown if shown and shown.glyphs else structure.scene()
    if not scene.glyphs:  # the window's message refers to its panels
        scene.message = "No string." if request.name is None else "The empty string."
    parts = [f"v{version.id}", shorten(request.name or "", 24), title(version, look.numbering)]
    if structure.pair:
        parts[1] = " with ".join(shorten(name, 24) for name in reversed(structure.pair))
    elif request.mode is not Mode.VERSION and structure.other is not None:
        parts[0] += f" with {called(structure.other)}"
    return scene_figure(" · ".join(filter(None, parts)), scene, structure.legend(), look)
