import os
import subprocess
import sys

import pytest
from driver import Driver
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QLabel, QMenu

import explorer
from explorer.core import Create, Forest, History, Insert
from explorer.ui import embedding
from explorer.ui.toolkit.widgets import message_box


@pytest.fixture
def version():
    history = History(Forest("avl"))
    return history.apply(history.root, [Create("s", "one"), Create("t", "two")])


@pytest.fixture
def show(qtbot, monkeypatch):
    """As under IPython's Qt loop."""

    class IPython:
        active_eventloop = "qt6"
        get_ipython = staticmethod(lambda: IPython)

    def shown(thing):
        monkeypatch.setitem(sys.modules, "IPython", IPython)
        explorer.show(thing)
        with qtbot.waitActive(window := embedding._open[-1]):
            window.activateWindow()
        return Driver(window)

    yield shown
    for window in list(embedding._open):
        window.shut_down()
        window.hide()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_a_script_waits_for_each_window_and_keeps_its_edits():
    script = """
import sys, explorer
from explorer.core import *
history = History(Forest("grammar"))
version = history.apply(history.root, Create("s", "abc"))
assert not any(name.startswith("PySide6") for name in sys.modules)
from PySide6.QtCore import QTimer
from explorer.ui import embedding

def work():
    window = embedding._open[0]
    window.session.apply(Insert("s", 0, "x"))
    window.documents.autosave.unsaved = False
    window.close()

wait = embedding._wait_for
embedding._wait_for = lambda *both: (QTimer.singleShot(0, work), wait(*both))
for thing in (version, history, version.strings["s"] * 2):
    explorer.show(thing)
    print(history.versions[-1].strings["s"], embedding._open)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout) == (0, "xabc []\nxxabc []\nxxabc []\n")


def test_it_follows_later_edits_which_are_no_unsaved_work(show, version, qtbot):
    ui = show(version.strings["t"])
    assert (ui.session.version, ui.session.name) == (version, "t")
    history = version.history
    for count in (1, 200):
        for _ in range(count):
            newest = history.apply(history.versions[-1], Insert("s", 0, "x"))
        qtbot.waitUntil(lambda newest=newest: ui.session.version is newest)
    assert ui.text == "x" * 201 + "one"
    history.versions[3].discarded = True
    qtbot.waitUntil(lambda: ui.session.version.id == 2)
    assert show(version).window is ui.window
    assert (ui.session.version, ui.window.documents.autosave.unsaved) == (version, False)
    assert ui.window.close()


def test_typing_never_amends_a_version_that_python_made(show, version):
    ui = show(version)
    ui.window.history_watcher._timer.setInterval(10**6)
    ui.type("a")
    theirs = version.history.apply(version, Insert("s", 3, "!"))
    ui.type("b")
    assert (str(theirs.strings["s"]), ui.text) == ("one!", "abone")
    assert ui.window.documents.autosave.unsaved


def test_it_returns_at_once_inside_a_running_loop(show, version, qtbot):
    returned = []
    QTimer.singleShot(0, lambda: returned.append(explorer.show(version)))
    qtbot.waitUntil(lambda: returned == [None])
    assert embedding._open[0].isVisible()


def test_an_array_is_shown_as_a_copy(show):
    history = History(Forest("array"))
    ui = show(history.apply(history.root, Create("s", "abc")))
    assert (ui.text, ui.session.history.forest.engine) == ("abc", "avl")
    assert "copy" in ui.window.documents.banner.text.text()


def test_what_cannot_be_shown_is_refused():
    with pytest.raises(TypeError, match="not str"):
        explorer.show("text")
    script = "import explorer, explorer.core as c; explorer.show(c.History(c.Forest()))"
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and "QT_" not in k}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=bare)
    assert "OSError: cannot open the window: there is no display" in done.stderr


def test_the_host_keeps_its_look_and_our_widgets_follow_the_theme(show, version, qtbot):
    before = QApplication.style(), QApplication.palette()
    window = show(version).window
    qtbot.addWidget(theirs := QLabel("host"))
    theirs.show()
    (box := message_box(window, "Title", "Text")).show()
    for choice in ("dark", "light"):
        window.theme.choose(choice)
        (menu := QMenu(window)).ensurePolished()
        (late := QLabel("polished before it has a window")).ensurePolished()
        late.setParent(window)
        late.show()
        for widget in (window.menuBar(), menu, late, box.findChild(QLabel, "qt_msgbox_label")):
            ink = widget.palette().color(QPalette.ColorRole.WindowText)
            assert ink.name() == window.theme.palette.text.lower()
        assert (QApplication.style(), QApplication.palette()) == before
        assert theirs.palette().windowText() == before[1].windowText()


def test_in_real_ipython_it_returns_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    script = """
from IPython.terminal.interactiveshell import TerminalInteractiveShell
from traitlets.config import Config
config = Config({"HistoryManager": {"enabled": False}})
shell = TerminalInteractiveShell.instance(config=config, simple_prompt=False)
for line in (
    "import PySide6.QtCore",
    "%gui qt",
    "import explorer, explorer.core as core",
    "explorer.show(core.History(core.Forest('avl')))",
    "print('visible:', explorer.ui.embedding._open[0].isVisible())",
):
    shell.run_cell(line).raise_error()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], input="", capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, "visible: True" in done.stdout) == (0, True), done.stderr


def test_where_ipython_chose_pyqt_it_says_what_to_type(monkeypatch, version):
    monkeypatch.setitem(sys.modules, "PyQt6.QtCore", object())
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)  # so importing it fails
    with pytest.raises(ImportError, match=r"(?s)PyQt6 is\..*import PySide6\.QtCore.*%gui qt"):
        explorer.show(version)
