"""Where in the text an edit shows."""

from explorer.core import Concat, Delete, Extract, Insert, Introduce, Move, Replace, Version
from explorer.core.edits import steps_of

Span = tuple[int, int]


def brought(version: Version, name: str | None) -> list[Span]:
    """The ranges of a string that the version's edit put there; empty ones mark deletions."""
    steps = [step for step in steps_of(version.edit) if getattr(step, "name", None) == name]
    parent = version.parent
    if parent is None or name is None or name not in parent.strings or name not in version.strings:
        return []
    length = len(parent.strings[name])
    growth = len(version.strings[name]) - length
    spans: list[Span] = []
    for step in steps[:200]:
        if isinstance(step, Insert | Introduce):
            start = stop = step.at
        elif isinstance(step, Delete | Extract | Replace):
            start, stop = step.start, step.stop
        elif isinstance(step, Concat) and step.into is None and len(steps) == 1:
            start = stop = length
        elif isinstance(step, Move) and len(steps) == 1:
            return [(step.to, step.to + step.stop - step.start)]
        else:
            return []
        text = "" if isinstance(step, Delete | Extract) else getattr(step, "text", None)
        if not isinstance(text, str) and len(steps) > 1:
            return []
        size = len(text) if isinstance(text, str) else growth + stop - start
        shift = size - (stop - start)
        spans = [
            (low, high) if high <= start else (low + shift, high + shift)
            for low, high in spans
            if high <= start or low >= stop
        ]
        spans.append((start, start + size))
    return spans if len(steps) <= 200 else []


def caret_after(version: Version) -> int:
    """Where a person who made this edit would expect to be."""
    spans = brought(version, getattr(next(steps_of(version.edit), None), "name", None))
    return spans[-1][1] if spans else 0
