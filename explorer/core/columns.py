"""How a history stores its versions: a column for each fact, indexed by id."""

from array import array
from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from explorer.core.edit_facts import names_written
from explorer.core.edits import Edit
from explorer.core.nodes.node import Node
from explorer.core.support.progress import let_other_threads_run
from explorer.core.working_copy import Roots, untracked

_SLICE = 50_000


class Credit(NamedTuple):
    """The commit that a version was imported from."""

    author: str
    date: str  # in ISO 8601, with its offset; empty where the commit has no valid date
    commit: str  # the full hash
    body: str = ""  # the message after its subject, which is the version's note
    tags: tuple[str, ...] = ()  # those as of which the file is as in this version

    def signature(self) -> dict[str, str]:
        return {"author": self.author, "date": self.date, "commit": self.commit}


def _column(kind: str, capacity: int) -> "array[int]":
    """An empty array. Columns of different capacities are never reallocated by the same edit."""
    column = array(kind, [0] * capacity)
    del column[:]  # CPython keeps the capacity for up to 15 items
    return column


class Columns:
    """One entry for each version, by id. Other layers read these as a `Ledger`."""

    def __init__(self) -> None:
        self.parent = _column("i", 8)  # -1 for the root
        self.last_child = _column("i", 9)
        self.previous_sibling = _column("i", 10)  # the sibling made just before
        self.stamp = _column("I", 11)  # what its new nodes are marked with; rises with the id
        self.new_nodes = _column("q", 12)
        self.length = _column("q", 13)  # of all its strings together
        self.rotations = _column("B", 14)  # a bit for each of ROTATION_CASES
        self.no_repeated_nodes = _column("B", 15)  # in any one of its strings
        self.edit: list[Edit | None] = untracked([])
        self.roots: list[Roots] = untracked([])  # filled last, so it counts the versions
        self.label: dict[int, str] = {}
        self.note: dict[int, str] = {}
        self.links: dict[int, tuple[int, ...]] = {}  # versions borrowed from, or merged
        self.credit: dict[int, Credit] = {}
        self.bookmarks: set[int] = set()
        self.discarded: set[int] = set()  # each with its descendants, which are not listed
        self.name_order: dict[str, int] = {}  # the names of strings, ranked by first appearance

    def changed_roots(self, number: int) -> list[Node]:
        """The roots of the strings that a version's edit wrote."""
        roots = self.roots[number]
        return [roots[name] for name in names_written(self.edit[number]) if name in roots]

    def copier(self) -> Callable[[], "Columns"]:
        """A function that copies the present state later, on any thread, blocking no other.

        Rows before the last never change, but for `last_child`, so only the rest is copied now.
        """
        settled, columns = len(self.roots) - 1, vars(self)
        growing = {
            name: column[settled : settled + 1]
            for name, column in columns.items()
            if isinstance(column, array | list) and column is not self.last_child
        }
        whole = {name: copy(column) for name, column in columns.items() if name not in growing}

        def make() -> Columns:
            other = Columns()
            vars(other).update({name: copy(column) for name, column in whole.items()})
            for name, last in growing.items():
                column = getattr(other, name)
                for start in range(0, settled, _SLICE):
                    column += columns[name][start : min(start + _SLICE, settled)]
                    let_other_threads_run()
                column += last
            other.trim()
            return other

        return make

    def drop(self, versions: int) -> None:
        """Free the last versions of a history that nobody will read again."""
        del self.roots[-versions:], self.edit[-versions:]

    def link(self, number: int, others: tuple[int, ...]) -> None:
        """Set a version's links. Its parent is none of them."""
        if others := tuple(k for k in dict.fromkeys(others) if k != self.parent[number]):
            self.links[number] = others
        else:
            self.links.pop(number, None)

    def trim(self) -> None:
        """Remove the half of a version that an interrupt or a lack of memory left behind."""
        for column in vars(self).values():
            if isinstance(column, array | list):
                del column[len(self.roots) :]
        for sparse in (self.label, self.note, self.links):
            sparse.pop(len(self.roots), None)
