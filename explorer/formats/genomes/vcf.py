"""The tips of a clade as the haploid samples of a VCF file, against the clade's top version."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import BinaryIO

from explorer.core.interface import Sites
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.errors import quoted
from explorer.formats.genomes.clade import Clade
from explorer.formats.genomes.room import require_room
from explorer.formats.genomes.variants import TipVariant, VariantFinder

_REGION = re.compile(r"(.+):([1-9][0-9]{0,11})-[0-9]{1,12}")
_NOT_IN_CONTIG = re.compile(r"[^0-9A-Za-z!#$%&+./:;?@^_|~*=-]|^[#*=]")  # VCF 4.3, section 1.4.7
_COLUMNS = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]

Carriers = dict[TipVariant, "array[int]"]  # the columns of the tips that have each variant


@dataclass(frozen=True)
class _PlacedString:
    """Where a string of the reference lies."""

    name: str
    chromosome: str
    first: int  # the position of its first base
    is_region: bool
    finder: VariantFinder


def write_vcf(clade: Clade, name: str | None, stream: BinaryIO) -> list[str]:
    """Of one string, or of all that the top version holds. Returns the remarks."""
    with memory_limit.watching(advice="export from a version with fewer tips"):
        contigs = _contigs(clade, [name] if name else list(clade.top.strings))
        stream.write(_header(clade, contigs).encode())
        letters = set[str]()
        for contig in contigs:
            carriers = _carriers(clade, contig)
            sites = len({variant[:2] for variant in carriers})
            require_room(2 * sites * len(clade.tips), stream)
            stream.writelines(line.encode() for line in _records(contig, carriers, len(clade.tips)))
            for variant in carriers:
                letters.update(variant.ref, variant.alt)
    return list(_remarks(clade, contigs, letters, name))


def _contigs(clade: Clade, names: list[str]) -> list[_PlacedString]:
    """In the order of the file, where the regions of one chromosome must be together and sorted."""
    if not names:
        raise ValueError(f"{clade.mention(clade.top.id)} holds no string to be the reference")
    by_chromosome: dict[str, list[_PlacedString]] = defaultdict(list)
    sites = Sites(clade.history)
    for name in names:
        region = _REGION.fullmatch(name)
        chromosome = _NOT_IN_CONTIG.sub("_", region[1] if region else name) or "_"
        first, finder = int(region[2]) if region else 1, VariantFinder(clade, name, sites)
        by_chromosome[chromosome].append(
            _PlacedString(name, chromosome, first, bool(region), finder)
        )
    for parts in by_chromosome.values():
        parts.sort(key=lambda part: part.first)
        for one, other in pairwise(parts):
            if one.first + len(one.finder.bases) > other.first:
                raise ValueError(
                    f"{quoted(one.name)} and {quoted(other.name)} would share positions of "
                    f"{quoted(one.chromosome)}; rename one, or export one at a time"
                )
    return [part for parts in by_chromosome.values() for part in parts]


def _header(clade: Clade, contigs: list[_PlacedString]) -> str:
    lengths = {
        c.chromosome: "" if c.is_region else f",length={len(c.finder.bases)}" for c in contigs
    }
    lines = [
        "##fileformat=VCFv4.3",
        "##source=FeAVL Explorer",
        *(f"##contig=<ID={chromosome}{length}>" for chromosome, length in lengths.items()),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join([*_COLUMNS, *(clade.names[tip] for tip in clade.tips)]),
    ]
    return "\n".join(lines) + "\n"


def _carriers(clade: Clade, contig: _PlacedString) -> Carriers:
    carriers: Carriers = defaultdict(lambda: array("I"))
    for column, tip in enumerate(clade.tips):
        report("Finding the variants", column, len(clade.tips))
        for variant in contig.finder.of(tip):
            carriers[variant].append(column)
    return carriers


def _records(contig: _PlacedString, carriers: Carriers, tips: int) -> Iterator[str]:
    """A line for each position and REF. A tip has no call inside a longer variant of its own."""
    reaching: list[TipVariant] = []  # those that started earlier, and may cover this position
    for (at, ref), group in groupby(sorted(carriers), key=lambda variant: variant[:2]):
        report("Writing the variants", at, len(contig.finder.bases))
        calls, variants = ["0"] * tips, list(group)
        reaching = [variant for variant in reaching if variant.stop > at]
        for variant in reaching:
            if variant.at < at:
                for column in carriers[variant]:
                    calls[column] = "."
        for allele, variant in enumerate(variants, 1):
            call = str(allele)
            for column in carriers[variant]:
                calls[column] = call
        reaching += variants
        alts = ",".join(variant.alt for variant in variants)
        fields = contig.chromosome, str(contig.first + at), ".", ref, alts, ".", ".", ".", "GT"
        yield "\t".join([*fields, *calls]) + "\n"


def _remarks(
    clade: Clade, contigs: list[_PlacedString], letters: set[str], name: str | None
) -> Iterator[str]:
    top = clade.mention(clade.top.id)
    if not letters:
        yield f"No tip differs from {top}, so the file lists no variant."
    if unusual := ", ".join(sorted(letters - set("ACGTN"))):
        yield f"Kept {unusual} in the alleles, though strict readers of VCF take only ACGT and N."
    if any(contig.finder.has_gaps for contig in contigs):
        yield f"Positions count the bases of {top} without its gaps; use it so as the reference."
    if any(contig.finder.lost_case for contig in contigs):
        yield "VCF does not tell upper from lower case, so changes of case are left out."
    for contig in contigs:
        if not contig.is_region and contig.chromosome != contig.name:
            yield f"Wrote {quoted(contig.name)} as {quoted(contig.chromosome)}, as VCF demands."
            break
    versions, known = clade.history.versions, {contig.name for contig in contigs}
    for tip in () if name else clade.tips:
        if extra := next((each for each in versions[tip].strings if each not in known), None):
            yield f"Left out the strings that {top} does not hold, such as {quoted(extra)}."
            break
