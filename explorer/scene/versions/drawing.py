"""The lines of the version list that are in view, as marks."""

from functools import partial

from explorer.core.interface import Credit, ledger
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Shape, Text, safe_width, text_width
from explorer.scene.versions.lane_lines import MergeLines, TreeLines
from explorer.scene.versions.names import author_name, day_of, headline
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.sheet import HistoryDisplay, lit_colours, rotation_initials
from explorer.scene.words import Numbering, count, row_title, shorten, visible


def draw_versions(
    outline: Outline, sheet: HistoryDisplay, palette: Palette, numbering: Numbering
) -> list[Mark]:
    return _VersionListDrawing(outline, sheet, palette, numbering).marks()


class _VersionListDrawing:
    def __init__(
        self, outline: Outline, sheet: HistoryDisplay, palette: Palette, numbering: Numbering
    ) -> None:
        self.outline, self.sheet, self.palette, self.numbering = outline, sheet, palette, numbering
        last = min(sheet.top + sheet.lines, outline.folds.lines(outline.rows))
        self.shown = {line: outline.folds.rows_of(line) for line in range(sheet.top, last)}
        self.lanes = (
            MergeLines(outline, outline.merges, sheet, palette, self.shown.values())
            if outline.merges
            else TreeLines(outline, sheet, palette, self.shown.values())
        )
        self.half = sheet.row_height / 2
        self.back: list[Mark] = []
        self.lines: list[Line] = []
        self.front: list[Mark] = []

    def marks(self) -> list[Mark]:
        for line, rows in self.shown.items():
            number, y = self.outline.order[rows[0]], self.sheet.y(line)
            x = self.lanes.draw(rows, y)
            if len(rows) > 1:
                self.fold(number, len(rows), x, y)
            else:
                self.version(number, y)
                self.links(number, y)
        lines = sorted([*self.lines, *self.lanes.lines()], key=lambda line: line.width)
        return [*self.back, *lines, *self.front]

    def rim(self, number: int) -> str:
        on_path = self.outline.holds(number, self.sheet.selected)
        return self.palette.accent if on_path else self.palette.muted

    def fold(self, first: int, rows: int, x: float, y: float) -> None:
        palette, scale = self.palette, self.sheet.scale
        left, text = self.lanes.words_x(first), f"⋯ {count(rows, 'version')}"
        self.front += (
            Shape("box", x, y, 4.5 * scale, 9 * scale, palette.card, self.rim(first), 1.5),
            Text(left, y, text, palette.muted, 12 * scale, 0, room=self.sheet.width - left - 8),
        )

    def version(self, number: int, y: float) -> None:
        outline, sheet, palette, scale = self.outline, self.sheet, self.palette, self.sheet.scale
        columns, chosen = ledger(outline.history), number == sheet.selected
        x, right = self.lanes.dot_x(number), sheet.width - 10
        middle, half_height = sheet.width / 2, self.half - 1
        box = partial(Shape, "box", middle, y)
        if sheet.is_lit(number):
            self.back.append(box(middle - 3, half_height, *lit_colours(palette), 1.6))
        elif sheet.is_match(number):
            self.back.append(box(middle - 3, half_height, lit_colours(palette)[0], classes="match"))
        if chosen or number == sheet.compared:
            wash, rim = (palette.accent_wash, None) if chosen else (None, palette.accent)
            self.back.append(box(middle - 5, half_height, wash, rim, 1.2, True))
        fill, remark = (
            sheet.colouring.tint(number)
            if sheet.colouring
            else (palette.accent if chosen else palette.card, "")
        )
        r, edge = self.lanes.radius, self.rim(number)
        if sheet.rotations and (cases := columns.rotations[number]):
            remark = rotation_initials(cases)
            self.front.append(
                Shape("diamond", x, y, 1.35 * r, 1.35 * r, palette.role("rotated")[0], edge, 1.4)
            )
        else:
            self.front.append(Shape("circle", x, y, r, r, fill, edge, 1.7))
        left, version = self.lanes.words_x(number), outline.history.versions[number]
        star = "★ " if number in columns.bookmarks else ""
        credit = columns.credit.get(number) if sheet.two_lines else None
        if credit:
            self.byline(number, credit, remark, left, y + 8 * scale)
            y -= 7 * scale
            text = star + headline(version, self.numbering)
        else:
            text = f"v{number}  {star}{row_title(version, self.numbering)}"
            if remark:
                self.front.append(Text(right, y, remark, palette.muted, 10.5 * scale, 1.0))
                right -= text_width(remark, 10.5 * scale) + 6
        ink = palette.line if outline.discarded(number) else palette.text
        self.front.append(
            Text(left, y, text, ink, 12.5 * scale, 0, chosen, room=max(1, right - left))
        )

    def byline(self, number: int, credit: Credit, remark: str, left: float, y: float) -> None:
        """A commit's second line: its date, author and id, and its hash if there is room."""
        size, ink, right = 11 * self.sheet.scale, self.palette.muted, self.sheet.width - 10
        day = visible(day_of(self.outline.history, number))
        text = "  ".join(filter(None, [day, shorten(author_name(credit), 60)]))
        spare = right - left - 0.9 * safe_width(text, size)
        whole = f"{visible(credit.commit[:7])}  v{number}"
        tail = remark or (whole if text_width(whole, size) <= spare else f"v{number}")
        self.front.append(Text(right, y, tail, ink, size, 1.0))
        right -= text_width(tail, size) + 2
        self.front.append(Text(left, y, text, ink, size, 0, room=max(1, right - left)))

    def links(self, number: int, y: float) -> None:
        """Those that have no lane curve round the left of the lanes."""
        outline, sheet, palette, lanes = self.outline, self.sheet, self.palette, self.lanes
        links = [
            other
            for other in ledger(outline.history).links.get(number, ())[:4]
            if outline.shows(other) and not lanes.draws_link(number, other)
        ]
        x, r, chosen = lanes.dot_x(number), lanes.radius, number == sheet.selected
        link_colour = palette.accent if chosen else palette.muted
        if links:
            head = (x - r - 5, y - 3), (x - r - 1, y), (x - r - 5, y + 3)
            self.front.append(Line(head, link_colour, 1.2))
        for other in links:
            line = outline.folds.line_of(outline.row[other])
            if not chosen and not -2 < line - sheet.top < sheet.lines + 2:
                tip = y + (self.half if line > sheet.top else -self.half)
                stub = ((x, y), (8.0, y), (5.0, y), (5.0, tip))
                self.lines.append(Line(stub, palette.muted, 1.1, True, True))
                continue  # drawn in full, the links that leave the view would overlap
            far = sheet.y(max(sheet.top - 2, min(sheet.top + sheet.lines + 2, line)))
            curve = ((lanes.dot_x(other), far), (0.0, far), (0.0, y), (x, y))
            self.lines.append(Line(curve, link_colour, 1.1, True, True))
