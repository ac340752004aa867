"""The pieces of a step side by side, folded and sized so that they fit a canvas and can be read.

What the sentence names opens first, then the nearest ancestors, then the other new and waiting
nodes, then whatever is small. Widths are in pixels, at the smallest size that is legible.
"""

from collections.abc import Callable
from dataclasses import dataclass

from explorer.core.interface import Subtree
from explorer.scene.primitives import TYPE, Room, safe_width
from explorer.scene.steps.content import StepContent
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing, Style
from explorer.scene.tree.folding import Folding, Spacing
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.layout import lay_out
from explorer.scene.tree.nodes import Place, PlaceKey, Tree, is_leaf
from explorer.scene.words import Numbering

CELL = 24.0  # the height of the strip
_PAD, _GAP, _ABOVE_STRIP = 14.0, 10.0, 12.0  # inside and between the pieces' boxes
_CHARACTER, _FOLDED, _REST = 27.0, 36.0, 30.0  # cells; the last is for text outside the picture
_USUAL, _COMPACT = (34.0, 32.0, 36.0), (21.0, 26.0, 17.0)  # names, least row, below the strip
_TIGHT, _TIGHT_COMPACT = (33.0, 23.0, 36.0), (21.0, 22.0, 17.0)
_TIGHT_CHARACTER, _TIGHT_PAD, _TIGHT_GAP = 22.0, 7.0, 4.0
_BEST_ROW, _MOST_STRETCH = 54.0, 1.6
_SHORT_TEXT, _SMALL_SUBTREE, _FEW_CELLS = 64, 3, 9


class _PieceSpacing:
    def __init__(self, content: StepContent, numbering: Numbering) -> None:
        pill = 0.66 * TYPE * content.name_length + 12
        self.narrowest = _TIGHT_CHARACTER if content.tight else _CHARACTER
        self.pad, self.gap = (_TIGHT_PAD, _TIGHT_GAP) if content.tight else (_PAD, _GAP)
        self.character, self.folded = self.narrowest, _FOLDED
        if content.name_length:
            self.character, self.folded = max(_CHARACTER, pill / 2 + 7), max(_FOLDED, pill + 10)
        self.wide: dict[PlaceKey, float] = {}  # cells that must hold a long position
        for place in (*content.named, *content.opened):
            number = content.pieces[place.tree].number(place.position)
            if place.node.char is not None and number is not None:
                self.wide[place.key] = max(
                    self.character, safe_width(numbering.at(number), TYPE) + 6
                )
        crowded = content.compact or content.tight or any(piece.taken for piece in content.pieces)
        facts = 46 if len(content.pieces) > 1 and not crowded else 0
        self.least = [1.1 * safe_width(piece.name, 12) + facts for piece in content.pieces]
        self.filled = [piece.tree is not None for piece in content.pieces]

    def cell(self, place: Place[Subtree], is_open: bool) -> float:
        tree = place.node
        if not (is_open or is_leaf(tree)):
            return self.folded
        if tree.char is not None:
            return self.wide.get(place.key, self.character)
        has_seam = tree.node is not None and not is_leaf(tree)
        return 0.0 if has_seam else self.character

    def boxes(self, trees: list[float], stretch: float = 1.0) -> list[float]:
        """The width of each piece's box, from the widths of the trees that are not empty."""
        widths = iter(trees)
        return [
            max((next(widths) * stretch if filled else 0) + 2 * self.pad, least)
            for filled, least in zip(self.filled, self.least, strict=True)
        ]

    def width(self, trees: list[float], stretch: float = 1.0) -> float:
        return sum(self.boxes(trees, stretch)) + self.gap * (len(self.least) - 1)


def _focused(
    content: StepContent, spacing: _PieceSpacing
) -> tuple[Folding[Subtree], list[list[Place[Subtree]]]]:
    """A folding that shows the foci, and the path from each piece's root to its focus."""
    trees = [Tree(piece.tree, content.look, k) for k, piece in enumerate(content.pieces)]
    folding = Folding(
        trees, Spacing(spacing.cell, _REST, bool(content.name_length), spacing.width, 1)
    )
    foci = [folding.own(content.path(k)[-1]) for k in folding.tops]
    for focus in foci:
        folding.show(focus)
    return folding, [list(focus.upwards())[::-1] for focus in foci]


