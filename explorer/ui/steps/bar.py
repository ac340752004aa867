"""The Steps bar: transport buttons and a timeline to scrub."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QToolButton

from explorer.scene.primitives import Line, Mark
from explorer.scene.structure.drawing import role_marks
from explorer.ui.state.stepper import SPEEDS, Stepper
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Picture, button, label, named, row

_MARGIN = 12
_KEYS = {
    Qt.Key.Key_Left: "step back",
    Qt.Key.Key_Right: "step on",
    Qt.Key.Key_Home: "first step",
    Qt.Key.Key_End: "last step",
    Qt.Key.Key_Space: "play",
}


class Timeline(Picture):
    """The steps of a film along a line, to click or drag on."""

    def __init__(self, stepper: Stepper, theme: Theme, commands: Commands) -> None:
        super().__init__("Timeline of steps", self._marks)
        self.stepper, self.theme, self.commands = stepper, theme, commands
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(60)

    def x_of(self, index: int) -> float:
        return _MARGIN + index * (self.width() - 2 * _MARGIN) / max(
            1, len(self.stepper.film or "") - 1
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if film := self.stepper.film:
            index = round((event.position().x() - _MARGIN) / (self.x_of(1) - _MARGIN))
            index = max(0, min(index, len(film) - 1))
            if index != self.stepper.index or not self.stepper.frame:
                self.stepper.go(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := _KEYS.get(Qt.Key(event.key())):
            self.commands[command].trigger()
        else:
            event.ignore()

    def _marks(self, width: int, height: int) -> list[Mark]:
        film, palette, y = self.stepper.film, self.theme.palette, height / 2
        marks: list[Mark] = [Line(((_MARGIN, y), (width - _MARGIN, y)), palette.border, 3)]
        if not film:
            return marks
        here, gap = self.stepper.index, self.x_of(1) - _MARGIN
        marks.append(Line(((_MARGIN, y), (self.x_of(here), y)), palette.accent, 3))
        free_from = 0.0
        for index in range(min(len(film), 3000)):  # where they crowd, only rotations are marked
            role, x = film.role(index), self.x_of(index)
            if gap >= 7 or (role == "rotated" and x >= free_from):
                marks += role_marks(role, x, y, max(3, min(5.5, gap / 2.4)), palette)
                free_from = x + 7
        return marks + role_marks(
            film.role(here), self.x_of(here), y, 9 if self.hasFocus() else 8, palette
        )


class StepsBar(QFrame):
    def __init__(self, stepper: Stepper, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("card")
        self.stepper, self.commands = stepper, commands
        self.timeline = Timeline(stepper, theme, commands)
        self.counter = label(look="hint")
        self.counter.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.speed = named(
            QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup), "Speed"
        )
        self.speed.setMenu(
            commands.fill(QMenu(self), [*(f"speed {s:g}" for s in SPEEDS), "-", "animate"])
        )
        self._play = button(commands["play"], "pill")
        back, on = (
            [button(commands[key]) for key in keys]
            for keys in (("first step", "step back"), ("step on", "last step"))
        )
        layout = row(*back, self._play, *on, self.timeline, self.counter, self.speed, spacing=2)
        layout.setContentsMargins(8, 5, 8, 5)
        self.setLayout(layout)
        stepper.changed.connect(self._refresh)

    def _refresh(self) -> None:
        stepper = self.stepper
        self.counter.setText(
            f"step {stepper.index + 1:,} of {len(stepper.film):,}" if stepper.film else ""
        )
        self.counter.setMinimumWidth(self.counter.fontMetrics().horizontalAdvance("step 00 of 00 "))
        self._play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 36)
        self.commands["play"].setIconText("Pause" if stepper.playing else "Play")
        self.speed.setText(f"{stepper.speed:g}×")
        self.timeline.update()
