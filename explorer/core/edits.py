"""Edits as plain values. They name strings and versions, so they replay on any engine.

Each kind says how it runs and, in its footprint, what it reads, writes and borrows. The other
layers ask the footprint, and so need no case for each kind.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from operator import index
from typing import Any, NamedTuple, SupportsIndex

from explorer.core.strings import DynamicString
from explorer.core.support.limits import shown
from explorer.core.support.progress import report
from explorer.core.working_copy import Numbered, WorkingCopy

END = -1
"""In a footprint's `place`: the end of the string, wherever that is."""


def _plain_ints(value: object, *names: str) -> None:
    """Store NumPy's integers as ints: they overflow in sums, and print as calls in a script."""
    for name in names:
        number = getattr(value, name)
        if number is not None and type(number) is not int and isinstance(number, SupportsIndex):
            object.__setattr__(value, name, index(number))


def _setters(kind: Any) -> list[Callable[[Any, Any], None]]:
    """What fills each field. For the edits of a long log, it is faster than `__setattr__`."""
    return [getattr(kind, field.name).__set__ for field in fields(kind)]


@dataclass(frozen=True, slots=True)
class Slice:
    """A range of a named string, used without copying its characters.

    `version` (a Version or its id) borrows it from another version.
    """

    name: str
    start: int = 0
    stop: int | None = None
    version: int | Numbered | None = None

    def __post_init__(self) -> None:
        _plain_ints(self, "start", "stop", "version")


class Footprint(NamedTuple):
    """What one edit touches, known without running it."""

    reads: tuple[str, ...]  # the strings that it starts from
    writes: tuple[str, ...]  # those that it changes, adds or drops, the main one first
    piece: str | Slice = ""  # what it brings: new text, or a range that it borrows
    place: tuple[int, int] | None = None  # the range of `writes[0]` that gives way to the piece
    moved_to: int | None = None  # where that range goes, if it stays in the string

    @property
    def subject(self) -> str:
        """The string that the edit is about."""
        return (self.reads + self.writes)[0]

    @property
    def text(self) -> str:
        """The new text that it brings."""
        return self.piece if isinstance(self.piece, str) else ""

    @property
    def borrows(self) -> Slice | None:
        return self.piece if isinstance(self.piece, Slice) else None


class Edit:
    """What turns a version into its child."""

    __slots__ = ()

    def _run(self, copy: WorkingCopy) -> None:
        raise NotImplementedError

    def _footprint(self) -> Footprint:
        raise NotImplementedError(f"{type(self).__name__} does not say what it reads and writes")


@dataclass(frozen=True, slots=True)
class Create(Edit):
    """Add a string under a name that is not in use."""

    name: str
    text: str | Slice

    def _run(self, copy: WorkingCopy) -> None:
        copy.add(self.name, _string(copy, self.text))

    def _footprint(self) -> Footprint:
        return Footprint((), (self.name,), self.text)


@dataclass(frozen=True, slots=True)
class Insert(Edit):
    name: str
    at: int
    text: str | Slice

    def __init__(self, name: str, at: int, text: str | Slice) -> None:
        _insert_name(self, name)
        _insert_at(self, at)
        _insert_text(self, text)
        if type(at) is not int:
            self.__post_init__()

    def __post_init__(self) -> None:
        _plain_ints(self, "at")

    def _run(self, copy: WorkingCopy) -> None:
        copy.put(self.name, copy.get(self.name).insert(self.at, _piece(copy, self.text)))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), self.text, (self.at, self.at))


_insert_name, _insert_at, _insert_text = _setters(Insert)


@dataclass(frozen=True, slots=True)
class Delete(Edit):
    name: str
    start: int
    stop: int

    def __init__(self, name: str, start: int, stop: int) -> None:
        _delete_name(self, name)
        _delete_start(self, start)
        _delete_stop(self, stop)
        if type(start) is not int or type(stop) is not int:
            self.__post_init__()

    def __post_init__(self) -> None:
        _plain_ints(self, "start", "stop")

    def _run(self, copy: WorkingCopy) -> None:
        copy.put(self.name, copy.get(self.name).delete(self.start, self.stop))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), "", (self.start, self.stop))


