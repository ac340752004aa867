"""The paper's bounds, by counting nodes made and visited."""

import random
from functools import cache

import pytest
import reference

from explorer.core import COMPILED, Create, Forest, Insert, Repeat
from explorer.core.engines import exact_lce

LOGS = [6, 10, 14, 18, 22, 26, 30]
BLOCK = "".join(random.Random(0).choices("acgt", k=61))


def repeated(forest, size, turn=0):
    """The first `size` characters of BLOCK for ever; each `turn` gives another shape."""
    unit = forest.make_string(BLOCK[turn:] + BLOCK[:turn])
    return (BLOCK[:turn] + unit * (size // len(BLOCK) + 1))[:size]


@cache
def uneven(engine, log):
    """A string of 2^log characters whose paths are not all alike."""
    forest, rng = Forest(engine, seed=1), random.Random(log)
    s = repeated(forest, 2**log)
    for _ in range(10):
        cut = rng.randrange(len(s))
        s = s[cut:] + s[:cut]
    return forest, s


def cost(forest, action, *arguments):
    """The nodes made, the nodes visited, and the result."""
    engine = forest._engine
    made, visited = engine.made, engine.visited
    result = action(*arguments)
    return engine.made - made, engine.visited - visited, result


# Each edit, with the nodes that it may make for each doubling of n, temporaries included.
EDITS = {
    "insert": (lambda s, a, b, c: s.insert(b, "x"), 2),
    "delete one": (lambda s, a, b, c: s.delete(b, b + 1), 2),
    "replace one": (lambda s, a, b, c: s.replace(b, b + 1, "x"), 2),
    "concatenate": (lambda s, a, b, c: s + s, 2),
    "concatenate short": (lambda s, a, b, c: s + "x", 2),
    "split": (lambda s, a, b, c: s.split(b), 3),
    "slice": (lambda s, a, b, c: s[a:c], 3),
    "delete": (lambda s, a, b, c: s.delete(a, c), 4),
    "introduce": (lambda s, a, b, c: s.insert(b, s), 6),
    "replace": (lambda s, a, b, c: s.replace(a, c, s), 6),
    "extract": (lambda s, a, b, c: s.extract(a, c), 6),
    "move": (lambda s, a, b, c: s.move(b, c, a), 8),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_makes_logarithmically_many_nodes(engine, name):
    edit, factor = EDITS[name]
    for log in LOGS:
        (forest, s), rng = uneven(engine, log), random.Random(1)
        worst = 0
        for _ in range(25):
            made, _, result = cost(forest, edit, s, *sorted(rng.sample(range(len(s)), 3)))
            worst = max(worst, made)
        assert 0 < worst <= factor * log + 6, log
        for string in result if isinstance(result, tuple) else [result]:
            string.check()


def test_split_is_not_log_squared_where_every_level_leaves_a_piece(engine):
    for log in LOGS:
        forest = Forest(engine, seed=1)
        s = forest.make_string("ab") * 2 ** (log - 1)
        for at in [1, len(s) - 1, len(s) // 2 - 1, len(s) // 2 + 1, len(s) // 3, len(s) // 7]:
            assert cost(forest, s.split, at)[0] <= 4 * log, (log, at)


def test_make_string_is_linear(forest):
    for size in [1, 2, 63, 64, 65, 1000, 5000]:
        text = "".join(random.Random(size).choices("acgt", k=size))
        assert cost(forest, forest.make_string, text)[0] <= size + 4


@pytest.mark.parametrize("log", LOGS)
def test_repetition_takes_logarithmically_many_joins(forest, log):
    made, _, s = cost(forest, forest.make_string("abc").__mul__, 2**log - 1)
    assert len(s) == 3 * (2**log - 1)
    assert made <= 3 * log**2


def test_access_and_fingerprints_visit_a_path_or_two_and_make_nothing(engine):
    for log in LOGS:
        (forest, s), rng = uneven(engine, log), random.Random(2)
        levels = s.root.height + 1
        assert levels <= 1.45 * log + 2
        for _ in range(30):
            a, b = sorted(rng.sample(range(len(s)), 2))
            for paths, *query in [
                (1, s.__getitem__, a),
                (2, s.fingerprint, a, b),
                (4, s.equal, 0, s, a, b - a),
            ]:
                made, visited, _ = cost(forest, *query)
                assert made == 0
                assert 0 < visited <= paths * levels


def planted(forest, log, length, related, rng):
    """Arguments for an LCE of exactly `length`, at the middle, where paths fork highest."""
    s = repeated(forest, 2**log)
    t = s if related else repeated(forest, 2**log, turn=17)
    i = rng.choice([max(0, (len(s) - length) // 2), rng.randrange(len(s) - length)])
    return s, i, t.replace(i + length, i + length + 1, "!"), i


@pytest.mark.parametrize("related", [True, False], ids=["related", "unrelated"])
@pytest.mark.parametrize("log", LOGS)
def test_lce_visits_log_n_plus_log_squared_l(forest, log, related):
    rng = random.Random(log)
    for bits in sorted({0, 1, 3, 5, log // 2, log - 1}):
        for _ in range(4):
            length = rng.randrange(2**bits // 2, 2**bits)
            s, i, t, j = planted(forest, log, length, related, rng)
            made, visited, found = cost(forest, s.lce, i, t, j)
            assert (made, found) == (0, length)
            assert 0 < visited <= 3 * log + 20 * bits + 3 * bits**2, (length, visited)


def test_the_unrelated_strings_share_next_to_nothing(forest):
    s, t = repeated(forest, 2**30), repeated(forest, 2**30, turn=17)
    shared = reference.nodes(s).keys() & reference.nodes(t).keys()
    # A grammar interns its short rules, so those cannot help being shared.
    longest = max((reference.nodes(s)[key].size for key in shared), default=0)
    assert longest <= (0 if forest.engine == "avl" else 32)


def test_lce_skips_what_related_versions_share(forest):
    s = repeated(forest, 2**30)
    assert cost(forest, s.lce, 5, s, 5)[1:] == (1, 2**30 - 5)
    t = s.replace(2**30 - 9, 2**30 - 8, "!")
    _, visited, found = cost(forest, s.lce, 0, t, 0)
    assert found == 2**30 - 9
    assert visited <= 12 * 30


def test_reading_makes_no_nodes(forest):
    s, t = repeated(forest, 5000), repeated(forest, 5000, turn=3)
    before = forest._engine.made
    assert s == t
    assert s.lce(0, t, 61, exact=True) == 5000 - 61
    assert "".join(s) == str(t)
    assert s.node_count() > 0
    assert repr(s).startswith("<DynamicString")
    s.check()
    assert forest._engine.made == before


def test_a_version_of_a_huge_string_keeps_one_path(history):
    huge = history.apply(history.root, [Create("s", BLOCK), Repeat("s", 2**24)])
    version = history.apply(huge, Insert("s", 123_456_789, "x"))
    assert 25 <= len(version.new_nodes()) <= version.strings["s"].root.height + 4


def test_exact_queries_finish_on_a_trillion_characters(forest, monkeypatch):
    if not COMPILED:
        monkeypatch.setattr(exact_lce, "_BLOCK", 32)  # the same search, with less to read
    half = 10**12 // 2
    s = forest.make_string("ab") * half
    t = "a" + forest.make_string("ba") * (half - 1) + "b"
    assert s.root.id != t.root.id
    assert s == t
    assert s.lce(0, t, 2, exact=True) == 10**12 - 2
    assert s.lce(0, t.replace(half + 7, half + 8, "c"), 0, exact=True) == half + 7


def test_exact_queries_find_a_far_mismatch_that_fingerprints_miss(engine, monkeypatch):
    monkeypatch.setattr(exact_lce, "_BLOCK", 32)
    forest = Forest(engine, modulus=2)  # "a" and "c" collide
    s = forest.make_string("aaa") * (5 * 10**11 // 5)
    t = (forest.make_string("aaaaa") * (3 * 10**11 // 5)).replace(10**11, 10**11 + 1, "c")
    assert s.equal(0, t, 0, len(s))
    assert s != t
    assert s.lce(0, t, 0, exact=True) == 10**11
