"""A tip's differences as VCF spells them: without gaps, empty alleles or overlaps."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from explorer.core import DynamicString
from explorer.core.interface import GAP, Sites, TextPair
from explorer.core.support.limits import MAX_EXPANSION
from explorer.formats.errors import quoted
from explorer.formats.genomes.clade import Clade
from explorer.formats.genomes.differing import differing_spans

_NO_BASE = re.compile(r"[^ACGTUNRYSWKMBDHVacgtunryswkmbdhv-]")

_Change = tuple[int, int, str]  # a range of the reference's bases, and what stands for it


class TipVariant(NamedTuple):
    """`ref`, which starts at `at` among the reference's bases, becomes `alt`."""

    at: int
    ref: str
    alt: str

    @property
    def stop(self) -> int:
        return self.at + len(self.ref)


class VariantFinder:
    """Compares one string of each tip with that of the clade's top version."""

    def __init__(self, clade: Clade, name: str, sites: Sites) -> None:
        self._clade, self._name, self._sites = clade, name, sites
        top = clade.top.id
        self._string, self._map = self._string_of(top), sites.of(top, name)
        self._aligned = self._read(top, self._string, 0, len(self._string))
        self.bases = self._aligned.replace(GAP, "").upper()
        if not self.bases:
            raise self._empty(top)
        gaps = [found.span() for found in re.finditer(f"{GAP}+", self._aligned)]
        self._gap_starts, self._gap_stops = [gap[0] for gap in gaps], [gap[1] for gap in gaps]
        self._gaps_before = list(accumulate((stop - start for start, stop in gaps), initial=0))
        self.has_gaps, self.lost_case = bool(gaps), False

    def of(self, tip: int) -> list[TipVariant]:
        variants: list[TipVariant] = []
        for change in _joined(self._changes(tip)):
            _add(variants, self.bases, *change)
        if variants and not (variants[0].ref and variants[0].alt):
            if variants[0] == (0, self.bases, ""):
                raise self._empty(tip)
            _anchor_the_first(variants, self.bases)
        return [variant for variant in variants if variant.ref != variant.alt]

    def _changes(self, tip: int) -> Iterator[_Change]:
        string = self._string_of(tip)
        maps = self._map, self._sites.of(tip, self._name)
        for start, stop, low, high in differing_spans(self._aligned, (self._string, string), maps):
            text = self._read(tip, string, low, high).replace(GAP, "")
            old = self._aligned[start:stop]
            if text and old.strip(GAP) and text.islower() != old.islower():
                self.lost_case = True
            yield self._base_at(start), self._base_at(stop), text.upper()

    def _base_at(self, position: int) -> int:
        """The number of bases before a position of the reference."""
        k = bisect_right(self._gap_starts, position)
        return max(position, self._gap_stops[k - 1]) - self._gaps_before[k] if k else position

    def _string_of(self, number: int) -> DynamicString:
        string = self._clade.string(number, self._name)
        if len(string) > MAX_EXPANSION:
            raise ValueError(
                f"{self._mention(number)} has {len(string):,} characters, past the limit of 2^30 "
                "for VCF; export it as a grammar"
            )
        return string

    def _read(self, number: int, string: DynamicString, start: int, stop: int) -> str:
        chunks = []
        for chunk in string.chunks(start, stop):
            if foreign := _NO_BASE.search(chunk):
                raise ValueError(
                    f"VCF holds only DNA and RNA, but {self._mention(number)} has {foreign[0]!r} "
                    f"at position {start + foreign.start():,}"
                )
            chunks.append(chunk)
            start += len(chunk)
        return "".join(chunks)

    def _empty(self, number: int) -> ValueError:
        return ValueError(f"{self._mention(number)} has no bases, which VCF cannot express")

    def _mention(self, number: int) -> str:
        return f"{quoted(self._name)} of {self._clade.mention(number)}"


def _joined(changes: Iterable[_Change]) -> Iterator[_Change]:
    """Neighbouring insertions and deletions become one, and so do runs of N."""
    start, stop, kind, texts = 0, 0, "", [""]
    for low, high, text in changes:
        if low == high and not text:
            continue
        new_kind = "indel" if len(text) != high - low else "" if text.strip("N") else "unknown"
        if low != stop or not kind or kind != new_kind:
            yield start, stop, "".join(texts)
            start, kind, texts = low, new_kind, []
        stop = high
        texts.append(text)
    yield start, stop, "".join(texts)


def _add(variants: list[TipVariant], bases: str, start: int, stop: int, alt: str) -> None:
    """An indel moves left as far as it can, and takes the base before it.

    If the last variant holds that base, the two become one.
    """
    ref = bases[start:stop]
    if ref == alt:
        return
    if len(ref) != len(alt):
        tail = TextPair(ref[::-1], alt[::-1]).lce(0, 0)
        ref, alt = ref[: len(ref) - tail], alt[: len(alt) - tail]
        head = TextPair(ref, alt).lce(0, 0)
        start, ref, alt = start + head, ref[head:], alt[head:]
    if ref and alt:
        variants.append(TipVariant(start, ref, alt))
    elif variants and variants[-1].stop == start:
        last = variants.pop()
        variants.append(TipVariant(last.at, last.ref + ref, last.alt + alt))
    else:
        piece, room, shift = ref or alt, start - variants[-1].stop - 1 if variants else start, 0
        while shift < room and bases[start - shift - 1] == piece[(-shift - 1) % len(piece)]:
            shift += 1
        piece, start = (bases[start - shift : start] + piece)[: len(piece)], start - shift
        anchor = bases[start - 1] if start else ""
        alleles = (anchor + piece, anchor) if ref else (anchor, anchor + piece)
        variants.append(TipVariant(start - len(anchor), *alleles))


def _anchor_the_first(variants: list[TipVariant], bases: str) -> None:
    """An indel at the very start takes the base after it, or the variant that holds that base."""
    first = variants[0]
    if len(variants) > 1 and variants[1].at == first.stop:
        _, ref, alt = variants.pop(1)
    else:
        ref = alt = bases[first.stop]
    variants[0] = TipVariant(0, first.ref + ref, first.alt + alt)
