import os

import pytest
from balancing import LOST, NO_DOUBLE, line_of, rebalancing
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFileDialog

from explorer.lab.debugging import source_file
from explorer.scene.primitives import Text


def choose(ui, debugger, command, path):
    debugger.commands[command].trigger()
    dialog = next(d for d in debugger.findChildren(QFileDialog) if d.isVisible())
    dialog.setDirectory(str(path.parent))
    dialog.findChild(type(ui.window.versions.search), "fileNameEdit").setText(path.name)
    dialog.accept()
    debugger.file.jobs.finish()
    debugger.activateWindow()
    ui.settle()


def tags(debugger):
    marks = debugger.steps.canvas.marks()
    return [mark.text for mark in marks if isinstance(mark, Text) and mark.classes == "tag"]


@pytest.mark.parametrize(
    ("command", "template"), [("starter", "starter"), ("mistakes", "three_mistakes")]
)
def test_a_file_is_written_where_the_user_says_and_only_then_run(
    ui, debugger, tmp_path, command, template
):
    assert (debugger.file.path, debugger.file.jobs.running) == (None, [])
    choose(ui, debugger, command, tmp_path / "mine.py")
    assert (tmp_path / "mine.py").read_bytes() == source_file.template(template)
    assert debugger.verdict.heading.text() == "✗ The balance is broken"
    assert "✗ left-right" in debugger.verdict.checks.text()
    assert "✓ left-left" in debugger.verdict.checks.text()
    assert not debugger.verdict.hint.isVisible()
    debugger.commands["hint"].trigger()
    assert debugger.verdict.hint.isVisible()


def test_the_failing_edit_opens_at_its_fault_and_can_be_stepped(ui, debugger, tmp_path):
    (tmp_path / "mine.py").write_text(LOST)
    choose(ui, debugger, "open", tmp_path / "mine.py")
    blamed, player = line_of(LOST, "make(None"), debugger.player
    assert debugger.source.line == blamed
    assert {"node", "child", "lower", "first bad node", "missing from yours"} == set(tags(debugger))
    ui.keys("F7", "F7")
    assert (debugger.source.line, debugger.stack.text()) == (
        blamed + 1,
        "in rebalance › rotate_right",
    )
    assert "lower = “n”, height 0" in debugger.variables.text()
    ui.click(debugger.steps.timeline, QPoint(round(debugger.steps.timeline.track.x_of(0)), 20))
    assert (player.index, debugger.source.line, tags(debugger)) == (0, None, [])
    ui.keys("F9")
    while debugger.commands["play"].isChecked():
        player._advance()
    assert player.moment.wrong
    ui.keys("Alt+End")
    assert [each.caption for each in player.moment.picture.trees] == [
        "your tree",
        "correct tree",
    ]
    assert (len(ui.versions), ui.window.documents.autosave.unsaved) == (9, False)


def test_each_save_runs_it_again_whatever_it_holds(ui, debugger, tmp_path, qtbot):
    path = tmp_path / ("mine.py" if os.name == "nt" else "<b>mine.py")
    path.write_text(LOST)
    choose(ui, debugger, "open", path)

    def save(source, heading):
        (tmp_path / "draft").write_text(source)
        os.replace(tmp_path / "draft", path)
        qtbot.waitUntil(lambda: debugger.verdict.heading.text() == heading)

    save("def rebalance(\n", "✗ The file does not load")
    assert (debugger.source.line, debugger.steps.isVisible()) == (1, False)
    save("", "✗ No tree was found")
    assert "defines neither" in debugger.verdict.message.text()
    save(NO_DOUBLE, "✗ The balance is broken")
    debugger.commands["engine grammar"].trigger()
    assert (debugger.verdict.heading.text(), debugger.steps.isEnabled()) == (
        "Running your code again…",
        False,
    )
    debugger.file.jobs.finish()
    assert debugger.file.report.text == "abc"


def test_a_run_that_hangs_can_be_stopped_or_closed(ui, debugger, tmp_path):
    (tmp_path / "mine.py").write_text(rebalancing("import time", "time.sleep(99)"))
    debugger.file.open(tmp_path / "mine.py")
    ui.keys("Esc")
    assert "stopped" in debugger.verdict.message.text()
    ui.keys("F5")
    assert debugger.progress.isVisible()
    debugger.close()
    assert ui.window.teaching.debugger is None
