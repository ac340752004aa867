"""A figure: marks on a page that is just large enough for all of them, with title and legend."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from explorer.core import History, NodeView
from explorer.scene.export import slide_page
from explorer.scene.palette import LIGHT, Palette
from explorer.scene.primitives import Line, Mark, Network, Room, Shape, Text, safe_width
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.picture import Structure
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.tree.arcs import TRACK, tracks_needed
from explorer.scene.tree.boxes import UNIT
from explorer.scene.tree.camera import Camera, fits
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
_SLIDE_SHARES = 1.0, 0.85, 0.7, 0.55, 0.4  # of its width, to fold a structure for
_LONGEST_SIDE = 12_000  # TeX's lengths and PDF's pages cannot be much longer


@dataclass(frozen=True)
class Look:
    """The colours, the numbering and the page of a figure."""

    palette: Palette = LIGHT
    numbering: Numbering = field(default_factory=Numbering)
    slide: bool = False  # 16:9, folded to fit in large type
    tree_only: bool = False  # a step without its sentence, pseudocode and old version


@dataclass
class Figure:
    width: int
    height: int
    marks: list[Mark]
    palette: Palette
    title: str
    remarks: list[str]  # the legend and other words, for readers who cannot see the marks
    network: Network


def as_slide(figure: Figure) -> Figure:
    """For a figure whose marks are laid out on a slide's canvas."""
    width, height = slide_page.SLIDE
    return replace(figure, width=width, height=height, marks=slide_page.enlarged(figure.marks))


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


def _scene_marks(
    scene: Scene[NodeView], camera: Camera, look: Look, history: History | None = None
) -> list[Mark]:
    marks = paint_over_strip(
        Drawing.filling(scene, camera), look.palette, look.numbering, Highlights(), history
    )
    return without_strip_cover(marks, look.palette)


def without_strip_cover(marks: Iterable[Mark], palette: Palette) -> list[Mark]:
    """Less the box that hides nodes scrolled under the strip, which reaches beyond the page."""
    cover = palette.card, None, ""
    return [
        m for m in marks if not (isinstance(m, Shape) and (m.fill, m.outline, m.classes) == cover)
    ]


def scene_figure(
    heading: str,
    scene: Scene[NodeView],
    legend: list[LegendEntry],
    look: Look,
    history: History | None = None,
) -> Figure:
    if look.slide:
        camera, rows = _slide_camera(scene, legend), slide_page.legend_rows(legend)
        marks = slide_page.title_marks(heading, look.palette)
        marks += slide_page.legend_marks(rows, look.palette)
        corner = slide_page.EDGE, slide_page.HEIGHT - camera.height
    else:
        camera, corner = camera_for(scene, header_width(heading, legend)), (0, HEADER_HEIGHT)
        marks = header(heading, legend, look.palette)
    marks += translated(_scene_marks(scene, camera, look, history), *corner)
    network = Network()
    scene.add_to(network)
    remarks = [", ".join(map(str, legend)), "" if scene.glyphs else scene.message]
    figure = Figure(
        math.ceil(camera.width),
        math.ceil(HEADER_HEIGHT + camera.height + 6),
        marks,
        look.palette,
        heading,
        list(filter(None, remarks)),
        network,
    )
    return as_slide(figure) if look.slide else figure


def _slide_room(legend: list[LegendEntry]) -> Room:
    above = slide_page.TITLE_ROW + slide_page.LEGEND_ROW * len(slide_page.legend_rows(legend))
    return Room(slide_page.INSIDE, slide_page.HEIGHT - above)


def _slide_camera(scene: Scene[NodeView], legend: list[LegendEntry]) -> Camera:
    room = _slide_room(legend)
    return Camera(room.width, room.height).fitted(scene, readable=False)


def _caption_covers_node(drawing: Drawing[NodeView]) -> bool:
    """In the low rows of a slide, a shared graph may have no room above the lower of its roots."""
    scene = drawing.scene
    tags = [drawing.caption_box(caption) for caption in scene.captions if scene.graph]
    return any(
        abs(u - x) < half + drawing.reach(glyph) and 0 < y - v < drawing.style.radius + 8
        for glyph in scene.glyphs
        for u, v in [drawing.point(glyph)]
        for x, y, half in tags
    )


def _slide_scene(structure: Structure, legend: list[LegendEntry], look: Look) -> Scene[NodeView]:
    """With the user's folds if they fit. Wide characters need more folding than the usual."""
    room, request = _slide_room(legend), structure.request
    requests = [replace(request, room=room, before={})]
    for share in _SLIDE_SHARES:
        narrower = room._replace(width=share * room.width)
        requests.append(replace(request, room=narrower, before={}, folds=ManualFolds()))
    tried = []
    for each in requests:
        scene = structure.refolded(each).scene()
        camera = _slide_camera(scene, legend)
        if request.mode is Mode.SHARED and _caption_covers_node(Drawing.filling(scene, camera)):
            return _slide_scene(Structure(replace(request, mode=Mode.BESIDE)), legend, look)
        marks = _scene_marks(scene, camera, look)
        legible = all(slide_page.is_legible(mark) for mark in marks if isinstance(mark, Text))
        if legible and all(fits(scene, room)):
            return scene
        tried.append(scene)
    return next((scene for scene in tried if all(fits(scene, room))), tried[-1])


def structure_figure(
    request: StructureRequest, look: Look, shown: Scene[NodeView] | None = None
) -> Figure:
    """`shown` is the request's scene where the window has laid it out already."""
    structure, version = Structure(request), request.version
    legend = structure.legend()
    if look.slide:
        scene = _slide_scene(structure, legend, look)
    else:
        scene = shown if shown and shown.glyphs else structure.scene()
    if not scene.glyphs:  # the window's message refers to its panels
        scene.message = "No string." if request.name is None else "The empty string."
    parts = [f"v{version.id}", shorten(request.name or "", 24), title(version, look.numbering)]
    if structure.pair:
        parts[1] = " with ".join(shorten(name, 24) for name in reversed(structure.pair))
    elif request.mode is not Mode.VERSION and structure.other is not None:
        parts[0] += f" with {called(structure.other)}"
    return scene_figure(" · ".join(filter(None, parts)), scene, legend, look, version.history)
