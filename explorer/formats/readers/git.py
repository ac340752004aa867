"""A tracked file's history, from its git repository.

There is a version for each commit that `git log -- FILE` lists from HEAD and in which the file
exists, and renames are followed. A merge continues its first parent and links to the others.
The label is the short hash, the note is the subject, and the string is named `text`.
"""

import os
import stat
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from dulwich.diff_tree import RenameDetector
from dulwich.errors import ChecksumMismatch, FileFormatException, NotGitRepository, NotTreeError
from dulwich.object_store import tree_lookup_path
from dulwich.objects import Blob, Commit, ObjectID, RawObjectID, ShaFile, SubmoduleEncountered
from dulwich.repo import Repo

from explorer.core import Create, Edit, Forest, History
from explorer.core.interface import text_brought
from explorer.core.support.progress import report
from explorer.formats import memory_limit, text_encodings
from explorer.formats.errors import ReadError, unreachable
from explorer.formats.memory_estimate import Size
from explorer.formats.readers.plan import Options, one
from explorer.formats.readers.text_edits import edits_between

_NAME = "text"


class _Place(NamedTuple):
    """The file in one commit, under the path that it has there."""

    commit: ObjectID
    path: bytes


class _Revision(NamedTuple):
    """A version that is not built yet."""

    parents: list[int]  # by id; the first is the one that it continues
    edits: Sequence[Edit]
    length: int
    label: str
    note: str


def read(path: Path, options: Options) -> History:
    engine = "avl" if options.engine == "auto" else options.engine
    guesses: dict[str, str] = {}

    def decode(data: bytes, place: str) -> str:
        content, guess = text_encodings.decode(data, path, "git", options.encoding, place)
        if guess:
            guesses.setdefault(guess.encoding, guess.remark(f"{path.name} in {place}"))
        return content

    with memory_limit.watching(path, "git") as limit:
        try:
            history = _built(_revisions(path, decode), engine, limit)
        except OSError as error:
            raise unreachable(path, "git", error) from None
    options.remarks.extend(guesses.values())
    return history


def _built(revisions: list[_Revision], engine: str, limit: memory_limit.Limit) -> History:
    edits = [edit for revision in revisions for edit in revision.edits]
    lengths = [revision.length for revision in revisions]
    characters = sum(map(text_brought, edits))
    limit.require(Size(len(revisions), max(lengths), characters, len(edits), sum(lengths)), engine)
    history = History(Forest(engine))
    for done, (parents, steps, _, label, note) in enumerate(revisions):
        report("Making versions", done, len(revisions))
        first, *others = [history.versions[number] for number in parents]
        history.apply(first, one(steps), label=label, note=note, links=others)
    return history


def _revisions(path: Path, decode: Callable[[bytes, str], str]) -> list[_Revision]:
    target = path.absolute().parent.resolve() / path.name
    try:
        repo = Repo.discover(str(next(folder for folder in target.parents if folder.is_dir())))
    except NotGitRepository:
        raise ReadError(path, "git", "it is not inside a git repository") from None
    with repo:
        try:
            head = repo.head()
        except KeyError:
            raise ReadError(path, "git", "its repository has no commits yet") from None
        inside = target.relative_to(Path(repo.path).resolve()).as_posix()
        try:
            place = _Place(head, inside.encode("utf-8", "surrogateescape"))
            revisions = list(_Walk(repo).revisions(place, decode))
        except (KeyError, ChecksumMismatch, FileFormatException, zlib.error) as error:
            os.listdir(Path(repo.commondir(), "objects"))  # raises if the whole store has gone
            cause = f"an object of its repository is missing or damaged ({error}); try git fsck"
            raise ReadError(path, "git", cause) from None
    if not revisions:
        raise ReadError(path, "git", "no commit of the current branch holds it as a file")
    return revisions


