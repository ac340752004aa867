"""A repository read through dulwich, where the git program is not installed."""

import re
import stat
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from dulwich.errors import NotGitRepository
from dulwich.objects import Commit, ObjectID, Tag
from dulwich.repo import Repo

from explorer.core.support.progress import report
from explorer.formats.readers.git.repository import (
    NO_COMMITS,
    OUTSIDE,
    BadObject,
    Refusal,
    Repository,
    Untracked,
    check_size,
)

_TAGS = b"refs/tags/"


class DulwichRepository(Repository):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        try:
            self._repo = Repo.discover(str(folder))
            try:
                self._read_metadata(self._repo)
            except BaseException:
                self.close()
                raise
        except NotGitRepository:
            raise Untracked(OUTSIDE) from None
        except (OSError, MemoryError, Refusal):
            raise
        except Exception as error:  # dulwich has no one class for what it does not understand
            raise Refusal(
                f"its repository cannot be opened without the git program "
                f"({type(error).__name__}: {error!s:.200}); install git"
            ) from None

    def _read_metadata(self, repo: Repo) -> None:
        common = Path(repo.commondir())
        self.top, self.store = Path(repo.path).resolve(), common / "objects"
        try:
            self.head = repo.head().decode()
        except KeyError:
            raise Untracked(NO_COMMITS) from None
        self._replaced = {
            name.decode().rpartition("/")[2]: repo.refs[name].decode()
            for name in repo.refs.allkeys()
            if name.startswith(b"refs/replace/")
        }
        edge = _lines_of_hashes(common / "shallow")
        self._grafts, self.shallow = _lines_of_hashes(common / "info/grafts") | edge, bool(edge)
        config = repo.get_config()
        remotes = (
            section[-1].decode("utf-8", "replace")
            for section in config.sections()
            if any(key.lower() == b"promisor" for key, _ in config.items(section))
        )
        self.promisor = next(remotes, "origin" if any(self.store.glob("pack/*.promisor")) else None)

    def close(self) -> None:
        self._repo.close()

    def content(self, name: str) -> bytes:
        try:
            data = self._repo[ObjectID(self._replaced.get(name, name).encode())].as_raw_string()
        except (OSError, MemoryError):
            raise
        except Exception as error:
            raise BadObject(f"{name}: {type(error).__name__}, read without git") from None
        check_size(len(data))
        return data

    def parents(self, commit: str) -> Sequence[str]:
        return self._grafts[commit] if commit in self._grafts else self.stored_parents(commit)

    def tags(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for name in self._repo.refs.allkeys():
            if name.startswith(_TAGS):
                report("Reading tags", len(found), 0)
                with suppress(Exception):  # a damaged one; dulwich has no one class for that
                    target = self._repo[name]
                    while isinstance(target, Tag):
                        target = self._repo[target.object[1]]
                    if isinstance(target, Commit):
                        found[name[len(_TAGS) :].decode("utf-8", "replace")] = target.id.decode()
        return found

    def former_path(self, parent: str, commit: str, path: bytes) -> bytes | None:
        """By git's measure. dulwich's own search compares all pairs, and gives up on many files."""
        entry = self.file(commit, path)
        assert entry is not None
        new = self.content(entry.object)
        pieces, best = _pieces(new), (0.0, False, False, b"")
        for done, (former, blob) in enumerate(self._blobs(self.root(parent), b"")):
            report("Looking for a rename", done, 0)
            old = self.content(blob)
            shared = sum(len(piece) * n for piece, n in (pieces & _pieces(old)).items())
            score = 2.0 if old == new else shared / max(len(old), len(new))
            if score >= max(0.5, best[0]):
                same_name = former.rpartition(b"/")[2] == path.rpartition(b"/")[2]
                best = max(best, (score, not self.file(commit, former), same_name, former))
        return best[-1] or None

    def _blobs(self, tree: str, folder: bytes) -> Iterator[tuple[bytes, str]]:
        for name, entry in self.listing(tree):
            if stat.S_ISDIR(entry.mode):
                yield from self._blobs(entry.object, folder + name + b"/")
            elif stat.S_ISREG(entry.mode):
                yield folder + name, entry.object


def _pieces(data: bytes) -> Counter[bytes]:
    return Counter(re.findall(rb"[^\n]{0,63}\n|[^\n]{1,64}", data.replace(b"\r\n", b"\n")))


def _lines_of_hashes(path: Path) -> dict[str, list[str]]:
    """A commit and its parents on each line."""
    lines = path.read_text("latin-1").splitlines() if path.exists() else []
    return {words[0]: words[1:] for words in map(str.split, lines) if words}
