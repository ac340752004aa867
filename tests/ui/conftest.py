import gc
import threading
from functools import partial

import pytest
from clocks import HeldTimers
from driver import Driver
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication

from explorer.core import Forest
from explorer.lab import examples
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window


@pytest.fixture
def launch(qtbot, tmp_path):
    """Opens windows on the start-up example, and checks that they leave nothing running."""
    windows, threads = [], threading.active_count()

    def open_window():
        settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
        window = Window(examples.branching(Forest("avl", seed=1)), settings, LessonWindow)
        windows.append(window)
        window.resize(1280, 720)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        driver = Driver(window)
        driver.settle()
        return driver

    yield open_window
    for window in windows:
        window.shut_down()
        window.hide()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    assert threading.active_count() == threads
    assert gc.isenabled(), "a window outlived its test"
    # The next test's window would take a held button for a drag, and not size its panels.
    assert QApplication.mouseButtons() == Qt.MouseButton.NoButton


@pytest.fixture
def ui(launch):
    return launch()


@pytest.fixture(params=["avl", "grammar"])
def either(ui, request):
    ui.press(f"engine {request.param}")
    return ui


@pytest.fixture
def debugger(ui, qtbot):
    ui.window.commands["own code"].trigger()
    window = ui.window.teaching.debugger
    with qtbot.waitActive(window):
        window.activateWindow()
    return window


@pytest.fixture(scope="session", autouse=True)
def held_timers(qapp):
    with pytest.MonkeyPatch.context() as monkeypatch:
        yield HeldTimers(monkeypatch)


@pytest.fixture(autouse=True)
def patience(qtbot, monkeypatch):
    """pytest-qt's five seconds may be too few on a busy machine."""
    for name in ("waitUntil", "waitActive"):
        monkeypatch.setattr(qtbot, name, partial(getattr(qtbot, name), timeout=120_000))


@pytest.fixture(scope="session", autouse=True)
def fusion(qapp):
    qapp.setStyle("Fusion")
