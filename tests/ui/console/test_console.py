import pytest
from PySide6.QtTest import QTest

from explorer.formats.workspace import file as workspace
from explorer.formats.workspace import journal


@pytest.fixture
def console(ui):
    ui.keys("Ctrl+Shift+Y")
    return ui.window.console


def enter(ui, *lines):
    """What was printed after the last line."""
    console = ui.window.console
    for line in lines:
        console.input.setText(line)
        ui.keys("Return")
    ui.settle()
    return console.output.toPlainText().rpartition(lines[-1] + "\n")[2]


def journalled(ui, tmp_path):
    copy = tmp_path / "copy.journal"
    ui.window.documents.autosave.journal.close()
    assert journal.examine_copy(ui.window.documents.autosave.journal.path, copy)
    return workspace.read(copy)


def test_the_names_follow_the_selection(ui, console):
    assert console.input.hasFocus()
    assert enter(ui, "version.id, str(s), node == s.root") == f"(3, {ui.text!r}, True)\n"
    ui.session.show(ui.versions[1])
    ui.session.select(0, 1, ui.session.string.root.left)
    assert enter(ui, "version.id, node == s.root.left, len(history.versions)") == "(1, True, 9)\n"
    assert enter(ui, "s = s + '!'", "str(s)") == "'abracadabra!'\n"
    enter(ui, "version = history.versions[6]")
    assert (ui.session.version.id, enter(ui, "str(s)")) == (6, "'cyadabra'\n")


@pytest.mark.parametrize("many", [1, 300])
def test_versions_made_there_appear_and_are_journalled(ui, console, tmp_path, many):
    enter(
        ui,
        f"for k in range({many}):",
        "    version = history.apply(version, Insert('s', 0, 'x'))",
        "",
    )
    assert (ui.session.version.id, ui.text[: many + 1]) == (8 + many, "x" * many + "a")
    enter(ui, "history.versions[1].label = 'one'; history.versions[6].discarded = True")
    assert (ui.session.outline.rows, ui.window.documents.autosave.unsaved) == (7 + many, True)
    kept = journalled(ui, tmp_path).versions
    assert (str(kept[-1].strings["s"]), kept[1].label, kept[6].discarded) == (ui.text, "one", True)


def test_a_run_of_typing_does_not_change_a_version_that_python_has_seen(ui, console):
    ui.editor.setFocus()
    ui.type("a")
    console.setFocus()
    enter(ui, "seen = version; text = str(s)")
    ui.editor.setFocus()
    ui.type("b")
    console.setFocus()
    assert enter(ui, "str(seen.strings['s']) == text, version.id") == "(True, 10)\n"


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit", "stays open"),
        ("input()", "EOFError"),
        ("print('<b>bold</b>')", "<b>bold</b>"),
        ("x = 2\nif x:\n    print(x * 21)", "42"),
    ],
)
def test_whatever_is_typed_only_prints(ui, console, line, told):
    assert told in enter(ui, line)
    assert enter(ui, "1 + 1") == "2\n"
    assert not ui.window.documents.autosave.unsaved


@pytest.mark.parametrize("key", ["Esc", "Ctrl+C"])
def test_an_endless_loop_shows_what_it_has_made_and_can_be_interrupted(ui, console, qtbot, key):
    console.input.setText("v = history.apply(version, Drop('s'))\nwhile True: print('on')")
    QTest.keyClick(console.input, "\r")
    qtbot.waitUntil(lambda: "on\n" in console.output.toPlainText()[-9:])
    qtbot.waitUntil(lambda: ui.session.version.id == 9)
    assert ui.window.jobs.locked
    assert ui.window.documents.autosave.unsaved
    ui.keys(key)
    assert "interpreter.py" not in console.output.toPlainText()
    assert "KeyboardInterrupt" in console.output.toPlainText()
