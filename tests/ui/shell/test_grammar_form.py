"""New grammar, and the window on a history that was given rules or factors."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from explorer.core import CreateFromFactors, Forest, History, Insert
from explorer.ui.shell.grammar_form import GrammarForm


def typed(ui, text=None):
    ui.window.commands["new grammar"].trigger()
    form = next(each for each in ui.window.findChildren(GrammarForm) if each.isVisible())
    if text is not None:
        form.box.selectAll()
        form.box.insertPlainText(text)
    return form


def rings(ui, form):
    """By the name of each ringed rule, whether its ring is red."""
    marks, red = form.picture.marks(), form.theme.palette.error
    names = {(mark.x, mark.y): mark.text for mark in marks if mark.classes == "label"}
    return {names[m.x, m.y]: m.outline == red for m in marks if m.classes == "light"}


def tinted(form):
    return sorted(each.cursor.blockNumber() + 1 for each in form.box.extraSelections())


def test_the_picture_follows_the_keys_and_marks_the_faults(ui):
    form = typed(ui, "A -> a b\nB -> A c")
    QTest.keyClick(form.box, Qt.Key.Key_Return, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClicks(form.box, "S -> B")
    assert "kept rule for rule" in form.outcome.text()
    assert (rings(ui, form), tinted(form)) == ({}, [])
    QTest.keyClicks(form.box, " d")
    assert "Line 3: S is out of balance: its sides have heights 2 and 0." in form.outcome.text()
    assert (rings(ui, form), tinted(form)) == ({"S": True}, [3])
    QTest.keyClicks(form.box, " e")
    assert rings(ui, form) == {"S": False}
    QTest.keyClicks(form.box, "x")
    assert form.outcome.text().startswith("Line 3: no rule defines 'ex'")
    assert not form.ok.isEnabled()
    QTest.keyClick(form.box, Qt.Key.Key_Backspace)
    QTest.keyClick(form.box, Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
    ui.settle()
    assert (ui.text, ui.session.history.forest.engine) == ("abcde", "grammar")
    assert "Balanced the grammar" in ui.window.documents.banner.text.text()
    assert ui.window.documents.autosave.unsaved
    again = typed(ui)
    assert again.text.endswith("S -> B d e")
    again.reject()


def test_the_picture_is_of_the_string_at_the_caret(ui):
    form = typed(ui, "A -> a b\nS -> A c\nT -> x y")
    for key, wanted in ((Qt.Key.Key_End, {"T"}), (Qt.Key.Key_PageUp, {"A", "S"})):
        QTest.keyClick(form.box, key)
        assert {m.text for m in form.picture.marks() if m.classes == "label"} == wanted
    form.reject()


def test_long_rules_are_read_in_the_background(ui, qtbot):
    form = typed(ui, "".join(f"X{k} -> X{k + 1} a\n" for k in range(9000)) + "X9000 -> a b")
    qtbot.waitUntil(form.ok.isEnabled)
    assert form.outcome.text().startswith("X0: 9,002 characters, 9,001 rules.")
    assert rings(ui, form)["X0"]
    form.reject()


def test_an_avl_grammar_shows_its_names_and_exports_them(ui, tmp_path):
    ui.click(typed(ui, "Top -> X4 Pair\nX4 -> Pair a\nPair -> a b").ok)
    ui.settle()
    root = ui.session.string.root
    assert [ui.glyph(node=node).name for node in (root, root.left)] == ["Top", "X4"]
    for kind, name in (("rules", "o.slp"), ("repair", "o.R")):
        ui.window.commands[f"string as {kind}"].trigger()
        dialog = next(each for each in ui.window.findChildren(QFileDialog) if each.isVisible())
        dialog.selectFile(str(tmp_path / name))
        dialog.accept()
        ui.settle()
    assert "X4 -> Pair 'a'" in (tmp_path / "o.slp").read_text()
    assert (tmp_path / "o.C").read_bytes() == b"\4\0\0\0"


def test_nothing_spells_out_given_factors(ui):
    history = History(Forest("grammar"))
    edit = CreateFromFactors("s", [(97, 0), (98, 0), (0, 10**12 - 2)])
    ui.open(history.apply(history.root, edit))
    overlay = ui.window.text.factors
    ui.press("factors")
    ui.press("engine avl")
    ui.settle()
    assert overlay.factors == [(0, 1, -1), (1, 1, -1), (2, 10**12 - 2, 0)]
    ui.session.apply(Insert("s", 1, "!"))
    ui.settle()
    assert overlay.summary.startswith("Too long to spell out and factorise")
    ui.press("origins")
    ui.settle()
    stretches = ui.window.text.origins.blame.stretches()
    assert [*stretches] == [(0, 1, 1), (1, 2, 2), (2, 10**12 + 1, 1)]
