"""Telling apart two texts that differ and look the same."""

import unicodedata

from explorer.core.interface import TextPair
from explorer.scene.words import visible

_MOST_POINTS = 8
# The Cyrillic and Greek letters that common fonts draw as Latin ones.
_AS_LATIN = str.maketrans(
    "\u0430\u0441\u0435\u043e\u0440\u0445\u0443\u0456\u0458\u0455\u03bf"
    "\u0410\u0412\u0421\u0415\u041d\u0406\u041a\u041c\u041e\u0420\u0422\u0425"
    "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7",
    "aceopxyijsoABCEHIKMOPTXABEZHIKMNOPTYX",
)


def told_apart(old: str, new: str) -> tuple[str, str]:
    """The texts, followed by the code points that differ if the eye would find none."""
    if old == new or _look(old) != _look(new):
        return old, new
    pair = TextPair(old, new)
    head = pair.lce(0, 0)
    tail = pair.backwards(len(old), len(new), min(len(old), len(new)) - head)
    return old + _points(old[head : len(old) - tail]), new + _points(new[head : len(new) - tail])


def _look(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).translate(_AS_LATIN)
    return visible("".join(char for char in plain if not _has_no_shape(char)))


def _has_no_shape(char: str) -> bool:
    return char > "\x7f" and (
        unicodedata.category(char) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(char, "")
    )


def _points(text: str) -> str:
    points = " ".join(f"U+{ord(char):04X}" for char in text[:_MOST_POINTS])
    return f" ({points}{'…' if len(text) > _MOST_POINTS else ''})" if text else ""
