"""The gestures on the tree and its strip, with real mouse and key events."""

import random

import pytest
from driver import CTRL, LEFT, PLAIN
from effort import EFFORT
from geometry import having
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from explorer.core import Concat, Create, Forest, History, Insert, Introduce, Move, Slice
from explorer.lab import examples
from explorer.scene.structure.zoom_range import ZoomRange

TEXT = "abracyaxdabra"  # of the version that the window opens on
SHIFT = Qt.KeyboardModifier.ShiftModifier


def strip(ui):
    return "".join(mark.text for mark in having(ui.canvas.marks(), "text"))


def hold(ui, point):
    QTest.mousePress(ui.canvas, LEFT, PLAIN, point)


def move(ui, point, modifier=PLAIN, button=LEFT):
    at, anywhere = QPointF(point), QPointF(ui.canvas.mapToGlobal(point))
    event = QMouseEvent(
        QEvent.Type.MouseMove, at, anywhere, Qt.MouseButton.NoButton, button, modifier
    )
    QApplication.sendEvent(ui.canvas, event)


def let_go(ui, point, modifier=PLAIN):
    QTest.mouseRelease(ui.canvas, LEFT, modifier, point)
    ui.settle()


def select(ui, start, stop, **whose):
    ui.drag(ui.canvas, ui.cell(start, **whose), ui.cell(stop - 1, **whose))


def bar(ui):
    shown = ui.window.structure.bar.buttons.values()
    return {button.text(): button for button in shown if button.isVisible()}


def card(ui, number):
    """In the canvas's coordinates, since a drag sends it all its events."""
    return ui.canvas.mapFromGlobal(ui.graph.viewport().mapToGlobal(ui.graph.point_of(number)))


def rest_there(ui):
    assert ui.canvas.drags.resting.isActive()
    ui.pause()


def test_a_click_between_cells_and_a_key_insert(either):
    either.click(either.canvas, either.between(5))
    assert (either.session.span, QApplication.focusWidget()) == ((5, 5), either.canvas)
    (caret,) = having(either.canvas.marks(), "caret")
    assert caret.points[0][0] == pytest.approx(either.between(5).x(), abs=1)
    either.type("QZ")
    assert either.session.version.edit == Insert("s", 5, "QZ")
    either.keys("Backspace", "Left", "Delete")
    assert either.text == TEXT


@pytest.mark.parametrize("key", ["Delete", "Backspace"])
def test_a_click_on_a_cell_and_a_key_delete_one_character(either, key):
    either.click(either.canvas, either.cell(6))
    either.keys(key)
    assert either.text == TEXT[:6] + TEXT[7:]


def test_a_node_means_its_character_and_its_band_the_subtree(ui):
    glyph = ui.glyph(position=2)
    ui.click_glyph(glyph)
    assert (ui.session.span, ui.session.node) == ((2, 3), glyph.node)
    (band,) = having(ui.canvas.marks(), "subtree")
    ui.click(ui.canvas, QPoint(round(band.x - band.rx + 3), round(band.y - band.ry + 3)))
    assert ui.session.span == (0, 6)
    ui.type("-")
    assert ui.text == "-" + TEXT[6:]


def test_a_rule_and_a_folded_triangle_mean_all_that_they_spell(ui):
    ui.press("engine grammar")
    rule = next(g for g in ui.canvas.scene.glyphs if g.name and g.start and not g.folded)
    ui.click_glyph(rule)
    assert ui.session.span == (rule.start, rule.stop)
    ui.open(examples.fibonacci(Forest("avl"), 20))
    folded = next(cell for cell in ui.canvas.scene.cells if cell.folded and not cell.part)
    for point in (ui.canvas.point_of(folded), ui.cell(folded.start) - QPoint(0, 22)):
        ui.session.select(0, 0)
        ui.click(ui.canvas, point)
        assert ui.session.span == (folded.start, folded.stop)


