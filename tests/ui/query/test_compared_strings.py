import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from explorer.core import Create, Drop, Forest, History, Insert, Replace

BASES = "".join(random.Random(2).choices("ACGT", k=200)) + "A" + "GATTC" * 20
SAMPLE = BASES[39:100] + "N" * 10 + BASES[110:200] + "G" + BASES[201:]


def history_of(*edits):
    history = History(Forest("avl"))
    for edit in edits:
        history.apply(history.versions[-1], edit)
    return history


def compare(ui, **values):
    ui.keys("Ctrl+K")
    ui.submit(**values)
    ui.settle()
    return ui.window.centre.differences


def changes(page):
    return [page.list.listing.cells(k)[0] for k in range(page.list.listing.length)]


@pytest.mark.parametrize(("selected", "other"), [("ref", "sample"), ("sample", "ref")])
def test_the_earlier_string_is_the_reference_until_swapped(ui, selected, other):
    ui.open(history_of([Create("ref", BASES), Create("sample", SAMPLE)]).versions[1])
    ui.session.show(ui.session.version, selected)
    page = compare(ui, version=other)
    assert (page.names[0].text(), changes(page)) == ("Reference: ref", ["A201G"])
    assert page.summary.text().startswith("49 sites missing")
    assert "1–39 right, 101–110 right." in page.summary.text()
    assert "".join(row.sides[1].text for row in page.lines.rows) == "-" * 39 + SAMPLE
    page.list.chosen.emit(0)
    assert ui.session.span == ((200, 201) if selected == "ref" else (161, 162))
    ui.press("swap sides")
    ui.settle()
    assert (page.names[0].text(), changes(page)) == ("Reference: sample", ["G162A"])


@pytest.mark.parametrize("reference_first", [True, False])
def test_a_lone_sequence_is_the_reference_of_a_collection(ui, reference_first):
    many = [Create("first", BASES), Create("sample", SAMPLE)]
    if reference_first:
        history = history_of(Create("ref", BASES), [Drop("ref"), *many])
    else:
        history = history_of(many, [Drop("first"), Drop("sample"), Create("ref", BASES)])
    lone, collection = (1, 2) if reference_first else (2, 1)
    ui.open(history.versions[lone])
    assert changes(compare(ui, version=f"v{collection}:sample")) == ["A201G"]
    ui.session.show(history.versions[collection], "sample")
    page = compare(ui, version=f"v{lone}")
    assert (page.names[0].text(), changes(page)) == (f"Reference: ref  in v{lone}", ["A201G"])


def test_relatives_are_numbered_in_the_sites_of_their_reference(ui):
    history = history_of(Create("s", BASES), Insert("s", 9, "TTT"), Replace("s", 203, 204, "G"))
    ui.open(history.versions[2])
    page = compare(ui, version="v3")
    assert changes(page) == ["A201G"]
    assert page.names[0].text().startswith("Reference: v2")
    assert page.summary.text().startswith("Sites are those of s in v1.")
    rows = page.lines.rows
    assert [line.number for line in rows[1].sides] == [rows.width - 2] * 2


def test_a_click_chooses_the_nearest_difference_of_a_row_and_inline_stacks_it(ui):
    ui.open(
        history_of(Create("s", BASES), [Replace("s", at, at + 1, "-") for at in (1, 20)]).versions[
            2
        ]
    )
    page = compare(ui, version="v1")
    (_, box), (_, plain), *_ = page.lines.rows_in_view()
    ui.click(page.lines.viewport(), QPoint(int(box.right()) - 9, int(box.center().y())))
    assert (page.current, ui.session.span) == (1, (20, 21))
    ui.press("inline")
    (_, box), (_, below), *_ = page.lines.rows_in_view()
    assert box.height() == 2 * below.height() == 2 * plain.height()


@pytest.mark.parametrize("side", [0, 1])
def test_applying_a_difference_keeps_the_sides(ui, side):
    ui.open(history_of([Create("ref", BASES), Create("sample", SAMPLE)]).versions[1])
    page = compare(ui)
    ui.press("swap sides")
    ui.settle()
    ui.press(f"apply to {side}")
    ui.settle()
    assert [end.key for end in page.ends] == [(2, "sample"), (2, "ref")]
    assert page.title.text() == "No difference"


def test_the_strings_can_be_browsed_with_the_arrow_keys(ui):
    ui.open(history_of([Create(name, BASES) for name in "abcd"]).versions[1])
    ui.keys("Ctrl+K")
    line = ui.window.form_dock.form.fields["version"]
    QTest.keyClick(line, Qt.Key.Key_Down)
    popup = line.completer().popup()
    for name in "bcd":
        QTest.keyClick(popup, Qt.Key.Key_Down)
        ui.settle()
        assert (line.text(), popup.isVisible()) == (name, True)
    popup.hide()
