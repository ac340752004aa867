import random

import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Replace
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import differences_listing
from explorer.scene.findings.version_changes import version_changes
from explorer.scene.words import Numbering

BASES = "".join(random.Random(4).choices("ACGT", k=600))
OTHER = dict(zip("ACGT", "CGTA", strict=True))


def compared(a, b, ragged=True):
    return StringDiff(*map(Forest("avl").make_string, (a, b)), ragged=ragged)


def outcome(a, b, ragged=True):
    comparison = compared(a, b, ragged)
    listing = differences_listing(comparison, ("a", "b"))
    return [listing.cells(k)[0] for k in range(listing.length)], comparison.missing_sites()


def put(text, start, stop, new):
    return text[:start] + new + text[stop:]


def mutated(at):
    return put(BASES, at, at + 1, OTHER[BASES[at]]), f"{BASES[at]}{at + 1}{OTHER[BASES[at]]}"


@pytest.mark.parametrize("written", [1, 30, 50, 80])
@pytest.mark.parametrize("at", [197, 252, 400])
def test_a_run_of_n_stands_for_the_sites_between_its_neighbours(written, at):
    sample, name = mutated(at)
    assert outcome(BASES, put(sample, 200, 250, "N" * written)) == ([name], 50)


def test_ends_are_missing_only_where_they_may_be_ragged():
    sample, name = mutated(300)
    assert outcome(BASES, sample[39:-20]) == ([name], 59)
    assert outcome(BASES, "NNN" + sample[39:-20] + "N") == ([name], 59)
    assert outcome(BASES[39:], BASES) == ([], 39)
    assert outcome(BASES, sample[39:], ragged=False) == (["1_39del", name], 0)


def test_an_ambiguity_code_is_a_change_only_if_it_excludes_the_base():
    assert outcome(BASES + "A" + BASES, BASES + "R" + BASES) == ([], 1)
    assert outcome(BASES + "C" + BASES, BASES + "R" + BASES) == (["C601R"], 0)


def test_gaps_are_missing_at_the_ends_and_changes_within():
    sample = "-" * 30 + put(BASES, 99, 100, "-")[30:-5] + "-" * 5
    assert outcome(BASES, sample, ragged=False) == ([f"{BASES[99]}100-"], 35)
    assert outcome(BASES, put(BASES, 99, 99, "---")) == ([], 0)


def test_sites_that_both_lack_are_counted_once():
    a, b = put(BASES, 100, 150, "N" * 50), put(BASES, 120, 170, "N" * 50)
    assert outcome(a, b) == ([], 70)
    assert outcome(a, a) == ([], 50)


def test_in_a_protein_n_is_a_residue_and_x_is_missing():
    protein = "MKVLAAGIVGLLLAQWERTYHDSPFNCMKVEEQRLIPSTAGDFHYW"
    assert outcome(protein, put(protein, 20, 21, "N")) == (["H21N"], 0)
    assert outcome(protein, put(protein, 20, 24, "XXXX")) == ([], 4)


def test_neighbouring_substitutions_are_named_one_by_one():
    sample = BASES[20:] + "AAC" + BASES
    assert outcome(BASES + "GGG" + BASES, sample) == (["G601A", "G602A", "G603C"], 20)


def test_a_huge_run_of_n_is_not_read():
    forest = Forest("grammar")
    ends = forest.make_string(BASES * 2)
    a, b = (ends + forest.make_string(letter) * 10**10 + ends for letter in "AN")
    comparison = StringDiff(a, b)
    assert (len(comparison.differences), comparison.missing_sites()) == (0, 10**10)


@pytest.mark.parametrize("seed", range(3))
def test_changes_and_missing_data_cover_all_that_differs(seed):
    rng = random.Random(seed)
    for _ in range(40):
        texts = []
        for _ in range(2):
            text = BASES[rng.choice([0, 0, 3, 40]) : rng.choice([300, 300, 297])]
            for _ in range(rng.randrange(6)):
                at, letters = rng.randrange(len(text)), rng.choice(["N", "ACGT", "ACGTNR"])
                new = "".join(rng.choices(letters, k=rng.randrange(8)))
                text = put(text, at, at + rng.randrange(8), new)
            texts.append(text)
        (a, b), comparison = texts, compared(*texts, rng.random() < 0.5)
        parts = [*zip(*comparison.spans[:2], strict=True)]
        parts += zip(*comparison.missing[:2], strict=True)
        i = j = 0
        for (start, stop), (low, high) in sorted(parts):
            assert start >= i
            assert a[i:start] == b[j:low]
            i, j = stop, high
        assert a[i:] == b[j:]


def test_a_version_lists_its_changes_in_the_sites_of_the_reference():
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", BASES))
    version = history.apply(version, Insert("s", 50, "GATTACA"))
    edits = [Replace("s", 307, 308, OTHER[BASES[300]]), Replace("s", 400, 420, "N" * 20)]
    version = history.apply(version, [*edits, Delete("s", 597, 607)])
    listing = version_changes(version, "s", Numbering())
    assert [listing.cells(k)[0] for k in range(listing.length)] == [mutated(300)[1], "591_600del"]
    assert listing.title == "2 changes, 20 sites missing"