def _fold(
    content: StepContent, spacing: _PieceSpacing, room: tuple[float, int]
) -> Folding[Subtree]:
    """What must be shown is shown, even if it needs more room than there is."""
    folding, paths = _focused(content, spacing)
    folding.room, foci = room, {path[0].tree: path[-1] for path in paths}
    opened = {place.key for place in content.opened}
    for goal in map(folding.own, (*content.named, *content.opened)):
        node, focus = goal.node, foci[goal.tree]
        way = [place for place in goal.upwards() if place.depth >= focus.depth]
        shows_closed = goal.key not in opened and node.char is None
        for place in way[shows_closed:]:
            if folding.children(place):
                folding.force(place)
    skipped = [path[:-1] for path in paths]

    def open_ancestor(path: list[Place[Subtree]]) -> bool:
        return bool(path and folding.try_open(path[-1]) and path.pop())

    if not content.wanted:
        ancestors = [place for path in skipped for place in path]
        if len(ancestors) <= 2 * room[1] and folding.try_open(*ancestors):
            skipped = []
        for path in 2 * skipped:
            open_ancestor(path)
    _open_where(folding, foci, content, content.is_changed)
    while [path for path in skipped if open_ancestor(path)]:
        pass
    short = sum(top.node.size for top in folding.tops.values()) <= _SHORT_TEXT

    def is_worth_room(place: Place[Subtree]) -> bool:
        cells = sum(folding.size_of(top)[0] for top in folding.tops.values())
        small = place.node.size <= _SMALL_SUBTREE or cells < _FEW_CELLS * spacing.folded
        return short or small or content.is_changed(place)

    _open_where(folding, foci, content, is_worth_room)
    return folding


def _open_where(
    folding: Folding[Subtree],
    foci: dict[int, Place[Subtree]],
    content: StepContent,
    wanted: Callable[[Place[Subtree]], bool],
) -> None:
    def near_the_focus(place: Place[Subtree]) -> tuple[bool, int]:
        focus = foci[place.tree]
        return focus.node.focus is None, abs(place.depth - focus.depth - 1)

    for place in folding.candidates(near_the_focus):
        if place.key not in content.shut and not content.is_taken(place) and wanted(place):
            folding.try_open(place)


def _fold_like(
    content: StepContent, spacing: _PieceSpacing, model: Folding[Subtree]
) -> Folding[Subtree]:
    """Open the nodes that are open, or are leaves, at another step of the same rotation."""
    drawn = lay_out(model, model.tops.values()).glyphs
    keys = {glyph.place.key for glyph in drawn if not glyph.folded}
    folding, paths = _focused(content, spacing)
    for place in (place for path in paths for place in path[:-1] if place.key in keys):
        folding.force(place)
    for place in folding.candidates(lambda place: 0 if place.key in keys else None):
        folding.force(place)
    return folding


@dataclass
class PieceBox:
    """One piece, between two x."""

    left: float
    right: float
    drawing: Drawing[Subtree]
    skipped: Glyph[Subtree] | None  # the ancestors that have no room; words stand for them


