"""The kinds of edit, as plain values. They name strings and versions, so replay on any engine."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import index

from explorer.core.edit_arguments import Slice, field_setters, piece_of, store_plain_ints, string_of
from explorer.core.footprint import END, Footprint
from explorer.core.strings import DynamicString
from explorer.core.support.limits import shown
from explorer.core.support.progress import report
from explorer.core.working_copy import Numbered, WorkingCopy


class Edit:
    """What turns a version into its child."""

    __slots__ = ()

    def __post_init__(self) -> None:
        store_plain_ints(self)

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
        copy.add(self.name, string_of(copy, self.text))

    def _footprint(self) -> Footprint:
        return Footprint((), (self.name,), self.text)


@dataclass(frozen=True, slots=True)
class Insert(Edit):
    name: str
    at: int
    text: str | Slice

    # A long log makes millions of inserts, deletes and replaces, so these three set their fields
    # by a faster way than a frozen dataclass does.
    def __init__(self, name: str, at: int, text: str | Slice) -> None:
        _insert_name(self, name)
        _insert_at(self, at)
        _insert_text(self, text)
        if type(at) is not int:
            self.__post_init__()

    def _run(self, copy: WorkingCopy) -> None:
        copy.put(self.name, copy.get(self.name).insert(self.at, piece_of(copy, self.text)))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), self.text, (self.at, self.at))


_insert_name, _insert_at, _insert_text = field_setters(Insert)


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

    def _run(self, copy: WorkingCopy) -> None:
        copy.put(self.name, copy.get(self.name).delete(self.start, self.stop))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), "", (self.start, self.stop))


_delete_name, _delete_start, _delete_stop = field_setters(Delete)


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

    def _run(self, copy: WorkingCopy) -> None:
        string = copy.get(self.name)
        copy.put(self.name, string.replace(self.start, self.stop, piece_of(copy, self.text)))

    def _footprint(self) -> Footprint:
        return Footprint((self.name,), (self.name,), self.text, (self.start, self.stop))


_replace_name, _replace_start, _replace_stop, _replace_text = field_setters(Replace)


@dataclass(frozen=True, slots=True)
class Move(Edit):
    """Move a range to position `to` of what is left without it."""

    name: str
    start: int
    stop: int
    to: int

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

    def _run(self, copy: WorkingCopy) -> None:
        both = copy.get(self.name) + string_of(copy, Slice(self.source, version=self.version))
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

    def _run(self, copy: WorkingCopy, before_each: Callable[[], None] | None = None) -> None:
        made = self._made_together(copy)
        for done, edit in enumerate(self.edits):
            if done % 256 == 255:
                report("Editing", done, len(self.edits))
            if before_each:
                before_each()
            if done in made:
                copy.add(edit._footprint().subject, made.pop(done))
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
