"""The frames of a query: each probe, with the nodes that cover it in both strings."""

from math import log2

from explorer.core import History, NodeView, Version
from explorer.core.interface import Probe, Trace, trace_equal, trace_lce, trace_splayed_query
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame, Script
from explorer.scene.steps.pseudocode import listing
from explorer.scene.structure.drawing import Lights
from explorer.scene.structure.glyphs import Caption, FoldKey, Scene
from explorer.scene.structure.open_nodes import Folding, children
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.structure.tree_layout import tree_scene
from explorer.scene.words import Numbering, count, shorten, token

End = tuple[int, str, int]
"""A version, a string's name and a position."""


class SplayQueryFilm(EditFilm):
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
        self.asked = self._query = a, b, length
        self._versions = [history.versions[end[0]] for end in (a, b)]
        super().__init__(self._versions[0], numbering, symbols)
        self.title = "LCE" if length is None else "Equality"

    def _trace(self, expand: bool) -> Trace:
        a, b, length = self._query
        s, t = (v.strings[end[1]] for v, end in zip(self._versions, (a, b), strict=True))
        return trace_splayed_query(s, a[2], t, b[2], length)

    def script(self, index: int) -> Script:
        sentence = {
            "start": (
                "A splay tree is restructured by reading it, and a version cannot change: so the "
                "query splays copies."
            ),
            "done": (
                f"The query copied {count(self.trace.made, 'node')} and kept none, so asking "
                "again costs as much again."
            ),
        }.get(self.steps[index].kind)
        return Script(sentence, [], 0, []) if sentence else super().script(index)

    def _holders(self) -> list[Version | None]:
        return [*self._versions]

    def _role(self, node: NodeView) -> str:
        return "ghost" if self.trace.is_new(node) else "shared"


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

    def frame(self, index: int) -> Frame:
        step, scene = self.steps[index], Scene(pitch=2.0)
        frame = Frame(scene, Lights(), verdict=self._cost(step))
        for side, (string, (version, name, at)) in enumerate(
            zip(self.strings, self.ends, strict=True)
        ):
            start = at + step.offset
            stop = min(len(string), start + max(1, step.length))
            frame.spans.append((version, name, start, stop))
            if string.root is None:
                continue
            part = tree_scene(
                string.root, _opened(string.root, start, stop), lambda _: "shared", -1
            )
            part.captions.append(
                Caption(part.glyphs[0], f"{'AB'[side]}: v{version} · {shorten(name, 12)}")
            )
            self._light(step, side, part, start, stop, frame)
            scene.beside(part)
        scene.name_rules(self.symbols)
        scene.message = "Both strings are empty."
        return frame

    def _light(
        self, step: Probe, side: int, part: Scene, start: int, stop: int, frame: Frame
    ) -> None:
        pieces = {(node, at) for node, at, _ in step.pieces[side]}
        for glyph in part.glyphs:
            here = glyph.node.char is not None and not glyph.folded and glyph.position == start
            if glyph.key in pieces or (here and not pieces):
                frame.lights.covering.add(id(glyph))
                frame.scene.focus = frame.scene.focus or glyph
                if step.kind == "answer":
                    frame.lights.alarms[id(glyph)] = "warning"
                elif step.kind == "skip" and glyph.node.size > 1 and step.length > 1:
                    frame.lights.tags[id(glyph)] = "same"
        for glyph in part.ruler:
            if start <= (glyph.start if glyph.folded else glyph.position) < stop:
                frame.lights.cells.add(id(glyph))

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


def _opened(root: NodeView, start: int, stop: int) -> set[FoldKey]:
    """All of a small string; otherwise the nodes that straddle an end of the range."""
    keys = Folding().choose(root, lambda _: False, placed=True, whole=31, budget=0)
    pending = [(root, 0)]
    while pending:
        node, at = pending.pop()
        if any(at < end < at + node.size for end in (start, stop)):
            keys.add((node, at))
            pending += ((child, child_at) for child, child_at, _ in children(node, at))
    return keys