_delete_name, _delete_start, _delete_stop = _setters(Delete)


@dataclass(frozen=True, slots=True)
class Replace(Edit):
    name: str
    start: int
    stop: int
    text: str | Slice

    def __init__(self, name: str, start: int, stop: int, text: str | Slice) -> None:
        _replace_name(self, name)
        _replace_start(self, start)
        _replace_stop(self, stop)
        _replace_text(self, text)
        if type(start) is not int or type(stop) is not int:
            self.__post_init__()

    def __post_init__(self) -> None:
        _plain_ints(self, "start", "stop")

    def _run(self, copy: WorkingCopy) -> None:
        string = copy.get(self.name)
        copy.put(self.name, string.replace(self.start, self.stop, _piece(copy, self.text)))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), self.text, (self.start, self.stop))


_replace_name, _replace_start, _replace_stop, _replace_text = _setters(Replace)


@dataclass(frozen=True, slots=True)
class Move(Edit):
    """Move a range to position `to` of what is left without it."""

    name: str
    start: int
    stop: int
    to: int

    def __post_init__(self) -> None:
        _plain_ints(self, "start", "stop", "to")

    def _run(self, copy: WorkingCopy) -> None:
        copy.put(self.name, copy.get(self.name).move(self.start, self.stop, self.to))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), "", (self.start, self.stop), self.to)


@dataclass(frozen=True, slots=True)
class Split(Edit):
    """The string keeps what is before `at`; the rest becomes the new string `into`."""

    name: str
    at: int
    into: str

    def __post_init__(self) -> None:
        _plain_ints(self, "at")

    def _run(self, copy: WorkingCopy) -> None:
        left, right = copy.get(self.name).split(self.at)
        copy.put(self.name, left)
        copy.add(self.into, right)

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name, self.into), "", (self.at, END))


@dataclass(frozen=True, slots=True)
class Extract(Edit):
    """Take a range out of the string; it becomes the new string `into`."""

    name: str
    start: int
    stop: int
    into: str

    def __post_init__(self) -> None:
        _plain_ints(self, "start", "stop")

    def _run(self, copy: WorkingCopy) -> None:
        rest, piece = copy.get(self.name).extract(self.start, self.stop)
        copy.put(self.name, rest)
        copy.add(self.into, piece)

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name, self.into), "", (self.start, self.stop))


@dataclass(frozen=True, slots=True)
class Introduce(Edit):
    """Insert the whole string `source`, of this or another version. The source stays."""

    name: str
    at: int
    source: str
    version: int | Numbered | None = None

    def __post_init__(self) -> None:
        _plain_ints(self, "at", "version")

    def _run(self, copy: WorkingCopy) -> None:
        Insert(self.name, self.at, Slice(self.source, version=self.version))._run(copy)

    def _footprint(self) -> Footprint:
        source = Slice(self.source, version=self.version)
        return Footprint((self.name,), (self.name,), source, (self.at, self.at))


@dataclass(frozen=True, slots=True)
class Concat(Edit):
    """Append the string `source`, of this or another version, in place or as the new `into`."""

    name: str
    source: str
    into: str | None = None
    version: int | Numbered | None = None

    def __post_init__(self) -> None:
        _plain_ints(self, "version")

    def _run(self, copy: WorkingCopy) -> None:
        both = copy.get(self.name) + _string(copy, Slice(self.source, version=self.version))
        if self.into is None:
            copy.put(self.name, both)
        else:
            copy.add(self.into, both)

    def _footprint(self) -> Footprint:
        source = Slice(self.source, version=self.version)
        if self.into is None:
            return Footprint((self.name,), (self.name,), source, (END, END))
        return Footprint((self.name,), (self.into,), source)


