"""The differences of two sequences, parted into changes and missing data.

An alignment of characters knows nothing of N, so it is trusted only where the sequences agree for
a while. What lies between two such runs is laid site against site, with one gap at most.
"""

import re
from collections.abc import Iterable, Iterator
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core import DynamicString
from explorer.core.interface import Difference, StringPair, Tally, spell
from explorer.core.support.progress import report
from explorer.scene.alignment import ColumnMap
from explorer.scene.edit_spans import Span
from explorer.scene.words import is_nucleic

_TRUSTED = 12  # a shorter run may agree by chance
_GAP_COST = 2  # in changed sites
_NOISE = 3  # changed sites that may hide at the edges of missing data
_LONGEST_SPLIT = 8  # a longer replacement stays one difference
_LONGEST_CLUSTER = 1024  # differences; more are a stretch that has little in common
_MOST_READ = 2**22
_MOST_SITES = 200_000
_WINDOW = 256
_ANY = 2**32 - 1


class SiteDifference(NamedTuple):
    where: Difference
    missing: bool


class _Alphabet:
    """Each character as the set of letters that it may stand for, one bit for each."""

    def __init__(self, unknown: str, ambiguous: dict[str, str]) -> None:
        self.unknown = unknown + unknown.lower() + "?"
        self.vague = frozenset(self.unknown + "".join(ambiguous) + "".join(ambiguous).lower())
        bits = {letter: 1 << k for k, letter in enumerate(ascii_uppercase + "-*.")}
        bits |= {code: sum(map(bits.__getitem__, each)) for code, each in ambiguous.items()}
        self.masks = np.full(128, 1 << 31, np.uint32)
        for char, mask in (bits | dict.fromkeys(self.unknown, _ANY)).items():
            self.masks[[ord(char), ord(char.lower())]] = mask


_BASES = _Alphabet(
    "N",
    {"R": "AG", "Y": "CTU", "S": "CG", "W": "ATU", "K": "GTU", "M": "AC"}
    | {"B": "CGTU", "D": "AGTU", "H": "ACTU", "V": "ACG"},
)
_RESIDUES = _Alphabet("X", {"B": "DN", "Z": "EQ", "J": "IL"})


class _Letters(NamedTuple):
    """A range of one sequence."""

    letters: NDArray[np.uint32]
    masks: NDArray[np.uint32]

    def part(self, start: int, stop: int) -> "_Letters":
        return _Letters(self.letters[start:stop], self.masks[start:stop])


