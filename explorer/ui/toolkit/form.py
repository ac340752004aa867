"""A dialog that checks its fields as the user types, and previews the result."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSlider,
    QWidget,
)

from explorer.ui.toolkit.widgets import ShortLabel, column, label, named, restyle

Values = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    """One input of a form."""

    key: str
    title: str
    value: object = ""
    hint: str = ""
    choices: tuple[str, ...] = ()
    stops: tuple[int, ...] = ()  # if any, a slider over these numbers


def _slider(line: QLineEdit, field: Field) -> QSlider:
    slider = named(QSlider(Qt.Orientation.Horizontal), f"{field.title} slider")
    slider.setRange(0, len(field.stops) - 1)

    def follow(text: str) -> None:
        if text.isascii() and text.isdigit() and len(text) < 30:
            slider.setValue(bisect_left(field.stops, int(text)))

    follow(line.text())
    line.textEdited.connect(follow)
    slider.actionTriggered.connect(lambda: line.setText(str(field.stops[slider.sliderPosition()])))
    return slider


class Form(QDialog):
    """`preview` returns what would happen, or raises ValueError or IndexError to say why not.

    Numbers are typed as text, because Qt's spin boxes stop at 2^31.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: list[Field],
        preview: Callable[[Values], str],
        accept: Callable[[Values], object],
        focus: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preview, self._accept = preview, accept
        self.fields: dict[str, QLineEdit] = {}
        rows = QFormLayout()
        for field in fields:
            line = named(QLineEdit(maxLength=2**30, placeholderText=field.hint), field.title)
            line.setText(str(field.value))
            if field.choices:
                completer = QCompleter(list(field.choices), line)
                completer.setFilterMode(Qt.MatchFlag.MatchContains)
                line.setCompleter(completer)
            line.textChanged.connect(self._check)
            rows.addRow(label(field.title), line)
            if field.stops:
                rows.addRow("", _slider(line, field))
            self.fields[field.key] = line
        self.outcome = label(wrap=True)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setMinimumHeight(4 * self.fontMetrics().lineSpacing() + 8)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(self)
        buttons.ensurePolished()  # before the buttons exist, or they keep their icons
        buttons.setStandardButtons(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(kinds.Ok)
        layout = column(ShortLabel(title, "title"), rows, self.outcome, buttons, spacing=10)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        self.setMinimumWidth(64 * self.fontMetrics().averageCharWidth() + 60)
        self._check()
        first = self.fields[focus or fields[0].key]
        first.setFocus()
        first.selectAll()
        self.open()

    def values(self) -> Values:
        return {key: line.text() for key, line in self.fields.items()}

    def accept(self) -> None:
        if self.ok.isEnabled():
            values, accept = self.values(), self._accept
            super().accept()
            accept(values)

    def _check(self) -> None:
        try:
            text, fine = self._preview(self.values()), True
        except (ValueError, IndexError) as error:
            text, fine = str(error)[:1].upper() + str(error)[1:], False
        self.outcome.setText(text)
        restyle(self.outcome, "mono" if fine else "error")
        self.ok.setEnabled(fine)
        if fine:  # an open list of suggestions would take the Enter meant for the form
            QTimer.singleShot(0, self, self._hide_suggestions)

    def _hide_suggestions(self) -> None:
        for line in self.fields.values():
            if (completer := line.completer()) and (popup := completer.popup()):
                popup.setVisible(popup.isVisible() and not self.ok.isEnabled())
