"""A node's character, where a font would draw it in colours of its own and ignore the ink."""

import unicodedata

from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.symbols import FLAG_LETTERS

_CAPITALS = {char: chr(ord("A") + k) for k, char in enumerate(FLAG_LETTERS)}


def in_cell(text: Text, palette: Palette) -> list[Mark]:
    """Half of a flag is its capital letter, in a frame that tells it from the letter itself."""
    if text.text not in _CAPITALS:
        return [text]
    half = 0.46 * text.size, 0.56 * text.size
    frame = Shape("box", text.x, text.y, *half, palette.card, palette.muted, 0.8, classes="plate")
    return [frame, text._replace(text=_CAPITALS[text.text], colour=palette.text)]


def on_node(text: Text, palette: Palette) -> list[Mark]:
    """As in a cell, and an emoji gets a plain disc between it and the node's colour."""
    if len(text.text) != 1 or not _is_emoji(text.text):
        return in_cell(text, palette)
    r = 0.66 * text.size
    disc = Shape("circle", text.x, text.y, r, r, palette.card, classes="plate")
    return [disc, text._replace(colour=palette.text)]


def _is_emoji(char: str) -> bool:
    """Within these blocks, those that are coloured by default are the wide ones."""
    among = "\u231a" <= char <= "\u2b55" or "\U0001f000" <= char <= "\U0001faff"
    return among and unicodedata.east_asian_width(char) == "W"
