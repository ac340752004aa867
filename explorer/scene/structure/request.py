"""What a picture of the structure is asked to show, and which strings stand side by side in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import chain, dropwhile, islice

from explorer.core import Group, NodeView, Version
from explorer.core.interface import (
    footprints,
)
from explorer.scene.primitives import Room
from explorer.scene.structure.dag_choice import Neighbourhood
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.zoom_range import ZoomRange

MOST_STRINGS = 4  # side by side


class Mode(Enum):
    VERSION = "This version"
    BESIDE = "With parent"
    SHARED = "Shared graph"


@dataclass(frozen=True)
class StructureRequest:
    """Everything that decides which picture is drawn."""

    version: Version
    name: str | None
    mode: Mode = Mode.VERSION
    compared: Version | None = None  # in place of the parent
    derivation: bool = False  # a grammar as its unfolded tree
    folds: ManualFolds = field(default_factory=ManualFolds)
    before: Mapping[NodeView, float] = field(default_factory=dict)  # places to stay near
    zoom_range: ZoomRange | None = None  # for one tree alone
    dag: bool = False  # a grammar as boxes and arrows
    room: Room = field(default_factory=Room)
    around: Neighbourhood | None = None  # what the DAG shows in place of the roots
    pair: tuple[str, str] | None = None  # two strings of the version, in place of two versions


def pair_of(request: StructureRequest) -> tuple[str, str] | None:
    """The two strings that stand in place of two versions, the one to compare with first.

    Unasked, that is so for one of many strings if the parent has nothing to set beside it.
    """
    version, name, strings = request.version, request.name, request.version.strings
    if request.compared is not None or name is None or name not in strings:
        return None
    if request.pair and all(each in strings for each in request.pair):
        if name in request.pair:
            return request.pair
        return request.pair[0], name
    parent = version.parent
    if len(strings) <= MOST_STRINGS or (parent and counterpart_name(version, name, parent)):
        return None
    following = islice(dropwhile(lambda each: each != name, strings), 1, None)
    return next(chain(following, strings)), name


def counterpart_name(version: Version, name: str | None, other: Version) -> str | None:
    """The string of `other` to set beside a string: its namesake, or what it was made from."""
    strings = other.strings
    first = None if isinstance(version.edit, Group) else next(footprints(version.edit), None)
    for known in (name, first.subject if first else None):
        if known in strings:
            return known
    return next(iter(strings)) if len(strings) == 1 == len(version.strings) else None
