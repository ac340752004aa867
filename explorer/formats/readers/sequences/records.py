"""What the sequence formats share: records, their names, and the versions made of them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from explorer.core.support.progress import report
from explorer.formats.errors import ReadError, quoted
from explorer.formats.readers.plan import Document, Options, Plan
from explorer.formats.readers.text import Snapshot, plan_series

BLANK = " \t\xa0\ufeff\x1a"  # joined files bring their byte-order and end-of-file marks along
CUT_SHORT = "if the file is cut short, copy or download it again"
_BREAK = re.compile(r"\r\n?|\n")
_FOREIGN = re.compile(r"[^!-=?-~]")


class Record(NamedTuple):
    header: str
    sequence: str

    @property
    def word(self) -> str:
        return (self.header.split(None, 1) or ["unnamed"])[0]


Parser = Callable[[Document, list[str]], list[Record]]


def lines(text: str) -> Iterator[str]:
    at = 0
    while at < len(text):
        if at:
            report("Reading records", at, len(text))
        end = _BREAK.search(text, at + (1 << 18))
        block = text[at : end.start() if end else len(text)]
        yield from block.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        at = end.end() if end else len(text)


def opening(text: str) -> str:
    """Enough of the start to tell the format, with plain line ends and each line stripped."""
    return "\n".join(line.strip(BLANK) for line in lines(text[:65536])).lstrip("\n")


def refusal(document: Document, format: str, number: int, cause: str) -> ReadError:
    """A fault in a last line that has no line end may be the cut itself."""
    unfinished = CUT_SHORT not in cause and not document.text.endswith(("\n", "\r"))
    if unfinished and number == sum(1 for _ in lines(document.text)):
        cause = f"{cause}, or, {CUT_SHORT}"
    return ReadError(document.path, format, cause, place=f"line {number:,}")


def residues(line: str, header: str, document: Document, format: str, number: int) -> str:
    """A line of a sequence without its white space."""
    line = "".join(line.split())
    if foreign := _FOREIGN.search(line):
        advice = "start each record on a new line" if foreign[0] == ">" else "remove it"
        cause = f"{foreign[0]!r} cannot be in the sequence of {quoted(header)}; {advice}"
        raise refusal(document, format, number, cause)
    return line


def abridged(names: Sequence[str]) -> str:
    return quoted(names[0]) + (f" and {len(names) - 1:,} more" if len(names) > 1 else "")


def versions(parse: Parser, documents: Sequence[Document], options: Options) -> Plan:
    """A version for each file. Records are paired across the files by their names."""
    remarks = options.remarks
    files = [parse(document, remarks) for document in documents]
    # Where any file repeats a first word, those records are told apart by their whole headers.
    numbers: dict[str, dict[tuple[str, int], int]] = {
        word: {} for file in files for word, n in Counter(r.word for r in file).items() if n > 1
    }
    snapshots = []
    before: dict[str, str] = {}
    for document, file in zip(documents, files, strict=True):
        strings: dict[str, str] = {}
        headers: dict[str, str] = {}
        seen: Counter[str] = Counter()
        described, renamed = [], []
        for record in file:
            if len(strings) % 4096 == 4095:
                report("Naming the records", len(strings), len(file))
            name, description = record.word, record.header.split(None, 1)[1:]
            header = " ".join([name, *description])
            if (known := numbers.get(name)) is not None:
                seen[header] += 1
                if (number := known.setdefault((header, seen[header]), len(known) + 1)) > 1:
                    renamed.append(name := f"{name} ({number})")  # no first word has a space
            strings[name], headers[name] = record.sequence, header
            if description:
                described.append(f"{name} {description[0]}")
        if renamed:
            remarks.append(f"Numbered the repeated names in {document.label}: {abridged(renamed)}.")
        if unlike := [name for name in headers if before.get(name, headers[name]) != headers[name]]:
            remarks.append(
                f"Paired {abridged(unlike)} in {document.label} with the file before by the first "
                "word alone; the rest of the header differs."
            )
        snapshots.append(Snapshot(strings, document.label, "\n".join(described)))
        before = headers
    return plan_series(snapshots)
