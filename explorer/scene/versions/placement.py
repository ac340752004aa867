"""Where each version stands in the tree of cards and in the Overview.

A version has a *level*, greater than its parent's, and a *slot* along that level. Siblings take
their slots oldest first. A *chain* is a run of descendants in one slot: it is drawn as one
straight line, so a picture that leaves out whole chains, leaves first, stays connected.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from explorer.core.interface import ledger
from explorer.scene.primitives import Point
from explorer.scene.versions.outline import Numbers, Outline

SMALL = 60
"""The most versions that are shown as cards by default."""

_FEW, _PACKED, _ROOM_PER_VERSION, _BLOCK = 8, 30_000, 40, 1 << 15

Reals = NDArray[np.float64]
Ids = NDArray[np.int64]


@dataclass(frozen=True)
class Viewport:
    """A window of `width` by `height` pixels on a grid of cells, whose corner is at (x, y)."""

    width: float
    height: float
    cell_width: float
    cell_height: float
    x: float = 0.0
    y: float = 0.0

    def turned(self) -> "Viewport":
        return Viewport(self.height, self.width, self.cell_height, self.cell_width, self.y, self.x)

    def at(self, x: float, y: float) -> "Viewport":
        return replace(self, x=x, y=y)


class Placement:
    """A snapshot of an outline.

    A tiny tree, or a small one asked for `upright`, has each parent centred above its children.
    In any other, a parent stands in line with its largest child, which keeps a trunk straight.
    Text is wider than tall, so a tree with more leaves than levels lies `across`, root at left.
    """

    def __init__(self, outline: Outline, upright: bool = False) -> None:
        self.outline, self.count = outline, len(outline)
        count, links = self.count, ledger(outline.history).links
        self.parent = np.maximum(0, np.array(outline.parent[:count], np.int32))
        self.size, self.level = np.array(outline.size), np.array(outline.depth)
        self.shown = shown = self.size > 0
        self._read_links(links)
        depth = self.level
        slots = _packed(outline, depth.tolist(), {}, None) if outline.rows <= SMALL else None
        if slots is not None and not upright and max(np.ptp(slots), depth.max()) >= _FEW:
            slots = None
        self.centred = slots is not None
        self.across = slots is None and not upright and (self.size == 1).sum() > depth.max()
        if slots is None:
            straight = self._largest_children()
            if not self.across and outline.rows <= _PACKED:
                reserved = {} if upright else self._make_room_for_merges()
                slots = _packed(outline, self.level.tolist(), reserved, straight.tolist())
        else:
            straight = (slots == slots[self.parent]) & shown
        straight[0] = False
        top = np.where(straight, self.parent, np.arange(count, dtype=np.int32))
        while straight[top].any():
            top = top[top]
        if slots is None:  # a slot for each leaf
            order = np.array(outline.preorder)
            leaves, of_top = order[self.size[order] == 1], np.zeros(count)
            of_top[top[leaves]] = np.arange(len(leaves))
            slots = of_top[top]
        self.slot: Reals = slots - slots.min()
        self.slots, self.levels = float(self.slot.max()) + 1, int(self.level.max()) + 1
        self._index_chains(np.flatnonzero(~straight & shown), top, depth)

    def is_of(self, outline: Outline) -> bool:
        return self.outline is outline and self.count == len(outline)

    @property
    def cells(self) -> tuple[float, float]:
        """How many cells the tree is wide and high."""
        return (self.levels, self.slots) if self.across else (self.slots, self.levels)

    def upright(self, view: Viewport) -> Viewport:
        """The view with slots along x and levels along y."""
        return view.turned() if self.across else view

    def points(self, view: Viewport, versions: Ids) -> tuple[Reals, Reals]:
        own = self.upright(view)
        along = own.x + (self.slot[versions] + 0.5) * own.cell_width
        down = own.y + (self.level[versions] + 0.5) * own.cell_height
        return (down, along) if self.across else (along, down)

    def point(self, view: Viewport, version: int) -> Point:
        xs, ys = self.points(view, np.array([version]))
        return float(xs[0]), float(ys[0])

    def chains_in(self, view: Viewport, most: int) -> Ids:
        """The heaviest chains in view, and one for each edge that only passes through it."""
        left, right, top, bottom = map(np.float32, self._bounds(view))
        found, passing = [], []
        for start in range(0, len(self.head), _BLOCK):
            low, high, first, last = self._reach[:, start : start + _BLOCK]
            met = np.flatnonzero((low <= right) & (high >= left))
            met = met[(first[met] <= bottom) & (last[met] >= top)] + start
            slots = self.slot[self.head[met]]
            beside = (slots < left) | (slots > right)
            found.append(met[~beside])
            passing.append(met[beside])
            if sum(map(len, found)) >= most:
                break
        others = np.concatenate(passing)
        heads = self.head[others]
        ways = 2 * self.parent[heads] + (self.slot[heads] > right)
        others = others[np.unique(ways, return_index=True)[1]]
        return np.concatenate((np.concatenate(found)[:most], others[:most]))

    def rooted(self, chains: Ids) -> Ids:
        """These chains, and all that join them to the root."""
        kept = np.zeros(len(self.head), np.bool_)
        found = [np.empty(0, np.int64)]
        while len(chains := np.unique(chains[~kept[chains]])):
            kept[chains] = True
            found.append(chains)
            chains = self.chain[self.parent[self.head[chains]]].astype(np.int64)
        return np.concatenate(found)

    def members(self, view: Viewport, chains: Ids, stride: int = 1, beyond: int = 0) -> Ids:
        """Every `stride`-th version of these chains in view, and `beyond` more below the view."""
        left, right, top, bottom = self._bounds(view)
        slots = self.slot[self.head[chains]]
        chains = chains[(slots >= left) & (slots <= right)]
        base = chains.astype(np.int64) * self.levels
        first = self._keys.searchsorted(base + min(self.levels, max(0, int(top))))
        stop = self._keys.searchsorted(base + min(self.levels, max(0, int(bottom) + 1)))
        stop = np.minimum(stop + beyond, self._stops[chains])
        counts = np.maximum(0, (stop - first + stride - 1) // stride)
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        found: Ids = self._members[np.repeat(stop - 1, counts) - steps * stride]
        return found

    def inside(self, view: Viewport, versions: Ids) -> NDArray[np.bool_]:
        left, right, top, bottom = self._bounds(view)
        slots, levels = self.slot[versions], self.level[versions]
        within = (slots >= left) & (slots <= right) & (levels >= top) & (levels <= bottom)
        return within & self.shown[versions]

    def links_in(self, view: Viewport, selected: int, most: int) -> list[tuple[int, int]]:
        """(from, to) of the links that meet the view; if they are too many, the selection's."""
        sources, targets = self._sources, self._targets
        if len(sources) <= 50 * most:
            left, right, top, bottom = self._bounds(view)
            ends = np.stack((sources, targets))
            slots, levels = self.slot[ends], self.level[ends]
            near = (slots.min(0) <= right) & (slots.max(0) >= left)
            near &= (levels.min(0) <= bottom) & (levels.max(0) >= top)
            if near.sum() <= most:
                return list(zip(sources[near].tolist(), targets[near].tolist(), strict=True))
        own = np.flatnonzero((sources == selected) | (targets == selected))[:most]
        return list(zip(sources[own].tolist(), targets[own].tolist(), strict=True))

    def _bounds(self, view: Viewport) -> tuple[float, float, float, float]:
        """The least and greatest slot, then level, whose cell meets the view."""
        own = self.upright(view)
        left, top = -own.x / own.cell_width, -own.y / own.cell_height
        return (
            left - 1,
            left + own.width / own.cell_width,
            top - 1,
            top + own.height / own.cell_height,
        )

    def _read_links(self, links: Mapping[int, tuple[int, ...]]) -> None:
        known = list(links.items())
        targets = np.array([number for number, others in known for _ in others], np.int64)
        sources = np.array([other for _, others in known for other in others], np.int64)
        sources, targets = sources[targets < self.count], targets[targets < self.count]
        drawn = self.shown[sources] & self.shown[targets]
        self._sources, self._targets = sources[drawn], targets[drawn]

    def _largest_children(self) -> NDArray[np.bool_]:
        rank = self.size.astype(np.int64) * self.count - np.arange(self.count)
        best = np.zeros(self.count, np.int64)
        np.maximum.at(best, self.parent[1:], rank[1:])
        largest: NDArray[np.bool_] = best[self.parent] == rank
        return largest

    def _make_room_for_merges(self) -> dict[int, int]:
        """Give each version its own level, in the order of making, so that links run down.

        Returns the levels for which each merged leaf keeps its slot free for its link.
        """
        levels = np.cumsum(self.shown, dtype=np.int32) - 1
        pairs = sorted(zip(self._sources.tolist(), self._targets.tolist(), strict=True))
        reserved = {a: int(levels[b] - levels[a]) for a, b in pairs if self.size[a] == 1}
        room = int((levels - levels[self.parent])[self.shown].sum()) + sum(reserved.values())
        if not pairs or room > _ROOM_PER_VERSION * self.count:
            return {}
        self.level = levels
        return reserved

    def _index_chains(self, heads: Ids, top: Numbers, depth: Numbers) -> None:
        # An unchanged leaf only names its parent, as a clade's does, so it weighs as much.
        unchanged = np.array(ledger(self.outline.history).new_nodes[: self.count]) == 0
        self.weight = np.where(unchanged & (self.size == 1), self.size[self.parent], self.size)
        # Among equally small chains, those in every 2^k-th slot come first, for an even spread.
        mark = self.slot[heads].astype(np.int32) + 1
        priority = np.frexp(np.maximum(self.weight[heads], 2 * (mark & -mark)))[1].astype(np.int8)
        self.head = head = heads[np.argsort(-priority, kind="stable")]
        of_top = np.zeros(self.count, np.int32)
        of_top[head] = np.arange(len(head))
        self.chain = chain = of_top[top]
        shown = np.flatnonzero(self.shown)
        lengths = np.bincount(chain[shown])
        self._stops = np.cumsum(lengths)
        places = (self._stops - lengths - depth[head])[chain] + depth
        self._members = np.empty(len(shown), np.int64)
        self._members[places[shown]] = shown
        self._keys = np.repeat(np.arange(len(head)) * self.levels, lengths)
        self._keys += self.level[self._members]
        self.tip: Ids = self._members[self._stops - 1]
        above = self.parent[head]
        own, theirs = self.slot[head], self.slot[above]
        low, high = np.minimum(own, theirs), np.maximum(own, theirs)
        self._reach = np.array([low, high, self.level[above], self.level[self.tip]], np.float32)


