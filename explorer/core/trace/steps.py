"""The steps of an edit, as data: a class for each kind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from explorer.core.nodes.node import Node
from explorer.core.nodes.view import NodeView, views
from explorer.notebook_hook import drawn

LeftOrRight = Literal["left", "right"]


class Call(NamedTuple):
    """A function of the engine in progress: its node, and its positions."""

    function: str
    node: NodeView | None
    positions: tuple[int, ...]


@dataclass(eq=False, repr=False)
class Step:
    """One step of an edit, and the forest just after it.

    `kind` is one of start, descend, cut, remove, decompose, piece, pivot, spine, build, fresh,
    copy, link, reuse, imbalance, rotate, drop and done; on `splay` also reach and splay; and for
    given LZ77 factors also literal, factor, cover and pair.
    """

    kind: str
    node: NodeView | None = None  # what it is about
    stack: tuple[Call, ...] = ()
    case: str | None = None  # of a rotation or a splay, such as "left-right" or "zig-zig"
    roots: tuple[NodeView, ...] = ()  # the new nodes that no other new node points to
    dropped: Sequence[NodeView] = ()
    _made: Callable[[], list[Node]] | list[Node] = field(default_factory=list, repr=False)
    _call_snapshot: Any = field(default=None, repr=False)  # for its working tree

    @property
    def made(self) -> Sequence[NodeView]:
        return views(self._nodes_made())

    def _nodes_made(self) -> list[Node]:
        return self._made() if callable(self._made) else self._made

    def __repr__(self) -> str:
        words = " ".join(filter(None, [self.kind, self.case]))
        if node := self.node:
            words += f" at {'a rule' if node.char is None else repr(node.char)} (size {node.size})"
        made = self.count if isinstance(self, BuildStep) else len(self._nodes_made())
        for what, number in (("made", made), ("dropped", len(self.dropped))):
            words += f", {number} {what}" if number else ""
        return f"<Step {words}>"

    def _repr_html_(self) -> str | None:
        return drawn(self, "html")

    def _repr_svg_(self) -> str | None:
        return drawn(self)

    def __getstate__(self) -> dict[str, Any]:
        """A copy is data alone: it does not take along the history that `StepList` notes here."""
        return {name: value for name, value in vars(self).items() if name != "_source"}


@dataclass(eq=False, repr=False)
class StartStep(Step):
    """Nothing has happened yet."""

    kind: str = "start"


@dataclass(eq=False, repr=False, kw_only=True)
class DescendStep(Step):
    """The place sought lies under one child of `node`."""

    kind: str = "descend"
    side: LeftOrRight


@dataclass(eq=False, repr=False, kw_only=True)
class CutStep(Step):
    """The descent ends at `node`, whose text is kept on both sides of the range."""

    kind: str = "cut"
    piece: NodeView | None  # what goes between them


@dataclass(eq=False, repr=False, kw_only=True)
class RemoveStep(Step):
    """The range is all of `node`."""

    kind: str = "remove"
    piece: NodeView | None  # what takes its place


@dataclass(eq=False, repr=False, kw_only=True)
class DecomposeStep(Step):
    """A range of `node` is made of these subtrees (whole) and single characters (not whole)."""

    kind: str = "decompose"
    start: int
    stop: int
    pieces: tuple[tuple[NodeView, bool], ...]


@dataclass(eq=False, repr=False, kw_only=True)
class PieceStep(Step):
    """A split keeps `piece`, and goes on to one side of `node`; to none if it is all of it."""

    kind: str = "piece"
    piece: NodeView | None
    side: LeftOrRight | None = None


@dataclass(eq=False, repr=False)
class PivotStep(Step):
    """The character of `node` will stand between the two sides of a join."""

    kind: str = "pivot"


@dataclass(eq=False, repr=False, kw_only=True)
class SpineStep(Step):
    """`node` is too tall to be joined with a tree of height `other`, so the join goes down."""

    kind: str = "spine"
    other: int
    side: LeftOrRight


@dataclass(eq=False, repr=False, kw_only=True)
class BuildStep(Step):
    """New text became nodes in bulk."""

    kind: str = "build"
    count: int
    strings: int = 1


@dataclass(eq=False, repr=False)
class FreshStep(Step):
    """`node` was made for new text."""

    kind: str = "fresh"


@dataclass(eq=False, repr=False, kw_only=True)
class CopyStep(Step):
    """`node` was made with the character of `model`, over other children."""

    kind: str = "copy"
    model: NodeView


@dataclass(eq=False, repr=False)
class LinkStep(Step):
    """`node` is a new rule that joins two symbols."""

    kind: str = "link"


@dataclass(eq=False, repr=False)
class ReuseStep(Step):
    """`node` was wanted, and the grammar has it already."""

    kind: str = "reuse"


@dataclass(eq=False, repr=False)
class ImbalanceStep(Step):
    """The heights of the children of `node` differ by two."""

    kind: str = "imbalance"


@dataclass(eq=False, repr=False, kw_only=True)
class RotateStep(Step):
    """`node` is the new top of a subtree, after `rising` rose above `sinking`."""

    kind: str = "rotate"
    direction: LeftOrRight
    sinking: NodeView
    rising: NodeView
    subtrees: tuple[NodeView | None, ...]  # the three below them, from left to right
    half: int  # 1 or 2 in a double rotation, and otherwise 0


@dataclass(eq=False, repr=False, kw_only=True)
class ReachStep(Step):
    """The node to be splayed was found."""

    kind: str = "reach"
    depth: int


@dataclass(eq=False, repr=False, kw_only=True)
class SplayStep(Step):
    """One move of a splay, which `case` names."""

    kind: str = "splay"
    model: NodeView  # of `node`, the last one that the move made


@dataclass(eq=False, repr=False, kw_only=True)
class LiteralStep(Step):
    """The factor with this number, from 0, is the terminal `node`."""

    kind: str = "literal"
    number: int
    text: NodeView | None  # what the factors before it spell


@dataclass(eq=False, repr=False, kw_only=True)
class FactorStep(Step):
    """The factor with this number is a copy. `node` spells the factors before it."""

    kind: str = "factor"
    number: int
    source: int
    length: int


@dataclass(eq=False, repr=False, kw_only=True)
class CoverStep(Step):
    """These symbols spell the range of `node` that is copied next."""

    kind: str = "cover"
    start: int
    stop: int
    pieces: tuple[NodeView, ...]


@dataclass(eq=False, repr=False, kw_only=True)
class PairStep(Step):
    """The symbol at `index` is to be joined with the next."""

    kind: str = "pair"
    row: tuple[NodeView, ...]  # the text so far, and then the pieces of the copy
    index: int


@dataclass(eq=False, repr=False)
class DropStep(Step):
    """Temporaries that nothing needs any more were freed."""

    kind: str = "drop"


@dataclass(eq=False, repr=False)
class DoneStep(Step):
    """The edit is over."""

    kind: str = "done"
