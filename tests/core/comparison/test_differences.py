import random

import pytest
from edited_texts import EDITS, KINDS, case, reported, substituted
from effort import EFFORT
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.core import COMPILED, Forest
from explorer.core.comparison import stretches
from explorer.core.comparison.alignment import changes_between
from explorer.core.comparison.pairs import StringPair, TextPair
from explorer.core.comparison.stretches import differences
from explorer.core.comparison.wavefronts import Wavefronts
from explorer.core.support.progress import Cancelled, listening
from explorer.lab import examples

heavy = pytest.mark.skipif(not COMPILED, reason="millions of steps are slow when interpreted")


def patched(a, b, found):
    parts, at = [], 0
    for difference in found:
        assert at <= difference.a_start <= difference.a_stop
        parts += a[at : difference.a_start], b[difference.b_start : difference.b_stop]
        assert sum(map(len, parts)) == difference.b_stop
        at = difference.a_stop
    return "".join(parts) + a[at:]


blocks = st.lists(st.sampled_from(["a", "b", "ab" * 20, "a long line of text\n", "😀", "x" * 99]))


@settings(
    derandomize=True, max_examples=(100 if COMPILED else 25) * EFFORT, deadline=None, database=None
)
@given(blocks, blocks, st.sampled_from([None, 3]))
def test_the_differences_turn_one_text_into_the_other(a, b, modulus):
    a, b, forest = "".join(a), "".join(b), Forest("avl", seed=1, modulus=modulus)
    found = list(differences(TextPair(a, b)))
    assert patched(a, b, found) == b
    assert bool(found) == (a != b)
    assert patched(a, b, differences(StringPair(*map(forest.make_string, (a, b))))) == b


@heavy
@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_ten_edits_of_any_size_are_ten_differences(engine):
    rng = random.Random(1)
    a = b = Forest(engine, seed=1).make_string("".join(rng.choices("ACGT", k=120_000)))
    b = b.delete(40_000, 110_000)
    for at in range(36_000, 0, -4000):
        b = b.replace(at, at + rng.choice([0, 1, 300]), "x" * rng.choice([1, 700]))
    found = list(differences(StringPair(a, b)))
    assert len(found) == 10
    assert not any(difference.coarse for difference in found)
    assert patched(str(a), str(b), found) == str(b)


def test_a_repetitive_giant_costs_what_its_differences_cost():
    forest = Forest("grammar", seed=1)
    a = examples.fibonacci(forest, 58).strings["s"]
    b = a.delete(9 * 10**11, 9 * 10**11 + 5).insert(5 * 10**11, "a").replace(77, 78, "c")
    before = forest._engine.visited
    assert len(list(differences(StringPair(a, b)))) == 3
    assert forest._engine.visited - before < 10**6


@heavy
def test_unrelated_texts_are_one_coarse_difference():
    rng = random.Random(2)
    a, b = ("<" * k + "".join(rng.choices("ACGT", k=200_000)) + ">" * k for k in (0, 1))
    assert list(differences(TextPair(a, b))) == [(0, len(a), 0, len(b), True)]


def compared(a, b):
    found = list(differences(TextPair(a, b)))
    assert patched(a, b, found) == b
    return found


def pieces(a, b):
    return [(a[d.a_start : d.a_stop], b[d.b_start : d.b_stop]) for d in compared(a, b)]


@pytest.mark.parametrize("edit", EDITS if COMPILED else ["1% substituted", "1% of lines"])
@pytest.mark.parametrize("kind", KINDS)
def test_little_more_is_reported_than_was_changed(kind, edit):
    a, b, changed = case(kind, edit, 12_000 if COMPILED else 4000)
    found = compared(a, b)
    assert reported(found) <= 1.2 * changed
    assert not any(difference.coarse for difference in found)


