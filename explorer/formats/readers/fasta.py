"""FASTA: a version with a string for each record."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.plan import Document, Options, Plan
from explorer.formats.readers.text import Snapshot, succession

COMMENTS = (";", "#", "!")
_BLANK = " \t\xa0\ufeff\x1a"  # joined files bring their byte-order and end-of-file marks along
_BREAK = re.compile(r"\r\n?|\n")
_NUMBERING = re.compile(r"^\d+\s+(?=\D)|(?<=\D)\s\d+$")
_FOREIGN = re.compile(r"[^!-=?-~]")
# Prose has lines of letters too, but not such long or capital words.
_SEQUENCE = re.compile(
    r"[A-Z*.?-]+|[acgtunACGTUN*.?-]+|[A-Za-z*.?-]{20,}|(?:[A-Za-z*.-]{10}\s+)+[A-Za-z*.-]{1,10}"
    r"|[ACGTUN\s-]+|[acgtun\s-]+"
)


class Record(NamedTuple):
    header: str
    sequence: str


def looks_like(head: str) -> bool:
    """Whether sequences follow the '>' lines, which in a mail or in Markdown are quotations."""
    lines = [line.strip(_BLANK) for line in _BREAK.split(head[:65536])]
    lines = [line for line in lines if line and not line.startswith(COMMENTS)]
    first = next((k for k, line in enumerate(lines) if line.startswith(">")), None)
    if first is None or first > 50:
        return False
    body = [_NUMBERING.sub("", line) for line in lines[first:] if not line.startswith(">")]
    good = [line for line in body if _SEQUENCE.fullmatch(line) and line.strip("*.?- \t")]
    size = sum(map(len, good))
    if first and size < 10:
        return False
    return 2 * size > sum(len(line) for line in body if line.strip("-"))


def records(document: Document, remarks: list[str]) -> list[Record]:
    found: list[Record] = []
    header: str | None = None
    parts: list[str] = []
    skipped: Counter[str] = Counter()
    for number, line in enumerate(_lines(document.text), 1):
        if header is not None and line.isascii() and line.isalpha():
            parts.append(line)
        elif not (line := line.strip(_BLANK)):
            continue
        elif line.startswith(">"):
            if header is not None:
                found.append(Record(header, "".join(parts)))
            header, parts = line[1:].strip(), []
        elif line.startswith(COMMENTS):
            skipped["comment lines"] += 1
        elif header is None:
            skipped["lines before the first record"] += 1
        else:
            line, numbers = _NUMBERING.subn("", line)
            skipped["position numbers"] += numbers
            parts.append("".join(line.split()))
            if foreign := _FOREIGN.search(parts[-1]):
                advice = "start each record on a new line" if foreign[0] == ">" else "remove it"
                cause = f"{foreign[0]!r} cannot be in the sequence of {quoted(header)}; {advice}"
                raise ReadError(document.path, "fasta", cause, place=f"line {number:,}")
    if header is None:
        raise ReadError(document.path, "fasta", "no line starts with '>', so it is not FASTA")
    found.append(Record(header, "".join(parts)))
    if +skipped:
        counts = ", ".join(f"{kind} ({count:,})" for kind, count in (+skipped).items())
        remarks.append(f"Read {document.label} as FASTA, leaving out {counts}.")
    return found


def plan(documents: Sequence[Document], options: Options) -> Plan:
    return succession([_snapshot(document, options.remarks) for document in documents])


def _snapshot(document: Document, remarks: list[str]) -> Snapshot:
    strings: dict[str, str] = {}
    seen: Counter[str] = Counter()
    described, renamed = [], []
    for header, sequence in records(document, remarks):
        if len(strings) % 4096 == 4095:
            report("Naming the records", len(strings), 0)
        word, *description = header.split(None, 1) or ["unnamed"]
        seen[word] += 1
        name = word if seen[word] == 1 else f"{word} ({seen[word]})"  # no first word has a space
        strings[name] = sequence
        if name != word:
            renamed.append(name)
        if description:
            described.append(f"{name} {description[0]}")
    if renamed:
        more = f" and {len(renamed) - 1:,} more" if len(renamed) > 1 else ""
        remarks.append(
            f"Numbered the repeated names in {document.label}: {quoted(renamed[0])}{more}."
        )
    return Snapshot(strings, document.label, "\n".join(described))


def _lines(text: str) -> Iterator[str]:
    at = 0
    while at < len(text):
        if at:
            report("Reading records", at, len(text))
        end = _BREAK.search(text, at + (1 << 18))
        block = text[at : end.start() if end else len(text)]
        yield from block.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        at = end.end() if end else len(text)
