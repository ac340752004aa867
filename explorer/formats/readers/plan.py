"""What a reader is given, and what it makes of a file before an engine is chosen."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from explorer.core import Edit, History


class Options(NamedTuple):
    """The user's options for an import, and the list that takes the reader's remarks."""

    engine: str  # or "auto"
    encoding: str | None
    reference: Path | None
    remarks: list[str]
    sequences: Path | None = None  # for the tips of a tree
    samples: tuple[str, ...] = ()  # of a VCF file; all if there are none
    region: str | None = None  # of its reference, such as chr20:1000001-2000000


class CompanionRemark(str):
    """Says that a file opened as text for lack of another, which the window can then ask for."""

    option: str  # "reference" or "sequences"


class Document(NamedTuple):
    """A file, unpacked and decoded."""

    path: Path
    text: str

    @property
    def label(self) -> str:
        """The file's name, whose bytes need not be valid in any encoding."""
        return self.path.name.encode("utf-8", "replace").decode()


class Plan(NamedTuple):
    """A history that is not built yet, with enough of its size to choose an engine."""

    texts: Sequence[str]  # the characters that it brings in
    edits: int
    build: Callable[[History], None]  # makes the versions in an empty history


def as_edit(edits: Sequence[Edit]) -> Edit | Sequence[Edit]:
    """A lone edit stays itself, not a group of one."""
    return edits[0] if len(edits) == 1 else edits