@dataclass(frozen=True, slots=True)
class Repeat(Edit):
    """Replace the string by `times` copies of itself."""

    name: str
    times: int

    def __post_init__(self) -> None:
        _plain_ints(self, "times")

    def _run(self, copy: WorkingCopy) -> None:
        times = index(self.times)
        if times < 0:
            raise ValueError(f"a string cannot be repeated {shown(times)} times")
        copy.no_repeated_nodes = False
        copy.put(self.name, copy.get(self.name) * times)

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,))


@dataclass(frozen=True, slots=True)
class Drop(Edit):
    """Leave a string out of the new version."""

    name: str

    def _run(self, copy: WorkingCopy) -> None:
        copy.drop(self.name)

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,))


@dataclass(frozen=True, slots=True)
class Rename(Edit):
    """Give a string a name that is not in use. It keeps all its nodes."""

    name: str
    into: str

    def _run(self, copy: WorkingCopy) -> None:
        copy.add(self.into, copy.get(self.name))
        copy.drop(self.name)

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.into, self.name))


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

    def _run(self, copy: WorkingCopy) -> None:
        made = self._made_together(copy)
        for done, edit in enumerate(self.edits):
            if done % 256 == 255:
                report("Editing", done, len(self.edits))
            if done in made:
                copy.add(footprint(edit).subject, made.pop(done))
            else:
                edit._run(copy)

    def _made_together(self, copy: WorkingCopy) -> dict[int, DynamicString]:
        """The texts of several `Create`s are made first, so that they are compressed as one."""
        texts = {
            done: edit.text
            for done, edit in enumerate(self.edits)
            if type(edit) is Create and isinstance(edit.text, str)
        }
        if len(texts) < 2:
            return {}
        return dict(zip(texts, copy.forest.make_strings(texts.values()), strict=True))


def steps_of(edit: Edit | None) -> Iterator[Edit]:
    """The single edits that `edit` stands for."""
    if isinstance(edit, Group):
        yield from edit.edits
    elif isinstance(edit, Edit):
        yield edit
    elif edit is not None:
        raise TypeError(f"an edit is a Create, Insert, Delete, …, not {type(edit).__name__}")


def footprint(edit: Edit) -> Footprint:
    """Of a single edit. A group has one for each of `steps_of(group)`."""
    return edit._footprint()


def footprints(edit: Edit | None) -> Iterator[Footprint]:
    return map(footprint, steps_of(edit))


def names_written(edit: Edit | None) -> list[str]:
    """The names that an edit or a group writes to, the main one first."""
    return list(dict.fromkeys(name for each in footprints(edit) for name in each.writes))


def lenders_of(edit: Edit | None) -> set[object]:
    """The `version` of everything that a stored edit borrows."""
    return {each.borrows.version for each in footprints(edit) if each.borrows}


def text_brought(edit: Edit | None) -> int:
    """The number of new characters that an edit or a group brings."""
    return sum(len(each.text) for each in footprints(edit))


def with_ids(value: Any) -> Any:
    """An edit with ids for the versions that it names, so that it holds no history."""
    if isinstance(value, Group):
        return Group(map(with_ids, value.edits))
    if isinstance(value, Edit | Slice) and is_dataclass(value):
        held = ((field.name, getattr(value, field.name)) for field in fields(value))
        changes = {name: new for name, old in held if (new := with_ids(old)) is not old}
        return replace(value, **changes) if changes else value
    return getattr(value, "id", value)


def _piece(copy: WorkingCopy, text: str | Slice) -> str | DynamicString:
    if isinstance(text, str):
        return text
    if not isinstance(text, Slice):
        raise TypeError(
            f"an edit's text is a str or a Slice of a named string, not {type(text).__name__}"
        )
    source = copy.borrow(text.name, text.version)
    source.chunks(text.start, text.stop)  # refuses a range that slicing would clamp
    return source[text.start : text.stop]


def _string(copy: WorkingCopy, text: str | Slice) -> DynamicString:
    piece = _piece(copy, text)
    return copy.forest.make_string(piece) if isinstance(piece, str) else piece
