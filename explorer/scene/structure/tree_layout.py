"""A tree, or a grammar's derivation tree, with each node above its place in the text."""

from collections.abc import Callable

from explorer.core import NodeView
from explorer.scene.structure.glyphs import Edge, FoldKey, Glyph, Scene
from explorer.scene.structure.open_nodes import MOST_GLYPHS, children


def tree_scene(
    root: NodeView,
    opened: set[FoldKey],
    role: Callable[[NodeView], str],
    version: int,
    start: int = 0,
) -> Scene:
    """Every character and every folded subtree takes one slot, in the order of the text."""
    scene = Scene(pitch=1.0 if root.char is None else 2.0)

    def glyph_for(node: NodeView, at: int, depth: float) -> Glyph:
        room = len(scene.glyphs) < MOST_GLYPHS
        folded = node.size > 1 and not (room and (node, at) in opened)
        scene.glyphs.append(Glyph(node, 0, depth, role(node), at, version, folded))
        return scene.glyphs[-1]

    pending = [(glyph_for(root, start, 0), False)]
    while pending:
        glyph, due = pending.pop()
        if due or glyph.folded or glyph.node.size == 1:
            glyph.x = len(scene.ruler)
            scene.ruler.append(glyph)
            continue
        below = {
            side: glyph_for(child, at, glyph.y + 1)
            for child, at, side in children(glyph.node, glyph.start)
        }
        scene.edges += (Edge(glyph, child, side) for side, child in below.items())
        if 1 in below:
            pending.append((below[1], False))
        if glyph.node.char is not None:
            pending.append((glyph, True))
        if -1 in below:
            pending.append((below[-1], False))
    for edge in reversed(scene.edges):  # children come before their parents this way
        if edge.parent.node.char is None:
            edge.parent.x += edge.child.x / 2
    return scene
