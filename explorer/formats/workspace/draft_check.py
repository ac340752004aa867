"""Reading back a workspace that has just been written, before it may replace another."""

import sqlite3
from contextlib import closing
from itertools import zip_longest
from pathlib import Path
from typing import Any
from zlib import crc32

from explorer.core import Delete, Edit, Group, History, Insert, Replace
from explorer.core.interface import ENGINES, Ledger, ledger, steps_of, text_brought
from explorer.core.support.progress import report
from explorer.formats.workspace import records, tables

_FEW_VERSIONS, _FEW_CHARACTERS = 200, 20_000


class Unsound(Exception):
    """The draft does not hold the history."""


def needs_replay(path: Path, history: History) -> bool:
    """Compare the draft with the history, without running an edit. Raises Unsound.

    True where only a replay can tell that it opens, or where a replay costs next to nothing.
    """
    columns, count = ledger(history), len(history.versions)
    doubt = count <= _FEW_VERSIONS and sum(map(text_brought, columns.edit)) <= _FEW_CHARACTERS
    with closing(tables.connect(path, read_only=True)) as database:
        _check_header(database, history)
        stored, done = database.execute("SELECT * FROM versions ORDER BY id"), 0
        while rows := stored.fetchmany(tables.BATCH):
            report("Checking the file", done, count)
            _check_rows(rows, columns, done)
            doubt |= not _as_meant(database, rows, columns)
            done += len(rows)
    if done != count:
        raise Unsound(f"it holds {done} versions of {count}")
    return doubt


def _check_header(database: sqlite3.Connection, history: History) -> None:
    forest = history.forest
    numbers = forest.modulus, forest.base, len(history.versions)
    meant = forest.engine, *numbers, crc32(tables.HEADER % (forest.engine.encode(), *numbers))
    marks = "SELECT * FROM pragma_application_id, pragma_user_version"
    if (
        database.execute("SELECT * FROM workspace").fetchall() != [meant]
        or database.execute(marks).fetchone()
        != (int.from_bytes(tables.APPLICATION_ID), tables.FORMAT)
        or forest.engine not in ENGINES
    ):
        raise Unsound("its header is wrong")


def _check_rows(rows: list[Any], columns: Ledger, first: int) -> None:
    form = tables.ROW
    for number, row in enumerate(rows, first):
        if row[0] != number or crc32(form % row[:6]) != row[6]:
            raise Unsound(f"version {number} was not stored as it was written")
        if number and not 0 <= row[1] < number:
            raise Unsound(f"the parent of version {number} is not an earlier version")
        if row[5]:
            extras = records.unpack(row[5])
            if not all(type(extras.get(key, "")) is str for key in ("label", "note")):
                raise Unsound(f"the label or note of version {number} is not text")
            if not all(type(k) is int and 0 <= k < number for k in extras.get("links", ())):
                raise Unsound(f"a link of version {number} is not to an earlier version")


def _as_meant(database: sqlite3.Connection, rows: list[Any], columns: Ledger) -> bool:
    """Whether each row decodes to its edit, and that edit can have made the version."""
    steps = records.unpack(b"[%b]" % b",".join([row[4] for row in rows]))
    edits, lengths, plain = columns.edit, columns.length, True
    for row, step in zip(rows, steps, strict=True):
        if number := row[0]:
            edit, before = edits[number], lengths[row[1]]
            if step[0] == "parts":
                plain &= _parts_as_meant(database, number, step, edit)
            else:
                plain &= records.plainly_means(step, edit)
            plain = plain and _length_after(edit, before) in (None, row[2])
    return plain


def _parts_as_meant(
    database: sqlite3.Connection, number: int, step: list[Any], edit: Edit | None
) -> bool:
    _, first, count, checksum, grouped = step
    query = "SELECT data FROM parts WHERE id >= ? AND id < ? ORDER BY id"
    found, same = 0, grouped == (type(edit) is Group)
    stored = database.execute(query, (first, first + count))
    for row, meant in zip_longest(stored, records.parts(edit)):
        report("Checking the file", 0, 0)
        if row != (meant,):
            raise Unsound(f"a part of version {number} was not stored as it was written")
        found = crc32(meant, found)
    if found != checksum:
        raise Unsound(f"version {number} was not stored as it was written")
    return same and all(map(records.is_plain, steps_of(edit)))


def _length_after(edit: Any, length: int) -> int | None:
    """Of all strings together; -1 if the edit cannot run, and None if only running it tells."""
    steps: Any = edit.edits if type(edit) is Group else (edit,)
    for step in steps:
        kind = type(step)
        if kind is Insert:
            start, stop, text = step.at, step.at, step.text
        elif kind is Replace:
            start, stop, text = step.start, step.stop, step.text
        elif kind is Delete:
            start, stop, text = step.start, step.stop, ""
        else:
            return None
        if type(text) is not str:
            return None
        if not 0 <= start <= stop <= length:
            return -1
        length += len(text) - stop + start
    return length
