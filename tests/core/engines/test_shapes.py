"""Cases that broke other ropes and AVL trees, and the roles of an edit's nodes."""

import random
from itertools import combinations_with_replacement

import pytest
import reference

from explorer.core import Create, Delete, Forest, History, Insert, Move, Replace
from explorer.core.engines import exact_lce
from explorer.core.engines.balanced import ROTATION_CASES


def grown(letters):
    """The version of a search tree that took these letters one at a time."""
    history = History(Forest("avl", seed=1))
    version = history.apply(history.root, Create("s", ""))
    for done, letter in enumerate(letters):
        at = sum(other < letter for other in letters[:done])
        version = history.apply(version, Insert("s", at, letter))
    return history, version


def roles(version):
    return {node.char: version.role(node) for node in reference.version_nodes(version).values()}


def rotations(history, version):
    bits = history._columns.rotations[version.id]
    return [case for k, case in enumerate(ROTATION_CASES) if bits >> k & 1]


@pytest.mark.parametrize(
    ("letters", "case"),
    [("cba", "left-left"), ("cab", "left-right"), ("abc", "right-right"), ("acb", "right-left")],
)
def test_the_four_rotations(letters, case):
    history, version = grown(letters)
    assert reference.shape(version.strings["s"].root) == ("a", "b", "c")
    assert rotations(history, version) == [case]
    assert roles(version) == dict.fromkeys(letters, "rotated") | {letters[-1]: "fresh"}


def test_an_insertion_copies_one_path():
    history, version = grown("dbfaceg" + "h")
    expected = dict.fromkeys("abce", "shared") | dict.fromkeys("dfg", "copied") | {"h": "fresh"}
    assert roles(version) == expected
    assert rotations(history, version) == []


@pytest.mark.parametrize(
    ("letters", "at", "case", "shape"),
    [
        ("fcgbdhae", 7, "left-left", (("a", "b", None), "c", ((None, "d", "e"), "f", "g"))),
        ("cfbgeahd", 0, "right-right", (("b", "c", ("d", "e", None)), "f", (None, "g", "h"))),
    ],
)
def test_deleting_beside_equally_high_nephews_rotates_once(letters, at, case, shape):
    history, version = grown(letters)
    after = history.apply(version, Delete("s", at, at + 1))
    assert reference.shape(after.strings["s"].root) == shape
    assert rotations(history, after) == [case]
    after.strings["s"].check()


@pytest.mark.parametrize("place", [0, 0.3, 0.5, 1])
def test_heights_after_deleting_down_to_nothing(forest, place):
    text = "".join(map(chr, range(200, 270)))
    s = forest.make_string(text)
    while text:
        at = int(place * (len(text) - 1))
        s, text = s.delete(at, at + 1), text[:at] + text[at + 1 :]
        reference.check_string(s, text, forest)
    assert s.root is None


def test_every_range_of_every_short_string(forest):
    for size in range(11):
        text = "abcdefghij"[:size]
        s = forest.make_string(text)
        for a, b in combinations_with_replacement(range(size + 1), 2):
            reference.check_string(s[a:b], text[a:b], forest)
            assert s.fingerprint(a, b) == reference.kappa(text[a:b], forest.base, forest.modulus)
            for piece in ["", "X", "XY", "X" * 17]:
                reference.check_string(s.replace(a, b, piece), text[:a] + piece + text[b:], forest)


def test_every_small_size_is_built_balanced(forest):
    text = "".join(random.Random(0).choices("abc", k=140))
    for size in range(len(text)):
        s = forest.make_string(text[:size])
        s.check()
        assert str(s) == text[:size]


def test_an_empty_slice_at_the_very_end(forest):
    for s in [forest.make_string(""), forest.make_string("abc") + "defg"]:
        end = len(s)
        assert s[end:end].root is s[end:].root is s.split(end)[1].root is None
        assert s.extract(end, end)[1].root is None
        assert s.fingerprint(end, end) == s.lce(end, s, 0) == 0
        assert s.equal(end, s, end, 0)


@pytest.mark.parametrize("left", [0, 1, 2, 7, 64])
@pytest.mark.parametrize("right", [0, 1, 2, 7, 64])
def test_indexing_at_a_seam(forest, left, right):
    text = "".join(map(chr, range(100, 100 + left + right)))
    nothing = forest.make_string("")
    s = nothing + forest.make_string(text[:left]) + nothing + forest.make_string(text[left:])
    assert [s[at] for at in range(len(s))] == list(text)
    reference.check_string(s, text, forest)


def test_equal_texts_in_different_shapes(forest):
    text = "abracadabra" * 5
    s, t = forest.make_string(text), forest.make_string("")
    for char in reversed(text):
        t = t.insert(0, char)
    assert reference.shape(s.root) != reference.shape(t.root)
    assert s == t
    assert (hash(s), s.fingerprint()) == (hash(t), t.fingerprint())
    assert s.lce(0, t, 0) == s.lce(0, t, 0, exact=True) == len(text)


@pytest.mark.parametrize("text", ["a" * 24, "ab" * 12, "abaababaabaababaababa", "\0" * 9 + "a\0"])
def test_overlapping_lce_within_one_string(forest, text):
    s = forest.make_string(text)
    for i, j in combinations_with_replacement(range(len(text) + 1), 2):
        expected = reference.lce(text, i, text, j)
        assert s.lce(i, s, j) == s.lce(j, s, i, exact=True) == expected


@pytest.mark.parametrize("modulus", [None, 2])
def test_long_lce_in_near_periodic_text(engine, modulus, monkeypatch):
    monkeypatch.setattr(exact_lce, "_BLOCK", 8)
    forest, rng = Forest(engine, seed=1, modulus=modulus), random.Random(3)
    text = "abaab" * 300
    pool = [(forest.make_string(text), text), (forest.make_string("abaab") * 300, text)]
    for _ in range(100):
        (s, x), (t, y) = rng.choices(pool, k=2)
        at = rng.randrange(len(x))
        pool.append((s.replace(at, at + 1, "c"), x[:at] + "c" + x[at + 1 :]))
        i = rng.randrange(1000)
        j = i + 5 * rng.choice([0, rng.randrange(99)])
        assert s.lce(i, t, j, exact=modulus is not None) == reference.lce(x, i, y, j)


def test_leading_nuls_count(forest):
    s, t = forest.make_string("\0\0a"), forest.make_string("a")
    assert s.fingerprint() == t.fingerprint()
    assert s != t
    assert s.lce(0, t, 0) == 0


def test_a_collision_never_changes_a_text(engine):
    history = History(Forest(engine, modulus=2))
    first = history.apply(history.root, Create("s", "acac"))
    for edit, text in [(Replace("s", 0, 1, "c"), "ccac"), (Move("s", 0, 1, 3), "caca")]:
        s = history.apply(first, edit).strings["s"]
        assert s.fingerprint() == first.strings["s"].fingerprint()
        assert str(s) == text


def test_exact_lce_does_not_trust_nodes_that_it_read_only_in_part(engine, monkeypatch):
    monkeypatch.setattr(exact_lce, "_BLOCK", 4)
    forest = Forest(engine, modulus=2)
    s, t = forest.make_string("aaaaac" + "a" * 26) * 8, forest.make_string("a" * 32) * 8
    for i in range(len(s)):
        assert s.lce(i, t, i, exact=True) == reference.lce(str(s), i, str(t), i)
