import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from places import FIXTURES
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from explorer.core import Forest, Insert
from explorer.formats.workspace import file as workspace
from explorer.ui.files import recipes
from explorer.ui.files.recent_files import OpenRequest

FIXTURE = FIXTURES / "format-1.feavl"


@pytest.fixture
def file(tmp_path):
    return shutil.copyfile(FIXTURE, tmp_path / "work.feavl")


def run(ui, command):
    ui.window.commands[command].trigger()
    ui.settle()


def choose(ui, path):
    dialog = next(d for d in ui.window.findChildren(QFileDialog) if d.isVisible())
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    ui.window.activateWindow()
    ui.settle()


def opened(ui, *paths):
    ui.window.documents.open_files(paths)
    ui.settle()
    return ui


def type_in(ui, text):
    ui.window.text.editor.setFocus()
    ui.type(text)


def state(ui):
    return ui.window.status.state.text()


def notice(ui):
    banner = ui.window.documents.banner
    return banner.text.text() if banner.isVisible() else ""


def last_text(path, name="s"):
    return str(workspace.read(path).versions[-1].strings[name])


def journals(home):
    return sorted(home.glob("feavl/*.journal"))


def abandon(ui):
    """Leave the journal behind as a crash does, and free its locks as the system would."""
    ui.window.shut_down()


def greeted(launch, *paths):
    ui = launch()
    ui.window.documents.start_up(OpenRequest(paths))
    ui.settle()
    return ui


def test_save_names_the_file_once_and_reopens_from_the_recent_list(ui, tmp_path):
    type_in(ui, "one")
    assert (state(ui), ui.window.windowTitle()) == ("unsaved", "Example* – FeAVL Explorer")
    ui.press("save")
    choose(ui, tmp_path / "a&b")
    assert (state(ui), ui.window.windowTitle()) == ("saved", "a&b.feavl – FeAVL Explorer")
    type_in(ui, "two")
    assert state(ui) == "unsaved"
    ui.keys("Ctrl+S")
    text = ui.text
    assert last_text(tmp_path / "a&b.feavl", ui.session.name) == text
    assert "onetwo" in text
    ui.keys("Ctrl+N")
    assert (len(ui.versions), state(ui)) == (1, "")
    menu = ui.window.menus["Open recent"]
    for _ in range(2):
        menu.aboutToShow.emit()
    entry, _, _ = menu.actions()
    assert entry.text().startswith("a&&b.feavl")
    entry.trigger()
    ui.settle()
    assert (ui.text, state(ui)) == (text, "saved")


def test_unsaved_work_is_not_dropped_without_an_answer(ui, file, private_home):
    type_in(opened(ui, file), "mine")
    text = ui.text
    run(ui, "new")
    ui.answer("Cancel")
    assert not ui.window.close()
    ui.answer("Cancel")
    assert ui.text == text
    run(ui, "new")
    ui.answer("Save")
    assert (last_text(file), len(ui.versions)) == (text, 1)
    type_in(ui, "x")
    assert not ui.window.close()
    ui.answer("Discard")
    assert not ui.window.isVisible()
    assert not list(private_home.glob("feavl/*"))


def test_a_failed_save_stops_the_closing_and_offers_another_place(ui, file, tmp_path):
    (tmp_path / "gone").mkdir()
    type_in(opened(ui, shutil.copyfile(file, tmp_path / "gone" / "w.feavl")), "mine")
    shutil.rmtree(tmp_path / "gone")
    ui.window.close()
    ui.answer("Save")
    assert "folder does not exist" in ui.box.text()
    assert (ui.window.isVisible(), state(ui)) == (True, "unsaved")
    ui.answer("Save As")
    choose(ui, tmp_path / "other.feavl")
    assert "mine" in last_text(tmp_path / "other.feavl")
    assert not ui.window.isVisible()


