"""Differences by line and column, or by site as biologists write them."""

from bisect import bisect_left
from functools import partial

from explorer.core import DynamicString, Version
from explorer.core.interface import ReferenceString, SiteMap, Tally, sites_of, spell
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.listing import LONGEST_CELL, Cells, Listing
from explorer.scene.line_pairs import word_differences
from explorer.scene.line_rows import LineDiff
from explorer.scene.lookalikes import told_apart
from explorer.scene.mutations import mutation_name, mutation_of_length
from explorer.scene.symbols import bound
from explorer.scene.words import count, is_sequence, sign

_LEAD = 12  # characters of a line that a cell keeps before the first change


class Lines:
    """Line numbers, from 1, for any strings. Versions share what has been counted."""

    def __init__(self) -> None:
        self.ends = Tally("\n")

    def line(self, string: DynamicString, position: int) -> int:
        return 1 + self.ends.before(string, position)

    def place(self, string: DynamicString, position: int) -> tuple[int, int]:
        """The line and the column."""
        line, low = self.line(string, position), max(0, position - 256)
        if line == 1:
            return 1, position + 1
        if (near := spell(string, low, position).rfind("\n")) >= 0:
            return line, position - low - near
        start = bisect_left(range(low), line, key=partial(self.line, string))  # of a long line
        return line, position - start + 1


def common_sites(a: Version, name: str | None, b: Version, b_name: str | None) -> list[SiteMap]:
    """The sites of each of two sequences if they descend from one reference, and else none."""
    if name is None or b_name is None:
        return []
    if not (is_sequence(a.strings[name]) and is_sequence(b.strings[b_name])):
        return []
    sites = sites_of(a.history)
    ours, theirs = sites.of(a, name), sites.of(b, b_name)
    return [ours, theirs] if ours.reference == theirs.reference else []


def own_sites(name: str, length: int) -> SiteMap:
    """Those of a string that is taken as the reference itself."""
    return SiteMap(ReferenceString(0, name), length, ((length, 0, None),) if length else ())


def differences_listing(
    comparison: StringDiff, names: tuple[str, str], sites: SiteMap | None = None
) -> Listing:
    """`sites` are those of side 0, which by default counts its own.

    The last row is worked out now, which counts the lines for all the others.
    """
    (a, b), found, lines = comparison.strings, comparison.differences, Lines()
    numbered = sites or own_sites("", len(a))

    def texts(number: int) -> tuple[str, str]:
        each = found[number]
        return told_apart(_cell(a, each.a_start, each.a_stop), _cell(b, each.b_start, each.b_stop))

    def site(number: int) -> Cells:
        (old, new), (start, stop, low, high, _) = texts(number), found[number]
        if high - low > LONGEST_CELL:
            change = mutation_of_length(numbered, start, stop, high - low)
        else:
            was = spell(a, start, min(stop, start + 2))
            change = mutation_name(numbered, start, stop, was, spell(b, low, high))
        return change, numbered.site(start) + numbered.first, old, new

    def line(number: int) -> Cells:
        each = found[number]
        return *lines.place(a, each.a_start), *lines.place(b, each.b_start), *texts(number)

    other = f"{names[1]}′" if names[0] == names[1] else names[1]
    text = {f"in {names[0]}": 20, f"in {other}": 20}
    if comparison.by_lines:
        columns = {"old lines": 12, "new lines": 12, **text, f"in {names[0]}": 34}
        return Listing("Differences", columns, len(found), partial(_lines_row, comparison.by_lines))
    if comparison.sequences:
        return Listing("Differences", {"change": 20, "site": 10, **text}, len(found), site)
    if len(found):
        line(len(found) - 1)
    where = {"old line": 8, "old column": 12, "new line": 8, "new column": 12}
    return Listing("Differences", {**where, **text}, len(found), line)


def _lines_row(diff: LineDiff, number: int) -> Cells:
    """A narrow cell shows its start only, so that is put near the first change."""
    (i, i_stop, j, j_stop, _), (a, b) = diff.changes[number], diff.lines
    old = new = ""
    pairs = diff.pairs[number]
    for done, (x, y) in enumerate(pairs):
        if len(old) + len(new) > LONGEST_CELL:
            old, new = (
                f"{text}… and {count(rest, 'more line')}" if rest else text
                for side, text in enumerate((old, new))
                for rest in [sum(pair[side] is not None for pair in pairs[done:])]
            )
            break
        ours, theirs = "" if x is None else a[x], "" if y is None else b[y]
        if ours and theirs:
            ours, theirs = _spelt_out(ours, theirs, not done)
        old, new = old + ours, new + theirs
    return _line_range(i, i_stop), _line_range(j, j_stop), old, new


def _spelt_out(old: str, new: str, trimmed: bool) -> tuple[str, str]:
    """Two lines, with signs or code points for the changes that could not be seen."""
    changes = word_differences(old, new)
    for i, i_stop, j, j_stop, _ in reversed(changes):
        ours, theirs = told_apart(old[i:i_stop], new[j:j_stop])
        if (ours + theirs).isspace():
            ours, theirs = (text.replace(" ", sign(" ")) for text in (ours, theirs))
        old, new = old[:i] + ours + old[i_stop:], new[:j] + theirs + new[j_stop:]
    if trimmed and changes and (cut := changes[0].a_start - _LEAD) > 1:
        return f"…{old[bound(old, cut) :]}", f"…{new[bound(new, cut) :]}"
    return old, new


def _line_range(start: int, stop: int) -> str:
    if start == stop:
        return f"after {start:,}" if start else "at the start"
    return f"{stop:,}" if stop == start + 1 else f"{start + 1:,}–{stop:,}"


def _cell(string: DynamicString, start: int, stop: int) -> str:
    rest = stop - start - LONGEST_CELL
    text = spell(string, start, min(stop, start + LONGEST_CELL))
    return f"{text}… and {rest:,} more" if rest > 0 else text
