"""The window opened from a Python program: `explorer.show`."""

import atexit
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, QSettings, Qt, QThread, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication

from explorer.core import DynamicString, History, Version
from explorer.core.interface import engine_traits, newest_shown, version_for
from explorer.formats.memory_limit import DEFAULT_ENGINE, replay_on
from explorer.ui.app import SETTINGS, prepare, report_fault
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window
from explorer.ui.toolkit.guest_style import set_guest
from explorer.ui.toolkit.widgets import bring_forward

_RESHAPED = "This is the string's text, built anew, so the tree may have another shape than yours."
_ARRAY = (
    "An array has no nodes to draw. "
    f"This is a copy on the {DEFAULT_ENGINE} engine, and follows no edits."
)
_open: list["_EmbeddedWindow"] = []


class _EmbeddedWindow(Window):
    closed = Signal()

    def __init__(self, version: Version) -> None:
        set_guest(True)
        super().__init__(version, QSettings(*SETTINGS), LessonWindow)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        autosave = self.documents.autosave
        autosave.adopt(replace(autosave.origin, title="From Python"))
        self.history_watcher.start(borrowed=True)
        _open.append(self)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange:
            self.keystrokes.end_run()  # a version that Python may see must not be amended
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        if event.isAccepted():
            self.closed.emit()

    def shut_down(self) -> None:
        if self in _open:
            _open.remove(self)
            super().shut_down()
            set_guest(bool(_open))


def show(thing: History | Version | DynamicString) -> None:
    app = QCoreApplication.instance()
    if app is not None and not isinstance(app, QApplication):
        raise RuntimeError("this program has a Qt application without widgets; make a QApplication")
    if threading.current_thread() is not threading.main_thread():
        if app is None:
            raise RuntimeError("Qt starts only on the main thread; call explorer.show there")
        QTimer.singleShot(0, app, partial(_window_on, thing))
        return
    app = app or prepare()
    window = _window_on(thing)
    if not _loop_runs():
        _wait_for(app, window)


def _window_on(thing: History | Version | DynamicString) -> _EmbeddedWindow:
    """Reuses the window that already shows this history, if there is one."""
    name, remark = None, ""
    if isinstance(thing, DynamicString):
        version, name, exact = version_for(thing)
        remark = "" if exact else _RESHAPED
    else:
        version = newest_shown(thing) if isinstance(thing, History) else thing
    if not engine_traits(version.history.forest).has_nodes:
        version, remark = replay_on(version.history, DEFAULT_ENGINE).versions[version.id], _ARRAY
    window = next((each for each in _open if each.session.history is version.history), None)
    window = window or _EmbeddedWindow(version)
    window.history_watcher.catch_up(True)
    window.session.backlog.in_turn(partial(window.session.show, version, name))
    if remark:
        window.documents.banner.say(remark)
    bring_forward(window)  # without the keyboard, which stays with the prompt
    return window


def _loop_runs() -> bool:
    """Whether a Qt event loop runs now, or between the inputs of IPython or Jupyter."""
    ipython = sys.modules.get("IPython")
    loop = getattr(ipython and ipython.get_ipython(), "active_eventloop", None)
    return QThread.currentThread().loopLevel() > 0 or str(loop).startswith("qt")


def _wait_for(app: QApplication, window: _EmbeddedWindow) -> None:
    """Run until the window closes. If interrupted, unsaved work stays in its journal."""
    window.closed.connect(partial(app.exit, 0))
    with _hooks(app, window) as interrupts:
        app.exec()
    if window in _open:
        window.shut_down()
        window.hide()
        window.deleteLater()
    app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if interrupts:
        raise KeyboardInterrupt


@contextmanager
def _hooks(app: QApplication, window: _EmbeddedWindow) -> Iterator[list[int]]:
    """Ctrl+C ends the wait, and an unexpected error is shown in the window."""
    interrupts: list[int] = []

    def interrupt(number: int, _: object) -> None:
        interrupts.append(number)
        app.exit(0)

    pulse = QTimer(interval=200)  # Python handles a signal only when some of it runs
    pulse.timeout.connect(lambda: None)
    pulse.start()
    handler, hook = signal.signal(signal.SIGINT, interrupt), sys.excepthook
    if hook is sys.__excepthook__:
        sys.excepthook = lambda kind, error, trace: report_fault(window, error)
    try:
        yield interrupts
    finally:
        pulse.stop()
        signal.signal(signal.SIGINT, signal.SIG_DFL if handler is None else handler)
        sys.excepthook = hook


@atexit.register
def _shut_all_down() -> None:
    for window in list(_open):
        window.shut_down()
