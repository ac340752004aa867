"""The frames of one edit: the working tree over its strip, and the old version beside it."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from explorer.core import Group, NodeView, Version
from explorer.core.interface import EditSeries, Trace, ledger, series_of, steps, trace_of
from explorer.scene.edit_spans import changes_nothing
from explorer.scene.steps.film import Film, Script
from explorer.scene.steps.hand import Hand, Piece, Place
from explorer.scene.steps.hand_picture import HandFrame
from explorer.scene.steps.narration import Narrator
from explorer.scene.steps.old_version import OldVersion
from explorer.scene.steps.pieces import Dealer
from explorer.scene.steps.pseudocode import code_at, stack_at
from explorer.scene.structure.glyphs import Entry
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.words import Numbering, called, count, shorten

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
    """The frames of a trace. A subclass deals the pieces, and words the first and last step."""

    def __init__(self, version: Version, trace: Trace, numbering: Numbering) -> None:
        self.version, self.trace, self.steps = version, trace, trace.steps
        self.numbering, self.symbols = numbering, SymbolNames(version.history)
        self.engine = version.history.forest.engine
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

    def notes(self, index: int) -> list[str]:
        """A key to the signs that the legend has no room for, a short line each."""
        rules = ["X7: a rule", "T7: a temporary rule"] * (self.engine == "grammar")
        return [*rules, "h 3: of height 3", "under a fold: its length"]

    def __len__(self) -> int:
        return len(self.steps)

    def script(self, index: int) -> Script:
        step = self.steps[index]
        return Script(self.told(index)[1], *code_at(step, self.engine == "splay"), stack_at(step))

    def role(self, index: int) -> str:
        return _SIGNS.get(self.steps[index].kind, "shared")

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

    def frame(self, index: int) -> HandFrame:
        hand, first = self.told(index)[0], self._rotation_of(self._shown(index))
        old = OldVersion(self.old_strings(), self.notes(index))
        old.find(hand.pieces, self._is_rebuilt)
        like = None if first is None else self.told(first)[0]
        frame = HandFrame(hand=hand, numbering=self.numbering, old=old, like=like)
        frame.legend = self._legend(index, hand)
        self._check(index, frame)
        return frame

    def told(self, index: int) -> tuple[Hand, str]:
        """The step's pieces, with what its sentence picks out in them, and that sentence."""
        step, shown = self.steps[index], self._shown(index)
        hand = Hand(
            self.pieces(shown),
            lambda node: self._role_at(index, node),
            self._name,
            self._lineage,
            self._name_length,
            self._levels,
            balanced=self.engine != "splay",
            message=self._without_pieces(index),
        )
        if step.kind in ("start", "done"):
            return hand, self.opening() if step.kind == "start" else self.closing()
        if step.kind == "drop":
            earlier = self.told(shown)[0]
            hand.opened = earlier.opened + earlier.named  # so that the picture stays as it is
            gone = count(len(step.dropped), "temporary node")
            return (
                hand,
                f"What the last steps replaced is freed: {gone}, which no version will hold.",
            )
        if (first := self._rotation_of(index)) is not None and step.kind == "rotate":
            hand.bands = self.told(first)[0].bands
        sentence = Narrator(hand, self.trace, index, self.numbering, self.sought).sentence()
        return hand, f"{self.remark(index)} {sentence}".lstrip()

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
        return "ghost" if unmade and self.trace.expandable else self.trace.role(node)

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
        if self.engine != "grammar":
            return 0
        most = max(sum(ledger(self.version.history).new_nodes), self.trace.made)
        return 1 + len(str(most))

    @cached_property
    def _levels(self) -> int:
        roots = [*self.trace.sources, *filter(None, self.trace.results.values())]
        return max((root.height for root in roots), default=0) + 1 + (self.engine != "grammar")

    def _legend(self, index: int, hand: Hand) -> list[Entry]:
        counts = self._rebuilt_in(hand) + Counter(fresh=self.trace.alive(index)["fresh"])
        entries = [Entry(role, counts[role], role) for role in ("fresh", "copied", "rotated")]
        entries += Entry("shared", None, "shared"), Entry("waiting", None, "waits to be copied")
        focus = hand.focus()
        cutting = any(piece.tree and any(piece.tree.excess) for piece in hand.pieces)
        if cutting or (focus and focus.tree.state in ("passed", "leaving")):
            entries.append(Entry("ghost", None, "left out"))
        elif any(p.tree.node is None for k in range(len(hand.pieces)) for p in hand.path(k)):
            entries.append(Entry("join", None, "to be joined"))
        return entries

    def _rebuilt_in(self, hand: Hand) -> Counter[str]:
        """The copied and rotated nodes that the pieces hold, folded away or not."""
        found: set[NodeView] = set()
        pending = [piece.tree for piece in hand.pieces]
        while pending:
            tree = pending.pop()
            node = tree.node if tree else None
            rebuilt = node is not None and self._is_rebuilt(node)
            if tree and (tree.state == "waiting" or tree.state == "passed" or rebuilt):
                pending += tree.children if tree.state != "stored" or node not in found else ()
                found.update([node] if node and rebuilt else [])
        return Counter(role for role in map(hand.role, found) if role != "fresh")

    def _check(self, index: int, frame: HandFrame) -> None:
        """Verify the invariants at the new nodes near the focus, or near the top."""
        hand, errors = frame.hand, list[tuple[Place, str]]()
        level: list[Place] = [p for k in range(len(hand.pieces)) for p in hand.path(k)[-1:]]
        for _ in range(_CHECKED_LEVELS):
            below: list[Place] = []
            for place in level:
                node = place.tree.node
                if node and place.tree.state == "stored":
                    if self.trace.role(node) == "shared":
                        continue
                    if fault := self.trace.fault(index, node):
                        hand.alarms[place.key] = "warning" if fault[0] else "error"
                        errors += [] if fault[0] else [(place, fault[1])]
                below += place.children()
            level = below
        frame.broken, frame.verdict = bool(errors), "✓ Every finished node keeps the invariants."
        if errors:
            place, what = errors[0]
            name = Narrator(hand, self.trace, index, self.numbering, "").name(place)
            frame.verdict, frame.like = f"Error at {name}: {what}.", None
        elif hand.alarms:
            frame.verdict = "The balance in red is a passing imbalance, which a rotation mends."


