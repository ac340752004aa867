"""A private workspace file that follows a history edit by edit, so that a crash loses nothing."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from explorer.core import Edit, History
from explorer.core.interface import ledger
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace import records, tables

Stamp = tuple[int, ...]


def stamp_of(path: Path) -> Stamp:
    """What changes when a file is written or replaced; empty where there is no file."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ino


@dataclass(frozen=True)
class Origin:
    """What a history is called, and the workspace file, as it last was, that Save writes."""

    title: str
    file: Path | None = None
    stamp: Stamp = ()


@dataclass(frozen=True)
class Leftover:
    """The journal of a window that never closed."""

    path: Path
    origin: Origin
    versions: int
    changed: float  # in seconds since the epoch


class JournalError(OSError):
    """The journal could not be written; the history in memory is unharmed."""


class Journal:
    """It may pass from thread to thread, but only one may use it at a time."""

    def __init__(self, path: Path, history: History, origin: Origin) -> None:
        self.path, self.history, self.origin = path, history, origin
        self._database: sqlite3.Connection | None = None
        self._count = 0
        self._newest: Edit | None = None  # as written; a run of typing replaces it
        self._annotated: set[int] = set()

    @property
    def begun(self) -> bool:
        return self._database is not None

    def begin(self, copy: Origin | None = None) -> None:
        """Write the history as it is now. `copy` is a workspace that holds just that."""
        database = None
        try:
            self.discard()
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            if copy and self._copied(copy):
                database = tables.connect(self.path)
                database.execute("BEGIN")
            else:
                database = tables.create(self.path, len(self.history.versions))
                database.execute("BEGIN")
                tables.write_versions(database, self.history, 0)
            tables.write_header(database, self.history)
            database.executescript(
                """DROP TABLE IF EXISTS unsaved; CREATE TABLE unsaved (origin BLOB NOT NULL);
                PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 200;"""
            )
            # The first checkpoint waits for the whole file to reach the disk; no key should.
            database.execute(f"PRAGMA user_version = {tables.FORMAT}")
            database.execute("PRAGMA wal_checkpoint").fetchall()
        except BaseException as error:
            if database:
                database.close()
            self.discard()
            if isinstance(error, OSError | sqlite3.Error):
                raise self._failure(error) from error
            raise
        self._database = database
        self._caught_up()

    def record(self, number: int | None = None) -> None:
        """Write, in one transaction, the new versions and whatever changed in version `number`.

        After a failure, the next call writes what this one could not.
        """
        if self._database is None:
            self.begin()
        database, history = self._database, self.history
        assert database is not None
        first = self._count - (ledger(history).edit[self._count - 1] is not self._newest)
        if number is not None and number < first:
            self._annotated.add(number)
        title, file, stamp = self.origin.title, self.origin.file, self.origin.stamp
        try:
            with database:
                database.execute("BEGIN")
                tables.write_versions(database, history, first)
                for annotated in self._annotated:
                    tables.write_extras(database, history, annotated)
                tables.write_header(database, history)
                database.execute(
                    "REPLACE INTO unsaved (rowid, origin) VALUES (1, ?)",
                    (records.pack([title, file and str(file), stamp]),),
                )
        except sqlite3.Error as error:
            raise self._failure(error) from error
        self._caught_up()

    def saved(self, origin: Origin) -> None:
        """There is nothing to offer after a crash, until the next `record`."""
        self.origin = origin
        if self._database:
            with suppress(sqlite3.Error):  # at worst, work is offered back that was saved
                self._database.execute("DELETE FROM unsaved")

    def close(self) -> None:
        if self._database:
            self._database.close()
            self._database = None

    def discard(self) -> None:
        self.close()
        remove(self.path)

    def _copied(self, copy: Origin) -> bool:
        if copy.file is None:
            return False
        with suppress(OSError):
            shutil.copyfile(copy.file, self.path)
            if stamp_of(copy.file) == copy.stamp:
                return True
        remove(self.path)
        return False

    def _caught_up(self) -> None:
        self._count, self._newest = len(self.history.versions), ledger(self.history).edit[-1]
        self._annotated.clear()

    def _failure(self, error: Exception) -> JournalError:
        cause = workspace.cause_of(error).partition(";")[0]
        return JournalError(f"cannot write the journal in {self.path.parent}: {cause}")


def remove(path: Path) -> None:
    for ending in ("", "-wal", "-shm", "-journal"):
        with suppress(OSError):
            os.unlink(f"{path}{ending}")


def examine_copy(path: Path, copy: Path) -> Leftover | None:
    """`examine` for a journal whose window may still be writing it, which is left alone."""
    try:
        shutil.copy2(path, copy)
        with suppress(FileNotFoundError):
            shutil.copy2(f"{path}-wal", f"{copy}-wal")
        return examine(copy)
    except OSError as error:
        remove(copy)
        raise JournalError(f"cannot read the journal {path}: {error}") from error


def examine(path: Path) -> Leftover | None:
    """Make an abandoned journal a plain workspace file. None if it holds no unsaved work.

    Raises JournalError where that cannot be told.
    """
    try:
        changed = max(file.stat().st_mtime for file in path.parent.glob(f"{path.name}*"))
        with closing(tables.connect(path, timeout=0)) as database:
            if database.execute("PRAGMA page_count").fetchone() == (0,):
                return None
            database.execute("PRAGMA journal_mode = DELETE")  # takes in the log
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name='unsaved'").fetchone():
                return None
            row = database.execute("SELECT origin, versions FROM unsaved, workspace").fetchone()
        if row is None:
            return None
        title, file, stamp = records.unpack(row[0])
        os.utime(path, (changed, changed))
        return Leftover(path, Origin(title, file and Path(file), tuple(stamp)), row[1], changed)
    except (OSError, sqlite3.Error, ValueError, TypeError) as error:
        raise JournalError(f"cannot read the journal {path}: {error}") from error
