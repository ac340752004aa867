"""Drawing primitives, in pixels. A picture is a list of them, back to front.

`classes` says what a primitive stands for, such as "edge left". SVG carries it, for restyling.
"""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from explorer.scene.symbols import bound, seated

TYPE = 11  # pixels: the least size of type that a picture is laid out for
_NARROW_SIGNS = "…␣↵⇥←∅⍽¤◌"
Point = tuple[float, float]
Measure = Callable[[str, float], float]
"""The width of a text of some size."""


class Room(NamedTuple):
    """A canvas in pixels, and how much larger than usual its type is. The default is a figure's."""

    width: float = 1400
    height: float = 900
    scale: float = 1.0


class Line(NamedTuple):
    """Straight segments or, if `curved`, cubic Bézier segments (1 + 3k points)."""

    points: tuple[Point, ...]
    colour: str
    width: float = 1.0
    dashed: bool = False
    curved: bool = False
    classes: str = ""


class Shape(NamedTuple):
    """A figure centred on (x, y), reaching `rx` sideways and `ry` up and down."""

    kind: Literal["circle", "pill", "box", "diamond", "triangle"]
    x: float
    y: float
    rx: float
    ry: float
    fill: str | None
    outline: str | None = None
    width: float = 1.0
    dashed: bool = False
    classes: str = ""

    @property
    def rounding(self) -> float:
        if self.kind == "pill":
            return min(self.rx, self.ry)
        return min(5.0, 0.3 * min(self.rx, self.ry))

    def corners(self) -> list[Point]:
        """Of a diamond or a triangle."""
        x, y, rx, ry = self.x, self.y, self.rx, self.ry
        if self.kind == "diamond" and rx > 1.4 * ry:  # stretched in the middle, to hold a name
            left, right = x - rx + ry, x + rx - ry
            top, bottom = y - 0.85 * ry, y + 0.85 * ry
            return [
                (left, top),
                (right, top),
                (x + rx, y),
                (right, bottom),
                (left, bottom),
                (x - rx, y),
            ]
        if self.kind == "diamond":
            return [(x, y - ry), (x + rx, y), (x, y + ry), (x - rx, y)]
        return [(x, y - ry), (x + rx, y + ry), (x - rx, y + ry)]


class Text(NamedTuple):
    """One line, vertically centred on y; `anchor` is 0, 0.5 or 1 for left, centre or right."""

    x: float
    y: float
    text: str
    colour: str
    size: float
    anchor: float = 0.5
    bold: bool = False
    mono: bool = False
    room: float = 0.0  # if not 0, longer text is cut to this width
    classes: str = ""
    about: str = ""  # what it abbreviates, for formats that have tooltips


Mark = Line | Shape | Text


def text_width(text: str, size: float) -> float:
    """A generous estimate, for layout without fonts."""
    return 0.62 * size * (len(text) if text.isascii() else sum(max(1, _cells(c)) for c in text))


def mono_width(text: str, size: float) -> float:
    """At least the width in a typewriter font, which takes other scripts from other fonts."""
    return 0.61 * size * (len(text) if text.isascii() else sum(map(_cells, seated(text))))


def spelled(text: str, whole: bool, columns: int) -> str:
    """The symbols that fit so many columns of a typewriter font, with "…" unless that is all.

    `whole` says that the text is all that there is to spell.
    """
    used, keep = 0.0, 0
    for char in text:
        used += _cells(char)
        keep += 1 if used <= columns - 1 else 0
    if whole and used <= columns:
        return text
    return text[: bound(text, min(keep, len(text) - 1))] + "…"


@lru_cache(maxsize=4096)
def _cells(char: str) -> float:
    if unicodedata.category(char) in ("Mn", "Me"):
        return 0
    if unicodedata.east_asian_width(char) in "WF" or char > "\uffff":
        return 2.05
    return 1 if char < "\u0530" or char in _NARROW_SIGNS else 1.5  # Latin, Greek and Cyrillic


@lru_cache(maxsize=4096)
def safe_width(text: str, size: float) -> float:
    """Like `text_width`, but safe for capitals and wide scripts: a figure cannot be scrolled."""

    def share(char: str) -> float:
        if unicodedata.east_asian_width(char) in "WF":
            return 1.25
        if char in "mwMW@%" or not char.isascii():
            return 1.0
        return 0.36 if char in " .,:;'!|()[]fijlrtI" else 0.78 if char.isupper() else 0.65

    return size * sum(map(share, text))


@dataclass
class Network:
    """What a figure shows, for a program that does its own layout."""

    vertices: list[tuple[str, str, str]] = field(default_factory=list)  # label, kind, role
    arcs: list[tuple[int, int, int, bool]] = field(default_factory=list)  # from, to, side, dashed
    tags: dict[int, str] = field(default_factory=dict)
    lit: set[int] = field(default_factory=set)

    def tag(self, vertex: int, text: str) -> None:
        self.tags[vertex] = f"{self.tags[vertex]}, {text}" if vertex in self.tags else text
