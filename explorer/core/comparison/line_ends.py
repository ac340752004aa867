"""Differences between texts whose line ends were converted, from CRLF to LF or back.

Among blank lines, the cheapest alignment would delete whole lines and turn a CR into an LF. So
the texts are aligned without those CRs, and each that only one side has is a change of its own.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate

from explorer.core.comparison.wavefronts import Hunk
from explorer.core.support.progress import report


def are_converted(a: str, b: str, most: int) -> bool:
    """Whether one kind of line end grew as the other shrank, and there are at most `most` CRs."""
    if "\r" not in a and "\r" not in b:
        return False
    ours, theirs = a.count("\r\n"), b.count("\r\n")
    # An LF at the very start may have its CR before the stretch.
    bare = a.count("\n", 1) - ours - (b.count("\n", 1) - theirs)
    return (ours - theirs) * bare < 0 and ours + theirs <= most


def changes_apart(a: str, b: str, align: Callable[[str, str], list[Hunk]]) -> list[Hunk]:
    """Changes in `a + b`, as `align` gives them."""
    ours, theirs = a.replace("\r\n", "\n"), b.replace("\r\n", "\n")
    ends = [*_places(a, 0), *_places(b, len(ours))]  # in `ours + theirs`, the LFs that lost a CR

    def restored(position: int) -> int:
        return position + bisect_left(ends, position)

    def ends_within(start: int, stop: int) -> set[int]:
        return {end - start for end in ends[bisect_left(ends, start) : bisect_left(ends, stop)]}

    found: list[Hunk] = []
    i, j, size = 0, len(ours), len(ours) + len(theirs)
    for x, x_stop, y, y_stop, coarse in [*align(ours, theirs), (j, j, size, size, False)]:
        in_a = ends_within(i, x)
        for offset in sorted(in_a ^ ends_within(j, y)):
            if len(found) % 4096 == 4095:
                report("Comparing line ends", i + offset, len(ours))
            p, q = restored(i + offset), restored(j + offset)
            found.append((p, p + 1, q, q, False) if offset in in_a else (p, p, q, q + 1, False))
        if x < x_stop or y < y_stop:
            found.append((restored(x), restored(x_stop), restored(y), restored(y_stop), coarse))
        i, j = x_stop, y_stop
    return found


def _places(text: str, start: int) -> list[int]:
    lengths = (len(line) + 1 for line in text.split("\r\n")[:-1])
    return list(accumulate(lengths, initial=start - 1))[1:]
