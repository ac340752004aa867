"""The record of one run under the observer: its steps, and the life of each node that it made."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from explorer.core.engines import invariants
from explorer.core.engines.base import Engine
from explorer.core.nodes.node import Node
from explorer.core.nodes.stamps import role_of, stamp_of
from explorer.core.nodes.view import NodeView, view_of, views
from explorer.core.trace.steps import BuildStep, Step
from explorer.core.trace.working_tree import WorkingTree, work_at


class FinishedCall(NamedTuple):
    """One of the engine's outermost calls, which has returned."""

    subject: NodeView | None  # its first argument
    result: NodeView | None


@dataclass
class Trace:
    """The steps, with the queries that a picture of them needs."""

    steps: list[Step]
    _engine: Engine
    _stamp: int
    faithful: bool = True  # whether it ended in the stored version
    expandable: bool = False  # whether a build in it can be shown node by node
    too_large: bool = False  # if so, it holds only the start and the outcome
    _edit_starts: list[int] = field(default_factory=list)  # in a group; drops are not counted
    _before: Mapping[str, Node] = field(default_factory=dict)
    _sources: list[Node] = field(default_factory=list)
    _results: Mapping[str, Node] = field(default_factory=dict)
    _calls: list[tuple[tuple[Any, ...], Node]] = field(default_factory=list)
    _made_at: dict[Node, int] = field(default_factory=dict)  # the step that made each new node
    _freed_at: dict[Node, int] = field(default_factory=dict)  # the same, for dropped temporaries
    _model: dict[Node, Node] = field(default_factory=dict)  # what each was rebuilt from
    _asked_as: dict[Node, list[tuple[int, str]]] = field(default_factory=dict)  # steps and roles
    _balanced_at: dict[Node, int] = field(default_factory=dict)  # when a rotation balances it
    _stored: dict[Node, Node] = field(default_factory=dict)  # what each kept node duplicates

    @property
    def before(self) -> dict[str, NodeView | None]:
        """The strings that the edit starts from."""
        return {name: view_of(root) for name, root in self._before.items()}

    @property
    def sources(self) -> list[NodeView]:
        """The old roots that the run read, borrowed ones included."""
        return views(self._sources)

    @property
    def results(self) -> dict[str, NodeView | None]:
        return {name: view_of(root) for name, root in self._results.items()}

    @cached_property
    def calls(self) -> list[FinishedCall]:
        def view(node: Node) -> NodeView | None:
            return view_of(self._stored.get(node, node))

        return [FinishedCall(view(arguments[0]), view(result)) for arguments, result in self._calls]

    @property
    def made(self) -> int:
        return len(self._made_at)

    @property
    def temporaries(self) -> int:
        return len(self._freed_at)

    def work(self, index: int) -> WorkingTree:
        """The working tree of the engine's call in progress, just after a step."""
        return work_at(self.steps[index], self._engine.traits, self._stored)

    def role(self, node: NodeView) -> str:
        """As `Version.role`, but also for temporaries."""
        return "shared" if 0 < stamp_of(node._node) < self._stamp else role_of(node._node)

    def role_at(self, index: int, node: NodeView) -> str:
        """Its role at a step. A rule that a join and a rotation both ask for changes its role."""
        last, requests = self.role(node), self._asked_as.get(node._node)
        if not requests or last == "fresh":
            return last
        if index >= requests[-1][0] and not self.is_temporary(node):
            return last
        role = next((role for step, role in reversed(requests) if step <= index), requests[0][1])
        return last if role == "fresh" else role  # `alive` counts fresh nodes by their last role

    def born(self, node: NodeView) -> int | None:
        """The step that made a node; None if it is older, or was made in a large build."""
        return self._made_at.get(node._node)

    def is_temporary(self, node: NodeView) -> bool:
        """Whether neither this version nor an older one keeps the node."""
        return node._node in self._freed_at or not 0 < stamp_of(node._node) <= self._stamp

    def model(self, node: NodeView) -> NodeView | None:
        """The node that it was rebuilt from, if any."""
        model = self._model.get(node._node)
        return None if model is None else view_of(model)

    def alive(self, index: int) -> Counter[str]:
        """The nodes made so far and not dropped yet, by role."""
        return self._alive[index]

    @cached_property
    def _alive(self) -> list[Counter[str]]:
        counts, now = [], Counter[str]()
        for step in self.steps:
            now = now.copy()
            if isinstance(step, BuildStep):
                now["fresh"] += step.count
            else:
                now.update(map(role_of, step._nodes_made()))
            now.subtract(role_of(node._node) for node in step.dropped)
            counts.append(now)
        return counts

    def fault(self, index: int, node: NodeView) -> tuple[bool, str] | None:
        """If a node breaks an invariant at a step: whether that is expected, and what is wrong."""
        broken = invariants.faults(node._node, self._engine)
        transient = broken.keys() == {"balance"} and index < self._balanced_at.get(node._node, 0)
        return (transient, "; ".join(broken.values())) if broken else None
