import random

import pytest
import reference

from explorer.core import COMPILED, Create, Forest, History, Insert
from explorer.core.analysis.shared_nodes import users
from explorer.core.engines.fest_in_place import Fest

DEEP = 200_000 if COMPILED else 3000


def path(forest, length):
    string = forest.make_string("")
    for at in range(length):
        string = string.insert(at, "ab"[at % 2])
    return string


def test_a_read_at_the_bottom_of_a_path_copies_it_every_time():
    forest = Forest("splay")
    string = path(forest, 500)
    assert forest._engine.made <= 5 * 500
    assert string.root.height == 499
    for _ in range(3):
        before = forest._engine.made
        assert string[0] == "a"
        assert forest._engine.made - before == 500
    string.check()


@pytest.mark.parametrize(("engine", "least", "most"), [("splay", 301, 301), ("avl", 1, 12)])
def test_every_branch_pays_again_on_splay_alone(engine, least, most):
    history = History(Forest(engine))
    version = history.apply(history.root, Create("s", ""))
    for at in range(300):
        version = history.apply(version, Insert("s", at, "a"))
    for char in "xyz":
        assert least <= len(history.apply(version, Insert("s", 0, char)).new_nodes()) <= most


def test_nothing_recurses_on_a_path():
    history = History(Forest("splay"))
    string, twin = (path(history.forest, DEEP) for _ in range(2))
    assert string.root.height == DEEP - 1
    assert string == twin
    assert string.lce(0, twin, 2) == string.lce(0, twin, 2, exact=True) == DEEP - 2
    assert string.replace(0, 1, "a").root.size == len(str(string)) == string.node_count()
    deepest = string.root
    while deepest.left:
        deepest = deepest.left
    history._columns.roots[0] = history._columns.roots[0].insert("s", string._node)
    assert users(history, deepest) == [0]
    del string, twin, history, deepest


def test_an_array_refuses_at_once_what_it_cannot_copy():
    with pytest.raises(ValueError, match="array engine's limit"):
        Forest("array").make_string("ab") * 2**30


def test_the_in_place_fest_against_str():
    rng = random.Random(1)
    texts = ["".join(rng.choices("ab", k=60)) for _ in range(2)]
    trees = [Fest(text, 12345) for text in texts]
    for _ in range(1500):
        k, other = rng.randrange(2), rng.randrange(2)
        start, stop = sorted(rng.choices(range(len(texts[k]) + 1), k=2))
        piece, text = trees[k].extract(start, stop), texts[k][start:stop]
        texts[k] = texts[k][:start] + texts[k][stop:]
        assert str(piece) == text
        at = rng.randint(0, len(texts[other]))
        trees[other].introduce(at, piece)
        texts[other] = texts[other][:at] + text + texts[other][at:]
        assert [*map(str, trees), len(piece)] == [*texts, 0]
        i, j = rng.randint(0, len(texts[k])), rng.randint(0, len(texts[other]))
        common = reference.lce(texts[k], i, texts[other], j)
        assert trees[k].lce(i, trees[other], j) == common
        assert i == len(texts[k]) or trees[k].access(i) == texts[k][i]
    with pytest.raises(IndexError):
        trees[0].extract(0, 999)


def test_an_in_place_path_is_freed_without_recursion():
    tree = Fest("a" * DEEP, 7)
    assert {tree.access(at) for at in range(DEEP)} == {"a"}
    del tree
