"""What the reader needs of a repository, and the commits and trees that it finds there."""

import os
import re
import stat
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

from explorer.core.interface import Credit
from explorer.formats import memory_limit

OUTSIDE = "it is not inside a git repository"
NO_COMMITS = "its repository has no commits yet"

_AUTHOR = re.compile(r"^author (.*?)(?: (-?\d+)(?: ([-+])(\d+)(\d\d))?)? *$", re.MULTILINE)


class Refusal(Exception):
    """Why a file's history cannot be read, in words for the user."""


class Untracked(Refusal):
    """No commit holds the file."""


class BadObject(Exception):
    """An object is not there, or is damaged."""


class TreeEntry(NamedTuple):
    """A file or folder in a tree."""

    mode: int
    object: str

    @property
    def is_file(self) -> bool:
        return stat.S_ISREG(self.mode) or stat.S_ISLNK(self.mode)


def tree_entry(octal_mode: bytes, name: str) -> TreeEntry:
    mode = int(octal_mode, 8)
    if stat.S_ISREG(mode):  # old trees have modes such as 664, which git ignores
        mode &= stat.S_IFREG | stat.S_IXUSR
    return TreeEntry(mode, name)


class Repository(ABC):
    """An open repository. Objects are named by their hashes in hexadecimal."""

    top: Path  # the folder that paths in its trees start from
    store: Path  # the folder of its objects
    head: str
    shallow: bool
    promisor: str | None  # the remote that has what a partial clone lacks

    def __init__(self) -> None:
        self._roots: dict[str, str] = {}
        self._entries: dict[tuple[str, bytes], TreeEntry | None] = {}
        self._files: defaultdict[bytes, dict[str, TreeEntry | None]] = defaultdict(dict)

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def content(self, name: str) -> bytes:
        """Of an object, or of what replaces it."""

    @abstractmethod
    def parents(self, commit: str) -> Sequence[str]:
        """After grafts and replacements, and none at the edge of a shallow clone."""

    @abstractmethod
    def former_path(self, parent: str, commit: str, path: bytes) -> bytes | None:
        """The file of `parent` that the new file `path` was renamed or copied from."""

    @abstractmethod
    def tags(self) -> dict[str, str]:
        """The commit of each tag, by its name. A tag of anything else is left out."""

    def stored_parents(self, commit: str) -> list[str]:
        """Those that the commit itself names, whatever grafts say."""
        header = self.content(commit).partition(b"\n\n")[0].decode("latin-1")
        return re.findall(r"\nparent ([0-9a-f]+)", header)

    def root(self, commit: str) -> str:
        if commit not in self._roots:
            tree = re.match(rb"tree ([0-9a-f]+)\n", self.content(commit))
            if tree is None:
                raise BadObject(commit)
            self._roots[commit] = tree[1].decode()
        return self._roots[commit]

    def file(self, commit: str, path: bytes) -> TreeEntry | None:
        """A file or a symbolic link; a folder or a submodule counts as absent."""
        known = self._files[path]
        if commit not in known:
            known.update(self._files_near(commit, path))
        return known[commit]

    def _files_near(self, commit: str, path: bytes) -> dict[str, TreeEntry | None]:
        """The file in this commit, and in any others that are cheap to look at along with it."""
        entry: TreeEntry | None = TreeEntry(stat.S_IFDIR, self.root(commit))
        for name in path.split(b"/"):
            if entry is None or not stat.S_ISDIR(entry.mode):
                return {commit: None}
            key = entry.object, name
            if key not in self._entries:
                found = (each for _, each in self.listing(entry.object, name))
                self._entries[key] = next(found, None)
            entry = self._entries[key]
        return {commit: entry if entry and entry.is_file else None}

    def listing(self, tree: str, only: bytes | None = None) -> Iterator[tuple[bytes, TreeEntry]]:
        pattern = rb"(?s)([0-7]+) ([^\0]+)\0(.{%d})" % (len(tree) // 2)
        for digits, name, digest in re.findall(pattern, self.content(tree)):
            if only in (None, name):
                yield name, tree_entry(digits, digest.hex())

    def subject_and_credit(self, commit: str) -> tuple[str, Credit]:
        """A commit's subject and its credit."""
        data = self.content(commit)
        named = re.search(rb"\nencoding (.+)", data.partition(b"\n\n")[0])
        try:
            text = data.decode(named[1].decode() if named else "utf-8", "replace")
        except (LookupError, ValueError):
            text = ""
        if not text.startswith("tree "):  # the encoding is unknown, or cannot be the right one
            text = data.decode("utf-8", "replace")
        header, _, message = text.partition("\n\n")
        paragraph, _, body = message.replace("\r\n", "\n").strip("\n").partition("\n\n")
        subject = " ".join(line.rstrip() for line in paragraph.split("\n"))
        author = _AUTHOR.search(header)
        return subject, Credit(author[1] if author else "", _date(author), commit, body.strip("\n"))

    def fetch_command(self) -> str:
        """The command that fetches what a partial clone lacks."""
        plain = re.fullmatch(r"\w[\w./-]*", self.promisor or "")  # it will be pasted into a shell
        return f"git fetch --refetch --no-filter {self.promisor if plain else 'REMOTE'}"

    def refusal(self, error: BadObject) -> Refusal:
        os.listdir(self.store)  # raises if the whole store has gone
        if self.promisor is not None:
            return Refusal(
                "its repository is a partial clone, which lacks some of its history; "
                f"complete it with '{self.fetch_command()}'"
            )
        return Refusal(f"an object of its repository is missing or damaged ({error}); try git fsck")


def check_size(size: int) -> None:
    """Refuse an object that could fit on no engine. Small ones are too many to ask about."""
    if size > 1 << 20 and size > memory_limit.most_bytes():
        limit = memory_limit.current()
        raise Refusal(
            f"its history holds a file of {memory_limit.megabytes(size)}, more than fits {limit}; "
            + limit.remedy("")
        )


def _date(author: re.Match[str] | None) -> str:
    if author and author[2]:
        with suppress(ValueError, OverflowError):
            offset = timedelta(hours=int(author[4] or 0), minutes=int(author[5] or 0))
            zone = timezone(-offset if author[3] == "-" else offset)
            moment = datetime.fromisoformat("1970-01-01T00:00Z") + timedelta(0, int(author[2]))
            return moment.astimezone(zone).isoformat()
    return ""
