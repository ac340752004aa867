import os
import shutil
import threading
from contextlib import contextmanager

import pytest
from places import FIXTURES
from PySide6.QtGui import QInputMethodEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.core import Insert
from explorer.core.support.progress import Cancelled
from explorer.formats.workspace import file as workspace
from explorer.ui.files.recent_files import OpenRequest
from explorer.ui.toolkit.jobs import Job, Jobs


@pytest.fixture
def file(tmp_path):
    return shutil.copyfile(FIXTURES / "format-1.feavl", tmp_path / "work.feavl")


@pytest.fixture
def editing(launch, file):
    def start():
        ui = launch()
        ui.window.documents.start_up(OpenRequest((file,)))
        ui.settle()
        ui.editor.setFocus()
        ui.session.select(0, 0)
        return ui

    return start


@contextmanager
def slow(ui, *channels):
    """Jobs on these channels that start in the block do not get going before its end."""
    gate, run, compute = threading.Event(), Job.run, Jobs.compute

    def gated(job):
        gate.wait(20)
        run(job)

    def threaded(jobs, title, channel, *rest):
        (Jobs.start if channel in channels else compute)(jobs, title, channel, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Job, "run", gated)
        patch.setattr(Jobs, "compute", threaded)
        try:
            yield
        finally:
            gate.set()
    ui.settle()


def keys(ui, *inputs):
    for each in inputs:
        if each.startswith("<"):
            QTest.keySequence(ui.editor, QKeySequence(each[1:-1]))
        else:
            QTest.keyClicks(ui.editor, each)


def stored(file):
    return str(workspace.read(file).versions[-1].strings["s"])


def state(ui):
    return ui.window.status.state.text()


def move_locks_to_another_computer(home):
    for lock in home.glob("feavl/*.lock"):
        lock.write_text("4242\nfeavl\nlab-07\nanother-machine\nanother-boot\n")


def test_typing_goes_on_during_a_save(editing, file):
    ui = editing()
    old = ui.text
    keys(ui, "one ")
    with slow(ui, "save"):
        keys(ui, "<Ctrl+S>", "two ")
        assert ui.window.jobs.saving
        assert ui.text == f"one two {old}"
    assert (stored(file), state(ui)) == (f"one {old}", "unsaved")
    ui.window.shut_down()
    last_child = editing()
    last_child.answer("Recover")
    last_child.window.commands["save"].trigger()
    last_child.settle()
    assert (stored(file), last_child.box) == (f"one two {old}", None)


def test_a_second_save_and_a_new_document_wait_for_the_first_save(editing, file):
    ui = editing()
    with slow(ui, "save"):
        keys(ui, "a", "<Ctrl+S>", "b", "<Ctrl+S>", "<Ctrl+N>")
    assert (stored(file)[:2], len(ui.versions), ui.box) == ("ab", 1, None)


@pytest.mark.parametrize("job", ["paste", "engine", "simulate", "cancelled", "open"])
def test_input_during_a_job_is_applied_in_order(editing, file, job):
    def cancelled():
        raise Cancelled

    def play():
        keys(ui, "abx", "<Backspace>")
        event = QInputMethodEvent()
        event.setCommitString("語")
        QApplication.sendEvent(ui.editor, event)
        QApplication.clipboard().setText("P")
        keys(ui, "<Ctrl+V>")
        QApplication.clipboard().setText("too late")
        keys(ui, "<Left>", "c", "<Right>", "yz", "<Shift+Left>", "<Ctrl+X>", "!", "<Ctrl+V>")
        keys(ui, "<Ctrl+S>")

    ui, typed = editing(), "ab語cPy!z"
    old = ui.text
    QApplication.clipboard().setText("." * 30_000)
    with slow(ui, "history"):
        {
            "paste": ui.window.keystrokes.paste,
            "engine": lambda: ui.session.switch_engine("grammar"),
            "simulate": lambda: ui.session.extend("Simulating", lambda: None),
            "cancelled": lambda: ui.window.jobs.start("Waiting", "history", cancelled, print),
            "open": lambda: ui.window.documents.open_files([file]),
        }[job]()
        assert ui.window.jobs.locked
        play()
    before = "." * 30_000 * (job == "paste")
    assert ui.text.replace(typed, "") == before + old
    assert typed in ui.text if job == "open" else ui.text.startswith(before + typed)
    assert (stored(file), state(ui)) == (ui.text, "saved")


