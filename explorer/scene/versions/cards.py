"""The version tree as cards, each with its edit and its text around the change."""

import re
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.core import Delete, Insert, Split, Version
from explorer.core.interface import footprints, ledger, lenders_of, spell
from explorer.scene.edit_spans import brought
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text
from explorer.scene.symbols import JOINER, beginning, bound, cut
from explorer.scene.versions.names import with_tags
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.placement import Placement, Viewport
from explorer.scene.versions.routes import distance_to, link_marks, link_route, rounded
from explorer.scene.versions.sheet import (
    HistoryDisplay,
    Measure,
    lit_colours,
    rotation_initials,
)
from explorer.scene.words import Numbering, mutations, shorten, title, visible

TYPE = 11  # the font size
NARROWEST, WIDEST = 104, 190  # of a cell, which is a card and the gap beside it
COMPACT = 45  # the narrowest cell that holds an id and a short edit
LOWEST, HIGHEST = 66, 84
LINK_KEY = "lends text to, or is merged into"
CARD_HEIGHT, _GUTTER = 50, 8
_CONTEXT = 32  # characters read around an excerpt, to find where its symbols begin
_JOINED_EMOJI = re.compile(f"(?<=[\u2600-\u2bff\ufe0f\U0001f000-\U0001faff]){JOINER}")
_MOST_LINKS = 60


class Excerpt(NamedTuple):
    """Some text, of which `start..stop` is new. An empty range is a deletion; -1 is no change."""

    text: str
    start: int = -1
    stop: int = -1


