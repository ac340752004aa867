"""The picture of a query's step: the two trees, and under them the suffixes with every probe."""

from dataclasses import dataclass, replace

from explorer.core import NodeView
from explorer.scene.palette import Palette
from explorer.scene.primitives import (
    TYPE,
    Line,
    Mark,
    Network,
    Room,
    Shape,
    Text,
    mono_width,
    safe_width,
    spelled,
)
from explorer.scene.queries.alignment_layout import Alignment, Bracket, Column, rows_below
from explorer.scene.queries.comparison import PROBES, Comparison, Suffix
from explorer.scene.queries.wording import in_full
from explorer.scene.steps.content import StepContent
from explorer.scene.steps.film import Frame, Hit, Picture
from explorer.scene.steps.step_picture import StepFrame, StepPicture
from explorer.scene.words import Numbering, character, count, shorten, token, visible

# Heights at scale 1: the brackets above, a suffix, a row of brackets below, and the trees.
_ABOVE, _SUFFIX, _ROW = 25.0, 21.0, 17.0
_LEAST_TREES, _GOOD_TREES, _BEST_TREES = 128.0, 204.0, 290.0
_LEAST_WIDTH = 420.0
_MOST_ROWS, _MOST_LISTED = 6, 24


@dataclass(kw_only=True)
class QueryFrame(Frame):
    comparison: Comparison
    index: int
    content: StepContent
    numbering: Numbering

    def picture(self, room: Room) -> "QueryPicture":
        return QueryPicture(self, room)


