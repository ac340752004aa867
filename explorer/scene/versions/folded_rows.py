"""Runs of an outline's rows that are drawn as one line."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]


class Folds:
    """Disjoint ranges of rows. A *line* is what is drawn: one row, or one whole range."""

    def __init__(self) -> None:
        self._covered: tuple[Indices, Indices] | None = None  # the folds before the last `reveal`
        self.clear()

    def clear(self) -> None:
        self._set(np.empty(0, np.int64), np.empty(0, np.int64))

    def keep_only(self, kept: NDArray[np.bool_], shortest: int = 2) -> None:
        """Fold every run of at least `shortest` rows that are not kept."""
        edges = np.flatnonzero(np.diff(np.concatenate(([True], kept, [True])).view(np.int8)))
        self._set(edges[::2], edges[1::2], shortest)

    def fold(self, start: int, stop: int) -> None:
        before, after = self._starts < start, self._stops > stop
        self._set(
            np.concatenate((self._starts[before], [start], np.maximum(self._starts[after], stop))),
            np.concatenate((np.minimum(self._stops[before], start), [stop], self._stops[after])),
        )

    def unfold(self, start: int, stop: int) -> None:
        """Give each of these rows its own line."""
        first = int(np.searchsorted(self._stops, start, "right"))
        if first < len(self._starts) and self._starts[first] < stop:
            before, after = self._starts < start, self._stops > stop
            self._set(
                np.concatenate((self._starts[before], np.maximum(self._starts[after], stop))),
                np.concatenate((np.minimum(self._stops[before], start), self._stops[after])),
            )

    def reveal(self, row: int) -> None:
        """Give a row its own line until another is revealed, so that stepping keeps the folds."""
        if self._covered is not None:
            self._set(*self._covered)
        before = self._starts, self._stops
        self.unfold(row, row + 1)
        if self._starts is not before[0]:
            self._covered = before

    def insert(self, row: int) -> None:
        """Make room for a new row, on a line of its own."""
        if len(self._starts):
            self._set(self._starts + (self._starts >= row), self._stops + (self._stops > row))
            self.unfold(row, row + 1)

    def unfolded(self, rows: int) -> NDArray[np.bool_]:
        """Whether each row has a line of its own."""
        edges = np.zeros(rows + 1, np.int8)
        edges[self._starts] += 1
        edges[self._stops] -= 1
        return np.logical_not(np.cumsum(edges[:-1]))

    def lines(self, rows: int) -> int:
        return rows - int(self._hidden[-1])

    def line_of(self, row: int) -> int:
        k = int(np.searchsorted(self._stops, row, "right"))
        inside = k < len(self._starts) and self._starts[k] <= row
        return int((self._starts[k] if inside else row) - self._hidden[k])

    def rows_of(self, line: int) -> range:
        k = int(np.searchsorted(self._lines, line))
        row = line + int(self._hidden[k])
        folded = k < len(self._lines) and self._lines[k] == line
        return range(row, int(self._stops[k]) if folded else row + 1)

    def _set(self, starts: Indices, stops: Indices, shortest: int = 2) -> None:
        self._covered = None
        long = stops - starts >= shortest
        self._starts: Indices = starts[long].astype(np.int64)
        self._stops: Indices = stops[long].astype(np.int64)
        self._hidden = np.concatenate(([0], np.cumsum(self._stops - self._starts - 1)))
        self._lines = self._starts - self._hidden[:-1]
