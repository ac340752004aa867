"""The strip of text under a tree, with its positions."""

from collections.abc import Callable
from functools import cache

from explorer.core import History
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Shape, Text, mono_width, safe_width, spelled
from explorer.scene.tree.characters import in_cell
from explorer.scene.tree.drawing import SMALLEST_TYPE, Drawing
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.nodes import N, text_of
from explorer.scene.tree.painter import paint_tree
from explorer.scene.tree.signs import node_classes
from explorer.scene.words import Numbering, token, visible


def paint_over_strip(
    drawing: Drawing[N],
    palette: Palette,
    numbering: Numbering,
    highlights: Highlights[N],
    history: History | None = None,
) -> list[Mark]:
    """A scene that has a canvas to itself, and may be panned under its strip."""
    scene, camera = drawing.scene, drawing.camera
    if not scene.glyphs:
        x, y, room = camera.width / 2, camera.height / 2, camera.width - 20
        return [Text(x, y, scene.message, palette.muted, 14 * camera.type_scale, room=room)]
    return paint_tree(drawing, palette, highlights) + paint_foot(
        drawing, palette, numbering, highlights, history
    )


def paint_foot(
    drawing: Drawing[N],
    palette: Palette,
    numbering: Numbering,
    highlights: Highlights[N],
    history: History | None = None,
) -> list[Mark]:
    """The strip at the foot of a canvas, on a blank that hides what is panned under it.

    With the `history` that the cells are of, each string is numbered in its own way.
    """

    @cache
    def own(version: int, name: str) -> Numbering:
        return numbering if history is None else numbering.of_number(history, version, name)

    def number(cell: Glyph[N]) -> str:
        return own(cell.version, cell.string).number(cell.cell[0])

    camera, marks = drawing.camera, list[Mark]()
    if strip := paint_strip(drawing, palette, highlights, number, (0, camera.width)):
        top = drawing.floor - 0.5 * camera.type_scale
        middle = (top + camera.height) / 2
        marks.append(
            Shape("box", camera.width / 2, middle, camera.width, middle - top, palette.card)
        )
    return marks + strip


def paint_strip(
    drawing: Drawing[N],
    palette: Palette,
    highlights: Highlights[N],
    number: Callable[[Glyph[N]], str],
    limits: tuple[float, float],
) -> list[Mark]:
    """`number` words where a cell starts. Such words stay between the two x of `limits`."""
    cells = drawing.cells_in_view()
    boxes = [_box(drawing, cell, palette, highlights) for cell in cells]
    labels: list[Mark] = []
    scale, y = drawing.camera.type_scale, drawing.camera.strip
    size, below = TYPE * scale, y + drawing.style.cell
    taken = [(-1e9, limits[0]), (limits[1], 1e9)]
    for cell, box in zip(cells, boxes, strict=True):
        labels += _text(drawing, cell, box, palette, cell in highlights.outside)

    def rank(pair: tuple[Glyph[N], Shape]) -> tuple[bool, bool]:
        """Where numbers are crowded, these get theirs first."""
        return pair[0] not in highlights.named, pair[0].role != "fresh"

    for cell, box in sorted(zip(cells, boxes, strict=True), key=rank):
        (low, high), named = cell.cell, cell in highlights.named
        text = number(cell) if low < high else ""
        left, right = (box.x + way * safe_width(text, size) / 2 for way in (-1, 1))
        if text and (named or all(right <= start or stop <= left for start, stop in taken)):
            taken.append((left - 5, right + 5))
            ink = palette.accent if named else palette.muted
            labels.append(Text(box.x, below + 10 * scale, text, ink, size, classes="position"))
    carets = [((*highlights.span[:2], position), palette.accent) for position in highlights.carets]
    for gap, colour in (*((gap, palette.line) for gap in highlights.gaps), *carets):
        if (x := drawing.gap_x(*gap)) is not None:
            ends = (x, drawing.floor - 4.5 * scale), (x, below + 3 * scale)
            labels.append(Line(ends, colour, 2.6, classes="caret"))
    return [*boxes, *labels, *_underlines(drawing, cells, palette)]


