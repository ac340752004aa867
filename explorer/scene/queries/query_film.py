"""The frames of a query: each probe, with the nodes that cover it in both strings."""

from math import log2

from explorer.core import History, NodeView
from explorer.core.interface import (
    Probe,
    stored,
    trace_equal,
    trace_lce,
    trace_splayed_query,
)
from explorer.scene.steps.edit_film import TraceFilm
from explorer.scene.steps.film import Film, Frame, Script
from explorer.scene.steps.hand import Hand, Piece
from explorer.scene.steps.hand_picture import HandFrame
from explorer.scene.steps.pieces import splayed_query
from explorer.scene.steps.pseudocode import listing
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.words import Numbering, count, shorten, token

End = tuple[int, str, int]
"""A version, a string's name and a position."""


class SplayQueryFilm(TraceFilm):
    """A query on the `splay` engine, which is an edit whose result is thrown away."""

    def __init__(
        self,
        history: History,
        a: End,
        b: End,
        length: int | None,
        numbering: Numbering,
        symbols: SymbolNames,
    ) -> None:
        s, t = (history.versions[end[0]].strings[end[1]] for end in (a, b))
        trace = trace_splayed_query(s, a[2], t, b[2], length)
        super().__init__(history.versions[a[0]], trace, numbering, symbols)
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

    def script(self, index: int) -> Script:
        script = super().script(index)
        return script if self.steps[index].stack else Script(script.sentence, [], 0, [])


class QueryFilm(Film):
    def __init__(
        self,
        history: History,
        a: End,
        b: End,
        length: int | None,
        numbering: Numbering,
        symbols: SymbolNames,
    ) -> None:
        self.ends, self.numbering, self.symbols = (a, b), numbering, symbols
        self.strings = s, t = [history.versions[end[0]].strings[end[1]] for end in (a, b)]
        self.asked = a, b, length
        self._grammar = history.forest.engine == "grammar"
        self._function = "lce" if length is None else "equal"
        self.title = "LCE" if length is None else "Equality"
        self.steps = (
            trace_lce(s, a[2], t, b[2]) if length is None else trace_equal(s, a[2], t, b[2], length)
        )

    def __len__(self) -> int:
        return len(self.steps)

    def role(self, index: int) -> str:
        step = self.steps[index]
        if step.kind in ("start", "skip", "answer"):
            return "shared"
        return "fresh" if step.agrees else "rotated"

    def touches(self, index: int, node: NodeView) -> bool:
        return any(piece[0] == node for side in self.steps[index].pieces for piece in side)

    def script(self, index: int) -> Script:
        step = self.steps[index]
        return Script(self._sentence(step), *listing(self._function, step.kind), [])

    def topic(self, index: int) -> str:
        return self.steps[index].kind

    def frame(self, index: int) -> Frame:
        step, pieces, spans = self.steps[index], [], []
        for letter, string, (version, name, at) in zip("AB", self.strings, self.ends, strict=True):
            start = at + step.offset
            stop = min(len(string), start + max(1, step.length))
            spans.append((version, name, start, stop))
            title = f"{letter}: v{version} · {shorten(name, 12)}"
            pieces.append(Piece(title, stored(string.root), mark=(start, stop)))
        hand = Hand(pieces, lambda _: "shared", self.symbols, name_length=6 * self._grammar)
        return HandFrame(hand=hand, numbering=self.numbering, verdict=self._cost(step), spans=spans)

    def _ranges(self, step: Probe) -> str:
        a, b = (
            self.numbering.range(e[2] + step.offset, e[2] + step.offset + step.length)
            for e in self.ends
        )
        return f"A {a} and B {b}"

    def _sentence(self, step: Probe) -> str:
        if step.kind == "start":
            a, b = (self.numbering.at(end[2]) for end in self.ends)
            return f"Go down to position {a} of A and position {b} of B. No node will be made."
        if step.kind == "skip":
            if step.length == 1:
                return (
                    f"{self._ranges(step)} hold the same character, beside a shared subtree: pass "
                    "it."
                )
            return (
                f"{self._ranges(step)} lie in the very same subtree: skip "
                f"{count(step.length, 'character')} unread."
            )
        if step.kind == "answer":
            return self._answer(step.offset)
        outcome = {
            "gallop": (
                "equal, so pass them and try a longer probe",
                "different, so the mismatch is among them",
            ),
            "bisect": (
                "equal, so the mismatch comes later",
                "different, so the mismatch is among them",
            ),
            "equal": (
                "equal, so the texts are, but for a collision",
                "different, so the texts differ",
            ),
        }[step.kind][not step.agrees]
        return (
            f"Probe {self._ranges(step)}, covered by {len(step.pieces[0])} and "
            f"{len(step.pieces[1])} "
            f"nodes. The fingerprints are {step.fingerprints[0]} and {step.fingerprints[1]}: "
            f"{outcome}."
        )

    def _answer(self, length: int) -> str:
        places = [end[2] + length for end in self.ends]
        ended = [
            letter for letter, s, at in zip("AB", self.strings, places, strict=True) if at == len(s)
        ]
        if ended:
            return f"LCE = {length:,}: there the text of {' and '.join(ended)} ends."
        a, b = (token(string[at]) for string, at in zip(self.strings, places, strict=True))
        return f"LCE = {length:,}: the first mismatch is “{a}” against “{b}”."

    def _cost(self, step: Probe) -> str:
        n = max(2, sum(map(len, self.strings)))
        spent = f"{count(step.probes, 'probe')}, {count(step.visited, 'node')} visited"
        if self._function == "equal":
            return f"{spent}; log n = {log2(n):.1f}"
        return f"{spent}; log n + log² ℓ = {log2(n) + log2(max(2, self.steps[-1].offset)) ** 2:.1f}"
