"""The laid-out pieces as marks."""

from collections import defaultdict

from explorer.core import NodeView
from explorer.core.interface import balance
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Point, Shape, Text, breadth
from explorer.scene.steps.hand import Band, Hand, beginning
from explorer.scene.steps.neighbourhood import TYPE
from explorer.scene.steps.piece_layout import CELL, Box, Cell, Layout, Spot
from explorer.scene.structure.drawing import edge_classes, node_classes, role_marks
from explorer.scene.words import compact, count, shorten, signed, token


def look_of(hand: Hand, spot: Spot) -> str:
    """The role, or the sign of the steps, that a node is drawn with."""
    tree = spot.place.tree
    if tree.node is None:
        return "join"
    if hand.bare:
        return "shared"
    if tree.state in ("passed", "leaving"):
        return "ghost"
    role = hand.role(tree.node)
    return "waiting" if tree.state == "waiting" and role == "shared" else role


def label_of(hand: Hand, spot: Spot) -> str:
    node = spot.place.tree.node
    if node is None:
        return "+"
    return hand.name(node) if node.char is None else token(node.char)


def twins(layout: Layout, earlier: Layout) -> dict[Spot, Spot]:
    """For each node, the one in an earlier picture that it is, or that it was copied from."""

    def by_lineage(each: Layout) -> dict[object, list[Spot]]:
        found = defaultdict(list)
        for spot in sorted((s for box in each.boxes for s in box.spots), key=lambda s: s.x):
            node = spot.place.tree.node
            found[node and each.hand.lineage(node)].append(spot)
        return found

    pairs: dict[Spot, Spot] = {}
    before = by_lineage(earlier)
    for lineage, spots in by_lineage(layout).items():
        old = before.get(lineage, [])
        if len(old) == len(spots):
            pairs.update(zip(spots, old, strict=True))
        elif old:
            pairs.update({spot: min(old, key=lambda o: abs(o.x - spot.x)) for spot in spots})
    return pairs


