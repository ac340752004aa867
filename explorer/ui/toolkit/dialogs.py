"""Questions and notices about files. None of them blocks the event loop."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QFrame, QMessageBox, QWidget

from explorer.ui.toolkit.widgets import label, link, message_box, named, row

Answer = Callable[[], object] | None
NOTICE_STYLE = (
    "#notice { background: rgba(230, 159, 0, 40); border: 1px solid #e69f00; border-radius: 8px }"
)


def ask(window: QWidget, title: str, text: str, answers: Mapping[str, Answer]) -> None:
    """The first answer is the default; the last is also what Escape gives."""
    box = message_box(window, title, text)
    box.ensurePolished()
    roles = QMessageBox.ButtonRole
    buttons = [
        box.addButton(answer, roles.RejectRole if k == len(answers) else roles.AcceptRole)
        for k, answer in enumerate(answers, 1)
    ]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    actions = list(answers.values())

    def answered() -> None:
        clicked = box.clickedButton()
        action = next(
            (a for b, a in zip(buttons, actions, strict=True) if b is clicked), actions[-1]
        )
        if action:
            action()

    box.finished.connect(answered)
    box.open()


def sentence(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    text = str(error) or "There is not enough memory"
    if text.startswith("cannot "):  # others start with a file's name, which keeps its case
        text = "C" + text[1:]
    return text.rstrip(".") + "."


def dropped_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def choose_files(
    window: QWidget,
    title: str,
    folder: Path,
    chosen: Callable[[list[Path]], object],
    many: bool = False,
) -> None:
    dialog = _dialog(window, title, folder, chosen)
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if many else modes.ExistingFile)
    dialog.open()


def choose_target(
    window: QWidget, title: str, proposal: Path, kind: str, chosen: Callable[[Path], object]
) -> None:
    dialog = _dialog(window, title, proposal.parent, lambda paths: chosen(paths[0]))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters([f"{kind} (*{proposal.suffix})", "All files (*)"])
    dialog.setDefaultSuffix(proposal.suffix)
    dialog.selectFile(proposal.name)
    dialog.open()


def _dialog(
    window: QWidget, title: str, folder: Path, chosen: Callable[[list[Path]], object]
) -> QFileDialog:
    dialog = QFileDialog(window, title, str(folder))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(lambda: chosen([Path(name) for name in dialog.selectedFiles()]))
    return dialog


class Banner(QFrame):
    """A notice that stays until it is dismissed, and takes no keys from the editor."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.setStyleSheet(NOTICE_STYLE)
        self.text = named(label(wrap=True), "Notice")
        dismiss = link("Dismiss the notice")
        dismiss.setText("Dismiss")
        dismiss.clicked.connect(self.hide)
        self.offer = link("What the notice offers")
        self.offer.clicked.connect(lambda: self._answer and self._answer())
        self._answer: Answer = None
        layout = row(self.text, self.offer, dismiss)
        layout.setStretchFactor(self.text, 1)
        layout.setContentsMargins(12, 5, 8, 5)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, offer: str = "", answer: Answer = None) -> None:
        self._answer = answer
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))
        self.text.setText(text)
        self.setVisible(bool(text))
