"""The frames of one edit: the working tree over its strip, and the old version beside it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from explorer.core import Group, NodeView, Version
from explorer.core.interface import (
    EditSeries,
    ledger,
    series_of,
    steps,
    trace_of,
)
from explorer.scene.edit_spans import changes_nothing
from explorer.scene.steps.content import Piece, StepContent
from explorer.scene.steps.factor_story import FactorNarrator, FactorStory
from explorer.scene.steps.narration import Narrator
from explorer.scene.steps.outlines import CallListing, outline_of
from explorer.scene.steps.pieces import EditPieces
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.steps.trace_film import TraceFilm
from explorer.scene.words import Numbering, called, count, shorten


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
        self._pieces = EditPieces(self.edit or Group(()), trace)
        self._story = FactorStory(trace)
        if self._story.places:
            self.copying = "join"
        if place := self._pieces.place:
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
        """To a later edit of a group, or a later factor, what the earlier ones made is old."""
        if (place := self._story.places.get(index)) and (self.trace.born(node) or 0) < place.first:
            return "shared"
        earlier = self.number and self.trace.born(node) is None and self._lists_its_nodes
        return "shared" if earlier else super()._role_at(index, node)

    @cached_property
    def _lists_its_nodes(self) -> bool:
        builds = (step for step in self.steps if isinstance(step, steps.BuildStep))
        return not self.trace.too_large and sum(step.count for step in builds) <= self.trace.made

    def pieces(self, index: int) -> list[Piece]:
        return (self._story if index in self._story.places else self._pieces).pieces(index)

    def topic(self, index: int) -> str:
        return self._story.title(index) if index in self._story.places else super().topic(index)

    def _narrator(self, content: StepContent, index: int) -> Narrator:
        if index in self._story.places:
            return FactorNarrator(content, self._story, index, self.numbering)
        return super()._narrator(content, index)

    def frame(self, index: int) -> StepFrame:
        """Among factors, "copied" would be read as an LZ77 copy."""
        frame = super().frame(index)
        if self._story.places:
            frame.legend = [
                replace(entry, words="made by joining") if entry.role == "copied" else entry
                for entry in frame.legend
            ]
        return frame

    def _fresh_at(self, index: int) -> int:
        place = self._story.places.get(index)
        return super()._fresh_at(index) - (super()._fresh_at(place.first - 1) if place else 0)

    def outline(self, index: int) -> CallListing:
        if self._story.places:
            return self._story.outline(index)
        parts = [segment.name for segment in self._pieces.segments]
        return outline_of(self.edit, parts, self.steps[index], self.trace.work(index).number)

    def remark(self, index: int) -> str:
        if self._begins_a_cut_by_splaying(index):
            return "A piece is cut from a splayed copy of the whole; the dashed characters will go."
        earlier = self._shown(index - 1)
        before, now = self.trace.work(earlier), self.trace.work(index)
        remarks = []
        if before.cutting and self.steps[earlier].kind not in ("pivot", "decompose"):
            gaps, size = before.cutting.gaps, before.cutting.root.size
            same = now.number == before.number and now.cutting and now.cutting.gaps == gaps
            if len(gaps) == 1 and 0 < gaps[0] < size and not same:
                remarks.append(f"The cut at {self.numbering.at(gaps[0])} has been found.")
        start, stop = self._pieces.place or (0, 0)
        spliced = before.cutting and before.cutting.subtree and not now.cutting
        if spliced and start < stop:
            remarks.append(f"The range {self.numbering.range(start, stop)} is left out.")
        if now.cutting and now.function != "splice" and now.number > before.number:
            again = any(piece.taken for piece in self.pieces(index))
            remarks += ["The next piece is cut from the old root again."] if again else []
        return " ".join(remarks)

    def _begins_a_cut_by_splaying(self, index: int) -> bool:
        def cutting(k: int) -> list[str]:
            pieces = self.pieces(self._shown(k))
            return [piece.name for piece in pieces if piece.tree and any(piece.tree.excess)]

        return self.engine.splays and cutting(index) not in ([], cutting(index - 1))

    def opening(self) -> str:
        parent, edit = self.version.parent, self.numbering.caption(self.edit)
        if len(self.series) > 1:
            which = f"Edit {self.number + 1:,} of the {len(self.series):,}"
            ahead = self._cuts_ahead() + self._on_positions()
            return f"{which} that make v{self.version.id}: {edit}.{ahead}"
        if self._story.places:
            return (
                f"Rytter's construction will {edit}. Each factor is made from symbols that exist "
                "already, and joined to the text so far."
            )
        return (
            f"v{parent.id if parent else 0} is to be edited: {edit}. None of its nodes will change."
            + self._cuts_ahead()
            + self._on_positions()
        )

    def _on_positions(self) -> str:
        mark, from_one = self.numbering.mark, self.numbering.origin
        counting = "1" if from_one else "0, and a range leaves out its end"
        return mark and f" {mark} marks a position, not a site. Steps count from {counting}."

    def _cuts_ahead(self) -> str:
        *others, last = [self.numbering.at(gap) for gap in self._pieces.gaps] or [""]
        if others:
            return f" Dashed lines lead to the cuts, at {', '.join(others)} and {last}."
        return last and f" A dashed line leads to the cut, at {last}."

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
        if self._story.places and any(step.kind == "link" for step in self.steps):
            kept += " (a “copied” one was made by joining, and is not an LZ77 copy)"
        if trace.temporaries and len(self.series) == 1:
            kept += f", after dropping {count(trace.temporaries, 'temporary', 'temporaries')}"
        rest = " All the rest is shared." if trace.sources or len(self.series) > 1 else ""
        return f"v{version.id} keeps {kept}.{rest}"

    @cached_property
    def _old_strings(self) -> list[tuple[str, NodeView]]:
        parent, pieces, trace = self.version.parent, self._pieces, self.trace
        whose = f"edit {self.number:,}" if self.number else f"v{parent and parent.id}"
        found = [
            (f"{whose} · {shorten(name, 8)}", root) for name, root in trace.before.items() if root
        ]
        lent = trace.calls[0].subject if pieces.lender and trace.calls else None
        if lent and lent != pieces.old:
            found.append((pieces.lender, lent))
        return [(f"old: {name}", root) for name, root in found if self.engine.has_nodes]

    def old_strings(self) -> Sequence[tuple[str, NodeView]]:
        return self._old_strings
