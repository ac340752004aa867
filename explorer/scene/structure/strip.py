"""The strip of text under a tree, with its positions."""

from explorer.core.interface import spell
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Shape, Text, breadth
from explorer.scene.structure.camera import Camera
from explorer.scene.structure.glyphs import TYPE, Glyph, Scene
from explorer.scene.structure.highlights import Lights
from explorer.scene.words import Numbering, shorten, token

CELL = 14  # half of a cell's height


def letters(glyph: Glyph, camera: Camera) -> int:
    """How many characters a folded subtree's cell can spell."""
    return int((glyph.width * camera.sx - 6) / (0.61 * TYPE * camera.type_scale))


def draw_strip(
    cells: list[Glyph], camera: Camera, palette: Palette, numbering: Numbering, lights: Lights
) -> list[Mark]:
    scale, y = camera.type_scale, camera.strip
    floor = y - (CELL + 0.5) * scale
    middle = (floor + camera.height) / 2
    marks: list[Mark] = [
        Shape("box", camera.width / 2, middle, camera.width, middle - floor, palette.card)
    ]
    labels: list[Mark] = []
    free_from = 0.0
    for glyph in cells:
        x, (low, high) = camera.point(glyph.x, 0)[0], glyph.cell
        half = glyph.width * camera.sx / 2 - min(1.5, camera.sx / 16)
        marks.append(_box(glyph, x, half, camera, palette, lights))
        labels += _text(glyph, x, half, camera, palette)
        number, size = numbering.at(low), TYPE * scale
        reach = breadth(number, size) / 2
        if x - reach >= free_from and x + reach <= camera.width:
            labels.append(Text(x, y + 24 * scale, number, palette.muted, size, classes="position"))
            free_from = x + reach + 5
        for at in lights.carets if (glyph.version, glyph.string) == lights.span[:2] else ():
            if low <= at <= high:
                gap = x + ((at - low) / (high - low) - 0.5) * glyph.width * camera.sx
                ends = (gap, floor - 4 * scale), (gap, y + (CELL + 3) * scale)
                labels.append(Line(ends, palette.accent, 2.6, classes="caret"))
    return marks + labels


def underlines(cells: list[Glyph], scene: Scene, camera: Camera, palette: Palette) -> list[Mark]:
    """Under the text that the edit moved or brought. Not green: its nodes need not be fresh."""
    marks: list[Mark] = []
    y = camera.strip + (CELL + 2.5) * camera.type_scale
    for glyph in cells:
        (low, high), width = glyph.cell, glyph.width * camera.sx
        left = camera.point(glyph.x, 0)[0] - width / 2
        for start, stop in scene.brought.get((glyph.version, glyph.string), ()):
            if max(low, start) < min(high, stop):
                x0 = left + min(width * (max(low, start) - low) / (high - low), width - 3)
                x1 = max(left + width * (min(high, stop) - low) / (high - low), x0 + 3)
                marks.append(Line(((x0, y), (x1, y)), palette.text, 2.2, classes="brought"))
    return marks


def _box(
    glyph: Glyph, x: float, half: float, camera: Camera, palette: Palette, lights: Lights
) -> Shape:
    (low, high), (version, name, start, stop) = glyph.cell, lights.span
    fresh = glyph.role == "fresh" and not glyph.part
    fill, outline, width = palette.fresh_wash if fresh else palette.field, palette.border, 1.0
    ours = (glyph.version, glyph.string) == (version, name)
    if id(glyph) in lights.cells or (ours and max(low, start) < min(high, stop)):
        fill = palette.accent_wash
    classes, gone = "cell", glyph.on_strip and glyph.role == "ghost"
    if glyph.on_strip:
        classes += f" node {'replaced' if gone else glyph.role}"
        if glyph.role != "shared":
            outline, width = palette.role(glyph.role)[0 if fresh else 1], 1.0 if gone else 1.8
    chosen = glyph.node == lights.selected and (glyph.on_strip or glyph.is_reference)
    if chosen or (glyph.on_strip and id(glyph) in lights.covering):
        fill, outline, width = palette.accent_wash, palette.accent, 1.6
    tall = CELL * camera.type_scale
    return Shape("box", x, camera.strip, half, tall, fill, outline, width, gone, classes)


def _text(glyph: Glyph, x: float, half: float, camera: Camera, palette: Palette) -> list[Mark]:
    scale, (low, high) = camera.type_scale, glyph.cell
    size = min(15 * scale, 1.85 * half)
    if size < 6.5:
        return []
    if glyph.folded:
        fits, skip = letters(glyph, camera), low - glyph.start
        text = spell(glyph.node, skip, skip + min(high - low, fits + 1))
        text, size = (
            shorten(text.replace(" ", token(" ")), fits) if fits > 1 else "…",
            min(size, TYPE * scale),
        )
    else:
        text = token(glyph.node.char or " ")
        size = min(size, 3.7 * half / len(text))
    ink = palette.muted if glyph.folded else palette.text
    return [Text(x, camera.strip, text, ink, size, mono=True, classes="text")]
