"""The sites of a string while edits are applied to them."""

from collections.abc import Callable
from operator import itemgetter

from explorer.core.provenance.site_map import ReferenceString, SiteMap, SiteRun

ReferenceReader = Callable[[ReferenceString, int, int], str]

_STRIDE = 64  # runs that a long seek passes at once
_LONGEST_NAMED_BY_TEXT = 1000
_length = itemgetter(0)


class SiteDraft:
    """Runs with a cursor, so that a group of edits in order costs one pass over them."""

    def __init__(self, source: SiteMap, read: ReferenceReader) -> None:
        self.reference, self.reference_length = source.reference, source.reference_length
        self.parts, self.length, self._read = list(source.parts), source.length, read
        self._index = self._at = 0  # a run, and the position at which it starts

    def frozen(self) -> SiteMap:
        return SiteMap(self.reference, self.reference_length, tuple(self.parts))

    def between(self, start: int, stop: int) -> list[SiteRun]:
        low, high = self._cut(start), self._cut(stop)
        found = self.parts[low:high]
        self._join(high)
        self._join(self._seek(start))
        return found

    def put(self, start: int, stop: int, parts: list[SiteRun]) -> None:
        low = self._cut(start)
        high = self._cut(stop) if stop > start else low
        self.parts[low:high] = parts
        self._index, self._at = low, start
        self.length += sum(map(_length, parts)) - (stop - start)
        if parts:
            self._join(low + len(parts))
        self._join(low)

    def write(self, start: int, stop: int, length: int, text: str, insertion: object) -> None:
        """New text takes the sites that it replaces, from the left. It is "" where not known."""
        kept = stop - start
        if length < kept:
            self.put(start + length, stop, [])
        elif length > kept:
            self.put(stop, stop, self._new(stop, length - kept, text[kept:], insertion))

    def _new(self, at: int, length: int, text: str, insertion: object) -> list[SiteRun]:
        """Deleted bases that come back to their own place get their sites back."""
        if not text:
            return [(length, 0, insertion)]
        parts, left = self.parts, self._cut(at)
        right = index = left
        while left and parts[left - 1][2] is not None:
            left -= 1
        while right < len(parts) and parts[right][2] is not None:
            right += 1
        low = parts[left - 1][0] + parts[left - 1][1] if left else 0
        high = parts[right][1] if right < len(parts) else self.reference_length
        if length <= high - low:
            for site in dict.fromkeys((low, high - length)):
                bases = self._read(self.reference, site, site + length)
                if bases.upper() == text.upper() and not self._has_any(site, site + length):
                    return [(length, site, None)]
        if left == index == right and length <= _LONGEST_NAMED_BY_TEXT:
            insertion = (low, text)  # so the same allele is one insertion in every lineage
        return [(length, 0, insertion)]

    def _has_any(self, low: int, high: int) -> bool:
        """Sites that are missing at their own place may have been moved."""
        for length, site, insertion in self.parts:
            if site < high and low < site + length and insertion is None:
                return True
        return False

    def _seek(self, position: int) -> int:
        """Move the cursor to the run that holds a position, or past the last."""
        parts, index, at, steps = self.parts, self._index, self._at, 0
        while at > position:
            stride = min(index, _STRIDE) if (steps := steps + 1) > _STRIDE else 1
            at -= (
                sum(map(_length, parts[index - stride : index]))
                if stride > 1
                else parts[index - 1][0]
            )
            index -= stride
        count, steps = len(parts), 0
        while index < count and at + parts[index][0] <= position:
            at, index, steps = at + parts[index][0], index + 1, steps + 1
            while steps == _STRIDE and index + _STRIDE < count:
                ahead = at + sum(map(_length, parts[index : index + _STRIDE]))
                if ahead > position:
                    break
                at, index = ahead, index + _STRIDE
        self._index, self._at = index, at
        return index

    def _cut(self, position: int) -> int:
        """The index of the run that starts at a position, which splits one if need be."""
        index = self._seek(position)
        if (head := position - self._at) and index < len(self.parts):
            length, start, insertion = self.parts[index]
            halves = (head, start, insertion), (length - head, start + head, insertion)
            self.parts[index : index + 1] = halves
            self._index, self._at = index + 1, position
        return self._index

    def _join(self, index: int) -> None:
        """Make one run of two that continue each other. The cursor is not beyond `index`."""
        parts = self.parts
        if 0 < index < len(parts):
            (length, start, insertion), following = parts[index - 1], parts[index]
            if following[1] == start + length and following[2] == insertion:
                parts[index - 1 : index + 1] = [(length + following[0], start, insertion)]
                if self._index == index:
                    self._index, self._at = index - 1, self._at - length
