"""From one text to another by edits, so that what is unchanged stays shared."""

from collections.abc import Iterable

from explorer.core import Delete, Edit, Insert, Replace
from explorer.core.interface import Difference, TextPair, differences, refined_differences

_MERGE_RATIO = 4  # edits merge if they change this many times more than lies between them
_SHORT_GAP = 8  # a longer equal run always saves enough nodes to be worth an edit


def edits_between(name: str, old: str, new: str) -> list[Edit]:
    """Edits, to be applied in order. They come from comparing characters, never fingerprints."""
    return _edits(name, new, differences(TextPair(old, new)))


def edits_by_lines(name: str, old: str, new: str) -> list[Edit]:
    """The same for text that people write: quicker, and in whole words."""
    return _edits(name, new, refined_differences(old, new))


def _edits(name: str, new: str, changes: Iterable[Difference]) -> list[Edit]:
    ranges: list[tuple[int, int, int, int]] = []
    for a_start, a_stop, start, stop, _coarse in changes:
        gap = start - ranges[-1][3] if ranges else _SHORT_GAP
        if gap < _SHORT_GAP and _MERGE_RATIO * gap <= stop - ranges[-1][2] - gap:
            a_start, _, start, _ = ranges.pop()
        ranges.append((a_start, a_stop, start, stop))
    edits: list[Edit] = []
    for a_start, a_stop, start, stop in ranges:
        end = start + a_stop - a_start  # all before `start` is already as in the new text
        if start == stop:
            edits.append(Delete(name, start, end))
        elif start == end:
            edits.append(Insert(name, start, new[start:stop]))
        else:
            edits.append(Replace(name, start, end, new[start:stop]))
    return edits
