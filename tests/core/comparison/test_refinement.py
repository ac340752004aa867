import random

import pytest

from explorer.core.comparison import refinement
from explorer.core.interface import refined_differences


def changed(a, b):
    """The texts of each difference, checked to lead from a to b."""
    found, i, j = [], 0, 0
    for x, x_stop, y, y_stop, _ in refined_differences(a, b):
        assert i <= x <= x_stop
        assert j <= y <= y_stop
        assert a[i:x] == b[j:y]
        found.append((a[x:x_stop], b[y:y_stop]))
        i, j = x_stop, y_stop
    assert a[i:] == b[j:]
    return found


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_lead_to_the_other_text(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(refinement, "_MOST_SPLIT", 200 if seed == 5 else 2**18)
    ends = [["\n", "\n\n"], ["\r\n", "\r", "\n"], [""]][seed % 3]
    pieces = [" ", "  ", "\t", ".", "é😀", "ACGT" * 10, *ends, *(f"w{k} " for k in range(9))]
    for count in (0, 1, 3, 10, 10, 40, 40, 300, 8000):
        old = rng.choices(pieces, k=count)
        new = old.copy()
        for _ in range(rng.randrange(5)):
            at = rng.choice([0, len(new), rng.randint(0, len(new)), rng.randint(0, len(new))])
            new[at : at + rng.randrange(6)] = rng.choices(pieces, k=rng.randrange(6))
        a, b = "".join(old), "".join(new)
        assert bool(changed(a, b)) == bool(changed(b, a)) == (a != b)


def test_a_word_is_replaced_whole():
    assert changed("one\nx = type(y)\n", "one\nx = the(y)\n") == [("type", "the")]


def test_a_genome_is_compared_by_its_letters():
    genome = "".join(random.Random(0).choices("ACGT", k=500))
    assert changed(genome, genome[:200] + "N" + genome[201:]) == [(genome[200], "N")]


def test_a_new_empty_line_is_not_made_of_an_old_line_end():
    assert changed("a\nb\nc\n", "a\n\nc\n") == [("b\n", "\n")]


def test_a_block_that_starts_like_the_next_is_kept_whole():
    first, new, last = (f"@cached\ndef {name}():\n    pass\n\n" for name in "fgh")
    assert changed(first + last, first + new + last) == [("", new)]
