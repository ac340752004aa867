import csv
import random

import pytest

from explorer.core import Create, Forest, History, Replace
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import Lines, differences_listing
from explorer.scene.findings.listing import Listing
from explorer.scene.findings.occurrences import find_everywhere
from explorer.scene.findings.questions import strings_listing, writers_listing
from explorer.scene.versions.search import matching
from explorer.scene.words import Numbering

BASES = "".join(random.Random(1).choices("ACGT", k=400))


def rows(a, b):
    comparison = StringDiff(*map(Forest("avl").make_string, (a, b)))
    listing = differences_listing(comparison, ("v1", "v2"))
    return list(map(listing.cells, range(listing.length)))


def test_lines_and_columns():
    text = "a\n\n" + "b" * 900 + "\nlast"
    string, lines = Forest("avl").make_string(text), Lines()
    for at in range(len(text) + 1):
        assert lines.place(string, at) == (
            text.count("\n", 0, at) + 1,
            at - text.rfind("\n", 0, at),
        )
    assert rows("one\ntwo 1\n", "one\ntwo 2\n") == [(2, 5, 2, 5, "1", "2")]


def test_each_site_of_aligned_sequences_is_a_row():
    found = rows(BASES + "TACG" + BASES, BASES + "C--G" + BASES)
    assert [row[0] for row in found] == ["T401C", "A402-", "C403-"]


def test_sequences_that_are_merely_equally_long_are_not_taken_as_aligned():
    found = rows("T" + BASES, BASES + "T")
    assert [row[0] for row in found] == ["1del", "401_402insT"]


@pytest.mark.parametrize("origin", [0, 1])
def test_every_list_counts_sites_from_one(origin):
    history, numbering = History(Forest("avl")), Numbering(origin)
    first = history.apply(history.root, [Create("s", "GGAC--TTAG"), Create("t", "a CTA")])
    second = history.apply(first, Replace("s", 7, 8, "A"))
    found = find_everywhere(history, "CTA", numbering)
    mutation = "s: T8A"
    assert found.holders.cells(0)[:4] == ("v1", "t", 1, 2 + origin)
    assert found.holders.cells(1) == ("v2", "s", 1, 4, mutation)
    assert found.holders.target(1) == (2, "s", (8, 3))
    assert found.changes.cells(1) == ("v2", "s", "appeared", "0 → 1", mutation)
    assert writers_listing(second, "s", 7, numbering).cells(1) == ("v2", "A", 8, mutation)
    assert strings_listing(second, "s", 7, numbering).title.endswith("from site 8")


def test_a_change_leads_to_the_occurrence_that_came_or_went():
    old = "".join(f"line {k}: a needle lies in the hay of this stack\n" for k in range(9))
    new = "A heading\n" + old.replace("line 6: a needle", "line 6: a pin")
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", old))
    for text in new, old:
        version = history.apply(version, Replace("s", 0, len(version.strings["s"]), text))
    changes = find_everywhere(history, "needle", Numbering()).changes
    lost, gained = new.index("pin"), old.index("needle", old.index("line 6"))
    assert [changes.cells(row)[1] for row in range(3)] == ["appeared", "fewer", "more"]
    assert changes.target(1) == (2, "s", (lost, lost))
    assert changes.target(2) == (3, "s", (gained + 6, gained))


def test_csv_keeps_text_as_text():
    cells = [("=1+1", -5), ('a,"b"\n', 0), ("-", 1)]
    listing = Listing("", {"text": 1, "number": 1}, 3, cells.__getitem__)
    assert list(csv.reader(listing.lines(","))) == [
        ["text", "number"],
        ["'=1+1", "-5"],
        ['a,"b"\n', "0"],
        ["-", "1"],
    ]


@pytest.mark.parametrize(
    ("text", "wanted"), [("T404C", [2]), ("404", [2, 3]), ("c404g", [3]), ("A404C", [])]
)
def test_a_mutation_finds_the_versions_that_made_it(text, wanted):
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", BASES + "ACGT"))
    for base in "CG":
        version = history.apply(version, [Replace("s", 0, 1, base), Replace("s", 403, 404, base)])
    assert matching(history, text, Numbering()).nonzero()[0].tolist() == wanted
