"""The Reading layout, on a small history with commits."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton

import explorer
from explorer.core import Create, Forest, History, Insert, Replace
from explorer.core.interface import Credit, ledger, set_credit
from explorer.formats.workspace import file as workspace
from explorer.scene.primitives import Text
from explorer.ui.toolkit.paint import width_of

TEXT = "".join(f"line {k}\n" for k in range(1, 81))


def commits():
    """v4 merges v3 into v2."""
    history = History(Forest("avl"))

    def commit(parent, edit, author, day, note, body="", links=()):
        made = history.apply(history.versions[parent], edit, note=note, links=links)
        date = f"2020-01-{day:02}T10:30:00+01:00"
        set_credit(made, Credit(f"{author} <a@example.org>", date, f"{day:040}", body))
        return made

    commit(0, Create("s", TEXT), "first", 1, "Begin")
    commit(1, Replace("s", 7, 11, "LINE"), "<b>second", 2, "Shout")
    side = commit(1, Insert("s", 21, "a line from the side\n"), "third", 3, "Add a line")
    merge = Insert("s", 21, "a line from the side\n")
    return commit(2, merge, "first", 4, "Merge", "Why it\nwas <i>merged", [side])


@pytest.fixture
def reading(ui):
    ui.open(commits())
    ui.press("page reading")
    ui.settle()
    return ui


def long_workspace(path):
    history = History(Forest("avl"))
    history.apply(history.root, Create("s", TEXT))
    for k in range(30):
        history.apply(history.versions[-1], Insert("s", k, "x"))
    workspace.save(history, path)
    return path


def open_file(ui, path):
    ui.window.documents.open_files([path])
    ui.settle()


def widths(ui):
    return [(panel.isVisible(), panel.width()) for panel in ui.window.panels]


def test_it_gives_the_room_to_versions_and_text_and_one_click_gives_it_back(ui):
    ui.open(commits())
    ui.settle()
    window, before, rows = ui.window, widths(ui), ui.editor.page
    ui.press("page reading")
    ui.settle()
    assert [panel for panel in window.panels if panel.isVisible()] == [window.versions, window.text]
    assert window.versions.width() > 400
    assert ui.editor.page >= max(18, 3 * rows)
    ui.click(window.centre.details.sketch)
    ui.settle()
    assert window.structure.isVisible()
    assert (widths(ui), ui.editor.page) == (before, rows)


def test_the_details_tell_of_the_selected_commit(reading):
    details = reading.window.centre.details
    details.list_changes()
    assert details.title.text() == "v4  Merge"
    assert details.byline.text() == "first · 2020-01-04 10:30"
    assert details.message.text() == "Why it\nwas <i>merged"
    assert details.summary.text() == "1 change, +1 −0 lines"
    assert details.changes.listing.cells(0) == ("4", "", "a line from the side\n")
    reading.click(details.changes.viewport(), QPoint(20, 8))
    assert reading.session.span == (21, 42)
    links = [link for link in details.parents if link.isVisible()]
    assert [link.text() for link in links] == ["Parent v2", "Merges v3"]
    reading.click(links[1])
    assert reading.session.version.id == 3
    reading.click_version(2)
    details.list_changes()
    cells = [details.changes.model().index(0, column) for column in (1, 2)]
    assert [cell.data() for cell in cells] == ["line 2↵", "LINE 2↵"]
    assert [details.changes.itemDelegate().marked(cell) for cell in cells] == [[(0, 4)]] * 2


def test_the_sketch_has_the_versions_own_nodes(reading):
    reading.click_version(2)
    version, sketch = reading.session.version, reading.window.centre.details.sketch
    own = [glyph.node for glyph in sketch.scene.glyphs if glyph.role != "shared"]
    assert own
    assert all(version.role(node) != "shared" for node in own)
    drawn = [mark for mark in sketch.marks() if mark.classes not in ("", "node shared")]
    assert len(drawn) == len(own)
    assert all(0 < mark.x < sketch.width() and 0 < mark.y < sketch.height() for mark in drawn)
    key = reading.window.centre.details.key
    words = [mark for mark in key.marks() if isinstance(mark, Text)]
    assert {mark.text for mark in words} - {"folded"} == {g.role for g in sketch.scene.glyphs}
    assert all(mark.x + width_of(mark.text, mark.size) <= key.width() for mark in words)


def test_the_margin_names_who_last_changed_each_line_and_leads_there(reading):
    margin = reading.window.text.margin
    reading.editor.scroll_to(0)
    assert [change.writer for change in margin.changes()[:6]] == [1, 2, 1, 3, 1, 1]
    words = [mark.text for mark in margin.marks() if isinstance(mark, Text)]
    assert words[::2] == ["first", "<b>second", "first", "third", "first"]
    assert words[7] == "2020-01-03"
    reading.click(margin, QPoint(10, round(3.5 * reading.editor.rows.height)))
    assert reading.session.version.id == 3


def test_other_pages_close_to_it_and_steps_leave_it(reading):
    centre = reading.window.centre
    reading.keys("Ctrl+6")
    reading.settle()
    assert centre.differences.height() > 400
    reading.press("close page")
    assert centre.details.isVisible()
    reading.keys("Alt+Home")
    assert reading.window.structure.isVisible()
    assert reading.window.steps.isVisible()


def test_a_query_brings_its_panel_and_typing_still_edits(reading):
    reading.type("z")
    assert len(reading.versions) == 6
    reading.press("lce")
    assert reading.window.query_panel.isVisible()
    reading.keys("Esc")
    assert not reading.window.query_panel.isVisible()


def test_it_is_offered_once_and_remembered_for_each_workspace(launch, tmp_path):
    ui = launch()
    one, other = (long_workspace(tmp_path / name) for name in ("one.feavl", "other.feavl"))
    offer, before = ui.window.reading.offer, widths(ui)
    open_file(ui, other)
    assert offer.isVisible()
    open_file(ui, other)
    assert not offer.isVisible()
    open_file(ui, one)
    ui.click(offer.offer)
    assert ui.window.centre.details.isVisible()
    open_file(ui, other)
    assert ui.window.structure.isVisible()
    open_file(ui, one)
    ui.window.documents.saver.write(tmp_path / "copy.feavl", None)
    ui.window.close()
    again = launch()
    again.settle()
    assert widths(again) == before
    open_file(again, tmp_path / "copy.feavl")
    assert again.window.centre.details.isVisible()
    (tmp_path / "short.txt").write_text("one version")
    open_file(again, tmp_path / "short.txt")
    assert again.window.structure.isVisible()


def test_a_commits_message_is_saved_with_it(tmp_path):
    workspace.save(commits().history, tmp_path / "commits.feavl")
    credit = ledger(explorer.load(tmp_path / "commits.feavl")).credit
    assert [credit[k].body for k in (3, 4)] == ["", "Why it\nwas <i>merged"]


def test_find_leads_to_all_versions_and_the_list_can_be_shown_again(reading):
    reading.keys("Ctrl+F")
    reading.fill(text="side")
    buttons = reading.form.findChildren(QPushButton)
    reading.click(next(each for each in buttons if "all versions" in each.text()))
    centre, versions = reading.window.centre, reading.window.versions
    assert centre.findings.title.text() == "“side” is in 2 versions"
    reading.press("page overview")
    reading.press("close page")
    assert centre.findings.isVisible()
    reading.press("close page")
    reading.click(versions.to_findings)
    assert centre.findings.isVisible()
    reading.click(versions.uncolour)
    assert (reading.window.filters.colouring, versions.uncolour.isVisible()) == (None, False)


def test_dragging_one_version_onto_another_shows_their_differences(reading):
    graph = reading.graph
    reading.drag(graph.viewport(), graph.point_of(2), graph.point_of(3))
    assert reading.window.centre.differences.isVisible()
    assert "v3  2020-01-03" in reading.window.centre.differences.names[1].text()
    reading.press("close page")
    reading.click(reading.window.centre.details.to_tree)
    assert (reading.session.compared, reading.window.structure.isVisible()) == (None, True)


def test_a_click_on_the_sliders_track_goes_there(reading):
    slider = reading.window.versions.player.slider
    reading.click(slider, QPoint(slider.width() // 3, slider.height() // 2))
    assert reading.session.version.id == 1


def test_the_editor_keeps_the_keys_when_steps_leave_the_layout(reading):
    assert reading.editor.hasFocus()
    reading.keys("Alt+Home")
    assert reading.window.structure.isVisible()
    assert reading.editor.hasFocus()
