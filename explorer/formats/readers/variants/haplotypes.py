"""Streaming a VCF file into the changes that each haplotype carries."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.support.progress import report
from explorer.formats import text_encodings
from explorer.formats.errors import NeedsReference, ReadError, quoted
from explorer.formats.readers.plan import Document, Options
from explorer.formats.readers.variants.alleles import Effect, Variant, check_ref, effect_of
from explorer.formats.readers.variants.calls import ABSENT, MISSING, BadLine, Calls, Samples
from explorer.formats.readers.variants.changes import SiteChange
from explorer.formats.readers.variants.lines import lines
from explorer.formats.readers.variants.reference import Contig, listed, read_reference

Carriers = dict[SiteChange, NDArray[np.int32]]  # the haplotypes that have each, by number

_END = re.compile(rb"(?:^|;)END=([0-9]{1,15})(?:;|$)")
_SVLEN = re.compile(rb"(?:^|;)SVLEN=-?([0-9]{1,15})(?:;|$)")
_ENOUGH = 1024  # lines to judge the rest of the file by
_ALL_ALTERNATIVE = Calls(np.ones((1, 1), np.int32), 0)  # for a file without samples


class Variants(NamedTuple):
    """A VCF file, applied to its reference. `carriers` numbers the haplotypes as `labels` does."""

    reference: dict[str, str]  # by the name of each string
    labels: list[str]  # SAMPLE#1, SAMPLE#2 and so on, or SAMPLE if it is haploid
    carriers: Carriers

    def haplotypes(self) -> dict[str, list[SiteChange]]:
        """The sorted changes of each, by its label, as `edits_between` takes them."""
        found: list[list[SiteChange]] = [[] for _ in self.labels]
        for done, change in enumerate(sorted(self.carriers)):
            if done % 1024 == 1023:
                report("Listing the changes", done, len(self.carriers))
            for number in self.carriers[change].tolist():
                found[number].append(change)
        return dict(zip(self.labels, found, strict=True))


class Partial(NamedTuple):
    """How far the reading has come, for a caller that may give up early."""

    bases: int  # of the whole reference
    share: float  # of the variants that have been read, at a high guess
    haplotypes: int
    carriers: Carriers


def read_variants(
    path: Path, options: Options, check: Callable[[Partial], object] = lambda partial: None
) -> Variants:
    """Takes the reference, samples, region and encoding from `options`, and adds remarks to it.

    Call it inside `memory_limit.watching`. `check` is called after 1 line, 2, 4, 8 and so on.
    """
    if options.reference is None:
        cause = "a VCF file holds only differences; give its reference as a FASTA or GenBank file"
        raise NeedsReference(path, "vcf", cause)
    shares = [1.0]  # of the file that had been read, at each chunk
    with closing(lines(path, options.encoding, options.remarks, shares.append)) as stream:
        numbered = enumerate(stream, 1)
        samples = _samples(path, numbered, options.samples)
        contigs = read_reference(options.reference, options.region, options.remarks)
        cohort, due = _Cohort(samples, contigs), 1
        line = b""
        for number, line in numbered:
            if line.startswith(b"#") or not line.strip():
                continue
            try:
                cohort.add(line, number)
            except BadLine as bad:
                place = f"line {number:,}"
                raise ReadError(path, "vcf", str(bad), place=place, readable_as_text=True) from None
            if cohort.used == due:
                check(cohort.partial(shares[-1]))
                due *= 2
    if cohort.foreign and not cohort.matched:
        ours = listed(list(dict.fromkeys(contig.chromosome for contig in contigs)))
        side = "the region is on" if options.region else f"{options.reference.name} has"
        cause = (
            f"its variants are on {listed(list(cohort.foreign))}, but {side} "
            f"{ours}; rename one side, or give another reference"
        )
        raise ReadError(path, "vcf", cause)
    options.remarks.extend(cohort.remarks(bool(options.region)))
    if line:
        options.remarks.append("The last line has no line end, so the file may be cut short.")
    try:
        return cohort.variants(samples.names or [Document(path, "").label])
    except BadLine as bad:
        raise ReadError(path, "vcf", str(bad)) from None


def _samples(path: Path, numbered: Iterator[tuple[int, bytes]], chosen: Sequence[str]) -> Samples:
    for number, line in numbered:
        if number == 1 and line.startswith(b"BCF\x02"):
            raise ReadError(path, "vcf", "it is binary BCF; convert it with 'bcftools view -Oz'")
        if (line := line.strip()).startswith(b"#CHROM"):
            place = f"line {number:,}"
            names = text_encodings.decode(line, path, "vcf", None, place)[0].split("\t")
            try:
                if len(names) < 8:
                    raise BadLine("it has fewer than 8 columns; separate them with tabs")
                return Samples([name.strip() for name in names[9:]], chosen)
            except BadLine as bad:
                raise ReadError(path, "vcf", str(bad), place=place) from None
        if line and not line.startswith(b"#"):
            break
    raise ReadError(path, "vcf", "it has no #CHROM line before its variants, so it is not VCF")


class _ContigTrack:
    """For one contig, what each haplotype's last variant was, since the next may overlap it."""

    def __init__(self, contig: Contig) -> None:
        self.contig = contig
        self.start = 0  # of the last line
        self._stops = np.zeros(0, np.int64)
        self._lengthened = np.zeros(0, np.bool_)
        self._furthest = 0

    def admit(self, effect: Effect, carriers: NDArray[np.int32]) -> NDArray[np.int32]:
        """The carriers in which no earlier variant is in its way."""
        if (more := int(carriers[-1]) + 1 - len(self._stops)) > 0:
            self._stops = np.pad(self._stops, (0, more))
            self._lengthened = np.pad(self._lengthened, (0, more))
        if effect.start < self._furthest:
            stops = self._stops[carriers]
            free = stops <= effect.start
            if effect.padded:
                free |= (stops == effect.start + 1) & ~self._lengthened[carriers]
            carriers = carriers[free]
        if effect.stop == effect.start:
            return carriers
        self._stops[carriers] = effect.stop
        if effect.lengthens is not None:
            self._lengthened[carriers] = effect.lengthens
        self._furthest = max(self._furthest, effect.stop)
        return carriers


