from dataclasses import replace

import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QLineEdit

from explorer.lab.experiments.catalogue import EXPERIMENTS, PRESETS, Preset
from explorer.lab.experiments.results import Point, Result

TINY = Preset("quick", 1000, (1,), 20, 50, 60, 60)


@pytest.fixture
def lab(ui, monkeypatch):
    monkeypatch.setitem(PRESETS, "quick", TINY)
    monkeypatch.setitem(PRESETS, "full", replace(TINY, operations=10**15, sampling=600, limit=600))
    assert "lab" not in ui.window.centre.made
    ui.keys("Ctrl+8")
    return ui.window.centre.made["lab"]


def legend(lab):
    return [label.text for _, label in lab.plot.plotItem.legend.items]


def export(ui, lab, button, path):
    ui.click(lab.buttons[button])
    dialog = next(each for each in lab.findChildren(QFileDialog) if each.isVisible())
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    ui.settle()


def test_a_run_fills_the_plot_point_by_point_and_exports_it(ui, lab, qtbot, tmp_path):
    ui.click(lab.tabs["nodes"])
    assert not lab.buttons["CSV…"].isEnabled()
    ui.click(lab.buttons["Run"])
    qtbot.waitUntil(lambda: bool(lab.result.points))
    assert lab.run
    assert list(lab.plot.listDataItems()[0].yData) == [lab.result.points[0].y]
    qtbot.waitUntil(lambda: not lab.run)
    assert lab.status.text() == "Measured 6 of 6 points."
    assert legend(lab)[0] == f"AVL tree: slope {lab.result.fit('avl').slope:.2f}"
    export(ui, lab, "CSV…", tmp_path / "points")
    assert (tmp_path / "points.csv").read_text(encoding="utf-8").count("measured") == 6
    export(ui, lab, "PNG…", tmp_path / "plot")
    image = QImage(str(tmp_path / "plot.png"))
    colours = {image.pixelColor(image.width() * 3 // 4, y).name() for y in range(image.height())}
    assert "#009e73" in colours  # the grammar's line
    export(ui, lab, "CSV…", tmp_path / "nowhere" / "points")
    assert "the points are still here" in ui.box.text()
    ui.answer("OK")


def test_the_papers_figures_are_marked_and_the_page_fits(ui, lab):
    for key, experiment in EXPERIMENTS.items():
        ui.click(lab.tabs[key])
        assert ("the paper's figures" in legend(lab)) == bool(experiment.stated)
        assert legend(lab)[:2] == ["AVL tree", "AVL grammar"]
        assert experiment.paper in lab.about.text()
    assert (ui.window.width(), ui.window.height()) == (1280, 720)


def test_skipped_points_are_explained(ui, lab, qtbot, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    ui.click(lab.tabs["size"])
    ui.click(lab.buttons["Run"])
    qtbot.waitUntil(lambda: not lab.run)
    assert lab.skipped.isVisible()
    assert "Skipped AVL grammar from n = 1,000: it would take about" in lab.skipped.text()
    monkeypatch.setenv("FEAVL_MEMORY_MB", "lots")
    ui.click(lab.buttons["Run"])
    assert "whole number of megabytes" in ui.box.text()
    ui.answer("OK")


@pytest.mark.parametrize("way", ["button", "escape", "closing"])
def test_stopping_ends_the_process(ui, lab, qtbot, way):
    ui.click(lab.presets["full"])
    ui.click(lab.buttons["Run all"])
    qtbot.waitUntil(lambda: lab.run.measurement is not None)
    process = lab.run.measurement.process
    assert process.poll() is None
    {
        "button": lambda: ui.click(lab.buttons["Cancel"]),
        "escape": lambda: ui.keys("Esc"),
        "closing": ui.window.close,
    }[way]()
    assert process.poll() is not None
    assert lab.status.text().startswith("Cancelled after 0 of")
    assert lab.buttons["Run"].isEnabled()


def test_the_spread_is_drawn_and_noise_is_announced(ui, lab):
    for high, noisy in (2.1, False), (20, True):
        points = [Point("avl", n, n, 2, 9, "", 1.9, high) for n in (100, 1000)]
        lab.results["edit", "quick"] = Result(EXPERIMENTS["edit"], TINY, points)
        ui.click(lab.tabs["edit"])
        assert list(lab.plot.listDataItems()[1].yData) == [1.9, high] * 2
        assert lab.noise.isVisible() == noisy
    assert "too noisy to trust" in lab.noise.text()
    assert legend(lab)[0] == "AVL tree: slope 0.00?"
