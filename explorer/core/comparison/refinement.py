"""Differences by lines, narrowed to the words that changed in them.

For text that people write, this is quicker than comparing characters, and it keeps no letters that
an old word and a new one share by chance.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, compress, count, pairwise
from operator import ne

from explorer.core.comparison.lines import split_lines, token_differences
from explorer.core.comparison.pairs import TextPair
from explorer.core.comparison.stretches import Difference, differences, stretches
from explorer.core.support.progress import report

_CONTEXT = 1024  # equal characters around a passage, in which a block may slide to its best place
_MOST_SPLIT = 2**18  # characters; a longer block is not split into words
_WORD = re.compile(r"\w+ ?|[ \t]+|\r?\n|\W ?")
_NO_WORD = re.compile(r"\b[^\W_]{32}")


def refined_differences(a: str, b: str) -> Iterator[Difference]:
    return _within(_passages(a, b), a, b, _line_differences)


def _passages(a: str, b: str) -> list[Difference]:
    """Whole lines around what changed, so that long equal runs need not be split into lines."""
    found: list[Difference] = []
    for i, i_stop, j, j_stop in stretches(TextPair(a, b)):
        back = i - (a.rfind("\n", 0, max(0, i - _CONTEXT)) + 1)
        on = (a.find("\n", i_stop + _CONTEXT) + 1 or len(a)) - i_stop
        i, j = i - back, j - back
        if found and i < found[-1].a_stop:
            i, _, j, _, _ = found.pop()
        found.append(Difference(i, i_stop + on, j, j_stop + on))
    return found


def _within(
    changes: Iterable[Difference], a: str, b: str, finer: Callable[[str, str], Iterable[Difference]]
) -> Iterator[Difference]:
    for done, change in enumerate(changes):
        if done % 128 == 127:
            report("Comparing", 0, 0)
        i, i_stop, j, j_stop, _ = change
        if i == i_stop or j == j_stop:
            yield change
            continue
        for x, x_stop, y, y_stop, _ in finer(a[i:i_stop], b[j:j_stop]):
            yield Difference(i + x, i + x_stop, j + y, j + y_stop)


def _line_differences(a: str, b: str) -> Iterable[Difference]:
    ours, theirs = split_lines(a), split_lines(b)
    changes = _in_characters(token_differences(ours, theirs), ours, theirs)
    return _within(changes, a, b, _word_differences)


def _word_differences(a: str, b: str) -> Iterable[Difference]:
    if max(len(a), len(b)) > _MOST_SPLIT:
        return differences(TextPair(a, b))
    ours, theirs = _WORD.findall(a), _WORD.findall(b)
    changes = _in_characters(_changed_words(_keys(ours), _keys(theirs)), ours, theirs)
    return _within(changes, a, b, _letter_differences)


def _changed_words(a: list[str], b: list[str]) -> list[Difference]:
    """Most lines change in one place, which needs no search."""
    most = min(len(a), len(b))
    head = next(compress(count(), map(ne, a, b)), most)
    tail = min(next(compress(count(), map(ne, reversed(a), reversed(b))), most), most - head)
    ours, theirs = a[head : len(a) - tail], b[head : len(b) - tail]
    if set(ours).isdisjoint(theirs):
        found = [Difference(0, len(ours), 0, len(theirs))] if ours or theirs else []
    else:
        found = token_differences(ours, theirs)
    return [Difference(head + i, head + x, head + j, head + y) for i, x, j, y, _ in found]


def _in_characters(changes: list[Difference], a: list[str], b: list[str]) -> list[Difference]:
    x, y = (list(accumulate(map(len, tokens), initial=0)) for tokens in (a, b))
    return [Difference(x[i], x[i_stop], y[j], y[j_stop]) for i, i_stop, j, j_stop, _ in changes]


def _keys(words: list[str]) -> list[str]:
    """An empty line is not the same as the end of another line."""
    return [
        "\n" + word if word in ("\n", "\r\n") and before[-1] == "\n" else word
        for before, word in pairwise(["\n", *words])
    ]


def _letter_differences(a: str, b: str) -> Iterable[Difference]:
    """Only text without words, such as a genome, is compared by its letters."""
    if _NO_WORD.search(a) and _NO_WORD.search(b):
        return differences(TextPair(a, b))
    return [Difference(0, len(a), 0, len(b))]
