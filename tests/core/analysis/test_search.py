import random

import pytest
from tagged_model import grown

from explorer.core import Create, Delete, Forest, History, Insert, Replace, Slice
from explorer.core.analysis import gaps, search, tally
from explorer.core.interface import HistorySearch, set_links


def starts(text, pattern):
    return [at for at in range(len(text)) if text.startswith(pattern, at)]


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("block", [1, 16])
@pytest.mark.parametrize("pattern", ["a", "ab", "aba", "bbabab"])
def test_hits_and_changes_agree_with_the_plain_model(engine, block, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", block)
    history, models = grown(engine, len(pattern) + block)
    places = [
        {name: starts("".join(char for char, _ in chars), pattern) for name, chars in model.items()}
        for model in models
    ]
    hits = [
        (version.id, name, len(found), found[0])
        for version in history.versions
        for name in version.strings
        if (found := places[version.id][name])
    ]
    changes = []
    for version in history.versions[1:]:
        old, new = places[version.parent.id], places[version.id]
        for name in {*old, *new}:
            before, after = len(old.get(name, ())), len(new.get(name, ()))
            changes += [(version.id, name, before, after)] if before != after else []
    done = HistorySearch(history, pattern)
    assert hits
    assert list(done.hits()) == hits
    assert sorted(done.changes()) == sorted(changes)
    assert done.totals() == [sum(map(len, each.values())) for each in places]


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("pattern", ["A", "AC", "ACAA"])
def test_gaps_are_skipped_just_while_a_string_is_a_sequence(engine, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", 8)
    monkeypatch.setattr(gaps, "_BLOCK", 2)
    monkeypatch.setattr(search, "SEQUENCE_HEAD", 9)
    rng, history = random.Random(len(pattern)), History(Forest(engine))
    history.apply(history.root, Create("s", "".join(rng.choices("AC--", k=90))))
    for _ in range(150):
        parent = rng.choice(history.versions[1:][-4:])
        start = rng.choice((rng.randrange(8), rng.randrange(len(parent.strings["s"]) - 3)))
        text = rng.choice(("", "A", "C", "x", "-", "-----", "A-C"))
        history.apply(parent, Replace("s", start, start + rng.randint(1, 2), text))
    wanted = []
    for version in history.versions[1:]:
        text = str(version.strings["s"])
        sites = [at for at, char in enumerate(text) if char != "-" or "x" in text[:9]]
        if found := starts("".join(text[at] for at in sites), pattern):
            wanted.append((version.id, "s", len(found), sites[found[0]]))
    done = HistorySearch(history, pattern, lambda head: "x" not in head, skip_gaps=True)
    assert list(done.hits()) == wanted
    assert (done.met_sequence, done.met_other) == (True, True)


def test_a_merge_is_a_change_only_if_it_differs_from_every_parent():
    history = History(Forest("avl"))
    base = history.apply(history.root, Create("s", "-"))
    side = history.apply(base, Insert("s", 0, "x"))
    for edit in Insert("s", 0, "x"), Insert("s", 0, "xx"):
        set_links(history.apply(base, edit), (side.id,))
    history.apply(base, Insert("s", 0, Slice("s", 0, 1, side.id)))
    history.apply(side, Delete("s", 0, 1))
    changes = [(2, "s", 0, 1), (4, "s", 0, 2), (5, "s", 0, 1), (6, "s", 1, 0)]
    assert list(HistorySearch(history, "x").changes()) == changes
    side.discarded = True
    assert list(HistorySearch(history, "x").changes()) == changes[1:3]


def test_discarded_versions_are_left_out_and_an_empty_text_is_refused():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "ab"))
    second = history.apply(first, Insert("s", 0, "b"))
    history.apply(second, Insert("s", 0, "b"))
    second.discarded = True
    done = HistorySearch(history, "b")
    assert (list(done.hits()), done.totals()) == ([(1, "s", 1, 1)], [0, 1, -1, -1])
    with pytest.raises(ValueError, match="empty"):
        HistorySearch(history, "")
