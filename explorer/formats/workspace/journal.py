"""A private workspace file that follows a history edit by edit, so that a crash loses nothing.

The versions that a long history began with lie beside it in a workspace of their own, the base.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from threading import Thread
from time import sleep
from typing import Any

from explorer.core import Edit, History
from explorer.core.interface import ledger, snapshot, steps_of, text_brought
from explorer.core.support.progress import Cancelled, listening
from explorer.formats.workspace import batches, records, tables
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.replay import RECORD_ERRORS

Stamp = tuple[int, ...]

_FEW_STEPS, _FEW_CHARACTERS = 500, 200_000  # up to this, rows are quick and need no base
_CONTINUING = """
CREATE TABLE base (versions INTEGER NOT NULL, recipe BLOB NOT NULL);
CREATE TABLE annotations (id INTEGER PRIMARY KEY, extras BLOB NOT NULL, checksum INTEGER NOT NULL);
"""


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
class AbandonedJournal:
    """The journal of a window that never closed."""

    path: Path
    origin: Origin
    versions: int
    changed: float  # in seconds since the epoch
    recipe: Any = None  # what `begin` was given, if the window ended before the base was written


class JournalError(OSError):
    """The journal could not be written; the history in memory is unharmed."""


class _BaseWriter:
    """Writes a snapshot, which appears under its name only once it is whole."""

    def __init__(self, journal: Path, frozen: History) -> None:
        self._journal, self._frozen = journal, frozen
        self._thread: Thread | None = None
        self._cancelled = self.done = False
        self.error: Exception | None = None

    def write(self) -> None:
        batches.write(self._frozen, _draft(self._journal))
        _publish(self._journal)
        self.done, self.error = True, None

    def start(self) -> None:
        """In the background, unless it is under way. After a failure, it tries again."""
        if not self.done and not (self._thread and self._thread.is_alive()):
            self._thread = Thread(target=self._run, name="journal base", daemon=True)
            self._thread.start()

    def wait(self, cancel: bool = False) -> None:
        self._cancelled = cancel
        if self._thread:
            self._thread.join()

    def _run(self) -> None:
        try:
            with suppress(Cancelled), listening(self._cancel_or_yield):
                self.write()
        except (OSError, ValueError, MemoryError) as error:
            self.error = error

    def _cancel_or_yield(self, *_: object) -> None:
        if self._cancelled:
            raise Cancelled
        sleep(0.0002)  # releases the GIL for the window's thread


class Journal:
    """It may pass from thread to thread, but only one may use it at a time."""

    def __init__(self, path: Path, history: History, origin: Origin) -> None:
        self.path, self.history, self.origin = path, history, origin
        self._database: sqlite3.Connection | None = None
        self._count = 0
        self._newest: Edit | None = None  # as written; a run of typing replaces it
        self._annotated: set[int] = set()
        self._base: _BaseWriter | None = None  # until the base is known to be written

    @property
    def begun(self) -> bool:
        return self._database is not None

    @property
    def whole(self) -> bool:
        """Whether recovery needs no other files than the journal's own."""
        return self.begun and (self._base is None or self._base.done)

    def begin(self, copy: Origin | None = None, *, later: bool = False, recipe: Any = None) -> None:
        """Start from the history as it is now. `copy` is a workspace that holds just that.

        With `later`, a long history is left to `complete`. `recipe` is JSON that tells the caller
        how to make the history again, should there be a crash before then.
        """
        database = None
        try:
            self.discard()
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            short, count = _is_short(self.history), len(self.history.versions)
            database = tables.create(self.path, 0)
            if short:
                database.execute("BEGIN")
                tables.write_versions(database, self.history, 0, count)
            else:
                if not (copy and self._copied(copy)):
                    frozen = snapshot(self.history)
                    self._base, count = _BaseWriter(self.path, frozen), len(frozen.versions)
                    if not later:
                        self._base.write()
                database.executescript(_CONTINUING)
                database.execute("BEGIN")
                row = count, records.pack(recipe)
                database.execute("INSERT INTO base VALUES (?, ?)", row)
            tables.write_header(database, self.history, count)
            database.executescript(
                """CREATE TABLE unsaved (origin BLOB NOT NULL);
                PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 200;"""
            )
            # The first checkpoint flushes the whole file, so do it now and not at a keystroke.
            database.execute(
                f"PRAGMA user_version = {tables.FORMAT if short else tables.CONTINUING}"
            )
            database.execute("PRAGMA wal_checkpoint").fetchall()
        except BaseException as error:
            if database:
                database.close()
            self.discard()
            if isinstance(error, OSError | sqlite3.Error):
                raise self._failure(error) from error
            raise
        self._database = database
        self._mark_written(count)

    def complete(self) -> None:
        """Write the base in the background, if it is not written. Raises if that has failed."""
        if base := self._base:
            error = base.error
            base.start()
            if base.done:
                self._base = None
            elif error:
                raise self._failure(error) from error

    def annotate(self, numbers: Iterable[int]) -> None:
        """Have the next `record` write these versions' labels, notes and marks too."""
        self._annotated.update(number for number in numbers if number < self._count)

    def record(self, number: int | None = None) -> None:
        """Write, in one transaction, the new versions and whatever changed in version `number`.

        After a failure, the next call writes what this one could not.
        """
        if self._database is None:
            self.begin(later=True)
        database, history = self._database, self.history
        assert database is not None
        count = len(history.versions)  # once, since Python code on another thread may add more
        first = self._count - (ledger(history).edit[self._count - 1] is not self._newest)
        if number is not None and number < first:
            self._annotated.add(number)
        title, file, stamp = self.origin.title, self.origin.file, self.origin.stamp
        try:
            with database:
                database.execute("BEGIN")
                tables.write_versions(database, history, first, count)
                for annotated in self._annotated:
                    tables.write_extras(database, history, annotated)
                tables.write_header(database, history, count)
                database.execute(
                    "REPLACE INTO unsaved (rowid, origin) VALUES (1, ?)",
                    (records.pack([title, file and str(file), stamp]),),
                )
        except sqlite3.Error as error:
            raise self._failure(error) from error
        self._mark_written(count)
        self.complete()

    def saved(self, origin: Origin) -> None:
        """There is nothing to offer after a crash, until the next `record`."""
        self.origin = origin
        if self._database:
            with suppress(sqlite3.Error):  # at worst, work is offered back that was saved
                self._database.execute("DELETE FROM unsaved")

    def close(self, wait: bool = True) -> None:
        """With `wait`, the base is finished first, so that what is left needs no other file."""
        if self._base:
            if wait:
                self._base.start()
            self._base.wait(cancel=not wait)
            self._base = None
        if self._database:
            self._database.close()
            self._database = None

    def discard(self) -> None:
        self.close(wait=False)
        remove(self.path)

    def _copied(self, copy: Origin) -> bool:
        if copy.file is None or os.path.exists(f"{copy.file}{workspace.BASE}"):  # it needs its base
            return False
        with suppress(OSError):
            shutil.copyfile(copy.file, _draft(self.path))  # a link would follow a save in place
            if stamp_of(copy.file) == copy.stamp:
                _publish(self.path)
                return True
        return False

    def _mark_written(self, count: int) -> None:
        self._count, self._newest = count, ledger(self.history).edit[count - 1]
        self._annotated.clear()

    def _failure(self, error: Exception) -> JournalError:
        cause = workspace.cause_of(error).partition(";")[0]
        return JournalError(f"cannot write the journal in {self.path.parent}: {cause}")


