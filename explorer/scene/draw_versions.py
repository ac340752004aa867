"""The rows of the version graph that are in view, as marks."""

from dataclasses import dataclass

from explorer.scene.marks import Line, Mark, Shape, Text
from explorer.scene.outline import Outline
from explorer.scene.palette import Palette
from explorer.scene.words import Numbering, title


@dataclass(frozen=True)
class Sheet:
    """The part of the graph in view, and how it is drawn."""

    width: float
    top: int  # the first row
    rows: int
    selected: int
    compared: int | None = None
    scale: float = 1.0

    @property
    def row_height(self) -> float:
        return round(30 * self.scale)

    def y(self, row: float) -> float:
        return (row - self.top + 0.5) * self.row_height


def draw_versions(
    outline: Outline, sheet: Sheet, palette: Palette, numbering: Numbering
) -> list[Mark]:
    scale, half = sheet.scale, sheet.row_height / 2
    rows = range(sheet.top, min(sheet.top + sheet.rows, len(outline)))
    shown = [outline.order[row] for row in rows]
    deepest = max((outline.lane[version] for version in shown), default=0)
    step = min(21 * scale, 0.4 * sheet.width / max(1, deepest))
    column = min(outline.lanes - 1, 3)  # labels line up, unless their lane is deeper than this
    legs = outline.path(sheet.selected)

    def x(lane: int) -> float:
        return 24 * scale + lane * step

    def lit(lane: int, row: float) -> bool:
        """Whether the path to the selection runs down this lane at this height."""
        if lane >= len(legs):
            return False
        first, last, turn = legs[lane]
        return (
            outline.row[first]
            <= row
            <= (outline.row[turn] - 0.5 if turn >= 0 else outline.row[last])
        )

    back: list[Mark] = []
    lines: list[Line] = []
    front: list[Mark] = []

    def line(on: bool, *points: tuple[float, float]) -> None:
        style = (palette.accent, 2.6) if on else (palette.line, 1.4)
        lines.append(Line(points, *style, curved=len(points) == 4))

    for row, number in zip(rows, shown, strict=True):
        lane, y = outline.lane[number], sheet.y(row)
        for passing in range(lane):
            line(lit(passing, row), (x(passing), y - half), (x(passing), y + half))
        on_path = (
            lit(lane, row)
            and outline.head[number] == legs[lane][0]
            and (row <= outline.row[legs[lane][1]])
        )
        if outline.head[number] == number and number:
            left = x(lane - 1)
            line(on_path, (left, y - half), (left + 2, y - 2), (left + step / 2, y), (x(lane), y))
        elif number:
            line(on_path, (x(lane), y - half), (x(lane), y))
        if outline.heir[number] >= 0:
            line(lit(lane, row + 0.25), (x(lane), y), (x(lane), y + half))
        chosen = number == sheet.selected
        if chosen or number == sheet.compared:
            fill, edge = (palette.accent_wash, None) if chosen else (None, palette.accent)
            back.append(
                Shape(
                    "box", sheet.width / 2, y, sheet.width / 2 - 5, half - 1, fill, edge, 1.2, True
                )
            )
        fill = palette.accent if chosen else palette.card
        edge = palette.accent if on_path else palette.muted
        front.append(Shape("circle", x(lane), y, 5.5 * scale, 5.5 * scale, fill, edge, 1.7))
        version = outline.history.versions[number]
        left = x(max(lane, column)) + 15 * scale
        text = f"v{number}  {title(version, numbering)}"
        front.append(
            Text(left, y, text, palette.text, 12.5 * scale, 0, chosen, room=sheet.width - left - 8)
        )
        for other in outline.history._columns.links.get(number, ()):
            there = max(rows.start - 2, min(rows.stop + 2, outline.row[other]))
            far, near = (x(min(outline.lane[other], deepest)), sheet.y(there)), (x(lane), y)
            curve = (far, (0.0, far[1]), (0.0, y), near)
            lines.append(Line(curve, palette.accent if chosen else palette.muted, 1.1, True, True))
    return back + sorted(lines, key=lambda line: line.width) + front