def test_waiting_keys_go_where_the_caret_was(editing):
    ui = editing()
    old = ui.text
    with slow(ui, "history"):
        ui.session.switch_engine("grammar")
        keys(ui, "AA")
        ui.session.select(3, 3)
        keys(ui, "BB")
        ui.session.select(1, 1)
    assert (ui.text, ui.session.caret) == (f"AA{old[:3]}BB{old[3:]}", 3)


def test_text_for_a_history_that_closed_is_handed_back(editing, file):
    ui = editing()
    with slow(ui, "history"):
        ui.window.documents.open_files([file])
        ui.session.apply(Insert("s", 0, "dropped here"))
    assert QApplication.clipboard().text() == "dropped here"
    assert "clipboard" in ui.window.documents.banner.text.text()


@pytest.mark.parametrize("fate", ["deleted", "moved", "replaced"])
def test_a_file_that_is_gone_counts_as_unsaved(editing, file, fate):
    ui, other = editing(), file.with_name("other")
    if fate == "replaced":
        other.write_text("something else")
        other.replace(file)
    else:
        file.unlink() if fate == "deleted" else file.rename(other)
    assert not ui.window.close()
    assert (state(ui), fate in ui.box.text()) == ("unsaved", True)
    ui.answer("Save")
    if fate == "replaced":
        ui.answer("Replace")
    assert stored(file) == ui.text


def test_a_deleted_file_is_noticed_and_journalled_at_once(editing, file, qtbot):
    ui = editing()
    file.unlink()
    qtbot.waitUntil(lambda: state(ui) == "unsaved")
    ui.window.shut_down()
    last_child = editing()
    last_child.answer("Recover")
    assert last_child.text == ui.text


@pytest.mark.qt_log_ignore("Could not remove our own lock file", extend=True)  # from Qt 6.8
def test_taking_over_a_workspace_leaves_its_holder_unable_to_clobber(editing, file, private_home):
    first = editing()
    move_locks_to_another_computer(private_home)
    second = editing()
    assert "on lab-07, process 4242, since 20" in second.box.text()
    second.answer("Take over")
    keys(second, "second")
    with slow(second, "save"):  # as on a busy computer; the block's end waits for the save
        second.window.documents.saver.save()
    keys(first, "first")
    first.window.documents.saver.save()
    first.answer("Replace")
    assert "open in another window" in first.box.text()
    first.answer("Cancel")
    assert (stored(file)[:6], first.text[:5], state(first)) == ("second", "first", "unsaved")
    first.window.shut_down()
    assert len(list(private_home.glob("feavl/file-*.lock"))) == 1


def test_a_save_under_way_gives_way_to_a_takeover(editing, file, private_home):
    ui, before = editing(), file.read_bytes()
    with slow(ui, "save"):
        keys(ui, "x", "<Ctrl+S>")
        os.unlink(*private_home.glob("feavl/file-*.lock"))
    assert ("took it over" in ui.box.text(), file.read_bytes()) == (True, before)


@pytest.mark.qt_log_ignore("Could not remove our own lock file", extend=True)  # from Qt 6.8
def test_taking_over_a_journal_costs_a_living_holder_nothing(editing, file, private_home):
    keys(first := editing(), "early ")
    move_locks_to_another_computer(private_home)
    second = editing()
    assert "on lab-07, process 4242, since 20" in second.box.text()
    second.answer("Take over")
    second.answer("Recover")
    assert (second.text, second.window.documents.autosave.origin.file) == (first.text, file)
    keys(first, "late ")
    first.window.shut_down()
    third = editing()
    third.answer("Recover")
    assert third.text.startswith("early late ")
