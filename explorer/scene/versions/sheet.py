"""What is picked out in a picture of the history."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from explorer.core.interface import ROTATION_CASES
from explorer.scene.palette import Palette
from explorer.scene.versions.search import Colouring

_INITIALS = ["".join(word[0] for word in case.split("-")).upper() for case in ROTATION_CASES]


class Measure(Protocol):
    def __call__(self, text: str, size: float, bold: bool, mono: bool = False) -> float:
        """The width of a text of some size."""


@dataclass(frozen=True)
class HistoryDisplay:
    """The part of the list in view, and what every picture of the history picks out."""

    width: float
    top: int  # the first line
    lines: int
    selected: int
    compared: int | None = None
    scale: float = 1.0
    rotations: bool = False  # whether versions that rotated are marked
    colouring: Colouring | None = None
    lit: NDArray[np.bool_] | None = None  # by id: the versions highlighted for the moment
    matches: NDArray[np.int64] | None = None  # the ids that pass a search or filter, ascending
    two_lines: bool = False  # whether rows have room for an author and a date

    def is_lit(self, version: int) -> bool:
        return self.lit is not None and version < len(self.lit) and bool(self.lit[version])

    def is_match(self, version: int) -> bool:
        if self.matches is None:
            return False
        at = int(self.matches.searchsorted(version))
        return at < len(self.matches) and bool(self.matches[at] == version)

    @property
    def row_height(self) -> float:
        return round((36 if self.two_lines else 30) * self.scale)

    def y(self, line: float) -> float:
        return (line - self.top + 0.5) * self.row_height


def lit_colours(palette: Palette) -> tuple[str, str]:
    """The fill and the rim of a version that is highlighted, or found by a search."""
    return ("#4a4016", "#e3c237") if palette.dark else ("#fff3b8", "#b08d00")


def rotation_initials(cases: int) -> str:
    return " ".join(name for bit, name in enumerate(_INITIALS) if cases >> bit & 1)
