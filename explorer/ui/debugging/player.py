"""Stepping through a failing edit: the picture of each moment, its sentence, and the timeline."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.lab.debugging.report import Moment, Report
from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.timeline.track import HEIGHT, Track, sign
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Picture, Readout, button, column, frame, label, named, row

_STEP_MS = 900


def _alarm(x: float, y: float, scale: float, palette: Palette) -> list[Mark]:
    return [
        Shape("circle", x, y, 6 * scale, 6 * scale, palette.error),
        Text(x, y, "!", palette.card, 11 * scale, bold=True),
    ]


class Player(QWidget):
    moved = Signal()

    def __init__(self, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.theme, self.commands = theme, commands
        self.report: Report | None = None
        self.index = 0
        self._timer = QTimer(self, interval=_STEP_MS)
        self._timer.timeout.connect(self._advance)
        commands.add(*self._commands())
        self.sentence = named(label(wrap=True), "The step in words")
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.legend = Picture("Legend", self._draw_legend)
        self.canvas = Picture("The trees at this step", self._draw)
        self.canvas.setMinimumSize(300, 180)
        self.timeline = _Timeline(self)
        self.counter = Readout("hint")
        picture = column(self.sentence, self.legend, self.canvas, spacing=2)
        picture.setStretchFactor(self.canvas, 1)
        key = Picture("Key to the timeline", self._draw_key)
        key.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        keys = ("first step", "step back", "play", "step on", "last step", "to the fault")
        buttons = [button(commands[key], "pill" * (key in keys[2::3])) for key in keys]
        bar = column(
            row(self.timeline), row(*buttons[:5], key, self.counter, buttons[5]), spacing=2
        )
        layout = column(
            frame("card", picture, (12, 8, 10, 2)), frame("card", bar, (8, 4, 8, 4)), spacing=8
        )
        layout.setStretch(0, 1)
        self.setLayout(layout)
        theme.changed.connect(self._refresh)

    @property
    def moment(self) -> Moment | None:
        return self.report.moments[self.index] if self.report and self.report.moments else None

    @property
    def steps(self) -> int:
        return len(self.report.moments) if self.report else 0

    def show_report(self, report: Report | None) -> None:
        self.report = report
        self.go(report.culprit if report else 0)

    def go(self, index: int, keep_playing: bool = False) -> None:
        self.index = max(0, min(index, self.steps - 1))
        if not keep_playing or self.index == self.steps - 1 or (self.moment and self.moment.wrong):
            self._timer.stop()
        self._refresh()
        self.moved.emit()

    def _commands(self) -> list[Command]:
        def move(key: str, title: str, keys: str, short: str, goal: Callable[[], int]) -> Command:
            def possible() -> bool:
                return 0 <= goal() < self.steps and goal() != self.index

            return Command(key, title, None, lambda: self.go(goal()), keys, possible, short=short)

        def fault() -> int:
            return self.report.culprit if self.report else 0

        playing = self._timer.isActive
        return [
            move("first step", "First step", "Alt+Home", "|◀", lambda: 0),
            move("step back", "Step back", "F7 | Alt+Left", "◀", lambda: self.index - 1),
            move("step on", "Step forward", "F8 | Alt+Right", "▶", lambda: self.index + 1),
            move("last step", "Last step", "Alt+End", "▶|", lambda: self.steps - 1),
            move("to the fault", "Go to the fault", "F11", "", fault),
            Command(
                "play",
                "Play or pause",
                None,
                self._play,
                "F9",
                lambda: self.steps > 1,
                playing,
                "Play",
            ),
        ]

    def _play(self) -> None:
        if self._timer.isActive():
            self.go(self.index)
        else:
            ended = self.index == self.steps - 1 or (self.moment and self.moment.wrong)
            self._timer.start()
            self.go(0 if ended else self.index + 1, True)

    def _advance(self) -> None:
        self.go(self.index + 1, True)

    def _refresh(self) -> None:
        moment, scale = self.moment, self.theme.scale
        self.sentence.setText(moment.sentence if moment else "")
        self.sentence.setMinimumHeight(round(2 * 16 * scale))  # so that the trees stay put
        self.legend.setFixedHeight(round(22 * scale))
        self.timeline.setFixedHeight(round(HEIGHT * scale))
        self.counter.setText(f"step {self.index + 1:,} of {self.steps:,}")
        self.commands["play"].setIconText("Pause" if self._timer.isActive() else "Play")
        self.commands.refresh()
        self.update()

    def _draw(self, width: int, height: int) -> list[Mark]:
        moment, theme = self.moment, self.theme
        if not (moment and self.report):
            return []
        like = self.report.fullest(self.index)
        marks = moment.exhibition.marks(width, height, theme.scale, theme.palette, like)
        veil = Shape("box", 0, 0, width, height, f"#b0{theme.palette.card[1:]}")  # alpha first
        return marks if self.isEnabled() else [*marks, veil]

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        palette, x, y = self.theme.palette, 16.0, height / 2
        marks: list[Mark] = []
        for role, words in (("shared", "a step"), ("copied", "a node was made"), ("", "a fault")):
            if x + 10 + width_of(words, 11) <= width:
                marks += sign(role, x, y, 4.5, palette) if role else _alarm(x, y, 1, palette)
                marks.append(Text(x + 10, y, words, palette.muted, 11, 0))
            x += width_of(words, 11) + 28
        return marks

    def _draw_legend(self, width: int, height: int) -> list[Mark]:
        if not (moment := self.moment):
            return []
        theme = self.theme
        return moment.exhibition.legend(width, height / 2, theme.scale, theme.palette, width_of)


class _Timeline(Picture):
    def __init__(self, player: Player) -> None:
        super().__init__("Timeline of steps", self._marks)
        self._player = player
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    @property
    def track(self) -> Track:
        player = self._player
        return Track(max(1, player.steps), self.width(), player.theme.scale, width_of)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._player.go(self.track.index_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())):
            self._player.go(self._player.index + way)
        else:
            event.ignore()

    def _marks(self, width: int, height: int) -> list[Mark]:
        player, track = self._player, self.track
        if not (player.report and player.steps):
            return []
        palette, scale = player.theme.palette, player.theme.scale
        marks = track.steps(player.report, player.index, None, palette)
        for index, moment in enumerate(player.report.moments):
            if moment.wrong:
                x = min(track.x_of(index), width - 7 * scale)
                marks += _alarm(x, height - 9 * scale, scale, palette)
        return marks
