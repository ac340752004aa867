"""The lines of the version graph that are in view, as marks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from explorer.core.interface import ROTATION_CASES, ledger
from explorer.scene.palette import ROLE_COLOURS, Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text, text_width
from explorer.scene.versions.outline import Outline
from explorer.scene.words import Numbering, count, title

_INITIALS = ["".join(word[0] for word in case.split("-")).upper() for case in ROTATION_CASES]


@dataclass(frozen=True)
class Sheet:
    """The part of the graph in view, and how it is drawn."""

    width: float
    top: int  # the first line
    lines: int
    selected: int
    compared: int | None = None
    scale: float = 1.0
    rotations: bool = False  # whether versions that rotated are marked
    tint: Callable[[int], tuple[str, str]] | None = None  # a version's colour, and its value
    lit: NDArray[np.bool_] | None = None  # by id: the versions highlighted in passing

    def is_lit(self, version: int) -> bool:
        return self.lit is not None and version < len(self.lit) and bool(self.lit[version])

    @property
    def row_height(self) -> float:
        return round(30 * self.scale)

    def y(self, line: float) -> float:
        return (line - self.top + 0.5) * self.row_height


def lit_colours(palette: Palette) -> tuple[str, str]:
    """The fill and the rim of a version that is highlighted in passing."""
    return ("#4a4016", "#e3c237") if palette.dark else ("#fff3b8", "#b08d00")


def draw_versions(
    outline: Outline, sheet: Sheet, palette: Palette, numbering: Numbering
) -> list[Mark]:
    return _Drawing(outline, sheet, palette, numbering).marks()


class _Drawing:
    def __init__(
        self, outline: Outline, sheet: Sheet, palette: Palette, numbering: Numbering
    ) -> None:
        self.outline, self.sheet, self.palette, self.numbering = outline, sheet, palette, numbering
        last = min(sheet.top + sheet.lines, outline.folds.lines(len(outline)))
        self.shown = {line: outline.folds.rows_of(line) for line in range(sheet.top, last)}
        self.deepest = max(
            (outline.lane[outline.order[rows[0]]] for rows in self.shown.values()), default=0
        )
        self.step = min(21 * sheet.scale, 0.3 * sheet.width / max(1, self.deepest))
        self.half = sheet.row_height / 2
        self.legs = outline.path(sheet.selected)
        self.back: list[Mark] = []
        self.lines: list[Line] = []
        self.front: list[Mark] = []

    def marks(self) -> list[Mark]:
        for line, rows in self.shown.items():
            if len(rows) > 1:
                self.fold(rows, self.sheet.y(line))
            else:
                self.version(rows[0], self.sheet.y(line))
        self.lines.sort(key=lambda line: line.width)
        return [*self.back, *self.lines, *self.front]

    def x(self, lane: int) -> float:
        return 24 * self.sheet.scale + lane * self.step

    def label_x(self, lane: int) -> float:
        """Labels line up, unless their lane is deep."""
        return self.x(max(lane, min(self.deepest, 3))) + 14 * self.sheet.scale

    def lit(self, lane: int, row: float) -> bool:
        """Whether the path to the selection runs down this lane at this height."""
        if lane >= len(self.legs):
            return False
        rows, (first, last, turn) = self.outline.row, self.legs[lane]
        return rows[first] <= row <= (rows[turn] - 0.5 if turn >= 0 else rows[last])

    def line(self, on: bool, *points: Point) -> None:
        style = (self.palette.accent, 2.6) if on else (self.palette.line, 1.4)
        self.lines.append(Line(points, *style, curved=len(points) == 4))

    def passing(self, lanes: int, row: int, y: float) -> None:
        for lane in range(lanes):
            self.line(
                self.lit(lane, row), (self.x(lane), y - self.half), (self.x(lane), y + self.half)
            )

    def enter(self, row: int, y: float) -> bool:
        """Draw the lanes that pass a row and the edge that reaches it. Is it on the path?"""
        outline, number = self.outline, self.outline.order[row]
        lane, x = outline.lane[number], self.x(outline.lane[number])
        self.passing(lane, row, y)
        on = self.lit(lane, row) and row <= outline.row[self.legs[lane][1]]
        if outline.head[number] == number and number:
            left = self.x(lane - 1)
            self.line(on, (left, y - self.half), (left + 2, y - 2), ((left + x) / 2, y), (x, y))
        elif number:
            self.line(on, (x, y - self.half), (x, y))
        return on

    def fold(self, rows: range, y: float) -> None:
        outline, palette, scale = self.outline, self.palette, self.sheet.scale
        on, first = self.enter(rows[0], y), outline.order[rows[0]]
        lane = outline.lane[first]
        if rows.stop < len(outline):  # open the lanes that the next row expects
            below = outline.order[rows.stop]
            for going in range(lane, outline.lane[below] + (outline.head[below] != below)):
                ends = (self.x(lane), y), (self.x(going), y + self.half)
                self.line(self.lit(going, rows.stop - 0.5), *ends)
        edge = palette.accent if on else palette.muted
        self.front.append(
            Shape("box", self.x(lane), y, 4.5 * scale, 9 * scale, palette.card, edge, 1.5)
        )
        left, text = self.label_x(lane), f"⋯ {count(len(rows), 'version')}"
        self.front.append(
            Text(left, y, text, palette.muted, 12 * scale, 0, room=self.sheet.width - left - 8)
        )

    def version(self, row: int, y: float) -> None:
        outline, sheet, palette, scale = self.outline, self.sheet, self.palette, self.sheet.scale
        number, columns = outline.order[row], ledger(outline.history)
        lane, on, chosen = outline.lane[number], self.enter(row, y), number == sheet.selected
        star = "★ " * (number in columns.bookmarks)
        x, right = self.x(lane), sheet.width - 10
        if outline.heir[number] >= 0:
            self.line(self.lit(lane, row + 0.25), (x, y), (x, y + self.half))
        if sheet.is_lit(number):
            size = sheet.width / 2 - 3, self.half - 1
            self.back.append(Shape("box", sheet.width / 2, y, *size, *lit_colours(palette), 1.6))
        if chosen or number == sheet.compared:
            wash, rim = (palette.accent_wash, None) if chosen else (None, palette.accent)
            self.back.append(
                Shape(
                    "box",
                    sheet.width / 2,
                    y,
                    sheet.width / 2 - 5,
                    self.half - 1,
                    wash,
                    rim,
                    1.2,
                    True,
                )
            )
        fill, remark = (
            sheet.tint(number) if sheet.tint else (palette.accent if chosen else palette.card, "")
        )
        r, edge = 5.5 * scale, palette.accent if on else palette.muted
        if sheet.rotations and (cases := columns.rotations[number]):
            remark = " ".join(name for bit, name in enumerate(_INITIALS) if cases >> bit & 1)
            self.front.append(
                Shape("diamond", x, y, 1.35 * r, 1.35 * r, ROLE_COLOURS["rotated"][0], edge, 1.4)
            )
        else:
            self.front.append(Shape("circle", x, y, r, r, fill, edge, 1.7))
        if remark:
            self.front.append(Text(right, y, remark, palette.muted, 10.5 * scale, 1.0))
            right -= text_width(remark, 10.5 * scale) + 6
        left, text = (
            self.label_x(lane),
            f"v{number}  {star}{title(outline.history.versions[number], self.numbering)}",
        )
        self.front.append(
            Text(left, y, text, palette.text, 12.5 * scale, 0, chosen, room=max(1, right - left))
        )
        for other in columns.links.get(number, ())[:4]:
            line = outline.folds.line_of(outline.row[other])
            if not chosen and not -2 < line - sheet.top < sheet.lines + 2:
                tip = y + (self.half if line > sheet.top else -self.half)
                stub = ((x, y), (8.0, y), (5.0, y), (5.0, tip))
                self.lines.append(Line(stub, palette.muted, 1.1, True, True))
                continue  # whole, the links that leave the view would be one smear
            far = sheet.y(max(sheet.top - 2, min(sheet.top + sheet.lines + 2, line)))
            curve = (
                (self.x(min(outline.lane[other], self.deepest)), far),
                (0.0, far),
                (0.0, y),
                (x, y),
            )
            self.lines.append(
                Line(curve, palette.accent if chosen else palette.muted, 1.1, True, True)
            )
