"""Semantic zoom: a tree opened just where, and just as far as, a range of its text needs.

The range is kept in whole characters, so no precision is lost at any length.
"""

from dataclasses import dataclass
from fractions import Fraction

_NARROWEST = 12
_PIECES = 11


@dataclass(frozen=True)
class Lens:
    """The range of the text that fills the canvas."""

    start: int
    stop: int
    anchor: int = 0  # the position whose path opens first

    def zoomed(self, factor: float, anchor: int, share: float, length: int) -> "Lens | None":
        """With `anchor` at `share` of the way across; None once all of the text is in view."""
        span = max(_NARROWEST, round((self.stop - self.start) / Fraction(factor)))
        span += factor < 1 and span == self.stop - self.start
        start = anchor - int(span * Fraction(share))
        return None if span >= length else _placed(start, span, length, anchor)

    def shifted(self, share: float, length: int) -> "Lens":
        span = self.stop - self.start
        way = round(span * Fraction(share))
        return _placed(self.start + way, span, length, self.anchor + way)

    def opens(self, start: int, stop: int) -> bool:
        """Whether the node of this range is worth opening."""
        span = self.stop - self.start
        large = span < 3 * _PIECES or (stop - start) * _PIECES > span
        return large and start < self.stop and self.start < stop


def _placed(start: int, span: int, length: int, anchor: int) -> Lens:
    start = max(0, min(start, length - span))
    return Lens(start, start + span, max(start, min(anchor, start + span - 1)))
