"""The pieces in pixels: each node over its place on the strip, each level on a row.

A node's x is that of its character, or for a rule that of the seam between its children. No
rotation changes either, and since an edge only joins neighbouring rows, or ends in its own
column, no two edges cross.
"""

from dataclasses import dataclass, field

from explorer.scene.steps.film import Room
from explorer.scene.steps.hand import Hand, Place
from explorer.scene.steps.neighbourhood import GAP, PAD, REST, Neighbourhood, choose
from explorer.scene.words import Numbering

# Heights at scale 1, from the top: the names, the rows, then the strip with two lines below it.
ABOVE_STRIP, CELL = 12.0, 24.0
_USUAL, _COMPACT = (34.0, 32.0, 36.0), (21.0, 26.0, 17.0)  # names, least row, below the strip
_BEST_ROW, _MOST_STRETCH = 54.0, 1.6


@dataclass(eq=False)
class Spot:
    """A node as it is drawn."""

    place: Place
    parent: "Spot | None"
    side: int
    folded: bool
    on_strip: bool  # a terminal of a grammar is its cell
    x: float = 0.0
    y: float = 0.0


@dataclass(eq=False)
class Cell:
    """A stretch of the strip: a character, a folded subtree, or what lies outside the picture."""

    start: int
    stop: int
    width: float
    spot: Spot | None
    x: float = 0.0


@dataclass(eq=False)
class Box:
    """One piece."""

    number: int
    spots: list[Spot] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    left: float = 0.0
    right: float = 0.0


class Layout:
    """`like` is the hand whose neighbourhood to keep, so that nothing moves sideways."""

    def __init__(
        self, hand: Hand, numbering: Numbering, room: Room, like: Hand | None = None
    ) -> None:
        self.hand, self.numbering, self.room = hand, numbering, room
        scale, spare = room.scale, like is not None  # a rotation lets a subtree sink by one level
        self.head, least_row, self.below = _COMPACT if hand.compact else _USUAL
        self._fixed = fixed = self.head + ABOVE_STRIP + CELL + self.below
        levels = int((room.height / scale - fixed) / least_row)
        self.plan = plan = choose(like or hand, numbering, room.width / scale - 4, levels - spare)
        self.boxes = [self._gather(number, plan) for number in range(len(hand.pieces))]
        used = (self._row_of(s) + 1 for box in self.boxes for s in box.spots if not s.on_strip)
        self.rows = max(1, plan.levels, hand.levels * (hand.levels <= levels), *used)
        # Only a canvas too small for what the sentence names makes the type shrink.
        tall = fixed + max(self.rows, plan.levels + spare) * least_row
        self.scale = scale = min(scale, (room.width - 2) / max(1, plan.width), room.height / tall)
        self.row = min(_BEST_ROW * scale, (room.height - fixed * scale) / self.rows)
        self.top = max(0.0, (room.height - fixed * scale - self.rows * self.row) / 2)
        self.strip = self.top + (self.head + ABOVE_STRIP) * scale + self.rows * self.row
        self._place()

    def needed(self) -> Room:
        width = self.plan.width * (_MOST_STRETCH - 0.15) * self.scale + 4
        height = (self._fixed + self.rows * (_BEST_ROW - 6)) * self.scale
        return Room(min(width, self.room.width), min(height, self.room.height), self.room.scale)

    def _gather(self, number: int, plan: Neighbourhood) -> Box:
        box, path = Box(number), self.hand.path(number)
        if not path:
            return box
        top = path[plan.top[number]]
        if top.start:
            box.cells.append(Cell(0, top.start, REST, None))
        self._visit(box, top, None, 0)
        if top.stop < path[0].stop:
            box.cells.append(Cell(top.stop, path[0].stop, REST, None))
        return box

    def _visit(self, box: Box, place: Place, parent: Spot | None, side: int) -> None:
        plan, tree = self.plan, place.tree
        terminal = bool(self.hand.name_length) and tree.char is not None
        spot = Spot(place, parent, side, not plan.is_open(place), terminal)
        box.spots.append(spot)
        if spot.folded or not any(tree.children):
            own = tree.state != "passed"
            box.cells.append(
                Cell(place.start, place.start + own * tree.size, plan.cell(place), spot)
            )
            return
        if left := place.child(-1):
            self._visit(box, left, spot, -1)
        own = tree.char is not None and tree.state != "passed"
        box.cells.append(Cell(place.position, place.position + own, plan.cell(place), spot))
        if right := place.child(1):
            self._visit(box, right, spot, 1)

    def _widths(self, stretch: float) -> list[float]:
        inner = (sum(cell.width for cell in box.cells) * stretch + 2 * PAD for box in self.boxes)
        return [max(each) * self.scale for each in zip(inner, self.plan.least, strict=True)]

    def _place(self) -> None:
        scale, gaps = self.scale, GAP * self.scale * (len(self.boxes) - 1)
        stretch = _MOST_STRETCH
        while stretch > 1 and sum(self._widths(stretch)) + gaps > self.room.width - 4:
            stretch = max(1.0, stretch - 0.05)
        widths = self._widths(stretch)
        self.radius = min(16 * scale, 0.41 * 27 * stretch * scale, 0.35 * self.row)
        self.stretch = stretch
        edge = (self.room.width - sum(widths) - gaps) / 2
        for box, width in zip(self.boxes, widths, strict=True):
            box.left, box.right = edge, edge + width
            x = edge + (width - sum(cell.width for cell in box.cells) * stretch * scale) / 2
            for cell in box.cells:
                cell.width *= stretch * scale
                cell.x, x = x + cell.width / 2, x + cell.width
                if cell.spot:
                    cell.spot.x = cell.x
            box.cells = [cell for cell in box.cells if cell.width]
            for spot in box.spots:
                y = self.top + self.head * scale + (self._row_of(spot) + 0.5) * self.row
                spot.y = self.strip if spot.on_strip else y
            edge += width + GAP * scale

    def _row_of(self, spot: Spot) -> int:
        top = self.plan.top[spot.place.piece]
        return spot.place.depth - top + (top > 0)
