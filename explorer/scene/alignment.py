"""The columns of two aligned sequences: each has room opposite what only the other has."""

from array import array
from bisect import bisect_right

from explorer.core.interface import Difference


class ColumnMap:
    """Takes a position of either side to its column, and back. It stores only the room."""

    def __init__(self) -> None:
        # For each side and each stretch of room: the position after it, and that one's column.
        self._positions = array("q", [0]), array("q", [0])
        self._columns = array("q", [0]), array("q", [0])

    def add(self, difference: Difference) -> None:
        """From left to right. The room comes after the shorter side's part."""
        a_start, a_stop, b_start, b_stop, _ = difference
        if excess := (a_stop - a_start) - (b_stop - b_start):
            side, position = (1, b_stop) if excess > 0 else (0, a_stop)
            self._columns[side].append(self.column(side, position) + abs(excess))
            self._positions[side].append(position)

    def column(self, side: int, position: int) -> int:
        k = bisect_right(self._positions[side], position) - 1
        return self._columns[side][k] + position - self._positions[side][k]

    def position(self, side: int, column: int) -> int:
        """That of the character in a column or, where there is room, of the next."""
        positions, k = self._positions[side], bisect_right(self._columns[side], column) - 1
        position = positions[k] + column - self._columns[side][k]
        return min(position, positions[k + 1]) if k + 1 < len(positions) else position
