"""A sentence for each step of an edit: what happens and why, with the actual numbers."""

from itertools import groupby

from explorer.core import Step, Version
from explorer.core.nodes.node import Node
from explorer.core.nodes.view import view_of
from explorer.core.trace.steps import Call, Trace
from explorer.scene.steps.pseudocode import listing
from explorer.scene.structure.rule_table import SymbolNames
from explorer.scene.words import Numbering, count, spelling, token


class Narrator:
    def __init__(
        self, version: Version, trace: Trace, numbering: Numbering, symbols: SymbolNames
    ) -> None:
        self.version, self.trace, self.numbering, self.symbols = version, trace, numbering, symbols
        self.grammar = version._history.forest.engine == "grammar"

    def name(self, node: Node) -> str:
        view = view_of(node)
        if view is None:
            return "nothing"
        return self.symbols(view) if view.char is None else f"“{token(view.char)}”"

    def sentence(self, step: Step) -> str:
        node = step.node._node if step.node else None
        text: str = getattr(self, f"_{step.kind}")(step, node)
        return text

    def code(self, step: Step) -> tuple[list[str], int]:
        function = step.stack[-1].function if step.stack else "edit"
        kind, facts = step.kind, step._facts
        if self.version._history.forest.engine == "splay" and function not in ("edit", "build"):
            function, kind = "splay" if function == "splay" else "isolate", step.case or kind
        elif function.startswith("rotate"):
            function, kind = "rebalance", "first half" if facts.get("half") == 1 else "rotate"
        elif kind == "piece" and "side" not in facts:
            kind = "whole"
        elif function == "join" and (call := step.stack[-1]).node and kind != "spine":
            kind = "respine" if call.node.height > call.positions[0] + 1 else kind
        return listing(function, kind)

    def stack(self, step: Step) -> list[str]:
        """Outermost first; the middle of a long recursion is left out."""
        lines = []
        for _, group in groupby(step.stack, key=lambda call: call.function):
            calls = [self._call(call) for call in group]
            lines += calls if len(calls) < 4 else [calls[0], f"… {len(calls) - 2} more", calls[-1]]
        return lines

    def _call(self, call: Call) -> str:
        parts = [self.name(call.node._node)] if call.node and call.function != "build" else []
        if call.function != "join" and call.positions:
            parts.append("..".join(f"{position:,}" for position in call.positions))
        return f"{call.function}({', '.join(parts)})"

    def _start(self, step: Step, node: None) -> str:
        parent = self.version.parent
        edit = self.numbering.describe(self.version.edit)
        return (
            f"v{parent.id if parent else 0} is to be edited: {edit}. None of its nodes will change."
        )

    def _descend(self, step: Step, node: Node) -> str:
        at, origin = step.stack[-1].positions, self.numbering
        what = f"range {origin.range(*at)}" if len(set(at)) > 1 else f"position {origin.at(at[0])}"
        return (
            f"Under {self.name(node)}, the left side holds {node.left.size:,} of "
            f"{count(node.size, 'character')}, so {what} lies to the {step._facts['side']}: "
            f"go {step._facts['side']}."
        )

    def _cut(self, step: Step, node: Node) -> str:
        start, stop = step.stack[-1].positions
        if not node.size:
            return "The string is empty, so the piece is all of it."
        if node.size == 1:
            return (
                f"{self.name(node)} is a leaf: the piece goes {'after' if start else 'before'} it."
            )
        piece = step._facts["piece"]
        if piece.height > node.height:
            why = f"The piece, of height {piece.height}, is taller than {self.name(node)}"
        else:
            why = (
                f"The range {self.numbering.range(start, stop)} lies in no one child of "
                f"{self.name(node)}"
            )
        return f"{why}, so the descent ends: keep what is on either side of it."

    def _remove(self, step: Step, node: Node) -> str:
        instead = "the piece takes its place" if step._facts["piece"].size else "it is left out"
        return (
            f"The range is all of {self.name(node)} ({count(node.size, 'character')}): {instead}."
        )

    def _decompose(self, step: Step, node: Node) -> str:
        pieces, facts = step._facts["pieces"], step._facts
        heights = ", ".join(str(piece.height) for piece, whole in pieces if whole) or "none"
        lone = sum(not whole for _, whole in pieces)
        lead = "Rytter's interval decomposition: the" if self.grammar else "The"
        between = f", and {count(lone, 'single character')} between them" if lone else ""
        return (
            f"{lead} range {self.numbering.range(facts['start'], facts['stop'])} of "
            f"{self.name(node)} "
            f"is made of existing subtrees of heights {heights}{between}. Joined from the lowest "
            "up, their differences in height add up to O(log n)."
        )

    def _piece(self, step: Step, node: Node) -> str:
        piece, side = step._facts["piece"], step._facts.get("side")
        if side is None:
            return (
                f"All of {self.name(node)}, of height {node.height}, is wanted: it is a piece as "
                "it is."
            )
        other = "right" if side == "left" else "left"
        kept = [f"its {other} subtree, of height {piece.height}"] * bool(piece.size)
        kept += ["its character"] * (not self.grammar)
        return (
            f"The cut lies to the {side} under {self.name(node)}. Keep {' and '.join(kept)} for "
            f"the join, and go {side}."
        )

    def _pivot(self, step: Step, node: Node) -> str:
        return (
            f"A join needs a character between its two sides: {self.name(node)}, the first of the "
            "right side."
        )

    def _spine(self, step: Step, node: Node) -> str:
        return (
            f"{self.name(node)} has height {node.height} and the other side "
            f"{step._facts['other']}: "
            f"too far apart to join. Go down its {step._facts['side']} spine."
        )

    def _build(self, step: Step, node: Node | None) -> str:
        made = step._facts["count"] if "count" in step._facts else len(step._nodes_made())
        if step._facts.get("strings", 1) > 1 or step.node is None:
            return (
                f"Build {count(step._facts.get('strings', 1), 'string')} in bulk: "
                f"{count(made, 'new node')}."
            )
        return (
            f"Build “{spelling(step.node, 24)}” in bulk, balanced from the start: "
            f"{count(made, 'new node')} for {count(step.node.size, 'character')}, height "
            f"{step.node.height}."
        )

    def _fresh(self, step: Step, node: Node) -> str:
        if node.size == 1:
            return f"Make a fresh {'terminal' if self.grammar else 'leaf'} for {self.name(node)}."
        return f"Make the fresh node {self.name(node)} {self._over(node)}."

    def _over(self, node: Node) -> str:
        left, right = node.left, node.right
        return (
            f"over {self.name(left)} and {self.name(right)} (heights {left.height} and "
            f"{right.height})"
        )

    def _copy(self, step: Step, node: Node) -> str:
        model = step._facts["model"]
        sides = (("left", node.left, model.left), ("right", node.right, model.right))
        same = [side for side, new, old in sides if new is old and new.size]
        kept = f" Its {same[0]} child is the very node that the original has." if same else ""
        copy = f" as {self.name(node)}" if self.grammar else ""
        return f"{self.name(model)} cannot change, so it is copied{copy}, {self._over(node)}.{kept}"

    def _link(self, step: Step, node: Node) -> str:
        return (
            f"The heights differ by at most 1: make the rule {self.name(node)} {self._over(node)}."
        )

    def _reuse(self, step: Step, node: Node) -> str:
        if node.size == 1:
            return f"The terminal {self.name(node)} exists already, and is reused."
        rule = f"{self.name(node)} → {self.name(node.left)} {self.name(node.right)}"
        return f"The rule {rule} is interned already, and is reused: no new symbol."

    def _imbalance(self, step: Step, node: Node) -> str:
        tall, inner = (step.case or "").split("-")
        low = "left" if tall == "right" else "right"
        child = node.left if tall == "left" else node.right
        if tall != inner:
            plan = f"{self.name(child)} leans {inner}, so rotate it {tall}, then rotate {low}"
        elif child.left.height == child.right.height:
            plan = f"{self.name(child)} is level, so one rotation does: rotate {low}"
        else:
            plan = f"rotate {low}"
        return (
            f"At {self.name(node)}, left height {node.left.height}, right height "
            f"{node.right.height}: {plan}. This is the {step.case} case."
        )

    def _rotate(self, step: Step, node: Node) -> str:
        facts = step._facts
        half = ("", ", first half", ", second half")[facts["half"]]
        rising, sinking = self.name(facts["rising"]), self.name(facts["sinking"])
        if facts["subtrees"][1].size:
            moved = f"Subtree B changes parent, from {rising} to {sinking}; A and C keep theirs."
        else:
            moved = "The subtree that would change parent, B, is empty."
        return (
            f"{(step.case or '').capitalize()} case{half}: rotate {facts['direction']}. {rising} "
            f"rises above {sinking}, and both are rebuilt. {moved}"
        )

    def _reach(self, step: Step, node: Node) -> str:
        if depth := step._facts["depth"]:
            return (
                f"{self.name(node)} lies {count(depth, 'level')} down. Splaying it rebuilds all "
                f"{depth + 1:,} nodes of the path."
            )
        return f"{self.name(node)} is the root already."

    def _splay(self, step: Step, node: Node) -> str:
        if step.case == "root":
            return f"{self.name(node)} becomes the root, over the two sides gathered on the way up."
        passed = " and ".join(map(self.name, step._nodes_made()))
        return (
            f"{(step.case or '').capitalize()}: the node rises past {passed}, which must be "
            "copied to get new children."
        )

    def _drop(self, step: Step, node: None) -> str:
        names = ", ".join(self.name(view._node) for view in step.dropped[:5])
        more = ", …" * (len(step.dropped) > 5)
        gone = count(len(step.dropped), "temporary node")
        return f"Nothing needs {names}{more} any more: {gone} dropped."

    def _done(self, step: Step, node: None) -> str:
        if not self.trace.faithful:
            return "This run ended in other nodes than the stored version has."
        kept = self.version._history._columns.new_nodes[self.version.id]
        dropped = (
            f", after dropping {count(len(self.trace.dies), 'temporary', 'temporaries')}"
            * bool(self.trace.dies)
        )
        return (
            f"v{self.version.id} keeps {count(kept, 'new node')}{dropped}. All the rest is shared."
        )
