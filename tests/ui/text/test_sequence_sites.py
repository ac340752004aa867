"""The window counts a sequence in the sites of its reference."""

import pytest

from explorer.core import Create, Delete, Forest, History, Insert

NAME = "chr20:1001-1240"


@pytest.fixture
def versions(ui):
    history = History(Forest("avl"))
    reference = history.apply(history.root, Create(NAME, "ACGTTGCAAGCT" * 20))
    history.apply(reference, Delete(NAME, 0, 5))
    history.apply(reference, Insert(NAME, 2, "GGG"))
    ui.open(reference)
    return history.versions


def test_the_selection_keeps_its_sites_past_a_version_that_lacks_them(ui, versions):
    ui.session.select(3, 8)
    spans = []
    for number in (2, 3, 1):
        ui.session.show(versions[number])
        spans.append(ui.session.span)
    assert spans == [(0, 3), (6, 11), (3, 8)]
    assert ui.session.site_chosen
    ui.session.show(versions[2], span=(0, 0))
    assert ui.editor.gutter.numbers()[0] == 1006
    assert ui.window.text.place.text() == "0 of 235 (site 1,006)"


@pytest.mark.parametrize(("site", "at"), [("1,010", 12), ("1002+2", 3), ("T1004C", 6), ("@7", 7)])
def test_going_to_a_site(ui, versions, site, at):
    ui.session.show(versions[3])
    ui.window.commands["go to position"].trigger()
    ui.submit(site=site)
    assert ui.session.span == (at, at)


def test_b_is_offered_at_the_same_site(ui, versions):
    query = ui.window.query
    ui.session.select(20, 20)
    query.begin(False)
    ui.session.show(versions[2])
    ui.window.query_panel.same_site.trigger()
    assert (query.ends["B"], query.answer.common, query.same_site()) == ((2, NAME, 15), 220, None)
    ui.session.compare(versions[3])
    query.begin(False)
    assert query.ends["B"] == (3, NAME, 23)
