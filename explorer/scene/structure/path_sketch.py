"""An edit's path as a small picture: the nodes of the full one, without their letters."""

from explorer.core import CreateFromFactors, NodeView, Version
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Point, Room, Shape, Text
from explorer.scene.structure.picture import Structure
from explorer.scene.structure.request import StructureRequest
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.signs import LegendEntry, node_classes, role_marks

_ROOM = Room(520, 330)  # it is folded as for a canvas of this size
_RADIUS = 4.2


def path_scene(version: Version, name: str | None) -> Scene[NodeView]:
    return Structure(StructureRequest(version, name, room=_ROOM)).scene()


def key_entries(scene: Scene[NodeView], version: Version) -> list[LegendEntry]:
    """The signs that the sketch has, in the words of the full picture's legend."""
    drawn = [glyph for glyph in scene.glyphs if not glyph.on_strip]
    signs = {glyph.role for glyph in drawn} | {"folded" for glyph in drawn if _is_triangle(glyph)}
    joined = isinstance(version.edit, CreateFromFactors)  # "copied" would mean a factor
    return [
        LegendEntry(sign, None, "joined" if joined and sign == "copied" else sign)
        for sign in ("fresh", "copied", "rotated", "shared", "folded")
        if sign in signs
    ]


def key(entries: list[LegendEntry], height: float, scale: float, palette: Palette) -> list[Mark]:
    """One below another."""
    pitch = min(17 * scale, height / max(1, len(entries)))
    x, size = 2 * _RADIUS, min(TYPE * scale, pitch)
    marks: list[Mark] = []
    for k, entry in enumerate(entries):
        y = (k + 0.5) * pitch
        if entry.role == "folded":
            marks.append(Shape("triangle", x, y, _RADIUS, _RADIUS, None, palette.muted))
        else:
            marks += role_marks(entry.role, x, y, _RADIUS, palette)
        marks.append(Text(2 * x, y, entry.words, palette.muted, size, 0))
    return marks


def _is_triangle(glyph: Glyph[NodeView]) -> bool:
    return glyph.folded and not glyph.skipped


def sketch(scene: Scene[NodeView], width: float, height: float, palette: Palette) -> list[Mark]:
    left, top, right, bottom = scene.bounds()
    rim = 2 * _RADIUS
    across = min(20, (width - 2 * rim) / max(1, right - left))
    down = min(24, (height - 2 * rim) / max(1, bottom - top))

    def point(glyph: Glyph[NodeView]) -> Point:
        return width / 2 + (glyph.x - (left + right) / 2) * across, rim + (glyph.y - top) * down

    marks: list[Mark] = []
    for edge in scene.edges:
        new = edge.look == "new" and edge.child.role != "shared"
        colour, thickness = (palette.warning, 1.8) if new else (palette.line, 0.8)
        if not edge.child.on_strip:
            marks.append(Line((point(edge.parent), point(edge.child)), colour, thickness))
    for glyph in scene.glyphs:
        if glyph.on_strip:
            continue
        (x, y), classes = point(glyph), node_classes(glyph.role)
        if _is_triangle(glyph):
            fill, outline, _ = palette.role(glyph.role)
            marks.append(Shape("triangle", x, y, _RADIUS, _RADIUS, fill, outline, classes=classes))
        else:
            marks += role_marks(glyph.role, x, y, _RADIUS, palette, classes)
    return marks
