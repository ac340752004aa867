"""The differences between two texts, at a cost that follows the differences.

Equal stretches are crossed by one LCE query each. After a mismatch, growing windows of both
texts are searched for a place where they agree again. The result always turns one text into the
other, but need not be the shortest that does.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from explorer.core.support.progress import report

MOST_DIFFERENCES = 20_000
_WINDOWS = ((64, 8), (512, 16), (4096, 24), (65_536, 32))  # with the length of their anchors
_CONVINCING = 32


class Difference(NamedTuple):
    """a[a_start:a_stop] stands where b has b[b_start:b_stop]."""

    a_start: int
    a_stop: int
    b_start: int
    b_stop: int
    coarse: bool = False  # the search gave up here: the two ranges may have text in common


def gallop(agree: Callable[[int, int], bool], most: int) -> int:
    """The longest length up to `most` whose every stretch `agree(offset, length)`s."""
    found, step, growing = 0, 1, True
    while step:
        if found + step <= most and agree(found, step):
            found += step
            step = 2 * step if growing else step // 2
        else:
            step, growing = step // 2, False
    return found


class Pair(ABC):
    """Two texts, a and b."""

    lengths: tuple[int, int]

    @abstractmethod
    def text(self, side: int, start: int, stop: int) -> str: ...

    @abstractmethod
    def lce(self, i: int, j: int) -> int: ...

    @abstractmethod
    def equal(self, i: int, j: int, length: int) -> bool:
        """May wrongly say yes; what it suggests is always confirmed by `lce`."""

    def landmarks(self) -> list[tuple[int, int]]:
        """Pairs of positions, however far off, from which the texts are known to agree."""
        return []

    def backwards(self, i: int, j: int, most: int) -> int:
        """How many characters before i and j agree, up to `most`."""
        found = gallop(lambda done, step: self.equal(i - done - step, j - done - step, step), most)
        return found if not found or self.lce(i - found, j - found) >= found else 0


class _Match(NamedTuple):
    cost: int  # characters left unmatched before it
    i: int
    j: int
    length: int


def differences(pair: Pair) -> Iterator[Difference]:
    i = j = pair.lce(0, 0)
    end_a, end_b = pair.lengths
    tail = pair.backwards(end_a, end_b, min(end_a, end_b) - i)
    end_a, end_b = end_a - tail, end_b - tail
    for count in range(MOST_DIFFERENCES):
        if i == end_a or j == end_b:
            break
        if max(end_a - i, end_b - j) <= _WINDOWS[0][0]:
            yield from _small(pair, i, end_a, j, end_b)
            return
        if count % 16 == 15:
            report("Comparing", i, end_a)
        match = _next_match(pair, i, end_a, j, end_b)
        if match is None:
            break
        yield Difference(i, match.i, j, match.j)
        i, j = match.i + match.length, match.j + match.length
    if i < end_a or j < end_b:
        sizes = end_a - i, end_b - j
        coarse = min(sizes) > _CONVINCING and (
            max(sizes) > _WINDOWS[-1][0] or count + 1 == MOST_DIFFERENCES
        )
        yield Difference(i, end_a, j, end_b, coarse)


def _small(pair: Pair, i: int, end_a: int, j: int, end_b: int) -> Iterator[Difference]:
    matcher = SequenceMatcher(None, pair.text(0, i, end_a), pair.text(1, j, end_b), autojunk=False)
    if matcher.ratio() < 0.4:  # letters that two different words happen to share are noise
        yield Difference(i, end_a, j, end_b)
        return
    for tag, a_start, a_stop, b_start, b_stop in matcher.get_opcodes():
        if tag != "equal":
            yield Difference(i + a_start, i + a_stop, j + b_start, j + b_stop)


def _next_match(pair: Pair, i: int, end_a: int, j: int, end_b: int) -> _Match | None:
    matches: list[_Match] = []
    latest: dict[int, _Match] = {}  # on each diagonal

    def consider(x: int, y: int) -> None:
        known = latest.get(x - y)
        if (
            i <= x < end_a
            and j <= y < end_b
            and not (known and (known.length >= _CONVINCING or x < known.i + known.length))
        ):
            back = pair.backwards(x, y, min(x - i, y - j))
            x, y = x - back, y - back
            length = min(pair.lce(x, y), end_a - x, end_b - y)
            if length:
                latest[x - y] = _Match(x - i + y - j, x, y, length)
                matches.append(latest[x - y])

    for window, anchor in _WINDOWS:
        if window == _WINDOWS[-1][0]:
            for x, y in sorted((p for p in pair.landmarks() if p[0] >= i and p[1] >= j), key=sum)[
                :8
            ]:
                consider(x, y)
        if not any(match.length >= _CONVINCING for match in matches):
            a, b = pair.text(0, i, min(end_a, i + window)), pair.text(1, j, min(end_b, j + window))
            for x, y in _anchors(a, b, anchor):
                consider(i + x, j + y)
        everything = max(end_a - i, end_b - j) <= window
        if everything or any(match.length >= _CONVINCING for match in matches):
            return _best(sorted(matches))
    return None


def _anchors(a: str, b: str, size: int) -> Iterator[tuple[int, int]]:
    """Places where short samples of either window occur in the other, a few diagonals in all."""
    diagonals: set[int] = set()
    for at in range(0, max(len(a), len(b)), max(size // 2, max(len(a), len(b)) // 48)):
        for flipped, (ours, theirs) in enumerate(((a, b), (b, a))):
            sample, found = ours[at : at + size], -1
            for _ in range(4 if len(sample) == size else 0):
                if (found := theirs.find(sample, found + 1)) < 0:
                    break
                x, y = (found, at) if flipped else (at, found)
                diagonals.add(x - y)
                yield x, y
        if len(diagonals) > 24:
            return


def _best(matches: list[_Match]) -> _Match | None:
    """The nearest match, unless taking it would cut into a much longer one."""
    best = matches[0] if matches else None
    for match in matches[1:]:
        assert best is not None
        crosses = match.i < best.i + best.length or match.j < best.j + best.length
        if crosses and match.length > 2 * best.length:
            best = match
    return best
