"""Cutting text between symbols, for pictures and excerpts, which are made without Qt.

These are Unicode's common rules for grapheme clusters. Where they err they join too much, which
costs an excerpt a letter.
"""

import re
import unicodedata
from collections.abc import Callable

JOINER = "\u200d"
FLAG_LETTERS = "".join(map(chr, range(0x1F1E6, 0x1F200)))  # two of these make a flag
# Joiners, Thai and Lao AM, Hangul's later jamo, half-width voicing, skin tones and flags' tags.
_TRAILING = re.compile(
    "[\u200c\u200d\u0e33\u0eb3\u1160-\u11ff\ud7b0-\ud7ff\uff9e\uff9f"
    "\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]"
)
_VIRAMA = 9  # its combining class


def is_mark(char: str) -> bool:
    return unicodedata.category(char)[0] == "M"


def is_bound(text: str, at: int) -> bool:
    """Whether no symbol spans this gap. CR and LF count as two, since each is drawn as a sign."""
    if not 0 < at < len(text) or text[at] < "\u0300":
        return True
    before, char = text[at - 1], text[at]
    if is_mark(char) or _TRAILING.match(char):
        return before < " "
    if char in FLAG_LETTERS:
        return (at - len(text[:at].rstrip(FLAG_LETTERS))) % 2 == 0
    leading_jamo = "\u1100" <= before <= "\u115f"
    return not (before == JOINER or leading_jamo or unicodedata.combining(before) == _VIRAMA)


def bound(text: str, at: int, way: int = -1) -> int:
    """The nearest gap between symbols: at or before `at`, or at or after it if `way` is 1."""
    while not is_bound(text, at):
        at += way
    return at


def beginning(text: str, most: int) -> str:
    """At most so many characters, in whole symbols unless the first is longer than that."""
    return text[: bound(text, most) or most]


def seated(text: str) -> str:
    """A mark that has no letter to sit on gets the usual dotted circle."""
    return "◌" + text if text >= "\u0300" and is_mark(text[0]) else text


def cut(text: str, room: float, width_of: Callable[[str], float]) -> str:
    """As many symbols of a text as fit, ending in "…" if that is not all."""
    if width_of(text) <= room:
        return text
    keep = bound(text, int(len(text) * max(0, room) / width_of(text)))
    while keep and width_of(text[:keep] + "…") > room:
        keep = bound(text, keep - 1)
    return text[:keep].rstrip() + "…" if keep else ""
