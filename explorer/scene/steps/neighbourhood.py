"""Choosing which nodes of the pieces are open, so that the picture fits and can be read.

What the sentence names comes first, then the nearest ancestors, then the other new and waiting
nodes, then whatever is small. Widths are in pixels, at the smallest size that is legible.
"""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from explorer.scene.primitives import breadth
from explorer.scene.steps.hand import Hand, Key, Place
from explorer.scene.words import Numbering

TYPE = 11.0
PAD, GAP = 14.0, 10.0  # inside and between the pieces' boxes
REST = 30.0  # the cell for the text outside a neighbourhood
_CHARACTER, _FOLDED = 27.0, 36.0
_SHORT_TEXT, _SMALL_SUBTREE, _FEW_CELLS = 64, 3, 9


@dataclass
class Neighbourhood:
    """What is open. It names nodes by key, so the steps of one rotation can share it."""

    character: float  # the width of a character's cell
    folded: float
    pill: float  # of a rule's shape
    opened: set[Key] = field(default_factory=set)
    wide: dict[Key, float] = field(default_factory=dict)  # cells that must hold a long position
    top: list[int] = field(default_factory=list)  # the depth at which each piece is drawn from
    least: list[float] = field(default_factory=list)  # the width that each piece's name needs
    width: float = 0.0
    levels: int = 1

    def is_open(self, place: Place) -> bool:
        return not any(place.tree.children) or place.key in self.opened

    def cell(self, place: Place) -> float:
        """The width of a node's own cell on the strip."""
        if not self.is_open(place):
            return self.folded
        if place.tree.node is None:  # a gap in the strip, where two trees wait to be joined
            return self.character
        if place.tree.char is None:
            return self.character * (place.tree.state == "passed" or not any(place.tree.children))
        return self.wide.get(place.key, self.character)


def choose(hand: Hand, numbering: Numbering, width: float, levels: int) -> Neighbourhood:
    """What must be shown is shown even if it needs more room than there is."""
    whole = _Chooser(hand, numbering, width, levels)
    for piece in range(len(hand.pieces)):
        while whole.rise(piece, force=True):
            pass
    rooted = whole.fits() and not hand.wanted
    chooser = whole if rooted else _Chooser(hand, numbering, width, levels)
    pieces = range(len(hand.pieces))
    for piece in [] if hand.wanted else [*pieces, *pieces]:
        chooser.rise(piece)
    chooser.spread(hot_only=True)
    while [piece for piece in pieces if chooser.rise(piece)]:
        pass
    chooser.spread(hot_only=False)
    return chooser.finish()


