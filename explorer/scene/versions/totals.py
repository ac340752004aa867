"""Running totals over a growing history."""

from collections.abc import Sequence
from weakref import ref

import numpy as np

from explorer.core import History
from explorer.core.interface import ledger

_BLOCK = 8192  # small enough that the sum fits a word, and that no fresh memory is touched


def _sum(numbers: Sequence[int], start: int, stop: int) -> int:
    blocks = (numbers[at : min(at + _BLOCK, stop)] for at in range(start, stop, _BLOCK))
    arrays = (np.asarray(block, np.int64) for block in blocks)
    return sum(int(each.sum()) if each.max() < 2**49 else sum(each.tolist()) for each in arrays)


class Totals:
    """Sums that take in only the versions made since they were last asked for."""

    def __init__(self) -> None:
        self._history: ref[History] | None = None
        self._counted = self._nodes = self._characters = 0

    def of(self, history: History) -> tuple[int, int]:
        """The nodes stored, and the characters that a full copy of each version would take."""
        if self._history is None or self._history() is not history:
            self._history = ref(history)
            self._counted = self._nodes = self._characters = 0
        columns = ledger(history)
        last = len(history.versions) - 1  # never kept in the sums: a run of typing may amend it
        self._nodes += _sum(columns.new_nodes, self._counted, last)
        self._characters += _sum(columns.length, self._counted, last)
        self._counted = last
        return self._nodes + columns.new_nodes[last], self._characters + columns.length[last]
