"""The whole version tree at any magnification: rows down, generations across."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.scene.versions.outline import Outline

Numbers = NDArray[np.int32]


class Sample(NamedTuple):
    """The versions to draw, each with its place and the row of its parent."""

    versions: Numbers
    rows: Numbers
    depths: Numbers
    parent_rows: Numbers


class Overview:
    """An outline's snapshot. Where rows outnumber pixels, large subtrees stand for the rest."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.rows = outline, len(outline)
        self._order, self._row, self._depth = map(
            np.array, (outline.order, outline.row, outline.depth)
        )
        self._parent = np.maximum(0, np.array(outline.parent[: self.rows]))
        ends = self._row[np.array(outline.tail)[np.array(outline.head)]]
        sizes = (ends - self._row)[self._order]
        self._levels = [np.arange(self.rows, dtype=np.int32)]  # level k: the best row of each 2^k
        while len(level := self._levels[-1]) > 1:
            even, odd = (
                level[::2],
                np.append(level[1::2], level[-1:] if len(level) % 2 else level[:0]),
            )
            self._levels.append(np.where(sizes[even] >= sizes[odd], even, odd))

    def sample(self, first: int, stop: int, most: int) -> Sample:
        """About `most` of the rows in a range at the most, then the ends of edges that pass it."""
        first, stop = max(0, first), min(self.rows, stop)
        level = min(len(self._levels) - 1, ((stop - first - 1) // most).bit_length())
        rows = self._levels[level][first >> level : (stop - 1 >> level) + 1]
        outline = self.outline
        last = int(self._order[stop - 1])
        beyond = [outline.heir[version] for _, version, _ in outline.path(last)]
        versions = np.append(
            self._order[rows], np.array([k for k in beyond if 0 <= k < self.rows], np.int32)
        )
        return Sample(
            versions, self._row[versions], self._depth[versions], self._row[self._parent[versions]]
        )