class PieceLayout:
    """`like` is the step whose folding to keep, so that nothing moves sideways."""

    def __init__(
        self, content: StepContent, numbering: Numbering, room: Room, like: StepContent | None
    ) -> None:
        self.content, self.room = content, room
        spare = 1 if like else 0  # a rotation lets a subtree sink by one level
        usual, compact = (_TIGHT, _TIGHT_COMPACT) if content.tight else (_USUAL, _COMPACT)
        head, least_row, self.below = compact if content.compact else usual
        self._fixed = fixed = head + _ABOVE_STRIP + CELL + self.below
        levels = int((room.height / room.scale - fixed) / least_row)
        spacing = _PieceSpacing(like or content, numbering)
        folding = _fold(like or content, spacing, (room.width / room.scale - 4, levels - spare))
        self.width, planned = folding.size()
        if like:
            folding = _fold_like(content, spacing, folding)
        steady = content.levels if content.levels <= levels else 1
        self.rows = max(planned, steady, folding.size()[1])
        # Only a canvas too small for what the sentence names makes the type shrink.
        tall = fixed + max(self.rows, planned + spare) * least_row
        self.scale = scale = min(
            room.scale, (room.width - 2) / max(1, self.width), room.height / tall
        )
        self.row = min(_BEST_ROW * scale, (room.height - fixed * scale) / self.rows)
        self.top = max(0.0, (room.height - fixed * scale - self.rows * self.row) / 2)
        self.strip = self.top + (head + _ABOVE_STRIP) * scale + self.rows * self.row  # its top
        self.boxes = self._boxes(folding, spacing, self.top + head * scale + self.row / 2)

    def needed(self) -> Room:
        width = self.width * (_MOST_STRETCH - 0.15) * self.scale + 4
        height = (self._fixed + self.rows * (_BEST_ROW - 6)) * self.scale
        return Room(min(width, self.room.width), min(height, self.room.height), self.room.scale)

    def _boxes(self, folding: Folding[Subtree], spacing: _PieceSpacing, y: float) -> list[PieceBox]:
        content, scale, stretch = self.content, self.scale, _MOST_STRETCH
        trees = {k: folding.size_of(top)[0] for k, top in folding.tops.items()}
        widths = list(trees.values())
        while stretch > 1 and spacing.width(widths, stretch) * scale > self.room.width - 4:
            stretch = max(1.0, stretch - 0.05)
        largest = 12 if content.name_length else 16
        radius = min(largest * scale, 0.41 * spacing.narrowest * stretch * scale, 0.35 * self.row)
        ring = (4 if content.compact or content.tight else 5.5) * scale
        style = Style(radius, TYPE * scale, CELL / 2 * scale, "full", 0.5, 1.2, ring, content.bare)
        left, boxes = (self.room.width - spacing.width(widths, stretch) * scale) / 2, []
        for k, width in enumerate(spacing.boxes(widths, stretch)):
            scene = lay_out(folding, [folding.tops[k]] if k in trees else [])
            origin = left + (width - trees.get(k, 0) * stretch) * scale / 2, y
            unit, strip = (stretch * scale, self.row), self.strip + style.cell
            camera = Camera.above_strip(self.room.width, strip, unit, origin, scale)
            drawing = Drawing(scene, camera, style, content.shows_balance)
            boxes.append(PieceBox(left, left + width * scale, drawing, self._finish(scene)))
            left += (width + spacing.gap) * scale
        return boxes

    def _finish(self, scene: Scene[Subtree]) -> Glyph[Subtree] | None:
        """Give a scene the signs of a step. Returns the skipped levels, which it takes out."""
        content = self.content
        for glyph in scene.glyphs:
            node = glyph.node.node
            if glyph.folded and glyph.node.state == "taken" and not content.is_taken(glyph.place):
                glyph.role = "shared"  # it stands for the text that is left below it, too
            glyph.waiting = bool(node) and glyph.node.state == "waiting" and not content.bare
            if node and node.char is None and content.name_length and not glyph.skipped:
                glyph.name = content.name(node)
        for edge in scene.edges:
            above, below = edge.parent.node, edge.child.node
            own = above.node and (above.node.right if edge.side > 0 else above.node.left)
            in_place = below.state == "stored" or content.pieces[edge.child.place.tree].cuts
            kept = in_place and own == below.node
            if not edge.side:
                edge.look, edge.parent.x = "pending", edge.child.x
            elif "taken" in (above.state, below.state):
                edge.look = "replaced"
            elif above.state == "waiting" and not (kept or content.bare):
                edge.look = "pending"
            else:
                edge.look = "new" if edge.parent.role in ("copied", "rotated", "fresh") else "plain"
        # Two trees that wait to be joined have a gap between them, and no cell.
        scene.cells = [cell for cell in scene.cells if cell.node.node or cell.folded]
        for cell in scene.cells:
            cell.home = None
        return scene.glyphs.pop(0) if scene.glyphs and scene.glyphs[0].skipped else None
