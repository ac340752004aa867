"""The question before a rebalancing, and the marking of an answer by the real heights."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.core import NodeView
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.hand import Hand, Piece, Place
from explorer.scene.steps.hand_picture import HandFrame
from explorer.scene.steps.narration import Narrator
from explorer.scene.structure.glyphs import Entry

CASES = ("left-left", "left-right", "right-left", "right-right")


class Marking(NamedTuple):
    """One part of an answer."""

    right: bool
    words: str


@dataclass
class Score:
    asked: int = 0
    pivots: int = 0
    cases: int = 0

    def add(self, pivot: Marking, case: Marking) -> None:
        self.asked += 1
        self.pivots += pivot.right
        self.cases += case.right

    def __str__(self) -> str:
        words = f"pivots {self.pivots}/{self.asked} · cases {self.cases}/{self.asked}"
        return words if self.asked else ""


class Question:
    """About the imbalance at step `index` of a film."""

    def __init__(self, film: EditFilm, index: int) -> None:
        self.film, self.index = film, index
        self.case = film.steps[index].case or ""
        self.hand = hand = _bare(film.told(index)[0])
        self.pivot = hand.path(0)[-1]
        # Both children are open, or the picture would tell which of them matters.
        hand.opened = [self.pivot, *self.pivot.children()]
        self.frame = HandFrame(hand=hand, numbering=film.numbering)
        self.frame.legend = [Entry("", None, "h is a folded subtree's height; a leaf has height 0")]

    def name(self, place: Place) -> str:
        unlit = replace(self.hand, named=[])  # naming a node would light it
        return Narrator(unlit, self.film.trace, self.index, self.film.numbering, "").name(place)

    def mark(self, chosen: Place, case: str) -> tuple[Marking, Marking]:
        pivot, tall = self.pivot, self.case.split("-")[0]
        child = pivot.child(-1 if tall == "left" else 1)
        assert child is not None
        found, guessed = chosen.key == pivot.key, case == self.case
        where = f"The pivot is {self.name(pivot)}: its sides have heights {_heights(pivot)}."
        if not found and chosen.start <= pivot.start and pivot.stop <= chosen.stop:
            where += f" You chose {self.name(chosen)}, which is higher up."
        elif not found:
            where += f" You chose {self.name(chosen)}, which is in balance."
        left, right = _sides(child.tree.node)
        lean = "left" if left > right else "right"
        why = "is level, so one rotation does" if left == right else f"leans {lean}"
        how = (
            f"The case is {self.case}{f', not {case}' * (not guessed)}: the taller child is the "
            f"{tall} one, {self.name(child)}, and with heights {_heights(child)} it {why}."
        )
        return Marking(found, where), Marking(guessed, how)


def _sides(node: NodeView | None) -> list[int]:
    assert node is not None
    return [side.height if side else -1 for side in (node.left, node.right)]


def _heights(place: Place) -> str:
    return " and ".join(str(h) if h >= 0 else "−1 (empty)" for h in _sides(place.tree.node))


def _bare(hand: Hand) -> Hand:
    """The largest proper tree around the focus. What is half cut or half joined has no balance."""
    focus = hand.focus()
    assert focus is not None
    top, path, piece = focus, hand.path(focus.piece), hand.pieces[focus.piece]
    for above in path[-2::-1]:
        others = (child for child in above.children() if child.key != top.key)
        if above.tree.state != "waiting" or any(c.tree.state != "stored" for c in others):
            break
        top = above
    runs = tuple((offset - top.start, number) for offset, number in piece.runs)
    name = "this piece" if top.depth or len(hand.pieces) > 1 else piece.name
    return Hand(
        [Piece(name, top.tree, runs)],
        lambda node: "shared",
        hand.name,
        hand.lineage,
        hand.name_length,
        bare=True,
    )
