"""A sheet of versions as marks, and what is said of a node on it."""

from collections.abc import Container

from explorer.core import NodeView
from explorer.core.interface import left_size, maker
from explorer.scene import words
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Mark, Shape, Text, safe_width
from explorer.scene.sharing.layout import KEY, PAD, STRIP, Card, SharingSheet, role_of, rule_name
from explorer.scene.symbols import cut
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.highlights import Band, Highlights
from explorer.scene.tree.painter import paint_tree
from explorer.scene.tree.signs import LegendEntry, draw_key


def describe(sheet: SharingSheet, glyph: Glyph[NodeView], numbering: words.Numbering) -> str:
    node, history, (start, stop) = glyph.node, sheet.request.history, sheet.range_of(glyph)
    card = sheet.card_of(glyph)
    numbering = numbering.of(card.version, card.name)
    if glyph.folded or node.char is None:
        span = numbering.range(start, stop)
        what = f"{rule_name(history, node)} “{words.spelling(node, 12)}” at {span}".lstrip()
    else:
        what = f"“{words.sign(node.char)}” at {numbering.at(start + left_size(node))}"
    made_by = maker(history, node)
    return f"{what}, made by v{made_by.id}" if made_by else what


def draw(
    sheet: SharingSheet,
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
        lit = (glyph.place for glyph in card.drawing.scene.glyphs if glyph.node == pointed)
        bands = [Band(place.tree, place.start, place.stop) for place in lit]  # all of it is shared
        marks += paint_tree(card.drawing, palette, Highlights(pointed, bands=bands))
        marks += _strip(card, palette)
    return marks


def _key(sheet: SharingSheet, palette: Palette) -> list[Mark]:
    entries = [("", "Made by")]
    entries += ((role_of(sheet.request, c.version), f"v{c.version.id}") for c in sheet.cards)
    glyphs = [glyph for card in sheet.cards for glyph in card.drawing.scene.glyphs]
    if any(glyph.role == "older" for glyph in glyphs):
        entries.append(("older", "an older one"))
    if any(glyph.folded for glyph in glyphs):
        entries.append(("folded", "folded subtree"))
    key = [LegendEntry(role, None, words) for role, words in entries]
    return draw_key(key, sheet.width, KEY / 2 - 2, 1, palette, safe_width)


def _heading(
    sheet: SharingSheet, card: Card, palette: Palette, numbering: words.Numbering
) -> list[Mark]:
    version, left, y = card.version, card.left + PAD, card.top + 13
    fill, outline, ink = palette.role(role_of(sheet.request, version))
    half, room = 0.56 * safe_width(f"v{version.id}", TYPE) + 5, card.width - 2 * PAD
    facts = [f"from v{version.parent.id}"] if version.parent else []
    if card.name is not None and (len(version.strings) > 1 or card.name != sheet.request.name):
        facts.append(words.shorten(card.name, 16))
    glyphs = card.drawing.scene.glyphs
    if glyphs and sheet.request.focus:
        facts.append(f"only {numbering.of(version, card.name).range(*sheet.range_of(glyphs[0]))}")
    elif card.name is not None:
        facts.append(words.count(len(version.strings[card.name]), "character"))
    title, rest = words.title(version, numbering), max(1, room - 2 * half - 20)
    marks: list[Mark] = [
        Shape("pill", left + half, y, half, 8.5, fill, outline),
        Text(left + half, y, f"v{version.id}", ink, TYPE, bold=True),
        Text(left + 2 * half + 6, y, _cut(title, rest), palette.text, TYPE, 0, about=title),
        Text(left, y + 17, _cut(" · ".join(facts), room), palette.muted, TYPE, 0),
    ]
    if not glyphs:
        middle = card.left + card.width / 2, card.top + card.height / 2 + 10
        nothing = "No string" if card.name is None else "The empty string"
        marks.append(Text(*middle, nothing, palette.muted, TYPE))
    return marks


def _cut(text: str, room: float) -> str:
    """Here and not by `Text.room`, which figures drop from labels."""
    return cut(text, room, lambda part: safe_width(part, TYPE)) or "…"


def _strip(card: Card, palette: Palette) -> list[Mark]:
    """A card has no room for cells, so each stretch of text is a bar in its node's colour."""
    marks: list[Mark] = []
    top = card.top + card.height - STRIP
    for cell in card.drawing.scene.cells:
        (left, right), y = card.drawing.span(cell), top + 15
        x, half = (left + right) / 2, (right - left) / 2
        marks.append(Shape("box", x, top + 4, half - 0.7, 2, *palette.role(cell.role)[:2], 0.6))
        if not cell.folded:
            marks.append(
                Text(x, y, words.sign(cell.node.char or ""), palette.text, TYPE, mono=True)
            )
        elif safe_width(length := words.compact(cell.node.size), TYPE) + 4 <= 2 * half:
            marks.append(Text(x, y, length, palette.muted, TYPE, classes="length"))
        else:  # or the letters between the folds would read as the text
            marks.append(Text(x, y, "…", palette.muted, TYPE, mono=True))
    return marks
