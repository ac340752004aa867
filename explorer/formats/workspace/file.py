"""Reading and saving workspace files. docs/workspace.md describes the format."""

import errno
import gc
import os
import sqlite3
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from itertools import chain, repeat
from pathlib import Path
from typing import Any
from zlib import crc32

from explorer.core import Edit, Forest, Group, History, Version
from explorer.core.interface import (
    ENGINES,
    Credit,
    apply_at,
    ledger,
    set_credit,
    set_links,
    snapshot,
)
from explorer.core.support.limits import TooLong
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.atomic_file import replacing
from explorer.formats.errors import ReadError, unreachable
from explorer.formats.workspace import draft_check, records, tables
from explorer.formats.workspace.sizing import stored_size

SUFFIX = ".feavl"
_SQLITE = b"SQLite format 3\0"
# What a row can raise that passes its checksum and still is not a version.
_NONSENSE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_SYSTEM_ERRORS = tuple(
    f"SQLITE_{name}" for name in ("IOERR", "CANTOPEN", "PERM", "BUSY", "LOCKED", "FULL", "NOLFS")
)


class Damaged(ReadError):
    """`recovered` holds the versions before the damage, if there are any besides version 0."""

    recovered: History | None = None


class TooNew(ReadError):
    """A workspace that needs a later release."""


class SaveError(OSError):
    """The file that was there before is as it was, unless the message names a whole copy."""


class _Flaw(Exception):
    """Damage that stops the replay, in words that follow “the workspace is damaged”."""


def is_workspace(head: bytes) -> bool:
    """Whether a file that starts so is a workspace, or what is left of one. Give 72 bytes."""
    return head.startswith(_SQLITE) and tables.APPLICATION_ID.startswith(head[68:72])


def read(path: str | os.PathLike[str], engine: str | None = None) -> History:
    """Replay and check a workspace, on its stored engine unless one is given. Writes nothing."""
    path = Path(path)
    with memory_limit.watching(path, "workspace") as limit:
        try:
            return _read(path, engine, limit)
        except (OSError, sqlite3.Error) as error:
            raise unreachable(path, "workspace", error) from None


def _read(path: Path, engine: str | None, limit: memory_limit.Limit) -> History:
    with path.open("rb") as file:
        head, size = file.read(100), os.fstat(file.fileno()).st_size
    if not is_workspace(head):
        raise ReadError(path, "workspace", "it is not a workspace; open it in another format")
    if len(head) < 100:
        raise _damaged(path, "it is cut short", None)
    if (number := int.from_bytes(head[60:64])) > tables.FORMAT:
        raise _too_new(path, f"is in workspace format {number}, and this release reads format 1")
    reader = _Reader(path, limit)
    promised = int.from_bytes(head[28:32]) * ((head[16] << 8) | (head[17] << 16))
    cut = "it is cut short" if size < promised else ""
    collecting = gc.isenabled()
    gc.disable()  # a history has no cycles, and each pass over a growing one stalls every thread
    try:
        reader.run(engine)
    except records.UnknownEdit as error:
        raise _too_new(path, f"holds an edit of the unknown kind {error.args[0]!r:.40}") from None
    except (_Flaw, sqlite3.Error, UnicodeDecodeError) as error:  # SQLite quotes damaged names
        if _out_of_reach(error):
            raise
        flaw = cut or (str(error) if isinstance(error, _Flaw) else "its tables cannot be read")
        raise _damaged(path, flaw, reader.history, reader.count) from None
    finally:
        if collecting:
            gc.enable()
    if flaw := cut or reader.flaw or ("" if number else "its format number was altered"):
        raise _damaged(path, flaw, reader.history, reader.count)
    assert reader.history is not None
    return reader.history


def save(history: History, path: str | os.PathLike[str]) -> None:
    """Write a new file beside `path`, and put it in its place once it is checked and on the disk.

    It holds the history as it was at the call; other threads may go on editing.
    """
    if not isinstance(history, History):
        raise TypeError(f"a workspace holds a History, not {type(history).__name__}")
    save_snapshot(snapshot(history), path)


def save_snapshot(
    frozen: History, path: str | os.PathLike[str], last_look: Callable[[], object] = lambda: None
) -> None:
    """`last_look` may still raise when all is ready, to leave the old file in place."""
    try:
        with replacing(path) as draft:
            with closing(tables.create(draft, len(frozen.versions))) as database:
                database.execute("BEGIN")
                tables.write_header(database, frozen)
                tables.write_versions(database, frozen, 0)
                database.execute("COMMIT")
            _check(draft, frozen)
            last_look()
    except (OSError, sqlite3.Error) as error:
        raise SaveError(f"cannot save {os.fspath(path)}: {cause_of(error)}") from error


