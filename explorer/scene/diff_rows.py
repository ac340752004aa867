"""Two strings with their differences, ready to be shown side by side or inline."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from explorer.core import DynamicString, Version
from explorer.core.interface import StringPair, differences, ledger, unshared
from explorer.core.support.progress import report
from explorer.scene.edit_spans import Span
from explorer.scene.words import count

INLINE = 2


class Comparison:
    """Side 0 is the older string, side 1 the newer, and INLINE the newer with what it lost."""

    def __init__(self, a: DynamicString, b: DynamicString) -> None:
        pair = StringPair(a, b)
        self.strings = a, b
        self.differences = found = list(differences(pair))
        self.by_fingerprints = pair.trusted_fingerprints
        lost = [0, *accumulate(d.a_stop - d.a_start for d in found)]
        self.spans: list[list[Span]] = [
            [(d.a_start, d.a_stop) for d in found],
            [(d.b_start, d.b_stop) for d in found],
            [(d.b_start + lost[k], d.b_stop + lost[k + 1]) for k, d in enumerate(found)],
        ]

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
        if any(difference.coarse for difference in self.differences):
            return "The search gave up in the last difference, which may hold common text."
        return "Long equal stretches were matched by fingerprints." * self.by_fingerprints


def sharing(a: Version, s: DynamicString, b: Version, t: DynamicString) -> str:
    no_repeats = all(ledger(version.history).no_repeated_nodes[version.id] for version in (a, b))
    in_a, in_b = (len(string) if no_repeats else string.node_count() for string in (s, t))
    shared = in_a - len(unshared([s], [t], no_repeats)[0]) if s and t else 0
    return (
        f"{count(shared, 'node')} shared, {in_a - shared:,} only in v{a.id}, "
        f"{in_b - shared:,} only "
        f"in v{b.id}."
    )