class _Cohort:
    """The lines so far. Until the ploidies are known, copy c of sample s is c * samples + s."""

    def __init__(self, samples: Samples, contigs: list[Contig]) -> None:
        self._samples, self._contigs = samples, contigs
        self._tracks: dict[bytes, list[_ContigTrack]] = {}
        for contig in contigs:
            self._tracks.setdefault(contig.chromosome.encode(), []).append(_ContigTrack(contig))
            if contig.name != contig.chromosome:  # the file may count in the part itself
                self._tracks[contig.name.encode()] = [_ContigTrack(contig._replace(start=0))]
        self._ploidy = np.ones(len(samples.names) or 1, np.int32)
        self._least_ploidy = 1
        self._carriers: Carriers = {}
        self._unused: list[bytes] = []  # a line, to tell the ploidy if none is in the region
        self._counts: Counter[str] = Counter()
        self._first_overlap = 0
        self.foreign: Counter[str] = Counter()  # lines, by a chromosome that the reference lacks
        self.matched = self.used = 0

    def add(self, line: bytes, number: int) -> None:
        fields = line.rstrip().split(b"\t", 9)
        if len(fields) < 8:
            raise BadLine(
                f"it has {len(fields)} of the 8 columns that a variant needs; separate them with "
                "tabs, or if the file is cut short, copy or download it again"
            )
        self._unused = self._unused or fields
        if (tracks := self._tracks.get(fields[0].strip())) is None:
            self.foreign[fields[0].decode("utf-8", "replace")] += 1
            return
        self.matched += 1
        variant = _variant(fields)
        stop = max(variant.start + len(variant.ref), variant.end or 0)
        tracks = [t for t in tracks if -len(t.contig.bases) < t.contig.start - variant.start]
        if not (tracks := [track for track in tracks if track.contig.start < stop]):
            self._counts["outside"] += 1
            return
        self.used += 1
        alleles = self._alleles(fields)
        for track in tracks:
            if variant.start < track.start:
                raise BadLine(
                    f"site {variant.start + 1} comes after site {track.start + 1}; "
                    "sort the file, as 'bcftools sort' does"
                )
            track.start = variant.start
            if (highest := int(alleles.max())) > 0:
                check_ref(variant, track.contig)
            for allele in range(1, highest + 1) if highest < 4 else np.unique(alleles).tolist():
                if allele > 0 and len(carriers := np.flatnonzero(alleles == allele)):
                    self._apply(track, variant, allele, carriers.astype(np.int32), number)

    def _alleles(self, fields: list[bytes]) -> NDArray[np.int32]:
        alleles, unphased = self._calls(fields)
        self._counts["unphased"] += unphased
        if alleles.min() < 0:
            self._counts["missing"] += int((alleles == MISSING).any(axis=0).sum())
        if len(alleles) > self._least_ploidy:
            np.maximum(self._ploidy, (alleles != ABSENT).sum(axis=0), out=self._ploidy)
            self._least_ploidy = int(self._ploidy.min())
        return alleles.ravel()

    def _calls(self, fields: list[bytes]) -> Calls:
        if not self._samples.count:
            return _ALL_ALTERNATIVE
        keys, columns, *_ = *fields[8:], b"", b""
        return self._samples.calls(keys.strip(), columns)

    def _apply(
        self,
        track: _ContigTrack,
        variant: Variant,
        allele: int,
        carriers: NDArray[np.int32],
        line: int,
    ) -> None:
        if (effect := effect_of(variant, allele, track.contig)) is None:
            return
        admitted = track.admit(effect, carriers)
        if len(admitted) < len(carriers):
            self._counts["overlapping"] += len(carriers) - len(admitted)
            self._first_overlap = self._first_overlap or line
        if effect.change and len(admitted):
            if (earlier := self._carriers.get(effect.change)) is not None:
                admitted = np.union1d(earlier, admitted)
            self._carriers[effect.change] = admitted

    def partial(self, of_file: float) -> Partial:
        """The file may hold more than the region, and the reference more than the file covers."""
        tracks = [track for tracks in self._tracks.values() for track in tracks]
        passed = sum(max(0, track.start - track.contig.start) for track in tracks)
        bases = sum(len(contig.bases) for contig in self._contigs)
        share = min(1, max(of_file, passed / bases)) if self.used >= _ENOUGH else 1
        return Partial(bases, share, int(self._ploidy.max()) * len(self._ploidy), self._carriers)

    def remarks(self, has_region: bool) -> Iterator[str]:
        counts = self._counts
        if not self._samples.count:
            yield "The file has no samples, so one version takes the first ALT of every line."
        if not self.used:
            yield f"No variant lies in {listed([c.name for c in self._contigs])}."
        elif not has_region:
            if self.foreign:
                yield (
                    f"Left out {_count(self.foreign.total(), 'line')} on "
                    f"{listed(list(self.foreign))}, which the reference lacks."
                )
            if counts["outside"]:
                yield f"Left out {_count(counts['outside'], 'line')} beyond the reference's ends."
        if counts["overlapping"]:
            yield (
                f"Left out {_count(counts['overlapping'], 'variant')} overlapping an earlier one "
                f"of the same haplotype, first on line {self._first_overlap:,}."
            )
        if counts["missing"]:
            yield f"Kept the reference for {_count(counts['missing'], 'missing call')}."
        if counts["unphased"]:
            yield (
                f"The phase of {_count(counts['unphased'], 'call')} is unknown, as in 0/1; "
                "the alleles were taken in the order written."
            )

    def variants(self, names: list[str]) -> Variants:
        if not self.used and self._unused:
            with suppress(BadLine):
                self._ploidy = (self._calls(self._unused).alleles != ABSENT).sum(axis=0)
        labels: list[str] = []
        numbers = np.zeros((int(self._ploidy.max()), len(names)), np.int32)
        for sample, (name, ploidy) in enumerate(zip(names, self._ploidy.tolist(), strict=True)):
            numbers[:ploidy, sample] = range(len(labels), len(labels) + ploidy)
            labels += [f"{name}#{copy + 1}" for copy in range(ploidy)] if ploidy > 1 else [name]
        if len(set(labels)) < len(labels):
            label = Counter(labels).most_common(1)[0][0]
            raise BadLine(f"{quoted(label)} names a sample and another's haplotype; rename it")
        for change, carriers in self._carriers.items():
            self._carriers[change] = numbers.ravel()[carriers]
        return Variants({c.name: c.bases for c in self._contigs}, labels, self._carriers)


def _variant(fields: list[bytes]) -> Variant:
    site, ref, alt = (fields[k].strip().decode("utf-8", "replace") for k in (1, 3, 4))
    if not (site.isascii() and site.isdigit()) or len(site) > 15:
        raise BadLine(f"POS should be a whole number, not {quoted(site)}")
    if not (ref.isascii() and ref.isalpha()):
        raise BadLine(f"REF should be one or more bases, not {quoted(ref)}")
    end = None
    if "<" in alt:
        if found := _END.search(fields[7]):
            end = int(found[1])
        elif found := _SVLEN.search(fields[7]):
            end = int(site) + int(found[1])
    return Variant(int(site) - 1, ref, alt.split(","), end)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
