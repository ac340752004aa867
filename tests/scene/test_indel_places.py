import random

from effort import EFFORT

from explorer.core import Create, Delete, Forest, History, Insert
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import common_sites


def compared(text, edit, with_sites=True):
    history = History(Forest("avl", seed=1))
    first = history.apply(history.root, Create("s", text))
    second = history.apply(first, edit)
    sites = common_sites(first, "s", second, "s") if with_sites else ()
    diff = StringDiff(first.strings["s"], second.strings["s"], sites=sites)
    return [each[:4] for each in diff.differences]


def test_a_deletion_in_a_repeat_stands_where_it_was_made():
    assert compared("GATCAAAAGCTG", Delete("s", 5, 6)) == [(5, 6, 5, 5)]
    assert compared("GATCAAAAGCTG", Delete("s", 5, 6), with_sites=False) == [(7, 8, 7, 7)]


def test_any_one_insertion_or_deletion_is_found_as_it_was_made():
    rng = random.Random(1)
    for _ in range(150 * EFFORT):
        text, size = "".join(rng.choices("AAACGT", k=40)), rng.randint(1, 4)
        at = rng.randint(0, len(text) - size)
        assert compared(text, Delete("s", at, at + size)) == [(at, at + size, at, at)], text
        again = Insert("s", at, text[at : at + size])
        assert compared(text, again) == [(at, at, at, at + size)], text
