"""The columns of a VCF file: its samples, and which allele each haplotype has on a line."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.formats.errors import quoted
from explorer.formats.readers.variants.reference import listed

MISSING = -1
ABSENT = -2  # the call has fewer alleles than another on its line

_CALL = re.compile(rb"[/|]?(?:[0-9]{1,6}|\.)(?:[/|](?:[0-9]{1,6}|\.)){0,63}")
_AFTER_GT = re.compile(rb":[^\t]*")
_NO_DIGIT = -3
_DIGITS = np.full(256, _NO_DIGIT, np.int32)
_DIGITS[list(b"0123456789.")] = [*range(10), MISSING]


class BadLine(Exception):
    """Its argument is the cause. The caller knows the file and the line."""


class Calls(NamedTuple):
    alleles: NDArray[np.int32]  # a row for each chromosome copy, and a column for each sample
    unphased: int  # how many calls have different alleles with a '/' between them


class Samples:
    """The chosen samples, in the order of the file."""

    def __init__(self, names: Sequence[str], chosen: Sequence[str]) -> None:
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise BadLine(f"two samples are named {quoted(repeated[0])}; rename one")
        if "" in names:
            raise BadLine(f"sample {names.index('') + 1:,} has no name; give it one")
        wanted, known = set(chosen or names), set(names)
        if unknown := [name for name in chosen if name not in known]:
            raise BadLine(f"there is no sample {listed(unknown)}; it has {listed(names) or 'none'}")
        self.count = len(names)
        self._columns = [k for k, name in enumerate(names) if name in wanted]
        self._selection = np.array(self._columns) if chosen else slice(None)
        self.names = [names[k] for k in self._columns]

    def calls(self, keys: bytes, columns: bytes) -> Calls:
        """From the FORMAT column, and the text of those after it."""
        if (found := columns.count(b"\t") + bool(columns)) != self.count:
            raise BadLine(
                f"it has {found:,} of the {self.count:,} samples' columns; "
                "if the file is cut short, copy or download it again"
            )
        if keys == b"GT" or keys.startswith(b"GT:"):
            columns = _AFTER_GT.sub(b"", columns) if b":" in columns else columns
            return self._of_one_width(columns) or self._of_any_width(columns.split(b"\t"))
        if b"GT" not in (names := keys.split(b":")):
            return self._of_any_width([b"."] * self.count)
        at = names.index(b"GT")
        fields = (column.split(b":")[at : at + 1] for column in columns.split(b"\t"))
        return self._of_any_width([field[0] if field else b"." for field in fields])

    def _of_one_width(self, columns: bytes) -> Calls | None:
        """Nearly every line has calls that are all like `0|1`, or all like `1`."""
        width, rest = divmod(len(columns) + 1, self.count)
        if rest or width not in (2, 4) or columns[width - 1 :: width].strip(b"\t"):
            return None
        marks = columns[1::4] if width == 4 else b""
        table = np.frombuffer(columns + b"\t", np.uint8).reshape(-1, width)[self._selection]
        alleles = _DIGITS[table.T[::2]]
        if marks.translate(None, b"|/") or alleles.min() == _NO_DIGIT:
            return None
        if b"/" not in marks:
            return Calls(alleles, 0)
        return Calls(alleles, int(((table[:, 1] == ord("/")) & (alleles[0] != alleles[1])).sum()))

    def _of_any_width(self, columns: list[bytes]) -> Calls:
        calls = [columns[k] for k in self._columns]
        parsed: dict[bytes, list[int]] = {}
        unphased = 0
        for call, count in Counter(calls).items():
            if not _CALL.fullmatch(bare := call.strip()):
                sample, shown = self.names[calls.index(call)], call.decode("utf-8", "replace")
                raise BadLine(f"{quoted(sample)} has {quoted(shown)}, not a genotype such as 0|1")
            parts = re.split(rb"[/|]", bare := bare.lstrip(b"/|"))
            parsed[call] = [MISSING if part == b"." else int(part) for part in parts]
            if b"/" in bare and len(set(parts)) > 1:
                unphased += count
        ploidy = max(map(len, parsed.values()))
        rows = np.array([row + [ABSENT] * (ploidy - len(row)) for row in parsed.values()], np.int32)
        numbers = {call: k for k, call in enumerate(parsed)}
        return Calls(rows[[numbers[call] for call in calls]].T, unphased)
