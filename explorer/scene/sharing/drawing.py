"""A sheet of versions as marks, and what is said of a node on it."""

from collections.abc import Container

from explorer.core import NodeView
from explorer.scene import words
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Shape, Text, breadth
from explorer.scene.sharing.layout import (
    KEY,
    PAD,
    STRIP,
    TYPE,
    Card,
    Sheet,
    Spot,
    letter,
    name_reach,
    rule_name,
)


def role_of(sheet: Sheet, maker: int | None) -> str:
    """The name of a maker's colour, in the palette and in SVG."""
    colour = None if maker is None else sheet.request.colours.get(maker)
    return f"maker-{colour}" if colour else "older"


def describe(sheet: Sheet, spot: Spot, numbering: words.Numbering) -> str:
    node = spot.node
    if spot.folded or node.char is None:
        span = numbering.range(spot.start, spot.start + node.size)
        name = rule_name(sheet.request.history, node)
        what = f"{name} “{words.spelling(node, 12)}” at {span}".lstrip()
    else:
        what = f"“{words.sign(node.char)}” at {numbering.at(spot.position)}"
    return what if spot.maker is None else f"{what}, made by v{spot.maker}"


def draw(
    sheet: Sheet,
    palette: Palette,
    numbering: words.Numbering,
    pointed: NodeView | None = None,
    holders: Container[int] = (),
) -> list[Mark]:
    """`pointed` is lit wherever it stands, and so is the card of each of the `holders`."""
    marks = _key(sheet, palette)
    for card in sheet.cards:
        pen = (palette.accent, 1.8) if card.version.id in holders else (palette.border, 1.0)
        rx, ry = card.width / 2, card.height / 2
        marks.append(Shape("box", card.left + rx, card.top + ry, rx, ry, None, *pen, False, "card"))
        marks += _heading(sheet, card, palette, numbering)
        marks += _lights(sheet, card, palette, pointed)
        marks += _tree(sheet, card, palette)
        marks += _strip(sheet, card, palette)
    return marks


def _paints(sheet: Sheet, maker: int | None, palette: Palette) -> tuple[str, str, str]:
    role = role_of(sheet, maker)
    return (palette.guide, palette.line, palette.muted) if role == "older" else palette.role(role)


def _key(sheet: Sheet, palette: Palette) -> list[Mark]:
    entries: list[tuple[int | None, str]] = [
        (c.version.id, f"v{c.version.id}") for c in sheet.cards
    ]
    spots = [spot for card in sheet.cards for spot in card.spots]
    if any(role_of(sheet, spot.maker) == "older" for spot in spots):
        entries.append((None, "an older one"))
    x, y = 2 + breadth("Made by", TYPE) + 14, KEY / 2 - 2
    marks: list[Mark] = [Text(2, y, "Made by", palette.muted, TYPE, 0)]
    for maker, text in entries:
        if x + 9 + breadth(text, TYPE) < sheet.width:  # the cards' heads have the colours too
            marks.append(Shape("circle", x, y, 5.5, 5.5, *_paints(sheet, maker, palette)[:2]))
            marks.append(Text(x + 9, y, text, palette.text, TYPE, 0))
        x += breadth(text, TYPE) + 24
    text = "folded subtree"
    if any(spot.folded for spot in spots) and x + 10 + breadth(text, TYPE) < sheet.width:
        marks.append(Shape("triangle", x, y, 6, 5.5, None, palette.muted))
        marks.append(Text(x + 10, y, text, palette.text, TYPE, 0))
    return marks


def _heading(sheet: Sheet, card: Card, palette: Palette, numbering: words.Numbering) -> list[Mark]:
    version, left, y = card.version, card.left + PAD, card.top + 13
    fill, outline, ink = _paints(sheet, version.id, palette)
    half, room = 0.56 * breadth(f"v{version.id}", TYPE) + 5, card.width - 2 * PAD
    facts = [f"from v{version.parent.id}"] if version.parent else []
    if card.name is not None and (len(version.strings) > 1 or card.name != sheet.request.name):
        facts.append(words.shorten(card.name, 16))
    if card.spots and sheet.request.focus:
        top = next(spot for spot in card.spots if spot.parent is None)
        facts.append(f"only {numbering.range(top.start, top.start + top.node.size)}")
    elif card.name is not None:
        facts.append(words.count(len(version.strings[card.name]), "character"))
    title, rest = words.title(version, numbering), max(1, room - 2 * half - 20)
    marks: list[Mark] = [
        Shape("pill", left + half, y, half, 8.5, fill, outline),
        Text(left + half, y, f"v{version.id}", ink, TYPE, bold=True),
        Text(left + 2 * half + 6, y, _cut(title, rest), palette.text, TYPE, 0, about=title),
        Text(left, y + 17, _cut(" · ".join(facts), room), palette.muted, TYPE, 0),
    ]
    if not card.spots:
        middle = card.left + card.width / 2, card.top + card.height / 2 + 10
        nothing = "No string" if card.name is None else "The empty string"
        marks.append(Text(*middle, nothing, palette.muted, TYPE))
    return marks


