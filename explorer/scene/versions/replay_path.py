"""The way that a replay takes through the versions, and what it shows of each."""

from collections import deque
from functools import cached_property

import numpy as np

from explorer.core import Version
from explorer.core.interface import END, footprints, names_written
from explorer.scene.edit_spans import brought
from explorer.scene.versions.outline import Numbers, Outline

SPEEDS = (1, 3, 10, 30, 100, 1000, 10_000, 100_000)
"""In versions a second."""

_LONGEST_PLAY = 60  # seconds
_SHORT_CHANGE = 80


class ReplayPath:
    """From the root through a version to its newest descendant, and on through any merge of that.

    A version's place on it counts from 0, so the given version's place is its depth.
    """

    def __init__(self, outline: Outline, version: int) -> None:
        self._outline = outline
        self._legs = [(0, outline.newest_below(version))]
        merges = outline.merges.first_merge if outline.merges else {}
        while (merge := merges.get(self._legs[-1][1])) is not None:
            self._legs.append((merge, outline.newest_below(merge)))
        self.last = sum(outline.depth[b] - outline.depth[a] + 1 for a, b in self._legs) - 1

    @cached_property
    def versions(self) -> Numbers:
        """Listed when first needed, since they may be many."""
        outline = self._outline
        return np.concatenate([outline.path(b)[outline.depth[a] :] for a, b in self._legs])

    @property
    def fitting_speed(self) -> int:
        """The slowest that plays all of it within a minute."""
        return next((s for s in SPEEDS if self.last <= s * _LONGEST_PLAY), SPEEDS[-1])


def place_of_change(version: Version, preferred: str | None) -> tuple[str, int] | None:
    """A string that the edit wrote, and a place for the caret from which its last change shows."""
    names = [name for name in names_written(version.edit) if name in version.strings]
    if not names:
        return None
    name = preferred if preferred in names else names[0]
    if spans := brought(version, name):
        start, stop = spans[-1]
        return name, stop if stop - start <= _SHORT_CHANGE else start
    places = deque((s.place for s in footprints(version.edit) if s.subject == name and s.place), 1)
    start, length = places[0][0] if places else 0, len(version.strings[name])
    return name, length if start == END else min(start, length)