def excerpt_of(version: Version, room: int) -> Excerpt:
    """At most `room` characters of the string that the edit wrote, around its first change."""
    strings, step = version.strings, next(footprints(version.edit), None)
    names = [name for name in (step.writes if step else ()) if name in strings]
    if isinstance(version.edit, Split) and len(names) == 2:
        left, right = (strings[name] for name in names)
        bar = " | " if room > 10 else "|"
        spare = room - len(bar)
        keep = min(len(left), max(1, spare // 2, spare - len(right)))
        before = spell(left, max(0, len(left) - keep - _CONTEXT), len(left))
        if keep < len(left):
            before = "…" + before[bound(before, len(before) - keep + 1, 1) :]
        text = f"{before}{bar}{spell(right, 0, min(len(right), room))}"
        return Excerpt(_shown(text if len(text) <= room else beginning(text, room - 1) + "…"))
    name = names[0] if names else next(iter(strings), None)
    if name is None:
        return Excerpt("")
    string, spans = strings[name], brought(version, name)
    start, stop = min(spans, default=(0, 0))
    first = max(0, min(start - max(2, (room - stop + start) // 2), len(string) - room))
    if start < stop or not spans:  # skip leading white space, unless a deletion is shown
        ahead = spell(string, first, min(stop if spans else len(string), first + 400))
        blank = len(ahead) - len(ahead.lstrip())
        if 1 < blank < len(ahead):
            first += blank - 1
            start = max(start, first)
    last = min(len(string), first + room)
    low = max(0, first - _CONTEXT)
    near = spell(string, low, min(len(string), last + 1))
    lead, trail = "…" if first else "", "…" if last < len(string) else ""
    a = bound(near, first - low + len(lead), 1)
    b = max(a, bound(near, last - low - len(trail)))
    text = _shown(lead + near[a:b] + trail)
    if not spans:
        return Excerpt(text)
    i, j = (max(0, min(at - low - a + len(lead), len(text))) for at in (start, stop))
    if start < stop and i == j:  # all that is new is under an ellipsis
        i, j = (i - 1, i) if i else (0, 1)
    return Excerpt(text, bound(text, i, -1 if i < j else 1), bound(text, j, 1))


def _shown(text: str) -> str:
    """Like `visible`, but the joiners that make one emoji of several stay."""
    return JOINER.join(map(visible, _JOINED_EMOJI.split(text)))


def short_titles(version: Version, numbering: Numbering) -> list[str]:
    """Names for a version, from the longest to the shortest, for a narrow card."""
    whole, edit = with_tags(version, title(version, numbering)), version.edit
    if version.label:
        return [whole]
    words = numbering.caption(edit, version.parent)
    if numbering.by_site and mutations(edit, version.parent):
        brief = (
            words.replace("recombination", "recomb.").replace(", and ", " +").removesuffix(" more")
        )
        return [whole, words, brief, brief.split(" at ")[0].lstrip("0123456789_+")]
    names = [whole, words, words.rsplit(" at ", 1)[0]]
    if isinstance(edit, Insert) and isinstance(edit.text, str):
        return [*names, "+" + shorten(edit.text, 16)]
    if isinstance(edit, Delete) and edit.stop == edit.start + 1:
        return [*names, "\u2212" + names[-1].removeprefix("delete ")[1:-1]]
    if isinstance(edit, Delete):
        return [
            *names,
            "\u2212" + numbering.before(edit, version.parent).range(edit.start, edit.stop),
        ]
    return [*names, words.split(" ")[0]]


def link_words(version: Version, other: int) -> str:
    """What a dashed link from `other` to this version means."""
    if other in lenders_of(version.edit):
        return f"v{version.id} borrows text from v{other}"
    return f"v{version.id} merges v{other}"


def card_size(tree: Placement, view: Viewport, scale: float) -> Point:
    """Half its width and half its height."""
    gutter = 36 if tree.across else _GUTTER if view.cell_width > 70 * scale else 3
    return (view.cell_width - gutter * scale) / 2, CARD_HEIGHT * scale / 2


def is_compact(view: Viewport, scale: float) -> bool:
    """Whether cards have room only for short titles."""
    return view.cell_width < NARROWEST * scale - 0.01


class Cards:
    """The cards in a view, and the edges and links that pass through it."""

    def __init__(self, tree: Placement, view: Viewport, sheet: HistoryDisplay) -> None:
        self.tree, self.view, self.sheet = tree, view, sheet
        self.half = card_size(tree, view, sheet.scale)
        chains = tree.chains_in(view, tree.count)
        heads = tree.head[chains]
        path = tree.outline.path(sheet.selected)
        near = tree.members(view, chains, beyond=1)
        self.reached = sorted({*near.tolist(), *heads.tolist(), *path[-30:].tolist()} - {0})
        shown = np.sort(near[tree.inside(view, near)])
        xs, ys = tree.points(view, shown)
        self.centres: dict[int, Point] = {
            number: (x, y)
            for number, x, y in zip(shown.tolist(), xs.tolist(), ys.tolist(), strict=True)
        }
        self.compact = is_compact(view, sheet.scale)
        if tree.across:
            self._slide_parents()

    def _slide_parents(self) -> None:
        """A parent may stand screens away from a child, so it slides along their edge into view.

        No card is in its way, since each leaf has a slot of its own.
        """
        tree, view = self.tree, self.view
        top, bottom = view.cell_height / 2, view.height - view.cell_height / 2
        waiting = [k for k, (_, y) in self.centres.items() if top <= y <= bottom]
        while waiting:
            parent = int(tree.parent[waiting.pop()])
            x, y = self.centre_of(parent)
            if top <= bottom and not top <= y <= bottom and x > -view.cell_width / 2:
                self.centres[parent] = x, max(top, min(y, bottom))
                waiting.append(parent)
        self.reached = sorted({*self.reached, *self.centres} - {0})

    def centre_of(self, version: int) -> Point:
        return self.centres.get(version) or self.tree.point(self.view, version)

    def version_at(self, x: float, y: float) -> int | None:
        w, h = self.half
        near = self.centres.items()
        return next((k for k, (a, b) in near if abs(a - x) <= w and abs(b - y) <= h), None)

    def link_at(self, x: float, y: float) -> tuple[int, int] | None:
        return next((pair for pair, route in self.links() if distance_to((x, y), route) < 6), None)

    def edges(self) -> list[tuple[int, list[Point]]]:
        """Each edge's child, and its corners from the parent's card to the child's."""
        tree, reach = self.tree, self._turn(self.half)[1]
        own, children = tree.upright(self.view), np.array(self.reached, np.int64)
        ends = [tree.points(self.view, k) for k in (tree.parent[children], children)]
        columns = [axis.tolist() for end in ends for axis in (end[::-1] if tree.across else end)]
        edges = []
        for child, a, b, c, d in zip(self.reached, *columns, strict=True):
            if tree.across:
                a = self.centres.get(int(tree.parent[child]), (b, a))[1]
                c = self.centres.get(child, (d, c))[1]
            bar = b + own.cell_height / 2
            route = [(a, b + reach), *([(a, bar), (c, bar)] if a != c else []), (c, d - reach)]
            edges.append((child, self._on_screen(route)))
        return edges

    def links(self) -> list[tuple[tuple[int, int], list[Point]]]:
        tree, own, half = self.tree, self.tree.upright(self.view), self._turn(self.half)
        gap = own.cell_width - 2 * half[0], own.cell_height - 2 * half[1]
        cards, links = list(map(self._turn, self.centres.values())), []
        for pair in tree.links_in(self.view, self.sheet.selected, _MOST_LINKS):
            source, target = (self._turn(self.centre_of(end)) for end in pair)
            links.append((pair, self._on_screen(link_route(source, target, cards, half, gap))))
        return links

    def marks(self, palette: Palette, numbering: Numbering, measure: Measure) -> list[Mark]:
        sheet, outline, lines = self.sheet, self.tree.outline, []
        for child, route in self.edges():
            if not self._crosses_view(route):
                continue
            on = outline.holds(child, sheet.selected)
            pen = (palette.accent, 2.6) if on else (palette.line, 1.4)
            curve = rounded(route, 9 * sheet.scale)
            lines.append(Line(curve, *pen, curved=True, classes="edge path" if on else "edge"))
        marks: list[Mark] = [*sorted(lines, key=lambda line: line.width)]
        for pair, route in self.links():
            if not self._crosses_view(route):
                continue
            # A gap in whatever it crosses shows that the two do not join.
            marks += (Line(ends, palette.card, 5) for ends in pairwise(route))
            marks += link_marks(route, sheet.selected in pair, palette, 5 * sheet.scale)
        face = CardFace(outline, sheet, self.half, self.compact)
        for number, centre in self.centres.items():
            marks += face.marks(number, centre, palette, numbering, measure)
        return marks

    def _turn(self, point: Point) -> Point:
        return (point[1], point[0]) if self.tree.across else point

    def _crosses_view(self, route: list[Point]) -> bool:
        right, bottom = self.view.width + 9, self.view.height + 9
        return any(
            max(a, c) > -9 and min(a, c) < right and max(b, d) > -9 and min(b, d) < bottom
            for (a, b), (c, d) in pairwise(route)
        )

    def _on_screen(self, route: list[Point]) -> list[Point]:
        """Clamp far corners, since a painter computes every dash of a line, seen or not."""
        right, bottom = self.view.width + 40, self.view.height + 40
        return [
            (max(-40, min(x, right)), max(-40, min(y, bottom))) for x, y in map(self._turn, route)
        ]


@dataclass(frozen=True)
class CardFace:
    """What is drawn on a card of some size."""

    outline: Outline
    sheet: HistoryDisplay
    half: Point
    compact: bool = False

    def marks(
        self, number: int, centre: Point, palette: Palette, numbering: Numbering, measure: Measure
    ) -> list[Mark]:
        version = self.outline.history.versions[number]
        heading = self._heading(version, centre, palette, numbering, measure)
        is_full = isinstance(last := heading[-1], Text) and last.y > centre[1]
        text = [] if is_full else self._text(version, centre, palette, measure)
        return [self._box(number, centre, palette), *heading, *text]

    @property
    def _padding(self) -> float:
        return (3 if self.compact else 5) * self.sheet.scale

    def _box(self, number: int, centre: Point, palette: Palette) -> Shape:
        sheet = self.sheet
        fill, rim, width, classes = palette.card, palette.line, 1.0, "version"
        if self.outline.holds(number, sheet.selected):
            rim, width, classes = palette.accent, 1.3, "version path"
        if sheet.is_lit(number) if sheet.lit is not None else sheet.is_match(number):
            (fill, rim), width, classes = lit_colours(palette), 1.8, "version match"
        elif number == sheet.selected:
            fill = palette.accent_wash
        if number in (sheet.selected, sheet.compared):
            rim, width = palette.accent, 2.4
            classes += " selected" if number == sheet.selected else " compared"
        gone = self.outline.discarded(number)
        fill = palette.border if gone and fill == palette.card else fill
        return Shape("box", *centre, *self.half, fill, rim, width, gone, classes=classes)

    def _heading(
        self,
        version: Version,
        centre: Point,
        palette: Palette,
        numbering: Numbering,
        measure: Measure,
    ) -> list[Mark]:
        """The id and badges on one line, and the title below; a long title starts on the first."""
        scale, size = self.sheet.scale, TYPE * self.sheet.scale
        left, right = (centre[0] + k * (self.half[0] - self._padding) for k in (-1, 1))
        y, chosen = centre[1] - 15 * scale, version.id == self.sheet.selected

        def width_of(text: str, bold: bool = False) -> float:
            return measure(text, size, bold)

        name = f"v{version.id} ★" if version.bookmarked else f"v{version.id}"
        words = with_tags(version, title(version, numbering))
        ink = palette.accent if chosen else palette.text
        marks: list[Mark] = [Text(left, y, name, ink, size, 0, True, about=words)]
        start, stop = left + width_of(name, True) + 5 * scale, right
        for sign, remark in self._badges(version, y, palette):
            if stop - 2 * sign.rx < start - 5 * scale:
                break
            marks.append(sign._replace(x=stop - sign.rx))
            stop -= 2 * sign.rx + 3 * scale
            if remark and stop - width_of(remark) >= start - 3 * scale:
                marks.append(Text(stop, y, remark, palette.muted, size, 1.0))
                stop -= width_of(remark) + 4 * scale
        if self.compact:
            names = short_titles(version, numbering)
            words = next((each for each in names if width_of(each) <= right - left), names[-1])
            words = cut(words, right - left, width_of)
            return [*marks, Text(left, y + 14 * scale, words, palette.text, size, 0)]
        if version.label and width_of(words) <= stop - start:
            marks.append(Text(start, y, words, palette.text, size, 0))
            words = cut(numbering.caption(version.edit, version.parent), right - left, width_of)
        elif (
            version.label
            and numbering.by_site
            and (named := mutations(version.edit, version.parent))
        ):
            return marks + [
                Text(
                    left,
                    y + 14 * scale * k,
                    cut(line, right - left, width_of),
                    palette.text,
                    size,
                    0,
                )
                for k, line in enumerate((words, named), 1)
            ]
        elif width_of(words) > right - left:
            parts = words.split(" ")
            fits = 0
            while fits + 1 < len(parts) and width_of(" ".join(parts[: fits + 1])) <= stop - start:
                fits += 1
            if fits:
                marks.append(Text(start, y, " ".join(parts[:fits]), palette.text, size, 0))
            words = cut(" ".join(parts[fits:]).lstrip(), right - left, width_of)
        return [*marks, Text(left, y + 14 * scale, words, palette.text, size, 0)]

    def _badges(self, version: Version, y: float, palette: Palette) -> list[tuple[Shape, str]]:
        sheet, r, badges = self.sheet, 5 * self.sheet.scale, []
        if sheet.colouring:
            fill, value = sheet.colouring.tint(version.id)
            badges.append((Shape("circle", 0, y, r, r, fill, palette.muted), value))
        if sheet.rotations and (cases := ledger(version.history).rotations[version.id]):
            sign = Shape("diamond", 0, y, 1.2 * r, 1.2 * r, *palette.role("rotated")[:2])
            badges.append((sign, rotation_initials(cases)))
        if version.id == sheet.compared:
            badges.append((Shape("box", 0, y, 0, 0, None), "compared"))
        return badges

    def _text(
        self, version: Version, centre: Point, palette: Palette, measure: Measure
    ) -> list[Mark]:
        """In three runs that are anchored to the mark, so that no font can move one off it."""
        scale = self.sheet.scale
        size, y = round(TYPE * scale), centre[1] + 14.5 * scale

        def width_of(text: str) -> float:
            return measure(text, size, bold=False, mono=True)

        width = 2 * (self.half[0] - self._padding + scale)
        room = int(width / width_of("0"))
        while True:
            text, start, stop = excerpt_of(version, room)
            runs = (text[:start], text[start:stop], text[stop:]) if start >= 0 else ("", "", text)
            widths = [width_of(run) for run in runs]
            if sum(widths) <= width or room <= 3:
                break
            room -= max(1, int(room * (1 - width / sum(widths)) / 2))
        a = centre[0] - self.half[0] + self._padding + widths[0]
        b = a + widths[1]
        marks: list[Mark] = []
        box = partial(Shape, "box", (a + b) / 2, y)
        if 0 <= start < stop:
            marks.append(box((b - a) / 2 + 0.5, 7 * scale, palette.fresh_wash))
        elif start >= 0:
            marks.append(box(0.8, 7 * scale, palette.error))
        places = (a, 1), ((a + b) / 2, 0.5), (b, 0)
        for run, (x, anchor), wide in zip(runs, places, widths, strict=True):
            if run:
                most = 0 if run.isascii() else wide + 1
                marks.append(Text(x, y, run, palette.muted, size, anchor, mono=True, room=most))
        return marks
