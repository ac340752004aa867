"""Where an insertion or a deletion stands in a repeat, in which several places spell the same."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from explorer.core.interface import Difference, SiteMap, StringPair, TextPair

_FARTHEST = 200  # bases, either way


def where_they_were_made(
    found: Iterable[Difference], pair: StringPair, sites: Sequence[SiteMap]
) -> Iterator[Difference]:
    """A comparison of letters takes any of those places. The strings' sites tell the true one."""

    def label(side: int, position: int) -> str:
        return sites[side].label(position) if 0 <= position < pair.lengths[side] else ""

    def placed(each: Difference, left: int, right: int) -> Difference:
        i, i_stop, j, j_stop, _ = each
        side, ends = (0, (i, i_stop)) if j == j_stop else (1, (j, j_stop))
        left = TextPair(*(pair.text(side, end - left, end)[::-1] for end in ends)).lce(0, 0)
        right = TextPair(*(pair.text(side, end, end + right) for end in ends)).lce(0, 0)
        for k in range(-left, right + 1):
            flanks = (i + k - 1, j + k - 1), (i_stop + k, j_stop + k)
            if all(label(0, x) == label(1, y) for x, y in flanks):
                return Difference(i + k, i_stop + k, j + k, j_stop + k)
        return each

    earlier, (a_end, b_end) = 0, pair.lengths
    for each, later in pairwise(chain(found, [Difference(a_end, a_end, b_end, b_end)])):
        if each.a_start == each.a_stop or each.b_start == each.b_stop:
            room = each.a_start - earlier, later.a_start - each.a_stop
            each = placed(each, *(min(_FARTHEST, bases) for bases in room))
        earlier = each.a_stop
        yield each
