"""Which versions are shown together, and the colour that each has."""

from collections.abc import Callable, Iterator
from itertools import islice

from explorer.core import Version
from explorer.core.interface import ledger

MOST = 6
_SHORT = 20  # longer strings need the room that four trees have


class ShownVersions:
    """Version ids with their colours, from 1 on. A version keeps its colour while it is shown."""

    def __init__(self, *numbers: int) -> None:
        self.colours: dict[int, int] = {}  # the one that was asked for last comes last
        for number in numbers:
            self.add(number)

    def __contains__(self, number: int) -> bool:
        return number in self.colours

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self.colours))

    def __len__(self) -> int:
        return len(self.colours)

    def add(self, number: int) -> None:
        """Where there is no room, it takes the place of the one asked for longest ago."""
        colour = self.colours.pop(number, None)
        if len(self) == MOST:
            self.remove(next(iter(self.colours)))
        self.colours[number] = colour or min(set(range(1, MOST + 1)) - {*self.colours.values()})

    def remove(self, number: int) -> None:
        del self.colours[number]


def around(version: Version, shown: Callable[[int], bool] = bool) -> ShownVersions:
    """A version, its two parents or its parent and grandparent, and then its nearest others."""
    most = MOST if ledger(version.history).length[version.id] <= _SHORT else 4
    found = [version]
    while len(found) < 3 and (parent := found[-1].parent) and parent.id:
        found.append(parent)
    if lender := next((link for link in version.links if shown(link.id)), None):
        found = list(dict.fromkeys([version, lender, *found[:2]]))
    for each in found:
        if len(found) < most:
            relatives = (each.parent, *each.children[:MOST])
            new = (other for other in relatives if other and other.id and other not in found)
            new = (other for other in new if shown(other.id))
            found += list(islice(new, most - len(found)))
    choice = ShownVersions(*sorted(each.id for each in found))
    for each in reversed(found):  # so that the most distant is the first to give way
        choice.add(each.id)
    return choice
