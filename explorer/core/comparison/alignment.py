"""The changes between two ranges of a text that has been read.

A stretch with few changes is aligned exactly. A longer one is cut at anchors, and one without
anchors is swept from left to right, a bounded search at a time. Repetitive text can mislead each
of these, so where the result looks doubtful they are all tried, and the best parts are kept.
"""

import sys
from collections.abc import Iterator
from itertools import accumulate, pairwise

from explorer.core.comparison import line_ends
from explorer.core.comparison.anchors import (
    DiffBox,
    EqualRun,
    correlation_runs,
    kmer_runs,
    without_outliers,
)
from explorer.core.comparison.wavefronts import Hunk, Wavefronts, common_before
from explorer.core.compression.lz77 import common
from explorer.core.support.progress import report

_MAX_COST = 256  # the cost that one search may spend, beyond the difference in length
_MAX_LENGTH_GAP = 4096  # the greatest difference in length that is searched exactly
_MAX_DEPTH = 6  # rounds of cutting
_CHECK_EVERY = 24  # searches of a sweep between checks for unrelated text
_LETTERS, _LINES = (16, 128, 1024, 8), (1, 4, 16, 64, 256)  # k-mer lengths, in the order tried


def changes_between(a: str, b: str, most: int, fronts: Wavefronts) -> list[Hunk]:
    """Changes in `a + b`. After about `most` of them, the rest are coarse."""
    if line_ends.are_converted(a, b, most):
        return line_ends.changes_apart(a, b, lambda x, y: _aligned(x, y, most, fronts))
    return _aligned(a, b, most, fronts)


def _aligned(a: str, b: str, most: int, fronts: Wavefronts) -> list[Hunk]:
    text, box = a + b, (0, len(a), len(a), len(a) + len(b))
    aligner = _Aligner(text, len(a), most, fronts, _LETTERS)
    if (best := aligner.exact(box)) is not None:
        return best
    lines = without_outliers(list(_line_runs(a, b, most, fronts)), box)
    best = aligner.around(lines, box)
    if lines and _has_detours(best):
        best = _best_parts(best, aligner.around([], box))
    if 8 * aligner.swept > len(a) and (alike := without_outliers(correlation_runs(text, box), box)):
        best = _best_parts(best, aligner.around(alike, box))
    if _has_detours(best):
        best = _best_parts(best, aligner.sweep(box, _cost(best)))
    return best


def changes_of_letters(text: str, end: int, most: int, fronts: Wavefronts) -> list[Hunk]:
    """Changes from `text[:end]` to the rest, where a letter stands for a line or a word."""
    return _Aligner(text, end, most, fronts, _LINES).around([], (0, end, end, len(text)))


class _Aligner:
    def __init__(
        self, text: str, length: int, most: int, fronts: Wavefronts, sizes: tuple[int, ...]
    ) -> None:
        self.text, self.length, self.most = text, length, most
        self.fronts, self.sizes = fronts, sizes
        self.swept = 0  # characters that were aligned without anchors
        self.due = fronts.steps + 20_000

    def around(self, runs: list[EqualRun], box: DiffBox) -> list[Hunk]:
        found: list[Hunk] = []
        self._fill(runs, box, found, 0)
        return found

    def exact(self, box: DiffBox) -> list[Hunk] | None:
        """The cheapest changes, unless there are too many for one search."""
        i, i_stop, j, j_stop = box = self._trimmed(box)
        shorter, longer = sorted((i_stop - i, j_stop - j))
        if not shorter or longer == 1:
            return [(*box, False)] if longer else []
        if longer - shorter > _MAX_LENGTH_GAP:
            return None
        limit = longer - shorter + min(_MAX_COST, 2 * shorter + 2)
        done, path = self._search(box, limit, True)
        if done and self._unrelated(path):
            return [(*box, False)]
        return path if done else None

    def sweep(self, box: DiffBox, budget: int = sys.maxsize) -> list[Hunk]:
        """Keeps the first half of each search, which the second half has confirmed."""
        i, i_stop, j, j_stop = box = self._trimmed(box)
        found: list[Hunk] = []
        searches = checked = 0
        while i < i_stop and j < j_stop:
            done, path = self._search((i, i_stop, j, j_stop), _MAX_COST, False)
            if done:
                found += path
                return [(*box, False)] if self._unrelated(found) else found
            spent = 0
            for change in path:
                found.append(change)
                spent += change[1] - change[0] + change[3] - change[2]
                if 2 * spent >= _MAX_COST:
                    break
            budget, searches = budget - spent, searches + 1
            unrelated = searches % _CHECK_EVERY == 0 and self._unrelated(found[checked:])
            if unrelated or budget < 0 or len(found) >= self.most:
                if unrelated:
                    i, j = found[checked][0], found[checked][2]
                    del found[checked:]
                else:
                    i, j = found[-1][1], found[-1][3]
                return [*found, (i, i_stop, j, j_stop, True)]
            if searches % _CHECK_EVERY == 0:
                checked = len(found)
            i, j = found[-1][1], found[-1][3]
        if i < i_stop or j < j_stop:
            found.append((i, i_stop, j, j_stop, False))
        return [(*box, False)] if self._unrelated(found) else found

    def _fill(self, runs: list[EqualRun], box: DiffBox, found: list[Hunk], depth: int) -> None:
        i, j = box[0], box[2]
        for x, y, length in [*runs, (box[1], box[3], 0)]:
            self._report_progress(i, 200)
            if len(found) >= self.most:
                found.append((i, box[1], j, box[3], True))
                return
            gap = i, x, j, y
            if (path := self.exact(gap)) is not None:
                found += path
            elif depth < _MAX_DEPTH and (inner := self._anchors(gap := self._trimmed(gap))):
                self._fill(inner, gap, found, depth + 1)
            else:
                found += self.sweep(gap)
                self.swept += gap[1] - gap[0]
            i, j = x + length, y + length

    def _anchors(self, box: DiffBox) -> list[EqualRun]:
        """The runs of the first k-mer length that covers 1/64, or else of the best length."""
        shorter = min(box[1] - box[0], box[3] - box[2])
        best: list[EqualRun] = []
        most = 0
        for k in self.sizes:
            if k <= shorter:
                runs = without_outliers(kmer_runs(self.text, box, k), box)
                if (covered := sum(run[2] for run in runs)) > most:
                    best, most = runs, covered
                if 64 * most >= shorter:
                    break
        return best

    def _trimmed(self, box: DiffBox) -> DiffBox:
        i, i_stop, j, j_stop = box
        room = min(i_stop - i, j_stop - j)
        head = common(self.text, i, j, room)
        tail = common_before(self.text, i_stop, j_stop, room - head)
        return i + head, i_stop - tail, j + head, j_stop - tail

    def _search(self, box: DiffBox, limit: int, whole: bool) -> tuple[bool, list[Hunk]]:
        self._report_progress(box[0], 0)
        return self.fronts.search(self.text, *box, limit, whole)

    def _report_progress(self, position: int, work: int) -> None:
        self.due -= work
        if self.fronts.steps >= self.due:
            self.due = self.fronts.steps + 20_000
            report("Comparing", position, self.length)

    def _unrelated(self, path: list[Hunk]) -> bool:
        """Whether the changes leave no more than any two texts have in common by chance.

        Chance leaves short runs of letters. Digits and separators always count as related text,
        since they may be all that two versions of a table share.
        """
        if len(path) < 4 or self.sizes is _LINES:
            return False
        start, stop = path[0][0], path[-1][1]
        shorter = min(stop - start, path[-1][3] - path[0][2])
        kept = stop - start - sum(change[1] - change[0] for change in path)
        if shorter < 32 or kept > 0.66 * shorter:
            return False
        chance_length = 9 if len(set(self.text[start : min(stop, start + 256)])) <= 6 else 4
        significant = 0
        for before, after in pairwise(path):
            same = self.text[before[1] : after[0]]
            if len(same) > chance_length or not same.replace(" ", "x").isalpha():
                significant += len(same)
        return significant < 0.08 * shorter


