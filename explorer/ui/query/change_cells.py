"""The last two cells of a list of changes, with the words that differ marked."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF
from PySide6.QtGui import QColor, QPainter, QTextLayout
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from explorer.scene.line_pairs import word_differences
from explorer.ui.query.listing_view import ListingView
from explorer.ui.text.row_scroller import washed

_Index = QModelIndex | QPersistentModelIndex


class ChangeCells(QStyledItemDelegate):
    def __init__(self, view: ListingView) -> None:
        super().__init__(view)
        self._view = view

    def marked(self, index: _Index) -> list[tuple[int, int]]:
        """The ranges of a cell's text that the other of the two lacks."""
        last = index.model().columnCount() - 1
        old, new = (index.sibling(index.row(), column).data() for column in (last - 1, last))
        changes = word_differences(old, new)
        return [each[2:4] if index.column() == last else each[:2] for each in changes]

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        if index.column() < index.model().columnCount() - 2:
            super().paint(painter, option, index)
            return
        view, text = self._view, index.data()
        palette, box = view.theme.palette, view.visualRect(index).adjusted(3, 0, -6, 0)
        is_new = index.column() == index.model().columnCount() - 1
        shown = view.fontMetrics().elidedText(text, view.textElideMode(), box.width())
        wash = palette.fresh_wash if is_new else palette.error_wash
        ranges = [washed(_units(text[:a]), _units(text[:b]), wash) for a, b in self.marked(index)]
        layout = QTextLayout(shown, view.font())
        layout.beginLayout()
        metrics = view.fontMetrics()  # a sign from another font must not move the baseline
        baseline = box.top() + (box.height() - metrics.height()) // 2 + metrics.ascent()
        line = layout.createLine()
        line.setNumColumns(_units(shown))  # which also gives it its ascent
        top = baseline - line.ascent()
        layout.endLayout()
        painter.setPen(QColor(palette.text))
        layout.draw(painter, QPointF(box.left(), top), ranges)


def _units(text: str) -> int:
    """Qt counts in UTF-16."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
