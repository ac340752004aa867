"""Reading and saving workspace files. docs/workspace.md describes the format."""

import errno
import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from explorer.core import Forest, History
from explorer.core.interface import snapshot
from explorer.core.support.collector import collector
from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.atomic_file import replacing
from explorer.formats.errors import ReadError, unreachable
from explorer.formats.workspace import batches, blocks, draft_check, records, tables
from explorer.formats.workspace.batch_reader import BatchReader
from explorer.formats.workspace.replay import (
    ALTERED_HEADER,
    RECORD_ERRORS,
    WorkspaceDamage,
    WorkspaceReader,
    too_new,
)
from explorer.formats.workspace.replay import Damaged as Damaged
from explorer.formats.workspace.replay import TooNew as TooNew
from explorer.formats.workspace.table_reader import TableReader, is_system_error

SUFFIX = ".feavl"
BASE = "-base"  # after a journal's name: the workspace that it continues
_UPGRADED = "upgraded from workspace format {} to format {}, which earlier releases cannot open"

Start = Callable[[Forest], History]


class SaveError(OSError):
    """The file that was there before is as it was, unless the message names a whole copy."""


def is_workspace(head: bytes) -> bool:
    """Whether a file that starts so is a workspace, or what is left of one. Give 72 bytes."""
    return head.startswith(tables.SQLITE) and tables.APPLICATION_ID.startswith(head[68:72])


def read(
    path: str | os.PathLike[str], engine: str | None = None, start: Start | None = None
) -> History:
    """Replay and check a workspace, on its stored engine unless one is given. Writes nothing.

    `start` makes the versions that a journal continues, in place of its base.
    """
    path = Path(path)
    with memory_limit.watching(path, "workspace") as limit:
        try:
            return _read(path, engine, limit, start or partial(_base_of, path, limit))
        except (OSError, sqlite3.Error) as error:
            raise unreachable(path, "workspace", error) from None


def _base_of(journal: Path, limit: memory_limit.Limit, forest: Forest) -> History:
    base = Path(f"{journal}{BASE}")
    if not base.exists():
        raise WorkspaceDamage("the file of the versions that it continues is missing")
    return _read(base, forest.engine, limit, None)


def _read(
    path: Path, engine: str | None, limit: memory_limit.Limit, start: Start | None
) -> History:
    with path.open("rb") as file:
        head, size = file.read(100), os.fstat(file.fileno()).st_size
    if not is_workspace(head) and not tables.SQLITE.startswith(head):
        raise ReadError(path, "workspace", "it is not a workspace; open it in another format")
    if len(head) < 100:
        raise _damaged(path, blocks.CUT, None)
    number, cut, flaw = int.from_bytes(head[60:64]), "", ""
    # Either half of the mark will do, so that damage to it is not taken for a database's.
    in_blocks = head[16:38] == blocks.MARK[:22] or head[38:60] == blocks.MARK[22:]
    if number > blocks.NEWEST_FORMAT and (blocks.has_checksum(head) or not in_blocks):
        known = f"this release reads formats 1 to {blocks.NEWEST_FORMAT}"
        raise too_new(path, f"is in workspace format {number}, and {known}")
    reader: WorkspaceReader
    if in_blocks:
        reader = BatchReader(path, limit)
        flaw = "" if head in blocks.SIGNATURES else ALTERED_HEADER
    else:
        reader = TableReader(path, limit, start if number == tables.CONTINUING else None)
        promised = int.from_bytes(head[28:32]) * ((head[16] << 8) | (head[17] << 16))
        cut = blocks.CUT if size < promised else ""
        flaw = "" if number else "its format number was altered"
    try:
        with collector.paused():  # a history has no cycles, so passes over it only cost time
            reader.run(engine)
    except records.UnknownEdit as error:
        raise too_new(path, f"holds an edit of the unknown kind {error.args[0]!r:.40}") from None
    except WorkspaceDamage as error:
        reader.flaw = str(error)
    except (sqlite3.Error, UnicodeDecodeError) as error:  # SQLite quotes damaged names
        if is_system_error(error):
            raise
        reader.flaw = "its tables cannot be read"
    if flaw := cut or reader.flaw or flaw:
        raise _damaged(path, flaw, reader.history, reader.count)
    assert reader.history is not None
    return reader.history


def save(history: History, path: str | os.PathLike[str]) -> str:
    """Write a new file beside `path`, and put it in its place once it is checked and on the disk.

    It holds the history as it was at the call; other threads may go on editing. If it
    replaced a workspace of an earlier format, the words that the caller should say, or else "".
    """
    if not isinstance(history, History):
        raise TypeError(f"a workspace holds a History, not {type(history).__name__}")
    return save_snapshot(snapshot(history), path)


def save_snapshot(
    frozen: History, path: str | os.PathLike[str], last_look: Callable[[], object] = lambda: None
) -> str:
    """`last_look` may still raise when all is ready, to leave the old file in place."""
    try:
        with replacing(path) as draft:
            batches.write(frozen, draft)
            _check(draft, frozen)
            last_look()
            old, new = _format_of(path), _format_of(draft)
            return _UPGRADED.format(old, new) if 0 < old < new else ""
    except OSError as error:
        raise SaveError(f"cannot save {os.fspath(path)}: {cause_of(error)}") from error


def is_format_1(path: str | os.PathLike[str]) -> bool:
    return _format_of(path) == tables.FORMAT


def _format_of(path: str | os.PathLike[str]) -> int:
    """0 for a file that is not a workspace."""
    head = b""
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(72)
    return int.from_bytes(head[60:64]) if is_workspace(head) else 0


def _check(draft: Path, history: History) -> None:
    try:
        if draft_check.needs_replay(draft, history):
            # What is checked holds on every engine, and this one is quick.
            draft_check.DraftReader(draft, history).run(memory_limit.DEFAULT_ENGINE)
    except (WorkspaceDamage, records.UnknownEdit, *RECORD_ERRORS) as error:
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
