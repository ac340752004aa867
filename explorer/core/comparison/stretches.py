"""The differences between two texts, at a cost that follows the differences.

Long equal runs are crossed by one LCE query each, unread. Only the stretches between them are
read and aligned. The result always turns one text into the other, but need not be the shortest
that does.
"""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.core.comparison.alignment import changes_between
from explorer.core.comparison.anchors import DiffBox, EqualRun
from explorer.core.comparison.boundaries import normalised
from explorer.core.comparison.pairs import Pair
from explorer.core.comparison.wavefronts import Hunk, Wavefronts
from explorer.core.support.progress import report

MAX_DIFFERENCES = 2_000_000
_MAX_RUNS = 20_000
_WINDOWS = (128, 2048, 16_384, 131_072, 2**20)
_LONG = 65_536  # a run this long is accepted in a text of any length
_BLOCK = 2**17


class Difference(NamedTuple):
    """a[a_start:a_stop] stands where b has b[b_start:b_stop]."""

    a_start: int
    a_stop: int
    b_start: int
    b_stop: int
    coarse: bool = False  # the search gave up here: the two ranges may have text in common


def differences(pair: Pair) -> Iterator[Difference]:
    return map(Difference._make, normalised(pair, _changes(pair)))


def _changes(pair: Pair) -> Iterator[Hunk]:
    fronts, most, readable = Wavefronts(), MAX_DIFFERENCES, pair.readable
    for i, i_stop, j, j_stop in stretches(pair):
        shorter, longer = sorted((i_stop - i, j_stop - j))
        if not shorter or longer > readable or most <= 0:
            yield i, i_stop, j, j_stop, shorter > 0
            continue
        a, b = _read(pair, 0, i, i_stop), _read(pair, 1, j, j_stop)
        found, shift = changes_between(a, b, most, fronts), j - len(a)
        most, readable = most - len(found), readable - longer
        for number, (x, x_stop, y, y_stop, coarse) in enumerate(found):
            if number % 1024 == 1023:
                report("Listing the differences", number, len(found))
            yield i + x, i + x_stop, shift + y, shift + y_stop, coarse and x < x_stop and y < y_stop


def _read(pair: Pair, side: int, start: int, stop: int) -> str:
    blocks = []
    for at in range(start, stop, _BLOCK):
        if at > start:
            report("Reading the texts", at - start, stop - start)
        blocks.append(pair.text(side, at, min(stop, at + _BLOCK)))
    return "".join(blocks)


def stretches(pair: Pair) -> Iterator[DiffBox]:
    """What lies between the long equal runs."""
    i = j = pair.lce(0, 0)
    end_a, end_b = pair.lengths
    tail = pair.backwards(end_a, end_b, min(end_a, end_b) - i)
    end_a, end_b = end_a - tail, end_b - tail
    for count in range(_MAX_RUNS):
        if count % 16 == 15:
            report("Comparing", i, end_a)
        if not (run := _next_run(pair, (i, end_a, j, end_b))):
            break
        x, y, length = run
        if i < x or j < y:
            yield i, x, j, y
        i, j = x + length, y + length
    if i < end_a or j < end_b:
        yield i, end_a, j, end_b


def _next_run(pair: Pair, box: DiffBox) -> EqualRun | None:
    """A near run that is too long to be a mere repeat, as one line of a log is of the next."""
    i, end_a, j, end_b = box
    shorter, longer = sorted((end_a - i, end_b - j))
    enough = min(_LONG, max(4096, shorter // 256))
    if shorter < 2 * enough:
        return None
    doubtful: list[EqualRun] = []
    for places in _places(pair, box):
        runs = []
        for x, y in places:
            length = min(pair.lce(x, y), end_a - x, end_b - y)
            if 2 * length >= enough:
                back = pair.backwards(x, y, min(x - i, y - j))
                runs.append((x - back, y - back, back + length))
        # A run shorter than the detour to it may be a block that was moved or copied.
        sure = [run for run in runs if run[2] >= max(enough, _detour(run, box))]
        if sure:
            return _best(sure, box)
        doubtful += runs
    return _best(doubtful, box) if doubtful and longer > pair.readable else None


def _detour(run: EqualRun, box: DiffBox) -> int:
    """How far a run's diagonal lies outside those of the two ends."""
    start, diagonal, end = box[0] - box[2], run[0] - run[1], box[1] - box[3]
    return max(0, min(start, end) - diagonal, diagonal - max(start, end))


def _best(runs: list[EqualRun], box: DiffBox) -> EqualRun:
    """The nearest run, unless taking it would cut into a much longer one."""
    best, *others = sorted(runs, key=lambda run: run[0] + run[1] + _detour(run, box))
    for run in others:
        crosses = run[0] < best[0] + best[2] or run[1] < best[1] + best[2]
        if crosses and run[2] > 2 * best[2]:
            best = run
    return best


def _places(pair: Pair, box: DiffBox) -> Iterator[list[tuple[int, int]]]:
    """Where the texts may agree again, a few places at a time, from near to far."""
    i, end_a, j, end_b = box
    longer = max(end_a - i, end_b - j)
    for window in _WINDOWS:
        if window == _WINDOWS[2]:
            shared = pair.shared_positions()
            marks = [(x, y) for x, y in shared if i <= x < end_a and j <= y < end_b]
            yield list({x - y: (x, y) for x, y in sorted(marks, key=sum)[63::-1]}.values())[-8:]
        if 16 * window > longer and window > _WINDOWS[1]:
            return  # reading it all costs little more
        a, b = _read(pair, 0, i, min(end_a, i + window)), _read(pair, 1, j, min(end_b, j + window))
        places = {}
        at, size = window // 2, window // 4
        for flipped, (ours, theirs) in enumerate(((a, b), (b, a))):
            if len(sample := ours[at : at + size]) == size:
                # Searching backwards can take quadratic time; searching a reversed copy cannot.
                behind = theirs[: at + size][::-1].find(sample[::-1])
                # A periodic sample fits all over its run, so only the nearest fit means anything.
                period = sample.find(sample[: size // 2], 1)
                for found in (theirs.find(sample, at), at - behind if behind >= 0 else -1):
                    if found >= 0 and not 0 < period < abs(found - at):
                        x, y = (found, at) if flipped else (at, found)
                        places[x - y] = i + x, j + y
        yield list(places.values())
