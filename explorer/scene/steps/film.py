"""A sequence of frames to step through."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from explorer.core import NodeView
from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Network, Room
from explorer.scene.tree.signs import LegendEntry


class Hit(NamedTuple):
    """What is under the pointer."""

    about: str  # its tooltip
    node: NodeView | None = None
    key: object = None  # tells this occurrence of the node from the others in the picture


class Picture(ABC):
    """A frame laid out for one room."""

    legend: list[LegendEntry]  # those of its frame's entries whose signs are not folded away

    @abstractmethod
    def marks(
        self,
        palette: Palette,
        selected: NodeView | None = None,
        earlier: "Picture | None" = None,
        share: float = 1.0,
    ) -> list[Mark]:
        """With `earlier`, its nodes are `share` of the way from where they stood there."""

    @abstractmethod
    def hit(self, x: float, y: float) -> Hit | None: ...

    @abstractmethod
    def network(self) -> Network: ...

    @abstractmethod
    def needed(self) -> Room:
        """A room, no larger than its own, in which it looks its best."""

    def moves_from(self, earlier: "Picture") -> bool:
        return False


@dataclass(kw_only=True)
class Frame(ABC):
    """One step, ready to be drawn at any size."""

    legend: list[LegendEntry] = field(default_factory=list)
    verdict: str = ""  # of the check of invariants, or the query's cost
    broken: bool = False
    spans: list[tuple[int, str, int, int]] = field(default_factory=list)  # version, name, range

    @abstractmethod
    def picture(self, room: Room) -> Picture: ...


@dataclass(frozen=True)
class Script:
    """The words of a step."""

    sentence: str
    code: list[str]
    lit: int
    stack: list[str]
    inside: int | None = None  # the line of the edit that has led to the lit one
    quotation: tuple[str, str] | None = None  # a place in a user's file, if any, and its line


class Chapter(NamedTuple):
    """A run of steps that do one thing."""

    title: str
    start: int
    stop: int


class Film(ABC):
    """A frame and a script for each step of an edit or a query."""

    title: str
    expandable = False
    copying = "copy"  # what the timeline's key calls a step with the sign "copied"
    asked: object = None  # of a query: its two ends and its length

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def frame(self, index: int) -> Frame: ...

    @abstractmethod
    def script(self, index: int) -> Script: ...

    @abstractmethod
    def role(self, index: int) -> str:
        """The role whose shape stands for the step on a timeline."""

    @abstractmethod
    def topic(self, index: int) -> str:
        """The title of the step's chapter."""

    @abstractmethod
    def touches(self, index: int, node: NodeView) -> bool: ...

    def subject(self, index: int) -> NodeView | None:
        return None

    def depth(self, index: int) -> int:
        """Of the call stack."""
        return 0

    def chapters(self) -> Sequence[Chapter]:
        found: list[Chapter] = []
        for index in range(len(self)):
            title = self.topic(index)
            if found and found[-1].title == title:
                found[-1] = found[-1]._replace(stop=index + 1)
            else:
                found.append(Chapter(title, index, index + 1))
        return found
