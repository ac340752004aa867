"""A sequence of frames to step through."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from explorer.core import NodeView
from explorer.scene.structure.drawing import Lights
from explorer.scene.structure.glyphs import Entry, Scene


@dataclass
class Frame:
    """The picture of one step."""

    scene: Scene
    lights: Lights
    legend: list[Entry] = field(default_factory=list)
    came_from: dict[NodeView, NodeView] = field(default_factory=dict)  # new node to its model
    verdict: str = ""  # of the check of invariants, or the query's cost
    broken: bool = False
    spans: list[tuple[int, str, int, int]] = field(default_factory=list)  # version, name, range


@dataclass(frozen=True)
class Script:
    """The words of a step."""

    sentence: str
    code: list[str]
    lit: int
    stack: list[str]


class Film(ABC):
    """A frame and a script for each step of an edit or a query."""

    title: str
    expandable = False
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
    def touches(self, index: int, node: NodeView) -> bool: ...

    def subject(self, index: int) -> NodeView | None:
        return None

    def depth(self, index: int) -> int:
        """Of the call stack."""
        return 0
