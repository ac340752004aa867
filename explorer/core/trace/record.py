"""The record of one run under the observer: its steps, and the life of each node that it made."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from explorer.core.engines import invariants
from explorer.core.engines.base import Engine
from explorer.core.nodes.node import Node
from explorer.core.nodes.stamps import role_of
from explorer.core.nodes.view import NodeView, view_of, views
from explorer.core.trace.steps import BuildStep, Step


@dataclass
class Trace:
    """The steps, with the queries that a picture of them needs."""

    steps: list[Step]
    _engine: Engine
    faithful: bool = True  # whether it ended in the stored version
    expandable: bool = False  # whether a build in it can be shown node by node
    _sources: list[Node] = field(default_factory=list)
    _results: Mapping[str, Node] = field(default_factory=dict)
    _born: dict[Node, int] = field(default_factory=dict)  # the step that made each new node
    _dies: dict[Node, int] = field(default_factory=dict)  # the step that dropped each temporary
    _model: dict[Node, Node] = field(default_factory=dict)  # what each was rebuilt from
    _leaning: dict[Node, int] = field(default_factory=dict)  # may be unbalanced before this step

    @property
    def sources(self) -> list[NodeView]:
        """The old roots that the run read."""
        return views(self._sources)

    @property
    def results(self) -> dict[str, NodeView | None]:
        return {name: view_of(root) for name, root in self._results.items()}

    @property
    def made(self) -> int:
        return len(self._born)

    @property
    def temporaries(self) -> int:
        return len(self._dies)

    def part(self, step: Step) -> int:
        """Which of a group's edits a step belongs to."""
        return step._part

    def is_new(self, node: NodeView) -> bool:
        return node._node in self._born

    def is_temporary(self, node: NodeView) -> bool:
        return node._node in self._dies

    def model(self, node: NodeView) -> NodeView | None:
        """The node that it was rebuilt from, if any."""
        model = self._model.get(node._node)
        return None if model is None else view_of(model)

    def alive(self, index: int) -> Counter[str]:
        """The new nodes that exist after a step, by role; those to be dropped are "temporary"."""
        dies = self._dies
        roles = Counter(
            "temporary" if node in dies else role_of(node)
            for node, born in self._born.items()
            if born <= index < dies.get(node, index + 1)
        )
        if not self._born:  # a large build lists no nodes
            roles["fresh"] += sum(
                step.count for step in self.steps[: index + 1] if isinstance(step, BuildStep)
            )
        return roles

    def fault(self, index: int, node: NodeView) -> tuple[bool, str] | None:
        """If a node breaks an invariant at a step: whether that is expected, and what is wrong."""
        broken = invariants.faults(node._node, self._engine)
        passing = broken.keys() == {"balance"} and index < self._leaning.get(node._node, 0)
        return (passing, "; ".join(broken.values())) if broken else None
