"""A comparison by lines as rows: the two sides level, and what is unchanged folded."""

from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate
from typing import Literal, NamedTuple

from explorer.core import DynamicString
from explorer.core.interface import Difference, spell, split_lines, token_differences
from explorer.core.support.progress import report
from explorer.scene.edit_spans import Span
from explorer.scene.line_pairs import LineMatcher, LinePair, are_related, word_differences
from explorer.scene.words import is_sequence

CONTEXT = 3  # unchanged lines that stay in view beside a difference
_MOST_CHARACTERS, _MOST_LINES, _LONGEST_LINE = 2**23, 250_000, 20_000
_BLOCK = 2**16
_Kind = Literal["same", "changed", "fold"]


def lines_of(a: DynamicString, b: DynamicString) -> tuple[list[str], list[str]] | None:
    """None where lines would not serve: for sequences, a single line, and very long texts."""
    if max(len(a), len(b)) > _MOST_CHARACTERS:
        return None
    if is_sequence(a) and is_sequence(b):
        return None
    sides: tuple[list[str], list[str]] = [], []
    for string, lines in zip((a, b), sides, strict=True):
        for at in range(0, len(string), _BLOCK):
            if at:
                report("Reading the lines", at, len(string))
            unfinished = lines.pop() if lines else ""
            more = split_lines(unfinished + spell(string, at, min(len(string), at + _BLOCK)))
            lines += more
            if max(map(len, more)) > _LONGEST_LINE or len(lines) > _MOST_LINES:
                return None
    return sides if max(map(len, sides)) > 1 else None


class LineDiff:
    """The differences in lines, counted from 0, and the pairs of lines in each."""

    def __init__(self, a: list[str], b: list[str]) -> None:
        self.lines = a, b
        self.changes = token_differences(a, b)
        self.pairs: list[list[LinePair]] = []
        matcher = LineMatcher()
        for done, change in enumerate(self.changes):
            if done % 16 == 15:
                report("Pairing the lines", done, len(self.changes))
            self.pairs.append(matcher.pairs(a, b, change))

    def in_characters(self) -> list[Difference]:
        x, y = (list(accumulate(map(len, lines), initial=0)) for lines in self.lines)
        return [
            Difference(x[i], x[i_stop], y[j], y[j_stop], coarse)
            for i, i_stop, j, j_stop, coarse in self.changes
        ]


class DiffLine(NamedTuple):
    """A line as it is shown. Its end shows only where the other side lacks one."""

    number: int | str  # from 1; in a sequence, the first site
    text: str
    words: tuple[Span, ...] = ()  # those that changed
    missing: tuple[Span, ...] = ()


class DiffRow(NamedTuple):
    kind: _Kind
    difference: int  # its own, or the next
    sides: tuple[DiffLine | None, DiffLine | None] = None, None
    hidden: int = 0  # lines, in a fold


class _Block(NamedTuple):
    kind: _Kind
    difference: int
    a_start: int
    b_start: int
    length: int


class LineRows:
    """Inline, a difference has its old lines and then its new ones, each in a row of its own."""

    def __init__(self, diff: LineDiff, inline: bool, unfolded: set[int]) -> None:
        self.diff, self.inline = diff, inline
        self.unfolded = unfolded  # each stretch by the number of the difference after it
        self._partners = lru_cache(64)(self._find_partners)
        self._arrange()

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, number: int) -> DiffRow:
        at = bisect_right(self._starts, number) - 1
        kind, k, i, j, length = self._blocks[at]
        offset, (a, b) = number - self._starts[at], self.diff.lines
        if kind == "fold":
            return DiffRow(kind, k, hidden=length)
        if kind == "same":
            i, j = i + offset, j + offset
            return DiffRow(kind, k, (_plain(a, i), _plain(b, j)))
        if not self.inline:
            return DiffRow(kind, k, self._marked(*self.diff.pairs[k][offset]))
        deleted = self.diff.changes[k].a_stop - i
        old, new = self._marked(*self._partners(k)[offset])
        return DiffRow(kind, k, (old, None) if offset < deleted else (None, new))

    @property
    def highest_number(self) -> int:
        return max(map(len, self.diff.lines))

    def rows_of(self, difference: int) -> range:
        at = self._changed[difference]
        return range(self._starts[at], self._starts[at + 1])

    def unfold(self, difference: int) -> None:
        self.unfolded.add(difference)
        self._arrange()

    def _arrange(self) -> None:
        blocks: list[_Block] = []
        self._changed: list[int] = []
        changes, (a, b) = self.diff.changes, self.diff.lines
        i = j = 0
        for k, change in enumerate([*changes, Difference(len(a), len(a), len(b), len(b))]):
            same = change.a_start - i
            above, below = CONTEXT if k else 0, CONTEXT if k < len(changes) else 0
            hidden = same - above - below
            if hidden > 1 and k not in self.unfolded:
                blocks.append(_Block("same", k, i, j, above))
                blocks.append(_Block("fold", k, i + above, j + above, hidden))
                i, j, same = i + same - below, j + same - below, below
            blocks.append(_Block("same", k, i, j, same))
            x, i, y, j, _ = change
            if k < len(changes):
                self._changed.append(len(blocks))
                length = i - x + j - y if self.inline else len(self.diff.pairs[k])
                blocks.append(_Block("changed", k, x, y, length))
        heights = (1 if block.kind == "fold" else block.length for block in blocks)
        self._blocks, self._starts = blocks, list(accumulate(heights, initial=0))

    def _find_partners(self, difference: int) -> list[LinePair]:
        """The pair that each inline row takes its marks from."""
        pairs = self.diff.pairs[difference]
        return [pair for side in (0, 1) for pair in pairs if pair[side] is not None]

    def _marked(self, i: int | None, j: int | None) -> tuple[DiffLine | None, DiffLine | None]:
        a, b = self.diff.lines
        if i is None or j is None:
            return None if i is None else _plain(a, i), None if j is None else _plain(b, j)
        old, new = a[i], b[j]
        end = "" if old.endswith("\n") == new.endswith("\n") else "↵"
        old, new = old.replace("\n", end), new.replace("\n", end)
        changes = word_differences(old, new)
        if not are_related(old, new, changes):
            changes = []
        return (
            DiffLine(i + 1, old, tuple(change[:2] for change in changes)),
            DiffLine(j + 1, new, tuple(change[2:4] for change in changes)),
        )


def _plain(lines: list[str], index: int) -> DiffLine:
    return DiffLine(index + 1, lines[index].removesuffix("\n"))
