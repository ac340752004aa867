"""The frames of an edit: the old version intact, and the pieces in hand pointing into it."""

from dataclasses import replace
from functools import cached_property

from explorer.core import NodeView, Step, Version
from explorer.core.interface import Trace, birth_role, steps, trace_of
from explorer.scene.steps.film import Film, Frame, Script
from explorer.scene.steps.narration import Narrator
from explorer.scene.structure.dag_order import arrange
from explorer.scene.structure.drawing import Lights
from explorer.scene.structure.glyphs import Caption, Entry, FoldKey
from explorer.scene.structure.graph_layout import Graph
from explorer.scene.structure.open_nodes import Folding
from explorer.scene.structure.rule_names import SymbolNames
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
        return node in self._touched(self.steps[index])

    def frame(self, index: int) -> Frame:
        step, trace = self.steps[index], self.trace
        graph = Graph(self._open(trace.part(step)), self._role)
        sources = trace.sources[:_MOST_ROOTS]
        if self._narrator.grammar and sources:
            arrange(graph.scene, [g for root in sources for g in graph.gather(root, -1)], {})
        for root in sources:
            graph.overlay(root, -1, lambda _: None)
        old = replace(graph.scene, glyphs=list(graph.scene.glyphs))
        results = {} if step.kind != "done" else dict(list(trace.results.items())[:_MOST_ROOTS])
        hand = [*step.roots[-_MOST_ROOTS:], *filter(None, results.values())]
        for root in [*hand, *filter(None, [step.node])]:
            graph.overlay(root, -1, lambda node: self._near(graph, node))
        scene = graph.scene
        scene.name_rules(self.symbols)
        if old.glyphs:  # the same room for every frame, so that the old version stays put
            left, top, right, _ = old.bounds()
            scene.extent = left - 1, min(top, -self._tallest), right + 1.5, 0
        names = {root: self._owner(root) for root in sources}
        for name, result in results.items():
            if result:
                named = self.title + f" · {shorten(name, 12)}" * (len(results) > 1)
                names[result] = ", ".join(filter(None, [names.get(result), named]))
        scene.captions = [Caption(graph.glyphs[root], name) for root, name in names.items() if name]
        scene.focus = graph.glyphs.get(step.node) if step.node else None
        frame = Frame(scene, Lights(step.node), self._legend(index))
        for new in step.made if step.kind != "build" else ():
            frame.came_from[new] = trace.model(new) or new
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
            strings = version.strings
            if len(strings) < 1000 and any(root == string.root for string in strings.values()):
                return f"v{version.id}"
        return ""

    def _role(self, node: NodeView) -> str:
        if self.trace.is_temporary(node):
            return "ghost"
        return birth_role(node) if self.trace.is_new(node) else self.version.role(node)

    def _near(self, graph: Graph, node: NodeView) -> float | None:
        """A rebuilt tree node stands beside the oldest node that it descends from."""
        model = node
        while earlier := self.trace.model(model):
            model = earlier
        if model == node and node.size == 1 and node.char and not self._narrator.grammar:
            cut = next(
                (s for s in self.steps if isinstance(s, steps.CutStep) and s.piece == node), None
            )
            if cut and cut.node in graph.glyphs:
                return graph.glyphs[cut.node].x + (1 if cut.stack[-1].positions[0] else -1)
        origin = graph.glyphs.get(model) if model != node else None
        return origin.x if origin else None

    def _touched(self, step: Step) -> list[NodeView]:
        nodes = [*filter(None, [step.node]), *step.dropped]
        if isinstance(step, steps.CopyStep | steps.SplayStep):
            nodes.append(step.model)
        elif isinstance(step, steps.RotateStep):
            nodes += step.rising, step.sinking
        return nodes + (list(step.made) if step.kind != "build" else [])

    def _open(self, part: int) -> set[FoldKey]:
        """Everything that this edit of the group touches, and all of a small string."""
        if part not in self._opened:
            ours = [step for step in self.steps if self.trace.part(step) == part]
            nodes = {node for step in ours for node in self._touched(step)}
            nodes.update(c.node for step in ours for c in step.stack[-2:] if c.node)
            for node in list(nodes):
                while model := self.trace.model(node):
                    nodes.add(node := model)
            keys: set[FoldKey] = {(view, -1) for view in nodes}
            built = [step.node for step in ours if step.kind == "build" and step.node]
            for root in [*self.trace.sources[:_MOST_ROOTS], *built]:
                budget = 15 if root in built else 0
                keys |= Folding().choose(
                    root, lambda _: False, placed=False, whole=40, budget=budget
                )
            self._opened[part] = keys
        return self._opened[part]

    def _legend(self, index: int) -> list[Entry]:
        roles = self.trace.alive(index)
        entries = [Entry(role, roles[role], role) for role in ("fresh", "copied", "rotated")]
        return [*entries, Entry("ghost", roles["temporary"], "temporary")]

    def _label(self, index: int, frame: Frame, graph: Graph) -> None:
        """Name a rotation's subtrees, light a split's pieces, and check every node drawn."""
        step, lights = self.steps[index], frame.lights
        glyphs = graph.glyphs
        turning = self.steps[index + 1] if step.kind == "imbalance" else step
        subtrees = turning.subtrees if isinstance(turning, steps.RotateStep) else ()
        for letter, subtree in zip("ABC", subtrees, strict=False):
            if subtree in glyphs:
                key = id(glyphs[subtree])
                lights.tags[key] = lights.tags.get(key, "") + letter
        pieces = step.pieces if isinstance(step, steps.DecomposeStep) else ()
        if isinstance(step, steps.PieceStep) and step.piece:
            pieces = ((step.piece, True),)
        for node, whole in pieces:
            if node in glyphs:
                lights.covering.add(id(glyphs[node]))
                if whole:
                    lights.tags[id(glyphs[node])] = f"h{node.height}"
        found = {node: fault for node in glyphs if (fault := self.trace.fault(index, node))}
        for node, (passing, _) in found.items():
            lights.alarms[id(glyphs[node])] = "warning" if passing else "error"
        frame.broken = not all(passing for passing, _ in found.values())
        reports = [
            f"{'Passing imbalance, as expected,' if passing else 'Error'} "
            f"at {self._narrator.name(node)}: {what}."
            for node, (passing, what) in sorted(found.items(), key=lambda item: item[1][0])
        ]
        frame.verdict = " ".join(reports[:2]) or "✓ All invariants hold."