def test_split_cuts_before_the_clicked_letter(either):
    either.click(either.canvas, either.cell(6))
    either.press("split")
    either.keys("Return")
    assert [str(s) for s in either.session.version.strings.values()] == [TEXT[:6], TEXT[6:]]


def test_dragging_along_the_strip_and_shift_make_ranges(either):
    select(either, 2, 6)
    assert either.session.span == (2, 6)
    either.drag(either.canvas, either.between(9), either.between(7))
    assert (either.session.anchor, either.session.caret) == (9, 7)
    either.click(either.canvas, either.cell(11), SHIFT)
    assert either.session.span == (9, 12)
    either.keys("Shift+Left", "Shift+Left")
    assert either.session.span == (9, 10)
    either.keys("Ctrl+X", "Home", "Ctrl+V")
    assert either.text == TEXT[9] + TEXT[:9] + TEXT[10:]


def test_up_and_down_select_nodes_and_subtrees(ui):
    ui.click(ui.canvas, ui.between(4))
    spans = []
    for key in ("Up", "Up", "Up", "Up", "Down", "Down"):
        ui.keys(key)
        spans.append(ui.session.span)
    assert spans == [(4, 5), (3, 6), (2, 3), (0, 6), (2, 3), (1, 2)]


@pytest.mark.parametrize("copying", [False, True])
def test_the_strip_shows_the_result_before_the_drop(either, copying):
    first, count = either.session.version, len(either.versions)
    for gap in (0, 1, 7, 13):
        either.session.show(first, span=(0, 0))
        select(either, 2, 5)
        rest = TEXT if copying else TEXT[:2] + "___" + TEXT[5:]
        result = (rest[:gap] + TEXT[2:5] + rest[gap:]).replace("_", "")
        goal, held = either.between(gap), CTRL if copying else PLAIN
        hold(either, either.cell(3))
        move(either, goal, held)
        assert (strip(either), len(either.versions)) == (result, count)
        let_go(either, goal, held)
        count += 1
        assert (either.text, len(either.versions)) == (result, count)
        assert either.text[slice(*either.session.span)] == TEXT[2:5]
        assert isinstance(either.session.version.edit, Insert if copying else Move)
        assert all(
            either.session.version.role(n) != "fresh" for n in either.session.version.new_nodes()
        )


def test_a_gap_inside_the_selection_drags_it_and_a_click_there_sets_the_caret(ui):
    select(ui, 2, 5)
    ui.drag(ui.canvas, ui.between(3), ui.between(3))
    assert ui.session.span == (3, 3)
    select(ui, 2, 5)
    ui.drag(ui.canvas, ui.between(3), ui.between(0))
    assert ui.session.version.edit == Move("s", 2, 5, 0)


def test_a_node_can_be_dragged_without_selecting_it_first(ui):
    ui.drag(ui.canvas, ui.canvas.point_of(ui.glyph(position=7)), ui.between(0))
    assert ui.session.version.edit == Move("s", 7, 8, 0)


def test_escape_and_a_drop_on_nothing_leave_no_version(either):
    first, count = either.session.version, len(either.versions)
    select(either, 2, 5)
    hold(either, either.cell(3))
    move(either, card(either, 6))
    rest_there(either)
    assert either.session.version.id == 6
    either.keys("Esc")
    let_go(either, either.between(1))
    assert (either.session.version, either.session.span) == (first, (2, 5))
    for nowhere in (QPoint(-5000, 0), either.between(3)):
        either.drag(either.canvas, either.cell(4), nowhere)
    assert (either.session.span, len(either.versions), strip(either)) == ((2, 5), count, TEXT)


