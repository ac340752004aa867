import pytest
from driver import LEFT, PLAIN, Driver
from geometry import having
from places import FIXTURES
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from explorer.lab.teaching import lesson_file
from explorer.ui.teaching.spotlight import COLOURS
from explorer.ui.teaching.window_state import read_stage

FIXTURE = FIXTURES / "lesson-format-1.toml"


def choose(ui, menu, title):
    bar, popup = ui.window.menuBar(), ui.window.menus[menu]
    if popup.menuAction() not in bar.actions():  # a submenu
        popup.popup(bar.mapToGlobal(bar.rect().center()))
    else:
        QTest.mouseClick(bar, LEFT, PLAIN, bar.actionGeometry(popup.menuAction()).center())
    action = next(a for a in popup.actions() if a.text().replace("&", "").startswith(title))
    QTest.mouseClick(popup, LEFT, PLAIN, popup.actionGeometry(action).center())
    ui.settle()


def enter(ui):
    room = Driver(ui.window.teaching.windows["lesson"])
    room.window.activateWindow()
    room.settle()
    return room


def start(ui, number):
    choose(ui, "Lessons", str(number))
    return enter(ui)


def open_file(ui, path):
    choose(ui, "Lessons", "Open a lesson")
    dialog = ui.window.findChild(QFileDialog)
    QTest.keyClicks(dialog.findChild(QLineEdit, "fileNameEdit"), f"{path}\r")
    ui.settle()


def form(room, command, **values):
    room.press(command)
    room.submit(**values)


def insert(at, text):
    return lambda room: form(room, "insert", at=at, text=text)


def replace(at, text):
    return lambda room: form(room, "replace", start=at, stop=at + 1, text=text)


def typing(at, text):
    return lambda room: (room.click_text(at), room.type(text))


def at_gap(at, text):
    return lambda room: (room.click(room.canvas, room.between(at)), room.type(text))


def at_cell(at, text):
    return lambda room: (room.click(room.canvas, room.cell(at)), room.type(text))


def bar(room, at, key):
    """Click a gap, and then the button of the bar, which must have its ring by now."""
    room.click(room.canvas, room.between(at))
    button, spotlight = room.window.structure.bar.buttons[key], room.window.lesson_panel.spotlight
    spotlight.follow()
    assert button in [room.window.childAt(ring.center()) for ring in spotlight.rings]
    room.click(button)


def recombine(at):
    return lambda room: (bar(room, at, "recombine"), room.keys("Return"))


def select(room, start, stop, **whose):
    room.drag(room.canvas, room.cell(start, **whose), room.cell(stop - 1, **whose))


def lce_across(at, number):
    def gesture(room):
        bar(room, at, "lce")
        room.click_version(number)
        room.click(room.canvas, room.between(at))

    return gesture


def equal_to_cow(start):
    def gesture(room):
        select(room, start, start + 3)
        room.press("equal")
        room.click(room.canvas, room.cell(4))

    return gesture


def drag_s_behind_t(room):
    select(room, 0, 5, name="s")
    room.drag(room.canvas, room.cell(2, name="s"), room.between(10, name="t"))


def drag_bcd(gap):
    return lambda room: (
        select(room, 1, 4),
        room.drag(room.canvas, room.cell(2), room.between(gap)),
    )


def drop_on_v1(stop):
    def gesture(room):
        select(room, 0, stop)
        card = room.graph.viewport().mapToGlobal(room.graph.point_of(1))
        room.drag(room.canvas, room.cell(2), room.canvas.mapFromGlobal(card))

    return gesture


def compare_cards(room):
    room.drag(room.graph.viewport(), room.graph.point_of(3), room.graph.point_of(4))
    assert (room.session.version.id, room.session.compared.id) == (3, 4)


