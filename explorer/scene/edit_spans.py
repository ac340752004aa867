"""Where in the text an edit shows."""

from itertools import islice

from explorer.core import Version
from explorer.core.interface import END, footprints, ledger

Span = tuple[int, int]


def brought(version: Version, name: str | None) -> list[Span]:
    """The ranges of a string that the version's edit put there; empty ones mark deletions."""
    parent = version.parent
    if parent is None or name is None or name not in parent.strings or name not in version.strings:
        return []
    steps = list(islice((s for s in footprints(version.edit) if s.subject == name), 201))
    length = len(parent.strings[name])
    growth = len(version.strings[name]) - length
    spans: list[Span] = []
    for step in steps[:200]:
        alone = len(steps) == 1
        if step.place is None or not (alone or (step.moved_to is None and not step.borrows)):
            return []
        start, stop = (length if end == END else end for end in step.place)
        if step.place[0] != END == step.place[1]:  # a split: nothing follows that could be marked
            return []
        if step.moved_to is not None:
            return [(step.moved_to, step.moved_to + stop - start)]
        size = growth + stop - start if step.borrows else len(step.text)
        shift = size - (stop - start)
        spans = [
            (low, high) if high <= start else (low + shift, high + shift)
            for low, high in spans
            if high <= start or low >= stop
        ]
        spans.append((start, start + size))
    return spans if len(steps) <= 200 else []


def changes_nothing(version: Version) -> bool:
    """Whether it holds the very strings of its parent, node for node."""
    parent = version.parent
    if parent is None or ledger(version.history).new_nodes[version.id]:
        return False
    ours, theirs = version.strings, parent.strings
    return len(ours) == len(theirs) and all(
        name in theirs and ours[name].root == theirs[name].root for name in ours
    )


def caret_after(version: Version) -> int:
    """Where a person who made this edit would expect to be."""
    first = next(footprints(version.edit), None)
    spans = brought(version, first.subject) if first else []
    return spans[-1][1] if spans else 0
