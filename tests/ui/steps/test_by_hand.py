"""Predict mode on the user's own edits, and rebalancing by hand."""

import pytest
from driver import LEFT, PLAIN
from geometry import having
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.core import Delete, Forest, Group, History, Insert, Replace
from explorer.core.interface import ROTATION_CASES, engine_traits, ledger
from explorer.lab.debugging.diagnosis import brackets
from explorer.lab.shapes import edit_for_shape

# Typing x at 1 is the left-right case in the tree, and at 2 in the grammar.
SHAPES = {"avl": "(a c .)", "grammar": "((a b) c)"}


def begin(ui, shape=None):
    history = History(Forest(ui.session.history.forest.engine, seed=1))
    shape = shape or SHAPES[history.forest.engine]
    ui.open(history.apply(history.root, edit_for_shape(shape, "s", engine_traits(history.forest))))
    ui.keys("F6")
    return ui.window.stepper


def ask(ui):
    stepper = begin(ui)
    ui.click_text(len(ui.text) - 1)
    ui.type("x")
    ui.settle()
    assert stepper.question.case == "left-right"
    return stepper


def point(ui, place):
    frames = ui.window.structure.frames
    frames.glide.setCurrentTime(10_000)
    points = frames.picture.points
    return next(QPoint(*map(round, points[g])) for g in points if g.place.key == place.key)


def lift(ui, place):
    place = ui.window.stepper.question.attempt.place(place.key)
    start = point(ui, place)
    ui.drag(ui.window.structure.frames, start, QPoint(start.x(), point(ui, place.parent).y() - 5))
    ui.settle()


def lines(ui):
    return [line.text() for line in ui.window.steps_bar.strip.lines]


def test_an_edit_stops_before_anything_shows_its_result(either):
    window, stepper, shown = either.window, begin(either), []
    either.click_text(len(either.text) - 1)
    stepper.changed.connect(lambda: shown.append(stepper.question))
    QTest.keyClicks(either.editor, "x")  # and no turn of the event loop
    assert shown == [stepper.question] != [None]
    assert window.structure.canvas is window.structure.frames
    assert not any(entry.count for entry in window.structure.legend.entries)
    assert not any(value.text() for value in window.inspector.values.values())
    assert window.steps.sentence.text().startswith("This tree must be rebalanced")
    assert window.steps_bar.counter.text().endswith("of ?")
    assert not having(window.steps_bar.timeline.marks(), "rotated")
    assert tuple(window.steps_bar.strip.cases) == ROTATION_CASES
    either.click(window.steps_bar.strip.onward)
    assert window.structure.canvas is either.canvas


@pytest.mark.parametrize("start", ["editor", "picture"])
def test_typing_on_loses_no_key_and_answers_nothing(either, start):
    stepper, asked, typed = begin(either), 0, "x1234 4321 12"
    before, at = either.text, len(either.text) - 1
    either.click_text(at)
    if start == "picture":
        either.canvas.setFocus()
    for char in typed:
        QTest.keyClicks(QApplication.focusWidget(), char)
        either.settle()
        asked += stepper.question is not None
    assert either.text == before[:at] + typed + before[at:]
    assert (asked > 0, str(stepper.score), len(either.versions)) == (True, "", 3)


def test_a_letter_typed_on_the_question_goes_into_the_text(ui):
    stepper = ask(ui)
    ui.click(ui.window.structure.frames, point(ui, stepper.question.pivot))
    for char in "y1":
        QTest.keyClicks(QApplication.focusWidget(), char)
        ui.settle()
    assert (ui.text, str(stepper.score)) == ("axy1c", "")


def test_a_double_rotation_by_dragging_leaves_the_history_as_it_was(either):
    stepper, history = ask(either), either.session.history
    facts = list(ledger(history).new_nodes), brackets(either.session.string.root)
    pivot = stepper.question.pivot
    lift(either, pivot.child(-1))  # the wrong one
    assert lines(either)[0] == "1 rotation and 2 copies so far. It is not balanced yet."
    assert having(either.window.structure.frames.marks(), "balance")
    either.editor.setFocus()
    either.keys("Ctrl+Z", "Ctrl+Z")
    assert stepper.frame is stepper.question.frame
    for _ in range(2):
        lift(either, pivot.child(-1).child(1))
    assert lines(either) == [
        "✓ Balanced, in the same shape as the engine's.",
        "✓ You made 2 rotations and 5 copies; the engine makes 2 rotations and 5 copies.",
    ]
    either.press("undo rotation")
    lift(either, pivot.child(-1).child(1))
    assert either.window.steps_bar.strip.score.text() == "by hand 1/1"
    either.click(either.window.steps_bar.strip.onward)
    assert stepper.frame is None
    assert facts == (list(ledger(history).new_nodes), brackets(either.session.string.root))


