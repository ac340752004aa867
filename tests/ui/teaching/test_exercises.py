from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from explorer.core.engines.balanced import ROTATION_CASES
from explorer.lab.teaching.exercises import sheet as make_sheet


def hand_out(ui, seed):
    ui.window.commands["exercises"].trigger()
    sheet = ui.window.teaching.sheet
    sheet.activateWindow()
    ui.settle()
    ui.keys("Ctrl+L")
    QTest.keyClicks(QApplication.focusWidget(), seed)
    ui.keys("Return")
    return sheet


@pytest.fixture
def sheet(ui):
    return hand_out(ui, "1")


def click_nodes(ui, sheet, letters):
    for letter in letters:
        glyph = next(g for g in sheet.tree.scene.glyphs if g.node.char == letter)
        ui.click(sheet.tree, sheet.tree.point_of(glyph))


def tags(sheet):
    tree = sheet.tree
    return {
        g.node.char: tree.highlights.tags[g] for g in tree.scene.glyphs if g in tree.highlights.tags
    }


def test_a_whole_sheet_is_answered_by_keyboard_alone(ui, sheet):
    for exercise in make_sheet("1"):
        solution = exercise.solution
        typed = "".join(solution.nodes) + str(solution.number or "")
        if exercise.kind == "by hand":
            QTest.keyClicks(QApplication.focusWidget(), typed)
            ui.keys(*["Up"] * len({*solution.case.split("-")}))
            assert sheet.verdict.text() == "✓ Right."
            ui.keys("Alt+N")
            continue
        typed += str(ROTATION_CASES.index(solution.case) + 1) if solution.case else ""
        QTest.keyClicks(QApplication.focusWidget(), typed)
        ui.keys("Return")
        assert sheet.verdict.text() == "✓ Right."
        ui.keys("Alt+N")
    assert "10 of 10 right" in sheet.score.text()
    assert sheet.width() <= 1280
    assert sheet.height() <= 680


def test_arrows_walk_and_space_picks(ui, sheet):
    root = sheet.exercise.version.strings["s"].root
    ui.keys("Down", "Right")
    assert sheet.answer.nodes == set()
    ui.keys("Space")
    assert sheet.answer.nodes == {root.right.char}
    ui.keys("Space")
    assert sheet.answer.nodes == set()


def test_marking_shows_missed_and_extra_and_is_final(ui, sheet):
    click_nodes(ui, sheet, "fjabb")
    ui.click(sheet.buttons["mark"])
    assert sheet.verdict.text() == "✗ Missed: l, m. Extra: a."
    assert tags(sheet) == {"f": "✓", "j": "✓", "l": "missed", "m": "missed", "a": "extra"}
    click_nodes(ui, sheet, "l")
    sheet.close()
    ui.window.activateWindow()
    assert hand_out(ui, "1").answer.nodes == set("fja")


def test_a_rotation_needs_one_pivot_and_a_case(ui, sheet):
    ui.click(sheet.tabs[1])
    click_nodes(ui, sheet, "hi")
    assert sheet.answer.nodes == {"i"}
    assert not sheet.buttons["mark"].isEnabled()
    ui.click(sheet.cases["right-left"])
    ui.click(sheet.buttons["mark"])
    assert sheet.verdict.text() == "✗ The case is left-right, not right-left."


def test_nothing_shown_before_marking_depends_on_the_solution(ui, sheet):
    def shown():
        tree = sheet.tree
        words = [label.text() for label in sheet.findChildren(QLabel)]
        return tree.marks(), words, [tree.about(glyph) for glyph in tree.scene.glyphs]

    for index, exercise in enumerate(sheet.exercises):
        sheet.go(index)
        ui.keys("Alt+M", "Return")
        assert (ui.window.teaching.windows, sheet.markings) == ({}, {})
        assert {(g.role, g.folded) for g in sheet.tree.scene.glyphs} == {("shared", False)}
        before = shown()
        other = replace(exercise.solution, nodes=frozenset("a"), case="none", number=17)
        sheet.exercises[index] = replace(exercise, solution=other, model=None)
        sheet.go(index)
        assert shown() == before


@pytest.mark.parametrize(
    ("index", "typed", "words"),
    [
        (0, "a", "insert “x” at 12"),
        (1, "a1", "This is the left-right case"),
        (2, "a", "covered by 4 nodes each"),
        (3, "9", "A from position 0 with B from position 2"),
    ],
)
def test_the_model_answer_opens_in_the_stepper_of_another_window(ui, sheet, index, typed, words):
    version = ui.session.version
    ui.click(sheet.tabs[index])
    QTest.keyClicks(QApplication.focusWidget(), typed)
    ui.keys("Return", "Alt+M")
    stepper = ui.window.teaching.windows["answer"].stepper
    assert stepper.frame
    assert words in stepper.film.script(stepper.index).sentence
    assert ui.session.version is version


def test_a_sheet_starts_at_once_with_a_seed_to_copy_and_change(ui):
    ui.window.commands["exercises"].trigger()
    sheet = ui.window.teaching.sheet
    seed = sheet.seed_field.text()
    assert (sheet.isVisible(), len(seed), seed.isdigit()) == (True, 4, True)
    assert sheet.question.text() == make_sheet(seed)[0].question
    ui.click(sheet.buttons["copy"])
    assert QApplication.clipboard().text() == seed
    click_nodes(ui, sheet, "a")
    hand_out(ui, "<B>x")  # its Enter must not mark the answer
    assert (sheet.seed_field.text(), sheet.answer.nodes) == ("<b>x", set())
    assert sheet.question.text() == make_sheet("<b>x")[0].question
    hand_out(ui, " ")
    assert sheet.seed_note.text() == "Type a seed: any word or number."
    ui.keys("Escape")
    assert sheet.seed_field.text() == "<b>x"
    hand_out(ui, seed)
    assert (sheet.answer.nodes, sheet.markings) == ({"a"}, {})
    ui.click(sheet.buttons["new"])
    assert sheet.question.text() == make_sheet(sheet.seed_field.text())[0].question


def test_a_drag_rotates_and_the_mark_is_final(ui, sheet):
    ui.keys("Alt+9")
    canvas, attempt = sheet.rotations, sheet.stepper.question.attempt
    ui.keys("h", "1", "Return")  # as Predict would name the case
    assert (sheet.markings, sheet.stepper.frame) == ({}, attempt.frame)
    at = {g.place.node.node.char: QPoint(*map(round, p)) for g, p in canvas.picture.points.items()}
    ui.drag(canvas, at["d"], QPoint(at["d"].x(), at["h"].y() - 5))
    assert sheet.verdict.text() == "✓ Right."
    assert sheet.reason.text().endswith("left-left case: rotate d above h.")
    ui.keys("b", "Up", "Ctrl+Z")
    assert attempt.scratch.rotations == 1
    ui.keys("Alt+M")
    stepper = ui.window.teaching.windows["answer"].stepper
    assert "the left-left case" in stepper.film.script(stepper.index).sentence


def test_rotations_are_undone_kept_between_questions_and_can_be_given_up(ui, sheet):
    ui.keys("Alt+0", "b", "Up", "Ctrl+Z", "g", "Up", "Alt+1", "Alt+0")
    assert sheet.verdict.text() == "1 rotation and 2 copies so far. It is not balanced yet."
    ui.keys("Return")
    assert sheet.verdict.text() == "✗ After 1 rotation and 2 copies, the tree is not balanced."
    assert sheet.reason.text().endswith("rotate h above g, and then above i.")