@pytest.mark.parametrize("modulus", [None, 3])
@pytest.mark.parametrize("kind", ["log", "repetitive table", "DNA"])
def test_long_strings_built_apart_are_compared_rightly(kind, modulus):
    rng, forest = random.Random(4), Forest("avl", seed=1, modulus=modulus)
    a = KINDS[kind](rng, 30_000)
    b, changed = substituted(rng, a[:9000] + a[9100:], 0.0002)
    pair = StringPair(forest.make_string(a), forest.make_string(b))
    found = list(differences(pair))
    assert patched(a, b, found) == b
    assert reported(found) <= 1.2 * (changed + 100)
    assert pair.trusted_fingerprints == (modulus is None)


def test_deleted_lines_of_a_log_are_whole_lines():
    lines = KINDS["log"](None, 300_000).splitlines(True)
    rest = lines[:10] + lines[11:-10] + lines[-9:]
    assert pieces("".join(lines), "".join(rest)) == [(lines[10], ""), (lines[-10], "")]
    assert pieces("".join(rest), "".join(lines)) == [("", lines[10]), ("", lines[-10])]


@pytest.mark.parametrize("new", ["no", "accepted", "", "ok,1"] if COMPILED else ["no"])
@pytest.mark.parametrize("kind", ["table", "repetitive table"])
def test_a_changed_column_is_a_difference_a_row(kind, new):
    a = KINDS[kind](random.Random(1), 2000)
    found = compared(a, a.replace(",ok\n", f",{new}\n"))
    assert len(found) == a.count("\n")
    assert reported(found) <= (2 + len(new)) * len(found)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("in the thin air", "in the air", ("thin ", "")),
        ("a big window here", "a big garden here", ("window", "garden")),
        ("the cat sat", "the cut sat", ("a", "u")),
        ("x = 1\nx = 2\n", "x = 2\n", ("x = 1\n", "")),
    ],
)
def test_words_stay_whole_where_that_is_about_as_short(a, b, expected):
    assert pieces(a, b) == [expected]


@heavy
def test_a_moved_block_costs_its_own_length_twice():
    a = KINDS["prose"](random.Random(1), 60_000)
    assert reported(compared(a, a[:99] + a[5099:] + a[99:5099])) <= 10_000


@heavy
@pytest.mark.parametrize("kind", ["log", "code", "DNA"])
def test_ten_times_the_text_takes_about_ten_times_the_steps(kind):
    steps = []
    for size in (4000, 40_000):
        a, b, _ = case(kind, "10% substituted", size)
        changes_between(a, b, size, fronts := Wavefronts())
        steps.append(fronts.steps)
    assert steps[1] < 15 * steps[0]


def test_past_the_most_differences_the_rest_is_coarse(monkeypatch):
    monkeypatch.setattr(stretches, "MAX_DIFFERENCES", 50)
    found = compared(*case("DNA", "10% substituted", 5000)[:2])
    assert len(found) < 100
    assert found[-1].coarse


def test_giants_that_differ_everywhere_are_one_coarse_difference():
    forest = Forest("grammar", seed=1)
    a, b = (forest.make_string(unit) * 10**11 for unit in ("ab", "cb"))
    assert list(differences(StringPair(a, b))) == [(0, len(a) - 1, 0, len(b) - 1, True)]


def test_a_comparison_can_be_cancelled():
    def listener(stage, done, total):
        if stage == "Comparing" and done:
            raise Cancelled

    with listening(listener), pytest.raises(Cancelled):
        compared(*case("DNA", "10% substituted", 20_000)[:2])


def test_changed_line_ends_are_one_character_a_line():
    a = "A title\n\nA line,\nand another.\n\n" * 40
    assert set(pieces(a, a.replace("\n", "\r\n"))) == {("", "\r")}


def test_substitutions_in_a_run_of_one_letter_stay_small():
    a = "a" * 1_000_000 + "b"
    b, changed = substituted(random.Random(1), a, 0.0001)
    assert reported(compared(a, b)) <= 1.2 * changed
