"""Tracing a version: its edit is run again under an observer, whose notes become steps."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Any, NamedTuple

from explorer.core.edit_facts import names_written
from explorer.core.edits import Create, Edit, Group, steps_of
from explorer.core.engines.base import Engine
from explorer.core.engines.derivation import is_stepwise
from explorer.core.given_edits import CreateFromFactors, GivenEdit
from explorer.core.nodes.node import Node
from explorer.core.nodes.stamps import stamp_of
from explorer.core.nodes.view import NodeView, view_of, views
from explorer.core.nodes.walks import stamped
from explorer.core.strings import DynamicString, Forest, clone_forest
from explorer.core.support.progress import report
from explorer.core.trace.factor_observer import FactorObserver
from explorer.core.trace.observer import SMALL_BUILD, Observer, TooManySteps
from explorer.core.trace.record import Trace
from explorer.core.trace.splay_observer import SplayObserver
from explorer.core.trace.steps import BuildStep, Call, DoneStep, DropStep, StartStep
from explorer.core.working_copy import Lender, Roots, WorkingCopy


class Rerun(NamedTuple):
    """All that it takes to run a version's edit again, and to compare the outcome."""

    forest: Forest
    edit: Edit | None
    before: Roots
    after: Roots
    lender: Lender
    stamp: int
    new_nodes: int

    def written(self) -> dict[str, Node]:
        """The stored roots of the strings that the edit wrote."""
        return {name: self.after[name] for name in names_written(self.edit) if name in self.after}


@cache
def _observed(kind: type[Engine]) -> type[Observer]:
    balanced = FactorObserver if kind.traits.has_rules else Observer
    observer = SplayObserver if kind.traits.splays else balanced
    return type(f"Observed{kind.__name__}", (observer, kind), {})


def observer_of(engine: Engine) -> Observer:
    """An observed copy of the engine that works on the same forest."""
    kind: type = type(engine)
    observer = _observed(kind)(engine.modulus, engine.base)
    observer.adopt(engine)
    return observer


class _ObservedCopy(WorkingCopy):
    """Tells the observer which strings the edit reads and writes."""

    observer: Observer

    def get(self, name: str) -> DynamicString:
        string, trace = super().get(name), self.observer.trace
        if string and string._node not in trace._made_at:
            trace._sources.append(string._node)
        return string

    def put(self, name: str, string: DynamicString) -> None:
        observer = self.observer
        if observer.is_new(string._node):
            observer.note_build(string._node)
        observer.used[string._node] = len(observer.trace.steps) - 1
        super().put(name, string)


def trace_edit(rerun: Rerun, expand: bool = False) -> Trace:
    """All the steps of a version's edit, however many they are."""
    if rerun.edit is None:
        return Trace([], rerun.forest._engine, rerun.stamp)
    stored = rerun.written()
    if only_builds(rerun.edit) and not _is_small_build(rerun, stored):
        return trace_build(rerun, stored, rerun.new_nodes)
    observer = observer_of(rerun.forest._engine)
    observer.observe(rerun.stamp, expand)
    return run_observed(rerun, observer, stored)


def _is_small_build(rerun: Rerun, stored: dict[str, Node]) -> bool:
    if isinstance(rerun.edit, CreateFromFactors):
        return is_stepwise(rerun.forest._engine, rerun.edit.factors)
    short = sum(root.size for root in stored.values()) <= SMALL_BUILD
    return short and not isinstance(rerun.edit, GivenEdit)


def only_builds(edit: Edit) -> bool:
    if isinstance(edit, GivenEdit):
        return True
    return all(isinstance(e, Create) and isinstance(e.text, str) for e in steps_of(edit))


def run_observed(rerun: Rerun, observer: Observer, stored: dict[str, Node]) -> Trace:
    """Run an edit under an observer. `stored` are the roots that it should end in, if known."""
    assert rerun.edit is not None
    forest, trace = clone_forest(rerun.forest), observer.trace
    forest._engine = observer
    copy = _ObservedCopy(forest, rerun.before, rerun.lender)
    copy.observer = observer
    if isinstance(rerun.edit, Group):
        rerun.edit._run(copy, lambda: trace._edit_starts.append(len(trace.steps)))
    else:
        rerun.edit._run(copy)
    trace._results = copy.changed
    _finish(observer, stored)
    return trace


def trace_read(forest: Forest, read: Callable[[Engine], object]) -> Trace:
    """The steps of a read on the `splay` engine: every node that it makes is a temporary."""
    observer = observer_of(forest._engine)
    trace = observer.observe(forest._stamps + 1, False, bounded=True)
    try:
        read(observer)
    except TooManySteps:
        return Trace([StartStep(), DoneStep()], observer, trace._stamp, too_large=True)
    _finish(observer, {})
    return trace


def trace_build(rerun: Rerun, made: dict[str, Node], count: int) -> Trace:
    """A large build is not run again: its one step is the nodes that it made."""
    roots, stamp = list(made.values()), rerun.stamp
    new_roots = tuple(views(root for root in dict.fromkeys(roots) if stamp_of(root) == stamp))
    first = view_of(roots[0])
    build = BuildStep(
        node=first,
        stack=(Call("build", first, (roots[0].size,)),),
        roots=new_roots,
        _made=lambda: stamped(roots, stamp),
        count=count,
        strings=len(roots),
    )
    steps = [StartStep(), build, DoneStep(roots=new_roots)]
    return Trace(steps, rerun.forest._engine, stamp, _results=made)


