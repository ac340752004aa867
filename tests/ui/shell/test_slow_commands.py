"""No key is lost: every job is held back while the user types on."""

import ast
import threading

import pytest
from driver import LEFT, PLAIN
from places import FIXTURES, ROOT
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from explorer.core import Create, Forest, History, Insert
from explorer.scene import mutations
from explorer.ui.toolkit import jobs as jobs_module
from explorer.ui.toolkit.jobs import Jobs


class Hold:
    """Keeps the jobs of one title and channel running on their threads, until `release`."""

    def __init__(self, ui, monkeypatch):
        self.ui, self.wanted, self.held = ui, None, []
        self._gate = threading.Event()
        self._start, self._finish = Jobs.start, Jobs.finish
        for name in ("start", "compute"):
            monkeypatch.setattr(Jobs, name, self._instead_of(getattr(Jobs, name)))
        monkeypatch.setattr(Jobs, "finish", lambda jobs: self._finish_others(jobs))

    def __call__(self, title, channel):
        self.wanted = title, channel

    def release(self):
        self.wanted = None
        self._gate.set()
        self.ui.settle()

    def _instead_of(self, usual):
        def run(jobs, title, channel, work, *rest):
            if not (self.wanted and all(map(str.startswith, (title, channel), self.wanted))):
                return usual(jobs, title, channel, work, *rest)
            self._start(jobs, title, channel, lambda: self._gate.wait() and work(), *rest)
            return self.held.append(jobs.running[-1])

        return run

    def _finish_others(self, jobs):
        while self.wanted and (others := [job for job in jobs.running if job not in self.held]):
            others[0].thread.join()
            jobs._poll()
        if not self.wanted:
            self._finish(jobs)


@pytest.fixture
def hold(ui, monkeypatch, tmp_path):
    history = History(Forest("avl"))
    for edit in (
        [Create("s", "one needle, two needles"), Create("t", "one thread")],
        Insert("s", 0, "zero "),
        [Insert("s", 0, "-"), Insert("s", 1, "0123456789")],
    ):
        history.apply(history.versions[-1], edit)
    ui.open(history.versions[-1])
    ui.session.show(ui.versions[3], "s", (2, 2))
    monkeypatch.chdir(tmp_path)
    ui.folder = tmp_path
    made = Hold(ui, monkeypatch)
    yield made
    made.release()


def run(ui, *commands):
    for command in commands:
        assert ui.window.commands[command].isEnabled()
        ui.window.commands[command].trigger()
        ui.settle()


def command(*keys):
    return lambda ui: run(ui, *keys)


def form(key, **values):
    def ask(ui):
        run(ui, key)
        ui.submit(**values)

    return ask


def choose(ui, path):
    dialog = next(d for d in ui.window.findChildren(QFileDialog) if d.isVisible())
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()


def with_file(key, path):
    def ask(ui):
        run(ui, key)
        choose(ui, ui.folder / path)

    return ask


def python(line):
    def ask(ui):
        run(ui, "console")
        ui.window.console.input.setText(line)
        ui.keys("Return")

    return ask


def lce(ui):
    run(ui, "set A", "set B")


def copy(ui):
    run(ui, "select all", "copy")
    ui.session.select(2, 2)


def paste(ui):
    QApplication.clipboard().setText("long " * 5000)
    run(ui, "paste")


def writer(ui):
    run(ui, "origins")
    ui.click_text(20)


def find_version(ui):
    run(ui, "find version")
    ui.type("zero\n")


def restore(ui):
    ui.versions[2].discarded = True
    ui.window.discards._restore(2)


def listed(then):
    def ask(ui):
        run(ui, "who changed")
        then(ui, ui.window.centre.findings.list)

    return ask


def steps(key):
    def ask(ui):
        ui.session.show_again()  # which forgets the steps
        run(ui, "page differences", key)

    return ask


def later_edit(ui):
    run(ui, "first step")
    ui.window.stepper._seek(lambda film, k: film.number > 0, "")


def another_version(ui):
    ui.session.show(ui.versions[2])
    ui.window.structure.count_now()


def reading(ui):
    run(ui, "page reading")
    ui.window.centre.details.list_changes()


def overview(ui):
    for _ in range(25_000):
        ui.session.history.apply(ui.versions[1], Insert("s", 0, "x"))
    ui.session.outline.update()
    run(ui, "page overview")


def many_insertions(ui):
    edits = [Create("s", "ACGT" * 500)], [Insert("s", 1500, "A")] * 300
    history = ui.session.history
    version = history.apply(history.apply(history.root, edits[0]), edits[1])
    mutations._SLOW.add(history)
    ui.session.show(version, "s", (1200, 1200))


def figure(ui):
    run(ui, "figure export")
    QApplication.activeModalWidget().save.click()
    choose(ui, ui.folder / "figure.svg")


