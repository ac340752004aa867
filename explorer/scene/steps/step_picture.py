"""The picture of a step: its pieces, and the old version beside them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from explorer.core import NodeView
from explorer.core.interface import Subtree
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Mark, Network, Room, Shape, Text, safe_width
from explorer.scene.steps.content import Piece, StepContent
from explorer.scene.steps.cut_lines import paint_cuts
from explorer.scene.steps.film import Frame, Hit, Picture
from explorer.scene.steps.key import notes_for, signs_drawn
from explorer.scene.steps.old_version import OldVersion
from explorer.scene.steps.piece_layout import CELL, PieceBox, PieceLayout
from explorer.scene.steps.uncut_tree import overlap
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.glide import Glide
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.nodes import text_of
from explorer.scene.tree.painter import paint_tree
from explorer.scene.tree.strip import paint_strip
from explorer.scene.words import Numbering, count, shorten

_OLD_VERSION_WIDTH = 150.0
_SIGNS = {"join": "two trees that wait to be joined", "ghost": "cut out of this tree"}


@dataclass(kw_only=True)
class StepFrame(Frame):
    content: StepContent
    numbering: Numbering
    old: OldVersion | None = None
    like: StepContent | None = None  # the first step of the rotation that this one belongs to

    def picture(self, room: Room) -> "StepPicture":
        return StepPicture(self, room)


class StepPicture(Picture):
    def __init__(self, frame: StepFrame, room: Room) -> None:
        self.content, self.numbering, self.room = frame.content, frame.numbering, room
        self.old = frame.old if frame.old and frame.old.roots else None
        self.aside = _OLD_VERSION_WIDTH * room.scale if self.old else 0.0
        beside = room._replace(width=max(1.0, room.width - self.aside))
        self.layout = PieceLayout(self.content, self.numbering, beside, frame.like)
        if self.old and self.layout.width > beside.width - 2:  # legibility comes first
            self.old, self.aside = None, 0.0
            self.layout = PieceLayout(self.content, self.numbering, room, frame.like)
        self.drawings = [box.drawing for box in self.layout.boxes]
        self.points = {g: each.point(g) for each in self.drawings for g in each.scene.glyphs}
        self.signs = signs_drawn(self.content, self.drawings)
        self.legend = [entry for entry in frame.legend if entry.role in {"", *self.signs}]

    def marks(
        self,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: Picture | None = None,
        share: float = 1.0,
    ) -> list[Mark]:
        layout, marks = self.layout, list[Mark]()
        if not layout.boxes:
            middle = layout.room.width / 2, layout.room.height / 2
            marks.append(Text(*middle, self.content.message, palette.muted, 13 * layout.scale))
        glide = self._glide(earlier) if share < 1 else None
        for number, (box, piece) in enumerate(zip(layout.boxes, self.content.pieces, strict=True)):
            highlights = self._highlights(number, selected)
            drawing = replace(box.drawing, shifts=glide.shifts(share)) if glide else box.drawing
            marks += self._around(box, drawing, piece, palette, share == 1)
            tree = paint_tree(drawing, palette, highlights)
            nodes = (k for k, mark in enumerate(tree) if mark.classes.startswith(("node", "light")))
            under = next(nodes, len(tree))
            marks += [*tree[:under], *paint_cuts(drawing, piece.cuts, palette), *tree[under:]]
            marks += self._strip(box, drawing, piece, palette, highlights)
        if self.old:
            (width, height, scale), notes = self.room, notes_for(self.content, marks)
            left = width - self.aside + 2
            marks += self.old.marks(left, self.aside, height, scale, palette, notes)
        return marks

    def moves_from(self, earlier: Picture) -> bool:
        return bool((glide := self._glide(earlier)) and glide.moves)

    def needed(self) -> Room:
        room = self.layout.needed()
        width = room.width if self.layout.boxes else max(300 * room.scale, room.width)
        return room._replace(width=min(self.room.width, width + self.aside))

    def hit(self, x: float, y: float) -> Hit | None:
        found = (drawing.glyph_at(x, y) for drawing in self.drawings if y <= drawing.camera.height)
        glyph = next((glyph for glyph in found if glyph and not glyph.part), None)
        return Hit(self._about(glyph), glyph.node.node, glyph.place.key) if glyph else None

    def network(self) -> Network:
        network, content = Network(), self.content
        named = {place.key for place in content.named}
        bands = {band[:3]: band.text for band in content.bands}
        for drawing, piece in zip(self.drawings, content.pieces, strict=True):
            edges = [edge for edge in drawing.scene.edges if edge.side]
            for glyph, vertex in replace(drawing.scene, edges=edges).add_to(network).items():
                (label, kind, role), place = network.vertices[vertex], glyph.place
                position = piece.number(place.position)
                if role == "join":
                    network.vertices[vertex] = "+", kind, "shared"
                elif place.key in named and glyph.node.char and position is not None:
                    network.vertices[vertex] = (
                        f"{label} at {self.numbering.at(position)}",
                        kind,
                        role,
                    )
                if band := bands.get((place.tree, place.start, place.stop)):
                    network.tag(vertex, band)
                if glyph is drawing.scene.glyphs[0]:
                    network.tag(vertex, piece.name)
                if place.key in named or place.key in content.lit:
                    network.lit.add(vertex)
        return network

    def _strip(
        self,
        box: PieceBox,
        drawing: Drawing[Subtree],
        piece: Piece,
        palette: Palette,
        highlights: Highlights[Subtree],
    ) -> Iterator[Mark]:
        """A cell does not spell text that stands in another piece."""

        def position(cell: Glyph[Subtree]) -> str:
            return "" if (at := piece.number(cell.cell[0])) is None else self.numbering.at(at)

        taken = {
            drawing.point(c)[0]: c for c in drawing.scene.cells if overlap(piece.taken, *c.cell)
        }
        for mark in paint_strip(drawing, palette, highlights, position, (box.left, box.right)):
            if not (isinstance(mark, Text) and mark.classes == "text" and mark.x in taken):
                yield mark
            elif not piece.is_taken(*taken[mark.x].cell):
                yield mark._replace(text="…")

    def _glide(self, earlier: Picture | None) -> Glide[Subtree] | None:
        if not isinstance(earlier, StepPicture):
            return None

        def origin(content: StepContent, glyph: Glyph[Subtree]) -> object:
            return glyph.node.node and content.lineage(glyph.node.node)

        before = {glyph: origin(earlier.content, glyph) for glyph in earlier.points}
        after = {glyph: origin(self.content, glyph) for glyph in self.points}
        moved = self.content.moved.key if self.content.moved else None
        return Glide(earlier.drawings, self.drawings, (before | after).__getitem__, moved)

    def _highlights(self, number: int, selected: NodeView | None) -> Highlights[Subtree]:
        content, scene = self.content, self.drawings[number].scene
        piece = content.pieces[number]
        tree, mark = piece.tree, piece.mark
        lit = Highlights[Subtree](bands=[band for band in content.bands if band.tree == number])
        named = {place.key for place in content.named}
        for glyph in scene.glyphs:
            key = glyph.place.key
            if key in content.alarms:
                lit.unbalanced.add(glyph)
            if key in named and not glyph.folded:
                lit.named.add(glyph)
            if content.alarms.get(key) == "error":
                lit.rings[glyph] = "error"
            elif glyph.folded and key in content.wanted:
                lit.rings[glyph] = "touched"
            elif key in named or key in content.lit:
                lit.rings[glyph] = "lit"
            elif selected is not None and glyph.node.node == selected:
                lit.rings[glyph] = "picked"
        if content.moved:
            moved = (edge for edge in scene.edges if edge.child.place.key == content.moved.key)
            lit.moved = next(moved, None)
        if mark:
            lit.span = number, "", *mark
            if mark[0] == mark[1] and all(cut.gap != mark[0] for cut in piece.cuts):
                lit.carets = [mark[0]]
        if tree:
            low, high = tree.excess[0], tree.size - tree.excess[1]
            cut_off = (c for c in scene.cells if c.cell[1] <= low or c.cell[0] >= high)
            gone = (c for c in scene.cells if c.role == "ghost" and not (c.part or piece.taken))
            empty = (c for c in scene.cells if piece.is_taken(*c.cell))
            lit.outside = {*cut_off, *gone, *empty}
        return lit

    def _around(
        self, box: PieceBox, drawing: Drawing[Subtree], piece: Piece, palette: Palette, still: bool
    ) -> Iterator[Mark]:
        """A piece's box and name, and the words for what it does not show."""
        layout, scale, tree = self.layout, self.layout.scale, piece.tree
        x, several, size = (box.left + box.right) / 2, len(layout.boxes) > 1, TYPE * scale
        active = several and tree is not None and tree.focus is not None
        top, bottom = layout.top + 1, layout.strip + (CELL + layout.below) * scale - 1
        if several and still:
            pen = (palette.accent, 1.4) if active else (palette.border, 1.2)
            half = (box.right - box.left) / 2, (bottom - top) / 2
            yield Shape("box", x, top + half[1], *half, None, *pen, False, "piece")
        colour = palette.accent if active else palette.text
        is_part = several or (tree is not None and any(tree.excess))
        title = self._title(box, piece) if is_part else f"working tree of {piece.name}"
        yield Text(x, top + 13 * scale, title, colour, 12 * scale, bold=True, classes="name")
        if tree is None:
            yield Text(x, layout.strip, "empty", palette.muted, size)
        elif box.skipped:
            x, y = drawing.point(drawing.scene.glyphs[0])
            text = f"↑ {count(len(box.skipped.skipped), 'more level')}"
            reach = safe_width(text, size) / 2 + 4
            middle = max(box.left + reach, min(x, box.right - reach))
            above = layout.row
            if self.content.tight and not self.content.compact:  # clear of a rule's balance
                above = max(above, 32 * scale)
            yield Text(middle, y - above, text, palette.muted, size)

    def _title(self, box: PieceBox, piece: Piece) -> str:
        """With its range and its height, as far as they fit."""
        tree, first, facts = piece.tree, piece.number(0), []
        if tree and not self.content.compact:
            if first is not None and len(piece.runs) == 1 and not (piece.cuts or piece.taken):
                facts.append(f": {self.numbering.range(first, first + tree.size)}")
            if tree.node and tree.state == "stored":
                facts.append(f" · height {tree.height}")
        size, room = 12 * self.layout.scale, box.right - box.left - 4
        while facts and 1.1 * safe_width(piece.name + "".join(facts), size) > room:
            facts.pop()
        return piece.name + "".join(facts)

    def _about(self, glyph: Glyph[Subtree]) -> str:
        tree, facts = glyph.node, [count(glyph.node.size, "character")]
        if not self.content.bare:
            waits = glyph.waiting and glyph.role == "shared"
            facts.insert(0, "waits to be copied" if waits else _SIGNS.get(glyph.role, glyph.role))
            if tree.state == "stored":
                facts.append(f"height {tree.height}")
        return f"{shorten(text_of(tree, 0, 41), 40)}\n{' · '.join(facts)}"
