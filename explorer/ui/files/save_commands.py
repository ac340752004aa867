"""Save and Save As, and the question before unsaved work is dropped."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from explorer.core.interface import snapshot_for_later
from explorer.formats.atomic_file import HalfWritten
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import Origin, Stamp, stamp_of
from explorer.scene.words import count
from explorer.ui.files.autosave import Autosave, FileInUse
from explorer.ui.files.recent_files import OpenRequest, RecentFiles
from explorer.ui.toolkit.dialogs import Answer, ask, choose_target, sentence
from explorer.ui.toolkit.jobs import SAVE_CHANNEL

_MANY = 20_000  # with more versions, saving goes straight to a thread


class Saver:
    """Writes the open history to a workspace file."""

    def __init__(self, autosave: Autosave, recent: RecentFiles, window: QWidget) -> None:
        self.autosave, self.recent, self.window = autosave, recent, window
        self.session = autosave.session
        self._waiting: list[Callable[[], object]] = []  # for the save in progress
        self.session.jobs.ended.connect(self._resume)

    def confirm(self, proceed: Callable[[], object]) -> None:
        """Go on at once if there is no unsaved work; otherwise once it is saved or given up."""
        if self._waits(partial(self.confirm, proceed)):
            return
        self.autosave.check_file()
        if not self.autosave.unsaved:
            proceed()
            return
        origin = self.autosave.origin
        text = f"“{origin.title}” has changes that are not saved. Save them first?"
        if origin.file and stamp_of(origin.file) != origin.stamp:
            text = f"{origin.file} has been deleted, moved or replaced. Save your versions first?"
        ask(
            self.window,
            "Unsaved work",
            text,
            {"&Save": partial(self.save, proceed), "&Discard": proceed, "Cancel": None},
        )

    def save(self, then: Answer = None) -> None:
        if self._waits(partial(self.save, then)):
            return
        file, stamp = self.autosave.origin.file, self.autosave.origin.stamp
        if file is None:
            self.save_as(then)
        elif stamp_of(file) in {stamp, ()}:
            self.write(file, then)
        else:
            ask(
                self.window,
                "Changed on disk",
                f"{file} has changed since this window read it. Replacing it loses those changes.",
                {
                    "Save &As…": partial(self.save_as, then),
                    "&Replace": partial(self.write, file, then),
                    "Cancel": None,
                },
            )

    def save_as(self, then: Answer = None) -> None:
        proposal = self.autosave.origin.file or self.proposal(self.stem(), workspace.SUFFIX)
        choose_target(self.window, "Save As", proposal, "Workspaces", lambda p: self.write(p, then))

    def save_clean_copy(self) -> None:
        """Write another workspace without the discarded versions. The open one stays as it is."""
        proposal = self.proposal(f"{self.stem()}-clean", workspace.SUFFIX)
        choose_target(self.window, "Save a clean copy", proposal, "Workspaces", self.write_clean)

    def write_clean(self, path: Path) -> None:
        if self._waits(partial(self.write_clean, path)):
            return
        session, autosave, file = self.session, self.autosave, Path(os.path.realpath(path))
        snapshot = snapshot_for_later(session.history)

        def work() -> int:
            with snapshot() as frozen:
                clean = frozen.pruned()
                workspace.save(clean, file)
                return len(frozen.versions) - len(clean.versions)

        def saved(lost: int) -> None:
            autosave.release_claims()
            session.noticed.emit(f"Saved {file} without {count(lost, 'discarded version')}")

        def failed(error: Exception) -> None:
            autosave.release_claims()
            session.jobs.refused.emit("Saving a clean copy", error)

        try:
            self.refuse_the_open_file(path)
            autosave.claim(file)
        except (ValueError, FileInUse) as error:
            failed(error)
        else:
            session.jobs.start("Saving a clean copy", SAVE_CHANNEL, work, saved, failed)

    def refuse_the_open_file(self, path: Path) -> None:
        if Path(os.path.realpath(path)) == self.autosave.origin.file:
            raise ValueError(f"{path} is the open workspace; choose another name")

    def stem(self) -> str:
        return re.sub(r"(\.\w{1,5})?(\.(gz|bz2|xz|zst))?$", "", self.autosave.origin.title, count=1)

    def proposal(self, stem: str, suffix: str) -> Path:
        return self.recent.folder() / ((re.sub(r"[^\w .()+-]", "_", stem) or "Untitled") + suffix)

    def write(self, path: Path, then: Answer) -> None:
        """Save the history as it is now, while editing goes on."""
        again = partial(self.write, path, then)
        if self._waits(again):
            return
        autosave, file = self.autosave, Path(os.path.realpath(path))
        document, edits, before = self.session.document, autosave.edits, stamp_of(file)

        def last_look() -> None:
            if claim and claim.lost:
                raise OSError("another window took it over meanwhile; save under another name")
            if stamp_of(file) not in {before, ()}:
                raise OSError("another program changed it meanwhile; save under another name")

        def work() -> tuple[str, Stamp]:
            with snapshot() as frozen:
                return workspace.save_snapshot(frozen, file, last_look), stamp_of(file)

        def saved(result: tuple[str, Stamp]) -> None:
            upgraded, stamp = result
            if self.session.document == document:
                autosave.saved(Origin(file.name, file, stamp), edits)
                autosave.written.emit(file)
            self.recent.add(OpenRequest((file,)))
            self.session.noticed.emit(f"Saved to {file}")
            if upgraded:  # in the banner, which stays until it is read
                autosave.warned.emit(f"{file.name} was {upgraded}.")
            if then:
                self.confirm(then)  # there may be new edits by now

        def failed(error: Exception) -> None:
            autosave.release_claims()
            answers: dict[str, Answer] = {"Save &As…": partial(self.save_as, then)}
            if isinstance(error, FileInUse) and error.holder.elsewhere:
                retry = partial(self.save, then) if file == autosave.origin.file else again
                answers["&Take over"] = partial(self.take_over, error.holder.evict, retry)
            rest = "No file was changed, and your"
            if isinstance(error.__cause__, HalfWritten):
                rest = "Your"
            text = f"{sentence(error)}\n\n{rest} versions are still here."
            ask(self.window, "Not saved", text, {**answers, "Cancel": None})

        try:
            claim = autosave.claim(file)
        except FileInUse as error:
            failed(error)
        else:
            snapshot, jobs = snapshot_for_later(self.session.history), self.session.jobs
            run = jobs.start if len(self.session.history.versions) > _MANY else jobs.compute
            run("Saving", SAVE_CHANNEL, work, saved, failed)

    def take_over(self, evict: Callable[[], object], then: Callable[[], object]) -> None:
        try:
            evict()
        except OSError as error:
            ask(self.window, "Cannot take over", sentence(error), {"OK": None})
        else:
            then()

    def _waits(self, action: Callable[[], object]) -> bool:
        """Put `action` off while a job has the history, or a save is under way."""
        if self.session.backlog.holds(action):
            return True
        if self.session.jobs.saving:
            self._waiting.append(action)
        return self.session.jobs.saving

    def _resume(self) -> None:
        while self._waiting and not self.session.jobs.saving:
            self._waiting.pop(0)()
