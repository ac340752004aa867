"""Wrapping source so that the rest of a long line is indented beyond its start."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QTextBlock
from PySide6.QtWidgets import QPlainTextDocumentLayout

_FURTHER = 6  # columns; 4 would look like the body of an `if`


class HangingLayout(QPlainTextDocumentLayout):
    """Qt's layout of plain text ignores indents, and that of rich text is slow on a long log."""

    def blockBoundingRect(self, block: QTextBlock) -> QRectF:
        """Qt asks for this before it uses a block's rows, and lays them out if it must."""
        box = super().blockBoundingRect(block)
        if not block.isValid() or (rows := block.layout()).lineCount() < 2:
            return box
        if rows.lineAt(1).x() > rows.lineAt(0).x():
            return box
        self._hang(block)
        return super().blockBoundingRect(block)

    def _hang(self, block: QTextBlock) -> None:
        text, rows = block.text(), block.layout()
        left, width, top = rows.lineAt(0).x(), rows.lineAt(0).width(), 0.0
        columns = len(text) - len(text.lstrip(" ")) + _FURTHER
        space = QFontMetricsF(self.document().defaultFont()).horizontalAdvance(" ")
        indent = max(1.0, min(columns * space, width / 2))
        rows.beginLayout()
        while (row := rows.createLine()).isValid():
            shift = indent if row.lineNumber() else 0
            row.setLeadingIncluded(True)
            row.setLineWidth(width - shift)
            row.setPosition(QPointF(left + shift, top))
            top += row.height()
        rows.endLayout()
        if block.lineCount() != rows.lineCount():
            block.setLineCount(rows.lineCount())
            self.documentSizeChanged.emit(self.documentSize())
