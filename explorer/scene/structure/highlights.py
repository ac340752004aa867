"""Which glyphs a selected node or range lights."""

from explorer.core import NodeView
from explorer.core.interface import cover, left_size
from explorer.scene.structure.drawing import Lights
from explorer.scene.structure.glyphs import Scene


def lights_for(
    scene: Scene,
    version: int,
    name: str,
    root: NodeView | None,
    span: tuple[int, int],
    node: NodeView | None,
) -> Lights:
    """A node lights its parents and children in a graph; a range lights the nodes that cover it."""
    start, stop = span
    lights = Lights(node, span=(version, name, start, stop))
    if node is not None:
        for edge in scene.edges if scene.sided else ():
            if node in (edge.parent.node, edge.child.node):
                lights.touched.update((id(edge.parent), id(edge.child)))
        return lights
    pieces = {
        (piece, at if whole else at - left_size(piece))
        for piece, at, whole in cover(root, start, stop)
    }
    nodes = {piece for piece, _ in pieces}
    for glyph in scene.glyphs:
        if not glyph.placed:
            if glyph.node in nodes:
                lights.covering.add(id(glyph))
        elif (glyph.version, glyph.string) != (version, name) or max(start, glyph.start) >= min(
            stop, glyph.stop
        ):
            continue
        elif glyph.folded and (glyph.start < start or stop < glyph.stop):
            lights.touched.add(id(glyph))
        elif glyph.key in pieces:
            lights.covering.add(id(glyph))
    return lights
