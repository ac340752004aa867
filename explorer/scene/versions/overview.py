"""The version tree zoomed out: dots on lines, and then lines alone, with the labels that fit."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from explorer.core.interface import ledger
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text
from explorer.scene.versions.cards import COMPACT, HIGHEST, LOWEST, NARROWEST, TYPE, WIDEST
from explorer.scene.versions.dot_labels import DotLabel, Labeller
from explorer.scene.versions.names import named_versions, tagged_versions
from explorer.scene.versions.placement import Ids, Placement, Reals, Viewport
from explorer.scene.versions.routes import distance_to, link_marks
from explorer.scene.versions.search import NO_VALUE
from explorer.scene.versions.sheet import HistoryDisplay, Measure, lit_colours
from explorer.scene.words import Numbering

MARGIN = 12
_ROOT_ROOM = 44  # left of a tree that lies across, for the word "root"
TALLEST_DOTS = 26  # of a cell; any closer, and the versions are cards
_MOST_MARKED, _MOST_DOTS = 250, 1500


def card_view(tree: Placement, width: float, height: float, scale: float) -> Viewport:
    """Cards as large as fit, within their limits."""
    columns, rows = tree.cells
    if tree.across:
        return Viewport(width, height, WIDEST * scale, 58 * scale)
    wide = max(NARROWEST * scale, min(WIDEST * scale, width / columns))
    if tree.centred and columns * COMPACT * scale <= 2 * width:  # half of it can be seen
        wide = max(COMPACT * scale, min(wide, width / columns))
    if not tree.centred:  # it will not fit anyway, so its cards may as well say more
        wide = max(wide, min(WIDEST * scale, width / 2))
    return Viewport(width, height, wide, max(LOWEST * scale, min(HIGHEST * scale, height / rows)))


def fits(tree: Placement, view: Viewport) -> bool:
    columns, rows = tree.cells
    return (
        columns * view.cell_width <= view.width + 1 and rows * view.cell_height <= view.height + 1
    )


def dot_view(
    tree: Placement, width: float, height: float, scale: float, zoom: float = 1.0
) -> Viewport:
    """At `zoom` 1 the whole tree, with room for labels on its right. Zooming makes it taller."""
    columns, rows = tree.cells
    tall = min(TALLEST_DOTS * scale, zoom * max(1, height - 2 * MARGIN) / rows)
    room = max(width / 3, width - 150 * scale - _ROOT_ROOM) if tree.across else 0.45 * width
    wide = min((60 if tree.across else 18) * scale, room / columns)
    left = _ROOT_ROOM if tree.across else MARGIN
    if zoom > 1:
        wide = max(wide, min(4, tall / 4))
    return Viewport(width, height, wide, tall, left, MARGIN)


class Dots:
    """What a view shows of a tree: about a chain for each pixel, all joined to the root."""

    def __init__(self, tree: Placement, view: Viewport, sheet: HistoryDisplay) -> None:
        self.tree, self.view, self.sheet = tree, view, sheet
        own = tree.upright(view)
        self.marked = self._marked()
        self.chosen = [k for k in (sheet.selected, sheet.compared) if k is not None]
        self.pairs = tree.links_in(view, sheet.selected, 12 if tree.across else 300)
        ends = [end for pair in self.pairs for end in pair]
        history = tree.outline.history
        groups = list(ledger(history).bookmarks), named_versions(history, _MOST_MARKED)
        self.named = np.concatenate([self._in_view(group) for group in groups])
        self.tagged = self._in_view(tagged_versions(history))
        wanted = np.concatenate(
            (self.marked, self.named, self.tagged, np.array([*self.chosen, *ends], np.int64))
        )
        most = max(1, int(0.7 * own.width))
        self.chains = tree.rooted(np.append(tree.chains_in(view, most), tree.chain[wanted]))
        self.dense = own.cell_width < 3 and tree.slots > 1
        self.radius = max(1.5, min(4.0, 0.3 * min(view.cell_width, view.cell_height)))
        if self.dense and not sheet.colouring:
            tips = tree.tip[self.chains]
            self.versions = tips[tree.inside(view, tips)]
        else:
            self.versions = tree.members(view, self.chains, math.ceil(4 / own.cell_height))
            self.versions = self.versions[:: len(self.versions) // _MOST_DOTS + 1]
        self.segments = self._segments(tree.head[self.chains], tree.tip[self.chains])
        self.rings: list[Point] = []  # matches that would touch share one
        for place in self._places(self.marked):
            if all(math.dist(place, ring) > 2 * self.radius + 6 for ring in self.rings):
                self.rings.append(place)

    def spots(self, palette: Palette) -> Iterator[tuple[str, Reals, Reals]]:
        """The dots of each colour."""
        xs, ys = self.tree.points(self.view, self.versions)
        if self.sheet.colouring:
            shades = self.sheet.colouring.shades(self.versions.astype(np.int32))
            colours = *self.sheet.colouring.colours, NO_VALUE
            for shade in np.unique(shades).tolist():
                yield colours[shade], xs[shades == shade], ys[shades == shade]
        elif not self.dense and self.view.cell_height >= 3:
            yield palette.muted, xs, ys

    def ground(self, palette: Palette) -> list[Mark]:
        """`segments` and `spots` as marks. The window paints them in bulk instead."""
        marks: list[Mark] = [
            Line(((a, b), (c, d)), palette.line, classes="edge")
            for a, b, c, d in self.segments.tolist()
        ]
        r = self.radius
        for colour, xs, ys in self.spots(palette):
            places = zip(xs.tolist(), ys.tolist(), strict=True)
            marks += (Shape("circle", x, y, r, r, colour, classes="version") for x, y in places)
        return marks

    def highlights(self, palette: Palette) -> list[Mark]:
        """The path to the selection, the links, and the versions that are picked out."""
        tree, sheet, r = self.tree, self.sheet, self.radius
        lasts = [sheet.selected]
        while head := int(tree.head[tree.chain[lasts[-1]]]):
            lasts.append(int(tree.parent[head]))
        route = self._segments(tree.head[tree.chain[lasts]], np.array(lasts))
        marks: list[Mark] = [
            Line(((a, b), (c, d)), palette.accent, 2.4, classes="edge path")
            for a, b, c, d in route.tolist()
        ]
        for pair, corners in self.links():
            marks += link_marks(corners, sheet.selected in pair, palette, r + 1)
        if sheet.rotations:
            rotations = ledger(tree.outline.history).rotations
            turned = np.array([k for k in self.versions.tolist() if rotations[k]], np.int64)
            paints = palette.role("rotated")[:2]
            for x, y in self._places(turned[:: len(turned) // _MOST_MARKED + 1]):
                marks.append(Shape("diamond", x, y, r + 2, r + 2, *paints))
        fill, rim = lit_colours(palette)
        for x, y in self.rings:
            marks.append(Shape("circle", x, y, r + 2, r + 2, fill, rim, 1.6, classes="match"))
        for number in self.chosen:
            inside = palette.accent if number == sheet.selected else None
            for x, y in self._places(np.array([number])):
                marks.append(Shape("circle", x, y, 5.5, 5.5, inside, palette.accent, 2))
        return marks

    def links(self) -> list[tuple[tuple[int, int], list[Point]]]:
        """A link leaves a leaf straight on, and any other version beside its chain."""
        tree, links = self.tree, []
        own, order = tree.upright(self.view), -1 if tree.across else 1
        ends = np.array(self.pairs, np.int64).reshape(-1, 2)
        sources, targets = (
            zip(*(axis.tolist() for axis in self._near(column)[::order]), strict=True)
            for column in ends.T
        )
        for pair, (a, b), (c, d) in zip(self.pairs, sources, targets, strict=True):
            beside = a + math.copysign(min(9, own.cell_width / 2 + 2), c - a)
            x = a if tree.size[pair[0]] == 1 and a != c else beside
            route = [(a, b), (x, b), (x, d), (c + math.copysign(self.radius, x - c), d)]
            links.append((pair, [(y, x) for x, y in route] if tree.across else route))
        return links

    def link_at(self, x: float, y: float) -> tuple[int, int] | None:
        return next((pair for pair, route in self.links() if distance_to((x, y), route) < 4), None)

    def labels(self, numbering: Numbering, measure: Measure) -> list[DotLabel]:
        """Those that fit, in order of their claim to room."""
        tree, columns = self.tree, ledger(self.tree.outline.history)
        plain = self.versions[tree.size[self.versions] == 1] if tree.across else self.versions
        # In an upright tree the last of a level is the one whose line passes no other dot.
        keys = (-tree.weight[plain],) if tree.across else (-tree.slot[plain], tree.level[plain])
        ranked = plain[np.lexsort(keys)].tolist()
        if columns.label:
            ranked.sort(key=lambda k: k not in columns.label or k in columns.credit)
        marked = self.marked[np.argsort(-tree.weight[self.marked], kind="stable")].tolist()
        named, others = self.named.tolist(), [*marked, *self.tagged.tolist()]
        return self._labeller(measure).placed(self.chosen, named, others, ranked, numbering)

    def marks(self, palette: Palette, numbering: Numbering, measure: Measure) -> list[Mark]:
        """Everything that is painted over the `ground`."""
        labels, labeller = self.labels(numbering, measure), self._labeller(measure)
        under = labeller.leaders(labels, self.versions, palette)
        over = labeller.marks(labels, palette)
        if self.tree.across:
            for x, y in self._places(np.array([0])):
                under.append(Shape("circle", x, y, 3, 3, palette.text))
                size = TYPE * self.sheet.scale
                over.append(Text(x - 8, y, "root", palette.text, size, 1.0, True, classes="root"))
        return [*under, *self.highlights(palette), *over]

    def _labeller(self, measure: Measure) -> Labeller:
        rings = [(x, y, self.radius + 3) for x, y in self.rings]
        rings += ((x, y, 6.5) for x, y in self._places(np.array(self.chosen)))
        right = float(self.segments[:, 2].max(initial=0))
        return Labeller(self.tree, self.view, self.sheet, measure, self.radius, rings, right)

    def nearest(self, x: float, y: float) -> tuple[int, float]:
        """The drawn version that is nearest to a point, and how far it is."""
        stride = math.ceil(1 / self.tree.upright(self.view).cell_height)
        near = self.tree.members(self.view, self.chains, stride)
        versions = np.concatenate((self.chosen, self.marked, self.named, self.tagged, near))
        xs, ys = self.tree.points(self.view, versions)
        distances = np.hypot(xs - x, ys - y)
        return int(versions[distances.argmin()]), float(distances.min())

    def _marked(self) -> Ids:
        """The lit versions in view, or else the matches; evenly thinned if they are many."""
        lit, found = self.sheet.lit, self.sheet.matches
        if lit is not None:
            found = np.flatnonzero(lit[: self.tree.count])
        if found is None:
            return np.empty(0, np.int64)
        found = found[self.tree.inside(self.view, found)]
        return found[:: len(found) // _MOST_MARKED + 1]

    def _in_view(self, versions: Iterable[int]) -> Ids:
        """The newest first, and evenly thinned if they are many."""
        found = np.sort(np.fromiter(versions, np.int64))[::-1]
        found = found[found < self.tree.count]
        found = found[self.tree.inside(self.view, found)]
        return found[:: len(found) // _MOST_MARKED + 1]

    def _places(self, versions: Ids) -> Iterator[Point]:
        xs, ys = self.tree.points(self.view, versions[self.tree.inside(self.view, versions)])
        return zip(xs.tolist(), ys.tolist(), strict=True)

    def _near(self, versions: Ids) -> tuple[Reals, Reals]:
        """Points, with those far outside brought close to the view."""
        xs, ys = self.tree.points(self.view, versions)
        return xs.clip(-30, self.view.width + 30), ys.clip(-30, self.view.height + 30)

    def _segments(self, heads: Ids, lasts: Ids) -> Reals:
        """Rows of left, top, right and bottom: each chain's line, and the link to its parent."""
        (a, b), (c, d) = self._near(self.tree.parent[heads]), self._near(lasts)
        x, y = (a, d) if self.tree.across else (c, b)
        aside = np.minimum(a, x), np.minimum(b, y), np.maximum(a, x), np.maximum(b, y)
        both = np.concatenate((np.stack(aside, 1), np.stack((x, y, c, d), 1)))
        kept: Reals = both[(both[:, 0] < both[:, 2]) | (both[:, 1] < both[:, 3])]
        return kept


def clamped(tree: Placement, view: Viewport, cards: bool, loose: bool = False) -> Viewport:
    """Moved as little as keeps the tree in view. Cards that fit are centred.

    If `loose`, even the outermost version can come to the middle.
    """
    columns, rows = tree.cells
    margin = 0 if cards else MARGIN
    spare_x = view.width - columns * view.cell_width
    spare_y = view.height - rows * view.cell_height - margin
    left = _ROOT_ROOM if tree.across and not cards else margin
    slack_x = view.width / 2 if loose and cards else 0.0
    slack_y = view.height / 2 if loose else 0.0
    if spare_x >= 0:
        x = spare_x / 2 if cards else left
    else:
        label_room = 0 if cards else 150
        x = min(left + slack_x, max(view.x, spare_x - label_room - slack_x))
    return replace(view, x=x, y=min(margin + slack_y, max(view.y, spare_y - slack_y)))
