"""`History` and `Version`, the public API of the tree of versions. Each refers to the other.

A history keeps its versions in columns and hands out `Version` objects on demand. A million
versions then cost the garbage collector little, and freeing a deep history recurses nowhere.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import index
from typing import Any, overload
from weakref import WeakSet

from explorer.core.columns import Columns
from explorer.core.edits import Edit, Group
from explorer.core.handle_cache import HandleCache
from explorer.core.history_copies import copy_all_versions, copy_kept_versions
from explorer.core.nodes.node import Node
from explorer.core.nodes.stamps import role_of, stamp_of
from explorer.core.nodes.view import NodeView, views
from explorer.core.nodes.walks import stamped
from explorer.core.provenance.lineage import writers
from explorer.core.recorder import VersionRecorder
from explorer.core.strings import DynamicString, Forest
from explorer.core.support.limits import shown
from explorer.core.trace.edit_trace import Rerun, trace_edit
from explorer.core.trace.step_list import step_list
from explorer.core.trace.steps import Step
from explorer.core.version_strings import VersionStrings
from explorer.core.working_copy import NO_ROOTS, Numbered, Roots, WorkingCopy
from explorer.notebook_hook import drawn

LIVE_HISTORIES: "WeakSet[History]" = WeakSet()
"""Every history in use, for finding the one that a given string belongs to."""


class History:
    """Versions of named strings. Any version can be edited; none ever changes.

    Any number of threads may edit and read at once. Edits run one at a time; readers never wait,
    and see a version whole or not at all.
    """

    def __init__(self, forest: Forest) -> None:
        if not isinstance(forest, Forest):
            raise TypeError(f"a history needs a Forest, not {type(forest).__name__}")
        self._begin(forest, Columns())
        with self._recorder.lock:
            self._recorder.record(-1, None, WorkingCopy(forest, NO_ROOTS, self._lend), 0, None)
        LIVE_HISTORIES.add(self)

    def _begin(self, forest: Forest, columns: Columns) -> None:
        self._forest, self._columns = forest, columns
        self._recorder = VersionRecorder(forest, columns)
        # A subclass may hold versions, which is a cycle that the collector must be able to see.
        self._handles = HandleCache(Version, tracked=type(self) is not History)

    @property
    def forest(self) -> Forest:
        return self._forest

    @property
    def root(self) -> "Version":
        return self._version(0)

    @property
    def versions(self) -> Sequence["Version"]:
        return _Versions(self)

    def apply(
        self,
        version: "Version",
        edit: Edit | Iterable[Edit],
        *,
        label: str = "",
        note: str = "",
        links: Iterable["Version"] = (),
    ) -> "Version":
        """Edit `version` and return its new child. A refused edit changes nothing.

        Several edits make one version. `links` are further versions that it draws on.
        """
        parent = self._id(version)
        if not isinstance(edit, Edit):
            edit = Group(edit)
        label, note = _text(label), _text(note)
        linked = tuple(map(self._id, links)) if links else ()
        extras = (linked, label, note) if linked or label or note else None
        return self._handles.get(self, self._recorder.apply(parent, edit, self._lend, extras))

    def replay(self, forest: Forest) -> "History":
        """The same versions, made again in another forest."""
        source, other = self._columns_copier()(), History(forest)
        copy_all_versions(source, other._recorder, other._lend)
        return other

    def pruned(self) -> "History":
        """A new history without the discarded versions. The others are numbered afresh.

        Text that was borrowed from a discarded version becomes plain text.
        """
        source, old = self._columns_copier()(), self._forest
        other = History(Forest(old.engine, modulus=old.modulus, base=old.base))
        copy_kept_versions(source, other._recorder, other._lend)
        return other

    def __repr__(self) -> str:
        return f"<History of {len(self.versions)} versions on {self._forest.engine}>"

    def _repr_html_(self) -> str | None:
        return drawn(self, "html")

    def _repr_svg_(self) -> str | None:
        return drawn(self)

    def _columns_copier(self) -> Callable[[], Columns]:
        with self._recorder.lock:
            return self._columns.copier()

    def _amend(self, edit: Edit) -> "Version":
        return self._version(self._recorder.amend(edit, self._lend))

    def _version(self, number: int) -> "Version":
        return self._handles.get(self, number)

    def _id(self, version: "Version") -> int:
        if not isinstance(version, Version):
            raise TypeError(f"expected a Version, not {type(version).__name__}")
        if version._history is not self:
            raise ValueError(f"version {version.id} belongs to another history")
        return version._id

    def _lend(self, version: int | Numbered) -> tuple[int, Roots]:
        number = self._id(version) if isinstance(version, Version) else index(version)  # type: ignore[arg-type]
        if not 0 <= number < len(self._columns.roots):
            raise IndexError(_no_version(number, len(self._columns.roots)))
        return number, self._columns.roots[number]

    def _maker(self, node: NodeView) -> "Version | None":
        """The version whose edit made a node; None for a node from outside this history."""
        stamps, stamp = self._columns.stamp, stamp_of(node._node)
        number = bisect_left(stamps, stamp)
        found = number < len(self._columns.roots) and stamps[number] == stamp
        return self._version(number) if found else None


class Version:
    """A set of named strings, and the edit that made it from its parent."""

    __slots__ = ("__weakref__", "_history", "_id")

    def __init__(self, history: History, number: int) -> None:
        self._history = history
        self._id = number

    @property
    def id(self) -> int:
        return self._id

    @property
    def history(self) -> History:
        return self._history

    @property
    def parent(self) -> "Version | None":
        return self._history._version(self._history._columns.parent[self._id]) if self._id else None

    @property
    def children(self) -> Sequence["Version"]:
        """Oldest first."""
        columns = self._history._columns
        found, child = [], columns.last_child[self._id]
        while child >= 0:
            found.append(self._history._version(child))
            child = columns.previous_sibling[child]
        return found[::-1]

    @property
    def links(self) -> Sequence["Version"]:
        """The versions besides its parent that it borrowed from or merged."""
        return [self._history._version(k) for k in self._history._columns.links.get(self._id, ())]

    @property
    def edit(self) -> Edit | None:
        return self._history._columns.edit[self._id]

    @property
    def label(self) -> str:
        return self._history._columns.label.get(self._id, "")

    @label.setter
    def label(self, text: str) -> None:
        self._annotate(self._history._columns.label, text)

    @property
    def note(self) -> str:
        return self._history._columns.note.get(self._id, "")

    @note.setter
    def note(self, text: str) -> None:
        self._annotate(self._history._columns.note, text)

    @property
    def bookmarked(self) -> bool:
        return self._id in self._history._columns.bookmarks

    @bookmarked.setter
    def bookmarked(self, marked: bool) -> None:
        if marked:
            self._history._columns.bookmarks.add(self._id)
        else:
            self._history._columns.bookmarks.discard(self._id)

    @property
    def discarded(self) -> bool:
        """Set, it hides this version and its descendants, whose own flags stay as they are."""
        return self._id in self._history._columns.discarded

    @discarded.setter
    def discarded(self, gone: bool) -> None:
        if not gone:
            self._history._columns.discarded.discard(self._id)
        elif self._id:
            self._history._columns.discarded.add(self._id)
        else:
            raise ValueError("version 0 cannot be discarded; discard its children instead")

    @property
    def strings(self) -> Mapping[str, DynamicString]:
        """By name, in the order in which the names first appeared in the history."""
        forest, columns = self._history._forest, self._history._columns
        return VersionStrings(forest, self._id, columns.roots[self._id], columns.name_order)

    def origin(self, name: str, position: int) -> "tuple[Version, str, int]":
        """The version that wrote a character, and the string and position that it has there."""
        length, at = len(self.strings[name]), index(position)
        if not 0 <= at < length:
            raise IndexError(
                f"there is no character at {shown(at)}; {name!r} has {length:,} characters"
            )
        number, name, at = next(writers(self._history._columns, (self._id, name, at)))
        return self._history._version(number), name, at

    def new_nodes(self) -> list[NodeView]:
        """The nodes that its edit created and that it keeps, in time linear in their number."""
        return views(stamped(self._changed_roots(), self._stamp))

    def trace(self, *, expand: bool = False) -> list[Step]:
        """The steps of its edit, from running the real algorithm again on its parent.

        Building a text is one step; with `expand`, a small one takes a step for each node.
        A notebook shows the list, or a slice of it, as a player.
        """
        return step_list(trace_edit(self._rerun(), expand), self, self.edit, expand)

    def role(self, node: NodeView) -> str:
        """What one of its nodes is to it: "fresh", "copied", "rotated" or "shared"."""
        if not isinstance(node, NodeView):
            raise TypeError(f"a role belongs to a node, not {type(node).__name__}")
        return role_of(node._node) if stamp_of(node._node) == self._stamp else "shared"

    def __repr__(self) -> str:
        return (
            f"<Version {self._id} {self.label[:40]!r}>" if self.label else f"<Version {self._id}>"
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(drawn(self, "text"))

    def _repr_html_(self) -> str | None:
        return drawn(self, "html")

    def _repr_svg_(self) -> str | None:
        return drawn(self)

    def _annotate(self, column: dict[int, str], text: str) -> None:
        if _text(text):
            column[self._id] = text
        else:
            column.pop(self._id, None)

    @property
    def _stamp(self) -> int:
        return self._history._columns.stamp[self._id]

    def _rerun(self) -> Rerun:
        history, columns = self._history, self._history._columns
        before, after = columns.roots[max(0, columns.parent[self._id])], columns.roots[self._id]
        made = columns.new_nodes[self._id]
        return Rerun(history.forest, self.edit, before, after, history._lend, self._stamp, made)

    def _changed_roots(self) -> list[Node]:
        return self._history._columns.changed_roots(self._id)


def _text(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"a label or note is a str, not {type(text).__name__}")
    return text


def _no_version(number: int, count: int) -> str:
    return f"there is no version {shown(number)}; the history has versions 0 to {count - 1}"


class _Versions(Sequence[Version]):
    def __init__(self, history: History) -> None:
        self._history = history

    def __len__(self) -> int:
        return len(self._history._columns.roots)

    @overload
    def __getitem__(self, key: int) -> Version: ...
    @overload
    def __getitem__(self, key: slice) -> list[Version]: ...
    def __getitem__(self, key: int | slice) -> Version | list[Version]:
        count = len(self)
        if isinstance(key, slice):
            return [self._history._version(number) for number in range(count)[key]]
        if not -count <= index(key) < count:
            raise IndexError(_no_version(index(key), count))
        return self._history._version(index(key) % count)