def _underlines(drawing: Drawing[N], cells: list[Glyph[N]], palette: Palette) -> list[Mark]:
    """Under the text that the edit moved or brought. Not green: its nodes need not be fresh."""
    marks: list[Mark] = []
    y = drawing.camera.strip + drawing.style.cell + 2.5 * drawing.camera.type_scale
    for glyph in cells if drawing.scene.brought else ():
        (low, high), (left, right) = glyph.cell, drawing.span(glyph)
        width = right - left
        for start, stop in drawing.scene.brought.get((glyph.version, glyph.string), ()):
            if max(low, start) < min(high, stop):
                x0 = left + min(width * (max(low, start) - low) / (high - low), width - 3)
                x1 = max(left + width * (min(high, stop) - low) / (high - low), x0 + 3)
                marks.append(Line(((x0, y), (x1, y)), palette.text, 2.2, classes="brought"))
    return marks


def _box(drawing: Drawing[N], glyph: Glyph[N], palette: Palette, lit: Highlights[N]) -> Shape:
    (low, high), (version, name, start, stop) = glyph.cell, lit.span
    fresh = glyph.role == "fresh" and not glyph.part
    fill, outline, width = palette.fresh_wash if fresh else palette.field, palette.border, 1.0
    ours = (glyph.version, glyph.string) == (version, name)
    if glyph in lit.cells or (ours and max(low, start) < min(high, stop)):
        fill = palette.accent_wash
    if glyph in lit.cells or (ours and start <= low < high <= stop):
        outline = palette.accent
    classes, dashed = "cell", glyph in lit.outside or (glyph.on_strip and glyph.role == "ghost")
    if glyph.on_strip:
        classes += f" {node_classes(glyph.role)}"
        if glyph.role != "shared":
            outline, width = palette.role(glyph.role)[0 if fresh else 1], 1.0 if dashed else 1.8
    if glyph in lit.outside:
        fill, outline = palette.card, palette.muted
    ring = lit.ring(glyph) if glyph.on_strip else None
    if ring in ("selected", "covering") or (glyph.is_reference and glyph.node == lit.selected):
        outline, width = palette.accent, 1.6  # only the selected occurrence is tinted too
    elif ring in ("lit", "picked"):
        fill = palette.selection_wash
    camera, x = drawing.camera, drawing.point(glyph)[0]
    half = glyph.width * camera.sx / 2 - drawing.style.gap
    return Shape(
        "box", x, camera.strip, half, drawing.style.cell, fill, outline, width, dashed, classes
    )


def _text(
    drawing: Drawing[N], glyph: Glyph[N], box: Shape, palette: Palette, outside: bool
) -> list[Mark]:
    scale, (low, high) = drawing.camera.type_scale, glyph.cell
    size = min(drawing.style.cell * 15 / 14, 1.85 * box.rx)
    if size < SMALLEST_TYPE:
        return []
    if glyph.folded or glyph.node.char is None:
        fits, skip, size = drawing.letters(glyph), low - glyph.start, min(size, TYPE * scale)
        text = text_of(glyph.node, skip, skip + min(high - low, fits + 8))
        can_spell = fits > 1 and bool(glyph.home or not glyph.part)
        text = visible(text.replace(" ", token(" ")))
        text = spelled(text, len(text) == high - low, fits) if text and can_spell else "…"
    else:
        text = token(glyph.node.char)
        most = (2.25 if glyph.node.char.isascii() else 1.9) * box.rx
        size = min(size, most / mono_width(text, 1))
    ink = palette.muted if glyph.folded or outside else palette.text
    classes = "text" if low < high else "text outside"
    room = 0 if text.isascii() or len(text) == 1 else 2 * box.rx
    spelling = Text(box.x, box.y, text, ink, size, mono=True, room=room, classes=classes)
    return in_cell(spelling, palette)
