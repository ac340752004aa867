"""Semantic zoom: a tree opened just where, and just as far as, a range of its text needs.

The range is kept in whole characters, so no precision is lost at any length.
"""

from dataclasses import dataclass
from fractions import Fraction

from explorer.core import NodeView
from explorer.scene.structure.glyphs import FoldKey, Glyph, Scene
from explorer.scene.structure.open_nodes import children

_NARROWEST = 12
_PIECES = 11


@dataclass(frozen=True)
class Lens:
    """The range of the text that fills the canvas."""

    start: int
    stop: int

    def zoomed(self, factor: float, anchor: int, share: float, length: int) -> "Lens | None":
        """With `anchor` at `share` of the way across; None once all of the text is in view."""
        span = max(_NARROWEST, round((self.stop - self.start) / Fraction(factor)))
        span += factor < 1 and span == self.stop - self.start
        return (
            None if span >= length else _placed(anchor - int(span * Fraction(share)), span, length)
        )

    def shifted(self, share: float, length: int) -> "Lens":
        span = self.stop - self.start
        return _placed(self.start + round(span * Fraction(share)), span, length)

    def opened(self, root: NodeView) -> set[FoldKey]:
        span, keys = self.stop - self.start, set()
        pending = [(root, 0)]
        while pending:
            node, at = pending.pop()
            if (
                at < self.stop
                and self.start < at + node.size
                and (span < 3 * _PIECES or node.size * _PIECES > span)
            ):
                keys.add((node, at))
                pending += ((child, start) for child, start, _ in children(node, at))
        return keys

    def frame(self, scene: Scene) -> None:
        """Level the nodes by height, and tell the camera to show just those in the range."""
        for glyph in scene.glyphs:
            glyph.y = -glyph.node.height
        inside = [
            glyph
            for glyph in scene.ruler
            if self.start < cell(glyph)[1] and cell(glyph)[0] < self.stop
        ]
        tall = [
            g.y
            for g in scene.glyphs
            if g.node.size <= 2 * (self.stop - self.start) and inside[0].x <= g.x <= inside[-1].x
        ]
        bottom = max(glyph.y for glyph in inside)
        scene.frame = inside[0].x, min(tall, default=bottom) - 0.5, inside[-1].x, bottom


def cell(glyph: Glyph) -> tuple[int, int]:
    """The range of text that a glyph takes on the ruler."""
    return (glyph.start, glyph.stop) if glyph.folded else (glyph.position, glyph.position + 1)


def _placed(start: int, span: int, length: int) -> Lens:
    start = max(0, min(start, length - span))
    return Lens(start, start + span)
