"""A report's steps as a film, so that they are exported like the steps of our own edits."""

import textwrap
from dataclasses import dataclass
from pathlib import Path

from explorer.core import NodeView
from explorer.lab.debugging.report import DebugStep, Report
from explorer.scene.export.figure import without_strip_cover
from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Network, Room
from explorer.scene.steps.film import Film, Frame, Hit, Picture, Script
from explorer.scene.structure.pointer_picture import PointerPicture
from explorer.scene.structure.tree_row import TreeRow
from explorer.scene.words import shorten, visible

_SLOT, _LEVEL = 44, 56  # pixels for a node and its balance, across and down
_WIDE = 760  # a picture gets wider than this only to avoid folding
_AROUND = Room(150, 104)  # for tags, captions, and the strip or the note
_NEIGHBOURS, _MOST_VARIABLES, _LONGEST_VERDICT = 3, 6, 700
_COLUMNS, _LIT_COLUMNS = 60, 88  # after which a line is cut


class ReportPicture(Picture):
    def __init__(self, trees: TreeRow | PointerPicture, room: Room) -> None:
        self._trees, self._room, self.legend = trees, room, trees.legend()

    def marks(
        self,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: Picture | None = None,
        share: float = 1.0,
    ) -> list[Mark]:
        return without_strip_cover(self._trees.marks(*self._room, palette, None), palette)

    def hit(self, x: float, y: float) -> Hit | None:
        return None

    def network(self) -> Network:
        return self._trees.network(self._room)

    def needed(self) -> Room:
        width, height, scale = self._room
        scene = self._trees.scene(self._room)
        left, top, right, bottom = scene.bounds()
        across = max(360, (right - left + 1) * _SLOT + _AROUND.width)
        down = (bottom - top + 1) * _LEVEL + _AROUND.height
        snug = Room(min(width, across * scale), min(height, down * scale), scale)
        widths = min(snug.width, _WIDE * scale), snug.width, width
        rooms = (snug._replace(width=each) for each in widths)
        unfolded = (r for r in rooms if len(self._trees.scene(r).glyphs) >= len(scene.glyphs))
        return next(unfolded, self._room)


@dataclass(kw_only=True)
class _ReportFrame(Frame):
    trees: TreeRow | PointerPicture

    def picture(self, room: Room) -> Picture:
        return ReportPicture(self.trees, room)


class ReportFilm(Film):
    """In place of pseudocode it has the user's lines around that of the step, and the variables."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.title = shorten(report.path.name, 40)
        self.title += f" · {report.heading}" if report.fault else ""

    def __len__(self) -> int:
        return len(self.report.moments)

    def frame(self, index: int) -> Frame:
        step = self.report.moments[index]
        return _ReportFrame(
            trees=step.picture,
            legend=step.picture.legend(),
            verdict=f"Verdict: {self._verdict(step)}",
            broken=bool(self.report.fault),
        )

    def script(self, index: int) -> Script:
        step = self.report.moments[index]
        code, lit = self._listing(step)
        line = code[lit].strip().removeprefix(str(step.line)).strip() if code else ""
        place = f"Line {step.line} of {code[0]}" if code else ""
        if step.variables:
            shown = step.variables[:_MOST_VARIABLES]
            code += ["", "Variables", *(shorten(f" {a} = {b}", _COLUMNS) for a, b in shown)]
            if more := len(step.variables) - len(shown):
                code.append(f" and {more} more")
        return Script(step.sentence, code, lit, list(step.stack), quotation=(place, line))

    def role(self, index: int) -> str:
        return self.report.roles[index]

    def topic(self, index: int) -> str:
        return next(each.title for each in self.report.chapters if index < each.stop)

    def touches(self, index: int, node: NodeView) -> bool:
        return False

    def _verdict(self, step: DebugStep) -> str:
        """Without its details, at the step whose own sentence gives them."""
        start, _, details = self.report.message.partition(": ")
        is_told = step.wrong and details and details[1:40] in step.sentence
        return shorten(f"{start}." if is_told else self.report.message, _LONGEST_VERDICT)

    def _listing(self, step: DebugStep) -> tuple[list[str], int]:
        """Its rows under the file's name, and which is the step's own."""
        lines = lines_around(self.report.source_of(step.file), step.line, _NEIGHBOURS)
        if not lines or not step.line:
            return [], -1
        columns = max(_COLUMNS, min(_LIT_COLUMNS, len(lines[step.line])))
        digits = len(str(max(lines)))
        rows = [f" {number:{digits}}  {shorten(line, columns)}" for number, line in lines.items()]
        name = shorten(Path(step.file or self.report.path).name.strip(), _COLUMNS)
        return [name, *rows], 1 + step.line - min(lines)


def lines_around(source: str, line: int | None, neighbours: int) -> dict[int, str]:
    """By number, printable, and without the indentation that they share."""
    lines = source.removesuffix("\n").split("\n")
    if not line or not 0 < line <= len(lines):
        return {}
    first = max(1, line - neighbours)
    near = (
        visible(each[:500].expandtabs(4).rstrip()) for each in lines[first - 1 : line + neighbours]
    )
    return dict(enumerate(textwrap.dedent("\n".join(near)).split("\n"), first))