def _line_runs(a: str, b: str, most: int, fronts: Wavefronts) -> Iterator[EqualRun]:
    """Aligns whole lines, each standing for one letter."""
    ours, theirs = a.splitlines(True), b.splitlines(True)
    shared = set(ours).intersection(theirs)
    # In order of appearance, because the order of a set changes from one process to the next.
    ordered = (line for line in dict.fromkeys(ours) if line in shared)
    letters = dict(zip(ordered, map(chr, range(2, sys.maxunicode)), strict=False))
    if not letters:
        return
    text = "".join(
        [letters.get(line, "\0") for line in ours] + [letters.get(line, "\1") for line in theirs]
    )
    starts = [0, *accumulate(map(len, ours + theirs))]
    i, j, end = 0, len(ours), len(ours)
    changes = changes_of_letters(text, end, most, fronts)
    for x, x_stop, _, y_stop, _ in [*changes, (end, end, 0, 0, False)]:
        if starts[x] - starts[i] >= 8:  # a blank line or a lone bracket is no anchor
            yield starts[i], starts[j], starts[x] - starts[i]
        i, j = x_stop, y_stop


def _cost(changes: list[Hunk]) -> int:
    return sum(i_stop - i + j_stop - j for i, i_stop, j, j_stop, _ in changes)


def _has_detours(changes: list[Hunk]) -> bool:
    """Whether text is deleted and then inserted again later, which suggests a false anchor."""
    shifts = [i_stop - i - j_stop + j for i, i_stop, j, j_stop, _ in changes]
    long = [shift for shift in shifts if abs(shift) > 2]
    return 20 * (sum(map(abs, long)) - abs(sum(long))) > _cost(changes)


def _best_parts(first: list[Hunk], second: list[Hunk]) -> list[Hunk]:
    """Between each two places where the alignments meet, the changes of the cheaper."""
    best: list[Hunk] = []
    paths, taken, since = (first, second), [0, 0], [0, 0]
    ends, shifts, costs = [0, 0], [0, 0], [0, 0]
    while True:
        starts = [
            path[at][0] if at < len(path) else sys.maxsize
            for path, at in zip(paths, taken, strict=True)
        ]
        if shifts[0] == shifts[1] and max(ends) <= min(starts):
            side = int(costs[1] < costs[0])
            best += paths[side][since[side] : taken[side]]
            since, costs = taken.copy(), [0, 0]
        if min(starts) == sys.maxsize:
            return best
        side = int(starts[1] < starts[0])
        i, ends[side], j, j_stop, _ = paths[side][taken[side]]
        shifts[side] += ends[side] - i - (j_stop - j)
        costs[side] += ends[side] - i + j_stop - j + 2
        taken[side] += 1
        if sum(taken) % 4096 == 0:
            report("Choosing the shorter differences", sum(taken), len(first) + len(second))
