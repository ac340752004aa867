import pytest

import explorer
from explorer.core import Insert


@pytest.fixture
def file(ui, tmp_path):
    path = tmp_path / "work.feavl"
    explorer.save(ui.session.history, path)
    ui.window.documents.open_files([path])
    ui.settle()
    return path


def rewrite(ui, file, qtbot):
    banner, history = ui.window.documents.banner, explorer.load(file)
    banner.hide()
    history.apply(history.versions[1], Insert("s", 0, "script "))
    explorer.save(history, file)
    qtbot.waitUntil(banner.offer.isVisible)
    assert banner.offer.text() == "Reload"
    return banner.offer


def test_each_rewrite_is_offered_and_the_selection_stays(ui, file, qtbot):
    ui.click(rewrite(ui, file, qtbot))
    assert (len(ui.versions), ui.text) == (10, "script abracadabra")
    ui.session.show(ui.versions[2])
    rewrite(ui, file, qtbot)
    ui.click(rewrite(ui, file, qtbot))
    assert (len(ui.versions), ui.session.version.id, ui.box) == (12, 2, None)
    assert not ui.window.documents.autosave.unsaved
    assert not ui.window.documents.banner.isVisible()


def test_edits_of_the_window_are_not_given_up_unasked(ui, file, qtbot):
    ui.type("mine")
    offer = rewrite(ui, file, qtbot)
    ui.click(offer)
    ui.answer("Cancel")
    assert "mine" in ui.text
    ui.click(offer)
    ui.answer("Discard")
    assert ui.text == "script abracadabra"


def test_the_window_is_not_offered_its_own_save(ui, file):
    ui.type("mine")
    ui.keys("Ctrl+S")
    ui.window.documents.autosave.check_file()
    assert not ui.window.documents.banner.isVisible()
