"""Two sequences in rows, with matching bases in one column."""

import random

import pytest
from effort import EFFORT

from explorer.core import Forest
from explorer.scene.aligned_rows import AlignedRows
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import own_sites

BASES = "".join(random.Random(4).choices("ACGT", k=150))


def aligned(a, b, width, ragged=False):
    strings = list(map(Forest("avl").make_string, (a, b)))
    diff = StringDiff(*strings, ragged=ragged)
    rows = AlignedRows(diff, [own_sites("s", len(each)) for each in strings], False)
    rows.width = width
    return rows


def test_a_substitution_after_a_deletion_and_an_insertion_stands_opposite_its_base():
    a = "GATTACAGGCTTAACCGTGCATCGTTAGCAAGTCCATGACTGATCCGTA"
    rows = aligned(a, a[:13] + a[16:30] + "CC" + a[30:45] + "T" + a[46:], 20)
    assert [[line[:3] for line in row.sides] for row in rows] == [
        [(1, "GATTACAGGCTTAACCGTGC", ((13, 16),)), (1, "GATTACAGGCTTA---GTGC", ())],
        [(21, "ATCGTTAGCA--AGTCCATG", ()), (18, "ATCGTTAGCACCAGTCCATG", ((10, 12),))],
        [(39, "ACTGATCCGTA", ((7, 8),)), (38, "ACTGATCTGTA", ((7, 8),))],
    ]
    assert [rows.rows_of(k) for k in range(3)] == [range(1), range(1, 2), range(2, 3)]
    rows.width = 60
    assert [rows.nearest(0, column) for column in (0, 20, 26, 47)] == [0, 0, 1, 2]


@pytest.mark.parametrize("letters", ["ACGT", "ACGTNR", "N", "ACGT---"])
def test_both_texts_are_whole_and_every_unmarked_column_agrees(letters):
    rng = random.Random(letters)
    for _ in range(15 * EFFORT):
        texts = []
        for _ in range(2):
            text = BASES[rng.choice([0, 0, 3, 40]) : rng.choice([150, 150, 147])]
            for _ in range(rng.randrange(5)):
                at, new = rng.randrange(len(text)), rng.choices(letters, k=rng.randrange(8))
                text = text[:at] + "".join(new) + text[at + rng.choice([0, 1, 5]) :]
            texts.append(text)
        rows = aligned(*texts, rng.choice([4, 35]), rng.random() < 0.5)
        shown = list(rows)
        for side, text in enumerate(texts):
            whole = "".join(row.sides[side].text for row in shown)
            columns = [rows.diff.columns.column(side, at) for at in range(len(text))]
            assert "".join(whole[k] for k in columns) == text
            assert whole.replace("-", "") == text.replace("-", "")
        for old, new in (row.sides for row in shown):
            spans = old.words + new.words + old.missing + new.missing
            marked = {k for span in spans for k in range(*span)}
            pairs = enumerate(zip(old.text, new.text, strict=True))
            assert "-" in "".join(texts) or all(x == y or k in marked for k, (x, y) in pairs)
        for k in range(len(rows.diff.differences)):
            assert all(shown[row].kind == "changed" for row in rows.rows_of(k))


def test_gaps_that_only_one_side_spells_take_columns_but_are_no_change():
    rows = aligned(BASES, BASES[:50] + "---" + BASES[50:], 200)
    assert (rows[0].kind, rows[0].sides[0].text) == ("same", rows[0].sides[1].text)


def test_missing_data_is_grey_on_both_sides():
    old, new = aligned(BASES, BASES[9:60] + "N" * 4 + BASES[70:], 200, ragged=True)[0].sides
    assert new.text.replace("N", "-") == "-" * 9 + BASES[9:60] + "-" * 10 + BASES[70:]
    assert old.missing == new.missing[:2] == ((0, 9), (60, 70))
