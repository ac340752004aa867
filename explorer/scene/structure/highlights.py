"""Which glyphs a selected node or range lights."""

from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.core.interface import cover, left_size
from explorer.scene.structure.glyphs import Scene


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
            if not glyph.skipped:
                lights.touched.add(id(glyph))
        elif glyph.key in pieces:
            lights.covering.add(id(glyph))
    for glyph in (g for g in scene.ruler if g.part and (g.version, g.string) == (version, name)):
        low, high = glyph.cell
        if max(start, low) < min(stop, high) and (glyph.start < start or stop < glyph.stop):
            lights.touched.add(id(glyph.home))
    return lights