def _finish(observer: Observer, stored: dict[str, Node]) -> None:
    trace = observer.trace
    trace.steps.append(DoneStep())
    trace._sources = list(dict.fromkeys(trace._sources))
    _drop_temporaries(trace, observer.used)
    _substitute_stored(trace, stored, bool(observer.existing))
    _gather_roots(trace)
    # The trace keeps its engine, for checking nodes. A cycle would keep temporaries interned.
    del observer.trace, observer.used, observer.existing


def _drop_temporaries(trace: Trace, used: dict[Node, int]) -> None:
    """A temporary is dropped once neither it nor any node above it is needed again."""
    steps, forever = trace.steps, len(trace.steps)
    last = forever - 2  # nothing is dropped after "done"
    needed = {node: min(max(at, used.get(node, 0)), last) for node, at in trace._made_at.items()}
    needed.update((root, forever) for root in trace._results.values() if root in needed)
    leaving: dict[int, list[Node]] = defaultdict(list)
    for done, node in enumerate(sorted(needed, key=lambda node: -node.height)):
        if done % 4096 == 4095:
            report("Tracing", done, len(needed))
        for child in (node.left, node.right):
            if child in needed:
                needed[child] = max(needed[child], needed[node])
        if needed[node] < forever:
            leaving[needed[node]].append(node)
    trace.steps, moved = [], []
    for index, step in enumerate(steps):
        moved.append(len(trace.steps))
        trace.steps.append(step)
        if gone := leaving.get(index):
            if steps[index + 1].kind == "rotate":
                steps[index + 1].dropped = views(gone)
            else:
                trace.steps.append(DropStep(stack=step.stack, dropped=views(gone)))
    trace._made_at = {node: moved[index] for node, index in trace._made_at.items()}
    trace._balanced_at = {node: moved[index] for node, index in trace._balanced_at.items()}
    trace._freed_at = {view._node: k for k, step in enumerate(trace.steps) for view in step.dropped}


def _substitute_stored(trace: Trace, stored: dict[str, Node], unlisted: bool) -> None:
    """Replace the nodes of this run by the stored nodes that they duplicate.

    With `unlisted`, the run also made nodes that it did not list; those are matched by fingerprint.
    """
    same: dict[Node, Node] = {}
    pending = [(trace._results[name], root) for name, root in stored.items()]
    while pending:
        ours, theirs = pending.pop()
        if ours is theirs or same.get(ours) is theirs:
            continue
        alike = (ours.size, ours.plane, ours.unit) == (theirs.size, theirs.plane, theirs.unit)
        if (
            unlisted
            and alike
            and ours not in trace._made_at
            and ours.fingerprint == theirs.fingerprint
        ):
            same[ours] = theirs
            continue
        if not alike or ours not in trace._made_at:
            trace.faithful = False
            return
        same[ours] = theirs
        pending += (ours.left, theirs.left), (ours.right, theirs.right)
        if len(same) % 4096 == 0:
            report("Tracing", len(same), 0)
    if not same:
        return

    def swap(value: Any) -> Any:
        if isinstance(value, NodeView):
            return view_of(same.get(value._node, value._node))
        return tuple(map(swap, value)) if type(value) is tuple else value

    for node in trace._freed_at:  # temporaries of this run, which nothing else can see
        node.left, node.right = same.get(node.left, node.left), same.get(node.right, node.right)
    calls: dict[int, tuple[Call, Call]] = {}
    for step in trace.steps:
        for call in step.stack:
            if id(call) not in calls:
                kept = call.node and same.get(call.node._node)
                calls[id(call)] = call, call._replace(node=view_of(kept)) if kept else call
        step.stack = tuple(calls[id(call)][1] for call in step.stack)
        for field in fields(step):
            if field.kw_only or field.name == "node":
                setattr(step, field.name, swap(getattr(step, field.name)))
        step._made = [same.get(node, node) for node in step._nodes_made()]
    trace._made_at = {same.get(node, node): index for node, index in trace._made_at.items()}
    trace._balanced_at = {same.get(node, node): index for node, index in trace._balanced_at.items()}
    trace._model = {same.get(a, a): same.get(b, b) for a, b in trace._model.items()}
    trace._results, trace._stored = stored, same


def _gather_roots(trace: Trace) -> None:
    """Give each step its `roots`: the new nodes alive that no other new node points to."""
    parents: Counter[Node] = Counter()
    roots: dict[Node, None] = {}
    for index, step in enumerate(trace.steps):
        made = step._nodes_made()
        for node in made:
            parents[node.left] += 1
            parents[node.right] += 1
            roots.pop(node.left, None)
            roots.pop(node.right, None)
        roots.update((node, None) for node in made if not parents[node])
        for view in step.dropped:
            roots.pop(view._node, None)
            for child in (view._node.left, view._node.right):
                parents[child] -= 1
                alive = child in trace._made_at and trace._freed_at.get(child, index + 1) > index
                if alive and not parents[child]:
                    roots[child] = None
        step.roots = tuple(views(list(roots)))
