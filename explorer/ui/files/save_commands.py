"""Save, Save As and export, and the question before unsaved work is dropped."""

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from explorer.formats.export import export_file
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import Origin, Stamp, stamp_of
from explorer.ui.files.journal_keeper import Keeper, Taken
from explorer.ui.files.recent_files import OpenRequest, Recent
from explorer.ui.toolkit.dialogs import Answer, ask, choose_target, sentence

SAVING = "Saving"


class Saver:
    """Writes the open history to a workspace file, or one string to a text file."""

    def __init__(self, keeper: Keeper, recent: Recent, window: QWidget) -> None:
        self.keeper, self.session, self.recent, self.window = keeper, keeper.session, recent, window

    def confirm(self, proceed: Callable[[], object]) -> None:
        """Go on at once if there is no unsaved work; otherwise once it is saved or given up."""
        if not self.keeper.unsaved:
            proceed()
            return
        ask(
            self.window,
            "Unsaved work",
            f"“{self.keeper.origin.title}” has changes that are not saved. Save them first?",
            {"&Save": partial(self.save, proceed), "&Discard": proceed, "Cancel": None},
        )

    def save(self, then: Answer = None) -> None:
        file, stamp = self.keeper.origin.file, self.keeper.origin.stamp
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
        origin = self.keeper.origin
        stem = re.sub(r"(\.\w{1,5})?(\.gz)?$", "", origin.title, count=1)
        proposal = origin.file or self._proposal(stem, workspace.SUFFIX)
        choose_target(self.window, "Save As", proposal, "Workspaces", lambda p: self.write(p, then))

    def export(self, fasta: bool) -> None:
        session = self.session
        string, name = session.string, session.name
        if string is None or name is None:
            return

        def write(path: Path) -> None:
            if Path(os.path.realpath(path)) == self.keeper.origin.file:
                error = ValueError(f"{path} is the open workspace; choose another name")
                session.jobs.refused.emit("Exporting", error)
                return
            session.jobs.start(
                "Exporting",
                f"export {path}",
                lambda: export_file(string, path, fasta_name=name if fasta else None),
                lambda _: session.noticed.emit(f"Exported to {path}"),
            )

        kind, suffix = ("FASTA", ".fasta") if fasta else ("Text", ".txt")
        proposal = self._proposal(f"{name[:60]}-v{session.version.id}", suffix)
        choose_target(self.window, "Export the string", proposal, kind, write)

    def _proposal(self, stem: str, suffix: str) -> Path:
        return self.recent.folder() / ((re.sub(r"[^\w .()+-]", "_", stem) or "Untitled") + suffix)

    def write(self, path: Path, then: Answer) -> None:
        if not self.session.editable():
            return
        file, history = Path(os.path.realpath(path)), self.session.history

        def work() -> Stamp:
            workspace.save(history, file)
            return stamp_of(file)

        def saved(stamp: Stamp) -> None:
            self.keeper.saved(Origin(file.name, file, stamp))
            self.recent.add(OpenRequest((file,)))
            self.session.noticed.emit(f"Saved to {file}")
            if then:
                then()

        def failed(error: Exception) -> None:
            self.keeper.settle()
            ask(
                self.window,
                "Not saved",
                f"{sentence(error)}\n\nNo file was changed, and your versions are still here.",
                {"Save &As…": partial(self.save_as, then), "Cancel": None},
            )

        try:
            self.keeper.claim(file)
        except Taken as error:
            failed(Taken(f"{error}; close it there, or save under another name"))
        else:
            self.session.jobs.compute(SAVING, "history", work, saved, failed)
