"""What a step shows, before any layout: its pieces, and what is picked out in them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from explorer.core import NodeView
from explorer.core.interface import Subtree
from explorer.scene.steps.uncut_tree import Range, overlap
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.highlights import Band
from explorer.scene.tree.nodes import Place, PlaceKey

StepPlace = Place[Subtree]
"""Its `tree` is the number of a piece."""


class Cut(NamedTuple):
    """A gap at which a piece is cut. The way to one that is *sought* is the way to the focus."""

    gap: int
    state: Literal["ahead", "sought", "found"] = "ahead"


@dataclass(frozen=True)
class Piece:
    """A tree of its own, with its name."""

    name: str
    tree: Subtree | None
    runs: tuple[tuple[int, int], ...] = ((0, 0),)  # from each offset on, positions count from here
    mark: tuple[int, int] | None = None  # the range or the gap that is about to be edited
    cuts: tuple[Cut, ...] = ()
    taken: tuple[Range, ...] = ()  # the text that stands elsewhere, and has empty cells here

    def is_taken(self, start: int, stop: int) -> bool:
        """Whether all of a range stands in other pieces."""
        return overlap(self.taken, start, stop) == stop - start

    def number(self, offset: int) -> int | None:
        """The position that the strip shows for a character; None in text that has no place yet."""
        runs = [run for run in self.runs if run[0] <= offset]
        return runs[-1][1] + offset - runs[-1][0] if runs else None


@dataclass
class StepContent:
    """The pieces in text order. In each, the path to the focus is where the picture opens."""

    pieces: list[Piece]
    role: Callable[[NodeView], str]
    name: Callable[[NodeView], str]  # of a rule
    lineage: Callable[[NodeView], object] = lambda node: node  # the same for a node and its copies
    name_length: int = 0  # of the longest name that a rule may have; 0 where there are no rules
    levels: int = 1  # to leave room for, so that the spacing holds from step to step
    named: list[StepPlace] = field(default_factory=list)  # lit, and drawn whatever else is folded
    opened: list[StepPlace] = field(default_factory=list)  # drawn with their children
    lit: set[PlaceKey] = field(
        default_factory=set
    )  # lit where they are drawn, but not worth any room
    wanted: set[PlaceKey] = field(default_factory=set)  # opened first, as far as there is room
    shut: set[PlaceKey] = field(default_factory=set)  # never opened
    bands: list[Band] = field(default_factory=list)
    moved: StepPlace | None = None  # the subtree that changes parent
    alarms: dict[PlaceKey, str] = field(default_factory=dict)  # to "warning" or "error"
    balanced: bool = True  # whether the engine keeps a balance that is worth showing
    bare: bool = False  # for a question: no roles, rings or balances
    compact: bool = False  # low rows and plain names, where there are no balances or bands
    tight: bool = False  # rows and cells as close as they can stand, for a slide
    message: str = ""  # where there are no pieces

    def path(self, piece: int) -> list[StepPlace]:
        """From a piece's root to its focus; just the root where it has none."""
        tree = self.pieces[piece].tree
        path = [Place(piece, tree)] if tree else []
        while path and (way := path[-1].node.focus) and (below := path[-1].child(way)):
            path.append(below)
        return path

    def focus(self) -> StepPlace | None:
        paths = (self.path(k) for k, piece in enumerate(self.pieces) if piece.tree)
        return next((path[-1] for path in paths if path[-1].node.focus is not None), None)

    def look(self, tree: Subtree) -> str:
        """The role, or the sign of the steps, that a node is drawn with."""
        if tree.node is None:
            return "join"
        if self.bare:
            return "shared"
        return "ghost" if tree.state in ("taken", "leaving") else self.role(tree.node)

    def is_taken(self, place: StepPlace) -> bool:
        """Whether it is a subtree of an old tree that has been cut out altogether."""
        piece = self.pieces[place.tree]
        return place.node.state == "taken" and piece.is_taken(place.start, place.stop)

    def is_changed(self, place: StepPlace) -> bool:
        """Whether the edit rebuilds the node, or the step is about something inside it."""
        node, state = place.node.node, place.node.state
        if node is None or state != "stored":
            return state != "leaving"
        return place.key in self.wanted or self.role(node) in ("copied", "rotated")

    def shows_balance(self, glyph: Glyph[Subtree]) -> bool:
        """Not beside the line of a cut, which would run through it."""
        plain = self.bare or self.pieces[glyph.place.tree].cuts
        return self.balanced and not plain and glyph.node.state == "stored"
