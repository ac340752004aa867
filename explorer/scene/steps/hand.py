"""What a step shows, before any layout: the pieces in hand, and what is picked out in them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.core import NodeView
from explorer.core.interface import Subtree, spell

Key = tuple[int, int, bool]
"""A piece, and a node's character or seam in it. A rotation changes no key."""


class Place(NamedTuple):
    """A subtree where it stands in a piece."""

    piece: int
    tree: Subtree
    start: int = 0
    depth: int = 0

    @property
    def stop(self) -> int:
        return self.start + self.tree.size

    @property
    def position(self) -> int:
        """Of its own character, or of the seam between its children."""
        left = self.tree.children[0]
        return self.start + (left.size if left else 0)

    @property
    def key(self) -> Key:
        doubled = 2 * self.position + (self.tree.char is not None)
        return self.piece, doubled, self.tree.state == "passed"

    def child(self, side: int) -> "Place | None":
        """The left one for -1, the right one for 1."""
        tree = self.tree.children[side > 0]
        if tree is None:
            return None
        start = self.start if side < 0 else self.stop - tree.size
        return Place(self.piece, tree, start, self.depth + 1)

    def children(self) -> Iterator["Place"]:
        return filter(None, (self.child(-1), self.child(1)))


@dataclass(frozen=True)
class Piece:
    """A tree of its own, with its name."""

    name: str
    tree: Subtree | None
    runs: tuple[tuple[int, int], ...] = ((0, 0),)  # from each offset on, positions count from here
    mark: tuple[int, int] | None = None  # the range or the gap that is about to be edited

    def number(self, offset: int) -> int | None:
        """The position that the strip shows for a character; None in text that has no place yet."""
        runs = [run for run in self.runs if run[0] <= offset]
        return runs[-1][1] + offset - runs[-1][0] if runs else None


class Band(NamedTuple):
    """A tinted subtree, with a word under it."""

    piece: int
    start: int
    stop: int
    text: str
    tint: int | None = None  # an index into the palette's tints


@dataclass
class Hand:
    """The pieces in text order. In each, the path to the focus is where the picture opens."""

    pieces: list[Piece]
    role: Callable[[NodeView], str]
    name: Callable[[NodeView], str]  # of a rule
    lineage: Callable[[NodeView], object] = lambda node: node  # the same for a node and its copies
    name_length: int = 0  # of the longest name that a rule may have; 0 where there are no rules
    levels: int = 1  # to leave room for, so that the spacing holds from step to step
    named: list[Place] = field(default_factory=list)  # lit, and drawn whatever else is folded
    opened: list[Place] = field(default_factory=list)  # drawn with their children
    lit: set[Key] = field(default_factory=set)  # lit where they are drawn, but not worth any room
    wanted: set[Key] = field(default_factory=set)  # opened first, as far as there is room
    shut: set[Key] = field(default_factory=set)  # never opened
    bands: list[Band] = field(default_factory=list)
    moved: Place | None = None  # the subtree that changes parent
    alarms: dict[Key, str] = field(default_factory=dict)  # to "warning" or "error"
    balanced: bool = True  # whether the engine keeps a balance that is worth showing
    bare: bool = False  # for a question: no roles, rings or balances
    compact: bool = False  # low rows and plain names, where there are no balances or bands
    message: str = ""  # where there are no pieces

    def path(self, piece: int) -> list[Place]:
        """From a piece's root to its focus; just the root where it has none."""
        tree = self.pieces[piece].tree
        path = [Place(piece, tree)] if tree else []
        while path and (way := path[-1].tree.focus) and (below := path[-1].child(way)):
            path.append(below)
        return path

    def focus(self) -> Place | None:
        paths = (self.path(k) for k, piece in enumerate(self.pieces) if piece.tree)
        return next((path[-1] for path in paths if path[-1].tree.focus is not None), None)


def beginning(tree: Subtree, limit: int) -> str:
    """The first characters that a subtree spells."""
    text = ""
    pending: list[Subtree | str | None] = [tree]
    while pending and len(text) < limit:
        item = pending.pop()
        if isinstance(item, str):
            text += item
        elif item and item.state in ("stored", "leaving"):
            text += spell(item.node, 0, min(item.size, limit - len(text)))
        elif item:
            left, right = item.children
            pending += right, item.char if item.state == "waiting" else None, left
    return text