def test_a_version_opens_under_the_pointer_and_borrows_the_drop(either):
    select(either, 5, 8)
    hold(either, either.cell(6))
    move(either, card(either, 1))
    rest_there(either)
    assert strip(either) == "abracadabra" + "yax"
    move(either, either.between(2))
    assert strip(either) == "abyaxracadabra"
    let_go(either, either.between(2))
    version = either.session.version
    assert (version.parent.id, version.edit) == (1, Insert("s", 2, Slice("s", 5, 8, 3)))


def test_a_whole_string_is_concatenated_or_introduced(ui):
    source = ui.session.version
    ui.click(ui.canvas, ui.between(1))
    ui.keys("Ctrl+A")
    ui.drag(ui.canvas, ui.cell(6), card(ui, 6))
    assert (ui.session.version.parent.id, ui.session.version.edit) == (6, Concat("s", "s", None, 3))
    ui.session.show(source, span=(0, 13))
    ui.drag(ui.canvas, ui.cell(6), ui.between(2), CTRL)
    assert ui.session.version.edit == Introduce("s", 2, "s")
    ui.session.show(source, span=(1, 3))
    ui.drag(ui.canvas, ui.cell(1), card(ui, 0))
    assert ui.text == "br"


def test_a_drop_on_a_string_s_name_appends_to_it(either):
    either.click_version(7)
    select(either, 0, 2, name="s")
    drawing = either.canvas.drawing
    x, y, _ = drawing.caption_box(drawing.scene.captions[1])
    either.drag(either.canvas, either.cell(0, name="s"), QPoint(round(x), round(y)))
    assert (either.session.name, either.text) == ("t", "dabracy")
    select(either, 0, 2)
    hold(either, either.cell(0))
    move(either, either.between(4))
    name = either.window.structure.bar.names[0]
    goal = either.canvas.mapFromGlobal(name.mapToGlobal(name.rect().center()))
    move(either, goal)
    rest_there(either)
    assert (name.text().strip(), strip(either)) == ("onto s", "cyada")
    let_go(either, goal)
    assert (either.session.name, either.text) == ("s", "cyada")


def test_the_parent_s_tree_can_be_edited_and_borrowed_from(either):
    either.press("mode BESIDE")
    select(either, 0, 2, version=2)
    assert either.session.version.id == 3
    either.drag(either.canvas, either.cell(0, version=2), either.between(13))
    assert either.session.version.edit == Insert("s", 13, Slice("s", 0, 2, 2))
    either.click(either.canvas, either.cell(1, version=3))
    either.type("Q")
    assert (either.session.version.parent.id, either.text) == (3, "aQ" + TEXT[2:])
    select(either, 0, 3, version=3)
    either.click(bar(either)["Delete"])
    assert (either.session.version.parent.id, either.text) == (3, TEXT[3:])


def test_the_bar_offers_what_applies_in_one_click(either):
    first = either.session.version
    assert not bar(either)
    either.click(either.canvas, either.between(4))
    assert list(bar(either)) == ["Insert", "Split here", "LCE from here"]
    either.click(bar(either)["Insert"])
    either.type("Q")
    assert either.text == "abraQ" + TEXT[4:]
    either.click(bar(either)["Split here"])
    assert {n: str(s) for n, s in either.session.version.strings.items()} == {
        "s": "abraQ",
        "t": TEXT[4:],
    }
    results = {"Delete": [TEXT[3:]], "Extract": [TEXT[3:], "abr"], "Repeat": ["abr" + TEXT]}
    for title, strings in results.items():
        either.session.show(first, span=(0, 0))
        select(either, 0, 3)
        assert list(bar(either)) == ["Delete", "Move", "Extract", "Repeat"]
        either.click(bar(either)[title])
        assert [str(s) for s in either.session.version.strings.values()] == strings
    either.click(either.canvas, either.between(0))
    either.click(bar(either)["LCE from here"])
    either.click(either.canvas, either.cell(3))
    assert either.window.query.answer.common == 4


