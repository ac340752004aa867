"""The Overview's labels. Each is joined to its own dot, which is darker than those without one.

In a tree that lies across, a label is a box whose point touches the dot. In an upright tree the
labels stand in one column, and a line leads to each.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.core.interface import ledger
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text
from explorer.scene.symbols import cut
from explorer.scene.versions.cards import TYPE
from explorer.scene.versions.names import day_of, headline, with_tags
from explorer.scene.versions.placement import Ids, Placement, Viewport
from explorer.scene.versions.sheet import HistoryDisplay, Measure, lit_colours
from explorer.scene.words import Numbering, shorten, visible

_POINT, _PADDING = 6, 3  # of a box: the length of its point, and the room around its words
_BEND = 18  # between an upright tree and its labels, where a line may slant
Claim = list[int]  # versions that would like a label, in order


class DotLabel(NamedTuple):
    version: int
    dot: Point
    text: Text


@dataclass(frozen=True)
class Labeller:
    tree: Placement
    view: Viewport
    sheet: HistoryDisplay
    measure: Measure
    radius: float  # of a dot without a label
    rings: list[tuple[float, float, float]]  # of matches and chosen versions: x, y and radius
    right: float  # where the tree ends

    def placed(
        self, chosen: Claim, named: Claim, others: Claim, plain: Claim, numbering: Numbering
    ) -> list[DotLabel]:
        """One label to a row, for whichever version comes first and can have it."""
        size, height = TYPE * self.sheet.scale, self.view.height
        favoured, claimed = {*chosen, *named}, dict.fromkeys([*chosen, *named, *others])
        wanted = list(claimed | dict.fromkeys(plain))
        xs, ys = self.tree.points(self.view, np.array(wanted))
        seen = np.flatnonzero((size / 2 < ys) & (ys < height - size / 2) & (xs >= 0))
        firsts = seen[np.unique(ys[seen].astype(int), return_index=True)[1]]  # of each pixel row
        seen = np.union1d(seen[seen < len(claimed)], firsts)
        pitch = math.ceil(1.35 * size)
        free, labels = bytearray(b"\1") * (int(height) + 2 * pitch), list[DotLabel]()
        for at, x, y in zip(seen.tolist(), xs[seen].tolist(), ys[seen].tolist(), strict=True):
            number = wanted[at]
            bold, is_favoured = number in chosen, number in favoured
            # A named version's label steps aside for another, unless their lines would cross.
            movable = is_favoured and not bold and not self.tree.across
            for step in sorted(range(-pitch, pitch + 1), key=abs) if movable else (0,):
                row = y + step
                if not (size / 2 < row < height - size / 2 and free[int(row) + pitch]):
                    continue
                if step and any((y - dot[1]) * (row - text.y) < 0 for _, dot, text in labels):
                    continue
                if not is_favoured and self._meets_ring((x, y), x, max(x + _POINT, self._column)):
                    break
                text = Text(self._column, row, self._words(number, numbering), "", size, 0, bold)
                found = self._beside((x, y), text, is_favoured) if self.tree.across else text
                if found and (found := self._cut_to_fit(found)).text:
                    first, last = sorted((int(y), int(row)))
                    free[first + 1 : last + 2 * pitch] = bytes(last - first + 2 * pitch - 1)
                    labels.append(DotLabel(number, (x, y), found))
                break
        return labels

    def leaders(self, labels: list[DotLabel], dots: Ids, palette: Palette) -> list[Mark]:
        """In an upright tree, the line from each dot to its label. It dips under other dots."""
        if self.tree.across:
            return []
        xs, ys = self.tree.points(self.view, dots)
        dip = min(self.view.cell_height / 2, self.radius + 3)
        lines: list[Mark] = []
        for _, (x, y), text in labels:
            route = [(x, y), (self.right + 4, y)]
            if dip > self.radius + 0.5 and ((ys == y) & (xs > x)).any():
                route[1:] = (min(x + dip, self.right), y + dip), (self.right + 4, y + dip)
            route += (text.x - 8, text.y), (text.x - _PADDING, text.y)
            pen = (palette.accent, 1.2) if text.bold else (palette.muted, 0.8)
            lines.append(Line(tuple(route), *pen, classes="leader"))
        return lines

    def marks(self, labels: list[DotLabel], palette: Palette) -> list[Mark]:
        marks: list[Mark] = []
        sheet, ringed = self.sheet, {(x, y) for x, y, _ in self.rings}
        for number, (x, y), text in labels:
            ink, half = palette.accent if text.bold else palette.text, self._width(text) / 2
            middle, half = text.x + half, half + _PADDING
            lit = sheet.is_lit(number) or sheet.is_match(number)
            paints = lit_colours(palette) if lit else (palette.card, palette.line)
            if self.tree.across:  # the box hides half of the diamond
                side = middle + math.copysign(half, x - middle)
                point = side, y, _POINT + 2, 0.4 * text.size, paints[1]
                marks.append(Shape("diamond", *point, classes="leader"))
            if lit or self.tree.across:
                marks.append(Shape("box", middle, text.y, half, 0.62 * text.size, *paints))
            if (x, y) not in ringed:
                r, fill = self._reach((x, y)), self._fill(number, palette)
                marks.append(Shape("circle", x, y, r, r, fill, ink, classes="labelled"))
            marks.append(text._replace(colour=ink, classes="label"))
        return marks

    @property
    def _column(self) -> float:
        """Where the labels of an upright tree start."""
        return 0 if self.tree.across else self.right + _BEND + 8

    def _fill(self, number: int, palette: Palette) -> str | None:
        """A labelled dot still shows what its colour or its diamond says."""
        if self.sheet.rotations and ledger(self.tree.outline.history).rotations[number]:
            return None
        return self.sheet.colouring.tint(number)[0] if self.sheet.colouring else palette.text

    def _words(self, number: int, numbering: Numbering) -> str:
        version = self.tree.outline.history.versions[number]
        if self.tree.across and version.label:
            words = with_tags(version, shorten(version.label, 40))
        else:
            words = f"v{number}  {headline(version, numbering)}"
        words = f"★ {words}" if version.bookmarked else words
        day = day_of(version.history, number)
        return f"{visible(day)}  {words}" if day else words

    def _beside(self, dot: Point, text: Text, is_favoured: bool) -> Text | None:
        """Right of the dot, or left of it for a favoured one, where it would hide no ring."""
        gap, width = self._reach(dot) + _POINT + _PADDING, self._width(text)
        right, left = dot[0] + gap, dot[0] - gap - width
        for x in (right, left) if is_favoured and left > _PADDING else (right,):
            if not self._meets_ring(dot, x - _PADDING, x + width + _PADDING, 0.62 * text.size):
                return text._replace(x=x)
        return text._replace(x=right) if text.bold else None

    def _reach(self, dot: Point) -> float:
        """The radius of a labelled dot, or of its ring."""
        own = (r for x, y, r in self.rings if (x, y) == dot)
        return max(own, default=max(2.6, self.radius + 0.5))

    def _meets_ring(self, dot: Point, left: float, right: float, half: float = 0) -> bool:
        """Whether another version's ring reaches into a band that is level with the dot."""
        return any(
            abs(y - dot[1]) < half + r and left - r < x < right + r and (x, y) != dot
            for x, y, r in self.rings
        )

    def _width(self, text: Text) -> float:
        return self.measure(text.text, text.size, text.bold)

    def _cut_to_fit(self, text: Text) -> Text:
        room = self.view.width - text.x - 4
        words = cut(text.text, room, lambda words: self.measure(words, text.size, text.bold))
        return text._replace(text=words)
