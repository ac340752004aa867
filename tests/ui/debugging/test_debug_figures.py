import json
import re

import pytest
from balancing import LOST
from own_trees import CORRUPTING
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QRadioButton
from slide_faults import faults
from specimens import texts

from explorer.lab.debugging.examination import examine_file
from explorer.lab.debugging.report_film import ReportFilm
from explorer.scene.export.figure import Look
from explorer.scene.export.slides import Slides, chosen_steps
from explorer.ui.export.figure_dialog import FigureDialog
from explorer.ui.export.figure_files import MOVING, STILL, encode, is_figure

NODES = [{"id": 1, "label": "<one>", "left": 2}, {"id": 2, "label": "two", "right": 1}]
FILES = {  # the source, its operations, and words in the picture of the fault
    "ours.py": (LOST, None, "first bad node"),
    "tree.py": (CORRUPTING, "+1 +2 +4 +3 -1", "old, yet changed"),
    "log.jsonl": (json.dumps({"roots": {"t": 1}, "nodes": NODES}), None, "in a cycle"),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("debugged")
    for name, (source, _, _) in FILES.items():
        (folder / name).write_text(source)
    return {name: examine_file(folder / name, "avl", operations=FILES[name][1]) for name in FILES}


def shown(debugger, kind):
    return next(child for child in debugger.findChildren(kind) if child.isVisible())


def save(ui, debugger, path, choice="", as_slide=False):
    debugger.commands["figure export"].trigger()
    dialog = shown(debugger, FigureDialog)
    dialog.slide.setChecked(as_slide)
    next(each for each in dialog.findChildren(QRadioButton) if choice in each.text()).click()
    debugger.file.jobs.finish()
    dialog.save.click()
    chooser = shown(debugger, QFileDialog)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    chooser.setOption(QFileDialog.Option.DontConfirmOverwrite)
    chooser.accept()
    debugger.file.jobs.finish()
    ui.settle()


@pytest.mark.parametrize("name", FILES)
def test_every_kind_of_file_goes_into_every_format(qapp, reports, name):
    steps = reports[name].cards[-1].steps if reports[name].cards else reports[name]
    fault = steps.fault_step
    slides = Slides(chosen_steps(ReportFilm(steps), range(fault - 1, fault + 1)), Look())
    files = {suffix: encode(slides.figure(1), suffix) for suffix in STILL}
    assert all(FILES[name][2].encode() in files[suffix] for suffix in (".svg", ".dot"))
    assert all(map(is_figure, [*files.values(), *(encode(slides, each) for each in MOVING)]))
    for alone in (False, True):
        slide = Slides([(ReportFilm(steps), fault)], Look(slide=True, tree_only=alone)).figure(0)
        assert not faults(slide)
        assert any(mark.classes == "sentence" for mark in slide.marks) != alone
    if name == "log.jsonl":
        assert files[".dot"].count(b'style="dashed"') == 1
        assert b'label="<one>"' in files[".dot"]


@pytest.mark.parametrize("slide", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_a_step_says_what_is_wrong(reports, name, slide):
    steps = reports[name].cards[-1].steps if reports[name].cards else reports[name]
    figure = Slides([(ReportFilm(steps), 0)], Look(slide=slide)).figure(0)
    assert f"Verdict: {steps.message}" in " ".join(texts(figure))


def test_the_heights_of_loose_nodes_keep_apart(qapp, reports):
    film = ReportFilm(reports["tree.py"].cards[-1].steps)
    for figure in Slides(chosen_steps(film, range(28, 32)), Look(slide=True)):
        assert faults(figure) == []
        assert any(re.fullmatch(r"Line \d+ of tree.py:", text) for text in texts(figure))


def test_the_window_saves_and_copies_the_steps_that_it_shows(ui, debugger, reports, tmp_path):
    assert not debugger.commands["figure export"].isEnabled()
    debugger.file.adopt(report := reports["ours.py"])
    save(ui, debugger, tmp_path / "one.svg")
    one = (tmp_path / "one.svg").read_text("utf-8")
    assert f"Step {report.fault_step + 1} of" in one
    assert "lower = make(None, node, node.right)" in one
    assert "one.svg" in debugger.name.text()
    save(ui, debugger, tmp_path / "all.html", "The steps")
    assert (tmp_path / "all.html").read_text("utf-8").count("<svg") == len(report.moments)
    save(ui, debugger, tmp_path / "slide.svg", as_slide=True)
    assert 'width="1280" height="720"' in (tmp_path / "slide.svg").read_text("utf-8")
    debugger.commands["copy figure"].trigger()
    debugger.file.jobs.finish()
    assert QApplication.clipboard().mimeData().data("image/svg+xml").data().decode() == one
    QApplication.clipboard().clear()
    save(ui, debugger, report.path)
    box = shown(debugger, QMessageBox)
    assert "is being debugged" in box.text()
    box.reject()
    assert report.path.read_text() == LOST


def test_the_rest_of_a_long_line_is_indented_beyond_its_start(ui, debugger, reports):
    debugger.file.adopt(reports["ours.py"])
    view, source = debugger.source, "        x = " + "left + " * 40 + "1\ny = 2"
    view.set_source(source)
    for width in (1300, 1000):
        debugger.resize(width, 700)
        ui.settle()
        view.grab()
        block = view.document().firstBlock()
        first, *rest = map(block.layout().lineAt, range(block.lineCount()))
        assert len(rest) > 2
        assert all(row.x() > first.cursorToX(12)[0] for row in rest)
        assert all(row.naturalTextRect().right() <= view.viewport().width() for row in rest)
        assert view.blockBoundingGeometry(block.next()).top() >= rest[-1].rect().bottom()
    assert view.toPlainText() == source
