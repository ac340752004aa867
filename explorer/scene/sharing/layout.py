"""A card for each chosen version, with its tree over its strip, in pixels."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from explorer.core import History, NodeView, Version
from explorer.core.interface import left_size, maker, names_written, rule_number
from explorer.scene.primitives import breadth
from explorer.scene.sharing.folding import below, open_nodes, subtree_over
from explorer.scene.words import compact, sign

TYPE = 11
KEY, HEAD, STRIP, PAD = 22, 38, 26, 7  # heights of the key and of a card's parts; its margin
_GAP = 6


class Request(NamedTuple):
    """What to show."""

    history: History
    colours: dict[int, int]  # by version
    name: str | None  # of the string, in the versions that have it
    focus: tuple[int, int] | None = None  # a range, to show only the subtrees over it


@dataclass(eq=False)
class Spot:
    """A node at one of its places."""

    node: NodeView
    start: int
    depth: int
    parent: "Spot | None"
    side: int
    folded: bool
    maker: int | None
    x: float = 0
    y: float = 0
    half: float = 0  # of its cell on the strip; a binary rule has none
    name: str = ""  # of a rule, where there is room for it

    @property
    def position(self) -> int:
        return self.start + left_size(self.node)


@dataclass(eq=False)
class Card:
    version: Version
    name: str | None
    left: float
    top: float
    width: float
    height: float
    spots: list[Spot] = field(default_factory=list)  # in the order of the text

    @property
    def cross(self) -> tuple[float, float]:
        """Where the sign that removes it stands."""
        return self.left + self.width - 12, self.top + 13


class _Grain(NamedTuple):
    """The least room for a character and for a level, and whether the nodes carry letters."""

    pitch: float
    row: float
    lettered: bool

    def width(self, node: NodeView, folded: bool) -> float:
        if folded:
            return breadth(compact(node.size), TYPE) + 8 if self.lettered else self.pitch
        if node.char is None:
            return 0
        return self.pitch if node.char.isascii() else max(self.pitch, 1.3 * TYPE)


_LETTERS, _DOTS = _Grain(12, 19, True), _Grain(8, 8, False)


def rule_name(history: History, node: NodeView) -> str:
    number = rule_number(history, node) if node.char is None else None
    return f"X{number}" if number else ""


def name_reach(name: str) -> float:
    return breadth(name, TYPE) / 2 + 1.5


def letter(spot: Spot) -> str:
    return spot.name if spot.node.char is None else sign(spot.node.char)


class Sheet:
    """The cards in the order of their versions, so a parent comes before its children."""

    def __init__(self, request: Request, width: float, height: float) -> None:
        self.request, self.width, self.height = request, width, height
        self.cards = self._cards()
        self.radius, self.lettered = 0.0, True
        tops = {card: top for card in self.cards if (top := self._top(card))}
        if tops:
            self._lay_out(tops)

    def spot_at(self, x: float, y: float) -> Spot | None:
        """The nearest node, or the one whose cell of the strip is there."""
        card = self.card_at(x, y)
        if card is None or not card.spots:
            return None
        if y > card.top + card.height - STRIP:
            return next((s for s in card.spots if abs(s.x - x) < s.half), None)
        spot = min(card.spots, key=lambda s: math.hypot(s.x - x, s.y - y))
        return spot if math.hypot(spot.x - x, spot.y - y) <= self.radius + 5 else None

    def radius_of(self, spot: Spot) -> float:
        """A grammar's leaves can be neighbours on one level, so they keep within their cells."""
        leaf = spot.half and spot.parent and spot.parent.node.char is None
        return min(self.radius, spot.half - 0.3) if leaf else self.radius

    def card_at(self, x: float, y: float) -> Card | None:
        inside = (c for c in self.cards if 0 <= x - c.left <= c.width and c.top <= y)
        return next((card for card in inside if y <= card.top + card.height), None)

    def _cards(self) -> list[Card]:
        numbers, cards = sorted(self.request.colours), []
        rows = 1 if len(numbers) < 3 else 2
        across = max(1, math.ceil(len(numbers) / rows))
        width, height = (self.width + _GAP - 2) / across, (self.height - KEY + _GAP - 1) / rows
        for place, number in enumerate(numbers):
            version = self.request.history.versions[number]
            names = self.request.name, *names_written(version.edit)
            name = next((name for name in names if name in version.strings), None)
            corner = 1 + place % across * width, KEY + place // across * height
            name = name or next(iter(version.strings), None)
            cards.append(Card(version, name, *corner, width - _GAP, height - _GAP))
        return cards

    def _top(self, card: Card) -> tuple[NodeView, int] | None:
        root = None if card.name is None else card.version.strings[card.name].root
        if root is None:
            return None
        return subtree_over(root, *self.request.focus) if self.request.focus else (root, 0)

    def _lay_out(self, tops: dict[Card, tuple[NodeView, int]]) -> None:
        roots = [root for root, _ in tops.values()]
        room, tall = self.cards[0].width - 2 * PAD - 8, self.cards[0].height - HEAD - STRIP
        alike = len(set(roots)) == 1
        for grain, everything in ((_LETTERS, True), (_LETTERS, alike), (_DOTS, alike)):
            opened, fits = open_nodes(roots, grain.width, room, int(tall / grain.row), everything)
            if fits:
                break
        for card, (root, start) in tops.items():
            card.spots = self._spots(root, start, opened)
        widths = {
            card: [grain.width(spot.node, spot.folded) for spot in card.spots] for card in tops
        }
        stretch = max(0.1, min(32 / grain.pitch, room / max(1, *map(sum, widths.values()))))
        levels = 1 + max(spot.depth for card in tops for spot in card.spots)
        row = max(1.0, min(52.0, tall / levels))
        self.radius = min(13, 0.46 * row, stretch * grain.pitch * (0.72 if grain.lettered else 0.5))
        self.lettered = self.radius >= 8
        for card, cells in widths.items():
            x = card.left + (card.width - stretch * sum(cells)) / 2
            top = card.top + HEAD + (tall - row * levels) / 2
            for spot, cell in zip(card.spots, cells, strict=True):
                spot.half = stretch * cell / 2
                spot.x, spot.y = x + spot.half, top + (spot.depth + 0.5) * row
                x += 2 * spot.half
        if self.lettered:
            self._name_rules()

    def _spots(self, root: NodeView, start: int, opened: set[NodeView]) -> list[Spot]:
        def spot(node: NodeView, at: int, side: int, parent: Spot | None) -> Spot:
            made, depth = maker(self.request.history, node), parent.depth + 1 if parent else 0
            folded = node.size > 1 and node not in opened
            return Spot(node, at, depth, parent, side, folded, made.id if made else None)

        spots = [spot(root, start, 0, None)]
        for each in spots:
            if not each.folded:
                spots += [spot(*child, each) for child in below(each.node, each.start)]
        return sorted(spots, key=lambda s: (s.start if s.folded else s.position, _has_cell(s)))

    def _name_rules(self) -> None:
        """All of them or none, so that a missing name never looks like a difference."""
        rules = [spot for card in self.cards for spot in card.spots if not _has_cell(spot)]
        names = {spot: rule_name(self.request.history, spot.node) for spot in rules}
        for card in self.cards:
            levels = defaultdict[int, list[tuple[float, float]]](list)
            for spot in card.spots:
                reach = max(self.radius_of(spot), name_reach(names.get(spot, "")))
                levels[spot.depth].append((spot.x, reach))
            for level in levels.values():
                pairs = pairwise([(card.left, 0), *level, (card.left + card.width, 0)])
                if any(x + reach + 0.5 > other - far for (x, reach), (other, far) in pairs):
                    return
        for spot, name in names.items():
            spot.name = name


def _has_cell(spot: Spot) -> bool:
    return spot.folded or spot.node.char is not None