def test_abandoned_work_comes_back_with_its_file_notes_and_engine(launch, file, private_home):
    first = opened(launch(), file)
    type_in(first, "before")
    first.press("engine grammar")
    type_in(first, "after")
    first.session.annotate(first.versions[15], "renamed", "noted")
    first.session.apply(Insert("s", 0, "heavy" * 5000))
    first.settle()
    history, parent = first.session.history, first.session.version
    first.session.extend(
        "Growing", lambda: [history.apply(parent, Insert("s", k, "!")) for k in range(3)]
    )
    first.settle()
    text = str(first.versions[-1].strings["s"])
    assert greeted(launch).box is None  # the journal of a living window
    abandon(first)
    ui = greeted(launch)
    assert "“work.feavl”" in ui.box.text()
    ui.answer("Recover")
    assert (ui.text, state(ui), ui.session.history.forest.engine) == (text, "unsaved", "grammar")
    assert (ui.versions[15].label, ui.versions[15].note) == ("renamed", "noted")
    assert len(journals(private_home)) == 1
    assert file.read_bytes() == FIXTURE.read_bytes()
    run(ui, "save")
    assert last_text(file) == text


def test_a_leftover_waits_until_it_is_discarded(launch, file, private_home):
    type_in(first := launch(), "x")
    abandon(first)
    ui = greeted(launch, file)
    ui.answer("Later")
    assert (len(ui.versions), len(journals(private_home))) == (17, 2)
    type_in(ui, "y")
    run(ui, "recover")
    ui.answer("Recover")
    ui.answer("Cancel")  # since the open work is not saved
    run(ui, "recover")
    ui.answer("Discard")
    assert len(journals(private_home)) == 1


KILLED = """
import sys
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from pathlib import Path
from explorer.core import Forest, History
from explorer.ui.shell.lesson_window import LessonWindow
from explorer.ui.shell.main_window import Window
app = QApplication([])
window = Window(History(Forest("avl")).root, QSettings(), LessonWindow)
window.documents.open_files([Path(sys.argv[1])])
window.jobs.finish()
for key in range(10**6):
    window.keystrokes.type(key, key, "#")
    window.jobs.finish()
    print(key + 1, flush=True)
"""


def test_a_killed_window_gives_back_every_key_and_frees_its_file(launch, file):
    with subprocess.Popen([sys.executable, "-c", KILLED, file], stdout=subprocess.PIPE) as child:
        lines = b"".join(child.stdout.readline() for _ in range(25))
        child.kill()
        done = int((lines + child.stdout.read()).split(b"\n")[-2])
    ui = greeted(launch)
    ui.answer("Recover")
    assert ui.text.count("#") in {done, done + 1}
    assert ui.window.documents.autosave.origin.file == file


def test_a_second_window_gets_a_copy(launch, file, tmp_path):
    first = opened(launch(), file)
    second = opened(launch(), file)
    assert "open in another window" in notice(second)
    type_in(second, "second")
    second.window.documents.saver.write(file, None)
    assert "open in another window" in second.box.text()
    second.answer("Save As")
    choose(second, tmp_path / "copy.feavl")
    assert "second" in last_text(tmp_path / "copy.feavl")
    assert file.read_bytes() == FIXTURE.read_bytes()
    assert not notice(second)
    run(first, "new")
    assert notice(opened(second, file)).startswith("This workspace is in format 1.")


def test_a_file_changed_by_another_program_is_not_replaced_unasked(ui, file):
    type_in(opened(ui, file), "mine")
    theirs = workspace.read(file)
    theirs.root.note = "theirs"
    workspace.save(theirs, file)
    run(ui, "save")
    assert "has changed" in ui.box.text()
    assert workspace.read(file).root.note == "theirs"
    ui.answer("Replace")
    assert "mine" in last_text(file)


def test_a_damaged_file_is_recovered_into_a_new_one(ui, file):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE versions SET length = 0 WHERE id = 4")
    before = file.read_bytes()
    assert "damaged" in opened(ui, file).box.text()
    ui.answer("Recover")
    assert (len(ui.versions), ui.text, state(ui)) == (4, "bra-cadabra", "unsaved")
    run(ui, "save")
    choose(ui, file.with_name("rescued.feavl"))
    assert file.read_bytes() == before


def test_a_journal_that_cannot_be_written_warns_and_editing_goes_on(launch, private_home):
    (private_home / "feavl").write_text("in the way")
    type_in(ui := launch(), "abc")
    assert "abc" in ui.text
    assert "A crash would lose your edits" in notice(ui)


