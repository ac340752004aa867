"""The picture of a step: the pieces in hand, and the old version beside them."""

from dataclasses import dataclass

from explorer.core import NodeView
from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Network
from explorer.scene.steps.film import Frame, Hit, Picture, Room
from explorer.scene.steps.hand import Hand, beginning
from explorer.scene.steps.old_version import OldVersion
from explorer.scene.steps.piece_drawing import Drawing, label_of, look_of, twins
from explorer.scene.steps.piece_layout import CELL, Layout, Spot
from explorer.scene.words import Numbering, compact, count, shorten

_ASIDE = 150.0
_SIGNS = {
    "waiting": "waits to be copied",
    "join": "two trees that wait to be joined",
    "ghost": "not part of this piece",
}


@dataclass(kw_only=True)
class HandFrame(Frame):
    hand: Hand
    numbering: Numbering
    old: OldVersion | None = None
    like: Hand | None = None  # the first step of the rotation that this one belongs to

    def picture(self, room: Room) -> "HandPicture":
        return HandPicture(self, room)


class HandPicture(Picture):
    def __init__(self, frame: HandFrame, room: Room) -> None:
        self.room, self.old = room, frame.old if frame.old and frame.old.roots else None
        self.aside = _ASIDE * room.scale if self.old else 0.0
        beside = room._replace(width=max(1.0, room.width - self.aside))
        self.layout = Layout(frame.hand, frame.numbering, beside, frame.like)
        if self.old and self.layout.plan.width > beside.width:  # legibility comes first
            self.old, self.aside = None, 0.0
            self.layout = Layout(frame.hand, frame.numbering, room, frame.like)
        self.spots = [spot for box in self.layout.boxes for spot in box.spots]

    def marks(
        self,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: Picture | None = None,
        share: float = 1.0,
    ) -> list[Mark]:
        before = earlier.layout if isinstance(earlier, HandPicture) else None
        marks = Drawing(self.layout, palette, selected, before, share).marks()
        if self.old:
            width, height, scale = self.room
            marks += self.old.marks(width - self.aside + 2, self.aside, height, scale, palette)
        return marks

    def moves_from(self, earlier: Picture) -> bool:
        pairs = twins(self.layout, earlier.layout) if isinstance(earlier, HandPicture) else {}
        return any(abs(a.x - b.x) + abs(a.y - b.y) > 1 for a, b in pairs.items())

    def needed(self) -> Room:
        room = self.layout.needed()
        least = 300 * room.scale * (not self.layout.boxes)
        return room._replace(width=min(self.room.width, max(least, room.width) + self.aside))

    def hit(self, x: float, y: float) -> Hit | None:
        layout = self.layout
        if layout.strip <= y <= layout.strip + CELL * layout.scale:
            cells = (cell for box in layout.boxes for cell in box.cells)
            spot = next((cell.spot for cell in cells if abs(cell.x - x) <= cell.width / 2), None)
        else:
            spot = min(self.spots, key=lambda s: abs(complex(s.x - x, s.y - y)), default=None)
            reach = layout.radius + 4
            wide = max(reach, layout.plan.pill * layout.scale / 2)
            if spot and (abs(spot.x - x) > wide or abs(spot.y - y) > reach):
                return None
        return Hit(self._about(spot), spot.place.tree.node, spot.place.key) if spot else None

    def _about(self, spot: Spot) -> str:
        tree, look = spot.place.tree, look_of(self.layout.hand, spot)
        facts = [_SIGNS.get(look, look)] * (not self.layout.hand.bare)
        facts.append(count(tree.size, "character"))
        if tree.node and tree.state == "stored" and not self.layout.hand.bare:
            facts.append(f"height {tree.node.height}")
        return f"{shorten(beginning(tree, 41), 40)}\n{' · '.join(facts)}"

    def network(self) -> Network:
        network, hand = Network(), self.layout.hand
        numbers = {spot: number for number, spot in enumerate(self.spots)}
        named = {place.key for place in hand.named}
        bands = {(band.piece, band.start, band.stop): band.text for band in hand.bands}
        for spot, number in numbers.items():
            place, look, label = spot.place, look_of(hand, spot), label_of(hand, spot)
            position = hand.pieces[place.piece].number(place.position)
            if spot.folded:
                label = f"{label} · " * (place.tree.char is None) + compact(place.tree.size)
            elif place.key in named and place.tree.char is not None and position is not None:
                label += f" at {self.layout.numbering.at(position)}"
            role = "shared" if look in ("waiting", "join") else look
            network.vertices.append((label, "folded" if spot.folded else "node", role))
            tags = [bands.get((place.piece, place.start, place.stop))]
            tags += [hand.pieces[place.piece].name] * (spot.parent is None)
            if any(tags):
                network.tags[number] = ", ".join(filter(None, tags))
            if place.key in named or place.key in hand.lit:
                network.lit.add(number)
            if spot.parent:
                waits = spot.parent.place.tree.state == "waiting"
                network.arcs.append((numbers[spot.parent], number, spot.side, waits))
        return network
