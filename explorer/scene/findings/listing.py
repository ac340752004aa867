"""A table whose rows are worked out when they are asked for, and its text forms."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from explorer.core.support.progress import report
from explorer.scene.edit_spans import Span

Cells = tuple[str | int, ...]
Target = tuple[int, str, Span]
"""A version's id, the name of a string, and a range of that."""

_FORMULA = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Listing:
    title: str
    columns: dict[str, int]  # with their widths in characters; the last takes what is left
    length: int
    cells: Callable[[int], Cells]
    target: Callable[[int], Target] | None = None
    remark: str = ""

    def lines(self, delimiter: str) -> Iterator[str]:
        """CSV, with its heading. No text becomes a formula in a spreadsheet."""
        line = io.StringIO()
        writer = csv.writer(line, delimiter=delimiter)
        for number in range(-1, self.length):
            if number % 256 == 255 and number > 0:
                report("Writing the list", number, self.length)
            writer.writerow(map(_inert, self.cells(number) if number >= 0 else self.columns))
            yield line.getvalue()
            line.seek(0)
            line.truncate()


def _inert(cell: str | int) -> str | int:
    risky = isinstance(cell, str) and cell != "-" and cell.startswith(_FORMULA)
    return f"'{cell}" if risky else cell
