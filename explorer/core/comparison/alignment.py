"""The changes between two ranges of a text that has been read.

A stretch with few changes is aligned exactly. A longer one is cut at anchors, and one without
anchors is swept from left to right, a bounded search at a time. Repetitive text can mislead each
of these, so where the result looks doubtful they are all tried, and the best parts are kept.
"""

import sys
from collections.abc import Iterator
from itertools import accumulate, pairwise

from explorer.core.comparison.anchors import Box, Run, credible, kmer_runs, likeness_runs
from explorer.core.comparison.wavefronts import Change, Wavefronts, common_before
from explorer.core.compression.lz77 import common
from explorer.core.support.progress import report

_REACH = 256  # the cost that one search may spend, beyond the difference in length
_LOPSIDED = 4096  # the greatest difference in length that is searched exactly
_DEEPEST = 6  # rounds of cutting
_PATIENCE = 24  # searches that a sweep makes between looks at what it has found
_LETTERS, _LINES = (16, 128, 1024, 8), (1, 4, 16, 64, 256)  # k-mer lengths, in the order tried


def changes_between(a: str, b: str, most: int, fronts: Wavefronts) -> list[Change]:
    """Changes in `a + b`. After about `most` of them, the rest are coarse."""
    text, box = a + b, (0, len(a), len(a), len(a) + len(b))
    aligner = _Aligner(text, len(a), most, fronts, _LETTERS)
    if (best := aligner.exact(box)) is not None:
        return best
    lines = credible(list(_line_runs(a, b, most, fronts)), box)
    best = aligner.around(lines, box)
    if lines and _doubtful(best):
        best = _best_parts(best, aligner.around([], box))
    if 8 * aligner.swept > len(a) and (alike := credible(likeness_runs(text, box), box)):
        best = _best_parts(best, aligner.around(alike, box))
    if _doubtful(best):
        best = _best_parts(best, aligner.sweep(box, _cost(best)))
    return best


