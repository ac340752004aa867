"""From a file's commits to versions.

The label is the short hash, the note is the subject, and the string is named `text`.
"""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from explorer.core import Create, Edit, Forest, History
from explorer.core.interface import Credit, set_credit, text_brought
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.errors import ReadError, unreachable
from explorer.formats.memory_estimate import Size
from explorer.formats.readers.git import program
from explorer.formats.readers.git.lineage import Change, Lineage
from explorer.formats.readers.git.paths import tracked_path
from explorer.formats.readers.git.repository import (
    BadObject,
    Refusal,
    Repository,
    Untracked,
)
from explorer.formats.readers.git.revisions import Revisions
from explorer.formats.readers.git.tags import tags_by_commit
from explorer.formats.readers.plan import Options, as_edit
from explorer.formats.readers.text import NAME
from explorer.formats.readers.text_edits import edits_by_lines


class _Commit(NamedTuple):
    """A commit as the version that it will become."""

    parents: list[int]  # by id; the first is the one that it continues
    edits: Sequence[Edit]
    length: int
    label: str
    note: str
    credit: Credit


def read(path: Path, options: Options) -> History:
    engine = memory_limit.DEFAULT_ENGINE if options.engine == "auto" else options.engine
    with memory_limit.watching(path, "git") as limit:
        try:
            return _built(_history_following_links(path, options), engine, limit)
        except Refusal as error:
            raise ReadError(path, "git", str(error)) from None
        except BadObject as error:
            raise ReadError(path, "git", f"git cannot open its repository ({error})") from None
        except OSError as error:
            raise unreachable(path, "git", error) from None


def _built(commits: list[_Commit], engine: str, limit: memory_limit.Limit) -> History:
    edits = [edit for commit in commits for edit in commit.edits]
    lengths = [commit.length for commit in commits]
    characters = sum(map(text_brought, edits))
    limit.require(Size(len(commits), max(lengths), characters, len(edits), sum(lengths)), engine)
    history = History(Forest(engine))
    for done, (parents, steps, _, label, note, credit) in enumerate(commits):
        report("Making versions", done, len(commits))
        first, *others = [history.versions[number] for number in parents]
        version = history.apply(first, as_edit(steps), label=label, note=note, links=others)
        set_credit(version, credit)
    return history


def _history_following_links(path: Path, options: Options) -> list[_Commit]:
    """A symbolic link stands for its target, as it does in any format, if that is tracked."""
    own, target = Path(os.path.realpath(path.parent), path.name), Path(os.path.realpath(path))
    if target != own:
        with suppress(Untracked):
            commits = _history_of(target, path, options)
            options.remarks.append(f"{path.name} is a symbolic link; read the history of {target}.")
            return commits
    return _history_of(own, path, options)


def _opened(folder: Path) -> Repository:
    if git := program.installed():
        with suppress(program.NotGit):
            return program.ProgramRepository(git, folder)
    from explorer.formats.readers.git.library import DulwichRepository  # dulwich is slow to import

    return DulwichRepository(folder)


def _history_of(target: Path, path: Path, options: Options) -> list[_Commit]:
    if target.is_dir():
        raise Refusal("it is a folder; choose a file inside it")
    revisions = Revisions(path, options.encoding)
    with closing(_opened(next(each for each in target.parents if each.is_dir()))) as repository:
        try:
            lineage = Lineage(repository, tracked_path(repository, target))
            commits = list(_commits(repository, lineage.changes, revisions))
            if revisions.settle_encoding():
                commits = list(_commits(repository, lineage.changes, revisions))
        except BadObject as error:
            raise repository.refusal(error) from None
        try:
            commits = _tagged(commits, tags_by_commit(repository, lineage))
        except (BadObject, Refusal) as error:
            options.remarks.append(f"The repository's tags were left out ({error}).")
    shallow = (
        "is a shallow clone, so older commits may be missing; 'git fetch --unshallow' gets them"
    )
    if not commits:
        cause = "no commit of the current branch holds it as a file"
        raise revisions.refusal or Untracked(
            f"{cause}. Its repository {shallow}" if repository.shallow else cause
        )
    if repository.shallow:
        options.remarks.append(f"The repository {shallow}.")
    if lineage.unsearched:
        options.remarks.append(
            f"The repository is a partial clone, so a rename in commit {lineage.unsearched[0][:7]} "
            f"may have been missed; complete it with '{repository.fetch_command()}'."
        )
    options.remarks.extend(revisions.remarks())
    return commits


def _tagged(commits: list[_Commit], tags: dict[str, tuple[str, ...]]) -> list[_Commit]:
    return [
        each._replace(credit=each.credit._replace(tags=tags.get(each.credit.commit, ())))
        for each in commits
    ]


def _commits(repository: Repository, changes: list[Change], texts: Revisions) -> Iterator[_Commit]:
    prefixes = Counter(change.commit[:7] for change in changes)
    labels = [change.commit[: 7 if prefixes[change.commit[:7]] == 1 else 12] for change in changes]
    ids: dict[int, int] = {}  # of the changes that have a version
    stands_for: list[list[int]] = []  # for each change, itself, or its parents if it is left out

    @lru_cache(2)  # a commit mostly continues the one before
    def text(number: int) -> str | None:
        entry = changes[number].entry
        return texts.text(repository.content(entry.object), entry.mode, labels[number])

    for number, change in enumerate(changes):
        report("Reading commits", number, len(changes))
        before = list(dict.fromkeys(k for parent in change.parents for k in stands_for[parent]))
        old, new = text(before[0]) if before else None, text(number)
        stands_for.append(before if new is None else [number])
        if new is not None:
            ids[number] = len(ids) + 1
            edits = [Create(NAME, new)] if old is None else edits_by_lines(NAME, old, new)
            parents = [ids[parent] for parent in before] or [0]
            subject, credit = repository.subject_and_credit(change.commit)
            yield _Commit(parents, edits, len(new), labels[number], subject, credit)
