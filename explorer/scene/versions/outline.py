"""The version tree in rows and lanes.

A version's side branches come right below it, one lane in, and then the child that continues
its lane. So every subtree is a run of rows, every lane left of a row's own is busy there, and a
row can be drawn knowing nothing of the others. A new version adds one row and moves no lane.
"""

from array import array

import numpy as np
from numpy.typing import NDArray

from explorer.core import History
from explorer.core.interface import ledger
from explorer.core.support.progress import report
from explorer.scene.versions.folded_rows import Folds

_BULK = 64
_LONG_RUN = 12


class Outline:
    """For each version, its row, its lane, and the child (`heir`) that continues its lane."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.parent = ledger(history).parent
        self.folds = Folds()
        self._lay_out()

    def __len__(self) -> int:
        return len(self.order)

    def update(self) -> None:
        """Take in the versions made since the last call."""
        count = len(self.history.versions)
        if count - len(self) > _BULK:
            self._lay_out()
        for version in range(len(self), count):
            parent = self.parent[version]
            continues = self.heir[parent] < 0
            row = self.row[parent] + 1 if continues else self.row[self.heir[parent]]
            if row < len(self.order):
                rows = np.frombuffer(self.row, dtype=np.int32)
                rows += rows >= row
                del rows  # an array cannot grow while NumPy views it
            self.order.insert(row, version)
            self.folds.insert(row)
            self.row.append(row)
            self.heir.append(-1)
            if continues:
                self.heir[parent] = version
            self._join_lane(version, parent, continues)

    def keep_only(self, versions: NDArray[np.bool_]) -> None:
        """Fold the rows between the wanted versions."""
        self.folds.keep_only(versions[np.array(self.order)])

    def fold_runs(self) -> None:
        """Fold long stretches that neither branch nor carry a label, note, link or bookmark."""
        columns, count = ledger(self.history), len(self)
        parents = np.array(self.parent[:count])
        kept = np.bincount(parents[1:], minlength=count) != 1
        kept[1:] |= kept[parents[1:]]
        kept[:2] = True
        for marked in (columns.label, columns.note, columns.links, columns.bookmarks):
            numbers = np.fromiter(list(marked), np.int64)
            kept[numbers[numbers < count]] = True
        self.folds.keep_only(kept[np.array(self.order)], _LONG_RUN)

    def end(self, version: int) -> int:
        """The row after the last of a version's subtree."""
        return self.row[self.tail[self.head[version]]] + 1

    def path(self, version: int) -> list[tuple[int, int, int]]:
        """The way from the root by lanes: (first version, last version, next lane's first)."""
        legs, turn = [], -1
        while version >= 0:
            legs.append((self.head[version], version, turn))
            turn = self.head[version]
            version = self.parent[turn]
        return legs[::-1]

    def _join_lane(self, version: int, parent: int, continues: bool) -> None:
        head = self.head[parent] if continues else version
        lane = self.lane[parent] + (not continues)
        self.head.append(head)
        self.lane.append(lane)
        self.tail.append(version)
        self.depth.append(self.depth[parent] + 1)
        self.tail[head] = version

    def _lay_out(self) -> None:
        """The largest subtree continues each lane, so there are at most log₂ n lanes."""
        count, parent = len(self.history.versions), self.parent
        size, heir = array("i", [1]) * count, array("i", [-1]) * count
        for version in range(count - 1, 0, -1):
            if version % 8192 == 0:
                report("Laying out the versions", count - version, 2 * count)
            above = parent[version]
            size[above] += size[version]
            if heir[above] < 0 or size[version] >= size[heir[above]]:
                heir[above] = version
        row, used, order = array("i", [0]) * count, array("i", [1]) * count, array("i", [0]) * count
        self.heir, self.row, self.order = heir, row, order
        self.lane, self.head, self.tail = array("i", [0]), array("i", [0]), array("i", [0])
        self.depth = array("i", [0])
        for version in range(1, count):
            if version % 4096 == 0:
                report("Laying out the versions", count + version, 2 * count)
            above = parent[version]
            if heir[above] == version:
                row[version] = row[above] + size[above] - size[version]
            else:
                row[version] = row[above] + used[above]
                used[above] += size[version]
            order[row[version]] = version
            self._join_lane(version, above, heir[above] == version)
        self.fold_runs()
