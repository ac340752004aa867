"""The way of a window's figures through the dialog, to a file or the clipboard."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from explorer.core.support.progress import report
from explorer.scene.export.figure import Figure
from explorer.ui.export.figure_dialog import SUBJECTS, Choice, FigureDialog, Subject
from explorer.ui.export.figure_files import MOVING, SOURCES, STILL, encode, store
from explorer.ui.export.png_pdf import image
from explorer.ui.toolkit.dialogs import ask, choose_target, sentence
from explorer.ui.toolkit.jobs import Jobs


@dataclass
class FigureExporter:
    window: QWidget
    jobs: Jobs
    plan: Callable[[Choice], Callable[[], Subject]]  # gives the work that makes what is chosen
    notify: Callable[[str], object]
    folder: Callable[[], Path]  # that is proposed
    protect: Callable[[Path], object]  # raises ValueError for a file that must not be replaced
    _choice: Choice = field(default_factory=Choice)

    def open(self, subject: str, offered: Mapping[str, str] = SUBJECTS) -> None:
        self._choice.subject, self._choice.steps = subject, "all"
        FigureDialog(
            self.window, self.jobs, self._choice, self.plan, self._save, self._copy, offered
        )

    def copy(self, subject: str) -> None:
        work = self.plan(Choice(subject, dark=self._choice.dark))
        self.jobs.compute("Copying", "figure", work, partial(self._copy, suffix=".png"))

    def _copy(self, figure: Subject, suffix: str) -> None:
        """DOT and TikZ go as text alone, or a program that takes both would paste the image."""
        assert isinstance(figure, Figure)
        data, picture = QMimeData(), suffix not in SOURCES or suffix == ".svg"
        if picture:
            data.setImageData(image(figure))
            data.setData("image/svg+xml", encode(figure, ".svg"))
        if suffix in SOURCES:
            data.setText(SOURCES[suffix](figure))
        QGuiApplication.clipboard().setMimeData(data)
        self.notify(f"Copied the {'picture' if picture else 'source'}")

    def _save(self, subject: Subject, suffix: str) -> None:
        formats = STILL if isinstance(subject, Figure) else MOVING
        stem = re.sub(r"\W+", "-", subject.title)[:40].strip("-")
        proposal = self.folder() / (stem + suffix)

        def write(path: Path) -> None:
            def work() -> None:
                self.protect(path)
                typed = path.suffix.lower()
                content = encode(subject, typed if typed in STILL | MOVING else suffix)
                report("Writing", 0, 0)  # the last chance to cancel
                store(content, path)

            def written(_: None) -> None:
                self.notify(f"Exported to {path}")

            self.jobs.start("Exporting", f"export {path}", work, written, failed)

        def failed(error: Exception) -> None:
            again = partial(self._save, subject, suffix)
            text = f"{sentence(error)}\n\nNo file was changed."
            ask(self.window, "Not exported", text, {"Save &As…": again, "Cancel": None})

        choose_target(self.window, "Export a figure", proposal, formats[suffix], write)
