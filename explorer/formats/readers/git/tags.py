"""Which of a file's changes holds it as of each tag."""

import re
from collections import defaultdict
from contextlib import suppress

from explorer.core.support.progress import report
from explorer.formats.readers.git.lineage import Lineage
from explorer.formats.readers.git.repository import BadObject, Repository


def tags_by_commit(repository: Repository, lineage: Lineage) -> dict[str, tuple[str, ...]]:
    """By the commit of a change, its tags in order of name. A tag that none holds is left out."""
    tags, finder = repository.tags(), _ChangeFinder(repository, lineage)
    names: defaultdict[str, list[str]] = defaultdict(list)
    for done, name in enumerate(sorted(tags, key=_natural_order)):
        report("Reading tags", done, len(tags))
        with suppress(BadObject):  # the file's history does not need a tag's objects
            if (number := finder.change_at(tags[name])) is not None:
                names[lineage.changes[number].commit].append(name)
    return {commit: tuple(each) for commit, each in names.items()}


def _natural_order(name: str) -> list[tuple[int, str]]:
    """v1.9 comes before v1.10."""
    parts = re.split("([0-9]+)", name)
    return [(len(part) if k % 2 else 0, part) for k, part in enumerate(parts)]


class _ChangeFinder:
    def __init__(self, repository: Repository, lineage: Lineage) -> None:
        self._repository, self._lineage = repository, lineage
        self._holding: defaultdict[str, list[int]] = defaultdict(list)  # the changes, by blob
        for number, change in enumerate(lineage.changes):
            self._holding[change.entry.object].append(number)
        self._forks: dict[str, str] = {}

    def change_at(self, commit: str) -> int | None:
        """Where the walk did not meet the file, as on a release branch, the bytes decide."""
        lineage = self._lineage
        if (number := lineage.change_at(commit)) is not None:
            return number
        for path in lineage.paths:
            if entry := self._repository.file(commit, path):
                alike = self._holding.get(entry.object, [])
                if len(alike) > 1:  # a change was taken back
                    number = lineage.change_at(self._fork(commit))
                    if number in alike:
                        return number
                return alike[-1] if alike else None
        return None

    def _fork(self, commit: str) -> str:
        """Back along first parents, to a commit behind the head or else to a root."""
        passed = set[str]()
        while not self._lineage.reaches(commit) and commit not in passed:
            passed.add(commit)
            if len(passed) % 256 == 0:
                report("Reading tags", 0, 0)
            known = self._forks.get(commit)
            commit = known or next(iter(self._repository.stored_parents(commit)), commit)
        self._forks.update(dict.fromkeys(passed, commit))
        return commit
