import random

import pytest
from tagged_model import grown

from explorer.core import Create, Forest, History, Insert
from explorer.core.analysis import tally
from explorer.core.interface import Tally, hits


def starts(text, pattern):
    return [at for at in range(len(text)) if text.startswith(pattern, at)]


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("block", [1, 16])
@pytest.mark.parametrize("pattern", ["a", "ab", "aba", "bbabab"])
def test_hits_agree_with_the_plain_model(engine, block, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", block)
    history, models = grown(engine, len(pattern) + block)
    wanted = [
        (version.id, name, len(found), found[0])
        for version in history.versions
        for name in version.strings
        if (found := starts("".join(char for char, _ in models[version.id][name]), pattern))
    ]
    assert wanted
    assert list(hits(history, pattern)) == wanted


@pytest.mark.parametrize("engine", ["avl", "grammar", "array"])
@pytest.mark.parametrize("pattern", ["a", "aab", "abab"])
def test_occurrences_before_each_position(engine, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", 2)
    text = "".join(random.Random(1).choices("ab", k=150))
    string, counter = Forest(engine).make_string(text), Tally(pattern)
    for stop in range(len(text) + 1):
        assert counter.before(string, stop) == len(starts(text[:stop], pattern))


def test_a_giant_is_counted_by_its_distinct_nodes():
    counter = Tally("aba")
    assert counter.of(Forest("grammar").make_string("ab") * 10**11) == (10**11 - 1, 0)
    assert len(counter) < 2000


def test_discarded_versions_are_left_out_and_an_empty_text_is_refused():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "ab"))
    second = history.apply(first, Insert("s", 0, "b"))
    history.apply(second, Insert("s", 0, "b"))
    second.discarded = True
    assert list(hits(history, "b")) == [(1, "s", 1, 1)]
    with pytest.raises(ValueError, match="empty"):
        list(hits(history, ""))
