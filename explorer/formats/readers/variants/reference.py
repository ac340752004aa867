"""The records of a reference, cut to a region."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from explorer.formats import containers, memory_limit, text_encodings
from explorer.formats.errors import ReadError, TooMuch, quoted
from explorer.formats.readers.plan import Document
from explorer.formats.readers.sequences import fasta, fastq, genbank, other_formats, pir
from explorer.formats.readers.variants import regions
from explorer.formats.readers.variants.lines import blocks

_NO_BASE = re.compile(r"[^A-Za-z*.?-]")
# A record's name, a piece of its sequence, and whether that is its first piece.
_Piece = tuple[str, str, bool]


class Contig(NamedTuple):
    """A record of the reference, or the part of it that is in the region."""

    name: str  # of its string: `chromosome:first-last` where it is a part
    chromosome: str
    start: int  # of its first base in the chromosome, from 0
    bases: str


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ", ".join(map(quoted, names[:3])) + more


def read_reference(path: Path, region: str | None, remarks: list[str]) -> list[Contig]:
    """Only the region is held, so the file may be a whole genome."""
    wanted = regions.parse(region) if region else None
    kept: dict[str, list[str]] = {}
    spans: dict[str, range] = {}  # of each record in its chromosome
    held, most = 0, memory_limit.most_bytes()
    with closing(blocks(path, "fasta", None, remarks)) as stream:
        for word, bases, is_first in _pieces(path, stream, remarks):
            if is_first:
                if word in spans:
                    cause = f"two records are named {quoted(word)}; rename or remove one"
                    raise ReadError(path, "fasta", cause)
                chromosome, origin, _ = regions.of_header(word)
                at = origin
                cut = regions.Region(chromosome) if region in (None, word) else wanted
            if cut and cut.chromosome == chromosome:
                part = bases[max(0, cut.start - at) : max(0, cut.stop - at)]
                if part or not wanted:
                    kept.setdefault(word, []).append(part)
                if (held := held + len(part)) > most:
                    limit = memory_limit.current()
                    cause = f"it has more than the {most:,} bases that fit {limit}; "
                    advice = "choose a smaller region" if wanted else "choose a region"
                    raise TooMuch(path, "vcf", cause + limit.remedy(advice))
            at += len(bases)
            spans[word] = range(origin, at)
    if wanted and not held:
        has = [f"{regions.of_header(w)[0]}:{s.start + 1}-{s.stop}" for w, s in spans.items()]
        cause = f"the region {quoted(region)} is not in this reference, which has {listed(has)}"
        raise ReadError(path, "vcf", cause)
    if not held:
        raise ReadError(path, "fasta", "it holds no sequence to use as the reference")
    contigs = []
    for word, parts in kept.items():
        chromosome, start, _ = regions.of_header(word)
        name, bases = word, "".join(parts)
        if wanted and len(bases) < len(spans[word]):
            start = max(start, wanted.start)
            if start or word != chromosome:
                name = f"{chromosome}:{start + 1}-{start + len(bases)}"
        contigs.append(Contig(name, chromosome, start, bases))
    return contigs


def _pieces(path: Path, stream: Iterator[bytes], remarks: list[str]) -> Iterator[_Piece]:
    """A large FASTA file is streamed. Any other goes to the readers of sequences."""
    head, second = next(stream, b""), next(stream, b"")
    if second and head.startswith(b">"):
        yield from _streamed(path, chain([head, second], stream))
        return
    data, most = bytearray(head + second), memory_limit.most_bytes()
    for block in stream:
        data += block
        if len(data) > most:
            raise ReadError(path, "fasta", containers.too_large("holds", most))
    document = Document(path, text_encodings.decode(bytes(data), path, "fasta", None)[0])
    if other := other_formats.kind_of(document.text):
        cause = f"it looks like {other[0]}; give the reference as a FASTA or GenBank file"
        raise ReadError(path, "fasta", cause)
    parsers = (each.parse for each in (genbank, pir, fastq) if each.looks_like(document.text))
    for record in next(parsers, fasta.parse)(document, remarks):
        yield record.word, record.sequence, True


def _streamed(path: Path, stream: Iterable[bytes]) -> Iterator[_Piece]:
    word, header = "", None  # the header is None once its line has ended
    for block in stream:
        for k, part in enumerate(block.split(b">")):
            if k:
                header = b"" if header is None else header + b">"
            if header is not None:
                line, ended, part = part.partition(b"\n")
                header = (header + line)[:4096]
                if not ended:
                    continue
                word, header = [*header.decode("utf-8", "replace").split(), "unnamed"][0], None
                yield word, "", True
            if not (part := part.translate(None, b" \t\n")):
                continue
            bases = part.decode("latin-1")
            if not part.isalpha() and (foreign := _NO_BASE.search(bases)):
                cause = f"{foreign[0]!r} cannot be in the sequence of {quoted(word)}; remove it"
                raise ReadError(path, "fasta", cause)
            yield word, bases, False
