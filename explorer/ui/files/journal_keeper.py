"""Keeping the open history safe: its journal, and the claim on its workspace file."""

import hashlib
import os
import secrets
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, Signal

from explorer.core import History
from explorer.formats.workspace import journal
from explorer.formats.workspace.journal import Journal, JournalError, Leftover, Origin
from explorer.ui.state.session import Session


class Taken(OSError):
    """Another window has the file open."""


def _folder() -> Path:
    state = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericStateLocation)
    return Path(state, "feavl")


def _lock(name: str) -> QLockFile | None:
    """None if a living window holds it. Where no lock can be written, work goes on without."""
    with suppress(OSError):
        _folder().mkdir(0o700, parents=True, exist_ok=True)
    lock = QLockFile(str(_folder() / f"{name}.lock"))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError else None


class Keeper(QObject):
    """Journals the open history, and knows whether it has been saved."""

    changed = Signal()  # the origin, or whether there is unsaved work
    warned = Signal(str)  # the journal stopped; "" when it works again

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.active = True  # if not, it writes and locks nothing
        self.unsaved = False
        self._name = secrets.token_hex(8)
        self._made = 0
        self._own: QLockFile | None = None
        self._claims: dict[Path, QLockFile] = {}
        self._failure = self._told = ""
        self._next: Journal | None = None
        self.journal = self._journal(session.history, Origin("Example"))
        session.keep = self._record
        session.edited.connect(self._edited)
        session.replaced.connect(self._replaced)

    @property
    def origin(self) -> Origin:
        return self.journal.origin

    @property
    def state(self) -> str:
        return "unsaved" if self.unsaved else "saved" if self.origin.file else ""

    def prepare(self, history: History, origin: Origin, twin: Origin | None) -> Journal:
        """On the worker that opened a history: write it now, so that no key waits for that."""
        made = self._journal(history, origin)
        if self.active:
            with suppress(JournalError):  # the first edit tries again, and tells
                made.begin(twin)
        return made

    def expect(self, prepared: Journal) -> None:
        """Name the journal of the history that the session is about to open."""
        self._next = prepared

    def enlist(self) -> None:
        """Tell other windows that this one's journals are not abandoned."""
        if self.active and self._own is None:
            self._own = _lock(self._name)

    def claim(self, file: Path) -> None:
        """Reserve a file until `settle`, and beyond if it is then this window's file."""
        if self.active and file not in self._claims:
            lock = _lock("file-" + hashlib.sha256(os.fsencode(file)).hexdigest()[:32])
            if lock is None:
                raise Taken(f"{file} is open in another window")
            self._claims[file] = lock

    def settle(self) -> None:
        for file in [file for file in self._claims if file != self.origin.file]:
            self._claims.pop(file).unlock()

    def saved(self, origin: Origin) -> None:
        self.journal.saved(origin)
        self.unsaved, self._failure = False, ""
        self._tell()
        self.settle()
        self.changed.emit()

    def touch(self) -> bool:
        """Count the history as unsaved work. Whether the journal now holds it."""
        self._edited(None)
        return not self._failure

    def leftovers(self) -> Generator[Leftover, None, None]:
        """The unsaved work of windows that are gone, newest first; each is ours until the next."""
        dated = [(journal.stamp_of(path)[1:2], path) for path in _folder().glob("*.journal")]
        for _, path in sorted(dated, reverse=True):
            owner = path.name.partition("-")[0]
            if owner == self._name or (lock := _lock(owner)) is None:
                continue
            try:
                if found := journal.examine(path):
                    yield found
                else:
                    journal.remove(path)
            except JournalError as error:
                self.session.noticed.emit(f"Left as it is: {error}")
            finally:
                lock.unlock()

    def shut_down(self) -> None:
        """Unsaved work stays in its journal, to be offered at the next start."""
        (self.journal.close if self.unsaved else self.journal.discard)()
        self.active = False
        for lock in (self._own, *self._claims.values()):
            if lock is not None:
                lock.unlock()
        self._claims.clear()

    def _journal(self, history: History, origin: Origin) -> Journal:
        self._made += 1
        return Journal(_folder() / f"{self._name}-{self._made}.journal", history, origin)

    def _record(self, number: int | None = None) -> None:
        """Touches nothing of Qt's, since heavy edits call it from their worker."""
        # Starting over writes every version, which is too slow to try at each key.
        if self.active and (self.journal.begun or not self._failure):
            try:
                self.journal.record(number)
                self._failure = ""
            except JournalError as error:
                self._failure = str(error)

    def _edited(self, number: int | None) -> None:
        self.enlist()
        self._record(number)
        self._tell()
        if not self.unsaved:
            self.unsaved = True
            self.changed.emit()

    def _tell(self) -> None:
        if self._failure != self._told:
            self._told = self._failure
            self.warned.emit(
                self._failure and f"A crash would lose your edits, so save soon: {self._failure}."
            )

    def _replaced(self, same: bool) -> None:
        history = self.session.history
        if same:
            self.journal.history = history
            if self.unsaved:
                self._edited(None)
            return
        self.journal.discard()
        self.journal = self._next or self._journal(history, Origin("Untitled"))
        self._next, self.unsaved, self._failure, self._told = None, False, "", ""
        self.settle()
        self.changed.emit()
