import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Replace, Slice
from explorer.formats.simulation import evolve


def grown(engine, seed, text="ACGT" * 50):
    history = History(Forest(engine))
    return list(evolve(history.apply(history.root, Create("g", text)), "g", 300, seed))


def texts(versions):
    return [(version.parent.id, str(version.strings["g"])) for version in versions]


def test_a_seed_gives_one_tree_on_either_engine():
    assert texts(grown("avl", 1)) == texts(grown("grammar", 1)) != texts(grown("avl", 2))


def test_all_four_kinds_of_change_occur():
    versions = grown("avl", 1)
    assert {type(version.edit) for version in versions} == {Insert, Delete, Replace}
    recombined = [v for v in versions if isinstance(getattr(v.edit, "text", ""), Slice)]
    assert recombined
    for version in recombined:
        at, ours, theirs = (
            version.edit.start,
            *(str(v.strings["g"]) for v in (version.parent, *version.links)),
        )
        assert str(version.strings["g"]) == ours[:at] + theirs[version.edit.text.start :]


def test_a_recombinant_neither_repeats_nor_skips_a_site():
    """Every letter is its own site, and only deletions shift them."""
    text = "".join(map(chr, range(0x100, 0x180)))
    history = History(Forest("avl"))
    start = history.apply(history.root, Create("g", text))
    shifted = 0
    for version in evolve(start, "g", 300, 1, (0, 0, 1, 1)):
        if version.links:
            ours, theirs = (str(v.strings["g"]) for v in (version.parent, *version.links))
            at, there = version.edit.start, version.edit.text.start
            if all(list(each) == sorted(set(each)) for each in (ours, theirs)):
                assert str(version.strings["g"]) == ours[:at] + "".join(
                    c for c in theirs if c >= ours[at]
                )
                shifted += at != there
    assert shifted > 20


@pytest.mark.parametrize("text", ["", "a"])
def test_any_string_evolves(text):
    assert len({text for _, text in texts(grown("avl", 1, text))}) > 2
