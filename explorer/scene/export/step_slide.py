"""One step on a slide: the picture, and under it the sentence, and for the user's code its line."""

import re

from explorer.scene.export.figure import Look, translated, wrapped
from explorer.scene.export.slide_folding import folded_to_fit
from explorer.scene.export.slide_page import (
    EDGE,
    HEIGHT,
    INSIDE,
    LEGEND_ROW,
    TITLE_ROW,
    enlarged,
    fitted,
    legend_marks,
    legend_rows,
    title_marks,
    within_room,
)
from explorer.scene.primitives import TYPE, Mark, Room, Shape, Text, mono_width, safe_width
from explorer.scene.steps.film import Frame, Picture, Script

_TOP, _FOOT = TITLE_ROW + LEGEND_ROW + 1, 2
_LINE, _CODE_ROW, _GAP = 13, 15, 2
_LINES = 3  # kept for every sentence, so that the tree stands alike on slides made one by one
_MOST_LINES = 7  # only a message from a user's own code is longer


class StepSlide:
    def __init__(self, frame: Frame, script: Script, look: Look) -> None:
        self._script, self._look = script, look
        palette, verdict = look.palette, _first_sentences(frame.verdict)
        alarm = verdict if frame.broken else []
        sentence = _cut(wrapped(script.sentence, TYPE, INSIDE), _MOST_LINES - len(alarm))
        self._lines = [(line, palette.error) for line in alarm]
        self._lines += ((line, palette.text) for line in sentence)
        if not alarm and len(sentence) + len(verdict) <= _LINES:
            self._lines += ((line, palette.muted) for line in verdict)
        height = (len(alarm) + max(_LINES, len(sentence))) * _LINE + _GAP
        words = 0 if look.tree_only else height + (_CODE_ROW if script.quotation else 0)
        self._room = Room(INSIDE, HEIGHT - _TOP - words - _FOOT)
        self._frame = folded_to_fit(frame, self._room)

    def picture(self) -> Picture:
        return self._frame.picture(self._room)

    def marks(self, title: str, step: str, picture: Picture, drawn: list[Mark]) -> list[Mark]:
        """The legend has one row, and the plain shared node is the first to leave it."""
        palette, rows = self._look.palette, legend_rows(picture.legend)
        if len(rows) > 1:
            rows = legend_rows(entry for entry in picture.legend if entry.role != "shared")
        marks = [
            *title_marks(title, palette, step),
            *legend_marks(rows[:1], palette),
            *translated(within_room(drawn), EDGE, _TOP),
        ]
        if not self._look.tree_only:
            top = _TOP + self._room.height + _GAP
            for row, (line, ink) in enumerate(self._lines):
                y = top + (row + 0.5) * _LINE
                marks.append(Text(EDGE, y, line, ink, TYPE, 0, classes="sentence"))
            marks += self._quotation(HEIGHT - _FOOT - _CODE_ROW / 2 + 0.5)
        return enlarged(marks)

    def _quotation(self, y: float) -> list[Mark]:
        (place, line), palette = self._script.quotation or ("", ""), self._look.palette
        if not place:
            return []
        place = fitted(f"{place}:", TYPE, INSIDE / 2)
        x = EDGE + safe_width(place, TYPE) + 6
        line = fitted(line, TYPE, EDGE + INSIDE - x, mono=True)
        half = mono_width(line, TYPE) / 2
        box = x + half, y, half + 3, _CODE_ROW / 2 - 1
        return [
            Text(EDGE, y, place, palette.text, TYPE, 0),
            Shape("box", *box, palette.warning_wash, classes="line"),
            Text(x, y, line, palette.text, TYPE, 0, mono=True),
        ]


def _first_sentences(text: str) -> list[str]:
    """The lines of as many whole sentences as a verdict has room for, or the start of the first."""
    ends = [found.end() for found in re.finditer(r"\.(?= )", text)]
    for end in (len(text), *reversed(ends)):
        if len(lines := wrapped(text[:end], TYPE, INSIDE)) <= _LINES:
            break
    return _cut(lines, _LINES)


def _cut(lines: list[str], most: int) -> list[str]:
    if len(lines) <= most:
        return lines
    return [*lines[: most - 1], fitted(f"{lines[most - 1]} …", TYPE, INSIDE)]
