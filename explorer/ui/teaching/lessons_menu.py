"""The Lessons menu. Everything in it opens beside the user's window, never in it."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from explorer.lab.teaching import lesson_file
from explorer.lab.teaching.exercises import random_seed
from explorer.lab.teaching.lesson_actions import Stage
from explorer.ui.teaching.exercise_sheet import ExerciseSheet
from explorer.ui.teaching.window_parts import TeachingWindow, WindowWithLessons
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.dialogs import ask, choose_files, sentence
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.widgets import bring_forward, menu_text

if TYPE_CHECKING:
    from explorer.ui.debugging.window import DebugWindow


class Teaching(QObject):
    """Opens lesson windows and exercise sheets, and closes them with the user's window."""

    def __init__(
        self, window: WindowWithLessons, make_window: Callable[[], TeachingWindow]
    ) -> None:
        super().__init__(window.widget)
        self.window, self._make_window = window, make_window
        self.windows: dict[str, TeachingWindow] = {}  # one for "lesson", one for "answer"
        self.sheet: ExerciseSheet | None = None  # a closed one keeps its seed and marks
        self.debugger: DebugWindow | None = None
        self._folder: Path | None = None

    def commands(self, window: WindowWithLessons) -> list[Command]:
        """For the menu of the user's window, or of a lesson window."""

        titles = lesson_file.built_in()
        following = {name: f"lesson file {later}" for name, later in pairwise(titles)}

        def start(name: str) -> None:
            lesson = lesson_file.read_built_in(name)
            self._window_for("lesson").teach(lesson, following.get(name, ""))

        return [
            *(
                Command(
                    f"lesson file {name}",
                    f"{str(k)[:-1]}&{k % 10}  {menu_text(title)}"
                    if k <= 10
                    else f"{k}  &{menu_text(title)}",
                    MenuGroup.LESSONS,
                    partial(start, name),
                )
                for k, (name, title) in enumerate(titles.items(), 1)
            ),
            Command(
                "lesson open",
                "Open a lesson file…",
                MenuGroup.COURSEWORK,
                partial(self._choose, window),
            ),
            Command("exercises", "Exercises", MenuGroup.COURSEWORK, self._open_exercises),
            Command("own code", "Debug my code…", MenuGroup.OWN_CODE, self._debug),
            Command(
                "own tree",
                "Debug my tree or tree log…",
                MenuGroup.IMPORT,
                lambda: self._debug().choose_file(),
            ),
        ]

    def take_drop(
        self, window: QWidget, paths: list[Path], open_them: Callable[[], object]
    ) -> None:
        """A Python file or a log may be meant for the debugger, so the user is asked."""
        from explorer.ui.debugging.drop_question import ask_to_debug, may_be_debugged

        if may_be_debugged(paths):
            as_text = {"&Open it as text": open_them}
            ask_to_debug(window, paths[0], lambda: self._debug().file.open(paths[0]), as_text)
        else:
            open_them()

    def shut_down(self) -> None:
        if self.debugger:
            self.debugger.close()
        for window in list(self.windows.values()):
            window.widget.close()
        if self.sheet:
            self.sheet.close()
            self.sheet.deleteLater()
            self.sheet = None

    def _debug(self) -> "DebugWindow":
        from explorer.ui.debugging.window import DebugWindow

        if self.debugger is None:
            debugger = DebugWindow(self.window.theme, self.window.documents.recent.folder())
            debugger.closed.connect(self._forget_debugger)
            self.debugger = debugger
        _activate(self.debugger)
        return self.debugger

    def _forget_debugger(self) -> None:
        self.debugger = None

    def _choose(self, window: WindowWithLessons) -> None:
        def refused(path: Path, error: Exception) -> None:
            answers = {"&Read it again": partial(read, [path]), "Cancel": None}
            ask(window.widget, f"Cannot open {path.name}", sentence(error), answers)

        def read(paths: list[Path]) -> None:
            self._folder = paths[0].parent
            window.jobs.compute(
                "Reading the lesson",
                "lesson",
                partial(lesson_file.read, paths[0]),
                lambda lesson: window.jobs.present(
                    f"The lesson “{lesson.title}” is ready",
                    lambda: self._window_for("lesson").teach(lesson),
                ),
                partial(refused, paths[0]),
            )

        folder = self._folder or self.window.documents.recent.folder()
        choose_files(window.widget, "Open a lesson file", folder, read)

    def _open_exercises(self) -> None:
        if self.sheet is None:
            self.sheet = ExerciseSheet(random_seed(), self.window.theme)
            self.sheet.model_wanted.connect(self._show_model)
        _activate(self.sheet)

    def _show_model(self, title: str, stage: Stage) -> None:
        self._window_for("answer").present(title, stage)

    def _window_for(self, purpose: str) -> TeachingWindow:
        if purpose not in self.windows:
            self.windows[purpose] = self._make_window()
            self.windows[purpose].closed.connect(partial(self.windows.pop, purpose, None))
        _activate(self.windows[purpose].widget)
        return self.windows[purpose]


def _activate(window: QWidget) -> None:
    bring_forward(window)
    window.activateWindow()
