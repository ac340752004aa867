"""The dialog that chooses a figure and its format, with a preview."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QDialog,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from explorer.scene.export.figure import Figure, Look
from explorer.scene.export.slides import Slides
from explorer.scene.palette import DARK, LIGHT
from explorer.scene.words import Numbering, count
from explorer.ui.export.figure_files import MOVING, STILL
from explorer.ui.export.png_pdf import paint_figure
from explorer.ui.toolkit.dialogs import sentence
from explorer.ui.toolkit.jobs import Jobs
from explorer.ui.toolkit.widgets import column, label, named, restyle, row

SUBJECTS = {
    "structure": "The structure, as shown",
    "versions": "The version graph",
    "overview": "The Overview, whole",
    "sharing": "Sharing across versions",
    "step": "The current step",
    "steps": "The steps",
}
Subject = Figure | Slides


@dataclass
class Choice:
    """What the figure dialog is set to."""

    subject: str = "structure"
    still: str = ".svg"
    moving: str = ".html"
    steps: str = "all"
    dark: bool = False
    slide: bool = False
    tree_only: bool = False

    def look(self, numbering: Numbering) -> Look:
        return Look(DARK if self.dark else LIGHT, numbering, self.slide, self.tree_only)

    @property
    def suffix(self) -> str:
        return self.moving if self.subject == "steps" else self.still


class _Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self.setAccessibleName("Preview")
        self.setMinimumSize(560, 340)

    def paintEvent(self, event: QPaintEvent) -> None:
        if figure := self.figure:
            scale = min(1.0, self.width() / (figure.width + 2), self.height() / (figure.height + 2))
            with QPainter(self) as painter:
                painter.translate(self.width() / 2, self.height() / 2)
                painter.scale(scale, scale)
                painter.translate(-figure.width / 2, -figure.height / 2)
                paint_figure(painter, figure)


class FigureDialog(QDialog):
    """Changes `choice` in place. `plan` gives the work that makes the chosen subject."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        choice: Choice,
        plan: Callable[[Choice], Callable[[], Subject]],
        save: Callable[[Subject, str], object],
        copy: Callable[[Figure, str], object],
        offered: Mapping[str, str],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._jobs, self._choice, self._plan = jobs, choice, plan
        self._made: Subject | None = None
        subjects = self._radios("subject", offered)
        self.steps = named(QLineEdit(choice.steps, placeholderText="all, or 3-9"), "Which steps")
        self.steps.setMaximumWidth(110)
        self.steps.textEdited.connect(partial(self._choose, "steps"))
        self._still, self._moving = (
            self._radios(field, {suffix: f"{name} ({suffix})" for suffix, name in formats.items()})
            for field, formats in (("still", STILL), ("moving", MOVING))
        )
        dark = self._switch("dark", "Dark background")
        self.slide = self._switch("slide", "As a slide: 16:9, in large type")
        self.tree_only = self._switch("tree_only", "The tree alone")
        self.tree_only.setToolTip("Steps without their sentence, pseudocode and old version")
        self.preview, self.outcome = _Preview(), label(wrap=True)
        self.copy, cancel, self.save = map(QPushButton, ("&Copy", "Cancel", "&Save…"))
        self.save.setDefault(True)
        self.save.clicked.connect(lambda: self._finish(save))
        self.copy.clicked.connect(lambda: self._finish(copy))
        cancel.clicked.connect(self.reject)
        self.finished.connect(lambda: jobs.cancel("figure"))
        options = column(
            label("Show", "title"),
            *subjects[:-1],
            row(subjects[-1], self.steps, None),
            self.slide,
            self.tree_only,
            dark,
            label("Format", "title"),
            *self._still,
            *self._moving,
            None,
        )
        options.insertSpacing(len(subjects) + 1, 8)
        options.insertSpacing(options.indexOf(dark) + 1, 8)
        options.addStrut(max(radio.sizeHint().width() for radio in self._still + self._moving))
        top = row(options, self.preview, spacing=16)
        bottom = row(self.outcome, self.copy, cancel, self.save)
        top.setStretchFactor(self.preview, 1)
        bottom.setStretchFactor(self.outcome, 1)
        layout = column(top, bottom, spacing=10)
        layout.setStretchFactor(top, 1)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        self._draw()
        next(radio for radio in subjects if radio.isChecked()).setFocus()
        self.open()

    def _switch(self, field: str, title: str) -> QCheckBox:
        box = QCheckBox(title)
        box.setChecked(getattr(self._choice, field))
        box.toggled.connect(partial(self._choose, field))
        return box

    def _radios(self, field: str, titles: Mapping[str, str]) -> list[QRadioButton]:
        group, radios = QButtonGroup(self), [QRadioButton(title) for title in titles.values()]
        for value, radio in zip(titles, radios, strict=True):
            group.addButton(radio)
            radio.setChecked(value == getattr(self._choice, field))

        def toggled(radio: QRadioButton, on: bool) -> None:
            if on:
                self._choose(field, list(titles)[radios.index(radio)])

        group.buttonToggled.connect(toggled)
        return radios

    def _choose(self, field: str, value: object) -> None:
        setattr(self._choice, field, value)
        if field not in ("still", "moving"):
            self._draw()

    def _draw(self) -> None:
        moving = self._choice.subject == "steps"
        self.steps.setEnabled(moving)
        self.tree_only.setEnabled(moving or self._choice.subject == "step")
        for radio in self._still + self._moving:
            radio.setVisible((radio in self._moving) == moving)
        self._show(None, "Drawing…")
        self._jobs.compute(
            "Drawing the figure", "figure", self._plan(self._choice), self._drawn, self._failed
        )

    def _drawn(self, made: Subject) -> None:
        steps = f"{count(len(made), 'step')}, " if isinstance(made, Slides) else ""
        self._show(made, f"{steps}{made.width:,} × {made.height:,}")

    def _failed(self, error: Exception) -> None:
        text = sentence(error)
        self._show(None, text[0].upper() + text[1:], "error")

    def _show(self, made: Subject | None, words: str, look: str = "muted") -> None:
        self._made = made
        self.preview.figure = made.figure(0) if isinstance(made, Slides) else made
        self.preview.update()
        self.outcome.setText(words)
        restyle(self.outcome, look)
        self.save.setEnabled(made is not None)
        self.copy.setEnabled(isinstance(made, Figure))

    def _finish(self, then: Callable[..., object]) -> None:
        made, suffix = self._made, self._choice.suffix
        self.accept()
        then(made, suffix)
