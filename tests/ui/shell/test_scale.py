import random
from collections import deque

import pytest
import reference
from driver import CTRL
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from explorer.core import Create, Forest, History, Insert, Replace
from explorer.formats.simulation import evolve
from explorer.lab import examples


def line(count):
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", ""))
    for k in range(count):
        version = history.apply(version, Insert("s", k, "x"))
    return version


def bushy(count):
    history = History(Forest("avl"))
    start = history.apply(history.root, Create("s", "ACGT" * 50))
    return deque(evolve(start, "s", count), 1)[0]


def texts(ui):
    return [mark.text for mark in ui.graph.marks() if hasattr(mark, "text")]


def test_long_runs_and_subtrees_fold_and_unfold(ui):
    last = line(3000)
    last.history.versions[1000].bookmarked = True
    ui.open(last)
    assert [text for text in texts(ui) if "⋯" in text] == ["⋯ 998 versions", "⋯ 2,000 versions"]
    ui.click_version(500)
    assert len(texts(ui)) < 30
    assert "v2  insert “x” at 0" in texts(ui)
    ui.keys("F4")
    assert ui.session.version.id == 1000
    ui.keys("Ctrl+[")
    assert texts(ui)[-1] == "⋯ 2,001 versions"
    ui.keys("Ctrl+]", "Ctrl+B")
    assert ui.session.outline.folds.lines(3002) == 3002
    assert not ui.session.version.bookmarked


def test_search_by_label_note_and_edit(ui):
    ui.versions[6].note = "A FINAL word"
    search = ui.window.versions.search
    ui.keys("Ctrl+Shift+F")
    QTest.keyClicks(search, "final")
    visited = []
    for _ in range(3):
        ui.keys("Return")
        visited.append(ui.session.version.id)
    assert visited == [5, 6, 5]
    ui.window.filters.search("split")
    assert list(ui.window.filters.matches) == [7]


def test_the_slider_walks_the_path(ui, qtbot):
    ui.click_version(7)
    slider, seen = ui.window.versions.player.slider, []
    for depth in range(slider.maximum() + 1):
        slider.setValue(depth)
        seen.append(ui.session.version.id)
    assert seen == [0, 1, 2, 6, 7]
    ui.window.commands["replay speed 10"].trigger()
    ui.press("play path")
    assert ui.session.version.id == 0
    qtbot.waitUntil(lambda: ui.session.version.id == 1)


@pytest.mark.parametrize("measure", ["new nodes", "length"])
def test_colours_follow_the_real_numbers(ui, measure):
    ui.window.commands[f"colour {measure}"].trigger()
    ui.type("new")
    real = {
        "new nodes": lambda v: len(v.new_nodes()),
        "length": lambda v: sum(map(len, v.strings.values())),
    }
    assert [ui.window.filters.colouring.tint(v.id)[1] for v in ui.versions] == [
        str(real[measure](v)) for v in ui.versions
    ]


def test_lce_against_all(ui):
    ui.click_text(4)
    ui.keys("Ctrl+Shift+K")
    others = [str(version.strings.get("s", "")) for version in ui.versions]
    expected = [reference.lce(ui.text, 4, text, 4) if len(text) >= 4 else -1 for text in others]
    assert list(ui.window.filters.colouring.values) == expected
    assert ui.window.centre.key == "overview"


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_zooming_from_a_trillion_characters_to_one(ui, engine):
    ui.open(examples.fibonacci(Forest(engine), 58))
    ui.window.commands["derivation"].trigger()
    goal = 777_777_777_777
    ui.session.select(goal, goal)
    for _ in range(34):
        ui.window.commands["zoom in"].trigger()
        assert len(ui.canvas.scene.glyphs) < 260
    cell = next(g for g in ui.canvas.scene.cells if g.position == goal and not g.folded)
    assert cell.node.char == ui.session.string[goal]
    assert ui.canvas.rect().contains(ui.canvas.point_of(cell))
    start = ui.canvas.zoom_range.start
    ui.drag(ui.canvas, QPoint(400, 5), QPoint(100, 5))
    assert 0 < ui.canvas.zoom_range.start - start < 12
    ui.press("fit")
    assert ui.canvas.zoom_range is None


