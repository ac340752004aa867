"""The steps of a failing edit: the picture of each, its sentence, and the timeline."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.lab.debugging.report import DebugStep, Report
from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.tree.signs import LegendEntry, draw_key, draw_legend
from explorer.ui.state.player import Player
from explorer.ui.steps.commands import transport_commands
from explorer.ui.steps.timeline import Timeline
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import MarksView, Readout, button, column, frame, label, named, row

_MEANINGS = {"shared": "a step", "copied": "a new node", "changed": "a change", "fault": "a fault"}


class ReportPlayer(Player):
    step_ms = 900
    report: Report | None = None

    @property
    def steps(self) -> Report | None:
        return self.report if self.report and self.report.moments else None

    @property
    def moment(self) -> DebugStep | None:
        return self.steps.moments[self.index] if self.steps else None

    @property
    def is_wrong(self) -> bool:
        return bool(self.moment and self.moment.wrong)

    @property
    def at_end(self) -> bool:
        return super().at_end or self.is_wrong

    @property
    def fault(self) -> int:
        return self.report.fault_step if self.report else 0

    def sentence(self, index: int) -> str:
        return self.steps.moments[index].sentence if self.steps else ""

    def show_report(self, report: Report | None) -> None:
        self.report = report
        self.go(self.fault)


class StepsView(QWidget):
    def __init__(self, player: ReportPlayer, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.player, self.theme, self.commands = player, theme, commands
        to_fault = Command(
            "to the fault",
            "Go to the fault",
            None,
            lambda: player.go(player.fault),
            "F11",
            lambda: player.steps and player.steps.fault and player.index != player.fault,
        )
        commands.add(*transport_commands(player, None), to_fault)
        self.sentence = named(label(wrap=True), "The step in words")
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.legend = MarksView("Legend", self._draw_legend)
        self.canvas = MarksView("The trees at this step", self._draw)
        self.canvas.setMinimumSize(300, 180)
        self.timeline = Timeline(player, theme, commands)
        self.counter = Readout("hint")
        picture = column(self.sentence, self.legend, self.canvas, spacing=2)
        picture.setStretchFactor(self.canvas, 1)
        key = MarksView("Key to the timeline", self._draw_key)
        key.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        moves = ("first step", "step back", "play", "step on", "last step")
        buttons = [button(commands[move], "pill" if move == "play" else "") for move in moves]
        tools = row(*buttons, key, self.counter, button(commands["to the fault"], "pill"))
        bar = column(row(self.timeline), tools, spacing=2)
        layout = column(
            frame("card", picture, (12, 8, 10, 2)), frame("card", bar, (8, 4, 8, 4)), spacing=8
        )
        layout.setStretch(0, 1)
        self.setLayout(layout)
        theme.changed.connect(self._refresh)
        player.changed.connect(self._refresh)

    def _refresh(self) -> None:
        player, scale = self.player, self.theme.scale
        self.sentence.setText(player.sentence(player.index))
        self.sentence.setMinimumHeight(round(2 * 16 * scale))  # so that the trees stay put
        self.legend.setFixedHeight(round(22 * scale))
        self.counter.setText(
            f"step {player.index + 1:,} of {player.count:,}" if player.count else ""
        )
        self.commands["play"].setIconText("Pause" if player.playing else "Play")
        self.commands.refresh()
        self.update()

    def _draw(self, width: int, height: int) -> list[Mark]:
        moment, report, theme = self.player.moment, self.player.report, self.theme
        if not (moment and report):
            return [
                Text(
                    width / 2,
                    height / 2,
                    "The tree is empty.",
                    theme.palette.muted,
                    14 * theme.scale,
                )
            ]
        like = report.largest_picture(self.player.index)
        marks = moment.picture.marks(width, height, theme.scale, theme.palette, like)
        dimming = Shape("box", 0, 0, width, height, f"#b0{theme.palette.card[1:]}")  # alpha first
        return marks if self.isEnabled() else [*marks, dimming]

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        roles = self.player.steps.roles if self.player.steps else []
        key = [LegendEntry(role, None, words) for role, words in _MEANINGS.items() if role in roles]
        return draw_key(key, width, height / 2, 1, self.theme.palette, width_of)

    def _draw_legend(self, width: int, height: int) -> list[Mark]:
        if not (moment := self.player.moment):
            return []
        theme = self.theme
        return draw_legend(
            moment.picture.legend(), width, height / 2, theme.scale, theme.palette, width_of
        )
