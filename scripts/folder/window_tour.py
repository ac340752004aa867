"""Runs inside the built folder, as a worker, and uses the window's commands as a user would."""

import importlib
import json
import sys
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from explorer.core import Forest, compilation
from explorer.lab import examples
from explorer.lab.teaching import lesson_file
from explorer.ui.app import prepare
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window


def press(window: Window, command: str) -> None:
    action = window.commands[command]
    assert action.isEnabled(), command
    action.trigger()
    window.jobs.finish()
    QApplication.processEvents()


def finish_lesson(window: Window, name: str) -> int:
    """The number of its steps, each of which is done with "Show me"."""
    press(window, f"lesson file {name}")
    room = window.teaching.windows["lesson"]
    panel = room.lesson_panel
    for index in range(len(panel.lesson.steps)):
        if index:
            press(room, "lesson next")
        if not panel.done:
            press(room, "lesson show")
        assert (panel.index, panel.done) == (index, True), (name, index)
    return len(panel.lesson.steps)


def main(task: dict[str, Any]) -> None:
    errors: list[str] = []
    sys.excepthook = lambda kind, error, trace: errors.append(repr(error))  # from Qt's slots
    app = prepare()
    settings = QSettings("settings.ini", QSettings.Format.IniFormat)
    window = Window(examples.branching(Forest("avl")), settings, LessonWindow)
    window.documents.autosave.active = False
    window.show()
    try:
        steps = {name: finish_lesson(window, name) for name in lesson_file.built_in()}
        for command in task["commands"]:
            press(window, command)
    finally:
        sys.excepthook = sys.__excepthook__
    core = [importlib.import_module(f"explorer.core.{name}") for name in compilation.modules()]
    found = {
        "platform": app.platformName(),
        "steps": steps,
        "errors": errors,
        "core": [module.__file__ for module in core],
    }
    Path("tour.json").write_text(json.dumps(found), encoding="utf-8")
    window.teaching.shut_down()
    window.close()
