"""Recombine, on the example of two haplotypes. The mother lacks sites 8 and 9."""

import pytest
from PySide6.QtCore import Qt

from explorer.core import Create, Forest, History, Insert
from explorer.scene.sharing.choice import around

REFERENCE, MOTHER, FATHER = 1, 2, 3


@pytest.fixture
def mother(ui):
    ui.window.commands["example haplotypes"].trigger()
    ui.settle()
    ui.click_version(MOTHER)
    return ui


def test_a_clicked_site_is_the_same_site_in_the_other_version(mother):
    mother.keys("Alt+J")
    mother.click(mother.canvas, mother.between(14))
    mother.click_version(FATHER, Qt.KeyboardModifier.ControlModifier)
    assert mother.form.values() == {"site": "17", "version": "v3"}
    assert "the last 8 from v3 paternal" in mother.form.outcome.text()
    mother.submit()
    assert mother.text == "GACTACACTTAACC" + "ATGCAGCG"
    child = mother.session.version
    assert mother.session.span == (14, 14)
    assert list(around(child)) == [REFERENCE, MOTHER, FATHER, child.id]
    assert (child.parent.id, [link.id for link in child.links]) == (MOTHER, [FATHER])
    assert "fresh" not in map(child.role, child.new_nodes())


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"version": "maternal"}, "another version"),
        ({"version": "0"}, "no string s in v0"),
        ({"site": "25"}, "outside 1 to 24"),
    ],
)
def test_the_form_says_what_is_wrong(mother, values, words):
    mother.keys("Alt+J")
    mother.fill(**values)
    assert words in mother.form.outcome.text()
    assert not mother.form.ok.isEnabled()


def test_plain_text_is_cut_at_the_matching_place_too(ui):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "one two"))
    history.apply(first, Insert("s", 7, " three"))
    ui.open(history.apply(first, Insert("s", 0, "zero ")))
    ui.keys("Alt+J")
    ui.submit(at=9)
    assert ui.text == "zero one two three"


def test_the_lce_against_all_is_listed_longest_first_from_the_same_site(mother):
    mother.session.select(10, 10)  # site 13
    mother.keys("Ctrl+Shift+K")
    mother.click(mother.window.versions.to_findings)
    view = mother.window.centre.findings.list
    assert view.isVisible()
    assert [view.listing.cells(row)[:2] for row in range(3)] == [(12, "v1"), (4, "v3"), (4, "v4")]
    assert view.listing.target(1) == (FATHER, "s", (16, 12))
