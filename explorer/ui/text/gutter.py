"""The margin of a text: line numbers or, where there are no lines, positions."""

from itertools import pairwise

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.core import DynamicString
from explorer.core.interface import SiteMap, forest_of, spell
from explorer.core.support.progress import Cancelled, deadline, listening
from explorer.scene.findings.coordinates import Lines
from explorer.scene.primitives import Text
from explorer.scene.words import is_sequence
from explorer.ui.text.rows import Row
from explorer.ui.toolkit.paint import paint, width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import background_painter

_FONT_SIZE = 11
_SLICE = 0.004  # seconds that one paint may spend on counting lines
_HEAD = 2048  # a text has lines if one ends within so many characters
_MOST_REMEMBERED = 500_000
_ON_SITES = "Sites of the reference, from 1; +2 is the second base of an insertion"


class Gutter(QWidget):
    def __init__(self, parent: QWidget, theme: Theme) -> None:
        super().__init__(parent)
        self.theme = theme
        self.origin = 0  # the number of the first position
        self._string: DynamicString | None = None
        self._lines: Lines | None = None  # None shows positions
        self.sites = False
        self.site_map: SiteMap | None = None  # without one, a sequence is its own reference
        self._rows: list[Row] = []
        self._row_height = self._longest = 0
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def set_string(self, string: DynamicString | None, site_map: SiteMap | None = None) -> None:
        old, self._string, self.site_map = self._string, string, site_map
        related = old is not None and string is not None and forest_of(old) is forest_of(string)
        # It does not shrink for a slightly shorter version, which would wrap every row anew.
        length = len(string or "")
        if not (related and length < self._longest < 2 * length):
            self._longest = length
        if string is None or "\n" not in spell(string, 0, min(len(string), _HEAD)):
            self._lines, self.sites = None, bool(string and is_sequence(string))
            self.setToolTip(_ON_SITES if self.sites else "The position at which a row starts")
            return
        if not (related and self._lines and len(self._lines.ends) < _MOST_REMEMBERED):
            self._lines = Lines()
        self.sites = False
        self.setToolTip("Line numbers")

    @property
    def has_lines(self) -> bool:
        return self._lines is not None

    def needed_width(self) -> int:
        """Enough for the string's length and for its last site."""
        sites = self.site_map
        last = sites.first + sites.reference_length if sites else 0
        digits = max(3, len(f"{max(last, self._longest + 1):,}"))
        return round(width_of("0", _FONT_SIZE * self.theme.scale, mono=True) * digits + 6)

    def show_rows(self, rows: list[Row], row_height: int) -> None:
        self._rows, self._row_height = rows, row_height
        self.update()

    def numbers(self) -> list[int | str | None]:
        """For each row in view; None where a line goes on. Empty while lines are being counted."""
        rows, string, lines = self._rows, self._string, self._lines
        if not string or not rows:
            return []
        if lines is None and (sites := self.site_map):
            return [
                f"+{extra}" if (extra := sites.inserted(at)) else sites.site(at) + sites.first
                for at in (min(row.start, sites.length) for row in rows)
            ]
        if lines is None:
            return [row.start + (1 if self.sites else self.origin) for row in rows]
        top = rows[0].start
        try:
            with listening(deadline(_SLICE)):
                line = lines.line(string, top)
        except Cancelled:
            QTimer.singleShot(1, self, self.update)  # the count goes on where it stopped
            return []
        found: list[int | str | None] = [line if not top or string[top - 1] == "\n" else None]
        for above, row in pairwise(rows):
            begins = not row.number and above.paragraph.text.endswith("\n")
            line += begins
            found.append(line if begins else None)
        return found

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, row_height, right = self.theme.palette, self._row_height, self.width() - 3
        size = _FONT_SIZE * self.theme.scale
        marks = (
            Text(
                right,
                (row + 0.6) * row_height,
                _written(number),
                palette.muted,
                size,
                1.0,
                mono=True,
            )
            for row, number in enumerate(self.numbers())
            if number is not None
        )
        with background_painter(self, palette.card) as painter:
            paint(painter, marks)


def _written(number: int | str) -> str:
    return number if isinstance(number, str) else f"{number:,}"
