import random

import pytest

from explorer.core import Forest
from explorer.core.analysis import gaps, tally
from explorer.core.interface import GapTally, Tally
from explorer.lab import examples


def starts(text, pattern):
    return [at for at in range(len(text)) if text.startswith(pattern, at)]


@pytest.mark.parametrize("engine", ["avl", "grammar", "array"])
@pytest.mark.parametrize("pattern", ["a", "aab", "abab"])
def test_occurrences_before_and_after_each_position(engine, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", 2)
    text = "".join(random.Random(1).choices("ab", k=150))
    string, counter = Forest(engine).make_string(text), Tally(pattern)
    for stop in range(len(text) + 1):
        assert counter.before(string, stop) == len(starts(text[:stop], pattern))
        assert counter.find(string, stop) == text.find(pattern, stop)


def test_a_giant_is_counted_by_its_distinct_nodes():
    counter = Tally("aba")
    assert counter.of(Forest("grammar").make_string("ab") * 10**11) == (10**11 - 1, 0)
    assert len(counter) < 2000


def test_find_does_not_read_a_giant():
    word, at = examples.fibonacci(Forest("grammar"), 58).strings["s"], 9 * 10**11
    assert Tally("bb").find(word, 0) == -1
    assert Tally("bb").find(word.insert(at, "bb"), 5) in (at - 1, at)


@pytest.mark.parametrize("engine", ["avl", "grammar", "array"])
@pytest.mark.parametrize("pattern", ["a", "ab", "aa", "abab"])
def test_gaps_are_skipped_and_positions_include_them(engine, pattern, monkeypatch):
    monkeypatch.setattr(tally, "_BLOCK", 2)
    monkeypatch.setattr(gaps, "_BLOCK", 2)
    pieces = ["a", "b", "ab", "-", "--", "-" * 40]
    text = "--" + "".join(random.Random(2).choices(pieces, [9, 9, 9, 5, 3, 1], k=90)) + "--"
    sites = [at for at, char in enumerate(text) if char != "-"]
    found = starts(text.replace("-", ""), pattern)
    spans = [(sites[k], sites[k + len(pattern) - 1] + 1) for k in found]
    string, counter = Forest(engine).make_string(text), GapTally(pattern)
    assert counter.of(string) == (len(spans), spans[0][0])
    assert [(start, counter.end(string, start)) for start, _ in spans] == spans
    for at in range(len(text) + 1):
        assert counter.before(string, at) == sum(stop <= at for _, stop in spans)
        assert counter.find(string, at) == next((start for start, _ in spans if start >= at), -1)


def test_a_giant_gap_is_crossed_by_its_distinct_nodes():
    make = Forest("grammar").make_string
    string, counter = (make("TAC") + make("-") * 10**9 + "GT") * 900, GapTally("ACG")
    assert counter.of(string) == (900, 1)
    assert counter.end(string, 1) == 10**9 + 4
    assert counter.find(string, 2) == 10**9 + 6