def _cut(text: str, room: float) -> str:
    """Here and not by `Text.room`, which figures do not have."""
    while len(text) > 1 and breadth(text, TYPE) > room:
        text = text[:-2] + "…"
    return text


def _reach(sheet: Sheet, spot: Spot) -> float:
    return max(sheet.radius_of(spot), name_reach(spot.name) if spot.name else 0)


def _lights(sheet: Sheet, card: Card, palette: Palette, pointed: NodeView | None) -> list[Mark]:
    """A wash from the node down to its text, since all that is under it is shared with it."""
    marks: list[Mark] = []
    for spot in (spot for spot in card.spots if spot.node == pointed):
        cells = [s for s in card.spots if s.half and 0 <= s.start - spot.start < spot.node.size]
        cells = [s for s in cells if s.depth >= spot.depth]
        left, right = cells[0].x - cells[0].half, cells[-1].x + cells[-1].half
        rx, ry = (right - left) / 2, (card.top + card.height - 3 - spot.y) / 2
        marks.append(Shape("box", left + rx, spot.y + ry, rx, ry, palette.accent_wash))
        rx, ry = _reach(sheet, spot) + 3.5, sheet.radius_of(spot) + 3.5
        ring = palette.accent_wash, palette.accent, 2.2
        marks.append(Shape("pill", spot.x, spot.y, rx, ry, *ring, False, "light"))
    return marks


def _tree(sheet: Sheet, card: Card, palette: Palette) -> list[Mark]:
    edges: list[Mark] = []
    nodes: list[Mark] = []
    for spot in card.spots:
        r = sheet.radius_of(spot)
        x, y, classes = spot.x, spot.y, f"node {role_of(sheet, spot.maker)}"
        fill, outline, ink = _paints(sheet, spot.maker, palette)
        if spot.parent:
            ends = (spot.parent.x, spot.parent.y), (x, y - 0.6 * r * spot.folded)
            side = "left" if spot.side < 0 else "right"
            edges.append(Line(ends, palette.line, classes=f"edge {side}"))
        if spot.folded:
            wide, classes = min(1.3 * r, max(r, spot.half - 1)), f"{classes} folded"
            nodes.append(Shape("triangle", x, y, wide, r, fill, outline, classes=classes))
            continue
        text = letter(spot) if sheet.lettered and r >= 5.5 else ""
        ry = r if text or not sheet.lettered else 0.7 * r
        rx = _reach(sheet, spot) if spot.name else ry
        kind = Shape("pill" if spot.name else "circle", x, y, rx, ry, fill, outline)
        nodes.append(kind._replace(classes=classes))
        if text:
            size = TYPE + 2 * (r >= 11 and not spot.name)
            nodes.append(Text(x, y, text, ink, size, mono=not spot.name))
    return edges + nodes


def _strip(sheet: Sheet, card: Card, palette: Palette) -> list[Mark]:
    marks: list[Mark] = []
    top = card.top + card.height - STRIP
    for spot in (spot for spot in card.spots if spot.half):
        fill, outline, _ = _paints(sheet, spot.maker, palette)
        marks.append(Shape("box", spot.x, top + 4, spot.half - 0.7, 2, fill, outline, 0.6))
        if not spot.folded:
            marks.append(Text(spot.x, top + 15, letter(spot), palette.text, TYPE, mono=True))
        elif breadth(length := words.compact(spot.node.size), TYPE) + 4 <= 2 * spot.half:
            marks.append(Text(spot.x, top + 15, length, palette.muted, TYPE, classes="length"))
        else:  # or the letters between the folds would read as the text
            marks.append(Text(spot.x, top + 15, "…", palette.muted, TYPE, mono=True))
    return marks
