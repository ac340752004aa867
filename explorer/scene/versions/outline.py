"""The version tree in rows and lanes.

A version is followed by its children's subtrees, oldest first, so the order depends on the tree
alone. The youngest child continues its parent's lane, and the others stand one lane in. So every
subtree is a run of rows, every lane left of a row's own is busy there, and a row can be drawn
knowing nothing of the others. A new version adds one row and swaps none.

That order is the `preorder`, and a version's place in it is its `rank`. The list's `order` and
`row` are the same, unless the history has merges: then they are those of `MergeLanes`.

A hidden version has no row of its own: its size is 0, and its row and depth are its parent's.
"""

from array import array
from collections.abc import Collection
from copy import copy

import numpy as np
from numpy.typing import NDArray

from explorer.core import History, Version
from explorer.core.interface import hidden_by, ledger
from explorer.core.support.progress import report
from explorer.scene.versions.folded_rows import Folds
from explorer.scene.versions.merge_lanes import MergeLanes, merged_by

_BULK = 64
_LONG_RUN = 12
_SHORT_WALK = 2000

Numbers = NDArray[np.int32]


def as_numpy(column: "array[int]") -> Numbers:
    """A view, not a copy. Do not keep it: an array cannot grow while NumPy views it."""
    return np.frombuffer(column, np.int32)


