"""Figures from the window and from `feavl render`."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image, ImageColor, ImageSequence
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QRadioButton
from specimens import awkward, figures_of, slides_of

import explorer
from explorer.cli import main
from explorer.core import Forest
from explorer.lab import examples
from explorer.scene.palette import DARK, ROLE_COLOURS
from explorer.scene.primitives import Text
from explorer.ui.export import gif
from explorer.ui.export.figure_dialog import FigureDialog
from explorer.ui.export.figure_files import MOVING, STILL
from explorer.ui.toolkit.paint import width_of


@pytest.fixture
def version():
    return examples.branching(Forest("avl", seed=1))


@pytest.fixture
def render(qapp, version, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    explorer.save(version.history, "w.feavl")
    return lambda words: (main(["render", "w.feavl", *words.split()]), capsys.readouterr().err)


def pages(path):
    return len(re.findall(rb"/Type /Page\b", Path(path).read_bytes()))


def colours(picture):
    return {colour for _, colour in picture.convert("RGB").getcolors(1 << 16)}


def visible(ui, kind):
    return next(child for child in ui.window.findChildren(kind) if child.isVisible())


def pick(ui, *titles):
    for title in titles:
        radios = visible(ui, FigureDialog).findChildren(QRadioButton)
        ui.click(next(r for r in radios if r.isVisible() and title in r.text()), QPoint(8, 8))


def save(ui, path):
    ui.click(visible(ui, FigureDialog).save)
    chooser = visible(ui, QFileDialog)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    chooser.accept()
    ui.window.activateWindow()
    ui.settle()


@pytest.mark.parametrize("suffix", STILL | MOVING)
def test_a_figure_replaces_a_figure_but_no_other_file(render, suffix):
    target = Path("out" + suffix)
    assert render(f"2 -o {target}") == (0, "")
    first = target.read_bytes()
    assert render(f"3 -o {target}") == (0, "")
    assert target.read_bytes() != first
    target.write_text("my thesis")
    assert "choose another name" in render(f"3 -o {target}")[1]
    assert target.read_text() == "my thesis"


def test_painted_formats_hold_the_roles_and_the_steps(render, version):
    steps = len(slides_of(version))
    for words in ("-o a.png --theme dark", "-o a.gif", "-o a.pdf", "--step all -o b.pdf"):
        assert render(f"3 {words}") == (0, "")
    assert (pages("a.pdf"), pages("b.pdf")) == (1, steps)
    roles = {
        ImageColor.getrgb(fill)
        for fill, _, _ in map(ROLE_COLOURS.get, ("fresh", "copied", "rotated", "shared"))
    }
    dark = {ImageColor.getrgb(DARK.role(r)[0]) for r in ("fresh", "copied", "rotated", "shared")}
    with Image.open("a.png") as picture:
        assert dark <= colours(picture)
        assert picture.getpixel((0, 0)) == ImageColor.getrgb(DARK.card)
    with Image.open("a.gif") as film:
        frames = [(f.info["duration"], colours(f)) for f in ImageSequence.Iterator(film)]
    assert sum(pause > 500 for pause, _ in frames) == steps < len(frames)
    assert roles | {(255, 255, 255)} <= frames[-1][1]


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("3 --mode parent", "4 replaced"),
        ("3 --mode shared", "v3 with v2"),
        ("3 --engine grammar --mode shared", 'class="reference"'),
        ("3 --engine grammar --mode layered", 'class="edge right"'),
        ("3 --engine grammar --mode dag", 'class="half left"'),
        ("7 --graph", "final draft"),
        ("7 t", "v7 · t"),
        ("7 --step 2", "Step 2 of"),
        ("0", "No string."),
    ],
)
def test_flags_choose_the_picture(render, words, text):
    assert render(f"{words} -o a.SVG") == (0, "")
    assert text in Path("a.SVG").read_text("utf-8")


def test_a_derivation_has_a_leaf_for_each_character(render):
    render("3 --engine grammar -o dag.dot")
    render("3 --engine grammar --mode derivation -o tree.dot")
    leaves = [Path(name).read_text("utf-8").count('label="a"') for name in ("dag.dot", "tree.dot")]
    assert leaves == [1, 5]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("3 -o a.jpg", ".svg"),
        ("3 --step all -o a.png", "several steps"),
        ("3 --step 99 -o a.png", "from 1 to"),
        ("3 --graph -o a.gif", "steps of an edit"),
        ("0 -o a.html", "no edit"),
        ("7 -o a.svg", "name one"),
        ("3 nameless -o a.gif", "nameless"),
        ("3 -o no/a.svg", "no/a.svg"),
    ],
)
def test_a_mistake_gives_one_line_and_no_file(render, words, cause):
    status, complaint = render(words)
    assert (status, complaint.count("\n")) == (1, 1)
    assert cause in complaint
    assert os.listdir() == ["w.feavl"]


def test_a_gif_too_large_for_memory_is_refused(render, monkeypatch):
    monkeypatch.setattr(gif, "_MOST_PIXELS", 1_000_000)
    most = re.search(r"at most (\d+) steps", render("3 -o a.gif")[1])[1]
    assert render(f"3 --step 1-{most} -o a.gif") == (0, "")


def test_a_full_disk_leaves_the_old_figure(render, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    render("2 -o a.svg")
    before = Path("a.svg").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert render("3 -o a.svg") == (1, "feavl: a.svg: No space left on device\n")
    assert Path("a.svg").read_bytes() == before
    assert sorted(os.listdir()) == ["a.svg", "w.feavl"]


def test_rendering_needs_no_display_and_no_other_program(render):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and not k.startswith("QT_")}
    command = [sys.executable, "-m", "explorer", "render", "w.feavl", "3", "-o", "a.png"]
    done = subprocess.run(command, env=bare | {"PATH": ""}, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_no_text_runs_off_the_sheet(qapp, engine):
    version = awkward(engine)
    for label in (version.label, "W" * 200, "m" * 70):
        version.label = label
        for figure in figures_of(version):
            for mark in (mark for mark in figure.marks if isinstance(mark, Text)):
                width = width_of(mark.text, mark.size, bold=mark.bold, mono=mark.mono)
                assert 0 <= mark.x - mark.anchor * width <= figure.width - width, mark


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_the_window_exports_what_it_shows(ui, engine, tmp_path):
    ui.press(f"engine {engine}")
    ui.keys("Ctrl+3", "Ctrl+P")
    save(ui, tmp_path / "shared")
    source = (tmp_path / "shared.svg").read_text("utf-8")
    assert len(ui.window.structure.entries) >= 5
    for entry in ui.window.structure.entries:
        assert (f">{entry}<" in source) == (entry.count != 0)
    ui.keys("F8", "F8", "Ctrl+P")
    save(ui, tmp_path / "step.dot")
    assert "step 2 of" in (tmp_path / "step.dot").read_text("utf-8")
    ui.keys("Ctrl+P")
    pick(ui, "The steps", "PDF")
    save(ui, tmp_path / "steps")
    assert pages(tmp_path / "steps.pdf") == len(ui.window.stepper.film)


def test_copying_gives_a_picture_or_source(ui):
    clipboard = QApplication.clipboard()
    ui.keys("Ctrl+Alt+C")
    assert clipboard.image().width() > 500
    assert b"8 shared with v2" in clipboard.mimeData().data("image/svg+xml").data()
    ui.keys("Ctrl+P")
    pick(ui, "version graph", "TikZ picture")
    ui.click(visible(ui, FigureDialog).copy)
    assert r"final\ draft" in clipboard.text()
    assert not clipboard.mimeData().hasImage()


def test_the_dialog_says_why_it_cannot_export(ui, tmp_path):
    ui.window.commands["figure steps"].trigger()
    ui.settle()
    dialog = visible(ui, FigureDialog)
    dialog.steps.setFocus()
    dialog.steps.selectAll()
    ui.type("99")
    assert "run from 1 to" in dialog.outcome.text()
    assert not dialog.save.isEnabled()
    dialog.steps.selectAll()
    ui.type("2-4")
    save(ui, tmp_path / "steps.png")
    assert "cannot hold several steps" in ui.box.text()
    ui.answer("Cancel")
    assert not (tmp_path / "steps.png").exists()


def test_a_dark_gif_has_the_dark_colours_of_the_roles(render):
    assert render("3 -o a.gif --theme dark") == (0, "")
    with Image.open("a.gif") as film:
        seen = set().union(*map(colours, ImageSequence.Iterator(film)))
    roles = ("fresh", "copied", "rotated", "shared")
    assert {ImageColor.getrgb(DARK.role(role)[0]) for role in roles} <= seen


def test_a_slide_has_one_size_in_every_format(render):
    for name in ("a.svg", "a.png", "a.pdf", "a.tikz", "a.html"):
        assert render(f"3 --slide --step 8 -o {name}") == (0, "")
    assert render("3 --slide --tree-only --step 1 -o a.gif") == (0, "")
    for name, size in (("a.png", (2560, 1440)), ("a.gif", (1280, 720))):
        with Image.open(name) as picture:
            assert picture.size == size
    assert re.search(rb"/MediaBox \[0 0 960(\.0+)? 540(\.0+)?\]", Path("a.pdf").read_bytes())
    assert "(0,0) rectangle (1280,720)" in Path("a.tikz").read_text("utf-8")
    for name in ("a.svg", "a.html"):
        source = Path(name).read_text("utf-8")
        assert 'viewBox="0 0 1280 720"' in source
        assert min(map(float, re.findall('font-size="(.*?)"', source))) >= 1280 / 56
    assert "has no size" in render("3 --slide -o a.dot")[1]


def test_the_dialog_makes_a_slide_of_the_tree_alone(ui, tmp_path):
    ui.keys("F8", "F8", "Ctrl+P")
    dialog = visible(ui, FigureDialog)
    for box in (dialog.slide, dialog.tree_only):
        ui.click(box, QPoint(8, 8))
    assert dialog.outcome.text() == "1,280 × 720"
    save(ui, tmp_path / "step")
    source = (tmp_path / "step.svg").read_text("utf-8")
    assert 'viewBox="0 0 1280 720"' in source
    assert 'class="node' in source
    assert 'class="sentence"' not in source