def rebalance_by_hand(room):
    room.press("predict")
    at_gap(4, "x")(room)
    frames, panel = room.window.structure.frames, room.window.lesson_panel
    for _ in range(2):
        room.settle()
        assert (panel.done, panel.verdict.text()) == (False, "")
        frames.glide.setCurrentTime(10_000)
        points = {g.place.key: QPoint(*map(round, xy)) for g, xy in frames.picture.points.items()}
        question = room.window.stepper.question
        x = question.attempt.place(question.pivot.child(1).child(-1).key)
        room.drag(frames, points[x.key], QPoint(points[x.key].x(), points[x.parent.key].y() - 5))


def node(position):
    return lambda room: room.click_glyph(room.glyph(position=position))


def version(number):
    return lambda room: room.click_version(number)


def press(command):
    return lambda room: room.press(command)


def keys(*sequences):
    return lambda room: room.keys(*sequences)


def query(a=None, b=None, length=None):
    def gesture(room):
        panel = room.window.query_panel
        if length:
            room.press("ask equal")
        for field, text in ((panel.fields["A"], a), (panel.fields["B"], b), (panel.length, length)):
            if text:
                room.click(field)
                room.keys("Ctrl+A")
                room.type(text)

    return gesture


def menu(title, entry, **values):
    return lambda room: (choose(room, title, entry), values and room.submit(**values))


def choose_t(room):
    room.click(room.window.text.chooser)
    QTest.keyClicks(QApplication.activePopupWidget().search, "t\r")
    room.window.activateWindow()
    room.settle()


def forward_to_the_end(room):
    room.press("step on")
    for _ in range(len(room.window.stepper.film) - 1):
        assert not room.window.lesson_panel.done
        room.press("step on")


def lce_all(at):
    return lambda room: (
        room.click(room.canvas, room.between(at)),
        choose(room, "Query", "LCE against all"),
    )


# For each step: a near miss, then what its words ask for.
PLAYS = {
    1: [
        (node(5), node(4)),
        (insert(5, "y"), at_gap(5, "x")),
        (press("mode BESIDE"), press("mode SHARED")),
        (version(0), version(1)),
        (insert(6, "x"), typing(5, "x")),
    ],
    2: [
        (insert(10, "!"), at_gap(11, "!")),
        (version(2), version(1)),
        (lambda room: (room.click_version(2), replace(4, "b")(room)), at_cell(4, "b")),
        (query("v3:s:4", "v4:s:4"), lce_across(5, 3)),
        (version(1), lambda room: (room.press("page sharing"), room.click_version(2))),
        (None, compare_cards),
    ],
    3: [
        (insert(1, "x"), at_gap(0, "x")),
        (keys("F8"), keys("F11")),
        (version(4), at_gap(5, "x")),
        (version(5), at_gap(1, "x")),
        (insert(3, "x"), rebalance_by_hand),
    ],
    4: [
        (lambda room: form(room, "split", at=6), lambda room: bar(room, 5, "split here")),
        (version(1), lambda room: room.click(room.canvas, room.cell(6, name="t"))),
        (insert(0, "abcde"), drag_s_behind_t),
        (lambda room: (room.click_version(2), room.keys("Alt+End")), forward_to_the_end),
        (drag_bcd(8), drag_bcd(9)),
        (drop_on_v1(14), drop_on_v1(15)),
    ],
    5: [
        (node(1), node(2)),
        (query("v1:s:0", "v1:s:4"), equal_to_cow(0)),
        (query("v1:s:7"), equal_to_cow(8)),
        (lambda room: (query("v1:s:0")(room), room.press("verify")), press("verify")),
    ],
    6: [
        (query("v1:s:0", "v1:s:17"), lambda room: (bar(room, 0, "lce"), room.click_text(18))),
        (keys("F8"), press("explain")),
        (keys("F8"), keys(*["F8"] * 8)),
        (query("v2:s:0", "v2:s:35"), query("v3:s:0", "v3:s:35")),
        (keys("F8"), keys("Alt+End")),
    ],
    7: [
        (lambda room: (room.press("engine avl"), insert(0, "x")(room)), at_gap(0, "x")),
        (insert(1, "y"), at_gap(0, "y")),
        (version(13), version(12)),
        (insert(0, "x"), at_gap(0, "z")),
        (press("engine grammar"), press("engine avl")),
    ],
    8: [
        (press("engine grammar"), press("factors")),
        (press("engine splay"), press("engine grammar")),
        (replace(3, "c"), at_cell(2, "c")),
        (None, press("dag")),
        (menu("Edit", "Repeat", times=1000), menu("Edit", "Repeat", times=1024)),
    ],
    9: [
        (
            menu("Examples", "Simulate", versions=6, seed=1),
            menu("Examples", "Simulate", versions=6, seed=2205),
        ),
        (version(5), version(6)),
        (query("v6:s:1", "v5:s:1"), lce_across(0, 2)),
        (lce_all(24), lce_all(0)),
    ],
    10: [
        (insert(0, "x"), at_gap(1, "x")),
        (insert(1, "x"), at_gap(0, "x")),
        (version(4), lambda room: (room.click(room.canvas, room.cell(4)), room.keys("Delete"))),
        (None, None),
    ],
    11: [
        (insert(1, "x"), lambda room: (room.click(room.canvas, room.cell(0)), room.keys("Delete"))),
        (version(1), version(3)),
        (None, None),
    ],
    12: [
        (version(2), version(3)),
        (lambda room: (room.keys("Alt+J"), room.submit(site=20)), recombine(10)),
        (None, press("page sharing")),
    ],
}


