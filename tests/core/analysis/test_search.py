import random

import pytest

from explorer.core import Forest
from explorer.core.analysis import search
from explorer.lab import examples


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_find_agrees_with_str(engine, monkeypatch):
    monkeypatch.setattr(search, "_BLOCK", 4)
    rng = random.Random(1)
    string = Forest(engine).make_string("".join(rng.choices("ab", k=37))) * 5 + "abc"
    text = str(string)
    for _ in range(400):
        pattern, start = (
            "".join(rng.choices("aabbc", k=rng.randint(1, 7))),
            rng.randint(0, len(text)),
        )
        assert search.find(string, pattern, start) == text.find(pattern, start)


def test_find_does_not_read_a_giant():
    word = examples.fibonacci(Forest("grammar"), 58).strings["s"]
    assert search.find(word, "bb", 0) == -1
    assert search.find(word.insert(9 * 10**11, "bb"), "bb", 5) in (
        9 * 10**11 - 1,
        9 * 10**11,
    )
