"""A haplotype as its changes to the reference, and the edits from one haplotype to another."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from explorer.core import Delete, Edit, Insert, Replace


class SiteChange(NamedTuple):
    """`text` stands in place of `reference[name][start:stop]`. There is no padding base."""

    name: str
    start: int
    stop: int
    text: str


def edits_between(
    reference: Mapping[str, str], old: Sequence[SiteChange], new: Sequence[SiteChange]
) -> list[Edit]:
    """What turns the haplotype `old` into `new`. Each is sorted, and its changes do not overlap.

    What only `old` has is undone, and then what only `new` has is made, each from left to right.
    A Replace never changes the length, so every site can be followed through the edits.
    """
    olds, news = set(old), set(new)
    # One substitution in place of another is a single edit.
    overwritten = {c[:3] for c in news - olds if len(c.text) == c.stop - c.start}
    edits: list[Edit] = []
    current, shift = "", 0
    for change in old:
        name, start, stop, text = change
        if name != current:
            current, shift = name, 0
        if change in news:
            shift += len(text) - stop + start
        elif len(text) != stop - start or change[:3] not in overwritten:
            _add(edits, name, start + shift, len(text), reference[name][start:stop])
    current, shift = "", 0
    for change in new:
        name, start, stop, text = change
        if name != current:
            current, shift = name, 0
        if change not in olds:
            _add(edits, name, start + shift, stop - start, text)
        shift += len(text) - stop + start
    return edits


def _add(edits: list[Edit], name: str, at: int, length: int, text: str) -> None:
    """Append the edits that put `text` in place of `length` characters."""
    if both := min(length, len(text)):
        edits.append(Replace(name, at, at + both, text[:both]))
    if length > both:
        edits.append(Delete(name, at + both, at + length))
    elif len(text) > both:
        edits.append(Insert(name, at + both, text[both:]))
