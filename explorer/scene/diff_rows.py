"""Two strings with their differences, ready to be shown side by side or inline."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from explorer.core import DynamicString, Version
from explorer.core.interface import Difference, StringPair, differences, ledger, unshared
from explorer.core.support.progress import report
from explorer.scene.edit_spans import Span
from explorer.scene.line_rows import LineDiff, lines_of
from explorer.scene.words import count, is_sequence

INLINE = 2
_MOST_SITES = 200_000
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


class StringDiff:
    """Side 0 is the older string, side 1 the newer, and INLINE the newer with deleted text.

    Positions count characters, also where the differences are whole lines.
    """

    def __init__(self, a: DynamicString, b: DynamicString, by_lines: bool = False) -> None:
        pair = StringPair(a, b)
        self.strings = a, b
        self.differences = FlatRows(5, lambda n: Difference(n[0], n[1], n[2], n[3], bool(n[4])))
        self.spans: list[FlatRows[Span]] = [FlatRows(2, lambda n: (n[0], n[1])) for _ in range(3)]
        self.coarse = lost = 0
        self.sequences = is_sequence(a) and is_sequence(b)
        lines = lines_of(a, b)
        self.has_lines = lines is not None
        self.by_lines = LineDiff(*lines) if lines and by_lines else None
        found: Iterable[Difference] = (
            self.by_lines.in_characters() if self.by_lines else differences(pair)
        )
        if self.sequences and len(a) == len(b):
            found = _by_site(pair, list(found))
        for difference in found:
            a_start, a_stop, b_start, b_stop, coarse = difference
            self.differences.numbers.extend(difference)
            self.spans[0].numbers.extend((a_start, a_stop))
            self.spans[1].numbers.extend((b_start, b_stop))
            self.spans[INLINE].numbers.extend((b_start + lost, b_stop + lost + a_stop - a_start))
            lost += a_stop - a_start
            self.coarse += coarse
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
        spans = self.spans[side]
        return range(
            bisect_left(spans, low, key=lambda s: s[1]),
            bisect_right(spans, high, key=lambda s: s[0]),
        )

    def across(self, side: int, position: int) -> int:
        """The position on the other side that corresponds to one on this side."""
        k = bisect_right(self.spans[side], position, key=lambda span: span[0]) - 1
        if k < 0:
            return position
        (_, stop), (other_start, other_stop) = self.spans[side][k], self.spans[1 - side][k]
        return other_start if position < stop else other_stop + position - stop

    def caveat(self) -> str:
        if self.coarse:
            where = count(self.coarse, "difference")
            return f"The search gave up in {where}, which may hold common text."
        return "Long equal stretches were matched by fingerprints." if self.by_fingerprints else ""


def _by_site(pair: StringPair, found: list[Difference]) -> list[Difference]:
    """Each differing site by itself, unless that finds far more: then they are not aligned."""
    changed = sum(max(each.a_stop - each.a_start, each.b_stop - each.b_start) for each in found)
    sites: list[Difference] = []
    at = pair.lce(0, 0)
    while at < pair.lengths[0]:
        if len(sites) > min(_MOST_SITES, 3 * changed + 8):
            return found
        if len(sites) % 128 == 127:
            report("Comparing site by site", at, pair.lengths[0])
        sites.append(Difference(at, at + 1, at, at + 1))
        at += 1 + pair.lce(at + 1, at + 1)
    return sites


def sharing(
    a: Version, s: DynamicString, b: Version, t: DynamicString, names: tuple[str, str]
) -> str:
    no_repeats = all(ledger(version.history).no_repeated_nodes[version.id] for version in (a, b))
    in_a, in_b = (len(string) if no_repeats else string.node_count() for string in (s, t))
    shared = in_a - len(unshared([s], [t], no_repeats)[0]) if s and t else 0
    return (
        f"{count(shared, 'node')} shared, {in_a - shared:,} only in {names[0]}, "
        f"{in_b - shared:,} only in {names[1]}."
    )
