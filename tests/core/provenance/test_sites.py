"""Sites, checked against texts in which every character is different and so names its site."""

import random
from itertools import count

import pytest

from explorer import core
from explorer.core import Create, Delete, Forest, History, Insert, Replace, Slice
from explorer.core.interface import Sites, amend

FIRST = 0x4E00


def started(text, name="s"):
    history = History(Forest())
    return history, history.apply(history.root, Create(name, text)), Sites(history)


def labels(sites, version, name="s"):
    found = sites.of(version, name)
    return " ".join(found.label(at) for at in range(found.length))


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_keep_each_base_at_its_site(seed):
    rng, fresh, size = random.Random(seed), count(FIRST + 1000), 400
    history, _, sites = started("".join(chr(FIRST + k) for k in range(size)))

    def text(version):
        return str(version.strings["s"])

    for _ in range(120):
        parent = rng.choice(history.versions[1:][-8:])
        length, steps = len(text(parent)), []
        if rng.random() < 0.2:
            donor, at = rng.choice(history.versions[1:]), rng.randint(0, length)
            there = sites.matching(parent, "s", at, donor)
            steps = [Replace("s", at, length, Slice("s", there, len(text(donor)), donor))]
        for _ in range(0 if steps else rng.choice([1, 1, 12])):
            at, kind = rng.randint(0, length), rng.random()
            stop = min(length, at + rng.randint(0, 3))
            if kind < 0.5:
                steps.append(Insert("s", at, chr(next(fresh)) + chr(next(fresh))))
                length += 2
            elif kind < 0.9 or seed % 2:
                steps.append(Delete("s", at, stop))
                length -= stop - at
            else:
                steps += [core.Split("s", at, "t"), core.Concat("s", "t"), core.Drop("t")]
        history.apply(parent, steps)
    for asked in (sites, Sites(history)):
        for version in rng.sample(history.versions[1:], 15):
            found, ours, other = (
                asked.of(version, "s"),
                text(version),
                rng.choice(history.versions[1:]),
            )
            assert (found.reference, found.length) == ((1, "s"), len(ours))
            theirs = text(other)
            for at, char in enumerate(ours):
                if (site := ord(char) - FIRST) < size:
                    assert (found.site(at), found.inserted(at)) == (site, 0)
                    assert found.position(site) == at
                else:
                    assert found.inserted(at)
                if char in theirs:
                    assert asked.matching(version, "s", at, other) == theirs.index(char)


def test_a_deleted_site_matches_the_next_and_comes_back():
    history, first, sites = started("ACGTACGT")
    cut = history.apply(first, [Replace("s", 0, 1, "T"), Delete("s", 2, 5)])
    assert [sites.matching(first, "s", at, cut) for at in range(9)] == [0, 1, 2, 2, 2, 2, 3, 4, 5]
    assert sites.of(cut, "s").runs() == [(0, 2, 0), (2, 5, 5)]
    assert sites.of(history.apply(cut, Insert("s", 2, "GTA")), "s").runs() == [(0, 8, 0)]
    assert labels(sites, history.apply(cut, Insert("s", 2, "CC"))) == "1 2 2+1 2+2 6 7 8"


def test_the_same_allele_matches_in_two_lineages():
    history, first, sites = started("ACGTACGT")
    a = history.apply(first, Insert("s", 4, "GGG"))
    b = history.apply(first, [Insert("s", 4, "GGG"), Delete("s", 0, 1)])
    assert (sites.matching(a, "s", 5, b), sites.matching(a, "s", 5, first)) == (4, 4)


def test_an_amended_version_is_followed_again():
    history, first, sites = started("ACGT")
    typed = history.apply(first, Insert("s", 1, "T"))
    assert labels(sites, typed) == "1 1+1 2 3 4"
    amend(history, Insert("s", 1, "TT"))
    child = history.apply(typed, Delete("s", 0, 1))
    assert (labels(sites, typed), labels(sites, child)) == ("1 1+1 1+2 2 3 4", "0+1 0+2 2 3 4")


@pytest.mark.parametrize(
    ("steps", "name", "expected"),
    [
        ([core.Move("s", 0, 1, 3)], "s", "2 3 4 1"),
        ([core.Rename("s", "t")], "t", "1 2 3 4"),
        ([core.Extract("s", 1, 3, "t")], "t", "2 3"),
        ([core.Repeat("s", 2)], "s", "1 2 3 4 4+1 4+2 4+3 4+4"),
        ([Create("t", Slice("s", 2))], "t", "3 4"),
        ([Create("t", "GG"), core.Introduce("s", 1, "t")], "s", "1 1+1 1+2 2 3 4"),
        ([Create("t", "GG"), core.Concat("s", "t", "u")], "u", "1 2 3 4 4+1 4+2"),
        ([Insert("s", 0, Slice("s", 3, 4))], "s", "0+1 1 2 3 4"),
        ([Replace("s", 1, 4, "T")], "s", "1 2"),
        ([core.Drop("s"), Create("s", "GGG"), Delete("s", 0, 1)], "s", "1 2"),
    ],
)
def test_every_kind_of_edit(steps, name, expected):
    history, first, sites = started("ACGT")
    assert labels(sites, history.apply(first, steps), name) == expected


def test_text_put_into_an_empty_string_is_the_reference():
    history, first, sites = started("")
    assert sites.of(history.apply(first, Insert("s", 0, "ACGT")), "s").reference == (2, "s")


def test_a_region_counts_in_its_chromosome():
    _, first, sites = started("ACG", "chr20:1000001-1000003")
    assert labels(sites, first, "chr20:1000001-1000003") == "1000001 1000002 1000003"
