"""The films of a query: probe by probe, or on `splay` the copies that reading makes."""

from explorer.core import History, NodeView
from explorer.core.interface import engine_traits, trace_equal, trace_lce, trace_splayed_query
from explorer.scene.queries import wording
from explorer.scene.queries.alignment_layout import Bracket
from explorer.scene.queries.comparison import PROBES, Comparison, End, suffixes
from explorer.scene.queries.covers import covering_trees, span
from explorer.scene.queries.query_picture import QueryFrame
from explorer.scene.steps.content import Piece
from explorer.scene.steps.film import Film, Script
from explorer.scene.steps.outlines import CallListing
from explorer.scene.steps.pieces import splayed_query
from explorer.scene.steps.pseudocode import listing
from explorer.scene.steps.trace_film import TraceFilm
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.tree.signs import LegendEntry
from explorer.scene.words import PROBE_SIGNS, Numbering, count


class SplayQueryFilm(TraceFilm):
    """A query on the `splay` engine, which is an edit whose result is thrown away."""

    def __init__(
        self, history: History, a: End, b: End, length: int | None, numbering: Numbering
    ) -> None:
        s, t = (history.versions[end[0]].strings[end[1]] for end in (a, b))
        trace = trace_splayed_query(s, a[2], t, b[2], length)
        super().__init__(history.versions[a[0]], trace, numbering)
        self.asked, self._ends = (a, b, length), [(s.root, a[2]), (t.root, b[2])]
        self.title = "LCE" if length is None else "Equality"

    def pieces(self, index: int) -> list[Piece]:
        return splayed_query(self.trace, index, self._ends)

    def opening(self) -> str:
        return (
            "A splay tree is restructured by reading it, and a version cannot change: so the "
            "query splays copies."
        )

    def closing(self) -> str:
        if self.trace.too_large:
            return "The query copies so many nodes that its steps are left out. It keeps none."
        return (
            f"The query copied {count(self.trace.made, 'node')} and kept none, so asking again "
            "costs as much again."
        )

    def outline(self, index: int) -> CallListing:
        lines = ["  splay copies of A and B", "  compare, and drop the copies"]
        lit = {"start": 0, "done": 2}.get(self.steps[index].kind, 1)
        if self.title == "LCE":
            return CallListing(["lce(A, B):", *lines], lit)
        return CallListing(["equal(A, B, length):", *lines], lit)


class QueryFilm(Film):
    def __init__(
        self, history: History, a: End, b: End, length: int | None, numbering: Numbering
    ) -> None:
        self.asked, self.numbering, self.symbols = (a, b, length), numbering, SymbolNames(history)
        ours, theirs = suffixes(history, a, b)
        ends = ours.string, ours.start, theirs.string, theirs.start
        steps = trace_lce(*ends) if length is None else trace_equal(*ends, length)
        self.comparison = Comparison(ours, theirs, length, steps)
        self.steps = self.comparison.steps
        self._grammar = engine_traits(history.forest).has_rules
        self._function = "lce" if length is None else "equal"
        self.title = "LCE" if length is None else "Equality"

    def __len__(self) -> int:
        return len(self.steps)

    def role(self, index: int) -> str:
        step = self.steps[index]
        if step.kind not in PROBES:
            return "shared"
        return "agreed" if step.agrees else "differed"

    def touches(self, index: int, node: NodeView) -> bool:
        return any(piece[0] == node for side in self.steps[index].pieces for piece in side)

    def script(self, index: int) -> Script:
        sentence = wording.sentence(self.comparison, index, self.numbering)
        return Script(sentence, *listing(self._function, self.steps[index].kind), [])

    def topic(self, index: int) -> str:
        kind = self.steps[index].kind
        return "probe" if kind == "equal" else kind

    def frame(self, index: int) -> QueryFrame:
        comparison = self.comparison
        content = covering_trees(comparison, index, self.symbols)
        content.name_length = 3 if self._grammar else 0
        so_far = (step for step in self.steps[1 : index + 1] if step.kind != "answer")
        found = {Bracket([step], 0, False).sign for step in so_far}
        legend = [LegendEntry(sign, None, sign) for sign in PROBE_SIGNS if sign in found]
        if content.lit:
            skip = self.steps[index].kind == "skip"
            use = "the same in A and B" if skip else "its fingerprint is used"
            legend.append(LegendEntry("covering", None, use))
        if content.wanted:
            inside = "lit nodes are" if content.lit else "the position is"
            legend.append(LegendEntry("holding", None, f"{inside} folded inside"))
        return QueryFrame(
            comparison=comparison,
            index=index,
            content=content,
            numbering=self.numbering,
            legend=legend,
            verdict=wording.cost(comparison, index),
            spans=[(s.version, s.name, *span(comparison, index, s)) for s in comparison.sides],
        )
