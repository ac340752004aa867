"""The frames of an edit: the old version intact, and the pieces in hand pointing into it."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from explorer.core import NodeView, Step, Version
from explorer.core.history import ROLES
from explorer.core.nodes.node import Node
from explorer.core.trace.edit_trace import faults_at, trace_of
from explorer.core.trace.steps import Trace, views
from explorer.scene.steps.film import Film, Frame, Script
from explorer.scene.steps.narration import Narrator
from explorer.scene.structure.dag_order import arrange
from explorer.scene.structure.drawing import Lights
from explorer.scene.structure.glyphs import Caption, Entry, FoldKey
from explorer.scene.structure.graph_layout import Graph
from explorer.scene.structure.open_nodes import Folding
from explorer.scene.structure.rule_table import SymbolNames
from explorer.scene.words import Numbering, shorten

_MOST_ROOTS = 24
_ROLES = {
    "fresh": "fresh",
    "build": "fresh",
    "copy": "copied",
    "link": "copied",
    "rotate": "rotated",
    "splay": "rotated",
    "drop": "ghost",
}


class EditFilm(Film):
    def __init__(
        self, version: Version, numbering: Numbering, symbols: SymbolNames, expand: bool = False
    ) -> None:
        self.version, self.symbols = version, symbols
        self.trace = self._trace(expand)
        self.steps = self.trace.steps
        self.title = f"v{version.id}"
        self.expandable = self.trace.expandable
        self._narrator = Narrator(version, self.trace, numbering, symbols)
        self._opened: dict[int, set[FoldKey]] = {}

    def _trace(self, expand: bool) -> Trace:
        return trace_of(self.version, expand)

    def __len__(self) -> int:
        return len(self.steps)

    def script(self, index: int) -> Script:
        step, narrator = self.steps[index], self._narrator
        return Script(narrator.sentence(step), *narrator.code(step), narrator.stack(step))

    def role(self, index: int) -> str:
        return _ROLES.get(self.steps[index].kind, "shared")

    def subject(self, index: int) -> NodeView | None:
        return self.steps[index].node

    def depth(self, index: int) -> int:
        return len(self.steps[index].stack)

    def touches(self, index: int, node: NodeView) -> bool:
        return node._node in self._touched(self.steps[index])

    def frame(self, index: int) -> Frame:
        step, trace = self.steps[index], self.trace
        graph = Graph(self._open(step._part), self._role)
        sources = views(trace.sources[:_MOST_ROOTS])
        if self._narrator.grammar and sources:
            arrange(graph.scene, [g for root in sources for g in graph.gather(root, -1)], {})
        for root in sources:
            graph.overlay(root, -1, lambda _: None)
        old = replace(graph.scene, glyphs=list(graph.scene.glyphs))
        results = {} if step.kind != "done" else dict(list(trace.results.items())[:_MOST_ROOTS])
        hand = [*step.roots[-_MOST_ROOTS:], *views(list(results.values()))]
        for root in [*hand, *filter(None, [step.node])]:
            graph.overlay(root, -1, lambda node: self._near(graph, node))
        scene = graph.scene
        scene.name_rules(self.symbols)
        if old.glyphs:  # the same room for every frame, so that the old version stays put
            left, top, right, _ = old.bounds()
            scene.extent = left - 1, min(top, -self._tallest), right + 1.5, 0
        names = {root: self._owner(root) for root in sources}
        for name, node in results.items():
            for root in views([node]):
                named = self.title + f" · {shorten(name, 12)}" * (len(results) > 1)
                names[root] = ", ".join(filter(None, [names.get(root), named]))
        scene.captions = [Caption(graph.glyphs[root], name) for root, name in names.items() if name]
        scene.focus = graph.glyphs.get(step.node) if step.node else None
        frame = Frame(scene, Lights(step.node), self._legend(index))
        for new in step.made if step.kind != "build" else ():
            for model in views([trace.model.get(new._node, new._node)]):
                frame.came_from[new] = model
        self._label(index, frame, graph)
        return frame

    @cached_property
    def _tallest(self) -> int:
        return max((root.height for step in self.steps for root in step.roots), default=0)

    def _holders(self) -> list[Version | None]:
        return [self.version.parent, *self.version.links[:8]]

    def _owner(self, root: NodeView) -> str:
        """The version whose string an old root is, if it is a whole string."""
        for version in filter(None, self._holders()):
            roots = version._history._columns.roots[version.id]
            if len(roots) < 1000 and any(root._node is known for known in roots.values()):
                return f"v{version.id}"
        return ""

    def _role(self, node: NodeView) -> str:
        if node._node in self.trace.dies:
            return "ghost"
        if node._node in self.trace.born:
            return ROLES[node._node.mark & 3]
        return self.version.role(node)

    def _near(self, graph: Graph, node: NodeView) -> float | None:
        """A rebuilt tree node stands beside the oldest node that it descends from."""
        model = node._node
        while model in self.trace.model:
            model = self.trace.model[model]
        if model is node._node and node.size == 1 and node.char and not self._narrator.grammar:
            cut = next(
                (s for s in self.steps if s.kind == "cut" and s._facts["piece"] is model), None
            )
            if cut and cut.node in graph.glyphs:
                return graph.glyphs[cut.node].x + (1 if cut.stack[-1].positions[0] else -1)
        origins = [graph.glyphs.get(view) for view in views([model]) if view != node]
        return origins[0].x if origins and origins[0] else None

    def _touched(self, step: Step) -> list[Node]:
        facts = step._facts
        nodes = [facts[key] for key in ("model", "rising", "sinking") if key in facts]
        nodes += [view._node for view in (step.node, *step.dropped) if view]
        return nodes + (step._nodes_made() if step.kind != "build" else [])

    def _open(self, part: int) -> set[FoldKey]:
        """Everything that this edit of the group touches, and all of a small string."""
        if part not in self._opened:
            steps = [step for step in self.steps if step._part == part]
            nodes = {node for step in steps for node in self._touched(step)}
            nodes.update(c.node._node for step in steps for c in step.stack[-2:] if c.node)
            for node in list(nodes):
                while node in self.trace.model:
                    nodes.add(node := self.trace.model[node])
            keys: set[FoldKey] = {(view, -1) for view in views(list(nodes))}
            built = [step.node for step in steps if step.kind == "build" and step.node]
            for root in [*views(self.trace.sources[:_MOST_ROOTS]), *built]:
                budget = 15 if root in built else 0
                keys |= Folding().choose(
                    root, lambda _: False, placed=False, whole=40, budget=budget
                )
            self._opened[part] = keys
        return self._opened[part]

    def _legend(self, index: int) -> list[Entry]:
        trace = self.trace
        alive = (
            n for n, born in trace.born.items() if born <= index < trace.dies.get(n, index + 1)
        )
        roles = Counter("ghost" if node in trace.dies else ROLES[node.mark & 3] for node in alive)
        roles["fresh"] += sum(step._facts.get("count", 0) for step in self.steps[: index + 1])
        entries = [Entry(role, roles[role], role) for role in ("fresh", "copied", "rotated")]
        return [*entries, Entry("ghost", roles["ghost"], "temporary")]

    def _label(self, index: int, frame: Frame, graph: Graph) -> None:
        """Name a rotation's subtrees, light a split's pieces, and check every node drawn."""
        step, lights = self.steps[index], frame.lights
        glyphs = {view._node: glyph for view, glyph in graph.glyphs.items()}
        turning = self.steps[index + 1] if step.kind == "imbalance" else step
        for letter, node in zip("ABC", turning._facts.get("subtrees", ()), strict=False):
            if node in glyphs:
                lights.tags[id(glyphs[node])] = lights.tags.get(id(glyphs[node]), "") + letter
        pieces = step._facts.get("pieces", [])
        for node, whole in pieces + [(step._facts.get("piece"), True)] * (step.kind == "piece"):
            if node in glyphs:
                lights.covering.add(id(glyphs[node]))
                if whole:
                    lights.tags[id(glyphs[node])] = f"h{node.height}"
        found = faults_at(self.version, self.trace, index, list(glyphs))
        for node, (passing, _) in found.items():
            lights.alarms[id(glyphs[node])] = "warning" if passing else "error"
        frame.broken = not all(passing for passing, _ in found.values())
        reports = [
            f"{'Passing imbalance, as expected,' if passing else 'Error'} "
            f"at {self._narrator.name(node)}: {what}."
            for node, (passing, what) in sorted(found.items(), key=lambda item: item[1][0])
        ]
        frame.verdict = " ".join(reports[:2]) or "✓ All invariants hold."
