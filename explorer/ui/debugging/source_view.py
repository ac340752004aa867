"""A user's source, with line numbers and one line lit."""

from collections.abc import Sequence

from PySide6.QtGui import QColor, QResizeEvent, QTextBlock, QTextCursor, QTextDocument, QTextFormat
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from explorer.scene.primitives import Mark, Text
from explorer.ui.debugging.hanging_layout import HangingLayout
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme, mono_family
from explorer.ui.toolkit.widgets import MarksView

_TYPE = 12
_LONGEST = 500  # characters of a line
_BREAKS = dict.fromkeys(map(ord, "\f\v\x85\u2028\u2029\ufdd0\ufdd1"), " ")  # for Qt, not Python


def _over(block: QTextBlock) -> QTextCursor:
    """All its rows, with the end of the line, which carries the light to the right edge."""
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
    return cursor


class SourceView(QPlainTextEdit):
    def __init__(self, theme: Theme) -> None:
        super().__init__(readOnly=True)
        document = QTextDocument(self)
        document.setDocumentLayout(HangingLayout(document))
        self.setDocument(document)
        self.theme = theme
        self.line: int | None = None
        self.others: list[int] = []
        self._wrong = False
        self._source = ""
        self.setAccessibleName("Your source")
        self._numbers = MarksView("Line numbers", self._draw_numbers)
        self._numbers.setParent(self)
        self._numbers.setToolTip("▶ is the line of this step, and ▷ a line that led to it.")
        self.updateRequest.connect(self._renumber)
        theme.changed.connect(self._restyle)
        self._restyle()

    def set_source(self, source: str) -> None:
        if source != self._source:
            self._source, top = source, self.verticalScrollBar().value()
            lines = (line[:_LONGEST].expandtabs(4) for line in source.split("\n"))
            self.setPlainText("\n".join(lines).translate(_BREAKS))
            self.verticalScrollBar().setValue(top)
            self._lay_out()

    def light(self, line: int | None, wrong: bool = False, others: Sequence[int] = ()) -> None:
        """The `others` are lit faintly."""
        self.line, self._wrong, palette = line, wrong, self.theme.palette
        self.others = [other for other in others if other != line]
        highlights = dict.fromkeys(self.others, palette.guide)
        highlights[line or 0] = palette.error_wash if wrong else palette.warning_wash
        lit = []
        for number, wash in highlights.items():
            if (block := self.document().findBlockByNumber(number - 1)).isValid():
                lit.append(QTextEdit.ExtraSelection())
                lit[-1].cursor = _over(block)
                lit[-1].format.setBackground(QColor(wash))
                lit[-1].format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        self.setExtraSelections(lit)
        self._reveal()
        self._renumber()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lay_out()
        self._reveal()

    def _reveal(self) -> None:
        """Show the line with its neighbours; at a fault, the others too if they fit."""
        for number in (*self.others, self.line or 0) if self._wrong else (self.line or 0,):
            block = self.document().findBlockByNumber(number - 1)
            around = (self.document().findBlockByNumber(number - 1 + k) for k in (-4, 2, 0))
            for near in around if block.isValid() else ():
                if near.isValid():
                    self.setTextCursor(QTextCursor(near))
                    self.ensureCursorVisible()

    def _restyle(self) -> None:
        size = round(_TYPE * self.theme.scale)
        self.setStyleSheet(
            f'QPlainTextEdit {{ font-family: "{mono_family()}"; font-size: {size}px }}'
        )
        self._lay_out()
        self.light(self.line, self._wrong, self.others)

    def _lay_out(self) -> None:
        digits = f"{self.blockCount():02}▶"
        width = round(width_of(digits, _TYPE * self.theme.scale, mono=True)) + 6
        if width != self.viewportMargins().left():
            self.setViewportMargins(width, 0, 0, 0)
        self._numbers.setGeometry(0, self.viewport().y(), width, self.viewport().height())

    def _renumber(self) -> None:
        self._numbers.update()

    def _draw_numbers(self, width: int, height: int) -> list[Mark]:
        palette, size = self.theme.palette, _TYPE * self.theme.scale
        marks: list[Mark] = []
        block = self.firstVisibleBlock()
        while block.isValid():
            box = self.blockBoundingGeometry(block).translated(self.contentOffset())
            if box.top() > height:
                break
            number, y = block.blockNumber() + 1, box.top() + self.fontMetrics().height() / 2
            lit = number == self.line
            sign = "▶" if lit else "▷" if number in self.others else " "
            text, ink = f"{number}{sign}", palette.text if lit else palette.muted
            marks.append(Text(width - 2, y, text, ink, size, 1, lit, True))
            block = block.next()
        return marks
