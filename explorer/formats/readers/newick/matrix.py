"""The alignment in the DATA or CHARACTERS block of a NEXUS file."""

import re

from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.newick.syntax import NEXUS, NewickScanner, unquoted
from explorer.formats.readers.plan import Document
from explorer.formats.readers.sequences.records import CUT_SHORT, Record

_IN_LINE = re.compile(r"[^;\[\r\n]*")
_FOREIGN = re.compile(r"[^A-Za-z0-9*.?~-]")
_SETTING = re.compile(r"(\w+)(?: = (\S+))?")


def parse(document: Document) -> list[Record]:
    """The first matrix of the file."""
    scanner = NewickScanner(document)
    scanner.take(NEXUS)
    block = ""
    settings: dict[str, str] = {}
    while scanner.peek():
        words = scanner.words()
        command = next(words, "").lower()
        if block in ("data", "characters") and command == "matrix":
            return _records(scanner, settings)
        rest = " ".join(map(unquoted, words))
        if command == "begin":
            block, settings = rest.lower(), {}
        elif command in ("dimensions", "format"):
            settings.update((key.lower(), value) for key, value in _SETTING.findall(rest))
    cause = "it has no MATRIX in a DATA or CHARACTERS block, so it holds no sequences"
    raise ReadError(document.path, "newick", cause)


def _records(scanner: NewickScanner, settings: dict[str, str]) -> list[Record]:
    if not re.fullmatch("[0-9]{1,15}", settings.get("nchar", "")):
        raise scanner.error("the MATRIX has no DIMENSIONS NCHAR before it; add its number of sites")
    if {"transpose", "nolabels", "tokens"} & {*settings}:
        raise scanner.error("the MATRIX is not a name and letters in each row; convert it to FASTA")
    length = int(settings["nchar"])
    interleaved = settings.get("interleave", "no").lower() != "no"
    rows: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}  # NEXUS takes 'a b' and a_b for one name
    lines = 0
    for word in scanner.words():
        name = spellings.setdefault(unquoted(word).replace("_", " "), unquoted(word))
        parts = rows.setdefault(name, [])
        wanted = 1 if interleaved else length  # a row that is not interleaved may be wrapped
        while wanted > 0 and scanner.peek() not in ("", ";"):
            if (lines := lines + 1) % 1024 == 0:
                report("Reading the matrix", scanner.at, len(scanner.text))
            parts.append(_line(scanner, name))
            wanted -= len(parts[-1])
    records = [Record(name, "".join(parts)) for name, parts in rows.items()]
    for name, sequence in records:
        if len(sequence) != length:
            cause = f"{quoted(name)} has length {len(sequence):,}, but NCHAR is {length:,}"
            raise ReadError(scanner.path, "newick", f"{cause}; {CUT_SHORT}")
    if not records:
        raise scanner.error("the MATRIX is empty")
    if same := settings.get("matchchar"):
        first = records[0].sequence
        for row, (name, sequence) in enumerate(records):
            report("Reading the matrix", row, len(records))
            pairs = zip(first, sequence, strict=True)
            records[row] = Record(name, "".join(a if b == same else b for a, b in pairs))
    return records


def _line(scanner: NewickScanner, name: str) -> str:
    start, line = scanner.at, scanner.take(_IN_LINE)
    while scanner.text.startswith("[", scanner.at):
        scanner.skip_comment()
        line += scanner.take(_IN_LINE)
    if foreign := _FOREIGN.search(line := "".join(line.split())):
        scanner.at = start
        raise scanner.error(
            f"{foreign[0]!r} cannot be in the sequence of {quoted(name)}; "
            "write one letter for each site, and NCHAR letters in all"
        )
    return line
