"""One step on a slide: the picture, and under it the sentence and the current line of code."""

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
from explorer.scene.primitives import TYPE, Mark, Room, Shape, Text, mono_width
from explorer.scene.steps.film import Frame, Picture, Script

_TOP, _FOOT = TITLE_ROW + LEGEND_ROW + 1, 2
_LINE, _CODE_ROW, _GAP = 13, 15, 2
_LINES = 3  # kept for every sentence, so that the tree stands alike on slides made one by one
_MOST_LINES = 6  # only a message from a user's own code is longer


class StepSlide:
    def __init__(self, frame: Frame, script: Script, look: Look) -> None:
        self._script, self._look = script, look
        self._lines = [(line, look.palette.text) for line in wrapped(script.sentence, TYPE, INSIDE)]
        verdict = wrapped(frame.verdict, TYPE, INSIDE)
        if frame.broken or len(self._lines) + len(verdict) <= _LINES:
            ink = look.palette.error if frame.broken else look.palette.muted
            self._lines += ((line, ink) for line in verdict)
        if len(self._lines) > _MOST_LINES:
            self._lines[_MOST_LINES - 1 :] = [("…", look.palette.text)]
        words = 0 if look.tree_only else max(_LINES, len(self._lines)) * _LINE + _CODE_ROW + _GAP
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
            marks += self._code(HEIGHT - _FOOT - _CODE_ROW / 2 + 0.5)
        return enlarged(marks)

    def _code(self, y: float) -> list[Mark]:
        """The listing, folded to the heading of the current function and its lit line."""
        code, lit, palette = self._script.code, self._script.lit, self._look.palette
        if not 0 <= lit < len(code):
            return []
        heading = next((line for line in code[lit::-1] if not line.startswith(" ")), code[lit])
        marks: list[Mark] = []
        x = float(EDGE)
        for line in dict.fromkeys([heading, code[lit]]):
            room = EDGE + INSIDE - x if line == code[lit] else INSIDE / 2
            text = fitted(line.strip(), TYPE, room, mono=True)
            half = mono_width(text, TYPE) / 2
            if line == code[lit]:
                box = x + half, y, half + 3, _CODE_ROW / 2 - 1
                marks.append(Shape("box", *box, palette.warning_wash, classes="line"))
            marks.append(Text(x, y, text, palette.text, TYPE, 0, line == heading, mono=True))
            x += 2 * half + 9
        return marks