class _Walk:
    """Follows one file back through a repository's commits, across merges and renames."""

    def __init__(self, repo: Repo) -> None:
        self.repo = repo
        self._entries: dict[_Place, tuple[int, ObjectID] | None] = {}

    def revisions(self, head: _Place, decode: Callable[[bytes, str], str]) -> Iterator[_Revision]:
        order, parents = self._changes(head)
        prefixes = Counter(place.commit[:7] for place in order)
        numbers = {place: number for number, place in enumerate(order, 1)}

        def label(place: _Place) -> str:
            return place.commit[: 7 if prefixes[place.commit[:7]] == 1 else 12].decode()

        @lru_cache(2)  # a commit mostly continues the one before
        def text(place: _Place) -> str:
            entry = self._entry(place)
            assert entry is not None
            blob = self.repo[entry[1]]
            assert isinstance(blob, Blob)
            return decode(blob.data, f"commit {label(place)}")

        for done, place in enumerate(order):
            report("Reading commits", done, len(order))
            before = parents[place]
            old, new = text(before[0]) if before else None, text(place)
            edits = [Create(_NAME, new)] if old is None else edits_between(_NAME, old, new)
            ids = [numbers[parent] for parent in before] or [0]
            yield _Revision(ids, edits, len(new), label(place), self._subject(place))

    def _changes(self, head: _Place) -> tuple[list[_Place], dict[_Place, list[_Place]]]:
        """The commits that changed the file, parents first, each with the changes before it."""
        sources: dict[_Place, tuple[bool, list[_Place]]] = {}
        latest: dict[_Place, list[_Place]] = {}  # the changes that a commit's file goes back to
        parents: dict[_Place, list[_Place]] = {}
        pending = [head]
        while pending:
            place = pending[-1]
            if place not in sources:
                report("Walking the commits", len(sources), 0)
                sources[place] = self._sources(place)
                pending += (
                    source for source in reversed(sources[place][1]) if source not in latest
                )
                continue
            pending.pop()
            if place not in latest:
                changed, before = sources[place]
                latest[place] = list(dict.fromkeys(k for source in before for k in latest[source]))
                if changed and self._entry(place):
                    parents[place], latest[place] = latest[place], [place]
        return list(parents), parents

    def _sources(self, place: _Place) -> tuple[bool, list[_Place]]:
        """Whether a commit changed the file, and where the file came from.

        As in git's history simplification, a parent with the same file hides the others.
        """
        entry = self._entry(place)
        before = [_Place(parent, place.path) for parent in self.repo.get_parents(place.commit)]
        for source in before:
            if self._entry(source) == entry:
                return False, [source]
        return True, [
            self._renamed(s, place) if entry and not self._entry(s) else s for s in before
        ]

    def _renamed(self, source: _Place, place: _Place) -> _Place:
        detector = RenameDetector(self.repo.object_store, rename_threshold=50)
        for change in detector.changes_with_renames(
            self._commit(source).tree, self._commit(place).tree
        ):
            if (
                change.type == "rename"
                and change.old
                and change.new
                and change.new.path == place.path
            ):
                return _Place(source.commit, change.old.path)
        return source

    def _entry(self, place: _Place) -> tuple[int, ObjectID] | None:
        if place not in self._entries:
            self._entries[place] = None
            missing: list[KeyError] = []

            def lookup(sha: ObjectID | RawObjectID) -> ShaFile:
                try:
                    return self.repo[sha]
                except KeyError as error:  # a lost object must not pass for an absent file
                    missing.append(error)
                    raise

            tree = self._commit(place).tree
            try:
                mode, sha = tree_lookup_path(lookup, tree, place.path)
            except (KeyError, NotTreeError, SubmoduleEncountered):
                if missing:
                    raise
            else:
                if stat.S_ISREG(mode) or stat.S_ISLNK(mode):
                    self._entries[place] = mode, sha
        return self._entries[place]

    def _commit(self, place: _Place) -> Commit:
        commit = self.repo[place.commit]
        assert isinstance(commit, Commit)
        return commit

    def _subject(self, place: _Place) -> str:
        commit = self._commit(place)
        try:
            message = commit.message.decode((commit.encoding or b"utf-8").decode(), "replace")
        except LookupError:
            message = commit.message.decode("utf-8", "replace")
        paragraph = message.replace("\r\n", "\n").strip("\n").split("\n\n")[0]
        return " ".join(line.rstrip() for line in paragraph.split("\n"))
