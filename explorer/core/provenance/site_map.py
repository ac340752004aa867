"""Which site of its reference each character of one string stands for."""

import re
from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

SiteRun = tuple[int, int, object]
"""A length, a start, and None: sites of the reference. Else a part of the insertion so named."""

_REGION = re.compile(r":([0-9][0-9,]{0,18})-[0-9][0-9,]{0,18}(?:\s|$)")


class ReferenceString(NamedTuple):
    """The version and string that created a text."""

    version: int
    name: str


@lru_cache(256)
def _first_number(name: str) -> int:
    region = _REGION.search(name)
    return max(1, int(region[1].replace(",", ""))) if region else 1


class SiteMap:
    """The sites of one string. It never changes, and versions with the same sites share it.

    Sites count from 0, like positions; `first` turns them into the numbers that people read.
    """

    __slots__ = ("_by_site", "_starts", "length", "parts", "reference", "reference_length")

    def __init__(
        self, reference: ReferenceString, reference_length: int, parts: tuple[SiteRun, ...]
    ) -> None:
        self.reference, self.reference_length, self.parts = reference, reference_length, parts
        self._starts = list(accumulate(map(itemgetter(0), parts), initial=0))
        self.length: int = self._starts[-1]
        self._by_site: list[tuple[int, int, int]] | None = None

    @property
    def first(self) -> int:
        """The number shown for site 0: 1, or 1,000,001 for `chr20:1000001-2000000`."""
        return _first_number(self.reference.name)

    def site(self, position: int) -> int:
        """An inserted base has the site of the last base of the reference before it, or -1.

        `inserted` tells the two apart. The end of the string is the end of the reference.
        """
        return self._place(position)[0]

    def inserted(self, position: int) -> int:
        """0 for a base of the reference, and k for the k-th base inserted after its `site`."""
        return self._place(position)[1]

    def label(self, position: int, commas: bool = False) -> str:
        """The site as people read it: `23403`, or `23403+2` for the second base inserted there."""
        site, extra = self._place(position)
        number = f"{site + self.first:,}" if commas else str(site + self.first)
        return f"{number}+{extra}" if extra else number

    def position(self, site: int) -> int:
        """Where a site is; if it is deleted, where the next surviving one is, or the end."""
        runs = self._sorted()
        k = bisect_right(runs, site, key=itemgetter(0))
        if k and site < runs[k - 1][1]:
            return runs[k - 1][2] + site - runs[k - 1][0]
        return runs[k][2] if k < len(runs) else self.length

    def inserted_after(self, site: int) -> range:
        """The positions of the bases that are inserted after a site, or after -1."""
        if site >= 0 and not self.has(site):
            return range(0)
        start = self.position(site) + 1 if site >= 0 else 0
        k = self._part_at(start)
        while k < len(self.parts) and self.parts[k][2] is not None:
            k += 1
        return range(start, self._starts[k])

    def has(self, site: int) -> bool:
        runs = self._sorted()
        k = bisect_right(runs, site, key=itemgetter(0))
        return k > 0 and site < runs[k - 1][1]

    def runs(self) -> list[tuple[int, int, int]]:
        """The start, stop and first site of each longest stretch of the reference, by position.

        What lies between two is inserted. Sites rise, unless text was moved or borrowed.
        """
        return [
            (at, at + length, site)
            for at, (length, site, insertion) in zip(self._starts, self.parts, strict=False)
            if insertion is None
        ]

    def matching(self, position: int, other: "SiteMap") -> int:
        """The same place in another string: the same base, or else the next that both have.

        Strings of different references have only their positions in common.
        """
        k = self._part_at(position)
        if other is self or other.reference != self.reference:
            return min(position, other.length)
        skipped = position - self._starts[k]
        for index in range(k, len(self.parts)):
            length, start, insertion = self.parts[index]
            if insertion is None:
                return other.position(start + skipped)
            for at, (size, theirs, same) in zip(other._starts, other.parts, strict=False):
                if (
                    same == insertion
                    and start + skipped < theirs + size
                    and theirs < start + length
                ):
                    return at + max(0, start + skipped - theirs)
            skipped = 0
        return other.length

    def _part_at(self, position: int) -> int:
        if not 0 <= position <= self.length:
            raise IndexError(f"position {position:,} is outside the {self.length:,} characters")
        return bisect_right(self._starts, position) - 1

    def _place(self, position: int) -> tuple[int, int]:
        k = self._part_at(position)
        if k == len(self.parts):
            return self.reference_length, 0
        if self.parts[k][2] is None:
            return self.parts[k][1] + position - self._starts[k], 0
        while k and self.parts[k - 1][2] is not None:
            k -= 1
        site = self.parts[k - 1][0] + self.parts[k - 1][1] - 1 if k else -1
        return site, position - self._starts[k] + 1

    def _sorted(self) -> list[tuple[int, int, int]]:
        """The first site, last site + 1 and position of disjoint runs, by site."""
        if self._by_site is None:
            runs = [
                (site, site + length, at)
                for at, (length, site, insertion) in zip(self._starts, self.parts, strict=False)
                if insertion is None
            ]
            if any(left[1] > right[0] for left, right in pairwise(runs)):
                runs = _disjoint(runs)
            self._by_site = runs
        return self._by_site


def _disjoint(runs: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """A site that occurs twice belongs to the run that begins at the earlier site."""
    kept, reached = [], 0
    for start, stop, at in sorted(runs, key=lambda run: (run[0], -run[1])):
        if stop > reached:
            kept.append((max(start, reached), stop, at + max(0, reached - start)))
            reached = stop
    return kept
