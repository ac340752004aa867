"""Replaying a workspace of format 1, or a journal, which has the same tables."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from itertools import chain, repeat
from pathlib import Path
from typing import Any
from zlib import crc32

from explorer.core import Edit, Forest, Group, History
from explorer.core.interface import amend, apply_at, ledger
from explorer.core.support.progress import report
from explorer.formats.memory_limit import Limit
from explorer.formats.workspace import records, tables
from explorer.formats.workspace.replay import (
    RECORD_ERRORS,
    WorkspaceDamage,
    WorkspaceReader,
    annotate,
)
from explorer.formats.workspace.sizing import stored_size

_SYSTEM_ERRORS = tuple(
    f"SQLITE_{name}" for name in ("IOERR", "CANTOPEN", "PERM", "BUSY", "LOCKED", "FULL", "NOLFS")
)


def is_system_error(error: Exception) -> bool:
    """Whether SQLite blames the system, and not the file's content."""
    return getattr(error, "sqlite_errorname", "").startswith(_SYSTEM_ERRORS)


class TableReader(WorkspaceReader):
    """`start` makes the versions of a journal's base, which its rows continue."""

    def __init__(self, path: Path, limit: Limit, start: Callable[[Forest], History] | None) -> None:
        super().__init__(path, limit)
        self._start = start

    def run(self, engine: str | None) -> None:
        with closing(tables.connect(self.path, read_only=True)) as self.database:
            self.database.text_factory = bytes
            # Without this, SQLite refuses every page of a file that has lost its last one.
            self.database.execute("PRAGMA writable_schema = ON")
            kinds = self.database.execute("SELECT DISTINCT type FROM sqlite_master").fetchall()
            if (b"view",) in kinds:  # reading one would run the file's own SQL
                raise WorkspaceDamage("its tables were altered")
            forest = self._forest(engine)
            self.limit.require(stored_size(self.database), forest.engine)
            self.replay(forest)

    def _forest(self, engine: str | None) -> Forest:
        query = "SELECT engine, modulus, base, versions, checksum FROM workspace LIMIT 2"
        try:
            ((stored, modulus, base, count, checksum),) = self.database.execute(query)
            if crc32(tables.HEADER % (stored, modulus, base, count)) != checksum or count < 1:
                raise ValueError
            Forest(modulus=modulus, base=base)
            name = stored.decode()
        except (sqlite3.Error, *RECORD_ERRORS) as error:
            if is_system_error(error):
                raise
            return self.forest_without_header(engine)
        self.count = count
        return self.forest_for(engine, name, modulus, base)

    def _batches(self, start: int) -> Iterator[Iterable[tuple[Any, Edit | None]]]:
        """Each row with its edit, or with None where the row is still to be checked."""
        query = (
            "SELECT id, parent, length, fingerprint, edit, extras, checksum FROM versions "
            "WHERE id >= ? ORDER BY id LIMIT ?"
        )
        batch = tables.BATCH
        while True:
            report("Replaying the history", start, self.count)
            try:
                rows = self.database.execute(query, (start, batch)).fetchall()
            except sqlite3.DatabaseError as error:
                if is_system_error(error):
                    raise
                if batch == 1:
                    raise WorkspaceDamage(f"version {start} cannot be read") from None
                batch = 1  # to get as near to the damage as can be
                continue
            if not rows:
                return
            yield zip(rows, _edits_of(rows), strict=False)
            start += len(rows)

    def _continued(self, forest: Forest) -> tuple[History, int]:
        """A journal's base with its later labels, and the id of the journal's first row."""
        assert self._start is not None
        try:
            self.history = history = self._start(forest)
        except (TypeError, LookupError, AttributeError):  # `start` may follow a stored recipe
            raise WorkspaceDamage("what it says of the versions before it was altered") from None
        try:
            ((count,),) = self.database.execute("SELECT versions FROM base")
            if count != len(history.versions):
                raise WorkspaceDamage("it does not continue the versions that it began with")
            for number, extras, checksum in self.database.execute("SELECT * FROM annotations"):
                if crc32(tables.ANNOTATION % (number, extras)) != checksum:
                    raise WorkspaceDamage(f"the label or note of version {number} was altered")
                annotate(history.versions[number], records.unpack(extras or b"{}"))
        except RECORD_ERRORS:
            raise WorkspaceDamage("its tables were altered") from None
        amended = self.database.execute("SELECT 1 FROM versions WHERE id = ?", (count - 1,))
        return history, count - bool(amended.fetchone())

    def replay(self, forest: Forest, stop: int = -1) -> None:
        history, done = self._continued(forest) if self._start else (History(forest), 0)
        self.history, columns, base_count = history, ledger(history), len(history.versions)
        for row, made in chain.from_iterable(self._batches(done)):
            if done == stop:
                return
            number, parent, length, fingerprint, edit, extras, checksum = row
            if number != done:
                raise WorkspaceDamage(f"version {done} is missing")
            try:
                if made is None and crc32(tables.ROW % row[:6]) != checksum:
                    raise WorkspaceDamage(f"version {number} was altered")
                if number:
                    if not 0 <= parent < number:
                        raise IndexError(f"its parent {parent} is not an earlier version")
                    decoded = made or self._edit(number, records.unpack(edit))
                    if number < base_count:  # a run of typing went on after the base was taken
                        amend(history, decoded)
                    else:
                        apply_at(history, parent, decoded)
                if extras or number < base_count:
                    annotate(history.versions[number], records.unpack(extras or b"{}"))
            except RECORD_ERRORS as error:
                raise self.stopped(number, f"version {number} cannot be replayed", error) from None
            if length != columns.length[number] or (
                fingerprint != tables.fingerprint(history, number, columns.edit[number])
                and not self.flaw
            ):
                raise self.stopped(
                    number, f"version {number} does not give the text that was saved"
                )
            done += 1
        if done != self.count and not self.flaw:
            raise WorkspaceDamage(
                f"version {done} is missing" if done < self.count else "versions were added to it"
            )

    def _edit(self, number: int, step: Any) -> Edit:
        if step[0] != "parts":
            return records.decode(step)
        _, first, count, checksum, grouped = step
        pieces, found = [], 0
        for part in range(first, first + count):
            report("Replaying the history", number, self.count)
            row = self.database.execute("SELECT data FROM parts WHERE id = ?", (part,)).fetchone()
            if row is None or not isinstance(row[0], bytes):
                raise WorkspaceDamage(f"a part of version {number} is missing")
            pieces.append(row[0])
            found = crc32(row[0], found)
        if found != checksum:
            raise WorkspaceDamage(f"version {number} was altered")

        def consume() -> Iterator[bytes]:
            pieces.reverse()
            while pieces:
                report("Replaying the history", number, self.count)
                yield pieces.pop()

        if grouped:
            return Group(records.joined(consume()))
        (edit,) = records.joined(consume())
        return edit


def _edits_of(rows: list[Any]) -> Iterable[Edit | None]:
    """The edits of sound, ordinary rows, all at once, which is faster than one by one."""
    form = tables.ROW
    with suppress(records.UnknownEdit, *RECORD_ERRORS):
        if all(crc32(form % row[:6]) == row[6] for row in rows):
            steps = records.unpack(b"[%b]" % b",".join([row[4] for row in rows]))
            if len(steps) == len(rows):
                return list(map(records.decode, steps))
    return repeat(None)