def _check(draft: Path, history: History) -> None:
    try:
        if draft_check.needs_replay(draft, history):
            # The limit is for taking work on; it must not keep work from being saved.
            reader = _Reader(draft, memory_limit.Limit(sys.maxsize))
            reader.run("avl")  # what is checked holds on every engine, and this one is quick
            if reader.flaw:
                raise _Flaw(reader.flaw)
    except (draft_check.Unsound, _Flaw, records.UnknownEdit, *_NONSENSE) as error:
        raise OSError(f"the new file would not open, since {error}; nothing was replaced") from None


def cause_of(error: Exception) -> str:
    """Why a write failed, and what to do about it."""
    code, name = getattr(error, "errno", None), getattr(error, "sqlite_errorname", "")
    if code in {errno.ENOSPC, errno.EDQUOT} or name == "SQLITE_FULL":
        return "the disk is full; free some space, or save to another disk"
    if code in {errno.EACCES, errno.EPERM, errno.EROFS} or name.startswith("SQLITE_READONLY"):
        return "the file or its folder is read-only; save somewhere else"
    if code in {errno.ENOENT, errno.ENOTDIR}:
        return "its folder does not exist; save somewhere else"
    if name.startswith("SQLITE_IOERR"):
        return "the disk refused the data, and may be full or over quota; save to another disk"
    return getattr(error, "strerror", None) or str(error)


def _out_of_reach(error: Exception) -> bool:
    """Whether SQLite blames the system, and not the file's content."""
    return getattr(error, "sqlite_errorname", "").startswith(_SYSTEM_ERRORS)


def _too_new(path: Path, reason: str) -> TooNew:
    return TooNew(path, "workspace", f"it {reason}; upgrade FeAVL Explorer to open it")


def _damaged(path: Path, flaw: str, history: History | None, count: int = 0) -> Damaged:
    """Raises OSError instead if the file cannot be read through: SQLite calls that corruption."""
    with path.open("rb") as file:
        while file.read(1 << 20):
            report("Checking the file", 0, 0)
    last = len(history.versions) - 1 if history else 0
    of = f", of {count - 1}," if count - 1 > last else ""
    rest = (
        f"Versions 0 to {last}{of} can be recovered in the window"
        if last
        else "Restore it from a copy"
    )
    error = Damaged(
        path, "workspace", f"the workspace is damaged: {flaw}. The file is untouched. {rest}"
    )
    error.recovered = history if last else None
    return error


