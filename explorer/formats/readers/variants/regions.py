"""Stretches of a chromosome, written as samtools writes them."""

import re
import sys
from typing import NamedTuple

from explorer.formats.errors import quoted

_RANGE = re.compile(r"(.+):([0-9][0-9,]{0,19})(?:[-\u2013]([0-9][0-9,]{0,19})?)?")
_HEADER = re.compile(r"(.+):([1-9][0-9]{0,14})-[0-9]{1,15}")


class Region(NamedTuple):
    """Counted from 0, without `stop`."""

    chromosome: str
    start: int = 0
    stop: int = sys.maxsize


def parse(text: str) -> Region:
    """`chr20`, `chr20:1,000,001-2,000,000`, or `chr20:1000001` up to the end."""
    text = "".join(text.split())
    if (match := _RANGE.fullmatch(text)) is None:
        return Region(text)
    first = int(match[2].replace(",", ""))
    last = int(match[3].replace(",", "")) if match[3] else sys.maxsize
    if not 1 <= first <= last:
        raise ValueError(
            f"the region {quoted(text)} holds no site; count from 1, and give the lower site first"
        )
    return Region(match[1], first - 1, last)


def of_header(word: str) -> Region:
    """Where a record of the reference starts, by the first word of its header."""
    match = _HEADER.fullmatch(word)
    return Region(match[1], int(match[2]) - 1) if match else Region(word)
