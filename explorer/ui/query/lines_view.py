"""A comparison by lines or of sequences, side by side or inline. It lays out the rows in view."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTextLayout,
)

from explorer.scene.aligned_rows import AlignedRows
from explorer.scene.edit_spans import Span
from explorer.scene.line_rows import CONTEXT, DiffRow, LineRows
from explorer.scene.primitives import Text
from explorer.scene.words import count
from explorer.ui.text.row_scroller import RowScroller, washed
from explorer.ui.text.rows import Paragraph, TextRows
from explorer.ui.toolkit.paint import paint, width_of
from explorer.ui.toolkit.theme import Theme, font
from explorer.ui.toolkit.widgets import background_painter

_TEXT_SIZE, _NUMBER_SIZE = 13, 11
_SPACING = 1.2
_LINE_WASH = 95  # the opacity, of 255, of a changed line's colour; its changed words have it all
_STEPS = 2**30  # a scroll bar counts in 32 bits, so more rows are scaled to this


class _WrappedRow(NamedTuple):
    number: int
    row: DiffRow
    paragraphs: list[Paragraph | None]
    lines: int  # on the screen: as many as the taller side takes, which keeps the sides level
    stacked: bool  # the right side stands under the left


class LinesView(RowScroller):
    chosen = Signal(int)  # a difference that was clicked

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.rows: LineRows | AlignedRows | None = None
        self.current = 0
        self.top = 0, 0  # a row, and how many of its lines on the screen are above the view
        self._follows = False  # the current difference, until the user scrolls
        self._wrapped = lru_cache(400)(self._wrap)
        self.setMinimumHeight(30)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setMouseTracking(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        theme.changed.connect(self._lay_out)
        self._lay_out()

    @property
    def page(self) -> int:
        return max(1, self.viewport().height() // self._metrics.height)

    @property
    def _rows_a_step(self) -> int:
        return 1 + len(self.rows or ()) // _STEPS

    def set_rows(self, rows: LineRows | AlignedRows | None) -> None:
        self.rows, self.top, self._follows = rows, (0, 0), False
        self._lay_out()

    def reveal(self, difference: int) -> None:
        """Make it the current one, and scroll unless it is all in view."""
        assert self.rows is not None
        self.current, self._follows = difference, True
        own = self.rows.rows_of(difference)
        if self.top > (own.start, 0) or self._step(self.top, self.page) < (own.stop, 0):
            self._scroll_to(self._step((own.start, 0), -min(CONTEXT + 1, self.page // 4)))
        self.viewport().update()

    def rows_in_view(self) -> Iterator[tuple[DiffRow, QRectF]]:
        return ((wrapped.row, box) for wrapped, box in self._in_view())

    def scroll_by(self, lines: int) -> None:
        self._follows = False
        self._scroll_to(self._step(self.top, lines))

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.theme.palette
        with background_painter(self.viewport(), palette.card) as painter:
            for wrapped, box in self._in_view():
                row = wrapped.row
                if row.kind == "fold":
                    painter.fillRect(box.adjusted(0, 1, 0, -1), QColor(palette.accent_wash))
                    words = f"Show {count(row.hidden, 'unchanged line')}"
                    x, y, size = box.center().x(), box.center().y(), 12 * self.theme.scale
                    paint(painter, [Text(x, y, words, palette.accent, size, 0.5)])
                    continue
                for side in (0, 1):
                    half = box.height() / 2 if wrapped.stacked else 0
                    own = box.adjusted(0, half, 0, 0) if side else box.adjusted(0, 0, 0, -half)
                    self._paint_side(painter, wrapped, side, own)
                if isinstance(self.rows, AlignedRows):
                    self._frame_current(painter, self.rows, wrapped, box)
                elif row.kind == "changed" and row.difference == self.current:
                    painter.fillRect(QRectF(0, box.y(), 3, box.height()), QColor(palette.accent))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        row, shapes = self._row_at(event.position()), Qt.CursorShape
        folded = row is not None and row.kind == "fold"
        self.viewport().setCursor(shapes.PointingHandCursor if folded else shapes.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self._row_at(event.position())
        if row is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if row.kind == "fold":
            self._unfold(row)
        elif row.kind == "changed":
            top = self.top
            self.chosen.emit(self._difference_at(row, event.position()))
            self._follows = False
            self._scroll_to(top)  # what was clicked stays under the pointer

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter opens the first fold in view."""
        fold = next((row for row, _ in self.rows_in_view() if row.kind == "fold"), None)
        if fold and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._unfold(fold)
        else:
            super().keyPressEvent(event)

    def _difference_at(self, row: DiffRow, point: QPointF) -> int:
        """A row of sequences may hold several."""
        if not isinstance(self.rows, AlignedRows):
            return row.difference
        number = next(each.number for each, box in self._in_view() if box.contains(point))
        x = point.x() if self.rows.inline else point.x() % (self.viewport().width() / 2)
        return self.rows.nearest(number, int((x - self._margin) // self._metrics.cell))

    def _frame_current(
        self, painter: QPainter, rows: AlignedRows, wrapped: _WrappedRow, box: QRectF
    ) -> None:
        if wrapped.row.kind != "changed":
            return
        (start, stop), cell = rows.columns_of(self.current, wrapped.number), self._metrics.cell
        painter.setPen(QPen(QColor(self.theme.palette.accent), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for left in ((0,) if rows.inline else (0, box.width() / 2)) if start < stop else ():
            x = left + self._margin + start * cell
            painter.drawRect(QRectF(x - 0.5, box.y(), (stop - start) * cell + 1, box.height()))

    def _paint_side(self, painter: QPainter, wrapped: _WrappedRow, side: int, box: QRectF) -> None:
        assert self.rows is not None
        palette, inline = self.theme.palette, self.rows.inline
        line, paragraph = wrapped.row.sides[side], wrapped.paragraphs[side]
        changed = wrapped.row.kind == "changed"
        wash = (palette.error_wash, palette.fresh_wash)[side]
        if not inline:
            box = QRectF(side * box.width() / 2, box.y(), box.width() / 2, box.height())
        if line is None:
            if not inline:
                painter.fillRect(box, QColor(palette.window))
            return
        if changed and isinstance(self.rows, LineRows):  # it would drown a single base
            faint = QColor(wash)
            faint.setAlpha(_LINE_WASH)
            painter.fillRect(box, faint)
        y, size = box.y() + 0.56 * self._metrics.height, _NUMBER_SIZE * self.theme.scale
        right = box.x() + self._number_width * (side + 1 if inline else 1)
        number = line.number if isinstance(line.number, str) else f"{line.number:,}"
        marks = [Text(right, y, number, palette.muted, size, 1.0, mono=True)]
        if changed:
            x, ink = box.x() + self._margin - self._metrics.cell, (palette.error, palette.agreed)
            marks.append(Text(x, y, "−+"[side], ink[side], size, 0.5, mono=True))
        paint(painter, marks)
        if paragraph:
            painter.setPen(QColor(palette.text))
            origin = QPointF(box.x() + self._margin, box.y())
            ranges = _washes(line.missing, paragraph, palette.border)
            ranges += _washes(line.words, paragraph, wash)
            paragraph.layout.draw(painter, origin, ranges, QRectF(self.viewport().rect()))

    def _lay_out(self) -> None:
        rows, scale, width = self.rows, self.theme.scale, self.viewport().width()
        most, inline = (rows.highest_number, rows.inline) if rows else (0, False)
        self._number_width = width_of(f"{most:,}", _NUMBER_SIZE * scale, mono=True) + 7
        self._margin = self._number_width * (2 if inline else 1) + 15 * scale
        room = (width if inline else width / 2) - self._margin - 4
        self._metrics = TextRows(None, font(_TEXT_SIZE * scale, mono=True), room, _SPACING)
        if isinstance(rows, AlignedRows):
            first = self.top[0] * rows.width
            rows.fit(self._metrics.columns)
            self.top = first // rows.width, 0
        self._wrapped.cache_clear()
        self._scroll_to((self.top[0], 0))
        if self._follows:
            self.reveal(self.current)

    def _wrap(self, number: int) -> _WrappedRow:
        assert self.rows is not None
        row = self.rows[number]
        paragraphs = [
            None if line is None else Paragraph(0, line.text, True, self._metrics)
            for line in row.sides
        ]
        (old, new), stacked = row.sides, False
        if self.rows.inline and old and new:
            stacked = row.kind == "changed" or old.text != new.text
            paragraphs[0] = paragraphs[0] if stacked else None
        lines = max((len(each.starts) for each in paragraphs if each), default=1)
        return _WrappedRow(number, row, paragraphs, 2 * lines if stacked else lines, stacked)

    def _in_view(self) -> Iterator[tuple[_WrappedRow, QRectF]]:
        height, view = self._metrics.height, self.viewport()
        y = -self.top[1] * height
        for number in range(self.top[0], len(self.rows or ())):
            if y >= view.height():
                return
            wrapped = self._wrapped(number)
            yield wrapped, QRectF(0, y, view.width(), wrapped.lines * height)
            y += wrapped.lines * height

    def _row_at(self, point: QPointF) -> DiffRow | None:
        return next((row for row, box in self.rows_in_view() if box.contains(point)), None)

    def _unfold(self, fold: DiffRow) -> None:
        assert isinstance(self.rows, LineRows)
        self.rows.unfold(fold.difference)
        self._follows = False
        self._wrapped.cache_clear()
        self._scroll_to(self.top)

    def _step(self, place: tuple[int, int], lines: int) -> tuple[int, int]:
        """So many lines of the screen down, or up if negative, stopping at the ends."""
        number, line, total = place[0], place[1] + lines, len(self.rows or ())
        while line < 0 and number > 0:
            number -= 1
            line += self._wrapped(number).lines
        while number < total and line >= self._wrapped(number).lines:
            line -= self._wrapped(number).lines
            number += 1
        return number, max(0, line) if number < total else 0

    def _scroll_to(self, place: tuple[int, int]) -> None:
        last = self._step((len(self.rows or ()), 0), -self.page)
        self.top = min(place, last)
        bar = self.verticalScrollBar()
        bar.setRange(0, -(-(last[0] + 1 if last[1] else last[0]) // self._rows_a_step))
        bar.setEnabled(bar.maximum() > 0)
        bar.setPageStep(self.page)
        if not bar.isSliderDown():
            bar.setValue(bar.maximum() if self.top == last else self.top[0] // self._rows_a_step)
        self.viewport().update()

    def follow_bar(self, position: int) -> None:
        self._follows = False
        self._scroll_to((position * self._rows_a_step, 0))


def _washes(
    spans: tuple[Span, ...], paragraph: Paragraph, wash: str
) -> list[QTextLayout.FormatRange]:
    return [washed(paragraph.unit(a), paragraph.unit(b), wash) for a, b in spans if a < b]