class _Reader:
    """One replay of a workspace, which keeps the versions that came before any damage."""

    def __init__(self, path: Path, limit: memory_limit.Limit) -> None:
        self.path, self.limit = path, limit
        self.history: History | None = None  # only ever the versions that passed their checks
        self.count = 0
        self.flaw = ""  # damage that does not stop the replay

    def run(self, engine: str | None) -> None:
        with closing(tables.connect(self.path, read_only=True)) as self.database:
            self.database.text_factory = bytes
            # Without this, SQLite refuses every page of a file that has lost its last one.
            self.database.execute("PRAGMA writable_schema = ON")
            kinds = self.database.execute("SELECT DISTINCT type FROM sqlite_master").fetchall()
            if (b"view",) in kinds:  # reading one would run the file's own SQL
                raise _Flaw("its tables were altered")
            forest = self._forest(engine)
            self.limit.require(stored_size(self.database), forest.engine)
            self._replay(forest)

    def _forest(self, engine: str | None) -> Forest:
        query = "SELECT engine, modulus, base, versions, checksum FROM workspace LIMIT 2"
        try:
            ((stored, modulus, base, count, checksum),) = self.database.execute(query)
            if crc32(tables.HEADER % (stored, modulus, base, count)) != checksum or count < 1:
                raise ValueError
            Forest(modulus=modulus, base=base)
            engine = engine or stored.decode()
        except (sqlite3.Error, *_NONSENSE) as error:
            if _out_of_reach(error):
                raise
            self.flaw = "its header was altered"
            return Forest(engine or "avl")
        if engine not in ENGINES and engine.encode() == stored:
            raise _too_new(self.path, f"uses the unknown engine {engine!r:.40}")
        self.count = count
        return Forest(engine, modulus=modulus, base=base)

    def _batches(self) -> Iterator[Iterable[tuple[Any, Edit | None]]]:
        """Each row with its edit, or with None where the row is still to be checked."""
        query = (
            "SELECT id, parent, length, fingerprint, edit, extras, checksum FROM versions "
            "WHERE id >= ? ORDER BY id LIMIT ?"
        )
        start, batch = 0, tables.BATCH
        while True:
            report("Replaying the history", start, self.count)
            try:
                rows = self.database.execute(query, (start, batch)).fetchall()
            except sqlite3.DatabaseError as error:
                if _out_of_reach(error):
                    raise
                if batch == 1:
                    raise _Flaw(f"version {start} cannot be read") from None
                batch = 1  # to get as near to the damage as can be
                continue
            if not rows:
                return
            yield zip(rows, _edits_of(rows), strict=False)
            start += len(rows)

    def _replay(self, forest: Forest, stop: int = -1) -> None:
        self.history = history = History(forest)
        columns, done = ledger(history), 0
        for row, made in chain.from_iterable(self._batches()):
            if done == stop:
                return
            number, parent, length, fingerprint, edit, extras, checksum = row
            if number != done:
                raise _Flaw(f"version {done} is missing")
            try:
                if made is None and crc32(tables.ROW % row[:6]) != checksum:
                    raise _Flaw(f"version {number} was altered")
                if number:
                    if not 0 <= parent < number:
                        raise IndexError(f"its parent {parent} is not an earlier version")
                    apply_at(history, parent, made or self._edit(number, records.unpack(edit)))
                if extras:
                    _annotate(history.versions[number], records.unpack(extras))
            except _NONSENSE as error:
                if isinstance(error, TooLong) and forest.engine == "array":
                    raise ReadError(self.path, "workspace", str(error)) from None
                self._keep(number)
                raise _Flaw(f"version {number} cannot be replayed ({error!s:.200})") from None
            if length != columns.length[number] or (
                fingerprint != tables.fingerprint(history, number, columns.edit[number])
                and not self.flaw
            ):
                self._keep(number)
                raise _Flaw(f"version {number} does not give the text that was saved")
            done += 1
        if done != self.count and not self.flaw:
            raise _Flaw(
                f"version {done} is missing" if done < self.count else "versions were added to it"
            )

    def _keep(self, count: int) -> None:
        """Leave out a version that was made and then failed its checks."""
        assert self.history is not None
        if len(self.history.versions) > count:
            old = self.history.forest
            forest = Forest(old.engine, modulus=old.modulus, base=old.base)
            self._replay(forest, count)

    def _edit(self, number: int, step: Any) -> Edit:
        if step[0] != "parts":
            return records.decode(step)
        _, first, count, checksum, grouped = step
        pieces, found = [], 0
        for part in range(first, first + count):
            report("Replaying the history", number, self.count)
            row = self.database.execute("SELECT data FROM parts WHERE id = ?", (part,)).fetchone()
            if row is None or not isinstance(row[0], bytes):
                raise _Flaw(f"a part of version {number} is missing")
            pieces.append(row[0])
            found = crc32(row[0], found)
        if found != checksum:
            raise _Flaw(f"version {number} was altered")

        def spent() -> Iterator[bytes]:
            pieces.reverse()
            while pieces:
                report("Replaying the history", number, self.count)
                yield pieces.pop()

        if grouped:
            return Group(records.joined(spent()))
        (edit,) = records.joined(spent())
        return edit


def _edits_of(rows: list[Any]) -> Iterable[Edit | None]:
    """The edits of sound, ordinary rows, all at once, which is faster than one by one."""
    form = tables.ROW
    with suppress(records.UnknownEdit, *_NONSENSE):
        if all(crc32(form % row[:6]) == row[6] for row in rows):
            steps = records.unpack(b"[%b]" % b",".join([row[4] for row in rows]))
            if len(steps) == len(rows):
                return list(map(records.decode, steps))
    return repeat(None)


def _annotate(version: Version, extras: Any) -> None:
    version.label, version.note = extras.get("label", ""), extras.get("note", "")
    version.bookmarked = extras.get("bookmark", False)
    version.discarded = extras.get("discarded", False)
    links = tuple(extras.get("links", ()))
    if not all(type(link) is int and 0 <= link < version.id for link in links):
        raise ValueError("a link is not to an earlier version")
    set_links(version, links)
    if "credit" in extras:
        set_credit(version, Credit(*(extras["credit"][key] for key in Credit._fields)))
