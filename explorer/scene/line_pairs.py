"""Within one difference by lines: which line became which, and the words that changed."""

import re
from collections.abc import Iterator
from itertools import accumulate, takewhile, zip_longest
from operator import eq

from explorer.core.interface import Difference, token_differences
from explorer.scene.symbols import is_bound, is_mark

LinePair = tuple[int | None, int | None]
"""A line of each side by its index. None is the gap opposite a line."""

# Chinese and Japanese have no spaces, so each of their characters counts as a word.
_WORD = re.compile(r"[^\W\u2e80-\u9fff]+|[ \t]+|.", re.DOTALL)
_ALIKE = 0.4  # the share that two lines must have in common to be one line, changed
_MOST_WEIGHED = 10_000  # pairs of lines in one block
_MOST_WORDS = 2000  # between the first and last change of two lines; more are marked as one


class LineMatcher:
    """Once it has weighed a million words, the lines of a block are paired in order."""

    def __init__(self) -> None:
        self._budget = 1_000_000

    def pairs(self, a: list[str], b: list[str], change: Difference) -> list[LinePair]:
        """Lines that differ only in their outer spaces are paired first, then similar ones."""
        i, i_stop, j, j_stop, _ = change
        if i == i_stop or j == j_stop or i_stop - i == j_stop - j == 1:
            return list(zip_longest(range(i, i_stop), range(j, j_stop)))
        # A blank line matches too easily to decide anything, so each side's is its own.
        ours = [line.strip() or " " for line in a[i:i_stop]]
        theirs = [line.strip() or "\t" for line in b[j:j_stop]]
        found: list[LinePair] = []
        x, y = i, j
        end = Difference(len(ours), len(ours), len(theirs), len(theirs))
        for p, p_stop, q, q_stop, _ in [*token_differences(ours, theirs), end]:
            found += zip(range(x, i + p), range(y, j + q), strict=True)
            x, y = i + p, j + q
            for r, s in self._similar(ours[p:p_stop], theirs[q:q_stop]):
                found += zip_longest(range(x, i + p + r), range(y, j + q + s))
                found.append((i + p + r, j + q + s))
                x, y = i + p + r + 1, j + q + s + 1
            found += zip_longest(range(x, i + p_stop), range(y, j + q_stop))
            x, y = i + p_stop, j + q_stop
        return found

    def _similar(self, a: list[str], b: list[str]) -> Iterator[tuple[int, int]]:
        """The chain of pairs that shares the most words."""
        if not 1 < len(a) * len(b) <= _MOST_WEIGHED or self._budget < 0:
            return
        ours, theirs = ([set(re.findall(r"\w+", line)) for line in side] for side in (a, b))
        self._budget -= len(b) * (len(a) + sum(map(len, ours)))
        best = [[0.0] * (len(b) + 1) for _ in range(len(a) + 1)]
        for x in reversed(range(len(a))):
            for y in reversed(range(len(b))):
                share = 2 * len(ours[x] & theirs[y]) / (len(ours[x]) + len(theirs[y]) or 1)
                paired = best[x + 1][y + 1] + share if share >= _ALIKE else 0
                best[x][y] = max(paired, best[x + 1][y], best[x][y + 1])
        x = y = 0
        while best[x][y]:
            if best[x][y] == best[x + 1][y]:
                x += 1
            elif best[x][y] == best[x][y + 1]:
                y += 1
            else:
                yield x, y
                x, y = x + 1, y + 1


def word_differences(old: str, new: str) -> list[Difference]:
    """Ranges of characters that are whole words. Words with only space between them are one."""
    ours, theirs = _words(old), _words(new)
    x, y = (list(accumulate(map(len, words), initial=0)) for words in (ours, theirs))
    found: list[Difference] = []
    for i, i_stop, j, j_stop, _ in _changed_words(ours, theirs):
        start, other = x[i], y[j]
        if found and old[found[-1].a_stop : start].isspace():
            start, _, other, _, _ = found.pop()
        found.append(Difference(start, x[i_stop], other, y[j_stop]))
    return found


def _changed_words(a: list[str], b: list[str]) -> list[Difference]:
    """Words are compared as their line is drawn, so the search must be short."""
    if len(a) + len(b) <= _MOST_WORDS:
        return token_differences(a, b)
    head = sum(takewhile(bool, map(eq, a, b)))
    tail = sum(takewhile(bool, map(eq, reversed(a[head:]), reversed(b[head:]))))
    a, b = a[head : len(a) - tail], b[head : len(b) - tail]
    whole = Difference(0, len(a), 0, len(b))
    found = token_differences(a, b) if len(a) + len(b) <= _MOST_WORDS else [whole]
    return [Difference(head + i, head + x, head + j, head + y) for i, x, j, y, _ in found]


def are_related(old: str, new: str, changes: list[Difference]) -> bool:
    """Whether enough is kept for marks on the rest to help."""
    shorter, longer = sorted((_ink(old), _ink(new)))
    kept = _ink(old) - sum(_ink(old[change.a_start : change.a_stop]) for change in changes)
    return kept >= _ALIKE * (shorter or longer)


def _ink(text: str) -> int:
    return sum(map(len, text.split()))


def _words(line: str) -> list[str]:
    """No symbol is cut in two, and a combining mark does not end its word."""
    if line.isascii():
        return _WORD.findall(line)
    words: list[str] = []
    at = 0
    for word in _WORD.findall(line):
        if not is_bound(line, at) or (at and is_mark(line[at - 1]) and word.isalnum()):
            words[-1] += word
        else:
            words.append(word)
        at += len(word)
    return words
