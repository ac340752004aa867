"""The strings of a version while an edit is turning them into those of its child."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

from rpds import HashTrieMap

from explorer.core.nodes.node import Node
from explorer.core.strings import DynamicString, Forest


class Numbered(Protocol):
    """A `Version`, as far as an edit needs to know it."""

    @property
    def id(self) -> int: ...


Roots: TypeAlias = "HashTrieMap[str, Node]"
Lender: TypeAlias = "Callable[[int | Numbered], tuple[int, Roots]]"


class NoSuchString(KeyError, ValueError):
    """A name that the version does not hold."""

    def __str__(self) -> str:
        return str(self.args[0])


def root_named(roots: Roots, name: str, holder: str = "this version") -> Node:
    root = roots.get(name)
    if root is None:
        names = ", ".join(repr(known) for known in sorted(roots.keys())[:5])
        held = f"{names}, …" if len(roots) > 5 else names or "none"
        raise NoSuchString(f"{holder} has no string named {name!r}; it holds {held}")
    return root


class WorkingCopy:
    """Edits run on this. It notes what they write and borrow, for the history to record."""

    __slots__ = (
        "borrowed", "changed", "forest", "growth", "lender", "no_repeated_nodes", "roots",
    )  # fmt: skip

    def __init__(self, forest: Forest, roots: Roots, lender: Lender) -> None:
        self.forest = forest
        self.roots = roots
        self.lender = lender
        self.changed: dict[str, Node] = {}
        self.borrowed: tuple[int, ...] = ()
        self.growth = 0  # in characters, over all strings
        self.no_repeated_nodes = True  # until a node may have come to occur twice in one string

    def get(self, name: str) -> DynamicString:
        return self.forest._wrap(root_named(self.roots, name))

    def put(self, name: str, string: DynamicString) -> None:
        old, new = self.roots.get(name), string._node
        self.growth += new.size - (0 if old is None else old.size)
        self.roots = self.roots.insert(name, new)
        self.changed[name] = new

    def add(self, name: str, string: DynamicString) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a string's name is a str, not {type(name).__name__}")
        if not name:
            raise ValueError("a string needs a name")
        if name in self.roots:
            raise ValueError(f"there is already a string named {name!r}; choose another name")
        self.put(name, string)

    def drop(self, name: str) -> None:
        self.growth -= root_named(self.roots, name).size
        self.roots = self.roots.remove(name)
        self.changed.pop(name, None)

    def borrow(self, name: str, version: int | Numbered | None) -> DynamicString:
        """A string whose nodes are to be used once more, from here or from another version."""
        self.no_repeated_nodes = False
        if version is None:
            return self.get(name)
        number, roots = self.lender(version)
        root = root_named(roots, name, f"version {number}")
        self.borrowed += (number,)
        return self.forest._wrap(root)
