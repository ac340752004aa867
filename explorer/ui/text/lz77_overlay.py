"""The LZ77 factors of the selected string, drawn over its text."""

from bisect import bisect_right
from collections.abc import Iterator

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from explorer.core import DynamicString, History
from explorer.core.interface import engine_traits, factorise, given_factors, was_given_compressed
from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.scene.words import count
from explorer.ui.state.session import Session
from explorer.ui.text.view import MARGIN, Highlight, TextView
from explorer.ui.toolkit.paint import paint

LONGEST = 2**26  # the suffix array needs the plain text, and about 20 bytes for each character
LONGEST_GIVEN = 2**20  # where the text came as rules or factors, and may dwarf its file
Factor = tuple[int, int, int]


class FactorOverlay(QObject):
    """The overlay that shades a string's LZ77 factors and points at the source of one."""

    changed = Signal()

    def __init__(self, session: Session, view: TextView) -> None:
        super().__init__(view)
        self.session, self.view = session, view
        self.shown = False
        self.summary = ""
        self.factors: list[Factor] = []
        self._pointed: int | None = None  # the position under the pointer
        view.viewport().setMouseTracking(True)
        view.viewport().installEventFilter(self)
        view.highlights.insert(0, self.highlights)
        view.overlays.insert(0, self._draw)
        session.shown.connect(self._update)
        session.selected.connect(lambda: self._point(None))

    def toggle(self) -> None:
        self.shown = not self.shown
        self.view.set_spacing(2.3 if self.shown else None)
        self._update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._point(None)
        elif isinstance(event, QMouseEvent) and self.factors:
            self._point(self.view.position_at(event.position().toPoint(), True))
        return False

    @property
    def chosen(self) -> Factor | None:
        """The factor under the pointer, or else the one at the caret."""
        at = self.session.caret if self._pointed is None else self._pointed
        return self.factors[self._between(at, at)[0]] if self.factors else None

    def highlights(self, low: int, high: int) -> Iterator[Highlight]:
        palette = self.view.theme.palette
        for number in self._between(low, high):
            start, length, _ = self.factors[number]
            yield start, start + length, palette.border if number % 2 else palette.guide
        if chosen := self.chosen:
            start, length, source = chosen
            if source >= 0:
                yield source, source + length, palette.tints[1]
            yield start, start + length, palette.tints[2]

    @property
    def caption(self) -> str:
        """Describes the factor under the pointer and its colours, or else gives the totals."""
        if self._pointed is None or self.chosen is None:
            return self.summary
        _, length, source = self.chosen
        if source < 0:
            return "Purple: a character that has not occurred before"
        where = ("" if self.session.sites else "position ") + self.session.places.at(source)
        return f"Purple: a copy of {count(length, 'character')} from {where} (yellow)"

    def brackets(self) -> list[Mark]:
        """One under each factor in view, where no highlight can hide it."""
        view, marks = self.view, list[Mark]()
        rows, palette, chosen = view.rows_in_view(), view.theme.palette, self.chosen
        for line, row in enumerate(rows):
            y = 1 + (line + 0.82) * view.rows.height
            for number in self._between(row.start, row.stop):
                start, length, _ = factor = self.factors[number]
                for low, high in row.extents(start, start + length):
                    left, right = MARGIN + low + 1.5, MARGIN + high - 1.5
                    points = (left, y - 3), (left, y), (right, y), (right, y - 3)
                    marks.append(
                        Line(points, palette.accent if factor == chosen else palette.muted)
                    )
        return marks

    def arrows(self) -> list[Mark]:
        """From the chosen factor to its source, or words where an arrow would cross the text."""
        view, colour, rows = self.view, self.view.theme.palette.accent, self.view.rows_in_view()
        start, length, source = self.chosen or (0, 0, -1)
        tail = view.symbol_box(max(start, rows[0].start))
        if tail is None or start + length <= rows[0].start:
            return []
        head, room = view.symbol_box(source) if source >= 0 else None, 0.27 * view.rows.height
        x, y = tail.center().x(), tail.top() + room
        if head is None or head.top() != tail.top() or start < rows[0].start:
            where = self.session.places.at(max(0, source))
            words = f"↑ {length:,} from {where}" if source >= 0 else "new"
            anchor = float(x > view.viewport().width() / 2)
            return [Text(x, y - room / 2, words, colour, 11 * view.theme.scale, anchor)]
        to_x, rise = head.center().x(), min(1.3 * room, 6 + abs(x - head.x()) / 12)
        curve = ((x, y), (x, y - rise), (to_x, y - rise), (to_x, y - 2))
        return [
            Line(curve, colour, 1.8, curved=True),
            Shape("triangle", to_x, y - 1, 3, -2.5, colour),
        ]

    def _point(self, position: int | None) -> None:
        before, self._pointed = (self.chosen, self.caption), position
        if (self.chosen, self.caption) != before:
            self.view.viewport().update()
            self.changed.emit()

    def _between(self, low: int, high: int) -> range:
        first, last = (bisect_right(self.factors, at, key=lambda f: f[0]) for at in (low, high))
        return range(max(0, first - 1), last)

    def _draw(self, painter: QPainter) -> None:
        if self.factors:
            paint(painter, self.brackets() + self.arrows())

    def _update(self) -> None:
        string, jobs = self.session.string, self.session.jobs
        if not self.shown and not self.summary:
            return
        jobs.cancel("factors")
        self._found(([], ""))
        if self.shown and string is not None:
            history = self.session.history
            run = jobs.start if len(string) > 20_000 else jobs.compute
            run("Factorising", "factors", lambda: _measure(history, string), self._found)

    def _found(self, result: tuple[list[Factor], str]) -> None:
        self.factors, self.summary = result
        self.view.viewport().update()
        self.changed.emit()


def _measure(history: History, string: DynamicString) -> tuple[list[Factor], str]:
    factors: list[Factor] = []
    if given := given_factors(history, string):
        factors, z = given, f"{count(len(given), 'given factor')} (point at one)"
    elif len(string) > LONGEST_GIVEN and was_given_compressed(history):
        z = "Too long to spell out and factorise"
    elif len(string) > LONGEST:
        z = "Too long to factorise"
    else:
        factors = factorise(str(string))
        z = f"{count(len(factors), 'factor')} (point at one)"
    kind = "grammar" if engine_traits(history.forest).has_rules else "tree"
    return factors, f"{z}; the {kind} has {count(string.node_count(), 'node')}"