class EditFilm(TraceFilm):
    """One edit of a version. For a group, `number` says which; `another` gives the others."""

    def __init__(
        self,
        version: Version,
        numbering: Numbering,
        expand: bool = False,
        number: int = 0,
        series: EditSeries | None = None,
    ) -> None:
        self.series, self.number = series_of(version) if series is None else series, number
        self.edit = self.series.edits[number] if self.series else None
        trace = self.series.trace(number, expand) if self.edit else trace_of(version)
        super().__init__(version, trace, numbering)
        self.title = called(version)
        if len(self.series) > 1:
            self.title += f" · edit {number + 1:,} of {len(self.series):,}"
        self._dealer = Dealer(self.edit or Group(()), trace)
        if place := self._dealer.place:
            spanned = place[0] < place[1]
            self.sought = (
                f"the range {numbering.range(*place)}"
                if spanned
                else f"position {numbering.at(place[0])}"
            )

    def another(self, number: int, expand: bool = False) -> "EditFilm":
        """The film of another edit of the same group, traced now."""
        return EditFilm(self.version, self.numbering, expand, number, self.series)

    def _role_at(self, index: int, node: NodeView) -> str:
        """To a later edit of a group, what the earlier ones made is old like the rest."""
        earlier = self.number and self.trace.born(node) is None and self._lists_its_nodes
        return "shared" if earlier else super()._role_at(index, node)

    @cached_property
    def _lists_its_nodes(self) -> bool:
        builds = (step for step in self.steps if isinstance(step, steps.BuildStep))
        return not self.trace.too_large and sum(step.count for step in builds) <= self.trace.made

    def pieces(self, index: int) -> list[Piece]:
        return self._dealer.pieces(index)

    def notes(self, index: int) -> list[str]:
        moving = self._dealer.touched is not None and self._dealer.touched.moved_to is not None
        return ["positions: the old ones"] * (moving and index < len(self) - 1) + super().notes(
            index
        )

    def remark(self, index: int) -> str:
        if self._begins_a_cut_by_splaying(index):
            return "A piece is cut from a splayed copy of the whole; the dashed characters will go."
        if self._dealer.swaps_at(index):
            return "The moving piece changes places with the one that it passes."
        if self.topic(index) == "cut" and not self._dealer.lender and index == 1:
            apart = len(self.pieces(index))
            return f"The tree falls apart into {apart} pieces, which are made whole in turn." * (
                apart > 1
            )
        return ""

    def _begins_a_cut_by_splaying(self, index: int) -> bool:
        def cutting(k: int) -> list[str]:
            pieces = self.pieces(self._shown(k))
            return [piece.name for piece in pieces if piece.tree and any(piece.tree.excess)]

        return self.engine == "splay" and cutting(index) not in ([], cutting(index - 1))

    def opening(self) -> str:
        parent, edit = self.version.parent, self.numbering.describe(self.edit)
        if len(self.series) > 1:
            which = f"Edit {self.number + 1:,} of the {len(self.series):,}"
            return f"{which} that make v{self.version.id}: {edit}."
        return (
            f"v{parent.id if parent else 0} is to be edited: {edit}. None of its nodes will change."
        )

    def closing(self) -> str:
        version, trace = self.version, self.trace
        if trace.too_large:
            last = self.number == len(self.series) - 1
            return (
                "Running this edit again would take too much memory, so its steps are left out. "
                f"This is {'the outcome' if last else 'the string further on'}."
            )
        if not trace.faithful:
            return "This run ended in other nodes than the stored version has."
        if self.number < len(self.series) - 1:
            return "This edit is done. The next one starts from its result."
        if changes_nothing(version):
            return f"v{version.id} equals its parent: the edit changes nothing."
        kept = count(ledger(version.history).new_nodes[version.id], "new node")
        dropped = f", after dropping {count(trace.temporaries, 'temporary', 'temporaries')}"
        shown = bool(trace.temporaries) and len(self.series) == 1
        rest = " All the rest is shared." * bool(trace.sources or len(self.series) > 1)
        return f"v{version.id} keeps {kept}{dropped * shown}.{rest}"

    @cached_property
    def _old_strings(self) -> list[tuple[str, NodeView]]:
        parent, dealer, trace = self.version.parent, self._dealer, self.trace
        whose = f"edit {self.number:,}" if self.number else f"v{parent and parent.id}"
        found = [
            (f"{whose} · {shorten(name, 8)}", root) for name, root in trace.before.items() if root
        ]
        lent = trace.calls[0].subject if dealer.lender and trace.calls else None
        if lent and lent != dealer.old:
            found.append((dealer.lender, lent))
        return [] if self.engine == "array" else [(f"old: {name}", root) for name, root in found]

    def old_strings(self) -> Sequence[tuple[str, NodeView]]:
        return self._old_strings
