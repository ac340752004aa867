"""Where the symbols of a string of any length begin. Qt decides, from the text nearby."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import QTextBoundaryFinder

from explorer.core import NodeView
from explorer.core.interface import spell
from explorer.scene.symbols import FLAG_LETTERS, is_mark

_LONGEST_WORD = 256
_REACH = _LONGEST_WORD + 64  # a longer symbol is taken in parts
_SPELLED = 2048  # a node this short is read, and not descended into
_NOT_FOR_QT = re.compile("[\ud800-\udfff\ufeff]")  # it would pair the former and drop the latter
# Qt 6.12 pairs the letters of flags wrongly after an emoji, and applies the rules of an Indic
# script to whatever follows it. So it is asked about each flag and each such run on its own.
_FLAG = re.compile(f"[{FLAG_LETTERS}]{{1,2}}")
_INDIC = "\u0900-\u109f\u1780-\u17ff"
_INDIC_RUN = re.compile(f"[{_INDIC}][{_INDIC}\u200c\u200d]*")


class SymbolBounds:
    """A symbol is what Unicode calls a grapheme cluster. Positions count code points."""

    def __init__(self, root: NodeView | None) -> None:
        self._root, self._length = root, root.size if root else 0
        self._all_letters: set[NodeView] = set()

    def step(self, position: int, forward: bool) -> int:
        """The next bound that way, or the end of the string."""
        return next(self._walk(position, forward), (position, ""))[0]

    def start(self, position: int) -> int:
        """Of the symbol that holds a position."""
        if not 0 < position < self._length:
            return position
        pair = spell(self._root, position - 1, position + 1)
        return position if pair.isascii() and pair != "\r\n" else self.step(position + 1, False)

    def word_step(self, position: int, forward: bool) -> int:
        """Over white space, and then over a word or else one symbol."""
        goal, in_word = position, False
        for bound, symbol in self._walk(position, forward):
            if abs(goal - position) >= _LONGEST_WORD or (in_word and not _is_word(symbol)):
                break
            goal, in_word = bound, _is_word(symbol)
            if not in_word and not symbol.isspace():
                break
        return goal

    def word(self, position: int) -> tuple[int, int]:
        """The word that holds a position, or else its symbol."""
        start = self.start(position)
        stop, symbol = next(self._walk(start, True), (start, ""))
        if not _is_word(symbol):
            return start, stop
        return self.word_step(stop, False), self.word_step(start, True)

    def _walk(self, position: int, forward: bool) -> Iterator[tuple[int, str]]:
        """Each bound in reach, with the text passed on the way from the one before."""
        low, high = max(0, position - _REACH), min(self._length, position + _REACH)
        text = spell(self._root, low, high)
        if low and text[0] in FLAG_LETTERS and self._letters_before(self._root, low) % 2:
            low, text = low + 1, text[1:]  # flags pair from the start of their run
        text, at = _NOT_FOR_QT.sub("\0", text), position - low
        edges = _edges(text)
        if forward:
            pieces = list(pairwise(edges[bisect_right(edges, at) - 1 :]))
        else:
            pieces = list(pairwise(edges[: bisect_left(edges, at) + 1]))[::-1]
        for start, stop in pieces:
            for symbol in _symbols(text[start:stop], at - start, forward):
                at += len(symbol) if forward else -len(symbol)
                yield low + at, symbol

    def _letters_before(self, node: NodeView | None, stop: int) -> int:
        """How many letters of flags end at `stop` in a node. No node is read whole twice."""
        if node is None or node in self._all_letters:
            return stop
        if node.size <= _SPELLED:
            run = stop - len(spell(node, 0, stop).rstrip(FLAG_LETTERS))
        else:
            left = node.left.size if node.left else 0
            middle = left + (node.char is not None)
            run = self._letters_before(node.right, stop - middle) if stop > middle else 0
            if node.char is not None and run == stop - middle and node.char in FLAG_LETTERS:
                run += 1
            if run >= stop - left:
                run += self._letters_before(node.left, min(stop, left))
        if run == node.size:
            self._all_letters.add(node)
        return run


def _edges(text: str) -> list[int]:
    """Bounds that are certain, between which Qt finds the others."""
    found = {at for run in _INDIC_RUN.finditer(text) for at in run.span()}
    found = {at for at in found if at < len(text) and not is_mark(text[at])}
    return sorted({0, len(text), *found, *(flag.start() for flag in _FLAG.finditer(text))})


def _symbols(text: str, at: int, forward: bool) -> Iterator[str]:
    """From a position to one end of a text. Qt counts UTF-16 units."""
    units, unit = text.encode("utf-16-le"), len(text[:at].encode("utf-16-le")) // 2
    finder = QTextBoundaryFinder(QTextBoundaryFinder.BoundaryType.Grapheme, text)
    finder.setPosition(unit)
    while (bound := finder.toNextBoundary() if forward else finder.toPreviousBoundary()) >= 0:
        if 2 * bound < len(units) and 0xDC <= units[2 * bound + 1] <= 0xDF:
            continue  # between the halves of one character
        yield units[2 * min(unit, bound) : 2 * max(unit, bound)].decode("utf-16-le")
        unit = bound


def _is_word(symbol: str) -> bool:
    return symbol[:1].isalnum() or symbol[:1] == "_"
