"""A name, label or message of any length never widens a window."""

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from explorer.core import Create, Forest, History, Insert
from explorer.lab.teaching.lesson_file import Lesson, LessonStep
from explorer.ui.files.recent_files import OpenRequest
from explorer.ui.toolkit.form import Form
from explorer.ui.toolkit.jobs import LateResult
from explorer.ui.toolkit.long_text import wrappable
from explorer.ui.toolkit.widgets import ShortLabel, message_box, tooltip

LONG = "W" * 5000
WORDS = "many words " * 500
SCREEN = 1366, 768


def size(window):
    return window.width(), window.height()


def assert_fits(window):
    least = window.minimumSizeHint()
    assert max(window.width(), least.width()) <= SCREEN[0], window
    assert max(window.height(), least.height()) <= SCREEN[1], window


@pytest.fixture
def named(ui):
    """A history in which every name, label and note is long."""
    history = History(Forest("avl"))
    first = history.apply(history.root, [Create(LONG, LONG), Create(LONG + "2", LONG)], label=LONG)
    ui.open(history.apply(first, Insert(LONG, 1, LONG), label=LONG + "2", note=LONG))
    ui.settle()
    return ui


@pytest.mark.parametrize("large", [False, True])
def test_no_page_or_panel_grows_with_a_name(named, large):
    ui, window = named, named.window
    window.theme.present(large)
    ui.settle()
    window.centre.findings.search(LONG)
    window.filters.search(LONG)
    window.query_panel.fields["A"].textEdited.emit(LONG)
    pages = [command.key for command, _ in window.commands if command.key.startswith("page ")]
    for key in (*pages, "set A", "set B", "explain", "who changed", "origins", "first step"):
        window.commands[key].trigger()
        ui.settle()
        assert size(window) == (1280, 720), key


def test_no_form_grows_with_what_is_typed(named):
    ui, window, tried = named, named.window, []
    for command, action in list(window.commands):
        if not command.title.endswith("…") or command.key == "own code":
            continue
        action.trigger()
        ui.settle()
        if form := next((f for f in window.findChildren(Form) if f.isVisible()), None):
            width = form.width()
            for field in form.fields.values():
                old = field.text()
                for text in (LONG, WORDS, old):
                    field.setText(text)
                    ui.settle()
                    assert (form.width(), size(window)) == (width, (1280, 720)), form.outcome.text()
                    assert_fits(form)
            tried.append(command.key)
            form.reject()
        for other in QApplication.topLevelWidgets():
            if other.isVisible() and other is not window:
                assert_fits(other)
                other.close()
        window.activateWindow()
        ui.settle()
    assert {"insert", "rename", "annotate", "compare", "find"} <= set(tried)


@pytest.mark.parametrize("text", [LONG, WORDS], ids=["unbroken", "words"])
@pytest.mark.parametrize("which", ["main", "lesson", "exercises", "debugging", "figure"])
def test_no_label_of_any_window_makes_it_grow(ui, which, text):
    window, teaching = ui.window, ui.window.teaching
    if which == "main":
        for command, action in window.commands:
            if command.key.startswith(("page ", "console")):
                action.trigger()
    elif which == "lesson":
        window = teaching._window_for("lesson")
        window.teach(Lesson(text, "avl", 13, 2, (LessonStep(text, (), (), None, "", ()),), text))
    elif which == "exercises":
        window.commands["exercises"].trigger()
        window = teaching.sheet
        window.hand_out(text)
    elif which == "debugging":
        window.commands["own code"].trigger()
        window = teaching.debugger
    else:
        window.commands["figure export"].trigger()
        window = QApplication.activeModalWidget()
    ui.settle()
    width = window.width()
    for label in window.findChildren(QLabel):
        if label.wordWrap() or type(label) is ShortLabel or label.isVisible():
            old = label.text()
            label.setText(text)
            assert label.text() == text
            ui.settle()
            assert window.width() == width, (old, label.accessibleName())
            label.setText(old)
    if which == "figure":
        window.close()


@pytest.mark.parametrize("text", [LONG, WORDS], ids=["unbroken", "words"])
def test_messages_fit(ui, text):
    window = ui.window
    window.documents.banner.say(text, "Reload", print)
    ui.session.noticed.emit(text)
    window.status.stage.setText(text)
    window.status.stage.show()
    window.jobs.postponed.emit("Searching", LateResult(text, print, print))
    ui.settle()
    assert size(window) == (1280, 720)
    box = message_box(window, text, text)
    box.open()
    ui.settle()
    assert box.width() < 800
    assert_fits(box)
    assert box.detailedText() == text
    box.close()
    tip = QLabel(tooltip(text), wordWrap=True)
    assert tip.sizeHint().width() < 800


def test_a_long_file_name_fits_its_menu_and_its_error(ui, tmp_path):
    path = tmp_path / LONG
    ui.window.documents.recent.add(OpenRequest((path,)))
    menu = ui.window.menus["Open recent"]
    menu.aboutToShow.emit()
    assert menu.sizeHint().width() <= SCREEN[0]
    ui.window.documents.open_files([path])
    ui.settle()
    assert_fits(ui.box)
    ui.answer("OK")


def test_breaks_leave_short_words_and_accents_alone():
    assert wrappable("a short text", None, 20) == "a short text"
    broken = wrappable("xe\u0301" * 20, None, 20)
    assert broken.replace("\u200b", "") == "xe\u0301" * 20
    assert "\u200b" in broken
    assert "\u200b\u0301" not in broken