class QueryPicture(Picture):
    widest_row_name = "gallop"

    def __init__(self, frame: QueryFrame, room: Room) -> None:
        self.frame, self.room, self.comparison = frame, room, frame.comparison
        fixed, (least_rows, rows) = _ABOVE + 2 * _SUFFIX + 1, self.rows_wanted()
        least = fixed + _LEAST_TREES + least_rows * _ROW
        scale = min(room.scale, room.height / least, room.width / _LEAST_WIDTH)
        spare = room.height / scale - fixed - _GOOD_TREES
        rows = min(rows, _MOST_ROWS, max(least_rows, int(spare / _ROW + 1e-6)))
        self._gutter = (
            max(safe_width(text, TYPE) for text in (self.widest_row_name, *self._starts())) * 1.1
            + 12
        )
        across = room.width / scale - self._gutter - 4
        self.alignment = self.align(across, rows)
        self._wide, self._tall = self._gutter + self.alignment.width + 4, fixed + rows * _ROW
        self.scale = min(scale, room.width / self._wide + 1e-9)
        self.left = (room.width - self._wide * self.scale) / 2 + self._gutter * self.scale
        self.top = room.height - self._tall * self.scale
        self.trees = self._trees(Room(room.width, self.top, scale))
        signs = self.trees.signs | {bracket.sign for bracket in self.alignment.brackets}
        self.legend = [entry for entry in frame.legend if entry.role in signs]

    def rows_wanted(self) -> tuple[int, int]:
        """For the brackets below the suffixes: at least, and with nothing folded."""
        rows = rows_below(self.comparison)
        return min(rows, 2), rows

    def align(self, width: float, rows: int) -> Alignment:
        return Alignment(self.comparison, self.frame.index, width, rows)

    def row_names(self) -> dict[int, str]:
        kinds = {step.kind for bracket in self.alignment.brackets for step in bracket.steps}
        return {row: kind for row, kind in enumerate(("gallop", "bisect")) if kind in kinds}

    def _trees(self, room: Room) -> StepPicture:
        """Rules get no more room than the longest name among those that are drawn."""
        content = self.frame.content
        while True:
            trees = StepFrame(content=content, numbering=self.frame.numbering).picture(room)
            longest = max((len(glyph.name) for glyph in trees.points), default=0)
            if not content.name_length or longest <= content.name_length:
                return trees
            content = replace(content, name_length=longest)

    def needed(self) -> Room:
        trees = self.trees.needed()
        width = max(trees.width, self._wide * self.scale + 1, _LEAST_WIDTH * self.scale)
        above = max(_GOOD_TREES * self.scale, min(trees.height, _BEST_TREES * self.scale))
        height = above + self._tall * self.scale
        return Room(min(width, self.room.width), min(height, self.room.height), self.room.scale)

    def marks(
        self,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: Picture | None = None,
        share: float = 1.0,
    ) -> list[Mark]:
        marks = [
            mark._replace(about=self._about_step())
            if isinstance(mark, Text) and mark.classes == "name"
            else mark
            for mark in self.trees.marks(palette, selected)
        ]
        x, size = self.left - 8 * self.scale, TYPE * self.scale
        for row, (side, start) in enumerate(
            zip(self.comparison.sides, self._starts(), strict=True)
        ):
            y = self._suffix_y(row)
            marks.append(Text(x, y, start, palette.accent, size, 1, bold=True, classes="start"))
            for column in self.alignment.columns:
                marks += self._cell(side, column, y, palette)
        for bracket in self.alignment.brackets:
            marks += self._bracket(bracket, palette)
        for row, name in self.row_names().items():
            marks.append(Text(x, self._bracket_y(row)[1], name, palette.muted, size, 1))
        return marks

    def hit(self, x: float, y: float) -> Hit | None:
        if y < self.top:
            on_names = 0 <= y - self.trees.layout.top <= 21 * self.scale and self._about_step()
            return Hit(self._about_step()) if on_names else self.trees.hit(x, y)
        across = (x - self.left) / self.scale
        for bracket in self.alignment.brackets:
            inside = self.alignment.x(bracket.start) <= across <= self.alignment.x(bracket.stop)
            if inside and abs(y - self._bracket_y(bracket.row)[1]) <= _ROW / 2 * self.scale:
                return Hit(self.about(bracket))
        column = next((c for c in self.alignment.columns if c.left <= across < c.right), None)
        for row, side in enumerate(self.comparison.sides):
            if column and abs(y - self._suffix_y(row)) <= _SUFFIX / 2 * self.scale:
                return Hit(self._about_cell(side, column))
        return None

    def network(self) -> Network:
        """The trees, and a chain of the brackets in the order of the search."""
        network = self.trees.network()
        first = len(network.vertices)
        heads = zip(self._starts(), self.comparison.sides, strict=True)
        for start, side in heads:
            network.vertices.append((f"{start}: {shorten(side.text(0, 25), 24)}", "version", ""))
        tails = [first, first + 1]
        for number, bracket in enumerate(self.alignment.brackets, first + 2):
            label = f"{bracket.steps[-1].kind} from +{bracket.start:,}: {bracket.label}"
            network.vertices.append((label, "version", bracket.sign))
            network.arcs += ((tail, number, 0, False) for tail in tails)
            if bracket.current:
                network.lit.add(number)
            tails = [number]
        return network

    def _starts(self) -> list[str]:
        at = self.frame.numbering.at
        return [f"{side.letter} {at(side.start)}" for side in self.comparison.sides]

    def _suffix_y(self, row: int) -> float:
        return self.top + (_ABOVE + (row + 0.5) * _SUFFIX) * self.scale

    def _bracket_y(self, row: int) -> tuple[float, float]:
        """Of its line and of its label."""
        line = _ABOVE + 2 * _SUFFIX + 4 + (row - 1) * _ROW if row else _ABOVE - 5
        label = line + 7.5 if row else line - 8
        return self.top + line * self.scale, self.top + label * self.scale

    def _cell(self, side: Suffix, column: Column, y: float, palette: Palette) -> list[Mark]:
        if column.start > side.size:
            return []
        scale, width = self.scale, column.right - column.left
        x, state = self.left + (column.left + width / 2) * scale, self._state(side, column)
        fill, outline = {
            "matched": (palette.fresh_wash, palette.border),
            "mismatch": (palette.error_wash, palette.error),
            "collision": (palette.warning_wash, palette.warning),
            "end": (None, None),
        }.get(state, (palette.field, palette.border))
        half = (width / 2 - 1) * scale, (_SUFFIX / 2 - 1) * scale
        box = Shape("box", x, y, *half, fill, outline, classes=f"aligned {side.letter} {state}")
        ink, size = palette.muted if state in ("open", "end") else palette.text, TYPE
        if state == "end":
            text = "end"
        elif column.stop - column.start == 1:
            text, ink, size = token(side.text(column.start, 1)), palette.text, 13
        elif column is self.alignment.columns[-1]:
            text = "…"
        else:
            length, columns = column.stop - column.start, int((width - 6) / mono_width("0", TYPE))
            text = spelled(visible(side.text(column.start, min(20, length))), length <= 20, columns)
        classes = f"spelling {side.letter}"
        return [box, Text(x, y, text, ink, size * scale, mono=True, classes=classes)]

    def _state(self, side: Suffix, column: Column) -> str:
        comparison, index = self.comparison, self.frame.index
        if column.start == side.size:
            return "end"
        if column.stop <= comparison.matched(index):
            # Spelling a long stretch would slow every paint, and only a few characters show.
            differs = comparison.first_difference(column.start, min(20, column.stop - column.start))
            return "matched" if differs is None else "collision"
        return "mismatch" if column.start == comparison.mismatch(index) else "open"

    def _bracket(self, bracket: Bracket, palette: Palette) -> list[Mark]:
        scale, (y, label_y) = self.scale, self._bracket_y(bracket.row)
        colour, wash = palette.probe(bracket.sign)
        left = self.left + (self.alignment.x(bracket.start) + 2) * scale
        right = self.left + (self.alignment.x(bracket.stop) - 2) * scale
        tip, x = y + (-3 if bracket.row else 3.5) * scale, (left + right) / 2
        classes = f"{bracket.sign} current" if bracket.current else bracket.sign
        if len(bracket.steps) > 1:
            classes += " folded"
        points = (left, tip), (left, y), (right, y), (right, tip)
        marks: list[Mark] = [
            Line(points, colour, 2.8 if bracket.current else 1.4, classes=f"bracket {classes}"),
            Text(x, label_y, bracket.label, colour, TYPE * scale, bold=bracket.current)._replace(
                classes=f"probe {classes}", about=self.about(bracket)
            ),
        ]
        if bracket.current:
            marks.insert(0, Shape("box", x, label_y, (right - left) / 2, 6.5 * scale, wash))
        return marks

    def _about_step(self) -> str:
        step = self.comparison.steps[self.frame.index]
        return in_full(self.comparison, step, self.frame.numbering) if step.kind in PROBES else ""

    def about(self, bracket: Bracket) -> str:
        if len(bracket.steps) == 1:
            return in_full(self.comparison, bracket.steps[0], self.frame.numbering)
        labels = [Bracket([step], 0, True).label for step in bracket.steps[-_MOST_LISTED:]]
        if len(bracket.steps) > _MOST_LISTED:
            labels.insert(0, "…")
        return "\n".join([bracket.label, *labels])

    def _about_cell(self, side: Suffix, column: Column) -> str:
        start, numbering = side.start + column.start, self.frame.numbering
        length = min(column.stop, side.size) - column.start
        if length <= 0:
            return f"The text of {side.letter} has ended"
        text = side.text(column.start, min(length, 41))
        if length == 1:
            return f"{side.letter} {numbering.at(start)}\n{character(text)}"
        where = f"{side.letter} {numbering.range(start, start + length)}"
        return f"{where} · {count(length, 'character')}\n{shorten(text, 40)}"
