"""One position, followed back through the edits that led to it."""

from collections.abc import Iterator

from explorer.core.columns import Columns
from explorer.core.edits import Delete, Insert, Replace
from explorer.core.provenance.merges import merged_ranges, written_at
from explorer.core.provenance.pieces import pieces_of
from explorer.core.support.progress import report

CharLocation = tuple[int, str, int]
"""A version's id, the name of one of its strings, and a position in that."""


def writers(columns: Columns, place: CharLocation) -> Iterator[CharLocation]:
    """Where a character was written, then the one that it replaced, and so on."""
    following: CharLocation | None = place
    while following is not None:
        found = dict(_writers_on_all_sides(columns, following))
        oldest = min(found, key=lambda each: written_at(columns, each[0]))
        yield oldest
        following = found[oldest]


def _writers_on_all_sides(
    columns: Columns, place: CharLocation
) -> Iterator[tuple[CharLocation, CharLocation | None]]:
    """Each place that wrote the character, with that of the one that it replaced.

    A merge may have it from several sides. The newest goes first, so sides that meet go on as one.
    """
    pending = {place}
    while pending:
        pending.remove(newest := max(pending))
        floor = max(pending)[0] if pending else 0
        number, name, at = here = _past_typing(columns, newest, floor, place[0])
        if here != newest:
            pending.add(here)
            continue
        wrote, before = _before(columns, number, name, at)
        merged = [
            (each.version, name, each.source + at - each.start)
            for each in merged_ranges(columns, number, name)
            if each.start <= at < each.stop and (wrote or not each.doubtful)
        ]
        pending.update(merged)
        if wrote and not merged:
            yield here, before
        elif not wrote and before is not None:
            pending.add(before)


def _past_typing(columns: Columns, place: CharLocation, floor: int, total: int) -> CharLocation:
    """Back towards version `floor`, over edits that only shift the position, as nearly all do."""
    edits, parents, links = columns.edit, columns.parent, columns.links
    number, name, at = place
    while number > floor:
        if number in links or not number & 4095:
            report("Following the position back", total - number, total)
            if number in links:
                break
        edit = edits[number]
        if type(edit) is Insert and edit.name == name and type(edit.text) is str:
            if 0 <= at - edit.at < len(edit.text):
                break
            number, at = parents[number], at if at < edit.at else at - len(edit.text)
        elif type(edit) is Delete and edit.name == name:
            number, at = parents[number], at if at < edit.start else at + edit.stop - edit.start
        else:
            break
    return number, name, at


def _before(columns: Columns, number: int, name: str, at: int) -> tuple[bool, CharLocation | None]:
    """Whether a version wrote a character, and where it or the one that it replaced stood."""
    wrote = False
    for step, made in reversed(list(pieces_of(columns, number))):
        if name not in made:
            continue
        for piece in made[name]:
            if at < piece.length:
                break
            at -= piece.length
        if piece.name is not None:
            name, at = piece.name, piece.start + (at % piece.period if piece.period else at)
            if piece.version is not None:
                return wrote, (piece.version, name, at)
        elif isinstance(step, Replace) and at < step.stop - step.start:
            wrote, at = True, step.start + at
        else:
            return True, None
    return wrote, (columns.parent[number], name, at)