ON_THE_WAY = {(3, 1), (6, 2), (6, 4)}  # a step forward is no mistake


def assert_all_in_view(room, pointers):
    panel = room.window.lesson_panel
    room.settle()
    panel.spotlight.follow()
    if not room.window.structure.bar.isVisible():  # it comes with a click on the picture
        pointers = [pointer for pointer in pointers if pointer.kind != "bar"]
    assert len(panel.spotlight.rings) == len(pointers), (panel.index, pointers)
    assert (room.window.width(), room.window.height()) == (1280, 720)
    assert panel.words.visibleRegion().boundingRect() == panel.words.rect()


@pytest.mark.parametrize("number", range(1, len(lesson_file.built_in()) + 1))
def test_a_lesson_is_played_to_its_end(ui, number):
    room = start(ui, number)
    panel = room.window.lesson_panel
    for index, (step, (wrong, right)) in enumerate(
        zip(panel.lesson.steps, PLAYS[number], strict=True)
    ):
        assert (panel.index, panel.words.text()) == (index, step.say)
        if step.task is None:
            assert_all_in_view(room, step.point)
            if right:
                right(room)
            room.press("lesson next")
            continue
        wrong(room)
        assert bool(panel.verdict.text()) != ((number, index) in ON_THE_WAY), index
        assert (panel.done, room.window.commands["lesson next"].isEnabled()) == (False, False)
        room.settle()
        assert panel.words.visibleRegion().boundingRect() == panel.words.rect(), index
        room.click(panel.retry) if panel.retry.isVisible() else room.press("lesson restart")
        assert_all_in_view(room, step.point)
        right(room)
        assert panel.done, (index, panel.verdict.text())
        assert panel.words.text() == step.then
        assert_all_in_view(room, step.then_point)
        room.press("lesson next")
    if later := [*lesson_file.built_in().values()][number:]:
        assert (panel.heading.text(), panel.index) == (later[0], 0)
        room.click(panel.leave)
    assert ui.window.teaching.windows == {}


def split_at_f(by_node):
    def gesture(room):
        node(5)(room) if by_node else room.click(room.canvas, room.cell(5))
        room.press("split")
        room.keys("Return")

    return gesture


