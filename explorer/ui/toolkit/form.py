"""Forms that check their fields as the user types, and the dock that holds one beside the tree."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QInputMethodEvent, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QDockWidget,
    QFormLayout,
    QLineEdit,
    QMainWindow,
    QPushButton,
    QSlider,
    QWidget,
)
from shiboken6 import isValid

from explorer.ui.toolkit import keyboard
from explorer.ui.toolkit.widgets import Panel, column, frame, label, named, restyle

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


def ok_and_cancel(dialog: QDialog) -> tuple[QDialogButtonBox, QPushButton]:
    """The two buttons, which end the dialog, and OK by itself."""
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(dialog)
    buttons.ensurePolished()  # before the buttons exist, or they keep their icons
    buttons.setStandardButtons(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons, buttons.button(kinds.Ok)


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


def _offer(line: QLineEdit, choices: tuple[str, ...]) -> None:
    """Typing narrows the choices; the arrow at the end of the field, or Down, lists them all."""
    completer = QCompleter(list(choices), line)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    completer.setMaxVisibleItems(12)
    line.setCompleter(completer)
    arrow = QPixmap(32, 32)
    arrow.fill(Qt.GlobalColor.transparent)
    with QPainter(arrow) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.GlobalColor.darkGray)  # which shows in either theme
        painter.drawPolygon([QPoint(7, 11), QPoint(25, 11), QPoint(16, 23)])
    action = line.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition)
    action.setText("List the choices")
    action.triggered.connect(lambda: _list_all(line))


def _list_all(line: QLineEdit) -> None:
    if completer := line.completer():
        line.setFocus()
        completer.setCompletionPrefix("")
        completer.complete()


def _is_down(event: QEvent) -> bool:
    pressed = event.type() == QEvent.Type.KeyPress
    return pressed and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Down


def _is_escape(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape


class Form(QDialog):
    """`preview` returns what would happen, or raises ValueError or IndexError to say why not.

    Numbers are typed as text, because Qt's spin boxes stop at 2^31. With a FormDock as its
    parent it opens there, and the rest of the window stays in use; otherwise it is a dialog.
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
        self.heading = label(title, "title", wrap=True)
        self.setWindowTitle(title)
        self.windowTitleChanged.connect(self.heading.setText)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preview, self._accept = preview, accept
        self.fields: dict[str, QLineEdit] = {}
        self.current = focus or fields[0].key  # the field that has the focus, or had it last
        self._numbers = {field.key for field in fields if isinstance(field.value, int)}
        rows = QFormLayout()
        for field in fields:
            line = named(QLineEdit(maxLength=2**30, placeholderText=field.hint), field.title)
            line.setText(str(field.value))
            if field.choices:
                _offer(line, field.choices)
            line.textChanged.connect(self.check)
            line.installEventFilter(self)
            rows.addRow(label(field.title), line)
            if field.stops:
                rows.addRow("", _slider(line, field))
            self.fields[field.key] = line
        self.outcome = label(wrap=True)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.outcome.setMinimumHeight(4 * self.fontMetrics().lineSpacing() + 8)
        self._buttons, self.ok = ok_and_cancel(self)
        layout = column(self.heading, rows, self.outcome, self._buttons, spacing=8)
        layout.setContentsMargins(12, 8, 12, 10)
        layout.addStretch(1)
        self.setLayout(layout)
        self.check()
        if isinstance(parent, FormDock):
            parent.hold(self)
        else:
            self.setMinimumWidth(64 * self.fontMetrics().averageCharWidth() + 60)
            self.finished.connect(parent.activateWindow)
        self.go_to(self.current)
        if self.isWindow():
            self.open()

    def offer_instead(self, title: str, accept: Callable[[Values], object]) -> QPushButton:
        """A second way to accept the same values."""

        def chosen() -> None:
            if self.ok.isEnabled():
                self._accept = accept
                self.accept()

        made = self._buttons.addButton(title, QDialogButtonBox.ButtonRole.ActionRole)
        made.clicked.connect(chosen)
        return made

    def values(self) -> Values:
        return {key: line.text() for key, line in self.fields.items()}

    def accept(self) -> None:
        if self.ok.isEnabled():
            values, accept = self.values(), self._accept
            super().accept()
            accept(values)

    def go_to(self, key: str) -> None:
        self.current = key
        self.fields[key].setFocus()
        self.fields[key].selectAll()

    def take(self, event: QKeyEvent | QInputMethodEvent) -> bool:
        """Use a key that was pressed outside the fields, if it is Enter or types."""
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        elif isinstance(event, QInputMethodEvent):
            self._type(event.commitString())
        elif keyboard.types_text(keyboard.PLATFORM, event):
            self._type(event.text())
        else:
            return False
        return True

    def _type(self, text: str) -> None:
        """Letters go to the text field, where there is one."""
        key = "text" if "text" in self.fields and not text.isdigit() else self.current
        self.current = key
        self.fields[key].setFocus()
        self.fields[key].insert(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        key = next((key for key, line in self.fields.items() if line is watched), None)
        if key and event.type() == QEvent.Type.FocusIn:
            self.current = key
        elif key and _is_down(event) and self.fields[key].completer():
            _list_all(self.fields[key])
            return True
        elif key in self._numbers and isinstance(event, QKeyEvent) and "text" in self.fields:
            typing = event.type() == QEvent.Type.KeyPress and event.text().isalpha()
            return typing and self.take(event)
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """For the keys that its buttons have no use for."""
        if not (keyboard.types_text(keyboard.PLATFORM, event) and self.take(event)):
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and _is_escape(event):
            event.accept()  # or it would go to the window's Cancel
            return True
        return super().event(event)

    def check(self) -> None:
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
                browsing = popup.currentIndex().isValid()
                popup.setVisible(popup.isVisible() and (browsing or not self.ok.isEnabled()))


class FormDock(Panel):
    """Holds one form at a time, and is hidden while it has none."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Form")
        self.setFeatures(self.DockWidgetFeature.NoDockWidgetFeatures)
        self.setTitleBarWidget(QWidget())
        self._slot = column()
        self.setWidget(frame("card", self._slot))
        self._window = window
        self.form: Form | None = None
        self.home: QWidget = window  # gets the focus if its previous owner is gone
        self._before: QWidget | None = None
        self._layout_before: dict[QDockWidget, int] = {}
        window.installEventFilter(self)

    def hold(self, form: Form) -> None:
        self.dismiss()
        self.form, self._before = form, QApplication.focusWidget()
        area = self._window.dockWidgetArea(self)
        self._layout_before = {
            dock: dock.height()
            for dock in self._window.findChildren(QDockWidget)
            if dock.isVisible() and self._window.dockWidgetArea(dock) == area
        }
        form.setWindowFlags(Qt.WindowType.Widget)
        form.setObjectName("docked")
        form.finished.connect(self._closed)
        self._slot.addWidget(form)
        form.show()
        self.show()
        self._fit()

    def dismiss(self) -> None:
        if self.form:
            self.form.reject()

    def least_height(self) -> int:
        return self.minimumHeight()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self.form and event.type() == QEvent.Type.KeyPress and _is_escape(event):
            self.dismiss()  # the user has clicked elsewhere, and nothing there wanted the key
            return True
        return False

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._fit()
        return super().event(event)

    def _fit(self) -> None:
        """Grow to fit wrapped text, which docks ignore. Shrinking would shake the column."""
        if self.form and self.isVisible():
            wanted = self.form.heightForWidth(self.width() - 2) + 2
            if wanted > self.minimumHeight():
                self.setMinimumHeight(wanted)
                self.needs_changed.emit()

    def _closed(self) -> None:
        assert self.form is not None
        self._slot.removeWidget(self.form)
        self.form = None
        before = self._before
        usable = before and isValid(before) and before.isVisible()
        (before if before and usable else self.home).setFocus()
        self.hide()
        self.setMinimumHeight(0)
        if docks := self._layout_before:
            self._window.resizeDocks(list(docks), list(docks.values()), Qt.Orientation.Vertical)
