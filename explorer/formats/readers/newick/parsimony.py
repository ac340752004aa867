"""The states of ancestors that need the fewest changes, by Hartigan's method (1973).

It is Fitch's method made right for nodes with many children. All sites are done at once, a node at
a time, and a set of states is a bit mask.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.core.support.progress import report
from explorer.formats import memory_limit

UNKNOWN = -1
_CELLS = 1 << 24  # masks held at once
_BYTES_A_CELL = 2  # a node's state at a site, and what it was made from
_STAGE = "Inferring the ancestors"


def check_room(nodes: int, sites: int) -> None:
    """The tables are allocated at once, too quickly for `memory_limit.watching` to stop them."""
    needed, limit = _BYTES_A_CELL * nodes * sites, memory_limit.current()
    if needed > limit.size:
        raise memory_limit.OverLimit(
            f"{nodes:,} nodes with {sites:,} sites that vary would take about "
            f"{memory_limit.megabytes(needed)}, past {limit}; "
            + limit.remedy("give fewer sequences or sites")
        )


def fill(children: Sequence[Sequence[int]], states: NDArray[Any]) -> None:
    """Replace each UNKNOWN in `states`, which has a row for each node and a column for each site.

    Node 0 is the root, and parents come first. Among equally good states a node takes its
    parent's, or else the lowest.
    """
    width = max(256, _CELLS // len(children))
    for start in range(0, states.shape[1], width):
        part = states[:, start : start + width]
        _choose(children, part, _best_sets(children, part))


def _best_sets(children: Sequence[Sequence[int]], states: NDArray[Any]) -> NDArray[Any]:
    """For each node, the states that are cheapest for its subtree. Any other costs one more, since
    the branch above the node can change it.
    """
    count = max(1, int(states.max()) + 1)
    every = (1 << count) - 1
    # UNKNOWN indexes the last. Past 64 states the masks are Python's integers.
    masks = np.array([*(1 << state for state in range(count)), every], np.min_scalar_type(every))
    sets = np.empty(states.shape, masks.dtype)
    for node in reversed(range(len(children))):
        if node % 256 == 255:
            report(_STAGE, len(children) - node, 2 * len(children))
        own, below = masks[states[node]], children[node]
        if not below:
            sets[node] = own
            continue
        if len(below) <= 2:
            first, last = sets[below[0]], sets[below[-1]]
            shared = first & last
            best = np.where(shared, shared, first | last)
        else:
            rows = sets[below]
            votes = np.array([np.count_nonzero(rows & mask, axis=0) for mask in masks[:-1]])
            best = np.where(votes == votes.max(axis=0), masks[:-1, None], 0).sum(axis=0)
        sets[node] = np.where(states[node] == UNKNOWN, best, own)
    return sets


def _choose(children: Sequence[Sequence[int]], states: NDArray[Any], sets: NDArray[Any]) -> None:
    states[0] = _lowest(sets[0])
    for parent, below in enumerate(children):
        if not below:
            continue
        mask = np.left_shift(1, states[parent].astype(sets.dtype))
        for node in below:
            if node % 256 == 255:
                report(_STAGE, len(children) + parent, 2 * len(children))
            states[node] = states[parent]
            (changed,) = ((sets[node] & mask) == 0).nonzero()
            if len(changed):
                states[node, changed] = _lowest(sets[node, changed])


def _lowest(sets: NDArray[Any]) -> list[int]:
    return [(mask & -mask).bit_length() - 1 for mask in sets.tolist()]
