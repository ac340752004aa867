"""A tracked file's history, from its git repository.

There is a version for each commit that `git log -- FILE` lists from HEAD and in which the file
exists, and renames are followed. A merge continues its first parent and links to the others.
The label is the short hash, the note is the subject, and the string is named `text`.
"""

import stat
import zlib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from dulwich.diff_tree import RenameDetector
from dulwich.errors import ChecksumMismatch, FileFormatException, NotGitRepository, NotTreeError
from dulwich.object_store import tree_lookup_path
from dulwich.objects import Blob, Commit, ObjectID, RawObjectID, ShaFile, SubmoduleEncountered
from dulwich.repo import Repo

from explorer.core import Create, Forest, History, Version
from explorer.core.support.progress import report
from explorer.formats import memory_limit, text_encodings
from explorer.formats.errors import ReadError
from explorer.formats.readers.decoding import guessed
from explorer.formats.readers.plan import Options
from explorer.formats.readers.text_edits import edits_between

_NAME = "text"


class _Place(NamedTuple):
    """The file in one commit, under the path that it has there."""

    commit: ObjectID
    path: bytes


def read(path: Path, options: Options) -> History:
    engine = "avl" if options.engine == "auto" else options.engine
    guesses: dict[str, str] = {}

    def decode(data: bytes, place: str) -> str:
        content, guess = text_encodings.decode(data, path, "git", options.encoding, place)
        memory_limit.choose_engine(path, "git", engine, [content], 0, options.remarks)
        if guess:
            guesses.setdefault(guess, place)
        return content

    history = _history(path, Forest(engine), decode)
    options.remarks.extend(guessed(guess, f"{path.name} in {at}") for guess, at in guesses.items())
    return history


def _history(path: Path, forest: Forest, decode: Callable[[bytes, str], str]) -> History:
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
            history = _Walk(repo).history(
                _Place(head, inside.encode("utf-8", "surrogateescape")), forest, decode
            )
        except (KeyError, ChecksumMismatch, FileFormatException, zlib.error) as error:
            cause = f"an object of its repository is missing or damaged ({error}); try git fsck"
            raise ReadError(path, "git", cause) from None
    if len(history.versions) == 1:
        raise ReadError(path, "git", "no commit of the current branch holds it as a file")
    return history


class _Walk:
    """Follows one file back through a repository's commits, across merges and renames."""

    def __init__(self, repo: Repo) -> None:
        self.repo = repo
        self._entries: dict[_Place, tuple[int, ObjectID] | None] = {}

    def history(self, head: _Place, forest: Forest, decode: Callable[[bytes, str], str]) -> History:
        order, parents = self._changes(head)
        prefixes = Counter(place.commit[:7] for place in order)
        history = History(forest)
        made: dict[_Place, Version] = {}
        for done, place in enumerate(order):
            report("Reading commits", done, len(order))
            entry = self._entry(place)
            assert entry is not None
            blob = self.repo[entry[1]]
            assert isinstance(blob, Blob)
            label = place.commit[: 7 if prefixes[place.commit[:7]] == 1 else 12].decode()
            text = decode(blob.data, f"commit {label}")
            first, *others = [made[parent] for parent in parents[place]] or [history.root]
            old = first.strings.get(_NAME)
            edits = [Create(_NAME, text)] if old is None else edits_between(_NAME, str(old), text)
            edit = edits[0] if len(edits) == 1 else edits
            made[place] = history.apply(
                first, edit, label=label, note=self._subject(place), links=others
            )
        return history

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
