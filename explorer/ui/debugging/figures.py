"""The commands that export or copy the steps that the debugger shows."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QWidget

from explorer.lab.debugging.report_film import ReportFilm
from explorer.scene.export.slides import Slides, chosen_steps, step_range
from explorer.scene.words import Numbering
from explorer.ui.debugging.steps_view import ReportPlayer
from explorer.ui.export.exporter import FigureExporter
from explorer.ui.export.figure_dialog import SUBJECTS, Choice, Subject
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.jobs import Jobs

_OFFERED = {subject: SUBJECTS[subject] for subject in ("step", "steps")}


class DebugFigures:
    """A figure is of the steps as they were when it was asked for, though the file runs again."""

    _film: ReportFilm
    _index: int

    def __init__(
        self,
        window: QWidget,
        player: ReportPlayer,
        jobs: Jobs,
        notify: Callable[[str], object],
    ) -> None:
        self.player = player
        self._exporter = FigureExporter(
            window, jobs, self._plan, notify, self._folder, self._protect
        )

    def commands(self) -> list[Command]:
        enabled = self._has_steps
        return [
            Command(
                "figure export",
                "Export a figure…",
                None,
                self._open,
                "Ctrl+P",
                enabled,
                short="Export…",
            ),
            Command("copy figure", "Copy the picture", None, self._copy, "Ctrl+Alt+C", enabled),
        ]

    def _has_steps(self) -> bool:
        steps = self.player.steps
        return bool(steps and not steps.is_unloadable)

    def _take_steps(self) -> None:
        assert self.player.steps
        if self.player.playing:
            self.player.go(self.player.index)
        self._film, self._index = ReportFilm(self.player.steps), self.player.index

    def _open(self) -> None:
        self._take_steps()
        self._exporter.open("step", _OFFERED)

    def _copy(self) -> None:
        self._take_steps()
        self._exporter.copy("step")

    def _plan(self, choice: Choice) -> Callable[[], Subject]:
        film, index, look = self._film, self._index, choice.look(Numbering())
        subject, steps = choice.subject, choice.steps

        def work() -> Subject:
            if subject == "steps":
                return Slides(chosen_steps(film, step_range(steps)), look)
            return Slides([(film, index)], look).figure(0)

        return work

    def _folder(self) -> Path:
        return self._film.report.path.absolute().parent

    def _protect(self, target: Path) -> None:
        report = self._film.report
        for source in (report.path, *map(Path, report.sources)):
            with suppress(OSError):
                if target.samefile(source):
                    raise ValueError(f"{target} is being debugged; choose another name")
