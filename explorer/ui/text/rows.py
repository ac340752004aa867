"""Laying out any stretch of a string without reading the rest of it.

A paragraph ends after a newline or, where there has been none for a whole block, at a multiple
of the block size, moved back to the start of its symbol. So the paragraph around a position
depends only on the text nearby.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont, QFontMetricsF, QTextLayout, QTextLine, QTextOption

from explorer.core import NodeView
from explorer.core.interface import spell
from explorer.scene.symbols import FLAG_LETTERS
from explorer.scene.words import sign
from explorer.ui.text.symbol_bounds import SymbolBounds

_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\xa0\u2028\u2029\ud800-\udfff\ufeff\ufffc]")
# Qt pairs the letters of flags wrongly right after an emoji, so a zero-width space goes between.
_BEFORE_FLAGS = re.compile(f"(?<=[^\\x00-\\x7f{FLAG_LETTERS}])(?=[{FLAG_LETTERS}])")
_MOST_MOVED = 24  # how far a paragraph's end may move back: half of the smallest block


class Paragraph:
    """A stretch of the string that Qt lays out in one piece."""

    def __init__(self, start: int, text: str, last: bool, rows: "TextRows") -> None:
        self.start, self.stop, self.text, self.last = start, start + len(text), text, last
        shown = _UNSEEN.sub(lambda match: sign(match[0]), text).replace("\n", " ")
        self.plain = text.isascii()
        self._units: list[int] | None = None
        if not self.plain and max(shown) > "\uffff":
            lengths = [1 + (char > "\uffff") for char in shown]
            for gap in _BEFORE_FLAGS.finditer(shown):
                lengths[gap.start()] += 1
            shown, self._units = _BEFORE_FLAGS.sub("\u200b", shown), [0, *accumulate(lengths)]
        self.layout = QTextLayout(shown, rows.font)
        self.layout.setCacheEnabled(True)
        option = QTextOption()
        wrap = QTextOption.WrapMode
        option.setWrapMode(wrap.WrapAtWordBoundaryOrAnywhere if " " in text else wrap.WrapAnywhere)
        option.setTabStopDistance(4 * rows.cell)
        self.layout.setTextOption(option)
        self.layout.beginLayout()
        self.starts: list[int] = []
        while (line := self.layout.createLine()).isValid():
            line.setLineWidth(rows.width)
            line.setPosition(
                QPointF(0, len(self.starts) * rows.height + rows.ascent - line.ascent())
            )
            self.starts.append(self.position(line.textStart()))
        self.layout.endLayout()

    def unit(self, position: int) -> int:
        """Qt counts UTF-16 units, where we count code points."""
        at = max(0, min(position, self.stop) - self.start)
        return self._units[at] if self._units else at

    def position(self, unit: int) -> int:
        return self.start + (bisect_right(self._units, unit) - 1 if self._units else unit)

    def whole(self, start: int, stop: int) -> tuple[int, int]:
        """The part of a range that lies here, widened to whole symbols."""
        start, stop = max(start, self.start), min(stop, self.stop)
        if self.plain:
            return start, stop
        layout, first, last = self.layout, self.unit(start), self.unit(stop)
        if not layout.isValidCursorPosition(first):
            start = self.position(layout.previousCursorPosition(first))
        if not layout.isValidCursorPosition(last):
            stop = self.position(layout.nextCursorPosition(last))
        return start, stop


class Row(NamedTuple):
    """One line of a paragraph on the screen."""

    paragraph: Paragraph
    number: int

    @property
    def line(self) -> QTextLine:
        return self.paragraph.layout.lineAt(self.number)

    @property
    def start(self) -> int:
        return self.paragraph.starts[self.number]

    @property
    def stop(self) -> int:
        starts = self.paragraph.starts
        return starts[self.number + 1] if self.number + 1 < len(starts) else self.paragraph.stop

    @property
    def end(self) -> int:
        """The last place of the row that the caret can take."""
        paragraph = self.paragraph
        if paragraph.last and self.stop == paragraph.stop:
            return self.stop
        crlf = self.stop == paragraph.stop and paragraph.text.endswith("\r\n")
        last = max(self.start, self.stop - 1 - crlf)
        return paragraph.whole(last, last)[0]

    def x(self, position: int) -> float:
        x = self.line.cursorToX(self.paragraph.unit(position))
        return float(x[0] if isinstance(x, tuple) else x)  # type: ignore[arg-type]

    def extents(self, start: int, stop: int) -> list[tuple[float, float]]:
        """From where to where a range is drawn: in several stretches, if directions are mixed."""
        paragraph = self.paragraph
        start, stop = max(start, self.start), min(stop, self.stop)
        if start >= stop:
            return []
        if paragraph.plain:
            return [(self.x(start), self.x(stop))]
        start, stop = paragraph.whole(start, stop)
        unit = paragraph.unit(start)
        runs = self.line.glyphRuns(unit, paragraph.unit(stop) - unit)
        boxes = [(box.left(), box.right()) for box in (run.boundingRect() for run in runs)]
        tabs = (at for at in range(start, stop) if paragraph.text[at - paragraph.start] == "\t")
        boxes += ((min(ends), max(ends)) for ends in ((self.x(at), self.x(at + 1)) for at in tabs))
        found: list[tuple[float, float]] = []
        for left, right in sorted(boxes):
            if found and left <= found[-1][1] + 1:
                found[-1] = found[-1][0], max(right, found[-1][1])
            else:
                found.append((left, right))
        return found

    def position_at(self, x: float, on_character: bool = False) -> int:
        """Never inside a symbol."""
        kinds = QTextLine.CursorPosition
        kind = kinds.CursorOnCharacter if on_character else kinds.CursorBetweenCharacters
        at = min(self.paragraph.position(self.line.xToCursor(x, kind)), self.end)
        start, stop = self.paragraph.whole(at, at)
        if start == stop or on_character:
            return start
        return min(start, min(stop, self.end), key=lambda gap: abs(self.x(gap) - x))


class TextRows:
    """The rows of one string at one width."""

    def __init__(self, root: NodeView | None, font: QFont, width: float, spacing: float) -> None:
        metrics = QFontMetricsF(font)
        self.root, self.font, self.length = root, font, root.size if root else 0
        self.cell = metrics.horizontalAdvance("0")
        self.height = round(metrics.height() * spacing)
        self.ascent = metrics.ascent() + 0.7 * (self.height - metrics.height())
        self.columns = max(4, int(width / self.cell))
        self.width = (self.columns + 0.4) * self.cell
        self.symbols = SymbolBounds(root)
        self._block = 12 * self.columns
        self._paragraphs: dict[int, Paragraph] = {}

    def paragraph(self, position: int) -> Paragraph:
        block, length = self._block, self.length
        if position in self._paragraphs:
            return self._paragraphs[position]
        base = position // block * block
        if base + block - position <= _MOST_MOVED and self._cut(base + block) <= position:
            base += block
        low = max(0, base - block)
        newline = spell(self.root, low, position).rfind("\n")
        start = self._cut(base) if newline < 0 else low + newline + 1
        if start not in self._paragraphs:
            forced = base + block if newline < 0 else -(-(start + block) // block) * block
            text = spell(self.root, start, min(start + self.columns + 2, length, forced))
            if "\n" not in text:
                forced = self._cut(forced)
                text = spell(self.root, start, min(forced, length))
            text = text[: text.find("\n") + 1] or text
            last = not text.endswith("\n") and start + len(text) < forced
            if len(self._paragraphs) > 400:
                self._paragraphs.clear()
            self._paragraphs[start] = Paragraph(start, text, last, self)
        return self._paragraphs[start]

    def _cut(self, position: int) -> int:
        start = self.symbols.start(position)
        return start if position - start <= _MOST_MOVED else position

    def at(self, position: int) -> Row:
        paragraph = self.paragraph(min(position, self.length))
        return Row(paragraph, bisect_right(paragraph.starts, position) - 1)

    def down_from(self, row: Row) -> Iterator[Row]:
        paragraph, first = row
        while True:
            yield from (Row(paragraph, number) for number in range(first, len(paragraph.starts)))
            if paragraph.last:
                return
            paragraph, first = self.paragraph(paragraph.stop), 0

    def step(self, row: Row, rows: int) -> Row:
        """So many rows down, or up if negative, stopping at the ends."""
        for _ in range(-rows):
            row = self.at(max(0, row.start - 1))
        for _, row in zip(range(rows + 1), self.down_from(row), strict=False):  # noqa: B007, B020
            pass
        return row