class Outline:
    """For each version, its row, rank, lane, depth, subtree `size` and youngest child."""

    def __init__(self, history: History, discarded: Collection[int] | None = None) -> None:
        """It hides the `discarded` and their descendants: by default, those of the history."""
        self.history = history
        self._discarded = {*(ledger(history).discarded if discarded is None else discarded)}
        self.parent = ledger(history).parent
        self.folds = Folds()
        self._path: Numbers = np.zeros(1, np.int32)  # the last one asked for
        self._lay_out()

    def __len__(self) -> int:
        """How many versions it knows of, hidden or not."""
        return len(self.rank)

    @property
    def rows(self) -> int:
        return len(self.preorder)

    @property
    def order(self) -> "array[int]":
        """The version in each row of the list."""
        return self.merges.order if self.merges else self.preorder

    @property
    def row(self) -> "array[int]":
        return self.merges.row if self.merges else self.rank

    def shows(self, version: int) -> bool:
        return version >= len(self) or self.size[version] > 0

    def update(self) -> None:
        """Take in the versions made since the last call."""
        count = len(self.history.versions)
        if count - len(self) > _BULK or any(
            not self.shows(self.parent[version]) or merged_by(self.history, version)
            for version in range(len(self), count)
        ):
            self._lay_out()
        for version in range(len(self), count):
            parent = self.parent[version]
            row, previous_child = self.end(parent), self.last_child[parent]
            if previous_child >= 0:
                as_numpy(self.lane)[as_numpy(self.preorder)[self.rank[previous_child] : row]] += 1
            as_numpy(self.size)[self.path(parent)] += 1
            if row < self.rows:
                as_numpy(self.rank)[:] += as_numpy(self.rank) >= row
            self.preorder.insert(row, version)
            if self.merges:
                self.merges.append(parent, continues=previous_child < 0)
            else:
                self.folds.insert(row)
            self.last_child[parent] = version
            self.rank.append(row)
            self.last_child.append(-1)
            self.size.append(1)
            self.lane.append(self.lane[parent])
            self.depth.append(self.depth[parent] + 1)

    def frozen(self) -> "Outline":
        """A copy whose ranks, sizes and depths another thread can read while this one grows."""
        twin = copy(self)
        twin.preorder, twin.size, twin.depth = self.preorder[:], self.size[:], self.depth[:]
        twin.rank = self.rank[:]
        return twin

    def keep_only(self, versions: NDArray[np.bool_]) -> None:
        """Fold the rows between the wanted versions."""
        self.folds.keep_only(versions[np.array(self.order)])

    def fold_runs(self) -> None:
        """Fold long stretches that neither branch nor carry a label, note, link or bookmark."""
        columns, count = ledger(self.history), len(self)
        parents = np.array(self.parent[:count])
        kept = np.bincount(parents[1:][np.array(self.size)[1:] > 0], minlength=count) != 1
        kept[1:] |= kept[parents[1:]]
        kept[:2] = True
        labelled = columns.label, columns.note, columns.links
        for marked in (*labelled, columns.bookmarks, columns.discarded):
            numbers = np.fromiter(list(marked), np.int64)
            kept[numbers[numbers < count]] = True
        self.folds.keep_only(kept[np.array(self.order)], _LONG_RUN)

    def fold_descendants(self, version: int, folded: bool) -> None:
        if self.merges is None:
            change = self.folds.fold if folded else self.folds.unfold
            change(self.rank[version] + 1, self.end(version))
            return
        ranks = np.array(self.rank)[np.array(self.order)]
        below = (self.rank[version] < ranks) & (ranks < self.end(version))
        kept = self.folds.unfolded(self.rows)
        self.folds.keep_only(kept & ~below if folded else kept | below)

    def newest_below(self, version: int) -> int:
        """The last made of a version and its descendants."""
        if self.holds(version, len(self) - 1) and self.shows(len(self) - 1):
            return len(self) - 1
        return int(as_numpy(self.preorder)[self.rank[version] : self.end(version)].max())

    def end(self, version: int) -> int:
        """The rank after the last of a version's subtree."""
        return self.rank[version] + self.size[version]

    def holds(self, top: int, version: int) -> bool:
        """Whether a version is `top` or descends from it."""
        return self.rank[top] <= self.rank[version] < self.end(top)

    def discarded(self, version: int) -> bool:
        """Whether a version that it shows is discarded, or descends from one that is."""
        marks = ledger(self.history).discarded
        return any(mark < len(self) and self.holds(mark, version) for mark in marks)

    def branches(self, version: int) -> bool:
        """Whether a version stands one lane further in than its parent."""
        return version > 0 and self.last_child[self.parent[version]] != version

    def main_child(self, version: int) -> int:
        """The child with the most descendants, among the youngest and the oldest few; or -1."""
        children: list[int] = []
        row = self.rank[version] + 1
        while row < self.end(version) and len(children) < 100:
            children.append(self.preorder[row])
            row = self.end(children[-1])
        return max([*children, self.last_child[version]], key=self.size.__getitem__)

    def path(self, version: int) -> Numbers:
        """The versions from the root to this one."""
        if self._path[-1] != version:
            if self.depth[version] > _SHORT_WALK:
                rows, row = as_numpy(self.rank), self.rank[version]
                above = (rows <= row) & (rows + as_numpy(self.size) > row)
                self._path = np.flatnonzero(above).astype(np.int32)
            else:
                route = [version]
                while route[-1]:
                    route.append(self.parent[route[-1]])
                self._path = np.array(route[::-1], np.int32)
        return self._path

    def _lay_out(self) -> None:
        count, parent = len(self.history.versions), self.parent
        size, last_child = array("i", [1]) * count, array("i", [-1]) * count
        hidden = hidden_by(self._discarded, parent, count)
        for version in range(count - 1, 0, -1):
            if version % 8192 == 0:
                report("Laying out the versions", count - version, 2 * count)
            if hidden[version]:
                size[version] = 0
                continue
            above = parent[version]
            size[above] += size[version]
            if last_child[above] < 0:
                last_child[above] = version
        row, order, lane, depth = (array("i", [0]) * count for _ in range(4))
        used = array("i", [1]) * count
        for version in range(1, count):
            if version % 4096 == 0:
                report("Laying out the versions", count + version, 2 * count)
            above = parent[version]
            if hidden[version]:
                row[version], depth[version] = row[above], depth[above]
                continue
            row[version] = row[above] + used[above]
            used[above] += size[version]
            order[row[version]] = version
            lane[version] = lane[above] + (0 if last_child[above] == version else 1)
            depth[version] = depth[above] + 1
        self.last_child, self.rank, self.preorder = last_child, row, order[: size[0]]
        self.size, self.lane, self.depth = size, lane, depth
        self.merges = self._merge_lanes()
        self.fold_runs()

    def _merge_lanes(self) -> MergeLanes | None:
        merges = []
        for done, version in enumerate(linked := list(ledger(self.history).links)):
            if done % 4096 == 4095:
                report("Laying out the merges", done, len(linked))
            if version < len(self) and self.size[version]:
                merges += [(version, k) for k in merged_by(self.history, version) if self.size[k]]
        if not merges:
            return None
        nearest_shown = np.array(self.preorder)[np.array(self.rank)]
        return MergeLanes(np.array(self.parent[: len(self)]), nearest_shown, sorted(merges))


def outline_with(version: Version) -> Outline:
    """Without the discarded versions, unless this is one of them."""
    outline = Outline(version.history)
    return outline if outline.shows(version.id) else Outline(version.history, ())
