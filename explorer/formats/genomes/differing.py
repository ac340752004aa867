"""Where a descendant's string differs from its ancestor's, at a cost that follows the changes."""

from collections.abc import Iterator
from itertools import groupby

from explorer.core import DynamicString
from explorer.core.interface import GAP, SiteMap, StringPair, TextPair, differences
from explorer.core.support.progress import report

Span = tuple[int, int, int, int]  # a range of the ancestor, and what the descendant has for it

_FIRST_WINDOW, _LAST_WINDOW = 8, 65_536


def differing_spans(
    text: str, strings: tuple[DynamicString, DynamicString], maps: tuple[SiteMap, SiteMap]
) -> Iterator[Span]:
    """In order. `text` is the ancestor's string, spelt out.

    The sites only say what to compare with what, so the spans turn one string into the other
    whatever the edits were.
    """
    pair, i, j = StringPair(*strings), 0, 0
    for x, y, length in [*_common_runs(*maps), (*pair.lengths, 0)]:
        if i < x and j < y:
            for found in differences(TextPair(text[i:x], pair.text(1, j, y))):
                a, b, size = i + found.a_start, j + found.b_start, found.a_stop - found.a_start
                if size == found.b_stop - found.b_start:
                    yield from _substitutions(text, pair, a, b, size)
                else:
                    yield a, a + size, b, j + found.b_stop
        elif i < x or j < y:
            yield i, x, j, y
        yield from _substitutions(text, pair, x, y, length)
        i, j = x + length, y + length


def _common_runs(ours: SiteMap, theirs: SiteMap) -> Iterator[tuple[int, int, int]]:
    """Two positions and a length for sites that both have, as far as they are in the same order."""
    if ours.reference != theirs.reference:
        return
    a, b = ours.runs(), theirs.runs()
    k = m = reached = 0
    while k < len(a) and m < len(b):
        (a_start, a_stop, a_site), (b_start, b_stop, b_site) = a[k], b[m]
        a_end, b_end = a_site + a_stop - a_start, b_site + b_stop - b_start
        low, high = max(a_site, b_site, reached), min(a_end, b_end)
        if low < high:
            yield a_start + low - a_site, b_start + low - b_site, high - low
            reached = high
        k, m = (k + 1, m) if a_end <= b_end else (k, m + 1)


def _substitutions(text: str, pair: StringPair, x: int, y: int, length: int) -> Iterator[Span]:
    """One LCE query crosses each equal stretch. A run of gaps or of N is one span."""
    done, window, rounds = 0, _FIRST_WINDOW, 0
    while done < length and (done := done + pair.lce(x + done, y + done)) < length:
        if (rounds := rounds + 1) % 256 == 0 or window == _LAST_WINDOW:
            report("Comparing", done, length)
        stop = min(length, done + window)
        old, new = text[x + done : x + stop], pair.text(1, y + done, y + stop)
        for kind, run in groupby(map(_kind, old, new)):
            end = done + len(list(run))
            if kind == "base":
                yield from ((x + k, x + k + 1, y + k, y + k + 1) for k in range(done, end))
            elif kind:
                yield x + done, x + end, y + done, y + end
            done = end
        window = min(_LAST_WINDOW, 2 * window) if old[-1] != new[-1] else _FIRST_WINDOW


def _kind(old: str, new: str) -> str:
    if old == new:
        return ""
    return "gap" if GAP in (old, new) else "unknown" if new in "Nn" else "base"
