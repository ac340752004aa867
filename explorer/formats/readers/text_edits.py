"""From one text to another by edits, so that what is unchanged stays shared."""

from explorer.core import Delete, Edit, Insert, Replace
from explorer.core.interface import TextPair, differences


def edits_between(name: str, old: str, new: str) -> list[Edit]:
    """Edits, to be applied in order. They come from comparing characters, never fingerprints."""
    edits: list[Edit] = []
    for a_start, a_stop, start, stop, _ in differences(TextPair(old, new)):
        end = start + a_stop - a_start  # all before `start` is already as in the new text
        if start == stop:
            edits.append(Delete(name, start, end))
        elif start == end:
            edits.append(Insert(name, start, new[start:stop]))
        else:
            edits.append(Replace(name, start, end, new[start:stop]))
    return edits
