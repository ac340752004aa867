"""The differences between two texts by whole lines, or between any two lists of tokens.

Each token that both sides have becomes one letter, and the letters are aligned as text is. Tokens
are compared exactly, with their line ends.
"""

import sys
from collections.abc import Iterator, Sequence
from io import StringIO
from itertools import accumulate, compress

from explorer.core.comparison.alignment import changes_of_letters
from explorer.core.comparison.anchors import DiffBox
from explorer.core.comparison.pairs import TextPair
from explorer.core.comparison.stretches import MAX_DIFFERENCES, Difference
from explorer.core.comparison.wavefronts import Wavefronts


def split_lines(text: str) -> list[str]:
    """With their ends. Only LF ends a line, as for git and patch."""
    return StringIO(text, newline="\n").readlines()


def line_differences(a: str, b: str) -> list[Difference]:
    """Ranges of characters that are whole lines. The common start and end are not split."""
    pair = TextPair(a, b)
    start = a.rfind("\n", 0, pair.lce(0, 0)) + 1
    tail = pair.backwards(len(a), len(b), min(len(a), len(b)) - start)
    tail = len(a) - (a.find("\n", len(a) - tail) + 1 or len(a))
    ours, theirs = (split_lines(text[start : len(text) - tail]) for text in (a, b))
    x, y = (list(accumulate(map(len, lines), initial=start)) for lines in (ours, theirs))
    return [
        Difference(x[i], x[i_stop], y[j], y[j_stop], coarse)
        for i, i_stop, j, j_stop, coarse in token_differences(ours, theirs)
    ]


def token_differences(a: Sequence[str], b: Sequence[str]) -> list[Difference]:
    """Ranges of indices, in order and with at least one equal token between any two."""
    found: list[Difference] = []
    for change in _changes(a, b):
        while found and (both := _as_one(a, b, found[-1], change)):
            change = both
            found.pop()
        found.append(change)
    for k, change in enumerate(found):
        low = found[k - 1].a_stop + 1 if k else 0
        high = found[k + 1].a_start - 1 if k + 1 < len(found) else len(a)
        found[k] = _slid(a, b, change, low, high)
    return found


def _changes(a: Sequence[str], b: Sequence[str]) -> Iterator[Difference]:
    """Tokens that only one side has are left out of the search, which they could only slow."""
    shared = set(a).intersection(b)
    # In order of appearance, because the order of a set changes from one process to the next.
    ordered = filter(shared.__contains__, dict.fromkeys(a))
    letters = {token: chr(k % (sys.maxunicode + 1)) for k, token in enumerate(ordered)}
    xs, ys = (list(compress(range(len(s)), map(shared.__contains__, s))) for s in (a, b))
    text = "".join([letters[a[x]] for x in xs] + [letters[b[y]] for y in ys])
    end, places = len(xs), xs + ys
    hunks = changes_of_letters(text, end, MAX_DIFFERENCES, Wavefronts())
    i = j = 0  # the tokens before these are dealt with
    p, q, gave_up = 0, end, False
    for p_stop, p_next, q_stop, q_next, coarse in [*hunks, (end, 0, len(text), 0, False)]:
        for x, y in zip(places[p:p_stop], places[q:q_stop], strict=True):
            if a[x] == b[y]:  # beyond a million tokens, two may have one letter
                if i < x or j < y:
                    yield Difference(i, x, j, y, gave_up and i < x and j < y)
                i, j, gave_up = x + 1, y + 1, False
        p, q, gave_up = p_next, q_next, gave_up or coarse
    if i < len(a) or j < len(b):
        yield Difference(i, len(a), j, len(b), gave_up and i < len(a) and j < len(b))


def _as_one(
    a: Sequence[str], b: Sequence[str], first: Difference, second: Difference
) -> Difference | None:
    """Joins two changes where one is a pure insertion or deletion that can slide to the other."""
    gap = second.a_start - first.a_stop
    i, x_stop, j, y_stop = first.a_start, second.a_stop, first.b_start, second.b_stop
    coarse = first.coarse or second.coarse
    if _room(a, b, second[:4], -1, gap) == gap:
        return Difference(i, x_stop - gap, j, y_stop - gap, coarse)
    if _room(a, b, first[:4], 1, gap) == gap:
        return Difference(i + gap, x_stop, j + gap, y_stop, coarse)
    return None


def _room(a: Sequence[str], b: Sequence[str], box: DiffBox, way: int, most: int) -> int:
    """How far a change can slide up (-1) or down (1) and still give the same text."""
    i, i_stop, j, j_stop = box
    if i < i_stop and j < j_stop:
        return 0
    tokens, start, stop = (a, i, i_stop) if i < i_stop else (b, j, j_stop)
    for done in range(most):
        by = done if way > 0 else -1 - done
        if tokens[start + by] != tokens[stop + by]:
            return done
    return most


def _slid(
    a: Sequence[str], b: Sequence[str], change: Difference, low: int, high: int
) -> Difference:
    """Moves a block, within `low` to `high` in a, to start and end where it is least indented."""
    i, i_stop, j, j_stop, coarse = change
    up, down = _room(a, b, change[:4], -1, i - low), _room(a, b, change[:4], 1, high - i_stop)
    if not up and not down:
        return change
    tokens, start, stop = (a, i, i_stop) if i < i_stop else (b, j, j_stop)
    by = min(
        range(down, max(-up, down - 100) - 1, -1),
        key=lambda by: _cut_cost(tokens, start + by) + _cut_cost(tokens, stop + by),
    )
    return Difference(i + by, i_stop + by, j + by, j_stop + by, coarse)


def _cut_cost(tokens: Sequence[str], at: int) -> int:
    """A cut is best after a blank line, and before a line with little indent."""
    if at in (0, len(tokens)):
        return 0
    after = tokens[at]
    indent = 100 if after.isspace() else len(after) - len(after.lstrip())
    return indent + (0 if tokens[at - 1].isspace() else 8)
