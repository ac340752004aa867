"""FASTA: a header line that starts with '>', then the sequence."""

import re
from collections import Counter

from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.plan import Document
from explorer.formats.readers.sequences import pir
from explorer.formats.readers.sequences.records import (
    BLANK,
    CUT_SHORT,
    Record,
    lines,
    opening,
    residues,
)

_NUMBERING = re.compile(r"^\d+\s+(?=\D)|(?<=\D)\s\d+$")
# Prose has lines of letters too, but not such long or capital words.
_SEQUENCE = re.compile(
    r"[A-Z*.?!~-]+|[acgtunACGTUN*.?!~-]+|[A-Za-z*.?!~-]{20,}"
    r"|(?:[A-Za-z*.-]{10}\s+)+[A-Za-z*.-]{1,10}|[ACGTUN\s-]+|[acgtun\s-]+"
)
_LATE_HEADER = re.compile(r"(?<=[A-Za-z*-]{4})>.*")
_RNA_STRUCTURE = re.compile(r"(?=[.]*[(\[{<])[.()\[\]{}<>,|]+(?:\s+[(\[{].*)?")
_UNUSUAL = re.compile(r"[^A-Za-z*.?!~-]")


def _ignored_kind(line: str) -> str | None:
    """What a line within a record is, if it is no part of the sequence."""
    # An aligner marks a frameshift with '!', which may fall at the start of a line.
    if line[0] in ";#" or (line[0] == "!" and not _SEQUENCE.fullmatch(line)):
        return "comment lines"
    if line == "=" or line.startswith(("= ", "=\t", "=score")):
        return "the ends of XMFA blocks"
    if line == "//":
        return "'//' lines"
    return "RNA structures in brackets" if _RNA_STRUCTURE.fullmatch(line) else None


def looks_like(text: str) -> bool:
    """Whether sequences follow the '>' lines, which in a mail or in Markdown are quotations."""
    head = [line for line in opening(text).split("\n") if line and not _ignored_kind(line)]
    first = next((k for k, line in enumerate(head) if line.startswith(">")), None)
    if first is None or first > 50:
        return False
    body = [
        _NUMBERING.sub("", _LATE_HEADER.sub("", line)) for line in head[first:] if line[0] != ">"
    ]
    good = [line for line in body if _SEQUENCE.fullmatch(line) and line.strip("*.?!~- \t")]
    size = sum(map(len, good))
    if first and size < 10:
        return False
    return 2 * size > sum(len(line) for line in body if line.strip("-"))


def parse(document: Document, remarks: list[str]) -> list[Record]:
    found: list[Record] = []
    header: str | None = None
    parts: list[str] = []
    skipped: Counter[str] = Counter()
    warning = ""
    for number, line in enumerate(lines(document.text), 1):
        if header is not None and line.isascii() and line.isalpha():
            parts.append(line)
        elif not (line := line.strip(BLANK)):
            continue
        elif line.startswith(">"):
            if header is not None:
                found.append(Record(header, "".join(parts)))
            header, parts = line[1:].strip(), []
        elif header is None:
            skipped["comment lines" if line[0] in ";#!" else "lines before the first record"] += 1
        elif kind := _ignored_kind(line):
            skipped[kind] += 1
        else:
            line, numbers = _NUMBERING.subn("", line)
            skipped["position numbers"] += numbers
            parts.append(residues(line, header, document, "fasta", number))
            if not warning and (odd := _UNUSUAL.search(parts[-1]) or re.match("!", line)):
                warning = (
                    f"Kept line {number:,} of {document.label} in the sequence of "
                    f"{quoted(header)}, though {odd[0]!r} is no base or amino acid."
                )
    if header is None:
        raise ReadError(document.path, "fasta", "no line starts with '>', so it is not FASTA")
    found.append(Record(header, "".join(parts)))
    if +skipped:
        counts = ", ".join(f"{kind} ({count:,})" for kind, count in (+skipped).items())
        remarks.append(f"Read {document.label} as FASTA, leaving out {counts}.")
    if not parts:
        remarks.append(f"{document.label} ends with a header that has no sequence; {CUT_SHORT}.")
    if warning:
        remarks.append(warning)
    if pir.HEADER.match(f">{found[0].header}"):
        remarks.append(
            f"Read {document.label} as FASTA, though its header is like PIR's; "
            "the format pir leaves out the title line after each header."
        )
    return found