def test_a_bad_file_leaves_the_work_and_can_be_opened_as_text(ui, tmp_path, private_home):
    content = '{"startContent": "", "txns": [<b>'
    (tmp_path / "cut.json").write_text(content)
    type_in(ui, "mine")
    history, kept = ui.session.history, journals(private_home)
    opened(ui, tmp_path / "cut.json").answer("Discard")
    assert "cut.json" in ui.box.text()
    assert (ui.session.history, state(ui), journals(private_home)) == (history, "unsaved", kept)
    ui.answer("plain text")
    assert ui.text == content
    assert str(tmp_path / "none") in opened(ui, tmp_path / "none").box.text()
    assert [button.text() for button in ui.box.buttons()] == ["OK"]


def test_a_phylogeny_asks_for_its_reference(ui, tmp_path):
    leaf = {"name": "leaf", "branch_attrs": {"mutations": {"nuc": ["C2T"]}}}
    tree = {"version": "v2", "meta": {}, "tree": {"name": "top", "children": [leaf]}}
    (tmp_path / "tree.json").write_text(json.dumps(tree))
    (tmp_path / "wrong.fasta").write_text(">r\nAAAA\n")
    (tmp_path / "right.fasta").write_text(">r\nACGT\n")
    opened(ui, tmp_path / "tree.json")
    for name in ("wrong.fasta", "right.fasta"):
        ui.answer("reference")
        choose(ui, tmp_path / name)
    assert (ui.text, ui.session.version.label) == ("ATGT", "leaf")


def variant_files(folder, padding=0):
    columns = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT A B\nc 2 . C T . . . GT 0 1\n"
    (folder / "calls.vcf").write_text("##fileformat=VCFv4.2\n" + columns.replace(" ", "\t"))
    (folder / "ref.fa").write_text(">c\nACGT" + "A" * padding + "\n")
    return folder / "calls.vcf", folder / "ref.fa"


def test_a_vcf_file_opens_as_text_with_a_link_to_its_reference(ui, tmp_path):
    calls, reference = variant_files(tmp_path)
    assert "add its reference" in notice(opened(ui, calls))
    assert ui.text == calls.read_text()
    ui.window.documents.banner.offer.click()
    choose(ui, reference)
    assert (ui.text, ui.session.version.label, notice(ui)) == ("ATGT", "B", "")


def test_a_vcf_file_that_cannot_fit_leads_to_its_options(ui, tmp_path, monkeypatch):
    calls, reference = variant_files(tmp_path, 500_000)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "10")
    run(ui, "open with options")
    choose(ui, calls)
    ui.submit(reference="ref.fa")
    ui.answer("samples or a region")
    ui.fill(region="c:3-2")
    assert not ui.form.ok.isEnabled()
    ui.submit(samples="B", region="c:2-4")
    assert (ui.text, len(ui.session.history.versions)) == ("TGT", 3)
    request = ui.window.documents.recent.requests()[0]
    assert request == OpenRequest((calls,), reference=reference, samples=("B",), region="c:2-4")
    recipe = json.loads(json.dumps(recipes.recipe_for(request)))
    assert str(recipes.follow(recipe, Forest()).versions[-1].strings["c:2-4"]) == "TGT"


def test_recent_files_and_recipes_of_earlier_releases_are_read(ui, tmp_path):
    (path := tmp_path / "old.txt").write_text("old")
    documents, row = ui.window.documents, [[str(path)], "avl", "text", None, None]
    documents.settings.setValue("recent", json.dumps([row]))
    (request,) = documents.recent.requests()
    assert request == OpenRequest((path,), "avl", "text")
    documents.recent.add(request)
    assert json.loads(documents.settings.value("recent")) == [row]
    recipe = recipes.recipe_for(request)
    earlier = {key: recipe[key] for key in ("files", "reference", "format", "encoding")}
    assert str(recipes.follow(earlier, Forest()).versions[-1].strings["text"]) == "old"


def test_a_tree_asks_for_its_sequences_and_then_their_reference(ui, tmp_path):
    (tmp_path / "tree.nwk").write_text("(a,b);")
    (tmp_path / "wrong.fasta").write_text(">x\nAAAA\n")
    (tmp_path / "reference.fasta").write_text(">r\nACGT\n")
    calls = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\nr 2 . C T . . . GT 0 1\n"
    (tmp_path / "calls.vcf").write_text(calls.replace(" ", "\t"))
    assert "aligned FASTA or a VCF" in notice(opened(ui, tmp_path / "tree.nwk"))
    assert ui.text == "(a,b);"
    ui.click(ui.window.documents.banner.offer)
    choose(ui, tmp_path / "wrong.fasta")
    ui.answer("quences")
    choose(ui, tmp_path / "calls.vcf")
    ui.answer("reference")
    choose(ui, tmp_path / "reference.fasta")
    assert (ui.text, ui.session.version.label) == ("ATGT", "b")
    assert "parsimony" in notice(ui)


