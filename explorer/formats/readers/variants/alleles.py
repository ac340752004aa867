"""What one alternative allele does to the reference, as `bcftools consensus` has it."""

import re
from typing import NamedTuple

from explorer.formats.errors import quoted
from explorer.formats.readers.variants.calls import BadLine
from explorer.formats.readers.variants.changes import SiteChange
from explorer.formats.readers.variants.reference import Contig

_BASES = re.compile(r"[A-Za-z]+")


class Variant(NamedTuple):
    """A line of the file, without its calls."""

    start: int  # in the chromosome, from 0
    ref: str
    alts: list[str]
    end: int | None  # from the INFO column, for a line with a symbolic allele


class Effect(NamedTuple):
    """`start` and `stop` are in the chromosome, and take in the padding base."""

    start: int
    stop: int
    padded: bool  # it leaves its first base alone, so an earlier variant may have changed that
    lengthens: bool | None  # None if it has no bases
    change: SiteChange | None  # None if it spells the reference


def check_ref(variant: Variant, contig: Contig) -> None:
    at = variant.start - contig.start
    found = contig.bases[max(0, at) : max(0, at + len(variant.ref))]
    if found.upper() != variant.ref[max(0, -at) :][: len(found)].upper():
        raise BadLine(
            f"REF is {quoted(variant.ref)} at {contig.chromosome}:{variant.start + 1}, but the "
            f"reference has {quoted(found)}; give the reference that the variants were called on"
        )


def effect_of(variant: Variant, allele: int, contig: Contig) -> Effect | None:
    """None where there is no allele, or it ends before the contig starts."""
    start, ref, alts, end = variant
    if allele > len(alts):
        raise BadLine(f"a genotype has allele {allele}, but ALT lists only {len(alts)}")
    alt, stop = alts[allele - 1], start + len(ref)
    if alt == ".":
        return None
    if alt == "*":  # it stands for an earlier deletion, and takes no site of its own
        return Effect(start, start, False, None, None)
    if alt.upper() in ("<*>", "<NON_REF>"):  # a block of a gVCF file, which is as the reference
        return Effect(start, min(end or stop, contig.start + len(contig.bases)), False, None, None)
    if alt.upper() == "<DEL>":
        if end is None and len(ref) == 1:
            raise BadLine("<DEL> has no END in the INFO column; add the last site that it deletes")
        alt, stop, padded = ref[0], max(start + 1, end or stop), True
    elif _BASES.fullmatch(alt):
        padded = ref[0] == alt[0] and _is_indel(ref.upper(), alt.upper())
    else:
        kind = "a breakend" if re.search(r"[\[\]]|^\.|\.$", alt) else "not spelled in bases"
        raise BadLine(
            f"the allele {quoted(alt)} is {kind}, so it cannot be applied; "
            "remove the line, or choose samples or a region without it"
        )
    first, last = start - contig.start, stop - contig.start
    if last <= 0:
        return None
    keeps_first = padded and first >= 0
    if first < 0:
        first, alt = 0, alt[-first:]
    if last > len(contig.bases):
        last, alt = len(contig.bases), alt[: len(contig.bases) - first]
    old = contig.bases[first:last]
    new = alt.lower() if old[0].islower() else alt.upper()  # soft masking goes by the first base
    if keeps_first:
        new = old[0] + new[1:]
    change = _trimmed(contig.name, first, old, new)
    return Effect(start, contig.start + last, padded, len(new) > len(old), change)


def _shared(a: str, b: str) -> int:
    """The length of their common prefix."""
    differing = (k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)
    return next(differing, min(len(a), len(b)))


def _is_indel(ref: str, alt: str) -> bool:
    """Whether one is the other with a single stretch left out."""
    short, long = sorted((ref, alt), key=len)
    return len(short) < len(long) and long.endswith(short[_shared(ref, alt) :])


def _trimmed(name: str, start: int, old: str, new: str) -> SiteChange | None:
    if old == new:
        return None
    before = _shared(old, new)
    after = _shared(old[before:][::-1], new[before:][::-1])
    if start and not before and after == len(old):
        after -= 1  # or it could not be ordered against an insertion after the base before
    return SiteChange(
        name, start + before, start + len(old) - after, new[before : len(new) - after]
    )
