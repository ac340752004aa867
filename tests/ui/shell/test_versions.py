import threading
from collections import deque

import pytest
from driver import CTRL
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.core import Create, Forest, History, Insert
from explorer.core.support.progress import report
from explorer.formats.simulation import evolve
from explorer.scene.primitives import Shape, Text
from explorer.scene.words import called
from explorer.ui.state import version_filters
from explorer.ui.versions import overview_canvas


def evolved(count):
    history = History(Forest("avl"))
    start = history.apply(history.root, Create("s", "ACGT" * 50))
    return deque(evolve(start, "s", count), 1)[0]


def test_the_example_opens_whole_as_cards_and_a_long_history_as_a_list(ui):
    assert ui.window.filters.cards
    assert all(ui.graph.viewport().rect().contains(ui.graph.box_of(k)) for k in range(9))
    assert min(mark.size for mark in ui.graph.marks() if isinstance(mark, Text)) >= 11
    way = dict(ui.graph.mode.cards().links())[6, 8]
    assert ui.graph.about(QPoint(*map(round, way[1]))) == "v8 borrows text from v6"
    ui.open(evolved(300))
    assert not ui.window.filters.cards
    ui.press("versions as cards")
    for number in (7, 150, 301):
        ui.session.show(ui.versions[number])
        ui.settle()
        assert ui.graph.viewport().rect().contains(ui.graph.box_of(number))


@pytest.mark.parametrize("mode", ["cards", "list"])
def test_both_modes_take_the_same_gestures(ui, mode):
    ui.press(f"versions as {mode}")
    ui.click_version(2)
    ui.click_version(7, CTRL)
    assert (ui.session.version.id, ui.session.compared.id) == (2, 7)
    visited = []
    for key in ("Right", "Left", "Down", "Right", "Up"):
        ui.keys(key)
        visited.append(ui.session.version.id)
    assert visited == [8, 2, 3, 6, 2]
    ui.menu(ui.graph.viewport(), ui.graph.point_of(4), "Bookmark")
    assert ui.versions[4].bookmarked
    ui.double_click(ui.graph.viewport(), ui.graph.point_of(4))
    ui.submit(label="loud")
    assert "loud" in ui.window.structure.title.text()


def test_cards_show_matches_and_colours(ui):
    ui.window.filters.search("delete")
    [card] = [mark for mark in ui.graph.marks() if "match" in mark.classes]
    assert ui.graph.mode.version_at(QPoint(round(card.x), round(card.y))) == 6
    ui.window.filters.colour_by("length")
    fills = [m.fill for m in ui.graph.marks() if isinstance(m, Shape) and m.kind == "circle"]
    assert fills == [ui.window.filters.colouring.tint(k)[0] for k in range(9)]


def test_enter_waits_for_the_search_and_takes_the_exact_label(ui, monkeypatch):
    ui.versions[4].label, ui.versions[7].label = "KP.3.1", "KP.3"
    ui.window.filters.search("delete")
    real = version_filters.matching

    def slow(*arguments):
        while threading.current_thread() is threading.main_thread():
            report("Searching", 0, 0)
        return real(*arguments)

    monkeypatch.setattr(version_filters, "matching", slow)
    ui.keys("Ctrl+Shift+F")
    QTest.keyClicks(ui.window.versions.search, "kp.3\r")
    ui.settle()
    assert ui.session.version.id == 7
    ui.keys("Return")
    assert ui.session.version.id == 4


def test_walking_a_path_leaves_its_fold_whole(ui):
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", ""))
    for k in range(500):
        version = history.apply(version, Insert("s", k, "x"))
    ui.open(version)
    folds = ui.session.outline.folds
    before = folds.lines(502)
    for depth in (*range(0, 501, 7), 501):
        ui.window.versions.player.slider.setValue(depth)
        assert len(folds.rows_of(folds.line_of(depth))) == 1
    assert folds.lines(502) == before < 6


