"""Mutations in the sites of the reference: their names, and the versions that made them."""

import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Move, Replace, Slice, Split
from explorer.scene.findings.occurrences import find_everywhere
from explorer.scene.findings.questions import writers_listing
from explorer.scene.mutations import read_place, written_place
from explorer.scene.versions.search import lce_against_all, matching
from explorer.scene.words import Numbering, title

BASES = "ACGTTGCAAGCTTACGGATCCATG"
BY_SITE = Numbering(by_site=True)


def shifted(name="s"):
    """Version 2 lacks the first three sites of version 1."""
    history = History(Forest())
    return history.apply(history.apply(history.root, Create(name, BASES)), Delete(name, 0, 3))


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (Replace("s", 4, 5, "G"), "A8G"),
        (Delete("s", 17, 20), "21_23del"),
        (Delete("s", 0, 1), "4del"),
        (Insert("s", 2, "AC"), "5_6insAC"),
        (Insert("s", 2, "AC" * 10), "5_6ins[20]"),
        (Replace("s", 1, 4, "A"), "5_7delinsA"),
        (Replace("s", 5, 21, Slice("s", 8, 24, 1)), "recombination at 9 with v1"),
        ([Delete("s", 0, 2), Replace("s", 2, 3, "G")], "4_5del, A8G"),
        ([Replace("s", 4, 5, "G"), Replace("s", 4, 5, "T")], "A8G, G8T"),
        ([Replace("s", k, k + 1, "N") for k in range(13)], "T4N, and 12 more"),
        (Move("s", 0, 2, 5), "move sites 4–5 before site 11"),
        (Split("s", 5, "t"), "split s before site 9"),
    ],
)
def test_names(edit, named):
    parent = shifted()
    assert title(parent.history.apply(parent, edit), BY_SITE) == named


def test_the_command_and_plain_text_keep_their_words():
    assert title(shifted(), Numbering()) == "delete 0..3"
    history = History(Forest())
    text = history.apply(history.root, Create("s", "plain words"))
    assert title(history.apply(text, Delete("s", 0, 3)), BY_SITE) == "delete 0..3"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("A108G", [3]),
        ("108", [3, 4]),
        ("c108g", []),
        ("102", [2]),
        ("115", [4]),
        ("108_109del", [4]),
        ("115_116ins", [4]),
        ("recomb", [5]),
    ],
)
def test_searching_in_a_region(text, wanted):
    parent = shifted(name := "chr1:101-124")
    history = parent.history
    history.apply(parent, [Insert(name, 0, "CC"), Replace(name, 6, 7, "G")])
    history.apply(parent, [Delete(name, 4, 6), Insert(name, 10, "T")])
    history.apply(parent, Replace(name, 17, 21, Slice(name, 20, 24, 1)))
    assert matching(history, text, BY_SITE).nonzero()[0].tolist() == wanted


def test_questions_are_asked_and_answered_in_sites():
    parent = shifted()
    history = parent.history
    child = history.apply(parent, Replace("s", 10, 11, "G"))
    assert lce_against_all(history.versions[1], "s", 5, "").values.tolist() == [-1, 19, 19, 8]
    writers = writers_listing(child, "s", 10, Numbering())
    assert [writers.cells(row)[2:] for row in range(2)] == [(14, "create s"), (14, "A14G")]
    holders = find_everywhere(history, "GATCC", Numbering()).holders
    assert [holders.cells(row)[3] for row in range(3)] == [17, 17, 17]


def test_a_sequence_is_numbered_in_sites_or_else_in_marked_positions():
    version = shifted()
    own, unknown = BY_SITE.of(version, "s"), BY_SITE.in_sequence()
    assert (own.number(0), own.at(21), own.range(2, 3)) == ("4", "the end", "site 6")
    assert (unknown.number(0), unknown.range(2, 5)) == ("@0", "@2..5")
    assert Numbering().of(version, "s") == Numbering()
    prose = version.history.apply(version, Create("t", "plain words"))
    assert BY_SITE.of(prose, "t") == BY_SITE


def test_what_a_field_is_filled_with_reads_back_even_where_a_site_stands_twice():
    parent = shifted()
    version = parent.history.apply(
        parent, [Insert("s", 2, "GG"), Insert("s", 9, Slice("s", 15, 18, 1))]
    )
    sites = BY_SITE.of(version, "s").sites
    texts = [written_place(sites, at, 0) for at in range(sites.length + 1)]
    assert {"5+2", "end"} < set(texts)
    assert any(text.startswith("@") for text in texts)
    for at, text in enumerate(texts):
        assert text == f"@{at}" or read_place(sites, text) == (at, "")
