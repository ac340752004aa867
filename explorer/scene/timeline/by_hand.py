"""Rebalancing by hand: the learner's rotations, their pictures, and the comparison at the end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.core import NodeView
from explorer.core.interface import ScratchTree, Subtree
from explorer.scene.edit_spans import Span
from explorer.scene.steps.content import Piece, StepContent, StepPlace
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.timeline.marking import Marking
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.nodes import PlaceKey
from explorer.scene.tree.signs import LegendEntry
from explorer.scene.words import count


@dataclass
class _ScratchContent(StepContent):
    """Folded subtrees show their heights, as in the question, but roles and balances show too."""

    def look(self, tree: Subtree) -> str:
        return self.role(tree.node) if tree.node and tree.state == "stored" else "shared"

    def is_changed(self, place: StepPlace) -> bool:
        return place.key in self.alarms or super().is_changed(place)

    def shows_balance(self, glyph: Glyph[Subtree]) -> bool:
        return True


class _State(NamedTuple):
    scratch: ScratchTree
    frame: StepFrame
    scope: Span  # the text of the smallest subtree that holds the pivot and all the rotations
    markings: tuple[Marking, ...] = ()  # once it is balanced


class Attempt:
    """`bare` is the question's picture, whose one piece is rotated."""

    def __init__(self, film: EditFilm, bare: StepContent, pivot: StepPlace) -> None:
        self._bare, self._numbering = bare, film.numbering
        start = ScratchTree.of(bare.path(0)[0].node, film.trace)
        self._engines = start.rebalanced(_ways(pivot))
        frame = StepFrame(content=bare, numbering=film.numbering)
        self._states = [_State(start, frame, (pivot.start, pivot.stop))]
        self.begun = False  # stays true when every rotation has been undone

    @property
    def scratch(self) -> ScratchTree:
        return self._states[-1].scratch

    @property
    def frame(self) -> StepFrame:
        return self._states[-1].frame

    @property
    def markings(self) -> tuple[Marking, ...]:
        """Of the shape and of the cost; none until the subtree is balanced."""
        return self._states[-1].markings

    def cost(self) -> str:
        return _cost(self.scratch)

    def place(self, key: PlaceKey) -> StepPlace | None:
        """Where a node of an earlier picture stands now."""
        return _find(self.frame.content.path(0)[0], key)

    def rotate(self, child: StepPlace) -> None:
        """Raises ValueError to say why that node cannot rise."""
        if child.tree:
            raise ValueError("that is the engine's tree; yours is on the left")
        before, scratch = self._states[-1], self.scratch.rotated(_ways(child))
        parent = child.parent
        assert parent is not None
        top = next(place for place in parent.upwards() if _holds(place, before.scope))
        scope = top.start, top.stop
        markings = self._compare(scratch) if scratch.is_balanced() else ()
        if markings and not markings[0].right:
            frame = self._side_by_side(scratch, scope)
        else:
            # Far below the top, the levels between would leave the rotation no room.
            focus = scope if parent.depth - top.depth <= 1 else (parent.start, parent.stop)
            frame = self._after(child, parent, scratch, focus)
        self._states.append(_State(scratch, frame, scope, markings))
        self.begun = True

    def undo(self) -> None:
        if len(self._states) > 1:
            self._states.pop()

    def _compare(self, yours: ScratchTree) -> tuple[Marking, Marking]:
        engines = self._engines
        same = yours.has_shape_of(engines)
        shape = "Balanced, in the same shape as the engine's."
        if not same:
            shape = "Balanced, but the engine gets another shape, which stands beside it."
        if yours.unbalanced():
            shape += " The nodes above it come later."
        cost = f"You made {_cost(yours)}; the engine makes {_cost(engines)}."
        return Marking(same, shape), Marking(yours.copies <= engines.copies, cost)

    def _after(
        self, child: StepPlace, parent: StepPlace, scratch: ScratchTree, focus: Span
    ) -> StepFrame:
        content = self._content([self._piece(scratch, focus)], [scratch])
        root = content.path(0)[0]
        content.opened = [place for each in (child, parent) if (place := _find(root, each.key))]
        content.moved = content.opened[1].child(child.side)
        return self._frame(content, scratch)

    def _side_by_side(self, yours: ScratchTree, scope: Span) -> StepFrame:
        pieces = [
            replace(self._piece(scratch, scope), name=name)
            for name, scratch in (("yours", yours), ("the engine's", self._engines))
        ]
        content = self._content(pieces, [yours, self._engines])
        content.opened = [content.path(k)[-1] for k in range(len(pieces))]
        return self._frame(content, yours)

    def _piece(self, scratch: ScratchTree, focus: Span) -> Piece:
        return replace(self._bare.pieces[0], tree=scratch.focused_on(*focus))

    def _content(self, pieces: list[Piece], trees: list[ScratchTree]) -> StepContent:
        bare = self._bare
        roles = {node: role for tree in trees for node, role in tree.roles.items()}
        originals = {node: old for tree in trees for node, old in tree.originals.items()}

        def lineage(node: NodeView) -> object:
            return bare.lineage(originals.get(node, node))

        content = _ScratchContent(
            pieces,
            lambda node: roles.get(node, "shared"),
            bare.name,
            lineage,
            bare.name_length,
            bare=True,
        )
        for number, tree in enumerate(trees):
            root = content.path(number)[0]
            content.alarms |= {_follow(root, ways).key: "warning" for ways in tree.unbalanced()}
        return content

    def _frame(self, content: StepContent, yours: ScratchTree) -> StepFrame:
        roles = "copied", "rotated"
        made = Counter(content.look(tree) for _, tree in yours.changed())
        legend = [LegendEntry(role, made[role], role) for role in roles if made[role]]
        return StepFrame(content=content, numbering=self._numbering, legend=legend)


def _cost(scratch: ScratchTree) -> str:
    return f"{count(scratch.rotations, 'rotation')} and {count(scratch.copies, 'copy', 'copies')}"


def _ways(place: StepPlace) -> list[int]:
    return [each.side for each in place.upwards()][-2::-1]


def _follow(place: StepPlace, ways: Sequence[int]) -> StepPlace:
    for way in ways:
        child = place.child(way)
        assert child is not None
        place = child
    return place


def _holds(place: StepPlace, span: Span) -> bool:
    return place.start <= span[0] and span[1] <= place.stop


def _find(root: StepPlace, key: PlaceKey) -> StepPlace | None:
    place: StepPlace | None = root
    while place and place.key != key:
        place = place.child(-1 if key < place.key else 1)
    return place
