"""Edits as plain values. They name strings and versions, so they replay on any engine."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import index
from typing import TYPE_CHECKING

from explorer.core.support.limits import shown

if TYPE_CHECKING:
    from explorer.core.history import Version
    from explorer.core.working_copy import Workbench


@dataclass(frozen=True, slots=True)
class Slice:
    """A range of a named string, used without copying its characters.

    `version` (a Version or its id) borrows it from another version.
    """

    name: str
    start: int = 0
    stop: int | None = None
    version: "int | Version | None" = None


class Edit:
    """What turns a version into its child."""

    __slots__ = ()

    def _run(self, bench: "Workbench") -> None:
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class Create(Edit):
    """Add a string under a name that is not in use."""

    name: str
    text: str | Slice

    def _run(self, bench: "Workbench") -> None:
        bench.add(self.name, bench.string(self.text))


@dataclass(frozen=True, slots=True)
class Insert(Edit):
    name: str
    at: int
    text: str | Slice

    def _run(self, bench: "Workbench") -> None:
        bench.put(self.name, bench.get(self.name).insert(self.at, bench.piece(self.text)))


@dataclass(frozen=True, slots=True)
class Delete(Edit):
    name: str
    start: int
    stop: int

    def _run(self, bench: "Workbench") -> None:
        bench.put(self.name, bench.get(self.name).delete(self.start, self.stop))


@dataclass(frozen=True, slots=True)
class Replace(Edit):
    name: str
    start: int
    stop: int
    text: str | Slice

    def _run(self, bench: "Workbench") -> None:
        string = bench.get(self.name)
        bench.put(self.name, string.replace(self.start, self.stop, bench.piece(self.text)))


@dataclass(frozen=True, slots=True)
class Move(Edit):
    """Move a range to position `to` of what is left without it."""

    name: str
    start: int
    stop: int
    to: int

    def _run(self, bench: "Workbench") -> None:
        bench.put(self.name, bench.get(self.name).move(self.start, self.stop, self.to))


@dataclass(frozen=True, slots=True)
class Split(Edit):
    """The string keeps what is before `at`; the rest becomes the new string `into`."""

    name: str
    at: int
    into: str

    def _run(self, bench: "Workbench") -> None:
        left, right = bench.get(self.name).split(self.at)
        bench.put(self.name, left)
        bench.add(self.into, right)


@dataclass(frozen=True, slots=True)
class Extract(Edit):
    """Take a range out of the string; it becomes the new string `into`."""

    name: str
    start: int
    stop: int
    into: str

    def _run(self, bench: "Workbench") -> None:
        rest, piece = bench.get(self.name).extract(self.start, self.stop)
        bench.put(self.name, rest)
        bench.add(self.into, piece)


@dataclass(frozen=True, slots=True)
class Introduce(Edit):
    """Insert the whole string `source`, of this or another version. The source stays."""

    name: str
    at: int
    source: str
    version: "int | Version | None" = None

    def _run(self, bench: "Workbench") -> None:
        Insert(self.name, self.at, Slice(self.source, version=self.version))._run(bench)


@dataclass(frozen=True, slots=True)
class Concat(Edit):
    """Append the string `source`, of this or another version, in place or as the new `into`."""

    name: str
    source: str
    into: str | None = None
    version: "int | Version | None" = None

    def _run(self, bench: "Workbench") -> None:
        both = bench.get(self.name) + bench.string(Slice(self.source, version=self.version))
        if self.into is None:
            bench.put(self.name, both)
        else:
            bench.add(self.into, both)


@dataclass(frozen=True, slots=True)
class Repeat(Edit):
    """Replace the string by `times` copies of itself."""

    name: str
    times: int

    def _run(self, bench: "Workbench") -> None:
        times = index(self.times)
        if times < 0:
            raise ValueError(f"a string cannot be repeated {shown(times)} times")
        bench.plain = False
        bench.put(self.name, bench.get(self.name) * times)


@dataclass(frozen=True, slots=True)
class Drop(Edit):
    """Leave a string out of the new version."""

    name: str

    def _run(self, bench: "Workbench") -> None:
        bench.drop(self.name)


@dataclass(frozen=True, slots=True, init=False)
class Group(Edit):
    """Several edits that make one version. Each sees the result of those before it."""

    edits: tuple[Edit, ...]

    def __init__(self, edits: Iterable[Edit]) -> None:
        if isinstance(edits, str) or not isinstance(edits, Iterable):
            raise TypeError(f"expected an edit or a list of edits, not {type(edits).__name__}")
        steps: list[Edit] = []
        for edit in edits:
            if edit is None:  # `steps_of` lets it pass, as the first version's edit
                raise TypeError("an edit is a Create, Insert, Delete, …, not None")
            steps += steps_of(edit)
        object.__setattr__(self, "edits", tuple(steps))

    def _run(self, bench: "Workbench") -> None:
        bench.run_all(self.edits)


def steps_of(edit: Edit | None) -> Iterator[Edit]:
    """The single edits that `edit` stands for."""
    if isinstance(edit, Group):
        yield from edit.edits
    elif isinstance(edit, Edit):
        yield edit
    elif edit is not None:
        raise TypeError(f"an edit is a Create, Insert, Delete, …, not {type(edit).__name__}")
