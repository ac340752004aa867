"""How a history stores its versions: a column for each fact, indexed by id."""

from array import array
from copy import copy
from typing import NamedTuple

from explorer.core.edits import Edit
from explorer.core.working_copy import Roots


class Credit(NamedTuple):
    """The commit that a version was imported from."""

    author: str
    date: str  # in ISO 8601, with its offset; empty where the commit has no valid date
    commit: str  # the full hash


class Columns:
    """One entry for each version, by id. Other layers read these as a `Ledger`."""

    def __init__(self) -> None:
        self.parent = array("i")  # -1 for the root
        self.last_child = array("i")
        self.elder = array("i")  # the sibling made just before
        self.stamp = array("I")  # what its new nodes are marked with; rises with the id
        self.new_nodes = array("q")
        self.length = array("q")  # of all its strings together
        self.rotations = array("B")  # a bit for each of ROTATION_CASES
        self.no_repeated_nodes = array("B")  # in any one of its strings
        self.edit: list[Edit | None] = []
        self.roots: list[Roots] = []  # filled last: its length is the number of versions
        self.label: dict[int, str] = {}
        self.note: dict[int, str] = {}
        self.links: dict[int, tuple[int, ...]] = {}  # versions borrowed from, or merged
        self.credit: dict[int, Credit] = {}
        self.bookmarks: set[int] = set()
        self.discarded: set[int] = set()  # each with its descendants, which are not listed

    def copy(self) -> "Columns":
        other = Columns()
        vars(other).update({name: copy(column) for name, column in vars(self).items()})
        return other

    def trim(self) -> None:
        """Remove the half of a version that an interrupt or a lack of memory left behind."""
        for column in vars(self).values():
            if isinstance(column, array | list):
                del column[len(self.roots) :]
        for sparse in (self.label, self.note, self.links):
            sparse.pop(len(self.roots), None)