def figure_preview(ui):
    run(ui, "figure export")
    QApplication.activeModalWidget().reject()


MANY = '[history.apply(version, Insert("s", 0, "x")) for _ in range(70)]'
# Each job by the starts of its title and channel, with the ways to ask for it.
# QUESTIONS would take the user somewhere, so they must be announced.
QUESTIONS = {
    ("Searching", "find"): [form("find", text="needle")],
    ("Searching every version", "findings"): [form("find everywhere", text="needle")],
    ("", "findings"): [command("who changed"), command("lce strings")],
    ("Following the position back", "origin"): [writer],
    ("Comparing with every version", "colouring"): [command("lce all")],
    ("Searching the history", "search"): [find_version],
    ("Finding an edit", "provoke"): [command("provoke left-left")],
    ("Reading the lesson", "lesson"): [
        with_file("lesson open", FIXTURES / "lesson-format-1.toml"),
        with_file("lesson open", FIXTURES / "format-1.feavl"),  # which is refused
    ],
    ("Running Python", "history"): [python('history.apply(version, Insert("s", 0, "x"))')],
    ("Taking in the new versions", "history"): [python(MANY)],
}
OTHERS = {
    ("Comparing", "query"): [lce],
    ("Comparing", "differences"): [command("list changes")],
    ("Comparing nodes", "sharing"): [command("list changes")],
    ("Merging the texts", "inline"): [command("list changes", "inline")],
    ("Tracing", "trace"): [steps("step on"), steps("next rotation")],
    ("Searching the edits", "trace"): [later_edit],
    ("Drawing", "structure"): [command("mode BESIDE")],
    ("Drawing", "sketch"): [command("page reading")],
    ("Listing the changes", "details"): [reading],
    ("Counting nodes", "legend"): [another_version],
    ("Finding who shares the node", "users"): [another_version],
    ("Finding who holds the node", "holders"): [
        lambda ui: ui.session.hovered.emit(ui.session.string.root)
    ],
    ("Finding who wrote it", "origins"): [command("origins")],
    ("Following the sites", "sites"): [many_insertions],
    ("Factorising", "factors"): [command("factors")],
    ("Listing the rules", "rules"): [command("engine grammar", "rules")],
    ("Laying out the Overview", "overview"): [overview],
    ("Copying", "copy"): [copy],
    ("Writing the script", "copy"): [command("copy python")],
    ("Copying", "figure"): [command("copy figure")],
    ("Drawing the figure", "figure"): [figure_preview],
    ("Copying", "list"): [listed(lambda ui, view: view.copy.trigger())],
    ("Saving the list", "export "): [listed(lambda ui, view: view.write(ui.folder / "list.csv"))],
    ("Exporting", "export "): [with_file("string as text", "s.txt"), figure],
    ("Saving", "save"): [with_file("save as", "work.feavl")],
    ("Saving a clean copy", "save"): [with_file("save clean copy", "clean.feavl")],
    ("Switching the engine", "history"): [command("engine grammar")],
    ("Laying out the versions", "history"): [restore],
    ("", "history"): [form("simulate", versions=3)],
}
# These replace the text that the user sees, so the keys wait and then go to the new one.
REPLACING = {
    ("Editing", "history"): [paste],
    ("Opening ", "history"): [command("example branching")],
    ("Laying out the versions", "history"): [command("discard")],
}
WITHOUT_AN_EDITOR = {
    ("Running your code", "run"),
    ("Running your operations", "branch"),
    ("Reading the rules", "grammar"),
}


def cases(table):
    return [
        pytest.param(job, ask, table, id=f"{job[0]}-{job[1]}-{number}")
        for job, ways in table.items()
        for number, ask in enumerate(ways)
    ]


def place(ui):
    return ui.session.version.id, ui.session.name, ui.session.span


@pytest.mark.parametrize(
    ("job", "ask", "table"), [*cases(QUESTIONS), *cases(OTHERS), *cases(REPLACING)]
)
def test_keys_typed_during_a_slow_command_land_in_one_run(ui, hold, job, ask, table):
    hold(*job)
    ask(ui)
    ui.window.activateWindow()
    ui.settle()
    assert hold.held, "the command did not start its job"
    ui.editor.setFocus()
    (number, name, (at, _)), page = place(ui), ui.window.centre.key
    ui.type("typed ")
    hold.release()
    assert (QApplication.focusWidget(), ui.box) == (ui.editor, None)
    ui.type("through")
    version = ui.session.version
    assert version.edit.text == "typed through"
    assert ui.window.centre.key == page
    if table is not REPLACING:
        assert (version.parent.id, version.edit) == (number, Insert(name, at, "typed through"))
    if table is QUESTIONS:
        before = place(ui), page, ui.editor
        assert ui.window.status.late_results.isVisible()
        ui.keys("Ctrl+Shift+Return")
        assert (place(ui), ui.window.centre.key, QApplication.focusWidget()) != before
        assert not ui.window.status.late_results.isVisible()