class _Chooser:
    def __init__(self, hand: Hand, numbering: Numbering, width: float, levels: int) -> None:
        self.hand, self.room, self.levels = hand, width, levels
        pill = 0.66 * TYPE * hand.name_length + 12
        sizes = (pill / 2 + 7, pill + 10) if hand.name_length else (0, 0)
        self.plan = plan = Neighbourhood(max(_CHARACTER, sizes[0]), max(_FOLDED, sizes[1]), pill)
        self.paths = [hand.path(piece) for piece in range(len(hand.pieces))]
        self.cells = [0.0] * len(hand.pieces)
        self.deepest = [0] * len(hand.pieces)
        self.closed: dict[Key, Place] = {}
        for place in (*hand.named, *hand.opened):
            number = hand.pieces[place.piece].number(place.position)
            if place.tree.char is not None and number is not None:
                room = breadth(numbering.at(number), TYPE) + 6
                plan.wide[place.key] = max(plan.character, room)
        for number, (piece, path) in enumerate(zip(hand.pieces, self.paths, strict=True)):
            several = len(hand.pieces) > 1 and not hand.compact
            plan.least.append(1.1 * breadth(piece.name, 12) + (46 if several else 0))
            plan.top.append(len(path) - 1 if path else 0)
            if path:
                self._show(path[-1])
                self._open_the_way(path[-1], [p for p in hand.named if p.piece == number], False)
                self._open_the_way(path[-1], [p for p in hand.opened if p.piece == number], True)

    def _open_the_way(self, top: Place, goals: list[Place], and_them: bool) -> None:
        for goal in goals:
            place: Place | None = top
            while place and place.key != goal.key:
                self._open(place)
                place = next((c for c in place.children() if c.start <= goal.start < c.stop), None)
            if place and (and_them or place.tree.char is not None or place.tree.state == "passed"):
                self._open(place)

    def _show(self, place: Place) -> None:
        self.cells[place.piece] += self.plan.cell(place)
        if not any(place.tree.children):
            self.plan.opened.add(place.key)  # for when a rotation gives it children
        elif not self.plan.is_open(place):
            self.closed[place.key] = place
        if not (self.hand.name_length and place.tree.char):  # a terminal stands on the strip
            self.deepest[place.piece] = max(self.deepest[place.piece], place.depth)

    def _open(self, place: Place) -> None:
        if self.closed.pop(place.key, None):
            self.plan.opened.add(place.key)
            self.cells[place.piece] += self.plan.cell(place) - self.plan.folded
            for child in place.children():
                self._show(child)

    def width(self) -> float:
        plan = self.plan
        boxes = (
            max(cells + 2 * REST * (top > 0) + 2 * PAD, least)
            for cells, top, least in zip(self.cells, plan.top, plan.least, strict=True)
        )
        return sum(boxes) + GAP * (len(self.cells) - 1)

    def rows(self) -> int:
        """The word that tells how many levels are left out above takes a row."""
        spans = zip(self.deepest, self.plan.top, strict=True)
        return max((deepest - top + 1 + (top > 0) for deepest, top in spans), default=1)

    def fits(self) -> bool:
        return self.width() <= self.room and self.rows() <= self.levels

    def _attempt(self, place: Place, rising: bool, force: bool = False) -> bool:
        plan, piece = self.plan, place.piece
        kept = self.cells[piece], self.deepest[piece], plan.top[piece], dict(self.closed)
        rows, width = max(self.rows(), self.levels), max(self.width(), self.room)
        if rising:
            plan.top[piece] -= 1
            plan.opened.add(place.key)
            self.cells[piece] += plan.cell(place)
            if sibling := place.child(-(place.tree.focus or 0)):
                self._show(sibling)
        else:
            self._open(place)
        if force or (self.rows() <= rows and self.width() <= width):
            return True
        plan.opened.discard(place.key)
        self.cells[piece], self.deepest[piece], plan.top[piece], self.closed = kept
        return False

    def rise(self, piece: int, force: bool = False) -> bool:
        """Take in one more ancestor. Forcing gives up once the picture is plainly too tall."""
        top = self.plan.top[piece]
        if not top or (force and self.rows() > self.levels + 1):
            return False
        return self._attempt(self.paths[piece][top - 1], True, force)

    def spread(self, hot_only: bool) -> None:
        short = sum(piece.tree.size for piece in self.hand.pieces if piece.tree) <= _SHORT_TEXT
        order = count()
        heap: list[tuple[bool, int, int, Place]] = []

        def offer(place: Place) -> None:
            path = self.paths[place.piece]
            idle = path[-1].tree.focus is None
            heappush(heap, (idle, abs(place.depth - len(path)), next(order), place))

        for place in list(self.closed.values()):
            offer(place)
        while heap:
            place = heappop(heap)[-1]
            if place.key in self.hand.shut:
                continue
            sparse = sum(self.cells) < _FEW_CELLS * self.plan.folded
            cold = not hot_only and (short or sparse or place.tree.size <= _SMALL_SUBTREE)
            if (cold or self._hot(place)) and self._attempt(place, False):
                for child in place.children():
                    if child.key in self.closed:
                        offer(child)

    def _hot(self, place: Place) -> bool:
        node = place.tree.node
        if node is None or place.tree.state != "stored":
            return place.tree.state != "leaving"
        return place.key in self.hand.wanted or self.hand.role(node) in ("copied", "rotated")

    def finish(self) -> Neighbourhood:
        self.plan.width, self.plan.levels = self.width(), self.rows()
        return self.plan