def test_the_overview_zooms_from_lines_to_cards_and_selects(ui):
    ui.open(evolved(5000))
    ui.press("page overview")
    view = ui.window.centre.canvases["overview"]()
    number, _, text = view.picture().labels(ui.session.numbering, lambda *_: 1)[3]
    ui.click(view, QPoint(round(text.x) + 4, round(text.y)))
    assert ui.session.version.id == number
    ui.keys(*["Ctrl+="] * 14)
    cards = view.picture()
    assert cards.centres[number] == pytest.approx((cards.view.width / 2, view.height() / 2))
    assert view.rect().contains(view.point_of(ui.versions[number].parent.id))
    other = next(k for k in view.picture().centres if view.rect().contains(view.point_of(k)))
    ui.click(view, view.point_of(other))
    assert ui.session.version.id == other
    ui.click(view, QPoint(view.width() - 30, view.height() // 2))
    shown = view.view()
    middle = (shown.height / 2 - shown.y) / shown.cell_height
    assert middle == pytest.approx(view.tree.slots / 2, rel=0.02)
    ui.keys("Ctrl+0")
    assert not view.as_cards
    ui.keys("Ctrl+Alt+C")
    assert b'class="root"' in QApplication.clipboard().mimeData().data("image/svg+xml").data()


def test_cards_narrow_before_they_pan_and_then_say_how_many_more(ui):
    def branch():
        ui.session.show(ui.versions[2])
        ui.session.apply(Insert("s", 12, "QZ"))
        ui.settle()

    card = ui.window.versions.selected
    assert not card.isVisible()
    for _ in range(3):
        branch()
        whole = ui.graph.viewport().rect()
        assert all(ui.graph.box_of(v.id).left() >= 0 for v in ui.versions)
        assert all(ui.graph.box_of(v.id).right() <= whole.right() for v in ui.versions)
        assert not ui.window.versions.more.isVisible()
    assert "+QZ" in [mark.text for mark in ui.graph.marks() if isinstance(mark, Text)]
    assert card.isVisible()
    words = "".join(mark.text for mark in card.marks() if isinstance(mark, Text))
    assert words == f"v{ui.session.version.id}insert “QZ” at 12abracyadabraQZ"
    for _ in range(4):
        branch()
    assert ui.window.versions.more.isVisible()
    assert ui.graph.mode.cards().compact
    assert ui.graph.beyond()[0] == sum(ui.graph.box_of(v.id).left() < -1 for v in ui.versions) > 0


def test_typing_a_search_shows_the_best_match_and_marks_matches(ui):
    ui.open(evolved(300))
    order = ui.session.outline.order
    for row in range(5, 300, 3):
        ui.versions[order[row]].label = f"KP.3.{row}"
    ui.versions[order[150]].label = "KP.3"
    ui.keys("Ctrl+Shift+F")
    ui.window.filters.search("KP.3")
    ui.settle()
    box = ui.graph.box_of(order[150])
    assert ui.graph.viewport().rect().contains(box)
    assert any(m.classes == "match" and box.top() < m.y < box.bottom() for m in ui.graph.marks())


def test_a_large_overview_is_laid_out_on_a_thread(ui, monkeypatch):
    real, threads = overview_canvas.Placement, []

    def placement(outline):
        threads.append(threading.current_thread())
        return real(outline)

    ui.open(evolved(300))
    monkeypatch.setattr(overview_canvas, "_AT_ONCE", 100)
    monkeypatch.setattr(overview_canvas, "Placement", placement)
    ui.press("page overview")
    ui.session.apply(Insert("s", 0, "x"))
    ui.settle()
    assert ui.window.centre.canvases["overview"]().tree.count == len(ui.versions)
    assert threads
    assert threading.main_thread() not in threads


def test_the_menus_go_to_the_other_parent_of_a_merge(ui):
    assert not ui.window.commands["other parent"].isEnabled()
    merge = ui.session.history.apply(ui.versions[5], [], links=[ui.versions[7]])
    ui.open(merge)
    ui.press("versions as list")
    ui.window.commands["other parent"].trigger()
    assert ui.session.version.id == 7
    entry = f"Go to the other parent, {called(ui.versions[7])}"
    ui.menu(ui.graph.viewport(), ui.graph.point_of(merge.id), entry)
    assert ui.session.version.id == 7


def test_a_replay_starts_at_the_selection_and_keeps_each_change_in_view(ui, qtbot):
    history = History(Forest("avl"))
    version = history.apply(history.root, [Create("t", ""), Create("s", "line\n" * 2000)])
    places = [k * 3001 % 9000 for k in range(9)]
    for at in places:
        version = history.apply(version, Insert("s", at, "x"))
    ui.open(version)
    ui.session.show(ui.versions[6], "t")
    seen, player = [], ui.window.versions.player

    def record():
        number = ui.session.version.id
        seen.append((number, ui.session.name, bool(ui.editor.caret_box(places[number - 2]))))

    player.slider.valueChanged.connect(record)
    ui.window.commands["replay speed 30"].trigger()
    ui.press("play path")
    qtbot.waitUntil(lambda: not ui.window.commands["play path"].isChecked())
    assert seen == [(number, "s", True) for number in range(7, 11)]
    assert player.speed_button.text() == "30/s ▾"
    ui.open(evolved(5))
    assert player.speed_button.text() == "1/s ▾"