def test_move_works_by_two_clicks_and_by_keys(either):
    select(either, 0, 3)
    either.click(bar(either)["Move"])
    move(either, either.between(5), button=Qt.MouseButton.NoButton)
    assert strip(either) == "acabr" + TEXT[5:]
    either.click(either.canvas, either.between(5))
    assert either.session.version.edit == Move("s", 0, 3, 2)
    either.keys("Alt+G", "Left", "Left", "Right", "Return")
    assert either.session.version.edit == Move("s", 2, 5, 1)
    either.keys("Alt+G", "End")
    either.type("Q")
    assert either.text == "aQc" + TEXT[5:]


def test_the_menu_has_the_bar_s_commands_at_its_top_level(either):
    either.menu(either.canvas, either.between(3), "Split here")
    assert either.text == "abr"
    either.menu(either.canvas, either.cell(1), "Delete")
    assert either.text == "ar"


def test_dragging_one_card_onto_another_compares_them(ui):
    view = ui.graph.viewport()
    ui.drag(view, ui.graph.point_of(4), ui.graph.point_of(6))
    assert (ui.session.version.id, ui.session.compared.id) == (4, 6)
    ui.session.compare(None)
    QTest.mousePress(view, LEFT, PLAIN, ui.graph.point_of(2))
    QTest.mouseMove(view, ui.graph.point_of(6))
    assert "Compare v2 with v6" in [getattr(mark, "text", "") for mark in ui.graph.marks()]
    ui.keys("Esc")
    QTest.mouseRelease(view, LEFT, PLAIN, ui.graph.point_of(6))
    assert ui.session.compared is None


@pytest.mark.parametrize("way", [(900, 0), (-900, 0), (0, 900), (0, -900), (-900, 900)])
@pytest.mark.parametrize("zoom", [1, 3])
def test_the_tree_never_leaves_the_view(ui, way, zoom):
    ui.canvas.zoom(zoom)
    start, before = QPoint(5, 5), ui.canvas.camera
    QTest.mousePress(ui.canvas, Qt.MouseButton.MiddleButton, PLAIN, start)
    for k in range(1, 31):
        QTest.mouseMove(ui.canvas, start + QPoint(*way) * k / 10)
    QTest.mouseRelease(ui.canvas, Qt.MouseButton.MiddleButton, PLAIN, start)
    assert ui.canvas.camera != before
    above_strip = ui.canvas.rect().adjusted(0, 0, 0, -50)
    assert any(above_strip.contains(ui.canvas.point_of(g)) for g in ui.canvas.scene.glyphs)


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_a_folded_string_of_any_length_is_edited_the_same_way(ui, engine):
    ui.open(examples.fibonacci(Forest(engine), 58))
    (start, stop), goal = ui.canvas.scene.cells[1].cell, 777_777_777_777
    ui.click(ui.canvas, ui.cell(start))
    hold(ui, ui.cell(start))
    move(ui, ui.between(goal))
    for _ in range(12):  # as the wheel does, which unfolds what is under the pointer
        ui.canvas.zoom_range = (ui.canvas.zoom_range or ZoomRange(0, ui.session.length)).zoomed(
            9, goal, 0.5, ui.session.length
        )
    ui.canvas.refocused.emit()
    move(ui, ui.between(goal))
    assert ui.canvas.marks()
    let_go(ui, ui.between(goal))
    assert ui.session.version.edit == Move("s", start, stop, goal - stop + start)


