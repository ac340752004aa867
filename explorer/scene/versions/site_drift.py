"""How far a site can be from the position with its number, in each version.

That is far cheaper to follow than the sites, and rules out nearly every edit in a search for one.
"""

import math
from array import array

from explorer.core import Create, Delete, Edit, Insert, Replace, Slice
from explorer.core.interface import Ledger, steps_of


class SiteDrift:
    """Bounds for the versions in the order of their ids. Any but the simplest edits leave none."""

    def __init__(self, columns: Ledger) -> None:
        self._columns, self._bounds = columns, array("d", [0])
        self._created: set[str] = set()
        self._is_unique = True  # whether strings of one name all have one reference

    def of(self, number: int) -> float:
        """It is infinite unless those before it were asked for first."""
        bounds = self._bounds
        if number == len(bounds):
            bound = bounds[self._columns.parent[number]]
            for step in steps_of(self._columns.edit[number]):
                bound += self._added_by(step)
            bounds.append(bound)
        return bounds[number] if number < len(bounds) else math.inf

    def _added_by(self, step: Edit) -> float:
        match step:
            case Replace(_, start, stop, str(text)):
                return 0 if len(text) == stop - start else len(text) + stop - start
            case Insert(_, _, str(text)):
                return len(text)
            case Delete(_, start, stop):
                return stop - start
            case Create(name, str(text)) if text:
                self._is_unique &= name not in self._created
                self._created.add(name)
                return 0
            case Replace(name, start, stop, Slice(lent, low, int(high), int(lender))):
                if lent == name and self._is_unique:
                    return self._bounds[lender] + abs(low - start) + abs(high - low - stop + start)
        self._is_unique = False
        return math.inf
