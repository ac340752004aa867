import json

import pytest
from balancing import line_of
from own_trees import ARRAYS, CORRUPTING, IN_PLACE, PERSISTENT, changed
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from explorer.lab.debugging.examination import examine_file

pytestmark = pytest.mark.usefixtures("short_search")


def finish(ui, debugger):
    debugger.file.jobs.finish()
    ui.settle()


def type_operations(ui, debugger, text):
    debugger.operations.field.setFocus()
    QTest.keyClicks(debugger.operations.field, text)
    QTest.keyClick(debugger.operations.field, Qt.Key.Key_Return)
    finish(ui, debugger)


def drop(window, path, answer):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *held))
    box = next(box for box in window.findChildren(QMessageBox) if box.isVisible())
    assert "Run" not in box.defaultButton().text()
    next(each for each in box.buttons() if answer in each.text()).click()


def test_operations_are_versions_and_more_can_be_typed_from_any(ui, debugger, tmp_path):
    (path := tmp_path / "mine.py").write_text(CORRUPTING)
    debugger.file.open(path)
    finish(ui, debugger)
    view = debugger.operations
    assert debugger.verdict.heading.text() == "✗ An old version has changed"
    assert (view.version.number, debugger.source.line) == (5, line_of(CORRUPTING, "top.right = "))
    assert not debugger.commands["engine avl"].associatedObjects()[-1].isVisible()
    ui.click(view.cards.viewport(), view.cards.visualItemRect(view.cards.item(2)).center())
    assert debugger.player.moment.sentence.startswith("Done. The tree holds 1 2,")
    type_operations(ui, debugger, "+7 -9")
    assert (view.field.text(), len(view.versions)) == ("+7 -9", 6)
    assert "9 is not in the tree" in view.help.text()
    view.field.clear()
    type_operations(ui, debugger, "+7 -1")
    assert (view.version.operations, view.version.card.contents) == ("+1 +2 +7 -1", "2 7")
    assert (view.field.text(), len(view.versions), len(ui.versions)) == ("", 8, 9)


def test_saving_a_sibling_runs_the_typed_operations_again(ui, debugger, tmp_path, qtbot):
    nodes, tree = IN_PLACE.split("class Tree")
    (tmp_path / "nodes.py").write_text(nodes)
    (path := tmp_path / "mine.py").write_text(f"from nodes import *\nclass Tree{tree}")
    debugger.file.adopt(examine_file(path, "avl", operations="+7 +8 +9"))
    (tmp_path / "nodes.py").write_text(changed(nodes, "node else 0", "node else 1 // 0"))
    heading = debugger.verdict.heading
    qtbot.waitUntil(lambda: heading.text() == "✗ It stops with an error")
    assert debugger.source_name.text() == "nodes.py"
    assert "1 // 0" in debugger.source.toPlainText().split("\n")[debugger.source.line - 1]
    assert "+7 +8" in [each.operations for each in debugger.operations.versions]


def test_a_fault_in_typed_operations_has_its_own_verdict(ui, debugger, tmp_path):
    (path := tmp_path / "mine.py").write_text(
        PERSISTENT.replace("if node is None:", "if node is None and 1 // (key - 77) < 2:")
    )
    debugger.file.adopt(examine_file(path, "avl", operations="+1"))
    assert debugger.verdict.heading.text() == "✓ Every operation passes"
    type_operations(ui, debugger, "+77 +3")
    assert "inserting 77 stops with ZeroDivisionError" in debugger.verdict.message.text()
    assert debugger.operations.prompt.text() == "Run more, from v1:"


def test_a_dropped_file_runs_only_when_the_user_says_so(ui, tmp_path):
    (path := tmp_path / "mine.py").write_text(ARRAYS)
    drop(ui.window, path, "Cancel")
    assert ui.window.teaching.debugger is None
    drop(ui.window, path, "Run")
    debugger = ui.window.teaching.debugger
    finish(ui, debugger)
    assert (debugger.verdict.heading.text(), len(ui.versions)) == ("✗ No tree was found", 9)
    debugger.commands["adapter"].trigger()
    assert debugger.file.path.name == "mine_adapter.py"
    drop(debugger, path, "Not now")
    assert debugger.file.path.name == "mine_adapter.py"
    drop(ui.window, path, "as text")
    ui.settle()
    assert ui.text == ARRAYS


def test_a_log_is_chosen_from_the_file_menu(ui, tmp_path):
    nodes = [{"id": k, "label": "<b>", "left": k - 1 or None, "right": None} for k in (1, 2, 3)]
    lines = (json.dumps({"note": "<i>", "roots": {"t": n["id"]}, "nodes": [n]}) for n in nodes)
    (path := tmp_path / "trees.jsonl").write_text("\n".join(lines))
    ui.window.commands["own tree"].trigger()
    debugger = ui.window.teaching.debugger
    dialog = next(each for each in debugger.findChildren(QFileDialog) if each.isVisible())
    dialog.selectFile(str(path))
    dialog.findChild(type(debugger.operations.field), "fileNameEdit").setText(str(path))
    dialog.accept()
    finish(ui, debugger)
    assert debugger.verdict.heading.text() == "✗ The balance is broken"
    assert (debugger.source.line, len(debugger.operations.versions)) == (3, 3)
    assert not debugger.operations.field.isVisible()