@dataclass
class _Contour:
    """The outermost slots of a subtree at each level, deepest first, less `shift`."""

    left: list[float]
    right: list[float]
    shift: float = 0.0

    def extend_up(self, levels: int) -> None:
        self.left += [-self.shift] * levels
        self.right += [-self.shift] * levels

    def place_beside(self, other: "_Contour") -> float:
        """Set another subtree as close on the right as it can stand. Returns its root's slot."""
        both = min(len(self.left), len(other.left))
        pairs = zip(self.right[-both:], other.left[-both:], strict=True)
        slot = max(ours - theirs for ours, theirs in pairs) + self.shift - other.shift + 1
        gap = other.shift + slot - self.shift
        if len(other.left) > both:
            other.left[-both:] = [x - gap for x in self.left]
            self.left, self.right, self.shift = other.left, other.right, other.shift + slot
        else:
            self.right[-both:] = [x + gap for x in other.right]
        return slot


def _packed(
    outline: Outline,
    level: Sequence[int],
    reserved: dict[int, int],
    straight: Sequence[bool] | None,
) -> Reals:
    """Reingold and Tilford's layout: subtrees stand as close as their contours allow."""
    count, parent = len(level), outline.parent
    below: dict[int, list[tuple[int, _Contour]]] = {}
    slots = [0.0] * count  # at first, each from its parent's
    for version in range(count - 1, -1, -1):
        if not outline.size[version]:
            continue
        if children := below.pop(version, [])[::-1]:
            contour = children[0][1]
            for child, other in children[1:]:
                slots[child] = contour.place_beside(other)
            own = slots[children[-1][0]] / 2
            if straight:
                own = next(slots[child] for child, _ in children if straight[child])
            for child, _ in children:
                slots[child] -= own
            contour.shift -= own
        else:
            contour = _Contour([], [])
            contour.extend_up(reserved.get(version, 0))
        if version:
            contour.extend_up(level[version] - level[parent[version]])
            below.setdefault(parent[version], []).append((version, contour))
    for version in range(1, count):
        slots[version] += slots[parent[version]]
    return np.array(slots)