def test_a_drag_says_what_letting_go_does_and_can_be_given_up(ui):
    stepper, frames = ask(ui), ui.window.structure.frames
    child = stepper.question.pivot.child(-1)
    start, goal = point(ui, child), point(ui, child.parent)
    QTest.mousePress(frames, LEFT, PLAIN, start)
    QTest.mouseMove(frames, start - QPoint(0, 12))
    assert having(frames.marks(), "hint")[0].text == "Drag it above its parent to rotate right"
    QTest.mouseMove(frames, goal)
    assert having(frames.marks(), "hint")[0].text == "Let go to rotate right"
    ui.keys("Esc")
    QTest.mouseRelease(frames, LEFT, PLAIN, goal)
    ui.drag(frames, start, start + QPoint(40, 0))
    assert stepper.can_name


def test_rotating_by_keyboard(either):
    stepper = ask(either)
    rising = stepper.question.pivot.child(-1).child(1)
    either.keys("Alt+2", "Up", "1", "Right")
    while stepper.chosen.key != rising.key:
        either.keys("Right")
    either.keys("Up", "2", "Up", "Up")
    assert str(stepper.score) == "by hand 1/1"
    assert stepper.question.attempt.scratch.rotations == 2


def test_another_balanced_shape_stands_beside_the_engines(ui):
    stepper = begin(ui, "((a b c) d e)")
    ui.click_text(4)
    ui.keys("Del")
    rising = stepper.question.pivot.child(-1).child(1)
    for _ in range(2):
        lift(ui, rising)
    assert lines(ui) == [
        "✗ Balanced, but the engine gets another shape, which stands beside it.",
        "✗ You made 2 rotations and 5 copies; the engine makes 1 rotation and 2 copies.",
    ]
    trees = [brackets(piece.tree.node) for piece in stepper.frame.content.pieces]
    assert (trees, str(stepper.score)) == (["((a b ·) c d)", "(a b (c d ·))"], "by hand 0/1")


def test_undo_takes_back_the_edit_until_something_is_rotated(ui):
    stepper = ask(ui)
    ui.keys("Ctrl+Z")
    assert (ui.text, stepper.frame) == ("ac", None)
    ui.keys("Ctrl+Shift+Z")
    ui.session.toggle_bookmark()
    ui.session.show_again()
    assert (ui.text, stepper.frame) == ("axc", None)


def test_a_form_asks_and_switching_predict_off_shows_the_result(ui):
    stepper = begin(ui)
    ui.keys("Ctrl+I")
    ui.submit(at=0, text="x")
    assert stepper.question.case == "left-left"
    ui.keys("F6")
    assert stepper.frame is None


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_slow_search_for_the_imbalance_holds_the_result_back(ui, cancelled):
    stepper = begin(ui)
    ui.session.apply(Group([Replace("s", 0, 1, c) for c in "yz" * 150] + [Insert("s", 0, "x")]))
    assert (bool(ui.window.jobs.running), bool(stepper.frame)) == (True, True)
    assert not any(value.text() for value in ui.window.inspector.values.values())
    if cancelled:
        ui.window.jobs.cancel()
    ui.settle()
    assert stepper.frame is None if cancelled else stepper.question.film.number == 300


def test_a_deletion_that_rebalances_twice_is_built_then_found_and_asks_twice(either):
    stepper = begin(either)
    either.window.commands["provoke twice"].trigger()
    either.settle()
    assert either.box.text().startswith("No deletion of one character from s in v1")
    either.answer("Make it")
    assert isinstance(either.session.version.edit, Delete)
    for _ in range(2):
        lift(either, stepper.question.pivot.child(-1))
        either.click(either.window.steps_bar.strip.onward)
    assert (stepper.frame, str(stepper.score)) == (None, "by hand 2/2")
    either.keys("F6", "Ctrl+Z")
    either.window.commands["provoke twice"].trigger()
    either.settle()
    assert either.box.text().startswith("To rebalance twice in v2")
    either.answer("Apply")
    assert (len(stepper.contents.imbalances), stepper.index) == (2, 0)


def test_a_string_is_made_from_a_shape(ui):
    versions = len(ui.versions)
    ui.window.commands["create from shape"].trigger()
    ui.fill(shape="(. a (x b .))")
    assert ui.form.outcome.text().startswith("This is not an AVL shape")
    assert not ui.form.ok.isEnabled()
    ui.fill(shape="(< a (x b .))", name="s")
    assert not ui.form.ok.isEnabled()
    ui.fill(name="book")
    assert ui.form.outcome.text() == "book = <axb\n4 characters, height 2"
    ui.submit()
    assert (ui.session.name, len(ui.versions)) == ("book", versions + 1)
    assert brackets(ui.session.string.root) == "(< a (x b ·))"
