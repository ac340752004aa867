"""A comparison of sequences as rows: matching bases stand in the same column on both sides."""

from bisect import bisect_left
from collections.abc import Sequence

from explorer.core.interface import SiteMap, spell
from explorer.scene.diff_rows import FlatRows, StringDiff
from explorer.scene.edit_spans import Span
from explorer.scene.line_rows import DiffLine, DiffRow
from explorer.scene.words import visible

ROOM = "-"  # opposite a base that only the other side has


class AlignedRows:
    """Each row is worked out when it is asked for. Inline, one that differs has both sides."""

    def __init__(self, diff: StringDiff, sites: Sequence[SiteMap], inline: bool) -> None:
        self.diff, self.sites, self.inline = diff, sites, inline
        self.width = 60  # columns in a row
        self._total = diff.columns.column(0, len(diff.strings[0]))

    def __len__(self) -> int:
        return -(-self._total // self.width)

    def __getitem__(self, number: int) -> DiffRow:
        low = range(0, self._total, self.width)[number]
        high = min(low + self.width, self._total)
        changed = self._within(self.diff.spans, low, high)
        missing = [
            self._extent(self.diff.missing, k) for k in self._within(self.diff.missing, low, high)
        ]
        old, new = (self._line(side, low, high, changed, missing) for side in (0, 1))
        return DiffRow("changed" if changed else "same", changed.start, (old, new))

    @property
    def highest_number(self) -> int:
        return max(each.first + max(each.reference_length, each.length) for each in self.sites)

    def fit(self, room: int) -> None:
        """Whole fives, which are easy to count along."""
        self.width = room if room < 10 else room // 5 * 5

    def rows_of(self, difference: int) -> range:
        start, stop = self._extent(self.diff.spans, difference)
        return range(start // self.width, (stop - 1) // self.width + 1)

    def columns_of(self, difference: int, row: int) -> Span:
        """Counted from the start of a row. It is empty if the difference is not there."""
        low = row * self.width
        return _clipped(self._extent(self.diff.spans, difference), low, low + self.width)

    def nearest(self, row: int, column: int) -> int:
        """Of the differences in a changed row."""

        def distance(difference: int) -> int:
            start, stop = self.columns_of(difference, row)
            return max(0, start - column, column + 1 - stop)

        low = row * self.width
        return min(self._within(self.diff.spans, low, low + self.width), key=distance)

    def _extent(self, spans: list[FlatRows[Span]], k: int) -> Span:
        """The columns of a difference or of missing data, with the room in them."""
        column = self.diff.columns.column
        ends = [
            (column(side, start), column(side, stop - 1) + 1)
            for side in (0, 1)
            for start, stop in [spans[side][k]]
            if start < stop
        ]
        return min(start for start, _ in ends), max(stop for _, stop in ends)

    def _within(self, spans: list[FlatRows[Span]], low: int, high: int) -> range:
        every = range(len(spans[0]))
        return range(
            bisect_left(every, low + 1, key=lambda k: self._extent(spans, k)[1]),
            bisect_left(every, high, key=lambda k: self._extent(spans, k)[0]),
        )

    def _line(
        self, side: int, low: int, high: int, changed: range, missing: list[Span]
    ) -> DiffLine:
        diff, sites = self.diff, self.sites[side]
        columns, string = diff.columns, diff.strings[side]
        start, stop = columns.position(side, low), columns.position(side, high)
        cells = [ROOM] * (high - low)
        for at, char in enumerate(visible(spell(string, start, stop)), start):
            cells[columns.column(side, at) - low] = char

        def placed(first: int, last: int) -> Span:
            ends = columns.column(side, first), columns.column(side, last - 1) + 1
            return _clipped(ends, low, high)

        own = (diff.spans[side][k] for k in changed)
        grey = [_clipped(each, low, high) for each in missing]
        grey += (placed(*run) for run in diff.unknown_in(string, start, stop))
        number: int | str = ""
        if start < stop:
            extra = sites.inserted(start)
            number = f"+{extra}" if extra else sites.site(start) + sites.first
        words = tuple(placed(first, last) for first, last in own if first < last)
        return DiffLine(number, "".join(cells), words, tuple(grey))


def _clipped(span: Span, low: int, high: int) -> Span:
    start, stop = (min(max(end, low), high) - low for end in span)
    return start, stop
