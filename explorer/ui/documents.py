"""Opening histories: from files, from the examples, or empty."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from explorer.core import Forest, History, Version
from explorer.formats.loading import load_texts
from explorer.scene.outline import Outline
from explorer.ui.commands import Command
from explorer.ui.session import Session
from explorer.ui.widgets import message_box


class Documents(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self.session, self.window = session, window
        self.changed = False
        session.edited.connect(self._edited)

    def commands(self) -> list[Command]:
        def free() -> bool:
            return not self.session.jobs.locked

        return [
            Command(
                "new",
                "New",
                lambda: self.start("Untitled", lambda f: History(f).root),
                "Ctrl+N",
                free,
            ),
            Command("open", "Open…", self._choose_files, "Ctrl+O", free, short="Open"),
        ]

    def start(self, title: str, make: Callable[[Forest], Version], engine: str = "") -> None:
        forest = Forest(engine or self.session.history.forest.engine)
        self._replace(title, lambda: make(forest))

    def open_files(self, paths: Sequence[Path]) -> None:
        self._replace(paths[-1].name, lambda: load_texts(paths, "avl").versions[-1])

    def _replace(self, title: str, make: Callable[[], Version]) -> None:
        def work() -> tuple[Outline, int]:
            version = make()
            return Outline(version._history), version.id

        def opened(result: tuple[Outline, int]) -> None:
            self.session.open(*result)
            self.changed = False
            self.window.setWindowTitle(f"{title} – FeAVL Explorer")

        self._confirm(lambda: self.session.jobs.start(f"Opening {title}", "history", work, opened))

    def _confirm(self, proceed: Callable[[], None]) -> None:
        if not self.changed:
            proceed()
            return
        box = message_box(self.window, "Edited history", "Discard the versions made here?")
        box.setStandardButtons(
            QMessageBox.StandardButton.Discard | QMessageBox.StandardButton.Cancel
        )
        box.button(QMessageBox.StandardButton.Discard).clicked.connect(proceed)
        box.open()

    def _choose_files(self) -> None:
        dialog = QFileDialog(self.window, "Open")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.filesSelected.connect(lambda names: self.open_files([Path(name) for name in names]))
        dialog.open()

    def _edited(self) -> None:
        self.changed = True
