"""A sentence for each step of an edit: what happens and why, with the actual numbers."""

from itertools import groupby

from explorer.core import NodeView, Step, Version
from explorer.core.interface import Trace, balance, ledger, left_size, steps
from explorer.scene.steps.pseudocode import listing
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.words import Numbering, count, spelling, token


class Narrator:
    def __init__(
        self, version: Version, trace: Trace, numbering: Numbering, symbols: SymbolNames
    ) -> None:
        self.version, self.trace, self.numbering, self.symbols = version, trace, numbering, symbols
        self.grammar = version.history.forest.engine == "grammar"

    def name(self, node: NodeView | None) -> str:
        if node is None:
            return "nothing"
        return self.symbols(node) if node.char is None else f"“{token(node.char)}”"

    def sentence(self, step: Step) -> str:
        text: str = getattr(self, f"_{step.kind}")(step, step.node)
        return text

    def code(self, step: Step) -> tuple[list[str], int]:
        function = step.stack[-1].function if step.stack else "edit"
        kind = step.kind
        if self.version.history.forest.engine == "splay" and function not in ("edit", "build"):
            function, kind = "splay" if function == "splay" else "isolate", step.case or kind
        elif function.startswith("rotate"):
            first = isinstance(step, steps.RotateStep) and step.half == 1
            function, kind = "rebalance", "first half" if first else "rotate"
        elif isinstance(step, steps.PieceStep) and step.side is None:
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

    def _call(self, call: steps.Call) -> str:
        parts = [self.name(call.node)] if call.node and call.function != "build" else []
        if call.function != "join" and call.positions:
            parts.append("..".join(f"{position:,}" for position in call.positions))
        return f"{call.function}({', '.join(parts)})"

    def _start(self, step: Step, node: None) -> str:
        parent = self.version.parent
        edit = self.numbering.describe(self.version.edit)
        return (
            f"v{parent.id if parent else 0} is to be edited: {edit}. None of its nodes will change."
        )

    def _descend(self, step: steps.DescendStep, node: NodeView) -> str:
        at, origin = step.stack[-1].positions, self.numbering
        what = f"range {origin.range(*at)}" if len(set(at)) > 1 else f"position {origin.at(at[0])}"
        return (
            f"Under {self.name(node)}, the left side holds {left_size(node):,} of "
            f"{count(node.size, 'character')}, so {what} lies to the {step.side}: "
            f"go {step.side}."
        )

    def _cut(self, step: steps.CutStep, node: NodeView | None) -> str:
        start, stop = step.stack[-1].positions
        if node is None:
            return "The string is empty, so the piece is all of it."
        if node.size == 1:
            return (
                f"{self.name(node)} is a leaf: the piece goes {'after' if start else 'before'} it."
            )
        piece = step.piece
        if piece and piece.height > node.height:
            why = f"The piece, of height {piece.height}, is taller than {self.name(node)}"
        else:
            why = (
                f"The range {self.numbering.range(start, stop)} lies in no one child of "
                f"{self.name(node)}"
            )
        return f"{why}, so the descent ends: keep what is on either side of it."

    def _remove(self, step: steps.RemoveStep, node: NodeView) -> str:
        instead = "the piece takes its place" if step.piece else "it is left out"
        return (
            f"The range is all of {self.name(node)} ({count(node.size, 'character')}): {instead}."
        )

    def _decompose(self, step: steps.DecomposeStep, node: NodeView) -> str:
        pieces = step.pieces
        heights = ", ".join(str(piece.height) for piece, whole in pieces if whole) or "none"
        lone = sum(not whole for _, whole in pieces)
        lead = "Rytter's interval decomposition: the" if self.grammar else "The"
        between = f", and {count(lone, 'single character')} between them" if lone else ""
        return (
            f"{lead} range {self.numbering.range(step.start, step.stop)} of "
            f"{self.name(node)} "
            f"is made of existing subtrees of heights {heights}{between}. Joined from the lowest "
            "up, their differences in height add up to O(log n)."
        )

    def _piece(self, step: steps.PieceStep, node: NodeView) -> str:
        piece, side = step.piece, step.side
        if side is None:
            return (
                f"All of {self.name(node)}, of height {node.height}, is wanted: it is a piece as "
                "it is."
            )
        other = "right" if side == "left" else "left"
        kept = [f"its {other} subtree, of height {piece.height}"] if piece else []
        kept += ["its character"] * (not self.grammar)
        return (
            f"The cut lies to the {side} under {self.name(node)}. Keep {' and '.join(kept)} for "
            f"the join, and go {side}."
        )

    def _pivot(self, step: Step, node: NodeView) -> str:
        return (
            f"A join needs a character between its two sides: {self.name(node)}, the first of the "
            "right side."
        )

    def _spine(self, step: steps.SpineStep, node: NodeView) -> str:
        return (
            f"{self.name(node)} has height {node.height} and the other side "
            f"{step.other}: "
            f"too far apart to join. Go down its {step.side} spine."
        )

    def _build(self, step: steps.BuildStep, node: NodeView | None) -> str:
        made = step.count
        if step.strings > 1 or step.node is None:
            return f"Build {count(step.strings, 'string')} in bulk: {count(made, 'new node')}."
        return (
            f"Build “{spelling(step.node, 24)}” in bulk, balanced from the start: "
            f"{count(made, 'new node')} for {count(step.node.size, 'character')}, height "
            f"{step.node.height}."
        )

    def _fresh(self, step: Step, node: NodeView) -> str:
        if node.size == 1:
            return f"Make a fresh {'terminal' if self.grammar else 'leaf'} for {self.name(node)}."
        return f"Make the fresh node {self.name(node)} {self._over(node)}."

    def _over(self, node: NodeView) -> str:
        left, right = node.left, node.right
        return (
            f"over {self.name(left)} and {self.name(right)} (heights {_height(left)} and "
            f"{_height(right)})"
        )

    def _copy(self, step: steps.CopyStep, node: NodeView) -> str:
        model = step.model
        sides = (("left", node.left, model.left), ("right", node.right, model.right))
        same = [side for side, new, old in sides if new and new == old]
        kept = f" Its {same[0]} child is the very node that the original has." if same else ""
        copy = f" as {self.name(node)}" if self.grammar else ""
        return f"{self.name(model)} cannot change, so it is copied{copy}, {self._over(node)}.{kept}"

    def _link(self, step: Step, node: NodeView) -> str:
        return (
            f"The heights differ by at most 1: make the rule {self.name(node)} {self._over(node)}."
        )

    def _reuse(self, step: Step, node: NodeView) -> str:
        if node.size == 1:
            return f"The terminal {self.name(node)} exists already, and is reused."
        rule = f"{self.name(node)} → {self.name(node.left)} {self.name(node.right)}"
        return f"The rule {rule} is interned already, and is reused: no new symbol."

    def _imbalance(self, step: Step, node: NodeView) -> str:
        tall, inner = (step.case or "").split("-")
        low = "left" if tall == "right" else "right"
        child = node.left if tall == "left" else node.right
        if tall != inner:
            plan = f"{self.name(child)} leans {inner}, so rotate it {tall}, then rotate {low}"
        elif child and not balance(child):
            plan = f"{self.name(child)} is level, so one rotation does: rotate {low}"
        else:
            plan = f"rotate {low}"
        return (
            f"At {self.name(node)}, left height {_height(node.left)}, right height "
            f"{_height(node.right)}: {plan}. This is the {step.case} case."
        )

    def _rotate(self, step: steps.RotateStep, node: NodeView) -> str:
        half = ("", ", first half", ", second half")[step.half]
        rising, sinking = self.name(step.rising), self.name(step.sinking)
        if step.subtrees[1]:
            moved = f"Subtree B changes parent, from {rising} to {sinking}; A and C keep theirs."
        else:
            moved = "The subtree that would change parent, B, is empty."
        return (
            f"{(step.case or '').capitalize()} case{half}: rotate {step.direction}. {rising} "
            f"rises above {sinking}, and both are rebuilt. {moved}"
        )

    def _reach(self, step: steps.ReachStep, node: NodeView) -> str:
        if depth := step.depth:
            return (
                f"{self.name(node)} lies {count(depth, 'level')} down. Splaying it rebuilds all "
                f"{depth + 1:,} nodes of the path."
            )
        return f"{self.name(node)} is the root already."

    def _splay(self, step: Step, node: NodeView) -> str:
        if step.case == "root":
            return f"{self.name(node)} becomes the root, over the two sides gathered on the way up."
        passed = " and ".join(map(self.name, step.made))
        return (
            f"{(step.case or '').capitalize()}: the node rises past {passed}, which must be "
            "copied to get new children."
        )

    def _drop(self, step: Step, node: None) -> str:
        names = ", ".join(self.name(view) for view in step.dropped[:5])
        more = ", …" * (len(step.dropped) > 5)
        gone = count(len(step.dropped), "temporary node")
        return f"Nothing needs {names}{more} any more: {gone} dropped."

    def _done(self, step: Step, node: None) -> str:
        if not self.trace.faithful:
            return "This run ended in other nodes than the stored version has."
        kept = ledger(self.version.history).new_nodes[self.version.id]
        dropped = (
            f", after dropping {count(self.trace.temporaries, 'temporary', 'temporaries')}"
            * bool(self.trace.temporaries)
        )
        return (
            f"v{self.version.id} keeps {count(kept, 'new node')}{dropped}. All the rest is shared."
        )


def _height(node: NodeView | None) -> int:
    return node.height if node else -1
