"""The sequences of GenBank flat files, and of EMBL and UniProt ones, which differ in keywords."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.plan import Document
from explorer.formats.readers.sequences.records import (
    BLANK,
    CUT_SHORT,
    Record,
    abridged,
    lines,
    opening,
    refusal,
)

_START = re.compile(
    r"(?:[^>\n].*\n|\n){0,50}?(?:LOCUS\s.{0,200}(?:\d\s+(?:bp|aa|rc)\b"
    r"|\n+(?:DEFINITION|ACCESSION|FEATURES|ORIGIN)\b)"
    r"|ID   .{0,200}(?:\d (?:BP|AA|SQ)\b|\n+(?:[A-RT-Z].*\n+|S[^Q\n].*\n+)*SQ\b))"
)
_LENGTH = re.compile(r"(?<![0-9])([0-9]{1,15})\s+(?:bp|aa)\b", re.IGNORECASE)
_NO_RESIDUE = re.compile(r"[^A-Za-z*.?~-]")
_NUMBERS = str.maketrans("", "", "0123456789" + BLANK)
# A long name runs into the length, where a program writes both in fixed columns.
_RUN_TOGETHER = re.compile(r"(\S*[0-9])\s+(?:bp|aa)\b")
_PLACEHOLDER = re.compile(r"\.*(?:unknown\.*)?|<unknown\b.*")
_KEPT = ("VERSION", "SV", "ACCESSION", "AC", "DEFINITION", "DE")


@dataclass
class _FlatFileRecord:
    """One record as it is written."""

    first: str  # the LOCUS or ID line after its keyword
    number: int  # of that line
    fields: dict[str, str] = field(default_factory=dict)
    parts: list[str] | None = None  # None before the sequence starts
    ended: bool = False

    def separate_length(self, length: int) -> None:
        """Only the sequence's own length tells where a name that runs into it ends."""
        word = _RUN_TOGETHER.match(self.first)
        if length and word and (name := word[1].removesuffix(str(length))) not in ("", word[1]):
            self.first = f"{name} {self.first[len(name) :]}"

    @property
    def name(self) -> str:
        """As in the FASTA file of the same record: the accession with its version, if known."""
        if versioned := re.match(r"([^;\s]+); SV ([0-9]+);", self.first):
            return f"{versioned[1]}.{versioned[2]}"
        texts = [*(self.fields.get(key, "") for key in _KEPT[:4]), self.first]
        words = (word for text in texts for word in text.replace(";", " ").split()[:1])
        return next((w for w in words if not _PLACEHOLDER.fullmatch(w)), "unnamed")


def looks_like(text: str) -> bool:
    return _START.match(opening(text)) is not None


def _entries(document: Document) -> Iterator[_FlatFileRecord]:
    entry: _FlatFileRecord | None = None
    key, stray = "", 0
    for number, line in enumerate(lines(document.text), 1):
        if not (words := line.strip(BLANK).split(None, 1)):
            continue
        indented, rest = line[0] in " \t", "".join(words[1:])
        key = key if indented else words[0]
        stray = number if not rest and words[0] in ("L", "LO", "LOC", "LOCU", "I") else 0
        if words[0] in ("LOCUS", "ID") and (entry is None or not indented):
            if entry:
                yield entry
            entry = _FlatFileRecord(rest, number)
        elif entry is None:
            if key in ("ORIGIN", "SQ") or line.startswith(">"):
                cause = f"{quoted(line)} is outside any record; start each with a LOCUS or ID line"
                raise refusal(document, "genbank", number, cause)
        elif words[0] == "//" and (entry.parts is not None or not indented):
            entry.ended = True
            yield entry
            entry = None
        elif entry.parts is not None and key not in ("CONTIG", "XX"):
            entry.parts.append(line.translate(_NUMBERS))
            if foreign := _NO_RESIDUE.search(entry.parts[-1]):
                name = quoted(entry.name)
                cause = f"{foreign[0]!r} cannot be in the sequence of {name}; remove it"
                raise refusal(document, "genbank", number, cause)
        elif key in ("ORIGIN", "SQ"):
            entry.parts = []
        elif key in _KEPT:
            more = line.strip(BLANK) if indented else rest
            entry.fields[key] = f"{entry.fields.get(key, '')} {more}".strip()
    if entry:
        yield entry
    elif stray:
        cause = f"it ends just as another record begins; {CUT_SHORT}"
        raise refusal(document, "genbank", stray, cause)


def parse(document: Document, remarks: list[str]) -> list[Record]:
    found: list[Record] = []
    without, unlike, unended = [], [], []
    for entry in _entries(document):
        sequence = "".join(entry.parts or ()).upper()
        entry.separate_length(len(sequence))
        name = entry.name
        stated = int(length[1]) if (length := _LENGTH.search(entry.first)) else None
        if not entry.ended and len(sequence) != stated:
            cause = f"the record {quoted(name)} does not end with '//'; {CUT_SHORT}"
            raise refusal(document, "genbank", entry.number, cause)
        if not entry.ended:
            unended.append(name)
        if not sequence:
            without.append(name)
            continue
        if stated not in (None, len(sequence)):
            unlike.append(name)
        title = entry.fields.get("DEFINITION") or entry.fields.get("DE", "")
        header = name if _PLACEHOLDER.fullmatch(title) else f"{name} {title}"
        found.append(Record(header, sequence))
    if not found:
        cause = "no line starts with LOCUS or ID, so it is neither GenBank nor EMBL"
        if without:
            cause = (
                f"it has no sequence for {abridged(without)}; download the full record, or FASTA"
            )
        raise ReadError(document.path, "genbank", cause)
    remarks.append(f"Read only the sequences of {document.label}, leaving out the annotations.")
    if without:
        remarks.append(f"Left out {abridged(without)}, for which {document.label} has no sequence.")
    if unended:
        remarks.append(
            f"No '//' ends {abridged(unended)} in {document.label}, though the length is as "
            f"stated; {CUT_SHORT}."
        )
    if unlike:
        remarks.append(
            f"The length of {abridged(unlike)} is not the one that {document.label} states."
        )
    return found
