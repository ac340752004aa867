"""Following one file back through the commits, across merges, renames and copies."""

from collections.abc import Iterator
from typing import NamedTuple

from explorer.core.support.progress import report
from explorer.formats.readers.git.repository import BadObject, Repository, TreeEntry


class FileAt(NamedTuple):
    """The file in one commit, under the path that it has there."""

    commit: str
    path: bytes


class Change(NamedTuple):
    """A commit that changed the file, or that joined two lines of its changes."""

    commit: str
    entry: TreeEntry
    parents: list[int]  # earlier changes; the first is the one that it continues


class Lineage:
    """`changes` has parents first, and ends with the file as the head has it."""

    def __init__(self, repository: Repository, path: bytes) -> None:
        self._repository = repository
        self.changes: list[Change] = []
        self.unsearched: list[str] = []  # commits where a partial clone may hide a rename
        self._latest: dict[FileAt, list[int]] = {}  # the newest changes behind each
        self._renames: dict[bytes, list[bytes]] = {}  # the paths that each one came from
        self._ends: dict[bytes, dict[str, str]] = {}  # by path, where `_past_unchanged` leads
        head = FileAt(repository.head, path)
        pending = {head: self._visit(head)}  # a stack, as a history is too deep for recursion
        while pending:
            source = next(next(reversed(pending.values())), None)
            if source is None:
                pending.popitem()
            elif source in pending:
                raise BadObject(f"grafts or replacements make {source.commit} its own ancestor")
            elif source not in self._latest:
                if (len(self._latest) + len(pending)) % 16 == 1:
                    self._report(0)
                pending[source] = self._visit(source)

    @property
    def paths(self) -> list[bytes]:
        """Those that the file has had, the head's first."""
        return list(self._ends)

    def reaches(self, commit: str) -> bool:
        """Whether a commit is behind the head, or is the head."""
        return any(
            commit in ends or (commit, path) in self._latest for path, ends in self._ends.items()
        )

    def change_at(self, commit: str) -> int | None:
        """The change that left the file as a commit behind the head has it, if it has it."""
        for path, ends in self._ends.items():
            place = FileAt(ends.get(commit, commit), path)
            if place in self._latest and self._repository.file(*place):
                return self._latest[place][0]
        return None

    def _visit(self, place: FileAt) -> Iterator[FileAt]:
        """Yield each place that the file came from; it is visited before this goes on."""
        if (older := self._past_unchanged(place)) != place:
            yield older
            self._latest[place] = self._latest[older]
            return
        file = self._repository.file
        entry, parents = file(*place), self._repository.parents(place.commit)
        sources = {parent: FileAt(parent, place.path) for parent in parents}
        held = [source for source in sources.values() if file(*source)]
        yield from held  # first, so that the renames along them are known below
        for parent, source in sources.items():
            if source not in held:
                former = self._known_rename(parent, place) if len(parents) > 1 else None
                if entry and not held:
                    former = self._search_rename(parent, place)
                sources[parent] = FileAt(parent, former or place.path)
                yield sources[parent]
        self._latest[place] = self._record_change(place, entry, list(sources.values()))

    def _past_unchanged(self, place: FileAt) -> FileAt:
        """The nearest commit from here back that is a merge or a root, or that changed the file."""
        file, parents_of = self._repository.file, self._repository.parents
        (commit, path), passed = place, set[str]()
        entry, ends = file(commit, path), self._ends.setdefault(path, {})
        while commit not in ends and commit not in passed:
            parents = parents_of(commit)
            if len(parents) != 1 or file(parents[0], path) != entry:
                break
            passed.add(commit)
            commit = parents[0]
            if len(passed) % 256 == 0:
                self._report(len(passed))
        end = ends.get(commit, commit)
        ends.update(dict.fromkeys(passed, end))
        return FileAt(end, path)

    def _report(self, passed: int) -> None:
        report("Walking the commits", passed + sum(map(len, self._ends.values())), 0)

    def _record_change(
        self, place: FileAt, entry: TreeEntry | None, sources: list[FileAt]
    ) -> list[int]:
        before = list(dict.fromkeys(k for source in sources for k in self._latest[source]))
        for source in sources:
            if source.path == place.path and self._repository.file(*source) == entry:
                kept = self._latest[source]
                if len(sources) == 1 or self._descend_from(kept, before):
                    return kept
        if entry is None:
            return before
        self.changes.append(Change(place.commit, entry, before))
        return [len(self.changes) - 1]

    def _descend_from(self, changes: list[int], ancestors: list[int]) -> bool:
        """Whether each of `ancestors` is among `changes` or leads to one of them."""
        wanted, seen, pending = set(ancestors) - set(changes), set(changes), list(changes)
        oldest = min(wanted, default=0)
        while wanted and pending:
            for parent in self.changes[pending.pop()].parents:
                if parent >= oldest and parent not in seen:
                    seen.add(parent)
                    wanted.discard(parent)
                    pending.append(parent)
        return not wanted

    def _search_rename(self, parent: str, place: FileAt) -> bytes | None:
        try:
            former = self._repository.former_path(parent, *place)
        except BadObject:
            if self._repository.promisor is None:
                raise
            self.unsearched.append(place.commit)
            return None
        if former:
            self._renames.setdefault(place.path, []).append(former)
        return former

    def _known_rename(self, parent: str, merge: FileAt) -> bytes | None:
        """The path that the file still has on a branch that did not see it renamed."""
        file, paths = self._repository.file, [merge.path]
        for path in paths:
            paths += (each for each in self._renames.get(path, ()) if each not in paths)
        gone = (path for path in paths if file(parent, path) and not file(merge.commit, path))
        return next(gone, None)