def _is_short(history: History) -> bool:
    if len(history.versions) > _FEW_STEPS:
        return False
    edits = ledger(history).edit
    steps = chain.from_iterable(map(steps_of, edits))
    few = next(islice(steps, _FEW_STEPS, None), None) is None
    return few and sum(map(text_brought, edits)) <= _FEW_CHARACTERS


def _draft(journal: Path) -> Path:
    return Path(f"{journal}-draft")


def _publish(journal: Path) -> None:
    with _draft(journal).open("rb+") as file:
        os.fsync(file.fileno())
    os.replace(_draft(journal), f"{journal}{workspace.BASE}")


def remove(path: Path) -> None:
    for ending in ("", "-wal", "-shm", "-journal", "-draft", workspace.BASE):
        with suppress(OSError):
            os.unlink(f"{path}{ending}")


def examine_copy(path: Path, copy: Path) -> AbandonedJournal | None:
    """`examine` for a journal whose window may still be writing it, which is left alone."""
    try:
        shutil.copy2(path, copy)
        for ending in ("-wal", workspace.BASE):
            with suppress(FileNotFoundError):
                shutil.copy2(f"{path}{ending}", f"{copy}{ending}")
        return examine(copy)
    except OSError as error:
        remove(copy)
        raise JournalError(f"cannot read the journal {path}: {error}") from error


def examine(path: Path) -> AbandonedJournal | None:
    """Make an abandoned journal readable as a workspace. None if it holds no unsaved work.

    Raises JournalError where that cannot be told.
    """
    try:
        changed = max(file.stat().st_mtime for file in path.parent.glob(f"{path.name}*"))
        with closing(tables.connect(path, timeout=0)) as database:
            if database.execute("PRAGMA page_count").fetchone() == (0,):
                return None
            database.execute("PRAGMA journal_mode = DELETE")  # merges the write-ahead log
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name='unsaved'").fetchone():
                return None
            row = database.execute("SELECT origin, versions FROM unsaved, workspace").fetchone()
            recipe, number = None, database.execute("PRAGMA user_version").fetchone()[0]
            if number == tables.CONTINUING and not os.path.exists(f"{path}{workspace.BASE}"):
                recipe = records.unpack(database.execute("SELECT recipe FROM base").fetchone()[0])
        if row is None:
            return None
        title, file, stamp = records.unpack(row[0])
        os.utime(path, (changed, changed))
        file = None if file is None else Path(file)
        origin = Origin(records.typed(title, str, "its title"), file, tuple(stamp))
        versions = records.typed(row[1], int, "the number of versions")
        return AbandonedJournal(path, origin, versions, changed, recipe)
    except (OSError, sqlite3.Error, *RECORD_ERRORS) as error:
        raise JournalError(f"cannot read the journal {path}: {error}") from error