class _Aligner:
    def __init__(
        self, text: str, length: int, most: int, fronts: Wavefronts, sizes: tuple[int, ...]
    ) -> None:
        self.text, self.length, self.most = text, length, most
        self.fronts, self.sizes = fronts, sizes
        self.swept = 0  # characters that were aligned without anchors
        self.due = fronts.steps + 20_000

    def around(self, runs: list[Run], box: Box) -> list[Change]:
        found: list[Change] = []
        self._fill(runs, box, found, 0)
        return found

    def exact(self, box: Box) -> list[Change] | None:
        """The cheapest changes, unless there are too many for one search."""
        i, i_stop, j, j_stop = box = self._trimmed(box)
        shorter, longer = sorted((i_stop - i, j_stop - j))
        if not shorter or longer == 1:
            return [(*box, False)] if longer else []
        if longer - shorter > _LOPSIDED:
            return None
        limit = longer - shorter + min(_REACH, 2 * shorter + 2)
        done, path = self._search(box, limit, True)
        if done and self._unrelated(path):
            return [(*box, False)]
        return path if done else None

    def sweep(self, box: Box, budget: int = sys.maxsize) -> list[Change]:
        """Keeps the first half of each search, which the second half has borne out."""
        i, i_stop, j, j_stop = box = self._trimmed(box)
        found: list[Change] = []
        searches = checked = 0
        while i < i_stop and j < j_stop:
            done, path = self._search((i, i_stop, j, j_stop), _REACH, False)
            if done:
                found += path
                return [(*box, False)] if self._unrelated(found) else found
            spent = 0
            for change in path:
                found.append(change)
                spent += change[1] - change[0] + change[3] - change[2]
                if 2 * spent >= _REACH:
                    break
            budget, searches = budget - spent, searches + 1
            lost = searches % _PATIENCE == 0 and self._unrelated(found[checked:])
            if lost or budget < 0 or len(found) >= self.most:
                if lost:
                    i, j = found[checked][0], found[checked][2]
                    del found[checked:]
                else:
                    i, j = found[-1][1], found[-1][3]
                return [*found, (i, i_stop, j, j_stop, True)]
            if searches % _PATIENCE == 0:
                checked = len(found)
            i, j = found[-1][1], found[-1][3]
        if i < i_stop or j < j_stop:
            found.append((i, i_stop, j, j_stop, False))
        return [(*box, False)] if self._unrelated(found) else found

    def _fill(self, runs: list[Run], box: Box, found: list[Change], depth: int) -> None:
        i, j = box[0], box[2]
        for x, y, length in [*runs, (box[1], box[3], 0)]:
            self._tick(i, 200)
            if len(found) >= self.most:
                found.append((i, box[1], j, box[3], True))
                return
            gap = i, x, j, y
            if (path := self.exact(gap)) is not None:
                found += path
            elif depth < _DEEPEST and (inner := self._anchors(gap := self._trimmed(gap))):
                self._fill(inner, gap, found, depth + 1)
            else:
                found += self.sweep(gap)
                self.swept += gap[1] - gap[0]
            i, j = x + length, y + length

    def _anchors(self, box: Box) -> list[Run]:
        """Those of the first k-mer length that gives plenty, or else of the one that gives most."""
        shorter = min(box[1] - box[0], box[3] - box[2])
        best: list[Run] = []
        most = 0
        for k in self.sizes:
            if k <= shorter:
                runs = credible(kmer_runs(self.text, box, k), box)
                if (covered := sum(run[2] for run in runs)) > most:
                    best, most = runs, covered
                if 64 * most >= shorter:
                    break
        return best

    def _trimmed(self, box: Box) -> Box:
        i, i_stop, j, j_stop = box
        room = min(i_stop - i, j_stop - j)
        head = common(self.text, i, j, room)
        tail = common_before(self.text, i_stop, j_stop, room - head)
        return i + head, i_stop - tail, j + head, j_stop - tail

    def _search(self, box: Box, limit: int, whole: bool) -> tuple[bool, list[Change]]:
        self._tick(box[0], 0)
        return self.fronts.search(self.text, *box, limit, whole)

    def _tick(self, position: int, work: int) -> None:
        self.due -= work
        if self.fronts.steps >= self.due:
            self.due = self.fronts.steps + 20_000
            report("Comparing", position, self.length)

    def _unrelated(self, path: list[Change]) -> bool:
        """Whether the changes leave no more than any two texts have in common by chance.

        That is scraps of words. Digits and separators count as more: a table may keep only those.
        """
        if len(path) < 4 or self.sizes is _LINES:
            return False
        start, stop = path[0][0], path[-1][1]
        shorter = min(stop - start, path[-1][3] - path[0][2])
        kept = stop - start - sum(change[1] - change[0] for change in path)
        if shorter < 32 or kept > 0.66 * shorter:
            return False
        scrap = 9 if len(set(self.text[start : min(stop, start + 256)])) <= 6 else 4
        telling = 0
        for before, after in pairwise(path):
            same = self.text[before[1] : after[0]]
            if len(same) > scrap or not same.replace(" ", "x").isalpha():
                telling += len(same)
        return telling < 0.08 * shorter


def _line_runs(a: str, b: str, most: int, fronts: Wavefronts) -> Iterator[Run]:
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
    changes = _Aligner(text, end, most, fronts, _LINES).around([], (0, end, end, len(text)))
    for x, x_stop, _, y_stop, _ in [*changes, (end, end, 0, 0, False)]:
        if starts[x] - starts[i] >= 8:  # a blank line or a lone bracket says little
            yield starts[i], starts[j], starts[x] - starts[i]
        i, j = x_stop, y_stop


def _cost(changes: list[Change]) -> int:
    return sum(i_stop - i + j_stop - j for i, i_stop, j, j_stop, _ in changes)


def _doubtful(changes: list[Change]) -> bool:
    """A false anchor shows as a detour: text is deleted before it and inserted after it."""
    shifts = [i_stop - i - j_stop + j for i, i_stop, j, j_stop, _ in changes]
    long = [shift for shift in shifts if abs(shift) > 2]
    return 20 * (sum(map(abs, long)) - abs(sum(long))) > _cost(changes)


def _best_parts(first: list[Change], second: list[Change]) -> list[Change]:
    """Between each two places where the alignments meet, the changes of the cheaper."""
    best: list[Change] = []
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
