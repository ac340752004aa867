"""A scrolling view of a string of any length. It fetches only the rows in view."""

from collections.abc import Callable, Iterable
from itertools import islice

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from explorer.core import DynamicString, NodeView
from explorer.core.interface import SiteMap
from explorer.ui.text.gutter import Gutter
from explorer.ui.text.row_scroller import RowScroller, washed
from explorer.ui.text.rows import Row, TextRows
from explorer.ui.toolkit.theme import Theme, font
from explorer.ui.toolkit.widgets import background_painter

Highlight = tuple[int, int, str]
MARGIN = 6
_LOWEST = 30
_ROOMY, _COMPACT = (15, 1.35), (13, 1.15)  # the size of the type, and the spacing of rows
_STEPS = 2**30  # a scroll bar counts in 32 bits, so longer strings are scaled to this


class TextView(RowScroller):
    scrolled = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.top = 0  # a position in the first row
        # Each is asked for the range in view.
        self.highlights: list[Callable[[int, int], Iterable[Highlight]]] = []
        self.overlays: list[Callable[[QPainter], None]] = []
        self._root: NodeView | None = None
        self._length = 0
        self._rows: TextRows | None = None
        self._spacing: float | None = None
        self._compact = False
        self._aside: QWidget | None = None
        self.gutter = Gutter(self, theme)
        self.setMinimumHeight(_LOWEST)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        theme.changed.connect(self._lay_out)

    @property
    def rows(self) -> TextRows:
        if self._rows is None:
            width = self.viewport().width() - 2 * MARGIN
            size, spacing = _COMPACT if self._compact else _ROOMY
            type_ = font(size * self.theme.scale, mono=True)
            self._rows = TextRows(self._root, type_, width, self._spacing or spacing)
        return self._rows

    @property
    def page(self) -> int:
        return max(1, self.viewport().height() // self.rows.height)

    def set_string(
        self, string: DynamicString | None, goal: int | None = None, sites: SiteMap | None = None
    ) -> None:
        """If it is about to reveal a `goal` far away, the rows now in view are not laid out."""
        root = None if string is None else string.root
        if root != self._root or sites is not self.gutter.site_map:
            self._root, self._length = root, root.size if root else 0
            self.gutter.set_string(string, sites)
            if goal is not None and abs(goal - self.top) > 2 * (self.page + 2) * self.rows.columns:
                self._lay_out(goal)
                return
            self._lay_out()

    def set_spacing(self, spacing: float | None) -> None:
        self._spacing = spacing
        self._lay_out()

    def set_reading(self, aside: QWidget | None) -> None:
        """With a widget to put left of the numbers, the text is set smaller, to show more of it."""
        self._aside, self._compact = aside, aside is not None
        self._lay_out()

    def rows_in_view(self) -> list[Row]:
        return list(islice(self.rows.down_from(self.rows.at(self.top)), self.page + 1))

    def scroll_to(self, position: int) -> None:
        """Put a position's row first, as far as the end of the text allows."""
        rows, length = self.rows, self._length
        first = rows.at(max(0, min(position, length)))
        shown = list(islice(rows.down_from(first), self.page))
        self.top = rows.step(first, len(shown) - self.page).start
        scale, seen = min(1.0, _STEPS / max(1, length)), shown[-1].stop - self.top
        bar = self.verticalScrollBar()
        bar.setRange(0, max(0, int((length - seen) * scale), self.top > 0))
        bar.setEnabled(bar.maximum() > 0)
        bar.setPageStep(max(1, int(seen * scale)))
        if not bar.isSliderDown():
            bar.setValue(int(self.top * scale))
        self.viewport().update()
        self.gutter.show_rows(self.rows_in_view(), rows.height)
        self.scrolled.emit()

    def scroll_by(self, rows: int) -> None:
        self.scroll_to(self.rows.step(self.rows.at(self.top), rows).start)

    def reveal(self, position: int) -> None:
        """Scroll a little to a position nearby, and put a far one in the middle."""
        rows, page = self.rows, self.page
        row, shown = rows.at(position), self.rows_in_view()
        if row.start < shown[0].start:
            near = row.stop >= shown[0].start
            self.scroll_to(rows.step(row, 0 if near else -(page // 2)).start)
        elif row.start > shown[:page][-1].start:
            near = row.start <= shown[-1].start
            self.scroll_to(rows.step(row, 1 - page if near else -(page // 2)).start)

    def position_at(self, point: QPoint, on_character: bool = False) -> int:
        row = self.rows.step(self.rows.at(self.top), point.y() // self.rows.height)
        return row.position_at(point.x() - MARGIN, on_character)

    def caret_box(self, position: int) -> QRectF | None:
        """Where a caret before this position would be drawn; None if out of view."""
        for number, row in enumerate(self.rows_in_view()):
            if row.start <= position < row.stop or position == row.end:
                height = self.rows.height
                return QRectF(MARGIN + row.x(position), number * height + 1, 1.5, height - 2)
        return None

    def symbol_box(self, position: int) -> QRectF | None:
        """Like `caret_box`, around the symbol that holds this position."""
        box = self.caret_box(position)
        if box is None:
            return None
        extents = self.rows.at(position).extents(position, position + 1)
        if not extents:
            return box.adjusted(0, 0, self.rows.cell - box.width(), 0)
        left, right = extents[0]
        return QRectF(MARGIN + left, box.top(), right - left, box.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown, height = self.rows_in_view(), self.rows.height
        highlights = [
            wash for ask in self.highlights for wash in ask(shown[0].start, shown[-1].stop)
        ]
        with background_painter(self.viewport(), self.theme.palette.card) as painter:
            for number, (paragraph, line) in enumerate(shown):
                if number and line:
                    continue
                ranges = []
                for start, stop, colour in highlights:
                    if max(start, paragraph.start) < min(stop, paragraph.stop):
                        first, last = map(paragraph.unit, paragraph.whole(start, stop))
                        ranges.append(washed(first, last, colour))
                painter.setPen(QColor(self.theme.palette.text))
                origin = QPointF(MARGIN, (number - line) * height)
                paragraph.layout.draw(painter, origin, ranges, QRectF(self.viewport().rect()))
            for overlay in self.overlays:
                overlay(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def _lay_out(self, middle: int | None = None) -> None:
        width, aside = self.gutter.needed_width(), self._aside
        left = min(aside.sizeHint().width(), self.width() // 4) if aside else 0
        if left + width != self.viewportMargins().left():
            self.setViewportMargins(left + width, 0, 0, 0)
        top, height = self.viewport().y(), self.viewport().height()
        self.gutter.setGeometry(left, top, width, height)
        if aside:
            aside.setGeometry(0, top, left, height)
        self._rows = None
        # Spaced rows carry marks above and below, and the panel may be at a height of the user's.
        one_row = self.rows.height + 2 * self.frameWidth() if self._spacing else 0
        self.setMinimumHeight(max(_LOWEST, one_row))
        if middle is not None:
            self.top = self.rows.step(self.rows.at(middle), -(self.page // 2)).start
        self.scroll_to(self.top)

    def follow_bar(self, position: int) -> None:
        at_end = position == self.verticalScrollBar().maximum()
        self.scroll_to(self._length if at_end else position * max(self._length, _STEPS) // _STEPS)
