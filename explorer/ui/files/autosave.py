"""Keeping the open history safe: its journal, and the claim on its workspace file."""

import hashlib
import os
import secrets
import tempfile
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from explorer.core import History
from explorer.formats.workspace import journal
from explorer.formats.workspace.journal import (
    AbandonedJournal,
    Journal,
    JournalError,
    Origin,
    Stamp,
)
from explorer.ui.files.locks import Lock, LockHolder, state_folder
from explorer.ui.state.session import Session

_WATCH_MS = 3000


class FileInUse(OSError):
    """Another window has the file open."""

    def __init__(self, file: Path, holder: LockHolder) -> None:
        super().__init__(f"{file} is open in another window ({holder})")
        self.holder = holder


class Autosave(QObject):
    """Journals the open history, and knows whether it has been saved."""

    changed = Signal()  # the origin, or whether there is unsaved work
    written = Signal(object)  # the open history was saved to this file
    warned = Signal(str)  # the journal stopped, or the file is gone; "" when all is well
    rewritten = Signal(object)  # another program has changed or replaced this file

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.active = True  # if not, it writes and locks nothing
        self.unsaved = False
        self.worked_on = False  # unsaved because of edits, not only because the file changed
        self._noticed: Stamp | None = None
        self.edits = 0  # counts changes, to tell whether there has been one since some moment
        self._name = secrets.token_hex(8)
        self._made = 0
        self._own: Lock | None = None
        self._claims: dict[Path, Lock] = {}
        self._failure = self._shown_failure = ""
        self._next: Journal | None = None
        self.journal = self._journal(session.history, Origin("Example"))
        session.write_journal = self._record
        session.edited.connect(self._edited)
        session.annotated.connect(lambda numbers: self.journal.annotate(numbers))
        session.replaced.connect(self._replaced)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self.check_file)
        self.changed.connect(self._watch)
        session.jobs.ended.connect(self._renew_lost_journal)
        self._timer = QTimer(self, interval=_WATCH_MS)  # watchers miss other computers' writes
        self._timer.timeout.connect(self._renew_lost_journal)
        self._timer.timeout.connect(self._complete)
        self._timer.timeout.connect(self.check_file)

    @property
    def origin(self) -> Origin:
        return self.journal.origin

    @property
    def state(self) -> str:
        return "unsaved" if self.unsaved else "saved" if self.origin.file else ""

    def prepare(
        self, history: History, origin: Origin, workspace_copy: Origin | None, recipe: object = None
    ) -> Journal:
        """Begin a new history's journal, on its worker. With a `recipe`, its base can wait."""
        made = self._journal(history, origin)
        if self.active:
            with suppress(JournalError):  # the first edit tries again, and tells
                made.begin(workspace_copy, later=recipe is not None, recipe=recipe)
        return made

    def expect(self, prepared: Journal) -> None:
        """Name the journal of the history that the session is about to open."""
        self._next = prepared

    def lock_journals(self) -> None:
        """Take the lock that tells other windows that these journals are not abandoned."""
        if self.active and self._own is None:
            self._own = Lock(self._name)
            self._timer.start()

    def claim(self, file: Path) -> Lock | None:
        """Reserve a file until `release_claims`, which keeps only the open file's claim."""
        if self.active and (file not in self._claims or self._claims[file].lost):
            lock = Lock("file-" + hashlib.sha256(os.fsencode(file)).hexdigest()[:32])
            if lock.rival:
                raise FileInUse(file, lock.rival)
            self._claims[file] = lock
        return self._claims.get(file)

    def adopt(self, origin: Origin) -> None:
        """Set the history's title and file, as after saving it or taking its file over."""
        self.journal.origin = origin
        self.session.backlog.in_turn(self._note_origin)
        self.changed.emit()
        self.check_file()

    def check_file(self) -> None:
        """Saved work whose file has been deleted, moved or replaced is unsaved again."""
        file, jobs = self.origin.file, self.session.jobs
        if not file or not self.active or jobs.saving:
            return
        stamp = journal.stamp_of(file)
        if stamp == self.origin.stamp or (self.unsaved and stamp == self._noticed):
            return
        self._noticed = stamp
        if not self.unsaved:
            self.unsaved = True
            self.session.backlog.in_turn(self._note_origin)
        self.changed.emit()
        if stamp:
            self.rewritten.emit(file)
        else:
            self.warned.emit(
                f"{file} has been deleted or moved. Save to keep the versions shown here."
            )

    def release_claims(self) -> None:
        for file in [file for file in self._claims if file != self.origin.file]:
            self._claims.pop(file).release()

    def saved(self, origin: Origin, edits: int) -> None:
        """The history has been saved as it was after that many changes."""
        self.unsaved, self._failure = edits != self.edits, ""
        self.worked_on = self.unsaved
        self.warned.emit("")  # what was said of a copy, a recovery or a lost file no longer holds
        self._shown_failure = ""
        self.adopt(origin)
        self.release_claims()

    def mark_unsaved(self) -> bool:
        """Count the history as unsaved work. Whether the journal now holds it."""
        self._edited(None)
        return not self._failure and self.journal.whole

    def leftovers(self) -> Generator[tuple[AbandonedJournal, LockHolder | None], None, None]:
        """The unsaved work of windows that are gone, newest first, each locked while current.

        One that comes with a holder is of another computer, and needs `take_over` first.
        """
        dated = [(journal.stamp_of(path)[1:2], path) for path in state_folder().glob("*.journal")]
        for _, path in sorted(dated, reverse=True):
            owner = path.name.partition("-")[0]
            if owner == self._name:
                continue
            lock = Lock(owner)
            try:
                if lock.rival:
                    if lock.rival.elsewhere and (found := _peek(path)):
                        yield found, lock.rival
                elif found := journal.examine(path):
                    yield found, None
                else:
                    journal.remove(path)
            except OSError as error:
                self.session.noticed.emit(f"Left as it is: {error}")
            finally:
                lock.release()

    def take_over(self, left: AbandonedJournal, holder: LockHolder) -> None:
        """Make another computer's journals ordinary leftovers.

        They are copied, since their window may be writing them. Its lock goes before the copy is
        made, so it writes any later edit to a new journal.
        """
        owner, new_owner = left.path.name.partition("-")[0], secrets.token_hex(8)
        guards = []
        try:
            guards.append(Lock(new_owner))
            holder.evict_everywhere()
            guards.append(Lock(owner))
            for path in list(left.path.parent.glob(f"{owner}-*.journal")):
                journal.examine_copy(path, path.with_name(path.name.replace(owner, new_owner)))
                journal.remove(path)
        finally:
            for guard in guards:
                guard.release()

    def shut_down(self) -> None:
        """Unsaved work stays in its journal, to be offered at the next start."""
        self._renew_lost_journal()
        (self.journal.close if self.unsaved else self.journal.discard)()
        self.active = False
        self._timer.stop()
        for lock in (self._own, *self._claims.values()):
            if lock is not None:
                lock.release()
        self._claims.clear()

    def _journal(self, history: History, origin: Origin) -> Journal:
        self._made += 1
        return Journal(state_folder() / f"{self._name}-{self._made}.journal", history, origin)

    def _watch(self) -> None:
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        if self.active and self.origin.file and self.origin.file.exists():
            self._watcher.addPath(str(self.origin.file))

    def _note_origin(self) -> None:
        if self.unsaved:
            self._write(None)
        else:
            self.journal.saved(self.origin)

    def _renew_lost_journal(self) -> None:
        """Start a new journal if another computer has taken this window's over."""
        if self.active and self._own and not self.session.jobs.locked and self._own.lost:
            self.journal.close(wait=False)
            self._own.release()
            self._own, self._name, self._failure = None, secrets.token_hex(8), ""
            self.lock_journals()
            self.journal = self._journal(self.session.history, self.origin)
            self._note_origin()

    def _complete(self) -> None:
        """Start writing the journal's base in the background, if that was put off."""
        if self.active and not self.session.jobs.locked:
            try:
                self.journal.complete()
            except JournalError as error:
                if self.unsaved:
                    self._failure = str(error)
                    self._show_failure()

    def _record(self, number: int | None = None) -> None:
        """Touches nothing of Qt's, since heavy edits call it from their worker."""
        # Starting over copies every column, which is too slow to try at each key.
        if self.active and not self._mirrored and (self.journal.begun or not self._failure):
            try:
                self.journal.record(number)
                self._failure = ""
            except JournalError as error:
                self._failure = str(error)

    @property
    def _mirrored(self) -> bool:
        """Whether the change is a host program's own, which is not journalled."""
        return self.session.mirroring and not (self.unsaved or self.origin.file)

    def _edited(self, number: int | None) -> None:
        if self._mirrored:
            return
        self.edits += 1
        self.worked_on = True
        was_saved, self.unsaved = not self.unsaved, True
        self._write(number)
        if was_saved:
            self.changed.emit()

    def _write(self, number: int | None) -> None:
        self.lock_journals()
        self._record(number)
        self._renew_lost_journal()
        self._show_failure()

    def _show_failure(self) -> None:
        if self._failure != self._shown_failure:
            self._shown_failure = self._failure
            self.warned.emit(
                self._failure and f"A crash would lose your edits, so save soon: {self._failure}."
            )

    def _replaced(self, same: bool) -> None:
        history = self.session.history
        if same:
            self.journal.history = history
            if self.unsaved:
                self._write(None)
            return
        self.journal.discard()
        self.journal = self._next or self._journal(history, Origin("Untitled"))
        self._next, self.unsaved, self._failure, self._shown_failure = None, False, "", ""
        self.worked_on, self._noticed = False, None
        self.release_claims()
        self.changed.emit()


def _peek(path: Path) -> AbandonedJournal | None:
    with tempfile.TemporaryDirectory() as folder:
        found = journal.examine_copy(path, Path(folder, path.name))
    return found and replace(found, path=path)