@pytest.mark.parametrize(
    ("number", "index", "way"),
    [
        (4, 0, split_at_f(by_node=True)),
        (4, 0, split_at_f(by_node=False)),
        (4, 0, lambda room: form(room, "split", at=5, into="right")),
        (4, 1, choose_t),
        (4, 2, lambda room: form(room, "concatenate")),
        (1, 1, typing(5, "x")),
        (1, 1, insert(5, "x")),
        (2, 2, replace(4, "b")),
        (2, 2, lambda room: (room.click_text(4), room.keys("Delete"), room.type("b"))),
        (2, 3, query("v3:s:5", "v4:s:5")),
        (5, 1, query("v1:s:0", "v1:s:4", "3")),
        (10, 2, lambda room: form(room, "delete", start=4, stop=5)),
    ],
)
def test_another_way_counts_and_shows_what_the_lesson_says(ui, number, index, way):
    room = start(ui, number)
    panel = room.window.lesson_panel
    panel.go(index)
    room.settle()
    way(room)
    assert panel.done
    assert not panel.lesson.goal(index).counts_differ(read_stage(room.window))


def test_predict_is_off_again_for_the_steps_that_did_not_ask_for_it(ui):
    room = start(ui, 3)
    room.window.lesson_panel.go(4)
    room.keys("F6", "Alt+B")
    assert not room.window.stepper.predicting


@pytest.mark.parametrize("kind", ["cell", "gap"])
def test_a_pointer_on_the_strip_is_at_its_place_and_hides_no_text(ui, kind):
    room = start(ui, 1)
    room.settle()
    spotlight, canvas = room.window.lesson_panel.spotlight, room.canvas
    letters = [
        QRect(round(mark.x) - 6, round(mark.y) - 6, 12, 12).translated(
            canvas.mapTo(room.window, QPoint())
        )
        for classes in ("text", "position")
        for mark in having(canvas.marks(), classes)
    ]

    def pictures():
        whole = room.window.grab().toImage()
        return [whole.copy(box) for box in letters]

    spotlight.point_at([])
    bare = pictures()
    spotlight.point_at([lesson_file.Pointer(kind, "5")])
    place = canvas.mapTo(room.window, room.cell(5) if kind == "cell" else room.between(5))
    assert spotlight.rings[0].center().x() == pytest.approx(place.x(), abs=2)
    assert pictures() == bare


def test_a_wrong_edit_gets_advice_that_works(ui):
    room = start(ui, 3)
    panel = room.window.lesson_panel
    insert(2, "x")(room)
    assert (
        panel.verdict.text()
        == "You inserted “x” at 2; insert “x” at 0. Press Try again, to start the step afresh."
    )
    room.click_version(3)
    insert(0, "x")(room)
    assert panel.done
    room.keys("Alt+N")
    assert (room.session.version.id, len(room.versions)) == (4, 5)
    room.keys("Alt+B")
    assert (panel.index, panel.done, room.text) == (0, False, "abdef")


def test_a_cut_waits_for_its_paste_and_a_wrong_paste_is_one_click_from_the_start(ui):
    room = start(ui, 4)
    panel = room.window.lesson_panel
    panel.go(4)
    room.settle()
    width = panel.width()
    select(room, 1, 4)
    room.keys("Ctrl+X")
    assert panel.verdict.text() == "So far, so good. Now put “bcd” at 6."
    assert not panel.retry.isVisible()
    room.click_text(5)
    room.keys("Ctrl+V")
    assert (
        panel.verdict.text()
        == "You put “bcd” at 5; put “bcd” at 6. Press Try again, to start the step afresh."
    )
    room.click(panel.retry)
    assert (room.text, panel.verdict.text()) == ("abcdefghijklmno", "")
    assert panel.width() == width


def test_no_card_tells_the_answer_to_predict(ui):
    room = start(ui, 3)
    window = room.window
    window.lesson_panel.go(4)
    window.commands["mark rotations"].trigger()
    room.keys("F6")
    assert window.filters.sheet().rotations
    insert(4, "x")(room)
    room.settle()
    assert window.stepper.question
    assert not window.filters.sheet().rotations
    room.keys("F6")
    assert window.filters.sheet().rotations