def constant_start(node):
    if isinstance(node, ast.JoinedStr):
        return constant_start(node.values[0])
    if isinstance(node, ast.Name) and node.id.isupper():
        return getattr(jobs_module, node.id, node.id)
    return node.value if isinstance(node, ast.Constant) else ""


def test_every_job_is_tried_above():
    """A new job needs a row, which then fails if its result does not go through `present`."""
    found = set()
    for path in (ROOT / "explorer/ui").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(call, ast.Call) and len(call.args) + len(call.keywords) >= 4:
                called = ast.unparse(call.func)
                starts = called == "run" or called.endswith((".compute", ".start"))
                if starts and path.name != "jobs.py":
                    found.add(tuple(map(constant_start, call.args[:2])))
    assert found == {*QUESTIONS, *OTHERS, *REPLACING, *WITHOUT_AN_EDITOR}


def click_a_version(ui):
    point = ui.graph.viewport().mapTo(ui.window, ui.graph.point_of(1))
    QTest.mouseClick(ui.window.windowHandle(), LEFT, PLAIN, point)


def compose(ui):
    QApplication.sendEvent(ui.editor, QInputMethodEvent("に", []))


def press_shift(ui):
    event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Shift, PLAIN)
    QApplication.sendEvent(ui.editor, event)


@pytest.mark.parametrize(
    ("meanwhile", "late"),
    [
        (lambda ui: None, False),
        (press_shift, False),
        (click_a_version, True),
        (compose, True),
        (lambda ui: ui.keys("Ctrl+6"), True),
    ],
)
def test_a_slow_result_is_shown_unless_the_user_has_acted(ui, hold, meanwhile, late):
    ui.window.finder.pattern = "needle"
    ui.window.commands.refresh()
    hold("Searching", "find")
    ui.keys("F3")
    meanwhile(ui)
    before = place(ui)
    hold.release()
    notice = ui.window.status.late_results
    assert notice.isVisible() == late
    if late:
        assert (place(ui), notice.words.text()) == (before, "“needle”: 1 of 2 occurrences in v3")
        ui.press("late result")
    assert place(ui) == (3, "s", (20, 26))


def test_enter_during_a_search_of_the_versions_asks_for_its_result(ui, hold):
    hold("Searching the history", "search")
    ui.window.versions.search.setFocus()
    ui.window.filters.search("zero")
    ui.keys("Return")
    hold.release()
    assert ui.session.version.id == 2


def test_late_steps_leave_the_page_and_the_focus(ui, hold):
    hold("Tracing", "trace")
    run(ui, "predict")
    steps("next rotation")(ui)
    run(ui, "find version")
    ui.keys("Left")
    hold.release()
    assert ui.window.stepper.question
    assert (ui.window.centre.key, ui.window.versions.search.hasFocus()) == ("differences", True)
    ui.press("late result")
    assert ui.window.centre.key == "structure"


def test_a_late_question_does_not_take_the_focus(ui, hold):
    hold("Tracing", "trace")
    ui.session.show_again()
    run(ui, "predict", "next rotation", "find version")
    ui.keys("Left")
    hold.release()
    assert ui.window.stepper.question
    assert ui.window.versions.search.hasFocus()


def test_a_late_failure_waits_and_can_be_dismissed(ui, hold):
    def fail():
        raise OSError("the disk is full")

    notice = ui.window.status.late_results
    hold("Writing", "")
    for title in ("Writing a", "Writing b", "Writing c"):
        ui.window.jobs.start(title, title, fail, print)
    ui.type("a ")
    hold.release()
    assert notice.words.text().endswith("failed: the disk is full")
    assert ui.box is None
    ui.click(notice.dismiss)
    words = notice.words.text()
    ui.press("late result")
    assert ui.box.text() == words
    ui.answer("OK")
    assert notice.isVisible()
    run(ui, "engine grammar")
    assert not notice.isVisible()


def test_a_list_leaves_printable_keys_to_the_window(ui, hold):
    run(ui, "lce strings")
    view = ui.window.centre.findings.list
    for key, text in ((Qt.Key.Key_3, "3"), (Qt.Key.Key_Space, " "), (Qt.Key.Key_Down, "")):
        event = QKeyEvent(QEvent.Type.KeyPress, key, PLAIN, text)
        view.keyPressEvent(event)
        assert not (text and event.isAccepted())
    ui.session.show(ui.versions[3], "s", (2, 2))
    view.setFocus()
    ui.type("3 keys")
    assert ui.session.version.edit == Insert("s", 2, "3 keys")
