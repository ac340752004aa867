"""The replay: a slider along the path through the selected version, with its button and speed."""

from functools import partial

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QSlider, QStyle, QToolButton, QWidget

from explorer.scene.versions.replay_path import SPEEDS, ReplayPath, place_of_change
from explorer.scene.words import count
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.widgets import button, named, row

_EVERY_VERSION = 30  # up to this speed none is skipped, however long it takes to draw
_TICK_MS = 50
_KNOB = 15  # pixels


class _JumpingSlider(QSlider):
    """A click on its track goes to that place, and not a page towards it."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x, span = round(event.position().x()) - _KNOB // 2, self.width() - _KNOB
        at = QStyle.sliderPositionFromValue(0, self.maximum(), self.value(), span)
        if abs(x - at) > _KNOB // 2:
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), x, span))
        super().mousePressEvent(event)


class PathSlider(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self.session, self.commands = session, commands
        self._path = ReplayPath(session.outline, session.version.id)
        self._chosen_speed: int | None = None  # for this history
        self._moving = False
        self._timer, self._clock = QTimer(self), QElapsedTimer()
        self._timer.timeout.connect(self._tick)
        self.slider = named(_JumpingSlider(Qt.Orientation.Horizontal), "Path from the root")
        self.slider.setToolTip("The path from the root, through the selected version, to its end")
        self.slider.valueChanged.connect(self._slid)
        commands.add(
            Command(
                "play path",
                "Replay from this version",
                MenuGroup.PATH,
                self._toggle,
                "Ctrl+Shift+Space",
                lambda: self._path.last,
                self._timer.isActive,
                "▶",
            ),
            *map(self._speed_command, SPEEDS),
        )
        popup = QToolButton.ToolButtonPopupMode.InstantPopup
        self.speed_button = named(QToolButton(popupMode=popup), "Replay speed")
        self.speed_button.setToolTip("Replay speed, in versions a second")
        self.speed_button.setMenu(commands.fill(QMenu(self), (f"replay speed {s}" for s in SPEEDS)))
        layout = row(button(commands["play path"], "pill"), self.slider, self.speed_button)
        layout.setContentsMargins(9, 0, 3, 0)
        self.setLayout(layout)
        session.shown.connect(self._shown)
        session.replaced.connect(self._replaced)

    @property
    def speed(self) -> int:
        return self._chosen_speed or self._path.fitting_speed

    def _speed_command(self, speed: int) -> Command:
        return Command(
            f"replay speed {speed}",
            f"{count(speed, 'version')} a second",
            MenuGroup.REPLAY_SPEED,
            partial(self._set_speed, speed),
            checked=lambda: self.speed == speed,
        )

    def _set_speed(self, speed: int) -> None:
        self._chosen_speed = speed
        self._show_speed()
        if self._timer.isActive():
            self._start()

    def _show_speed(self) -> None:
        self.speed_button.setText(f"{self.speed:,}/s ▾")

    def _replaced(self, same_history: bool) -> None:
        if not same_history:
            self._chosen_speed = None

    def _shown(self) -> None:
        if not self._moving:
            outline, number = self.session.outline, self.session.version.id
            self._stop()
            self._path, self._moving = ReplayPath(outline, number), True
            self.slider.setRange(0, self._path.last)
            self.slider.setPageStep(max(1, self._path.last // 10))
            self.slider.setValue(outline.depth[number])
            self._moving = False
            self._show_speed()

    def _slid(self, place: int) -> None:
        if self._moving:
            return
        session = self.session
        version = session.history.versions[int(self._path.versions[place])]
        name, caret = place_of_change(version, session.name) or (None, None)
        self._moving = True
        try:
            session.show(version, name, None if caret is None else (caret, caret))
        finally:
            self._moving = False

    def _toggle(self) -> None:
        if self._timer.isActive():
            self._stop()
            return
        if self.slider.value() == self._path.last:
            self.slider.setValue(0)
        self._start()

    def _stop(self) -> None:
        self._timer.stop()
        self.commands["play path"].setIconText("▶")

    def _start(self) -> None:
        self.commands["play path"].setIconText("■")
        self._clock.start()
        self._timer.start(1000 // self.speed if self.speed <= _EVERY_VERSION else _TICK_MS)

    def _tick(self) -> None:
        due = round(self.speed * min(1000, self._clock.restart()) / 1000)
        if self.slider.isSliderDown():
            return
        step = 1 if self.speed <= _EVERY_VERSION else max(1, due)
        self.slider.setValue(self.slider.value() + step)
        if self.slider.value() == self._path.last:
            self._stop()
            self.commands.refresh()
