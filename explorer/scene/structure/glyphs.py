"""A drawing of nodes as plain data. x counts slots and y counts levels."""

from collections.abc import Callable
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.core.interface import left_size


@dataclass(slots=True)
class Glyph:
    """One node as it stands in a picture."""

    node: NodeView
    x: float
    y: float
    role: str  # "fresh", "copied", "rotated", "shared", "inherited" or "ghost"
    start: int  # where its text begins; for a node drawn once, at one of its occurrences
    version: int  # whose string `start` counts in
    folded: bool = False
    placed: bool = True  # whether it stands for this one occurrence only
    name: str = ""  # of a binary rule
    string: str = ""  # the name of the string that `start` counts in

    @property
    def stop(self) -> int:
        return self.start + self.node.size

    @property
    def position(self) -> int:
        """Of its own character or, for a binary rule, the seam between its children."""
        return self.start + left_size(self.node)

    @property
    def key(self) -> "FoldKey":
        return self.node, self.start if self.placed else -1


FoldKey = tuple[NodeView, int]


@dataclass(slots=True)
class Edge:
    parent: Glyph
    child: Glyph
    side: int  # -1 for left, 1 for right
    bends: tuple[tuple[float, float], ...] = ()


@dataclass(slots=True)
class Caption:
    """A name above a root."""

    glyph: Glyph
    text: str


@dataclass(slots=True)
class Scene:
    """Glyphs with their edges, ready for any camera."""

    glyphs: list[Glyph] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    ruler: list[Glyph] = field(default_factory=list)  # those that stand above their text
    captions: list[Caption] = field(default_factory=list)
    pitch: float = 1.0  # the least distance between two glyphs on one level
    sided: bool = False  # whether left and right edges must be told apart by style
    message: str = ""  # shown where there is nothing to draw
    focus: Glyph | None = None  # what to keep in view where not everything fits
    extent: tuple[float, float, float, float] | None = None  # room to leave, at the least
    frame: tuple[float, float, float, float] | None = None  # the part to show, if not all

    def bounds(self) -> tuple[float, float, float, float]:
        """Left, top, right, bottom."""
        xs, ys = [g.x for g in self.glyphs] or [0], [g.y for g in self.glyphs] or [0]
        if self.extent:
            xs, ys = xs + list(self.extent[::2]), ys + list(self.extent[1::2])
        return min(xs), min(ys), max(xs), max(ys)

    def name_rules(self, names: Callable[[NodeView], str]) -> None:
        """From the bottom up, for rules that are numbered as they are shown."""
        for glyph in sorted(self.glyphs, key=lambda glyph: (glyph.node.height, glyph.x)):
            if glyph.node.char is None:
                glyph.name = names(glyph.node)

    def beside(self, other: "Scene") -> None:
        """Add another scene to the right of this one."""
        shift = self.bounds()[2] + 2.5 - other.bounds()[0] if self.glyphs else 0
        for glyph in other.glyphs:
            glyph.x += shift
        for edge in other.edges:
            edge.bends = tuple((x + shift, y) for x, y in edge.bends)
        self.frame = None if self.glyphs else other.frame
        self.glyphs += other.glyphs
        self.edges += other.edges
        self.ruler += other.ruler
        self.captions += other.captions
        self.pitch, self.sided = min(self.pitch, other.pitch), self.sided or other.sided


@dataclass(frozen=True)
class Entry:
    """One item of the legend."""

    role: str
    count: int | None  # None where it only explains a sign
    words: str

    def __str__(self) -> str:
        return self.words if self.count is None else f"{self.count:,} {self.words}"
