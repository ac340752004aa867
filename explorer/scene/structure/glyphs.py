"""A drawing of nodes as plain data. x counts slots and y counts levels."""

from collections.abc import Callable
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.core.interface import left_size

TYPE = 11  # pixels, at the least
SLOT, ROW = 14, 27  # the least pixels of a tree's slots and levels, at that size of type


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
    width: float = 1.0  # of its cell
    on_strip: bool = False  # a grammar's terminal, which is drawn as its cell
    home: "Glyph | None" = None  # where its symbol is drawn in full, if not here
    skipped: tuple["FoldKey", ...] = ()  # the run of a long path that it stands for
    part: tuple[int, int] | None = None  # it is only a cell, for text beside such a run

    @property
    def is_reference(self) -> bool:
        return self.home is not None and self.folded and not self.skipped

    @property
    def cell(self) -> tuple[int, int]:
        """The range of text that it takes on the strip."""
        if self.folded:
            return self.part or (self.start, self.stop)
        return self.position, self.position + 1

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
    side: int  # -1 for left, 1 for right, 0 below skipped levels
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
    sided: bool = False  # a graph, where only its start tells a left edge from a right one
    rules: bool = False  # whether it is a grammar
    message: str = ""  # shown where there is nothing to draw
    remark: str = ""  # why this is not the picture that was asked for
    # By version and string, the ranges of text that the version's edit moved or brought.
    brought: dict[tuple[int, str], list[tuple[int, int]]] = field(default_factory=dict)

    def bounds(self) -> tuple[float, float, float, float]:
        """Left, top, right, bottom. Half a slot to each side holds the cells too."""
        xs = [g.x for g in self.glyphs] or [0]
        xs += (g.x + way * (g.width - 1) / 2 for g in self.ruler for way in (-1, 1))
        ys = [g.y for g in self.glyphs if not g.on_strip] or [0]
        return min(xs), min(ys), max(xs), max(ys)

    def name_rules(self, names: Callable[[NodeView], str]) -> None:
        """From the bottom up, for rules that are numbered as they are shown."""
        for glyph in sorted(self.glyphs, key=lambda glyph: (glyph.node.height, glyph.x)):
            if glyph.node.char is None:
                glyph.name = names(glyph.node)

    def beside(self, other: "Scene") -> None:
        """Add another graph to the right of this one."""
        shift = self.bounds()[2] + 2.5 - other.bounds()[0] if self.glyphs else 0
        for glyph in other.glyphs:
            glyph.x += shift
        for edge in other.edges:
            edge.bends = tuple((x + shift, y) for x, y in edge.bends)
        self.glyphs += other.glyphs
        self.edges += other.edges
        self.rules |= other.rules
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
