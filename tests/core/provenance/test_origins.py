import random
from itertools import groupby

import pytest
from tagged_model import grown

from explorer.core import Create, Forest, History, Insert, Move, Repeat, Replace
from explorer.core.analysis import origins
from explorer.core.interface import Credit, Origins, amend, set_credit, writers_at
from explorer.formats.readers.text_edits import edits_by_lines


def writers(found, version, name):
    stretches = list(found.of(version, name).stretches())
    assert all(len(list(same)) == 1 for _, same in groupby(each[2] for each in stretches))
    return [writer for start, stop, writer in stretches for _ in range(start, stop)]


@pytest.fixture
def history():
    return History(Forest("avl"))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("seed", range(4))
def test_origins_agree_with_the_plain_model(engine, seed, monkeypatch):
    monkeypatch.setattr(origins, "_KEPT_EVERY", 5)
    (history, models), rng = grown(engine, seed), random.Random(seed)
    found = Origins(history)
    for version in rng.sample(list(history.versions), 25):
        for name, chars in models[version.id].items():
            assert writers(found, version, name) == [writer for _, writer in chars]
            for at in rng.sample(range(len(chars)), min(4, len(chars))):
                writer, there, position = version.origin(name, at)
                assert writer.id == chars[at][1]
                assert models[writer.id][there][position] == chars[at]


def test_a_merge_credits_each_side_with_its_own_text(history):
    base = history.apply(history.root, Create("s", "the common line\n"))
    theirs = history.apply(base, Insert("s", 0, "a line of theirs\n"))
    ours = history.apply(base, Insert("s", 16, "a line of ours\n"))
    merge = history.apply(ours, Insert("s", 0, "###a line of theirs\n"), links=[theirs])
    wanted = [merge.id] * 3 + [theirs.id] * 17 + [base.id] * 16 + [ours.id] * 15
    assert writers(Origins(history), merge, "s") == wanted
    assert [merge.origin("s", at)[0].id for at in range(len(wanted))] == wanted
    assert merge.origin("s", 5) == (theirs, "s", 2)


def checked_writers(history, version):
    """Of the whole string, having checked that each position by itself has the same."""
    whole = writers(Origins(history), version, "s")
    assert [version.origin("s", at)[0].id for at in range(len(whole))] == whole
    return whole


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(
    ("dates", "older"),
    [
        (("2016-01-11T10:00:00+02:00", "2016-01-09T17:00:00-08:00"), 1),
        (("2016-01-10T01:00:00+02:00", "2016-01-09T17:00:00-08:00"), 0),
        (("", "2016-01-09T17:00:00-08:00"), 1),
        (None, 0),
    ],
)
def test_text_on_both_sides_of_a_merge_keeps_its_older_origin(history, first, dates, older):
    base = history.apply(history.root, Create("s", "the common line\n"))
    sides = [history.apply(base, Insert("s", 0, "written twice\n")) for _ in range(2)]
    for side, date in zip(sides, dates or (), strict=False):
        set_credit(side, Credit("someone", date, str(side.id) * 40))
    merge = history.apply(sides[first], [], links=[sides[1 - first]])
    assert checked_writers(history, merge) == [sides[older].id] * 14 + [base.id] * 16


def test_an_empty_line_beside_new_text_is_not_taken_for_an_older_one(history):
    base = history.apply(history.root, Create("s", "the first line\n\nthe last line\n"))
    theirs = history.apply(base, Insert("s", 30, "a line of theirs\n"))
    ours = history.apply(base, Insert("s", 15, "\na line of ours\n"))
    merge = history.apply(ours, Insert("s", 46, "a line of theirs\n"), links=[theirs])
    assert checked_writers(history, merge) == checked_writers(history, ours) + [theirs.id] * 17


@pytest.mark.parametrize("seed", range(6))
def test_a_position_and_the_whole_string_agree_across_random_merges(history, seed):
    rng, lines = random.Random(seed), ["\n", "\n", *(f"  line {k} is here\n" for k in range(4))]
    history.apply(history.root, Create("s", "".join(lines)))
    for _ in range(14):
        recent = history.versions[1:][-5:]
        parent, *links = rng.sample(recent, min(len(recent), rng.randint(1, 3)))
        text = str(rng.choice([parent, *links]).strings["s"]).splitlines(True)
        at = rng.randint(0, len(text))
        text[at : at + rng.randrange(2)] = rng.choices(lines, k=rng.randrange(3))
        edits = edits_by_lines("s", str(parent.strings["s"]), "".join(text))
        version = history.apply(parent, edits, links=links)
        set_credit(version, Credit("someone", f"2020-01-0{rng.randint(1, 9)}T00:00Z", "a" * 40))
    assert len(set(checked_writers(history, version))) > 1


def test_a_position_lists_what_it_replaced(history):
    version = history.root
    for edit in (
        Create("s", "ACGT"),
        Replace("s", 2, 3, "A"),
        Replace("s", 0, 1, "T"),
        Move("s", 2, 4, 0),
        [Insert("s", 0, "NN"), Replace("s", 2, 3, "C")],
    ):
        version = history.apply(version, edit)
    assert list(writers_at(history, (5, "s", 2))) == [(5, "s", 2), (2, "s", 2), (1, "s", 2)]


def test_a_giant_string_is_not_read(history):
    first = history.apply(history.root, Create("s", "ab"))
    second = history.apply(first, Insert("s", 1, "x"))
    giant, far = history.apply(second, Repeat("s", 10**11)), 3 * 10**10
    assert giant.origin("s", far + 1) == (second, "s", 1)
    stretches = Origins(history).of(giant, "s").stretches(far, far + 3)
    assert [writer for *_, writer in stretches] == [1, 2, 1]


def test_an_amended_version_is_answered_afresh(history):
    found = Origins(history)
    version = history.apply(history.apply(history.root, Create("s", "ab")), Insert("s", 1, "x"))
    assert writers(found, version, "s") == [1, 2, 1]
    amend(history, Insert("s", 1, "xy"))
    assert writers(found, version, "s") == [1, 2, 2, 1]


def test_what_cannot_be_answered_is_named(history, monkeypatch):
    version = history.apply(history.apply(history.root, Create("s", "ab")), Insert("s", 1, "x"))
    for at in (-1, 3):
        with pytest.raises(IndexError, match=f"no character at {at}; 's' has 3"):
            version.origin("s", at)
    with pytest.raises(KeyError, match="no string named 't'"):
        version.origin("t", 0)
    monkeypatch.setattr(origins, "_TAGS", 1)
    with pytest.raises(ValueError, match="more than 1 versions wrote"):
        Origins(history).of(version, "s")
