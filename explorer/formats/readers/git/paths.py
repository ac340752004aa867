"""The path that a repository has for a file, which the user may have spelt otherwise.

git compares paths by their bytes. The file systems of macOS and Windows ignore case, and those of
macOS also ignore whether an accent is composed with its letter.
"""

import os
import stat
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from explorer.formats.readers.git.repository import OUTSIDE, Repository, Untracked

_IGNORES_COMPOSITION = sys.platform == "darwin"


def tracked_path(repository: Repository, file: Path) -> bytes:
    """As HEAD spells it, or else as it is given. `file` is absolute, with no link in its folder."""
    top = next((each for each in file.parents if _same_file(each, repository.top)), None)
    if top is None:
        raise Untracked(OUTSIDE)
    given = file.relative_to(top)
    spellings = list(_spellings(repository, repository.root(repository.head), given.parts))
    if given.as_posix() not in spellings:
        for spelling in spellings:
            if _stands_for(repository, given.as_posix(), spelling):
                return os.fsencode(spelling)
    return os.fsencode(given.as_posix())


def _spellings(repository: Repository, tree: str, names: Sequence[str]) -> Iterator[str]:
    """The files under a tree whose paths differ from `names` at most in case and composition."""
    wanted = _folded(names[0])
    for stored, entry in repository.listing(tree):
        name = stored.decode("utf-8", "surrogateescape")
        if _folded(name) != wanted:
            continue
        if len(names) == 1 and entry.is_file:
            yield name
        elif len(names) > 1 and stat.S_ISDIR(entry.mode):
            yield from (
                f"{name}/{rest}" for rest in _spellings(repository, entry.object, names[1:])
            )


def _stands_for(repository: Repository, given: str, tracked: str) -> bool:
    top, store = repository.top, repository.store
    if os.path.lexists(top / given) or os.path.lexists(top / tracked):
        return _same_file(top / given, top / tracked)
    # The file is not checked out, so the file system is asked about a name that is always there.
    if _IGNORES_COMPOSITION:
        given, tracked = _decomposed(given), _decomposed(tracked)
    if _same_file(store, store.with_name(store.name.swapcase())):
        given, tracked = given.casefold(), tracked.casefold()
    return given == tracked


def _same_file(one: Path, other: Path) -> bool:
    try:
        first, second = os.lstat(one), os.lstat(other)
    except (FileNotFoundError, NotADirectoryError):
        return False
    if not first.st_ino:  # some network drives do not number their files
        return _folded(str(one)) == _folded(str(other))
    return os.path.samestat(first, second)


def _decomposed(name: str) -> str:
    return unicodedata.normalize("NFD", name)


def _folded(name: str) -> str:
    return _decomposed(_decomposed(name).casefold())