class SequencePair:
    """With `ragged`, what one has before the other's start or after its end is missing too."""

    def __init__(self, pair: StringPair, ragged: bool) -> None:
        self._pair, self._strings, self._ragged = pair, pair.strings, ragged
        self._alphabet = _BASES if all(map(is_nucleic, pair.strings)) else _RESIDUES
        self._covered = [_between_gaps(string) for string in pair.strings]
        self.columns = ColumnMap()  # complete once all that `parted` gives has been taken
        self._only_gaps: list[Difference] = []  # of a cluster: no change, but they take columns

    def parted(self, found: Iterable[Difference]) -> Iterable[SiteDifference]:
        parts = (part for cluster in _clusters(found) for part in self._placed(cluster))
        if self._pair.lengths[0] != self._pair.lengths[1]:
            return _joined(parts)
        aligned = list(parts)
        if by_site := self._by_site(min(_MOST_SITES, 3 * _changed(aligned) + 8)):
            self.columns = ColumnMap()
        return _joined(by_site or aligned)

    def _placed(self, cluster: list[Difference]) -> list[SiteDifference]:
        self._only_gaps.clear()
        parts = self._resolved(cluster)
        for each in sorted([*self._only_gaps, *(part.where for part in parts)]):
            self.columns.add(each)
        return parts

    def unknown_in_both(self, parts: Iterable[Span]) -> int:
        """How many sites outside the given parts are unknown. No difference shows those."""
        a = self._strings[0]
        tallies = [tally for tally in map(Tally, self._alphabet.unknown) if tally.of(a)[0]]
        total = sum(tally.of(a)[0] for tally in tallies)
        for done, (start, stop) in enumerate(parts if total else ()):
            if done % 128 == 127:
                report("Counting the missing sites", start, len(a))
            total -= sum(tally.before(a, stop) - tally.before(a, start) for tally in tallies)
        return total

    def unknown_runs(self, string: DynamicString, start: int, stop: int) -> Iterator[Span]:
        text = spell(string, min(start, len(string)), min(stop, len(string)))
        for run in re.finditer(f"[{self._alphabet.unknown}]+", text):
            yield start + run.start(), start + run.end()

    def _by_site(self, most: int) -> list[SiteDifference] | None:
        """Each differing site by itself, unless too many differ: then they are not aligned."""
        pair, length = self._pair, self._pair.lengths[0]
        parts: list[SiteDifference] = []
        at, changed = pair.lce(0, 0), 0
        while at < length:
            report("Comparing site by site", at, length)
            stop = at + max(self._unknown_run(0, at), self._unknown_run(1, at))
            if stop > at + _WINDOW:
                more = [SiteDifference(Difference(at, stop, at, stop), True)]
            else:
                stop = min(length, at + _WINDOW)
                more = _columns(self._read(0, at, stop), self._read(1, at, stop), at, at)
            parts += more
            changed += _changed(more)
            if changed > most or len(parts) > 2 * _MOST_SITES:
                return None
            at = stop + pair.lce(stop, stop)
        return parts

    def _resolved(self, cluster: list[Difference], widen: bool = True) -> list[SiteDifference]:
        (i, _, j, *_), (_, i_stop, _, j_stop, _) = cluster[0], cluster[-1]
        if max(i_stop - i, j_stop - j) <= _MOST_READ and len(cluster) <= _LONGEST_CLUSTER:
            a, b = self._pair.text(0, i, i_stop), self._pair.text(1, j, j_stop)
            if self._alphabet.vague.isdisjoint(a + b) and not any(self._at_ends(cluster)):
                if a.replace("-", "") == b.replace("-", "") and len(a) != len(b):
                    self._only_gaps += cluster
                    return []
                if len(a) != len(b) or not 1 < len(a) <= _LONGEST_SPLIT:
                    if len(cluster) > 1:
                        return self._one_by_one(cluster)
                    return [SiteDifference(cluster[0], False)]
            plain = [each for each in cluster if not self._mostly_missing(each)]
            most = _NOISE + sum(min(_size(each), _LONGEST_SPLIT) for each in plain)
            if (laid := self._laid(cluster, most, widen)) is not None:
                return laid
        if len(cluster) > 1:
            return self._one_by_one(cluster)
        return [SiteDifference(cluster[0], self._mostly_missing(cluster[0]))]

    def _one_by_one(self, cluster: list[Difference]) -> list[SiteDifference]:
        parts = []
        for done, each in enumerate(cluster):
            if done % 128 == 127:
                report("Looking for missing data", done, len(cluster))
            parts += self._resolved([each], widen=False)
        return parts

    def _at_ends(self, cluster: list[Difference]) -> tuple[bool, bool]:
        """Whether it reaches the start, and the end, of what was sequenced."""
        (a_low, a_high), (b_low, b_high) = self._covered
        first, last = cluster[0], cluster[-1]
        start = first.a_start < a_low or first.b_start < b_low
        end = last.a_stop > a_high or last.b_stop > b_high
        if self._ragged:
            start |= first.a_start == first.b_start < _TRUSTED
            end |= self._pair.lengths[0] - last.a_stop == self._after(last) < _TRUSTED
        return start, end

    def _after(self, difference: Difference) -> int:
        return self._pair.lengths[1] - difference.b_stop

    def _laid(
        self, cluster: list[Difference], most: int, widen: bool
    ) -> list[SiteDifference] | None:
        """With the gap where the fewest sites change, unless more than `most` do.

        The gap is free, and missing itself, beside unknown sites or at a ragged end. To `widen`
        is to take in a few sites that agree between the cluster and such an end.
        """
        (i, _, j, *_), (_, i_stop, _, j_stop, _) = cluster[0], cluster[-1]
        lengths, widen = self._pair.lengths, widen and self._ragged
        if widen and i == j < _TRUSTED:
            i = j = 0
        if widen and lengths[0] - i_stop == self._after(cluster[-1]) < _TRUSTED:
            i_stop, j_stop = lengths
        a, b = self._read(0, i, i_stop), self._read(1, j, j_stop)
        n, m = i_stop - i, j_stop - j
        shorter = min(n, m)
        x, y = n - shorter, m - shorter
        cost = np.zeros(shorter + 1, np.int32)
        cost[1:] += np.cumsum(a.masks[:shorter] & b.masks[:shorter] == 0, dtype=np.int32)
        cost[:-1] += np.cumsum((a.masks[x:] & b.masks[y:] == 0)[::-1], dtype=np.int32)[::-1]
        free = np.zeros(shorter + 1, bool)
        if n != m:
            lacking, longer = (a.masks, b.masks) if n < m else (b.masks, a.masks)
            free[1:] |= lacking == _ANY
            free[:-1] |= lacking == _ANY
            unknown = np.concatenate(([0], np.cumsum(longer == _ANY, dtype=np.int32)))
            free |= unknown[x + y :] - unknown[: shorter + 1] == x + y
            free[0] |= self._ragged and i == j == 0
            free[-1] |= self._ragged and (i_stop, j_stop) == lengths
        cut = int(np.argmin(np.where(free, cost, cost + _GAP_COST)))
        if cost[cut] > most:
            return None
        gap = Difference(i + cut, i + cut + x, j + cut, j + cut + y)
        return [
            *_columns(a.part(0, cut), b.part(0, cut), i, j),
            *([SiteDifference(gap, bool(free[cut]))] if n != m else []),
            *_columns(a.part(cut + x, n), b.part(cut + y, m), gap.a_stop, gap.b_stop),
        ]

    def _mostly_missing(self, difference: Difference) -> bool:
        i, i_stop, j, j_stop, _ = difference
        overhangs = (i == i_stop or j == j_stop) and i_stop - i != j_stop - j
        if self._ragged and overhangs and (i == j == 0 or (i_stop, j_stop) == self._pair.lengths):
            return True
        for side, (start, stop) in enumerate(((i, i_stop), (j, j_stop))):
            if stop - start > _MOST_READ:
                if self._unknown_run(side, start) >= stop - start:
                    return True
            elif 2 * np.count_nonzero(self._read(side, start, stop).masks == _ANY) > stop - start:
                return True
        return False

    def _unknown_run(self, side: int, at: int) -> int:
        string = self._strings[side]
        return _run(string, at) if spell(string, at, at + 1) in self._alphabet.unknown else 0

    def _read(self, side: int, start: int, stop: int) -> _Letters:
        text = self._pair.text(side, start, stop).encode("utf-32-le", "surrogatepass")
        letters = np.frombuffer(text, np.uint32)
        masks = self._alphabet.masks[np.minimum(letters, 127)]
        low, high = self._covered[side]
        masks[: max(0, low - start)] = masks[max(0, high - start) :] = _ANY
        return _Letters(letters, masks)


