"""Which two strings the Differences page shows, and which of them is the reference."""

from typing import NamedTuple

from explorer.core import DynamicString, Version
from explorer.scene.structure.request import counterpart_name
from explorer.scene.words import is_sequence


class ComparedString(NamedTuple):
    version: Version
    name: str | None  # None where the version has nothing to set beside the other string

    @property
    def string(self) -> DynamicString:
        if self.name is None:
            return self.version.history.forest.make_string("")
        return self.version.strings[self.name]

    @property
    def key(self) -> tuple[int, str | None]:
        """It outlasts a switch of the engine."""
        return self.version.id, self.name


def counterpart(selected: ComparedString, other: Version) -> ComparedString:
    """Failing a namesake, a version's only sequence is the reference for each of another's."""
    name = counterpart_name(selected.version, selected.name, other)
    if name is None and 1 in (len(other.strings), len(selected.version.strings)):
        first = ComparedString(other, next(iter(other.strings), None))
        if is_sequence(first.string) and is_sequence(selected.string):
            return first
    return ComparedString(other, name)


def in_order(a: ComparedString, b: ComparedString) -> list[ComparedString]:
    """The reference first: the earlier string of one version, or else the older version.

    A version's only string comes before a collection that lacks it, whichever is older.
    """
    if a.version is b.version:
        first = next((name for name in a.version.strings if name in (a.name, b.name)), None)
        return [a, b] if first == a.name else [b, a]
    older, newer = sorted((a, b), key=lambda each: each.version.id)
    alone = len(newer.version.strings) == 1 < len(older.version.strings)
    if alone and older.name is not None and newer.name not in older.version.strings:
        return [newer, older]
    return [older, newer]