def test_next_new_node_visits_each_once(either):
    either.click_version(8)
    new, seen = set(either.session.version.new_nodes()), []
    for _ in new:
        either.keys("Ctrl+Alt+N")
        seen.append(either.session.node)
    assert set(seen) == new


def test_finding_text_wraps_around(ui):
    ui.keys("Ctrl+F")
    ui.submit(text="bra")
    spans = [ui.session.span]
    for _ in range(2):
        ui.keys("F3")
        spans.append(ui.session.span)
    assert spans == [(1, 4), (10, 13), (1, 4)]


def test_rows_tile_any_text_wherever_they_are_entered(ui):
    rng, history = random.Random(1), History(Forest("avl"))
    text = "".join(
        rng.choices(
            ["word ", "שלום ", "😀", "日本", "\r\n", "A" * 3000], [30, 9, 9, 9, 3, 0.2], k=1500
        )
    )
    ui.open(history.apply(history.root, Create("s", text)))
    rows = [(row.start, row.stop) for row in ui.editor.rows.down_from(ui.editor.rows.at(0))]
    assert [start for start, _ in rows] + [len(text)] == [0] + [stop for _, stop in rows]
    for at in rng.sample(range(len(text)), 60):
        ui.editor._lay_out()
        row = ui.editor.rows.at(at)
        assert (row.start, row.stop) in rows
        assert row.start <= at < row.stop


def test_thousands_of_strings_are_chosen_by_typing(ui):
    history = History(Forest("avl"))
    ui.open(history.apply(history.root, [Create(f"seq {k}", str(k)) for k in range(3000)]))
    ui.keys("Ctrl+Shift+O")
    chooser = ui.window.text.findChild(type(ui.window.versions.search))
    QTest.keyClicks(chooser, "2999\r")
    assert (ui.session.name, ui.text) == ("seq 2999", "2999")


@pytest.mark.parametrize("side", [0, 1])
def test_a_difference_is_applied_to_the_other_side(ui, side):
    history = History(Forest("avl"))
    text = "".join(random.Random(1).choices("ACGT", k=20_000))
    base = history.apply(history.root, Create("s", text))
    a = history.apply(base, Replace("s", 100, 103, "one"))
    ui.open(history.apply(base, Insert("s", 15_000, "two")))
    ui.click_version(a.id, CTRL)
    ui.press("page differences")
    page = ui.window.centre.differences
    ui.press("next difference")
    assert page.title.text() == "2 of 2 differences"
    assert page.characters.views[1].caret_box(15_000) is not None
    shared = reference.nodes(a.strings["s"]).keys() & reference.nodes(ui.session.string).keys()
    assert page.summary.text().startswith(f"{len(shared):,} nodes shared")
    ui.press("inline")
    assert str(page.comparison.inline())[100:106] == "one" + text[100:103]
    ui.press(f"apply to {side}")
    assert ui.text == (
        text if side else text[:100] + "one" + text[103:15_000] + "two" + text[15_000:]
    )
    assert page.title.text() == "1 of 1 difference"


def test_the_memory_plot_ends_at_the_real_totals(ui):
    ui.keys("Ctrl+7")
    nodes, copies = ui.window.centre.made["memory"].plot.listDataItems()
    assert nodes.yData[-1] == len(
        reference.nodes(*(s for v in ui.versions for s in v.strings.values()))
    )
    assert copies.yData[-1] == sum(len(s) for v in ui.versions for s in v.strings.values())


def test_a_closed_history_is_emptied_only_once_nobody_holds_it(ui, qtbot):
    last = line(4100)
    columns = last.history._columns
    ui.open(last)
    ui.open(bushy(3))
    qtbot.wait(20)
    assert len(last.strings["s"]) == 4100
    del last
    qtbot.waitUntil(lambda: not columns.roots)


def test_the_engine_switch_refuses_what_would_not_fit(ui, monkeypatch):
    history = History(Forest("grammar"))
    ui.open(history.apply(history.root, Create("s", "ab" * 20_000)))
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    ui.press("engine avl")
    assert "memory limit" in ui.box.text()
    assert ui.session.history is history


def test_search_reads_all_of_a_long_text(ui):
    history = History(Forest("grammar"))
    ui.open(history.apply(history.root, Create("s", "a" * (2**17 - 2) + "Needle")))
    ui.window.filters.search("NEEDLE")
    ui.settle()
    assert list(ui.window.filters.matches) == [1]
