"""Where a text came and went in a history, and which versions hold it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from explorer.core import DynamicString, History
from explorer.core.interface import (
    GAP,
    CountChange,
    HistorySearch,
    Tally,
    TextPair,
    ledger,
    sites_of,
    spell,
    string_at,
)
from explorer.scene.edit_spans import Span
from explorer.scene.findings.listing import Cells, Listing, Target
from explorer.scene.mutations import site_cell
from explorer.scene.words import Numbering, count, is_sequence, is_sequence_head, row_title, shorten

_CONTEXT = 60  # characters on each side, by which an occurrence is known in another version
_MOST_COMPARED = 100  # occurrences
_NEAR = 1 << 15  # characters on each side, in which a vanished occurrence's context is sought


class TextFindings(NamedTuple):
    """The two lists of a search, the ids in each, and the count in every version."""

    text: str
    changes: Listing
    changed: Sequence[int]
    holders: Listing
    totals: Sequence[int]


def find_everywhere(history: History, text: str, numbering: Numbering) -> TextFindings:
    """Gaps in sequences are skipped, unless the text has one."""
    search = HistorySearch(history, text, is_sequence_head, skip_gaps=GAP not in text)
    changes = list(search.changes())
    totals = search.totals()
    holding = [number for number, total in enumerate(totals) if total > 0]
    heading = f"“{shorten(text, 30)}” is in {count(len(holding), 'version')}"
    return TextFindings(
        text,
        _changes_listing(search, changes, heading, numbering),
        [change.version for change in changes],
        _holders_listing(search, heading, numbering),
        totals,
    )


def change_word(change: CountChange) -> str:
    if not change.before:
        return "appeared"
    if not change.after:
        return "vanished"
    return "more" if change.after > change.before else "fewer"


def _changes_listing(
    search: HistorySearch, changes: list[CountChange], heading: str, numbering: Numbering
) -> Listing:
    history, credit = search.history, ledger(search.history).credit
    credited, named = bool(credit), len({change.name for change in changes}) > 1

    def strings(change: CountChange) -> tuple[DynamicString | None, DynamicString | None]:
        parent = ledger(history).parent[change.version]
        return string_at(history, parent, change.name), string_at(
            history, change.version, change.name
        )

    def cells(row: int) -> Cells:
        change = changes[row]
        who = credit.get(change.version)
        commit = (who.author, who.date[:10]) if who else ("", "")
        return (
            f"v{change.version}",
            *([change.name] if named else ()),
            change_word(change),
            f"{change.before:,} → {change.after:,}",
            *(commit if credited else ()),
            row_title(history.versions[change.version], replace(numbering, by_site=True)),
        )

    def target(row: int) -> Target:
        change = changes[row]
        return change.version, change.name, _place(search, change, *strings(change))

    columns = {"version": 7, **({"string": 12} if named else {}), "change": 9, "times": 7}
    columns |= {"author": 17, "date": 10} if credited else {}
    remark = "A row for each version that changed how often it occurs." if changes else ""
    remark += _on_sequences(search)
    return Listing(
        heading, {**columns, "its label or edit": 16}, len(changes), cells, target, remark
    )


def _holders_listing(search: HistorySearch, heading: str, numbering: Numbering) -> Listing:
    history, found = search.history, list(search.hits())

    def cells(row: int) -> Cells:
        number, name, times, first = found[row]
        version = history.versions[number]
        sites = sites_of(history).of(number, name) if is_sequence(version.strings[name]) else None
        place = site_cell(sites, first) if sites else first + numbering.origin
        return (
            f"v{number}",
            name,
            times,
            place,
            row_title(version, replace(numbering, by_site=True)),
        )

    def target(row: int) -> Target:
        number, name, _, first = found[row]
        string = history.versions[number].strings[name]
        return number, name, (search.tally(string).end(string, first), first)

    where = "first site" if search.met_sequence and not search.met_other else "first at"
    columns = {"version": 9, "string": 14, "times": 10, where: 10, "its label or edit": 20}
    remark = "A row for each string that holds it." if found else ""
    return Listing(heading, columns, len(found), cells, target, remark + _on_sequences(search))


def _on_sequences(search: HistorySearch) -> str:
    if not search.met_sequence:
        return ""
    gaps = "must match, since the text has one" if GAP in search.text else "are skipped"
    return f" In sequences, sites count from 1 and gaps {gaps}."


def _place(
    search: HistorySearch, change: CountChange, old: DynamicString | None, new: DynamicString | None
) -> Span:
    """An occurrence that the version gained, or the place where it lost one."""
    if not new:
        return 0, 0
    if change.after > change.before:
        return _unmatched(search, new, old)[::-1]
    assert old is not None
    at = _same_place(old, _unmatched(search, old, new), new)
    return at, at


def _unmatched(search: HistorySearch, more: DynamicString, fewer: DynamicString | None) -> Span:
    """The occurrence in `more` whose surroundings are least like those of any in `fewer`."""
    tally = search.tally(more)
    start = max(0, more.lce(0, fewer, 0) - len(search.text) + 1) if fewer else 0
    ours = list(_occurrences(tally, more, start)) or list(_occurrences(tally, more, 0))
    theirs: Counter[tuple[str, str]] = Counter()
    if fewer:
        spans = _occurrences(search.tally(fewer), fewer, start)
        theirs.update(_context(fewer, span) for span in spans)
    unpaired = []
    for span in ours:
        theirs[context := _context(more, span)] -= 1
        if theirs[context] < 0:
            unpaired.append((span, context))
    spare = list(+theirs)

    def likeness(before: str, after: str) -> int:
        alike = (
            TextPair(before[::-1], b[::-1]).lce(0, 0) + TextPair(after, a).lce(0, 0)
            for b, a in spare
        )
        return max(alike, default=0)

    return min(unpaired, key=lambda each: likeness(*each[1]))[0] if unpaired else ours[0]


def _occurrences(tally: Tally, string: DynamicString, start: int) -> Iterator[Span]:
    for _ in range(_MOST_COMPARED):
        if (start := tally.find(string, start)) < 0:
            return
        yield start, tally.end(string, start)
        start += 1


def _context(string: DynamicString, span: Span) -> tuple[str, str]:
    start, stop = span
    before = spell(string, max(0, start - _CONTEXT), start)
    return before, spell(string, stop, min(len(string), stop + _CONTEXT))


def _same_place(old: DynamicString, span: Span, new: DynamicString) -> int:
    """Where the text before or after a range of `old` is in `new`, or else the same position."""
    at, (before, after) = min(span[0], len(new)), _context(old, span)
    low = max(0, at - _NEAR)
    near = spell(new, low, min(len(new), at + _NEAR))
    brief = before[-_CONTEXT // 4 :]
    for text, shift in ((before, len(before)), (after, 0), (brief, len(brief))):
        pivot = max(0, at - low - shift)
        sides = near.rfind(text, 0, pivot + len(text)), near.find(text, pivot)
        if places := [low + found + shift for found in sides if found >= 0]:
            return min(places, key=lambda place: abs(place - at))
    return at
