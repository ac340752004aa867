"""The frames of a trace, be it of an edit or of a query that splays."""

from collections.abc import Sequence
from functools import cached_property

from explorer.core import NodeView, Version
from explorer.core.interface import (
    Trace,
    engine_traits,
    ledger,
    steps,
)
from explorer.scene.steps.content import Piece, StepContent, StepPlace
from explorer.scene.steps.film import Film, Script
from explorer.scene.steps.key import legend_of
from explorer.scene.steps.narration import Narrator
from explorer.scene.steps.old_version import OldVersion
from explorer.scene.steps.outlines import CallListing
from explorer.scene.steps.pseudocode import script_for
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.words import Numbering, count

_SIGNS = {
    "fresh": "fresh",
    "build": "fresh",
    "copy": "copied",
    "link": "copied",
    "rotate": "rotated",
    "splay": "rotated",
    "drop": "ghost",
}
_CHECKED_LEVELS = 6


class TraceFilm(Film):
    """The frames of a trace. A subclass gives the pieces, and words the first and last step."""

    def __init__(self, version: Version, trace: Trace, numbering: Numbering) -> None:
        self.version, self.trace, self.steps = version, trace, trace.steps
        self.numbering, self.symbols = numbering, SymbolNames(version.history)
        self.engine = engine_traits(version.history.forest)
        self.expandable = trace.expandable
        self.sought = "the place"

    def pieces(self, index: int) -> list[Piece]:
        raise NotImplementedError

    def opening(self) -> str:
        raise NotImplementedError

    def closing(self) -> str:
        raise NotImplementedError

    def remark(self, index: int) -> str:
        """What the pieces did since the step before, besides the step itself."""
        return ""

    def old_strings(self) -> Sequence[tuple[str, NodeView]]:
        return ()

    def outline(self, index: int) -> CallListing:
        """The listing of what the user asked for, and the line that the step is inside."""
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.steps)

    def script(self, index: int) -> Script:
        outline = self.outline(self._shown(index))
        step = self.steps[self._shown(index)]
        return script_for(self.narrate(index)[1], outline, step, self.engine.splays)

    def role(self, index: int) -> str:
        step = self.steps[index]
        return "fresh" if step.kind == "literal" and step.made else _SIGNS.get(step.kind, "shared")

    def topic(self, index: int) -> str:
        step = self.steps[self._shown(index)]
        functions = {call.function for call in step.stack}
        if not functions or "build" in functions:
            return step.kind if step.kind in ("start", "done") else "build"
        if step.kind in ("imbalance", "rotate", "splay"):
            return "splay" if step.kind == "splay" else "rebalance"
        if "splay" in functions:
            return "go down"
        if functions & {"join", "concat"} or step.kind == "pivot":
            return "join"
        if step.kind in ("copy", "link", "reuse"):
            return "copy"
        at_a_leaf = step.kind == "cut" and step.node is not None and step.node.size == 1
        return (
            "go down" if at_a_leaf or (step.kind, functions) == ("descend", {"splice"}) else "cut"
        )

    def subject(self, index: int) -> NodeView | None:
        return self.steps[index].node

    def depth(self, index: int) -> int:
        return len(self.steps[index].stack)

    def touches(self, index: int, node: NodeView) -> bool:
        step = self.steps[index]
        nodes = [step.node, *step.dropped, *(step.made if step.kind != "build" else ())]
        if isinstance(step, steps.CopyStep | steps.SplayStep):
            nodes.append(step.model)
        elif isinstance(step, steps.RotateStep):
            nodes += step.rising, step.sinking
        return node in nodes

    def frame(self, index: int) -> StepFrame:
        content, first = self.narrate(index)[0], self._rotation_of(self._shown(index))

        def is_rebuilt(node: NodeView) -> bool:
            return self._is_rebuilt(node) and content.role(node) != "shared"

        old = OldVersion(self.old_strings())
        old.find(content.pieces, is_rebuilt)
        like = None if first is None else self.narrate(first)[0]
        frame = StepFrame(content=content, numbering=self.numbering, old=old, like=like)
        frame.legend = legend_of(content, is_rebuilt, self._fresh_at(index))
        self._check(index, frame)
        return frame

    def narrate(self, index: int) -> tuple[StepContent, str]:
        """The step's pieces, with what its sentence picks out in them, and that sentence."""
        step, shown = self.steps[index], self._shown(index)
        content = StepContent(
            self.pieces(shown),
            lambda node: self._role_at(index, node),
            self._name,
            self._lineage,
            self._name_length,
            self._levels,
            balanced=self.engine.balanced,
            message=self._without_pieces(index),
        )
        if step.kind in ("start", "done"):
            return content, self.opening() if step.kind == "start" else self.closing()
        if step.kind == "drop":
            earlier = self.narrate(shown)[0]
            content.opened = earlier.opened + earlier.named  # so that the picture stays as it is
            gone = count(len(step.dropped), "temporary node")
            return (
                content,
                f"What the last steps replaced is freed: {gone}, which no version will hold.",
            )
        if (first := self._rotation_of(index)) is not None and step.kind == "rotate":
            content.bands = self.narrate(first)[0].bands
        sentence = self._narrator(content, index).sentence()
        return content, f"{self.remark(index)} {sentence}".lstrip()

    def _narrator(self, content: StepContent, index: int) -> Narrator:
        return Narrator(content, self.trace, index, self.numbering, self.sought)

    def _fresh_at(self, index: int) -> int:
        return self.trace.alive(index)["fresh"]

    def _without_pieces(self, index: int) -> str:
        if (self.version if index else self.version.parent or self.version).strings:
            return "Nothing to show: the strings of this version stay as they are."
        return "No string is left." if index else "There is no string here yet."

    def _shown(self, index: int) -> int:
        """Freeing temporaries changes nothing in the picture."""
        while self.steps[index].kind == "drop":
            index -= 1
        return index

    def _rotation_of(self, index: int) -> int | None:
        """The imbalance that a step causes, is or mends."""
        if self.steps[index].kind == "rotate":
            return next(k for k in range(index, -1, -1) if self.steps[k].kind == "imbalance")
        ahead = (k for k in range(index, len(self)) if k == index or self.steps[k].kind != "drop")
        return next(
            (k for k, _ in zip(ahead, "12", strict=False) if self.steps[k].kind == "imbalance"),
            None,
        )

    def _role_at(self, index: int, node: NodeView) -> str:
        unmade = (self.trace.born(node) or 0) > index and self.steps[index].kind != "start"
        return "ghost" if unmade and self.trace.expandable else self.trace.role_at(index, node)

    def _is_rebuilt(self, node: NodeView) -> bool:
        return self.trace.born(node) is not None and (
            self.trace.role(node) != "fresh" or self.trace.model(node) is not None
        )

    def _lineage(self, node: NodeView) -> NodeView:
        while model := self.trace.model(node):
            node = model
        return node

    def _name(self, node: NodeView) -> str:
        """No version keeps a temporary, so it has a name only within this edit."""
        if not self.trace.is_temporary(node):
            return self.symbols(node)
        return f"T{self._temporaries.setdefault(node, len(self._temporaries) + 1)}"

    @cached_property
    def _temporaries(self) -> dict[NodeView, int]:
        made = (node for step in self.steps if step.kind != "build" for node in step.made)
        rules = (node for node in made if node.char is None and self.trace.is_temporary(node))
        return {node: number for number, node in enumerate(rules, 1)}

    @cached_property
    def _name_length(self) -> int:
        if not self.engine.has_rules:
            return 0
        most = max(sum(ledger(self.version.history).new_nodes), self.trace.made)
        return max(1 + len(str(most)), self.symbols.longest_given)

    @cached_property
    def _levels(self) -> int:
        roots = [*self.trace.sources, *filter(None, self.trace.results.values())]
        tallest = max((root.height for root in roots), default=0)
        return tallest + (1 if self.engine.has_rules else 2)  # terminals take no row

    def _check(self, index: int, frame: StepFrame) -> None:
        """Verify the invariants at the new nodes near the focus, or near the top."""
        content, errors = frame.content, list[tuple[StepPlace, str]]()
        level: list[StepPlace] = [
            p for k in range(len(content.pieces)) for p in content.path(k)[-1:]
        ]
        for _ in range(_CHECKED_LEVELS):
            below: list[StepPlace] = []
            for place in level:
                node = place.node.node
                if node and place.node.state == "stored":
                    if self.trace.role(node) == "shared":
                        continue
                    if fault := self.trace.fault(index, node):
                        content.alarms[place.key] = "warning" if fault[0] else "error"
                        errors += [] if fault[0] else [(place, fault[1])]
                below += place.children()
            level = below
        frame.broken, frame.verdict = bool(errors), "✓ Every finished node keeps the invariants."
        if errors:
            place, what = errors[0]
            name = Narrator(content, self.trace, index, self.numbering, "").name(place)
            frame.verdict, frame.like = f"Error at {name}: {what}.", None
        elif content.alarms:
            frame.verdict = "The balance in red is a passing imbalance, which a rotation mends."
