"""The LZ77 factors of the selected string, drawn over its text."""

from bisect import bisect_right
from collections.abc import Iterator

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPainter

from explorer.core import DynamicString
from explorer.core.interface import factorise
from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.ui.state.session import Session
from explorer.ui.text.view import TextView, Wash
from explorer.ui.toolkit.paint import paint

LONGEST = 2**26  # the suffix array needs the plain text, and about 20 bytes for each character
_MOST_ARROWS = 16
Factor = tuple[int, int, int]


class Factors(QObject):
    """The overlay that shades a string's LZ77 factors and points at their sources."""

    changed = Signal()

    def __init__(self, session: Session, view: TextView) -> None:
        super().__init__(view)
        self.session, self.view = session, view
        self.shown = False
        self.summary = ""
        self.factors: list[Factor] = []
        view.washes.insert(0, self.washes)
        view.overlays.insert(0, self._draw)
        session.shown.connect(self._update)

    def toggle(self) -> None:
        self.shown = not self.shown
        self.view.set_spacing(2.3 if self.shown else None)
        self._update()

    def washes(self, low: int, high: int) -> Iterator[Wash]:
        palette = self.view.theme.palette
        for number in self._between(low, high):
            start, length, _ = self.factors[number]
            yield start, start + length, palette.warning_wash if number % 2 else palette.fresh_wash

    def arrows(self) -> list[Mark]:
        """From each factor to its source or, where they are many, from the one at the caret."""
        view, palette, rows = self.view, self.view.theme.palette, self.view.rows_in_view()
        copies = [self.factors[k] for k in self._between(rows[0].start, rows[-1].stop)]
        copies = [factor for factor in copies if factor[2] >= 0]
        marks: list[Mark] = []
        for start, length, source in copies:
            chosen = start <= self.session.caret < start + length
            if not chosen and len(copies) > _MOST_ARROWS:
                continue
            tail, head = view.caret_box(max(start, rows[0].start)), view.caret_box(source)
            if tail is None:
                continue
            if not chosen and (head is None or head.top() != tail.top()):
                continue  # it would run through the text between the rows
            colour, room = palette.accent if chosen else palette.muted, 0.27 * view.rows.height
            x, y = tail.x() + view.rows.cell / 2, tail.top() + room
            if head is None:
                words = f"↑ {length:,} from {self.session.numbering.at(source)}"
                anchor = float(x > view.viewport().width() / 2)
                marks.append(Text(x, y - room / 2, words, colour, 10 * view.theme.scale, anchor))
                continue
            to_x, to_y = head.x() + view.rows.cell / 2, head.top() + room
            rise = min(1.4 * room, 6 + abs(x - to_x) / 12)
            curve = ((x, y), (x, y - rise), (to_x, to_y - rise), (to_x, to_y - 2))
            marks.append(Line(curve, colour, 1.8 if chosen else 1.0, curved=True))
            marks.append(Shape("triangle", to_x, to_y - 1, 3, -2.5, colour))
        return marks

    def _between(self, low: int, high: int) -> range:
        first, last = (bisect_right(self.factors, at, key=lambda f: f[0]) for at in (low, high))
        return range(max(0, first - 1), last)

    def _draw(self, painter: QPainter) -> None:
        if self.factors:
            paint(painter, self.arrows())

    def _update(self) -> None:
        string, jobs = self.session.string, self.session.jobs
        if not self.shown and not self.summary:
            return
        jobs.cancel("factors")
        self._found(([], ""))
        if self.shown and string is not None:
            kind = "grammar" if self.session.history.forest.engine == "grammar" else "tree"
            run = jobs.start if len(string) > 20_000 else jobs.compute
            run("Factorising", "factors", lambda: _measure(string, kind), self._found)

    def _found(self, result: tuple[list[Factor], str]) -> None:
        self.factors, self.summary = result
        self.view.viewport().update()
        self.changed.emit()


def _measure(string: DynamicString, kind: str) -> tuple[list[Factor], str]:
    fits = len(string) <= LONGEST
    factors = factorise(str(string)) if fits else []
    z = f"z = {len(factors):,}" if fits else "z: too long to factorise"
    return factors, f"n = {len(string):,} · {z} · {kind} size {string.node_count():,}"
