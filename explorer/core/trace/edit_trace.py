"""Tracing a version: its edit is run again under an observer, and the notes become frames."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache

from explorer.core.edits import Create, steps_of
from explorer.core.engines.base import Engine
from explorer.core.engines.invariants import faults
from explorer.core.engines.splay import Splay
from explorer.core.history import Version, names_changed
from explorer.core.nodes.node import Node
from explorer.core.nodes.view import view_of
from explorer.core.nodes.walks import stamped
from explorer.core.strings import DynamicString, Forest
from explorer.core.support.progress import report
from explorer.core.trace.observer import SMALL_BUILD, Observer
from explorer.core.trace.splay_observer import SplayObserver
from explorer.core.trace.steps import Call, Step, Trace, views
from explorer.core.working_copy import Workbench


@cache
def _observed(kind: type) -> type[Observer]:
    return type(
        f"Observed{kind.__name__}",
        (SplayObserver if issubclass(kind, Splay) else Observer, kind),
        {},
    )


def observer_of(engine: Engine) -> Observer:
    """A twin of the engine that works on the same forest, and is watched."""
    kind: type = type(engine)
    twin = _observed(kind)(engine.modulus, engine.base)
    twin.adopt(engine)
    return twin


class _Bench(Workbench):
    observer: Observer

    def get(self, name: str) -> DynamicString:
        string, trace = super().get(name), self.observer.trace
        if string and string._node not in trace.born:
            trace.sources.append(string._node)
        return string

    def put(self, name: str, string: DynamicString) -> None:
        observer = self.observer
        if observer.is_new(string._node):
            observer.take_in(string._node)
        observer.used[string._node] = len(observer.trace.steps) - 1
        observer.part += 1
        super().put(name, string)


def trace_of(version: Version, expand: bool = False) -> Trace:
    history, columns = version._history, version._history._columns
    if version.parent is None:
        return Trace([])
    roots = columns.roots[version.id]
    stored = {name: roots[name] for name in names_changed(version.edit) if name in roots}
    stamp, edits = columns.stamp[version.id], list(steps_of(version.edit))
    only_builds = all(isinstance(edit, Create) and isinstance(edit.text, str) for edit in edits)
    if only_builds and sum(root.size for root in stored.values()) > SMALL_BUILD:
        return _summary(stored, stamp, columns.new_nodes[version.id])
    forest = history.forest
    twin = Forest(forest.engine, modulus=forest.modulus, base=forest.base)
    twin._engine = observer = observer_of(forest._engine)
    trace = observer.observe(stamp, expand)
    bench = _Bench(twin, columns.roots[version.parent.id], history._lend)
    bench.observer = observer
    assert version.edit is not None
    version.edit._run(bench)
    trace.results = bench.changed
    trace.steps.append(Step("done", _part=max(0, observer.part - 1)))
    trace.sources = list(dict.fromkeys(trace.sources))
    _drop_temporaries(trace, observer.used)
    _identify(trace, stored)
    _gather_roots(trace)
    return trace


def trace_read(forest: Forest, read: Callable[[Engine], object]) -> Trace:
    """The steps of a read on the `splay` engine: every node that it makes is a temporary."""
    observer = observer_of(forest._engine)
    trace = observer.observe(forest._stamps + 1, False)
    read(observer)
    trace.steps.append(Step("done"))
    trace.sources = list(dict.fromkeys(trace.sources))
    _drop_temporaries(trace, observer.used)
    _gather_roots(trace)
    return trace


def faults_at(
    version: Version, trace: Trace, index: int, nodes: list[Node]
) -> dict[Node, tuple[bool, str]]:
    """The nodes that break an invariant at a step: whether that is expected, and what is wrong."""
    found = {}
    for node in nodes:
        if broken := faults(node, version._history.forest._engine):
            passing = broken.keys() == {"balance"} and index < trace.leaning.get(node, 0)
            found[node] = passing, "; ".join(broken.values())
    return found


def _summary(stored: dict[str, Node], stamp: int, count: int) -> Trace:
    """A large build is not run again: its one step is the stored nodes."""
    roots = list(stored.values())
    hand = tuple(views([root for root in dict.fromkeys(roots) if root.mark >> 2 == stamp]))
    first = view_of(roots[0])
    stack = (Call("build", first, (roots[0].size,)),)
    build = Step("build", first, stack, roots=hand, _made=lambda: stamped(roots, stamp))
    build._facts = {"count": count, "strings": len(roots)}
    return Trace([Step("start"), build, Step("done", roots=hand)], results=stored)


def _drop_temporaries(trace: Trace, used: dict[Node, int]) -> None:
    """A temporary goes once neither it nor any node above it is needed again."""
    steps, forever = trace.steps, len(trace.steps)
    needed = {node: max(born, used.get(node, 0)) for node, born in trace.born.items()}
    needed.update((root, forever) for root in trace.results.values() if root in needed)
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
                trace.steps.append(
                    Step("drop", None, step.stack, None, (), views(gone), _part=step._part)
                )
    trace.born = {node: moved[index] for node, index in trace.born.items()}
    trace.leaning = {node: moved[index] for node, index in trace.leaning.items()}
    trace.dies = {view._node: k for k, step in enumerate(trace.steps) for view in step.dropped}


def _identify(trace: Trace, stored: dict[str, Node]) -> None:
    """Put the stored nodes in the place of their twins from this run."""
    same: dict[Node, Node] = {}
    pending = [(trace.results[name], root) for name, root in stored.items()]
    while pending:
        ours, theirs = pending.pop()
        if ours is theirs or same.get(ours) is theirs:
            continue
        alike = (ours.size, ours.plane, ours.unit) == (theirs.size, theirs.plane, theirs.unit)
        if not alike or ours not in trace.born:
            trace.faithful = False
            return
        same[ours] = theirs
        pending += (ours.left, theirs.left), (ours.right, theirs.right)
        if len(same) % 4096 == 0:
            report("Tracing", len(same), 0)
    if not same:
        return

    def swap(value: object) -> object:
        if isinstance(value, Node):
            return same.get(value, value)
        return type(value)(map(swap, value)) if type(value) in (list, tuple) else value  # type: ignore[call-arg,call-overload]

    for node in trace.dies:  # temporaries of this run, which nothing else can see
        node.left, node.right = same.get(node.left, node.left), same.get(node.right, node.right)
    calls: dict[int, tuple[Call, Call]] = {}
    for step in trace.steps:
        for call in step.stack:
            if id(call) not in calls:
                twin = call.node and same.get(call.node._node)
                calls[id(call)] = call, call._replace(node=view_of(twin)) if twin else call
        step.stack = tuple(calls[id(call)][1] for call in step.stack)
        step.node = step.node and view_of(same.get(step.node._node, step.node._node))
        step._made = [same.get(node, node) for node in step._nodes_made()]
        step._facts = {key: swap(value) for key, value in step._facts.items()}
    trace.born = {same.get(node, node): index for node, index in trace.born.items()}
    trace.leaning = {same.get(node, node): index for node, index in trace.leaning.items()}
    trace.model = {same.get(a, a): same.get(b, b) for a, b in trace.model.items()}
    trace.results = stored


def _gather_roots(trace: Trace) -> None:
    parents: Counter[Node] = Counter()
    hand: dict[Node, None] = {}
    for index, step in enumerate(trace.steps):
        made = step._nodes_made()
        for node in made:
            parents[node.left] += 1
            parents[node.right] += 1
            hand.pop(node.left, None)
            hand.pop(node.right, None)
        hand.update((node, None) for node in made if not parents[node])
        for view in step.dropped:
            hand.pop(view._node, None)
            for child in (view._node.left, view._node.right):
                parents[child] -= 1
                alive = child in trace.born and trace.dies.get(child, index + 1) > index
                if alive and not parents[child]:
                    hand[child] = None
        step.roots = tuple(views(list(hand)))
