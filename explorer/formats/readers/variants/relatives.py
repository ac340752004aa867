"""Which haplotype hangs under which: a minimum spanning tree, grown from the reference."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.support.progress import report
from explorer.formats.readers.variants.haplotypes import Carriers

REFERENCE = -1


class Branch(NamedTuple):
    parent: int  # a haplotype's number, or REFERENCE
    child: int
    changes: int  # that only one of the two has


class Distances:
    """How many changes only one of two haplotypes has.

    A change is stored as the haplotypes that have it or those that lack it, whichever are fewer,
    since either set separates the same pairs. Most changes are rare, so the sets are small.
    """

    def __init__(self, carriers: Carriers, count: int) -> None:
        self.count = count
        self.from_reference = np.zeros(count, np.int64)
        self._minorities: list[list[NDArray[np.int32]]] = [[] for _ in range(count)]
        everyone = np.arange(count, dtype=np.int32)
        for done, having in enumerate(carriers.values()):
            if done % 1024 == 1023:
                report("Comparing the haplotypes", done, len(carriers))
            self.from_reference[having] += 1
            fewer = having if 2 * len(having) <= count else np.delete(everyone, having)
            for number in fewer.tolist():
                self._minorities[number].append(fewer)
        self._sizes = np.array([len(sets) for sets in self._minorities])

    def to_all(self, number: int) -> NDArray[np.int64]:
        sets = self._minorities[number]
        distances: NDArray[np.int64] = self._sizes + len(sets)
        for at in range(0, len(sets), 4096):
            distances -= 2 * np.bincount(np.concatenate(sets[at : at + 4096]), minlength=self.count)
        return distances


def spanning_tree(distances: Distances) -> Iterator[Branch]:
    """Prim's algorithm, so parents come first. A tie goes to the parent that was placed first."""
    count, placed = distances.count, np.iinfo(np.int64).max
    nearest, parents = distances.from_reference.copy(), np.full(count, REFERENCE)
    for done in range(count):
        if done % 16 == 15:
            report("Finding the nearest relatives", done, count)
        child = int(nearest.argmin())
        yield (branch := Branch(int(parents[child]), child, int(nearest[child])))
        nearest[child] = placed
        if branch.changes:  # a copy of its parent is no nearer to anything
            new = distances.to_all(child)
            nearer = (new < nearest) & (nearest != placed)
            nearest[nearer], parents[nearer] = new[nearer], child
