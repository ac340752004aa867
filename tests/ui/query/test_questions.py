import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import explorer
from explorer.core import Create, Delete, Forest, History, Insert, Replace
from explorer.core.analysis import gaps, tally
from explorer.core.interface import Credit, set_credit
from explorer.scene.primitives import Shape, Text
from explorer.scene.versions.presence import ABSENT, PRESENT


def chain(*edits):
    history = History(Forest("avl"))
    for edit in edits:
        history.apply(history.versions[-1], edit)
    return history.versions[-1]


def run(ui, key):
    ui.window.commands[key].trigger()
    ui.settle()


def cells(view):
    return list(map(view.listing.cells, range(view.listing.length)))


def click_row(ui, view, row):
    ui.click(view.viewport(), view.visualRect(view.model().index(row, 0)).center())


def drawn(ui):
    names = (
        mark.text.split()[0] for mark in ui.graph.marks() if isinstance(mark, Text) and mark.text
    )
    return {name for name in names if name[0] == "v" and name[1:].isdigit()}


def test_origins_name_the_writer_and_lead_to_it(ui):
    ui.open(chain(Create("s", "one three"), Insert("s", 4, "two "), Insert("s", 0, "zero ")))
    set_credit(ui.versions[2], Credit("<b>Author</b>", "2020-01-02T03:04:05+00:00", "0" * 40))
    ui.press("origins")
    highlights = list(ui.window.text.origins.highlights(0, 18))
    assert [wash[:2] for wash in highlights] == [(0, 5), (5, 9), (9, 13), (13, 18)]
    assert len({wash[2] for wash in highlights}) == 3
    QTest.mouseMove(ui.window.windowHandle(), ui.editor.viewport().mapTo(ui.window, ui.gap(10)))
    assert "v2" in ui.window.text.hint.text()
    assert "<b>Author</b>, 2020-01-02" in ui.window.text.hint.text()
    ui.click_text(10)
    assert (ui.session.version.id, ui.session.span) == (2, (5, 6))


def test_who_changed_a_site(ui):
    ui.open(chain(Create("s", "ACGT"), Replace("s", 2, 3, "A"), Replace("s", 0, 1, "T")))
    ui.session.select(2, 2)
    run(ui, "who changed")
    view = ui.window.centre.findings.list
    assert [row[:3] for row in cells(view)] == [("v1", "G", 3), ("v2", "A", 3)]
    click_row(ui, view, 0)
    assert (ui.session.version.id, ui.session.span) == (1, (2, 3))


def test_find_counts_and_searches_every_version(ui):
    ui.open(chain(Create("s", "ban"), Insert("s", 3, "ana"), Create("t", "ana")))
    ui.session.show(ui.versions[3], "s", (0, 0))
    run(ui, "find")
    ui.submit(text="ana")
    assert ui.window.status.currentMessage() == "“ana”: 1 of 2 occurrences"
    run(ui, "find everywhere")
    ui.submit(text="ana")
    ui.window.centre.findings.holders.trigger()
    view = ui.window.centre.findings.list
    assert [row[:4] for row in cells(view)] == [
        ("v2", "s", 2, 1),
        ("v3", "s", 2, 1),
        ("v3", "t", 1, 0),
    ]
    assert ui.window.filters.matches.tolist() == [2, 3]
    click_row(ui, view, 2)
    assert (ui.session.name, ui.session.span) == ("t", (0, 3))


@pytest.mark.parametrize("face", ["cards", "list"])
def test_a_search_lists_and_colours_where_a_text_came_and_went(ui, face):
    edits = Insert("s", 4, "two "), Insert("s", 0, "zero "), Delete("s", 9, 13)
    ui.open(chain(Create("s", "one three"), *edits))
    set_credit(ui.versions[4], Credit("Ada", "2020-01-02T03:04:05+00:00", "0" * 40))
    ui.press(f"versions as {face}")
    run(ui, "find everywhere")
    ui.submit(text="two")
    page, key = ui.window.centre.findings, ui.window.versions.presence
    assert [row[:5] for row in cells(page.list)] == [
        ("v2", "appeared", "0 → 1", "", ""),
        ("v4", "vanished", "1 → 0", "Ada", "2020-01-02"),
    ]
    fills = [mark.fill for mark in ui.graph.marks() if isinstance(mark, Shape)]
    assert (fills.count(PRESENT), fills.count(ABSENT)) == (2, 3)
    words = [mark.text for mark in key.marks() if isinstance(mark, Text)]
    assert (key.isVisible(), words) == (True, ["“two”:", "present", "absent", "came or went"])
    click_row(ui, page.list, 1)
    assert (ui.session.version.id, ui.session.span) == (4, (9, 9))
    ui.click(ui.window.versions.uncolour)
    assert (key.isVisible(), ui.window.filters.matches) == (False, None)


def test_find_marks_a_match_across_its_gap_and_counts_once(ui, monkeypatch):
    ui.open(chain(Create("s", "TTAC--GTTACGT" + "CATTC" * 4000)))
    ui.session.select(0, 0)
    run(ui, "find")
    ui.submit(text="ACG")
    assert ui.session.span == (2, 7)
    assert ui.window.status.currentMessage() == "“ACG”: 1 of 2 occurrences, across 2 gap sites"
    read, spell = [], tally.spell
    monkeypatch.setattr(tally, "spell", lambda *range_: read.append(text := spell(*range_)) or text)
    monkeypatch.setattr(gaps, "spell", tally.spell)
    run(ui, "find next")
    assert ui.session.span == (9, 12)
    assert 0 < sum(map(len, read)) < 3000
    run(ui, "find")
    ui.submit(text="C--G")
    assert ui.session.span == (3, 7)
    assert ui.window.status.currentMessage() == "“C--G”: 1 of 1 occurrence"