def test_options_override_the_guesses_that_are_shown(ui, tmp_path):
    path = tmp_path / "old.txt"
    path.write_bytes(">Привет, это старый файл\n".encode("koi8-r"))
    assert "Guessed the encoding" in notice(opened(ui, path))
    run(ui, "open with options")
    choose(ui, path)
    ui.fill(encoding="nonsense")
    assert not ui.form.ok.isEnabled()
    ui.submit(encoding="koi8-r", format="text", engine="grammar")
    assert (ui.text, notice(ui)) == (
        ">Привет, это старый файл\n",
        "The text is read as koi8-r, as you chose.",
    )
    assert ui.session.history.forest.engine == "grammar"


def test_importing_a_git_history(ui, tmp_path):
    from dulwich import porcelain

    path = tmp_path / "notes.txt"
    with porcelain.init(tmp_path) as repository:
        for text in ("one\n", "one\ntwo\n"):
            path.write_text(text)
            porcelain.add(repository, [path])
            porcelain.commit(repository, b"Edit", author=b"t <t>", committer=b"t <t>")
    run(ui, "import git")
    choose(ui, path)
    assert [str(v.strings["text"]) for v in ui.versions[1:]] == ["one\n", "one\ntwo\n"]


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # newer Qt deprecates this form
def test_dropped_files_open_and_the_string_exports(ui, tmp_path):
    paths, data = [tmp_path / "a.txt", tmp_path / "b.txt"], QMimeData()
    for path, text in zip(paths, ["ACGT", "ACGTT"], strict=True):
        path.write_text(text)
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0)
    QApplication.sendEvent(ui.editor.viewport(), QDragEnterEvent(QPoint(5, 5), *rest))
    QApplication.sendEvent(ui.editor.viewport(), QDropEvent(QPointF(5, 5), *rest))
    ui.settle()
    assert (len(ui.versions), ui.text) == (3, "ACGTT")
    for kind, name, content in [
        ("text", "o.txt", "ACGTT"),
        ("fasta", "o.fasta", ">text b.txt\nACGTT\n"),
    ]:
        run(ui, f"string as {kind}")
        choose(ui, tmp_path / "o")
        assert (tmp_path / name).read_text() == content


def test_a_screenshot_touches_no_journal_and_fails_in_one_line(ui, file, private_home):
    def shoot():
        command = [sys.executable, "-m", "explorer", file, "--screenshot", file.parent / "o.png"]
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    def listing():
        return {
            p: p.stat().st_mtime_ns for p in private_home.glob("feavl/*") if "conf" not in p.name
        }

    type_in(ui, "x")
    abandon(ui)
    before = listing()
    assert shoot().returncode == 0
    os.truncate(file, 5000)
    failed = shoot()
    lines = [line for line in failed.stderr.splitlines() if "This plugin" not in line]
    assert (failed.returncode, len(lines), "damaged" in lines[0]) == (1, 1, True)
    assert listing() == before


def test_saving_over_format_1_says_so_once(launch, file):
    ui = opened(launch(), file)
    upgraded = "upgraded from workspace format 1 to format 2, which earlier releases cannot open"
    for said in (f"work.feavl was {upgraded}.", ""):
        run(ui, "save")
        assert notice(ui) == said


def test_edits_made_before_the_base_is_written_are_recovered(launch, tmp_path, private_home):
    source = tmp_path / "long.txt"
    source.write_text("a line of text\n" * 14_000)
    ui = opened(launch(), source)
    type_in(ui, "new")
    text = str(ui.session.string)
    abandon(ui)
    (base,) = private_home.glob("feavl/*.journal-base")
    base.unlink()
    ui = greeted(launch)
    ui.answer("Recover")
    assert (str(ui.session.string), state(ui)) == (text, "unsaved")
    assert "new" in text
    assert len(list(private_home.glob("feavl/*.journal-base"))) == 1