def test_the_ring_is_on_its_node_and_follows_it(ui, qtbot):
    room = start(ui, 1)
    spotlight = room.window.lesson_panel.spotlight

    def on_target():
        point = room.canvas.mapTo(room.window, room.canvas.point_of(room.glyph(position=4)))
        return (spotlight.rings[0].center() - point).manhattanLength() <= 2

    qtbot.waitUntil(on_target)
    room.canvas.pan(50, 0)
    assert not on_target()
    qtbot.waitUntil(on_target)
    ring = spotlight.rings[0]
    assert room.window.grab().toImage().pixelColor(ring.center().x(), ring.top()) == COLOURS[False]
    assert room.window.childAt(spotlight.rings[0].center()) is room.canvas


def test_show_me_leaves_a_lecturers_tasks_really_done(ui):
    open_file(ui, FIXTURE)
    room = enter(ui)
    panel = room.window.lesson_panel
    assert panel.words.text().startswith("<img src=x>")
    assert {w.textFormat() for w in (panel.words, panel.heading)} == {Qt.TextFormat.PlainText}
    for index, step in enumerate(panel.lesson.steps):
        assert_all_in_view(room, step.point)
        if goal := panel.lesson.goal(index):
            assert not goal.reached(read_stage(room.window))
            room.keys("Alt+M")
            assert goal.reached(read_stage(room.window))
            assert_all_in_view(room, step.then_point)
        room.keys("Alt+N")
    assert ui.window.teaching.windows == {}


def test_a_pointer_at_a_menu_that_has_moved_rings_the_way_to_it(ui):
    window = start(ui, 1).window
    spotlight, bar = window.lesson_panel.spotlight, window.menuBar()
    spotlight.point_at([lesson_file.Pointer("menu", word) for word in ("go", "examples")])
    go, examples = (ring.center() for ring in spotlight.rings)
    assert bar.actionAt(bar.mapFrom(window, go)).text() == "&Edit"
    assert window.childAt(examples).text() == "Examples ▾"


def test_a_step_about_a_nodes_fingerprint_shows_it(ui):
    room = start(ui, 5)
    fingerprint = room.window.inspector.values["fingerprint"]
    assert fingerprint.isHidden()
    room.keys("Alt+M")
    assert (fingerprint.isVisible(), fingerprint.text()) == (True, "6")


def test_a_faulty_file_is_explained_and_can_be_read_again(ui, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\ntitle = "T"\n[[step]]\nsya = "Hello"')
    open_file(ui, path)
    assert f"{path}: step 1: there is no key 'sya' here; did you mean 'say'?" in ui.box.text()
    assert ui.window.teaching.windows == {}
    path.write_text(path.read_text().replace("sya", "say"))
    ui.answer("Read it again")
    assert enter(ui).window.lesson_panel.words.text() == "Hello"


def test_a_lesson_leaves_unsaved_work_its_journal_and_the_settings_alone(ui, private_home):
    def files():
        return {path: path.read_bytes() for path in private_home.rglob("*") if path.is_file()}

    ui.session.set_origin(1)
    ui.click_text(0)
    ui.type("mine")
    version, kept = ui.session.version, files()
    assert any(path.suffix == ".journal" for path in kept)
    room = start(ui, 2)
    insert(11, "!")(room)
    assert room.window.lesson_panel.done
    room.keys("Ctrl+S", "Ctrl+O", "Ctrl+N")
    assert (ui.box, room.box, room.window.findChild(QFileDialog)) == (None, None, None)
    assert (room.text, files()) == ("the_rat_sat!", kept)
    room.keys("Ctrl+Q")
    assert ui.window.teaching.windows == {}
    assert (ui.session.version, ui.text[:4], files()) == (version, "mine", kept)
    assert ui.window.isVisible()
    assert ui.window.documents.autosave.unsaved
    assert ui.window.settings.allKeys() == []


def test_both_windows_keep_one_theme_and_close_together(ui):
    room = start(ui, 1)
    choose(room, "Appearance", "Dark")
    assert ui.window.theme.palette.dark
    ui.window.commands["theme light"].trigger()
    assert not room.window.theme.palette.dark
    ui.window.close()
    assert ui.window.teaching.windows == {}
