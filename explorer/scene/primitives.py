"""Drawing primitives, in pixels. A picture is a list of them, back to front."""

from typing import Literal, NamedTuple

Point = tuple[float, float]


class Line(NamedTuple):
    """Straight segments or, if `curved`, cubic Bézier segments (1 + 3k points)."""

    points: tuple[Point, ...]
    colour: str
    width: float = 1.0
    dashed: bool = False
    curved: bool = False


class Shape(NamedTuple):
    """A figure centred on (x, y), reaching `rx` sideways and `ry` up and down."""

    kind: Literal["circle", "box", "diamond", "triangle"]
    x: float
    y: float
    rx: float
    ry: float
    fill: str | None
    outline: str | None = None
    width: float = 1.0
    dashed: bool = False

    @property
    def rounding(self) -> float:
        return min(5.0, 0.3 * min(self.rx, self.ry))

    def corners(self) -> list[Point]:
        """Of a diamond or a triangle."""
        x, y, rx, ry = self.x, self.y, self.rx, self.ry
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


Mark = Line | Shape | Text


def text_width(text: str, size: float) -> float:
    """A generous estimate, for layout without fonts."""
    return 0.62 * size * len(text)
