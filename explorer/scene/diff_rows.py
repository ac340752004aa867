"""Two strings with their differences, ready to be shown side by side or inline."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Generic, TypeVar

from explorer.core import DynamicString, Version
from explorer.core.interface import (
    Difference,
    SiteMap,
    StringPair,
    differences,
    ledger,
    spell,
    unshared,
)
from explorer.core.support.progress import report
from explorer.scene.alignment import ColumnMap
from explorer.scene.edit_spans import Span
from explorer.scene.indel_places import where_they_were_made
from explorer.scene.line_rows import LineDiff, lines_of
from explorer.scene.words import count, is_nucleic, is_sequence

INLINE = 2
_Row = TypeVar("_Row")


class FlatRows(Generic[_Row]):
    """Rows of numbers kept flat: as tuples, a million differences would take a gigabyte."""

    def __init__(self, width: int, make: "Callable[[array[int]], _Row]") -> None:
        self.numbers, self._width, self._make = array("q"), width, make

    def __len__(self) -> int:
        return len(self.numbers) // self._width

    def __getitem__(self, k: int) -> _Row:
        at = range(0, len(self.numbers), self._width)[k]
        return self._make(self.numbers[at : at + self._width])

    def __iter__(self) -> Iterator[_Row]:
        return map(self.__getitem__, range(len(self)))


class StringDiff:
    """Side 0 is the reference, side 1 the other string, and INLINE that with deleted text.

    Positions count characters, also where the differences are whole lines. In sequences, missing
    data is kept apart from the differences; with `ragged`, that includes an end that one lacks.
    `sites` are those of each, if they descend from one reference.
    """

    def __init__(
        self,
        a: DynamicString,
        b: DynamicString,
        by_lines: bool = False,
        ragged: bool = False,
        sites: Sequence[SiteMap] = (),
    ) -> None:
        pair = StringPair(a, b)
        self.strings = a, b
        self.differences = FlatRows(5, lambda n: Difference(n[0], n[1], n[2], n[3], bool(n[4])))
        self.spans, self.missing = _spans(3), _spans(2)
        self.coarse = lost = 0
        self.sequences = is_sequence(a) and is_sequence(b)
        lines = lines_of(a, b)
        self.has_lines = lines is not None
        self.by_lines = LineDiff(*lines) if lines and by_lines else None
        found: Iterable[Difference] = (
            self.by_lines.in_characters() if self.by_lines else differences(pair)
        )
        self._sites = None
        if self.sequences and not self.by_lines:
            # It loads numpy, for which the `feavl` command should not wait.
            from explorer.scene.sequence_differences import SequencePair

            self._sites = SequencePair(pair, ragged)
            found = where_they_were_made(found, pair, sites) if sites else found
        parts = self._sites.parted(found) if self._sites else zip(found, repeat(False))
        for difference, missing in parts:
            a_start, a_stop, b_start, b_stop, coarse = difference
            spans = self.missing if missing else self.spans
            spans[0].numbers.extend((a_start, a_stop))
            spans[1].numbers.extend((b_start, b_stop))
            if not missing:
                spans[INLINE].numbers.append(b_start + lost)
                self.differences.numbers.extend(difference)
                lost += a_stop - a_start
                self.coarse += coarse
                spans[INLINE].numbers.append(b_stop + lost)
        self.columns = self._sites.columns if self._sites else ColumnMap()  # of sequences
        self.by_fingerprints = pair.trusted_fingerprints

    def inline(self) -> DynamicString:
        a, merged = self.strings
        for done, difference in enumerate(reversed(self.differences)):
            if done % 128 == 127:
                report("Merging the texts", done, len(self.differences))
            merged = merged.insert(difference.b_start, a[difference.a_start : difference.a_stop])
        return merged

    def between(self, side: int, low: int, high: int) -> range:
        """The differences that touch a range of one side."""
        return _touching(self.spans[side], low, high)

    def unknown_in(self, string: DynamicString, low: int, high: int) -> Iterable[Span]:
        """The runs of unknown letters in a range of either string, even those that both have."""
        return self._sites.unknown_runs(string, low, high) if self._sites else ()

    def missing_sites(self) -> int:
        """How many sites could not be compared. It reads side 0 whole.

        A run of N counts as the sites that it stands for, and an end that side 0 lacks as itself.
        """
        if not self._sites:
            return 0
        apart = sum(
            stop - start or high - low
            for (start, stop), (low, high) in zip(self.missing[0], self.missing[1], strict=True)
        )
        return apart + self._sites.unknown_in_both(chain(self.spans[0], self.missing[0]))

    def across(self, side: int, position: int) -> int:
        """The position on the other side that corresponds to one on this side."""
        k = bisect_right(self.spans[side], position, key=lambda span: span[0])
        if not k:
            return position
        (start, stop), (other_start, other_stop) = (
            self.spans[side][k - 1],
            self.spans[1 - side][k - 1],
        )
        if position < stop:
            return min(other_start + position - start, max(other_start, other_stop - 1))
        return other_stop + position - stop

    def missing_places(self, label: Callable[[int], str]) -> Iterator[str]:
        """Each stretch of missing data, and who lacks it. `label` gives a site of the left."""
        last = max(0, len(self.strings[0]) - 1)
        for ours, theirs in zip(self.missing[0], self.missing[1], strict=True):
            start, stop = ours
            sites = label(min(start, last)) + (f"–{label(stop - 1)}" if stop > start + 1 else "")
            yield f"{sites} {'left' if self._known(0, ours) < self._known(1, theirs) else 'right'}"

    def _known(self, side: int, span: Span) -> int:
        """How many of a stretch's first characters say more than that they are unknown."""
        start, stop = span[0], min(span[1], span[0] + 256)
        text = spell(self.strings[side], start, stop).upper()
        return (
            sum(map(text.count, "ACGTU"))
            if is_nucleic(self.strings[side])
            else len(text.strip("X?-"))
        )

    def missing_remark(self, places: list[str]) -> str:
        if not (sites := self.missing_sites()):
            return ""
        rest = len(self.missing[0]) - len(places)
        where = ", ".join([*places, *([f"and {rest:,} more (point here)"] if rest else [])])
        return f"{count(sites, 'site')} missing (grey, not compared){': ' if where else ''}{where}."

    def caveat(self) -> str:
        if self.coarse:
            where = count(self.coarse, "difference")
            return f"The search gave up in {where}, which may hold common text."
        return "Long equal stretches were matched by fingerprints." if self.by_fingerprints else ""


def _spans(sides: int) -> list[FlatRows[Span]]:
    return [FlatRows(2, lambda n: (n[0], n[1])) for _ in range(sides)]


def _touching(spans: FlatRows[Span], low: int, high: int) -> range:
    return range(
        bisect_left(spans, low, key=lambda s: s[1]), bisect_right(spans, high, key=lambda s: s[0])
    )


def sharing(
    a: Version, s: DynamicString, b: Version, t: DynamicString, names: tuple[str, str]
) -> str:
    no_repeats = all(ledger(version.history).no_repeated_nodes[version.id] for version in (a, b))
    in_a, in_b = (len(string) if no_repeats else string.node_count() for string in (s, t))
    shared = in_a - len(unshared([s], [t], no_repeats)[0]) if s and t else 0
    return (
        f"{count(shared, 'node')} shared, {count(in_a - shared, 'node')} only in {names[0]}, "
        f"{in_b - shared:,} only in {names[1]}."
    )