def test_differences_are_listed_copied_and_saved(ui, tmp_path):
    ui.open(chain(Create("s", "ACGTACGT"), [Replace("s", 1, 3, "TT"), Replace("s", 7, 8, "A")]))
    ui.menu(ui.graph.viewport(), ui.graph.point_of(2), "List what")
    ui.settle()
    page = ui.window.centre.differences
    click_row(ui, page.list, 2)
    assert page.title.text() == "3 of 3 differences"
    assert ui.session.span == (7, 8)
    page.list.copy.trigger()
    ui.settle()
    assert QApplication.clipboard().text().splitlines()[1] == "C2T\t2\tC\tT"
    page.list.write(tmp_path / "list.csv")
    ui.settle()
    lines = (tmp_path / "list.csv").read_text().splitlines()
    assert lines == ["change,site,in v1,in v2", "C2T,2,C,T", "G3T,3,G,T", "T8A,8,T,A"]


def test_strings_of_one_version_are_compared(ui):
    ui.open(chain([Create("a", "ACGT"), Create("b", "AGGT"), Create("c", "ACGA")]))
    ui.session.select(0, 0)
    ui.menu(ui.window.text.chooser, QPoint(5, 5), "LCE against all strings")
    assert cells(ui.window.centre.findings.list) == [(3, 4, "c"), (1, 4, "b")]
    ui.menu(ui.window.text.chooser, QPoint(5, 5), "Compare with")
    ui.submit()
    ui.settle()
    assert cells(ui.window.centre.differences.list) == [("C2G", 2, "C", "G")]


def test_the_gutter_counts_lines_or_positions(ui):
    ui.open(chain(Create("s", "".join(f"line {k}\n" for k in range(1, 500)))))
    ui.editor.scroll_to(ui.text.index("line 300"))
    assert ui.editor.gutter.numbers()[:2] == [300, 301]
    ui.open(chain(Create("s", "x" * 400 + "\nlast")))
    ui.settle()
    ui.editor.scroll_to(0)
    assert ui.editor.gutter.numbers()[:2] == [1, None]
    ui.open(chain(Create("s", "ACGT" * 500)))
    ui.editor.scroll_to(0)
    assert ui.editor.gutter.numbers()[:2] == [1, ui.editor.rows.columns + 1]


def test_typing_never_switches_the_margin_to_sites(ui):
    run(ui, "new")
    for char in "abaababaabaab" * 4:
        ui.type(char)
        assert ui.editor.gutter.numbers()[0] == 0


@pytest.mark.parametrize("face", ["cards", "list"])
def test_discarding_hides_at_once_and_can_be_undone(ui, face):
    ui.press(f"versions as {face}")
    before = drawn(ui)
    ui.menu(ui.graph.viewport(), ui.graph.point_of(3), "Discard")
    gone = {f"v{k}" for k in range(9) if not ui.session.outline.shows(k)}
    assert {"v3", *(f"v{child.id}" for child in ui.versions[3].children)} <= gone
    assert (drawn(ui), ui.session.version.id) == (before - gone, 2)
    assert ui.window.documents.autosave.unsaved
    ui.window.activateWindow()
    ui.settle()
    ui.keys("Ctrl+Z")
    assert (drawn(ui), ui.session.version.id, ui.versions[3].discarded) == (before, 3, False)
    ui.graph.setFocus()
    ui.keys("Del")
    run(ui, "show discarded")
    assert drawn(ui) == before
    ui.menu(ui.graph.viewport(), ui.graph.point_of(3), "Restore")
    assert not ui.versions[3].discarded


def test_going_to_a_hidden_version_shows_it(ui):
    ui.click_version(3)
    run(ui, "discard")
    ui.session.show(ui.versions[3])
    ui.settle()
    assert ui.window.commands["show discarded"].isChecked()
    assert "discarded" in ui.window.structure.title.text()


def test_a_clean_copy_lacks_the_discarded_text(ui, tmp_path):
    ui.open(chain(Create("s", "kept"), Insert("s", 0, "secret")))
    run(ui, "discard")
    ui.window.documents.saver.write_clean(tmp_path / "clean.feavl")
    ui.settle()
    assert [v.edit for v in explorer.load(tmp_path / "clean.feavl").versions[1:]] == [
        Create("s", "kept")
    ]
    assert len(ui.versions) == 3


def test_a_mutation_leads_to_its_site_and_its_row(ui):
    ui.open(chain(Create("s", "ACGTACGT"), [Replace("s", 1, 2, "T"), Replace("s", 5, 6, "A")]))
    ui.window.filters.search("C6A")
    ui.settle()
    ui.window.filters.next_match()
    assert (ui.session.version.id, ui.session.span) == (2, (5, 6))
    assert ui.window.text.place.text().startswith("site 6 ·")
    run(ui, "list changes")
    assert ui.window.centre.differences.title.text() == "2 of 2 differences"