def test_the_new_tree_grows_out_of_the_old_and_the_next_key_does_not_wait(ui):
    def nodes(role):
        return {(round(mark.x), round(mark.y)) for mark in having(ui.canvas.marks(), "node", role)}

    ui.click(ui.canvas, ui.between(0))
    before = {glyph.node: ui.canvas.point_of(glyph).toTuple() for glyph in ui.canvas.scene.glyphs}
    ui.type("Q")
    growth, glyphs = ui.canvas.growth, ui.canvas.scene.glyphs
    growth.setCurrentTime(0)
    assert nodes("shared") == {before[g.node] for g in glyphs if g.role == "shared"}
    originals = set(before.values()) - nodes("shared")
    assert nodes("replaced") == originals
    for x, y in nodes("copied") | nodes("rotated"):
        assert any(0 < x - u < 50 and y == v for u, v in originals)
    ui.type("R")
    assert ui.text == "QR" + TEXT
    growth.setCurrentTime(growth.duration())
    shared = [g for g in ui.canvas.scene.glyphs if g.role == "shared"]
    assert (nodes("shared"), nodes("replaced")) == (
        {ui.canvas.point_of(g).toTuple() for g in shared},
        set(),
    )
    ui.window.commands["animate"].trigger()
    ui.type("S")
    assert growth.state() == growth.State.Stopped


@pytest.mark.parametrize("mode", ["VERSION", "BESIDE", "SHARED"])
def test_seeded_gestures_agree_with_plain_text(either, mode):
    rng, history = random.Random(7), History(Forest(either.session.history.forest.engine))
    text = "abcdefgh"
    either.open(history.apply(history.root, Create("s", text)))
    either.press(f"mode {mode}")
    for _ in range(6 * EFFORT):
        start, stop = sorted(rng.sample(range(len(text) + 1), 2))
        gap = rng.choice([k for k in range(len(text) + 1) if not start <= k <= stop] or [None])
        cells = filter(either.canvas.is_selected_string, either.canvas.scene.cells)
        if not {start, stop, gap} <= {end for cell in cells for end in cell.cell}:
            either.session.select(start, stop)
            either.canvas.setFocus()
            either.type(text[start:stop][::-1])
            text = text[:start] + text[start:stop][::-1] + text[stop:]
        else:
            either.session.select(0, 0)  # or a press inside the selection would drag that
            either.drag(either.canvas, either.between(start), either.between(stop))
            either.drag(either.canvas, either.cell(start), either.between(gap))
            rest = text[:start] + "_" * (stop - start) + text[stop:]
            text = (rest[:gap] + text[start:stop] + rest[gap:]).replace("_", "")
        either.canvas.growth.setCurrentTime(100)
        assert either.canvas.marks()
        assert either.text == text


def test_a_click_fills_the_form_s_field_and_moves_on(either):
    either.press("move")
    for point in (either.cell(1), either.cell(3), either.between(6)):
        either.click(either.canvas, point)
    assert dict(either.form.values()) == {"start": "1", "stop": "4", "to": "6"}
    either.keys("Return")
    assert either.session.version.edit == Move("s", 1, 4, 3)
    select(either, 0, 2)
    either.press("move")
    either.click(either.canvas, either.between(13))
    either.canvas.setFocus()
    either.keys("Return")
    assert either.session.version.edit == Move("s", 0, 2, 11)


@pytest.mark.parametrize("focus", ["picture", "text", "number", "versions", "button"])
def test_letters_go_to_the_form_s_text_field(ui, focus):
    ui.press("insert")
    ui.click_text(4) if focus == "text" else ui.click(ui.canvas, ui.between(4))
    widgets = {"number": ui.form.fields["at"], "versions": ui.graph, "button": ui.form.ok}
    if focus in widgets:
        widgets[focus].setFocus()
    ui.type("QZ\n")
    assert ui.session.version.edit == Insert("s", 4, "QZ")


def test_no_letter_is_dropped_wherever_the_focus_is(ui):
    window = ui.window
    window.documents.autosave.unsaved = False
    ui.canvas.setFocus()
    ui.keys("Ctrl+N")
    ui.type("a")
    stops = [ui.graph, window.steps_bar.timeline, window.inspector.scroller, window.text.chooser]
    for stop in (*stops, window.versions.player.slider):
        stop.setFocus()
        ui.type("b")
    ui.keys("F8")
    window.structure.frames.setFocus()
    ui.type("c")
    assert ui.text == "abbbbbc"
