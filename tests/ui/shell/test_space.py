import pytest
from driver import LEFT, PLAIN, Driver
from PySide6.QtCore import QPoint, QRect
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QToolBar, QToolButton

from explorer.core import Create, Forest, History, Insert
from explorer.ui.toolkit.widgets import Scroller

SCREENS = pytest.mark.parametrize("size", [(1366, 732), (1280, 720)])


def clipped(panel):
    return panel.findChild(Scroller).verticalScrollBar().maximum() > 0


def whole(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def box(ui, widget):
    return QRect(widget.mapTo(ui.window, QPoint()), widget.size())


def column(ui):
    return ui.window.inspector, ui.window.steps, ui.window.query_panel


def heights(ui):
    ui.settle()
    return [panel.height() for panel in column(ui)]


def open_long_text(ui):
    history = History(Forest("avl", seed=1))
    version = history.apply(history.root, Create("s", "a line of text\n" * 200))
    ui.open(history.apply(version, Insert("s", 1500, "x")))
    ui.settle()


def drag_border_below(ui, widget, by):
    start = QPoint(box(ui, widget).center().x(), box(ui, widget).bottom() + 4)
    QTest.mousePress(ui.window, LEFT, PLAIN, start)
    QTest.mouseMove(ui.window, start + QPoint(0, by))
    ui.settle()
    QTest.mouseRelease(ui.window, LEFT, PLAIN, start + QPoint(0, by))
    ui.settle()


@SCREENS
def test_nothing_is_clipped_at_rest(ui, size):
    ui.window.resize(*size)
    ui.window.stepper.trace()
    ui.settle()
    assert [clipped(panel) for panel in column(ui)] == [False] * 3


@SCREENS
@pytest.mark.parametrize("large", [False, True])
def test_every_step_is_shown_whole_and_borders_do_not_shake(either, size, large):
    ui, seen = either, []
    ui.window.resize(*size)
    ui.window.theme.present(large)
    ui.keys("Alt+Home")
    for _ in range(len(ui.window.stepper.film)):
        seen.append(heights(ui)[1])
        assert not clipped(ui.window.steps)
        assert large or whole(ui.window.inspector.values["shared by"])
        assert large or whole(ui.window.query_panel.fields["B"])
        ui.keys("F8")
    assert seen == sorted(seen)
    assert large or ui.window.structure.canvas.height() >= 340


@SCREENS
@pytest.mark.parametrize("command", ["explain", "explain paper"])
def test_an_explained_query_shows_its_answer_and_its_steps(ui, size, command):
    ui.window.resize(*size)
    ui.keys("Ctrl+L")
    ui.click_text(7)
    ui.settle()
    ui.press(command)
    for _ in range(len(ui.window.stepper.film)):
        ui.settle()
        assert not clipped(ui.window.steps)
        assert whole(ui.window.query_panel.excerpts)
        ui.keys("F8")


def test_a_panel_that_gave_way_opens_when_it_is_visited(ui):
    ui.keys("F5", "Alt+Home", "F8", "F8", "F8")
    ui.settle()
    assert clipped(ui.window.inspector)
    ui.click(ui.window.inspector.titleBarWidget())
    ui.settle()
    assert not clipped(ui.window.inspector)
    ui.keys("F8")
    ui.settle()
    assert not clipped(ui.window.steps)


def test_text_takes_the_rows_that_it_can_use(ui):
    ui.settle()
    assert ui.editor.page == 1
    open_long_text(ui)
    assert ui.editor.page >= 5
    ui.keys("Down", "Down", "Alt+Home")
    ui.settle()
    assert ui.window.structure.canvas.height() >= 340
    assert ui.editor.caret_box(ui.session.caret).bottom() <= ui.editor.viewport().height()


def test_a_dragged_border_stays_until_the_layout_is_reset(launch):
    ui = launch()
    automatic = heights(ui)
    drag_border_below(ui, ui.window.inspector, -75)
    chosen = heights(ui)
    assert chosen[0] == automatic[0] - 75
    ui.keys("Alt+Home", "Ctrl+L", "Ctrl+I", "Esc")
    assert heights(ui) == chosen
    open_long_text(ui)
    assert ui.editor.page >= 5  # its own border was not dragged
    ui.window.close()
    ui = launch()
    ui.window.resize(1280, 720)
    assert heights(ui)[0] < automatic[0] - 50
    ui.window.commands["reset layout"].trigger()
    assert heights(ui)[0] == automatic[0]


def test_no_line_is_cut_in_two(ui):
    node = ui.window.inspector
    ui.settle()
    for _ in range(6):
        drag_border_below(ui, node, -19)
        view = node.scroller.viewport()
        image = view.grab().toImage()
        for value in node.values.values():
            top = value.mapTo(view, QPoint()).y()
            if top < view.height() < top + value.height():
                rows = range(top, view.height())
                assert len({image.pixel(x, y) for x in range(view.width()) for y in rows}) == 1
    assert clipped(node)


def test_a_lesson_window_shares_its_room_too(ui):
    ui.window.menus["Lessons"].actions()[0].trigger()
    room = Driver(ui.window.teaching.windows["lesson"])
    room.window.theme.present(True)
    room.settle()
    assert not clipped(room.window.lesson_panel)
    room.window.stepper.scrub(2)
    room.settle()
    assert not clipped(room.window.steps)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("command", ["insert", "replace", "move", "split", "concatenate"])
def test_a_form_stands_whole_beside_the_tree(ui, command, large):
    ui.window.theme.present(large)
    ui.settle()
    canvas = box(ui, ui.canvas)
    ui.press(command)
    ui.settle()
    assert box(ui, ui.canvas) == canvas
    assert not box(ui, ui.form).intersects(canvas)
    assert whole(ui.form.ok)
    for text in ui.form.findChildren(QLabel):
        assert whole(text)
        assert text.height() >= text.heightForWidth(text.width())


def test_a_form_marks_its_range_as_it_is_typed(ui):
    marks = []
    ui.session.proposed.connect(marks.append)
    ui.press("insert")
    ui.fill(at=3)
    assert (marks[-1], ui.form.ok.isEnabled()) == ((3, 3, None), False)
    ui.press("move")
    ui.fill(start=2, stop=7, to=9)
    assert marks[-1] == (2, 7, 9)
    lit = [g for g in ui.canvas.scene.glyphs if ui.canvas.highlights.rings.get(g) == "covering"]
    assert sorted(glyph.position for glyph in lit) == [2, 3, 4, 5, 6]
    ui.fill(stop=99)
    assert marks[-1] is None
    ui.submit(stop=7)
    assert (ui.text, marks[-1]) == ("abxdracyaabra", None)


def test_a_form_follows_the_selection_and_the_version(ui):
    ui.press("delete")
    ui.drag(ui.canvas, ui.cell(7), ui.cell(9))
    assert ui.form.values() == {"start": "7", "stop": "10"}
    ui.click_version(0)
    assert (ui.form.outcome.text(), ui.form.ok.isEnabled()) == ("There is no string in v0", False)
    ui.click_version(1)
    assert "from v1" in ui.form.heading.text()
    ui.submit()
    assert (ui.text, ui.session.version.parent.id) == ("abracada", 1)
    ui.press("delete")
    open_long_text(ui)
    assert ui.window.form_dock.isHidden()


def test_keys_return_to_where_they_are_expected(ui):
    ui.session.compare(ui.versions[1])
    ui.keys("Alt+1", "Ctrl+I", "Esc")
    assert (QApplication.focusWidget(), ui.session.compared.id) == (ui.graph, 1)
    ui.keys("Esc", "Ctrl+I")
    ui.click_text(2)
    ui.keys("Esc")
    assert ui.window.form_dock.isHidden()
    ui.keys("Alt+1", "Ctrl+G")
    ui.type("4")
    ui.keys("Return")
    ui.type("Q")
    assert ui.text == "abraQcyaxdabra"


def test_toolbar_icons_follow_the_theme(ui):
    buttons = ui.window.findChild(QToolBar).findChildren(QToolButton)
    buttons = [b for b in buttons if b.text() and b.property("look") != "pill"]
    assert len(buttons) == 15
    for choice in ("light", "dark"):
        ui.window.theme.choose(choice)
        for one in buttons:
            image = one.icon().pixmap(one.iconSize(), 2.0).toImage()
            colours = (image.pixelColor(x, y) for x in range(32) for y in range(32))
            assert {c.name() for c in colours if c.alpha() == 255} == {
                ui.window.theme.palette.accent
            }
