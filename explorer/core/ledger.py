"""A history by version ids: for reading a million versions in bulk, and for replaying a log."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol
from weakref import WeakKeyDictionary, ref

from explorer.core.columns import Columns, Credit
from explorer.core.edits import Edit
from explorer.core.history import History, Version
from explorer.core.nodes.node import Node
from explorer.core.provenance.lineage import CharLocation, writers
from explorer.core.provenance.pruning import hidden_by
from explorer.core.provenance.sites import Sites
from explorer.core.strings import DynamicString, Forest
from explorer.core.support.progress import let_other_threads_run
from explorer.core.working_copy import WorkingCopy

_EARLY_VERSIONS = 1000
_NODES_AT_ONCE = 200_000  # are freed in a few milliseconds
_SITES: "WeakKeyDictionary[History, Sites]" = WeakKeyDictionary()


class Ledger(Protocol):
    """What is known of each version, by id. It is read-only, and grows with its history."""

    @property
    def parent(self) -> Sequence[int]:
        """-1 for version 0."""

    @property
    def edit(self) -> Sequence[Edit | None]: ...

    @property
    def new_nodes(self) -> Sequence[int]: ...

    @property
    def length(self) -> Sequence[int]:
        """Of all its strings together."""

    @property
    def rotations(self) -> Sequence[int]:
        """Bit k is set where its edit met case k of `ROTATION_CASES`."""

    @property
    def no_repeated_nodes(self) -> Sequence[int]:
        """True where it is certain that no node occurs twice in any one of its strings."""

    @property
    def label(self) -> Mapping[int, str]: ...

    @property
    def note(self) -> Mapping[int, str]: ...

    @property
    def links(self) -> Mapping[int, tuple[int, ...]]: ...

    @property
    def credit(self) -> Mapping[int, Credit]: ...

    @property
    def bookmarks(self) -> Set[int]: ...

    @property
    def discarded(self) -> Set[int]:
        """Those that were discarded themselves. Their descendants go with them."""


def ledger(history: History) -> Ledger:
    return history._columns


def snapshot(history: History) -> History:
    """The history as it is now, which later edits and labels do not change. It shares the nodes."""
    return _history_over(history.forest, history._columns_copier()())


def snapshot_for_later(history: History) -> Callable[[], AbstractContextManager[History]]:
    """A `snapshot` of now that is copied later, on any thread, and freed when its block ends."""
    copy_columns = history._columns_copier()

    @contextmanager
    def taken() -> Iterator[History]:
        frozen = _history_over(history.forest, copy_columns())
        try:
            yield frozen
        finally:
            while frozen._columns.roots:
                frozen._columns.drop(50_000)
                let_other_threads_run()

    return taken


def _history_over(forest: Forest, columns: Columns) -> History:
    history = History.__new__(History)
    history._begin(forest, columns)
    return history


def string_at(history: History, number: int, name: str) -> DynamicString | None:
    """A version's string, without making a `Version`."""
    root = history._columns.roots[number].get(name)
    return None if root is None else history.forest._wrap(root)


def writers_at(history: History, place: CharLocation) -> Iterator[CharLocation]:
    """Where a character was written, then the one that it replaced, and so on."""
    return writers(history._columns, place)


def sites_of(history: History) -> Sites:
    """The one `Sites` that all who ask about a history share."""
    return _SITES.get(history) or _SITES.setdefault(history, Sites(history))


def newest_shown(history: History) -> Version:
    """The newest version that is not hidden as discarded."""
    columns = history._columns
    return history._version(
        hidden_by(columns.discarded, columns.parent, len(columns.roots)).rindex(0)
    )


def fingerprint_at(history: History, number: int, name: str) -> int:
    """The fingerprint of a version's string; 0 where it has none of that name."""
    root = history._columns.roots[number].get(name)
    return 0 if root is None else root.fingerprint


def apply_at(history: History, parent: int, edit: Edit) -> int:
    """`History.apply` from id to id, for a long log. The caller has checked `parent`."""
    return history._recorder.apply(parent, edit, history._lend)


def set_links(version: Version, others: tuple[int, ...]) -> None:
    version.history._columns.link(version.id, others)


def set_credit(version: Version, credit: Credit) -> None:
    *parts, tags = credit
    if not isinstance(tags, tuple) or not all(isinstance(part, str) for part in (*parts, *tags)):
        raise TypeError("the author, date, hash, message and tags of a commit are text")
    version.history._columns.credit[version.id] = credit


def amend(history: History, edit: Edit) -> Version:
    """Give the newest version another edit, which is how a run of typing stays one version."""
    return history._amend(edit)


def preview(version: Version, edit: Edit) -> dict[str, DynamicString]:
    """The strings that an edit would write. The history stays as it is."""
    history = version.history
    copy = WorkingCopy(history.forest, history._columns.roots[version.id], history._lend)
    edit._run(copy)
    return {name: copy.get(name) for name in copy.changed}


class ClosedHistory:
    """The contents of a closed history, to be freed a slice at a time once nobody holds it."""

    def __init__(self, history: History) -> None:
        self._history, self._columns = ref(history), history._columns
        self._handles = history._handles
        self._subtrees = _parts_of_the_largest(self._columns)

    def __len__(self) -> int:
        """The number of versions and large subtrees that are not freed yet."""
        return len(self._columns.roots) + len(self._subtrees)

    def is_large(self, versions: int) -> bool:
        return len(self._columns.roots) > versions or bool(self._subtrees)

    def free(self, versions: int) -> bool:
        """Free that many versions, or then a subtree. False while the history is still held."""
        if self._history() is not None:
            return False
        if not self._columns.roots:
            del self._subtrees[-1:]
        self._columns.drop(versions)
        self._handles.drop(versions)
        return True


def _parts_of_the_largest(columns: Columns) -> list[Node]:
    """Subtrees that cover the early version with the most new nodes, if those are very many."""
    made = columns.new_nodes[:_EARLY_VERSIONS]
    most = max(made, default=0)
    if most <= _NODES_AT_ONCE:
        return []
    parts = [root for root in columns.roots[made.index(most)].values() if isinstance(root, Node)]
    while 0 < len(parts) < most // _NODES_AT_ONCE and any(part.height > 0 for part in parts):
        parts = [side for part in parts if part.height > 0 for side in (part.left, part.right)]
    return parts[: 2 * most // _NODES_AT_ONCE]
