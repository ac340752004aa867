"""A table whose rows are worked out when they are asked for, and its text forms."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from explorer.core.support.progress import report
from explorer.scene.edit_spans import Span

Cells = tuple[str | int, ...]
Target = tuple[int, str, Span]
"""A version's id, the name of a string, and a range of that."""

LONGEST_CELL = 2000

# Spreadsheets skip leading white space, and East Asian ones take the full-width signs too.
_FORMULA = re.compile(r"[\t\r\n]|[\s\ufeff\0]*[-=+@\uff0d\uff1d\uff0b\uff20]")
_CUT_MARK = re.compile(r"(?:… and [0-9,]{1,40} more(?: lines?)?)?\Z")


@dataclass(frozen=True)
class Listing:
    title: str
    columns: dict[str, int]  # with their widths in characters; the last takes what is left
    length: int
    cells: Callable[[int], Cells]
    target: Callable[[int], Target] | None = None
    remark: str = ""

    def lines(self, delimiter: str) -> Iterator[str]:
        """CSV, with its heading. No cell is too long for a spreadsheet, or becomes a formula."""
        line = io.StringIO()
        writer = csv.writer(line, delimiter=delimiter)
        for number in range(-1, self.length):
            if number % 256 == 255 and number > 0:
                report("Writing the list", number, self.length)
            writer.writerow(map(_exported, self.cells(number) if number >= 0 else self.columns))
            yield line.getvalue()
            line.seek(0)
            line.truncate()


def _exported(cell: str | int) -> str | int:
    if not isinstance(cell, str):
        return cell
    if len(cell) > LONGEST_CELL:
        mark = _CUT_MARK.search(cell, len(cell) - 60)  # a text may come cut already
        assert mark is not None
        if (rest := mark.start() - LONGEST_CELL) > 0:
            cell = f"{cell[:LONGEST_CELL]}… and {rest:,} more{mark[0]}"
    return f"'{cell}" if cell != "-" and _FORMULA.match(cell) else cell
