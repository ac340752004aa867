import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.core import Forest
from explorer.core.analysis.diff import differences
from explorer.core.analysis.diff_inputs import StringPair, TextPair
from explorer.lab import examples


def patched(a, b, found):
    parts, at = [], 0
    for difference in found:
        assert at <= difference.a_start <= difference.a_stop
        parts += a[at : difference.a_start], b[difference.b_start : difference.b_stop]
        assert sum(map(len, parts)) == difference.b_stop
        at = difference.a_stop
    return "".join(parts) + a[at:]


blocks = st.lists(st.sampled_from(["a", "b", "ab" * 20, "a long line of text\n", "😀", "x" * 99]))


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(blocks, blocks, st.sampled_from([None, 3]))
def test_the_differences_turn_one_text_into_the_other(a, b, modulus):
    a, b, forest = "".join(a), "".join(b), Forest("avl", seed=1, modulus=modulus)
    found = list(differences(TextPair(a, b)))
    assert patched(a, b, found) == b
    assert bool(found) == (a != b)
    assert patched(a, b, differences(StringPair(*map(forest.make_string, (a, b))))) == b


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


def test_unrelated_texts_are_one_coarse_difference():
    rng = random.Random(2)
    a, b = ("<" * k + "".join(rng.choices("ACGT", k=200_000)) + ">" * k for k in (0, 1))
    assert list(differences(TextPair(a, b))) == [(0, len(a), 0, len(b), True)]