class Drawing:
    """With `earlier`, each node is `share` of the way from where it stood there."""

    def __init__(
        self,
        layout: Layout,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: Layout | None = None,
        share: float = 1.0,
    ) -> None:
        self.layout, self.hand, self.palette = layout, layout.hand, palette
        self.scale, self.r, self.selected = layout.scale, layout.radius, selected
        self.size, self.share = TYPE * layout.scale, share
        self.named = {place.key for place in self.hand.named}
        self.lit = self.named | self.hand.lit
        self.was = twins(layout, earlier) if earlier and share < 1 else {}
        self.at: dict[Spot, Point] = {}
        for spot in (spot for box in layout.boxes for spot in box.spots):
            # A node that was folded away arrives together with its parent.
            guide = spot if spot in self.was else spot.parent
            dx, dy = self._lag(guide) if guide else (0, 0)
            self.at[spot] = spot.x + dx, spot.y + dy * (not spot.on_strip)
        self.back: list[Mark] = []
        self.edges: list[Mark] = []
        self.shapes: list[Mark] = []
        self.labels: list[Mark] = []

    def marks(self) -> list[Mark]:
        layout, room = self.layout, self.layout.room
        if not layout.boxes:
            middle = room.width / 2, room.height / 2
            return [Text(*middle, self.hand.message, self.palette.muted, 13 * self.scale)]
        for box in layout.boxes:
            self._box(box)
            for band in self.hand.bands:
                if band.piece == box.number:
                    self._band(band, box)
            self._strip(box)
            for spot in box.spots:
                self._edge(spot)
                if not spot.on_strip:
                    self._node(spot)
        return [*self.back, *self.edges, *self.shapes, *self.labels]

    def _lag(self, spot: Spot) -> Point:
        if spot in self.at:
            return self.at[spot][0] - spot.x, self.at[spot][1] - spot.y
        old, rest = self.was[spot], 1 - self.share
        return (old.x - spot.x) * rest, (old.y - spot.y) * rest

    def _x(self, cell: Cell) -> float:
        return self.at[cell.spot][0] if cell.spot else cell.x

    def _box(self, box: Box) -> None:
        layout, palette, scale = self.layout, self.palette, self.scale
        piece, x = self.hand.pieces[box.number], (box.left + box.right) / 2
        tree, several = piece.tree, len(layout.boxes) > 1
        active = several and tree is not None and tree.focus is not None
        top, bottom = layout.top + 1, layout.strip + (CELL + layout.below) * scale - 1
        if several and self.share == 1:
            pen = (palette.accent, 1.4) if active else (palette.border, 1.2)
            half = (box.right - box.left) / 2, (bottom - top) / 2
            self.back.append(Shape("box", x, top + half[1], *half, None, *pen, False, "piece"))
        name, facts = piece.name if several else f"working tree of {piece.name}", []
        if several and tree and tree.node and tree.state == "stored":
            facts.append(f" · h {tree.node.height}")
        first = piece.number(0)
        if several and tree and first is not None and len(piece.runs) == 1 and not any(tree.excess):
            facts.insert(0, f": {layout.numbering.range(first, first + tree.size)}")
        facts *= not self.hand.compact
        while facts and 1.1 * breadth(name + "".join(facts), 12 * scale) > box.right - box.left - 4:
            facts.pop(0)
        colour, y = palette.accent if active else palette.text, top + 13 * scale
        text = name + "".join(facts)
        self.labels.append(Text(x, y, text, colour, 12 * scale, bold=True, classes="name"))
        if tree is None:
            self.labels.append(Text(x, layout.strip, "empty", palette.muted, self.size))
        elif hidden := layout.plan.top[box.number]:
            x, y = self.at[box.spots[0]]
            text, above = f"↑ {count(hidden, 'more level')}", y - layout.row
            reach = breadth(text, self.size) / 2 + 4
            middle = max(box.left + reach, min(x, box.right - reach))
            self.labels.append(Text(middle, above, text, palette.muted, self.size))
            self.edges.append(Line(((x, above + 9 * scale), (x, y)), palette.accent, 1.2, True))

    def _band(self, band: Band, box: Box) -> None:
        layout, palette = self.layout, self.palette
        cells = [c for c in box.cells if band.start <= c.start < c.stop <= band.stop and c.spot]
        if not cells or (cells[0].start, cells[-1].stop) != (band.start, band.stop):
            return  # folded away
        left, right = (
            self._x(cells[0]) - cells[0].width / 2,
            self._x(cells[-1]) + cells[-1].width / 2,
        )
        inside = (s for s in box.spots if band.start <= s.place.start < s.place.stop <= band.stop)
        top = min(self.at[s][1] - (6 if s.on_strip else self.r + 5) for s in inside)
        bottom = layout.strip + (CELL + layout.below - 3) * self.scale
        fill = palette.guide if band.tint is None else palette.tints[band.tint]
        x, half = (left + right) / 2, (bottom - top) / 2
        classes = "subtree" if band.tint is None else f"subtree {band.text}"
        self.back.append(
            Shape("box", x, top + half, (right - left) / 2 - 1, half, fill, classes=classes)
        )
        text, bold = band.text, band.tint is not None
        if not bold and breadth(f"{text}eight", self.size) < right - left - 4:
            text = text.replace("h", "height")
        elif not bold and breadth(text, self.size) > right - left:
            text = text.replace(" ", "")
        size = self.size + bold * self.scale
        self.labels.append(Text(x, bottom - 8 * self.scale, text, palette.text, size, bold=bold))

    def _strip(self, box: Box) -> None:
        layout, palette, scale = self.layout, self.palette, self.scale
        piece, y = self.hand.pieces[box.number], layout.strip + CELL * scale / 2
        for cell in box.cells:
            spot, x = cell.spot, self._x(cell)
            if spot and spot.place.tree.node is None and not spot.folded:
                continue
            look = look_of(self.hand, spot) if spot else "shared"
            lead, trail = piece.tree.excess if piece.tree else (0, 0)
            spare = cell.stop <= lead or (trail > 0 and cell.start >= box.cells[-1].stop - trail)
            outside = look == "ghost" or spare
            fill = palette.card if outside else palette.field
            if look == "fresh" and not outside:
                fill = palette.fresh_wash
            elif piece.mark and piece.mark[0] < cell.stop and cell.start < piece.mark[1]:
                fill = palette.accent_wash
            pen, classes = (palette.muted if outside else palette.border, 1.0), "cell"
            if spot and spot.on_strip:
                classes = f"cell {node_classes(look)}"
                if spot.place.key in self.lit or spot.place.tree.node == self.selected:
                    fill = palette.selection_wash
            half = cell.width / 2 - 1.5 * scale
            self.shapes.append(
                Shape("box", x, y, half, CELL * scale / 2, fill, *pen, outside, classes)
            )
            text, whole = self._spelling(cell), bool(spot and not spot.folded)
            ink = palette.text if whole and not outside else palette.muted
            classes = "text outside" if cell.start == cell.stop else "text"
            size = 14 * scale if whole else self.size
            self.labels.append(Text(x, y, text, ink, size, mono=True, classes=classes))
        self._caret(box)
        self._positions(box)

    def _spelling(self, cell: Cell) -> str:
        if cell.spot is None:
            return "…"
        tree = cell.spot.place.tree
        if tree.char is not None and not cell.spot.folded:
            return token(tree.char)
        fits = int((cell.width - 6 * self.scale) / (0.61 * self.size))
        return shorten(beginning(tree, fits + 1), fits) if cell.start < cell.stop else "…"

    def _caret(self, box: Box) -> None:
        """A gap that is about to be edited, where it lies between two cells."""
        mark, top = self.hand.pieces[box.number].mark, self.layout.strip
        if not mark or mark[0] != mark[1] or not box.cells:
            return
        sides = [(cell.start, -1, cell) for cell in box.cells] + [
            (box.cells[-1].stop, 1, box.cells[-1])
        ]
        for _, side, cell in (each for each in sides if each[0] == mark[0]):
            x = self._x(cell) + side * cell.width / 2
            ends = (x, top - 4 * self.scale), (x, top + (CELL + 3) * self.scale)
            self.labels.append(Line(ends, self.palette.accent, 2.6, classes="caret"))

    def _positions(self, box: Box) -> None:
        """Those that the sentence names come first, and the others where there is room."""
        piece, layout = self.hand.pieces[box.number], self.layout
        taken: list[tuple[float, float]] = []

        def is_named(cell: Cell) -> bool:
            return bool(cell.spot and not cell.spot.folded and cell.spot.place.key in self.named)

        for cell in sorted(box.cells, key=is_named, reverse=True):
            number = piece.number(cell.start)
            if number is None or cell.start == cell.stop:
                continue
            text, x = layout.numbering.at(number), self._x(cell)
            half = breadth(text, self.size) / 2 + 2.5 * self.scale
            free = all(x + half <= low or high <= x - half for low, high in taken)
            if is_named(cell) or (free and box.left <= x - half and x + half <= box.right):
                taken.append((x - half, x + half))
                ink = self.palette.accent if is_named(cell) else self.palette.muted
                y = layout.strip + (CELL + 9) * self.scale
                self.labels.append(Text(x, y, text, ink, self.size, classes="position"))

    def _edge(self, spot: Spot) -> None:
        parent, palette = spot.parent, self.palette
        if parent is None:
            return
        start, (x, y) = self.at[parent], self.at[spot]
        above, below = parent.place.tree, spot.place.tree
        own = above.node and (above.node.left, above.node.right)[spot.side > 0]
        linked = above.state in ("stored", "leaving") or (
            below.state == "stored" and own == below.node
        )
        new = look_of(self.hand, parent) in ("copied", "rotated", "fresh") and linked
        colour, width = (palette.warning, 1.2) if new else (palette.line, 1.2)
        if new and look_of(self.hand, spot) != "shared":
            width = 2.2
        if not linked and not self.hand.bare:
            colour = palette.accent
        if self.hand.moved and spot.place.key == self.hand.moved.key:
            colour, width, start = palette.text, 3.0, self._swinging(spot, start)
        y -= 0.8 * self.r * (spot.folded and not self.hand.name_length)
        dashed = not linked and not self.hand.bare
        self.edges.append(
            Line((start, (x, y)), colour, width, dashed, False, edge_classes(spot.side))
        )

    def _swinging(self, spot: Spot, end: Point) -> Point:
        """The upper end of the edge that changes parent, on its way from the old parent."""
        old = self.was[spot].parent if spot in self.was else None
        former = next((now for now, then in self.was.items() if then is old), None)
        x, y = self.at[former] if former else end
        return x + (end[0] - x) * self.share, y + (end[1] - y) * self.share

    def _node(self, spot: Spot) -> None:
        layout, hand, palette, r = self.layout, self.hand, self.palette, self.r
        (x, y), tree, look = self.at[spot], spot.place.tree, look_of(self.hand, spot)
        is_rule = tree.node is not None and tree.char is None and bool(hand.name_length)
        label, wide = label_of(hand, spot), 0.0
        if is_rule:
            r = min(r, 12 * self.scale)
            wide = max(r + 1, min(layout.plan.pill / 2, 0.33 * TYPE * len(label) + 8) * self.scale)
        role = "shared waiting" if look == "waiting" else look
        classes = node_classes(role) + " folded" * spot.folded
        fill, outline, ink = palette.role("shared" if look == "waiting" else look)
        self._halo(spot, r, wide)
        if spot.folded:
            self._wedge(spot, r)
        elif tree.char is not None:
            self.back.append(Line(((x, y), (x, layout.strip)), palette.guide))
        if tree.node and not is_rule and (spot.folded or tree.char is None):
            pen = (palette.selection, 2.6) if tree.state == "waiting" else (outline, 1.1)
            ghost = look == "ghost"
            self.shapes.append(
                Shape("triangle", x, y, 1.05 * r, 0.9 * r, fill, *pen, ghost, classes)
            )
            return
        shapes = role_marks(look, x, y, r * (0.8 if look == "join" else 1), palette, classes, wide)
        if tree.state == "waiting" and look in ("copied", "rotated", "fresh"):
            shapes[0] = shapes[0]._replace(outline=palette.selection, width=2.8)  # type: ignore[call-arg]
        self.shapes += shapes
        if is_rule:
            self.labels.append(Text(x, y, label, ink, self.size, classes="label"))
        else:
            ink, size = palette.accent if look == "join" else ink, max(self.size, 0.95 * r)
            self.labels.append(Text(x, y, label, ink, size, bold=True, mono=True, classes="label"))
        if (
            tree.node
            and hand.balanced
            and tree.state == "stored"
            and tree.size > 1
            and not (spot.folded or hand.bare)
        ):
            self._balance(spot, balance(tree.node), r, is_rule)

    def _halo(self, spot: Spot, r: float, wide: float) -> None:
        palette, key, node = self.palette, spot.place.key, spot.place.tree.node
        alarm, reach = self.hand.alarms.get(key), (4 if self.hand.compact else 5.5) * self.scale
        holds = spot.folded and key in self.hand.wanted  # lit nodes are folded away in it
        if alarm == "error":
            style: tuple[str | None, str | None] = palette.error_wash, palette.error
        elif holds:
            style = None, palette.accent
        elif key in self.lit:
            style = palette.selection_wash, None
        elif node is not None and node == self.selected:
            style = None, palette.text
        else:
            return
        size = max(r, wide) + reach, r + reach
        classes = "light" + " inside" * holds
        self.edges.insert(0, Shape("pill", *self.at[spot], *size, *style, 1.6, False, classes))

    def _wedge(self, spot: Spot, r: float) -> None:
        """A folded subtree reaches down to its stretch of the strip, and shows its length."""
        layout, (x, y) = self.layout, self.at[spot]
        half = layout.plan.folded * layout.stretch * self.scale / 2 - 2, (layout.strip - y) / 2
        place, palette = spot.place, self.palette
        banded = any(
            band.piece == place.piece and band.start <= place.start < band.stop
            for band in self.hand.bands
        )
        paints = (None, palette.border) if banded else (palette.guide, None)
        self.back.append(Shape("triangle", x, y + half[1], *half, *paints))
        text, ink, classes = compact(place.tree.size), palette.muted, "length"
        if self.hand.bare and place.tree.node:  # a question about balance cannot do without it
            text, ink, classes = f"h {place.tree.node.height}", palette.text, "height"
        self.labels.append(Text(x, y + r + 11 * self.scale, text, ink, self.size, classes=classes))

    def _balance(self, spot: Spot, lean: int, r: float, is_rule: bool) -> None:
        """On the side away from the parent, where no edge runs."""
        x, y = self.at[spot]
        off = self.hand.alarms.get(spot.place.key) is not None
        x += (spot.side or 1) * (15 * self.scale if is_rule else r + 7.5 * self.scale)
        lit = off or spot.place.key in self.named or spot.place.tree.node == self.selected
        y -= r + (11 if is_rule or lit else 6.5) * self.scale
        ink, size = (
            (self.palette.error, 12 * self.scale) if off else (self.palette.muted, self.size)
        )
        self.labels.append(Text(x, y, signed(lean), ink, size, bold=off, classes="balance"))
