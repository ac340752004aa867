"""The steps of an edit, as data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from explorer.core.nodes.node import Node
from explorer.core.nodes.view import NodeView, view_of


class Call(NamedTuple):
    """A function of the engine in progress: its node, and its positions."""

    function: str
    node: NodeView | None
    positions: tuple[int, ...]


@dataclass(eq=False)
class Step:
    """One step of an edit, and the forest just after it.

    `kind` is one of start, descend, cut, remove, decompose, piece, pivot, spine, build, fresh,
    copy, link, reuse, imbalance, rotate, drop and done; on `splay` also reach and splay.
    """

    kind: str
    node: NodeView | None = None  # what it is about
    stack: tuple[Call, ...] = ()
    case: str | None = None  # of a rotation or a splay, such as "left-right" or "zig-zig"
    roots: tuple[NodeView, ...] = ()  # the pieces in hand: new nodes that no other points to
    dropped: Sequence[NodeView] = ()
    _made: Callable[[], list[Node]] | list[Node] = field(default_factory=list, repr=False)
    _facts: dict[str, Any] = field(default_factory=dict, repr=False)
    _part: int = field(default=0, repr=False)  # which of a group's edits it belongs to

    @property
    def made(self) -> Sequence[NodeView]:
        return views(self._nodes_made())

    def _nodes_made(self) -> list[Node]:
        return self._made() if callable(self._made) else self._made


@dataclass
class Trace:
    steps: list[Step]
    sources: list[Node] = field(default_factory=list)  # the old roots that the edit read
    results: Mapping[str, Node] = field(default_factory=dict)
    born: dict[Node, int] = field(default_factory=dict)  # the step that made each new node
    dies: dict[Node, int] = field(default_factory=dict)  # the step that dropped each temporary
    model: dict[Node, Node] = field(default_factory=dict)  # what each was rebuilt from
    leaning: dict[Node, int] = field(default_factory=dict)  # may be unbalanced before this step
    faithful: bool = True  # whether it ended in the stored version
    expandable: bool = False


def views(nodes: Sequence[Node]) -> list[NodeView]:
    return [view for node in nodes if (view := view_of(node))]
