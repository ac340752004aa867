"""The margin of a text: line numbers or, where there are no lines, positions."""

from itertools import pairwise

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.core import DynamicString
from explorer.core.interface import forest_of, spell
from explorer.core.support.progress import Cancelled, deadline, listening
from explorer.scene.findings.coordinates import Lines
from explorer.scene.words import is_sequence
from explorer.ui.text.rows import Row
from explorer.ui.toolkit.theme import Theme, font

_SLICE = 0.004  # seconds that one paint may spend on counting lines
_HEAD = 2048  # a text has lines if one ends within so many characters
_MOST_REMEMBERED = 500_000


class Gutter(QWidget):
    def __init__(self, parent: QWidget, theme: Theme) -> None:
        super().__init__(parent)
        self.theme = theme
        self.origin = 0  # the number of the first position
        self._string: DynamicString | None = None
        self._lines: Lines | None = None  # None shows positions
        self.sites = False
        self._rows: list[Row] = []
        self._pitch = 0

    def set_string(self, string: DynamicString | None) -> None:
        old, self._string = self._string, string
        if string is None or "\n" not in spell(string, 0, min(len(string), _HEAD)):
            self._lines, self.sites = None, bool(string and is_sequence(string))
            self.setToolTip("Sites, from 1" if self.sites else "The position at which a row starts")
            return
        related = old is not None and forest_of(old) is forest_of(string)
        if not (related and self._lines and len(self._lines.ends) < _MOST_REMEMBERED):
            self._lines = Lines()
        self.sites = False
        self.setToolTip("Line numbers")

    def breadth(self) -> int:
        """Enough for the string's length, which no number here passes by more than one."""
        digits = max(3, len(f"{len(self._string or '') + 1:,}"))
        return round(QFontMetricsF(self._font()).horizontalAdvance("0") * digits + 6)

    def show_rows(self, rows: list[Row], pitch: int) -> None:
        self._rows, self._pitch = rows, pitch
        self.update()

    def numbers(self) -> list[int | None]:
        """For each row in view; None where a line goes on. Empty while lines are being counted."""
        rows, string, lines = self._rows, self._string, self._lines
        if not string or not rows:
            return []
        if lines is None:
            return [row.start + (1 if self.sites else self.origin) for row in rows]
        top = rows[0].start
        try:
            with listening(deadline(_SLICE)):
                line = lines.line(string, top)
        except Cancelled:
            QTimer.singleShot(1, self, self.update)  # the count goes on where it stopped
            return []
        found: list[int | None] = [line if not top or string[top - 1] == "\n" else None]
        for above, row in pairwise(rows):
            begins = not row.number and above.paragraph.text.endswith("\n")
            line += begins
            found.append(line if begins else None)
        return found

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setFont(self._font())
            painter.setPen(QColor(self.theme.palette.muted))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            below = self._pitch / 10
            for row, number in enumerate(self.numbers()):
                if number is not None:
                    box = QRectF(0, row * self._pitch + below, self.width() - 3, self._pitch)
                    painter.drawText(box, right, f"{number:,}")

    def _font(self) -> QFont:
        return font(11 * self.theme.scale, mono=True)
