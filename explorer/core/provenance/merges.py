"""The text that a merge takes over from the versions that it merges.

A merge's edit starts from its first parent, so all that the other side brings looks new. What is
equal to that side's text is credited to that side. Text that both sides have keeps the older of its
two origins, whichever side is the first.
"""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from explorer.core.columns import Columns
from explorer.core.comparison.refinement import refined_differences
from explorer.core.comparison.stretches import Difference
from explorer.core.edit_facts import lenders_of
from explorer.core.nodes.walks import spell

_MIN_RUN = 8  # a shorter run between two differences is equal by chance
_LONGEST = 2**24


class MergedRange(NamedTuple):
    """A range of the merge's string, and where it starts in the merged version's."""

    start: int
    stop: int
    version: int
    source: int
    doubtful: bool = False  # it counts only for text that the first parent lacks


def written_at(columns: Columns, number: int) -> tuple[float, int]:
    """A key that sorts versions from old to new: by their authors' dates, and else by id."""
    credit = columns.credit.get(number)
    try:
        return datetime.fromisoformat(credit.date if credit else "").timestamp(), number
    except (ValueError, OverflowError, OSError):
        return math.inf, number


def merged_versions(columns: Columns, number: int) -> list[int]:
    """A version's links, without those that it only borrows from."""
    if number not in columns.links:
        return []
    lenders = lenders_of(columns.edit[number])
    return [link for link in columns.links[number] if link not in lenders]


def merged_ranges(columns: Columns, number: int, name: str) -> Iterator[MergedRange]:
    """For each merged version in turn, the ranges in order."""
    ours = columns.roots[number][name]
    for link in merged_versions(columns, number):
        theirs = columns.roots[link].get(name)
        if theirs is None or max(ours.size, theirs.size) > _LONGEST:
            continue
        text = spell(ours, 0, ours.size)
        changes = () if theirs is ours else refined_differences(spell(theirs, 0, theirs.size), text)
        source = start = 0
        for change in (*changes, Difference(theirs.size, 0, ours.size, 0)):
            if change.b_start - start >= max(1, min(_MIN_RUN, ours.size)):
                yield from _parts(text, MergedRange(start, change.b_start, link, source))
            source, start = change.a_stop, change.b_stop


def _parts(text: str, whole: MergedRange) -> Iterator[MergedRange]:
    """Blank space beside a difference would fit as well on its other side, so it is doubtful."""
    start, stop, version, source, _ = whole
    low = stop - len(text[start:stop].lstrip()) if start or source else start
    high = low + len(text[low:stop].rstrip()) if stop < len(text) else stop
    if start < low:
        low = max(start, text.rfind("\n", start, low) + 1)  # an indent belongs to its line,
    high = text.find("\n", high, stop) + 1 or stop if low < high else high  # and so does its end
    for a, b, doubtful in ((start, low, True), (low, high, False), (high, stop, True)):
        if a < b:
            yield MergedRange(a, b, version, source + a - start, doubtful)