def _columns(a: _Letters, b: _Letters, i: int, j: int) -> list[SiteDifference]:
    """A site is missing where a vague letter on one side allows the letter on the other."""
    either = a.masks | b.masks
    missing = (a.masks & b.masks != 0) & (either & (either - 1) != 0)
    missing &= (a.letters != b.letters) | (either == _ANY)
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).tolist()
    runs = [(start, stop, True) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
    changed = np.flatnonzero((a.letters != b.letters) & ~missing).tolist()
    runs += [(k, k + 1, False) for k in changed]
    return [
        SiteDifference(Difference(i + start, i + stop, j + start, j + stop), unknown)
        for start, stop, unknown in sorted(runs)
    ]


def _clusters(found: Iterable[Difference]) -> Iterator[list[Difference]]:
    cluster: list[Difference] = []
    for done, each in enumerate(found):
        if done % 128 == 127:
            report("Looking for missing data", done, 0)
        if cluster and each.a_start - cluster[-1].a_stop >= _TRUSTED:
            yield cluster
            cluster = []
        cluster.append(each)
    if cluster:
        yield cluster


def _joined(parts: Iterable[SiteDifference]) -> Iterator[SiteDifference]:
    """Missing stretches that touch are one."""
    last: SiteDifference | None = None
    for part in parts:
        if last and last.missing and part.missing and last.where.a_stop == part.where.a_start:
            where = part.where._replace(a_start=last.where.a_start, b_start=last.where.b_start)
            part = SiteDifference(where, True)
        elif last:
            yield last
        last = part
    if last:
        yield last


def _size(difference: Difference) -> int:
    return max(difference.a_stop - difference.a_start, difference.b_stop - difference.b_start)


def _changed(parts: list[SiteDifference]) -> int:
    return sum(_size(where) for where, missing in parts if not missing)


def _run(string: DynamicString, at: int) -> int:
    """How often the character at a position repeats from there."""
    return 1 + StringPair(string, string).lce(at, at + 1)


def _between_gaps(string: DynamicString) -> tuple[int, int]:
    """An aligned sequence is padded with gaps where it was not sequenced."""
    length = len(string)
    low = _run(string, 0) if spell(string, 0, 1) == "-" else 0
    if low == length or spell(string, length - 1, length) != "-":
        return low, length
    return low, length - 1 - StringPair(string, string).backwards(length - 1, length, length - 1)
