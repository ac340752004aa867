"""An edit's path as a small picture: the nodes of the full one, without their letters."""

from explorer.core import NodeView, Version
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Room, Shape
from explorer.scene.structure.picture import Structure, StructureRequest
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.signs import node_classes, role_marks

_ROOM = Room(520, 330)  # it is folded as for a canvas of this size
_RADIUS = 4.2


def path_scene(version: Version, name: str | None) -> Scene[NodeView]:
    return Structure(StructureRequest(version, name, room=_ROOM)).scene()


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
        if glyph.folded and not glyph.skipped:
            fill, outline, _ = palette.role(glyph.role)
            marks.append(Shape("triangle", x, y, _RADIUS, _RADIUS, fill, outline, classes=classes))
        else:
            marks += role_marks(glyph.role, x, y, _RADIUS, palette, classes)
    return marks
