"""What forests and strings promise, bad input included."""

import copy
import enum
import os
import pickle
import subprocess
import sys
import weakref
from itertools import islice, product

import pytest
import reference

from explorer.core import COMPILED, DynamicString, Forest, NodeView, strings
from explorer.core.nodes.fingerprint_parameters import is_prime
from explorer.core.support.progress import Cancelled, listening

TEXT = "abracadabra"

POSITIONS = {
    "split": lambda s, at: s.split(at),
    "insert": lambda s, at: s.insert(at, "x"),
    "delete start": lambda s, at: s.delete(at, 11),
    "delete stop": lambda s, at: s.delete(0, at),
    "replace start": lambda s, at: s.replace(at, 11, "x"),
    "replace stop": lambda s, at: s.replace(0, at, "x"),
    "extract start": lambda s, at: s.extract(at, 11),
    "extract stop": lambda s, at: s.extract(0, at),
    "move start": lambda s, at: s.move(at, 11, 0),
    "move stop": lambda s, at: s.move(0, at, 0),
    "move to": lambda s, at: s.move(3, 3, at),
    "fingerprint start": lambda s, at: s.fingerprint(at),
    "equal i": lambda s, at: s.equal(at, s, 0, 0),
    "equal j": lambda s, at: s.equal(0, s, at, 0),
    "equal length": lambda s, at: s.equal(0, s, 0, at),
    "lce i": lambda s, at: s.lce(at, s, 0),
    "lce j": lambda s, at: s.lce(0, s, at),
}
PARTNERS = [
    lambda s, t: s + t,
    lambda s, t: s.insert(0, t),
    lambda s, t: s.replace(0, 1, t),
    lambda s, t: s.equal(0, t, 0, 0),
    lambda s, t: s.lce(0, t, 0),
]


@pytest.fixture
def s(forest):
    return forest.make_string(TEXT)


def test_compiled_tells_which_build_is_in_use():
    assert COMPILED is not strings.__file__.endswith(".py")
    assert not (COMPILED and os.environ.get("FEAVL_PURE") == "1")


def test_the_core_loads_no_qt():
    code = "import sys, explorer.core; sys.exit('PySide6' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_forest_parameters(engine, forest):
    assert (forest.engine, forest.modulus) == (engine, 2**61 - 1)
    assert forest.base == Forest(engine, seed=1).base != Forest(engine, seed=2).base
    assert Forest(engine).base != Forest(engine).base
    small = Forest(engine, modulus=101, base=10)
    assert (small.modulus, small.base) == (101, 10)
    assert small.make_string("\1\2\3").fingerprint() == 123 % 101
    assert Forest(enum.StrEnum("Engines", [engine])[engine]).engine == engine


@pytest.mark.parametrize("modulus", [2, 65521, 2**31 - 1, 2**61 - 31, 2**61 - 1])
def test_arithmetic_does_not_overflow(engine, modulus):
    text = "\U0010ffff\0\uffff" * 9
    for base in [1, modulus - 1, modulus // 3 + 1]:
        forest = Forest(engine, modulus=modulus, base=base)
        reference.check_string(forest.make_string(text), text, forest)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("engine", ["rope", None]),
        ("modulus", [-7, 0, 1, 561, 3215031751, 2**89 - 1, 10**5000]),
        ("base", [-1, 0, 2**61 - 1, 10**5000]),
    ],
)
def test_bad_parameters_are_named(name, values):
    for value in values:
        with pytest.raises(ValueError, match=name):
            Forest(**{name: value})


def test_primes():
    for number in range(2000):
        assert is_prime(number) == (number > 1 and all(number % k for k in range(2, number)))


def test_edits_return_other_strings(forest, s):
    t = forest.make_string("xy")
    results = [s + t, s + "xy", "xy" + s, s * 2, 2 * s, s * 0, s * -1, s.move(2, 5, 6)]
    texts = [TEXT + "xy", TEXT + "xy", "xy" + TEXT, TEXT * 2, TEXT * 2, "", "", "abadabracra"]
    results += [*s.split(4), *s.extract(2, 5), s.delete(2, 5), s.insert(4, t), s.replace(2, 5, t)]
    texts += ["abra", "cadabra", "abadabra", "rac", "abadabra", "abraxycadabra", "abxyadabra"]
    for result, text in zip([*results, s], [*texts, TEXT], strict=True):
        reference.check_string(result, text, forest)


def test_indexing_and_slicing_follow_str(s):
    assert [s[at] for at in range(-11, 11)] == list(TEXT * 2)
    assert list(s) == list(reversed(s))[::-1] == list(TEXT)
    ends = [None, -(10**30), -12, -3, 0, 4, 11, 12, 10**30]
    for key in product(ends, ends, [None, 1, 2, -1, -3, 10**30]):
        assert str(s[slice(*key)]) == TEXT[slice(*key)]
    for at in [11, -12, 2**63, -(2**64)]:
        with pytest.raises(IndexError, match=f"position {at} .* 11"):
            s[at]
    with pytest.raises(ValueError, match="zero"):
        s[::0]
    assert "cad" in s
    assert "dac" not in s


def test_slices_sums_and_products_share_structure(forest):
    s = forest.make_string("".join(map(chr, range(1000))))
    for result in [s[100:900], s + s, s * 4]:
        assert len(reference.nodes(result).keys() - reference.nodes(s).keys()) < 60


@pytest.mark.parametrize("name", POSITIONS)
def test_a_bad_position_is_named_and_never_clamped(s, name):
    for at in [-1, 12, 2**32, 2**63 - 1, 2**63, 2**64 + 1, -(2**64)]:
        with pytest.raises(IndexError, match=f"position {at} .*length 11"):
            POSITIONS[name](s, at)
    with pytest.raises(IndexError, match=r"position about 2\^20000 .*length 11"):
        POSITIONS[name](s, 2**20000)
    for at in [None, 1.0, "1", s]:
        with pytest.raises(TypeError):
            POSITIONS[name](s, at)


@pytest.mark.parametrize("name", POSITIONS)
def test_a_position_is_converted_once(s, name):
    """A second answer from `__index__` would reach the engine unchecked."""

    class Once:
        def __init__(self):
            self.answers = [3]

        def __index__(self):
            return self.answers.pop()

    assert POSITIONS[name](s, Once()) == POSITIONS[name](s, 3)


def test_bad_ranges(s):
    for call in [s.delete, s.extract, s.fingerprint]:
        with pytest.raises(IndexError, match=r"5\.\.2 ends before it starts"):
            call(5, 2)
    with pytest.raises(IndexError, match=r"position 12 .* 11"):
        s.fingerprint(0, 12)
    with pytest.raises(IndexError, match=r"position 9 .* 8"):
        s.move(2, 5, 9)


@pytest.mark.parametrize("call", PARTNERS)
def test_bad_partners(engine, s, call):
    with pytest.raises(ValueError, match="two forests"):
        call(s, Forest(engine, seed=1).make_string(TEXT))
    for partner in [None, b"ab", 7, ["a"], s.root]:
        with pytest.raises(TypeError):
            call(s, partner)


def test_other_wrong_types(forest, s):
    for call, value in product([forest.make_string, s.__getitem__, s.__mul__], [None, 1.5, s]):
        with pytest.raises(TypeError):
            call(value)
    assert s != Forest(forest.engine, seed=1).make_string(TEXT)
    assert s.root not in [None, s]


def test_queries(forest, s):
    assert s.lce(0, s, 7) == 4
    assert s.lce(11, s, 0) == s.lce(0, s, 11, exact=True) == 0
    assert s.equal(0, s, 7, 4)
    assert not s.equal(0, s, 3, 2)
    for arguments, text in [((), TEXT), ((4,), TEXT[4:]), ((4, 6), TEXT[4:6])]:
        assert s.fingerprint(*arguments) == reference.kappa(text, forest.base, forest.modulus)


def test_the_limit_on_length(forest):
    full = forest.make_string("ab") * 2**39
    assert (len(full), full[-1], full[2**39]) == (2**40, "b", "a")
    assert len(full.replace(5, 6, "x")) == len(full.move(0, 1, 2**39)) == 2**40
    assert full.lce(0, full, 2) == 2**40 - 2
    full.check()
    for call in [
        lambda: full + "a",
        lambda: "a" + full,
        lambda: full.insert(3, "a"),
        lambda: full.replace(3, 4, "aa"),
        lambda: full * 2,
        lambda: full * 2**24,
        lambda: full * 10**5000,
    ]:
        with pytest.raises(ValueError, match=r"limit of 2\^40"):
            call()
    assert len(full[:0] * 10**30) == 0


def test_the_limit_on_expansion(forest):
    huge = forest.make_string("a") * (2**30 + 1)
    for call in [str, lambda s: s[::-1], lambda s: "b" in s]:
        with pytest.raises(ValueError, match=r"limit of 2\^30"):
            call(huge)
    assert "".join(islice(huge, 1000)) == "".join(huge.chunks(2**30 - 999)) == "a" * 1000


@pytest.mark.parametrize(
    "text", ["\0", "a\r\nb\r", "\xa0", "😀👩‍🔬", "\ud83d", "\ud83d\ude00", "\ufeffa", "\U0010ffff"]
)
def test_every_code_point_stays_itself(forest, text):
    s = forest.make_string(text)
    reference.check_string(s + s, text * 2, forest)
    assert [s[at] for at in range(len(s))] == list(s) == list(text)


def test_a_subclass_of_str_is_text(forest, s):
    text = type("Text", (str,), {})("xy")
    assert str(forest.make_string(text) + s.insert(0, text)) == "xyxy" + TEXT


def test_an_edit_that_changes_nothing_returns_the_same_root(forest):
    text = "aa" + TEXT * 600
    s = forest.make_string(text)
    for same in [
        s.insert(4, ""),
        s.delete(4, 4),
        s.extract(4, 4)[0],
        s.replace(4, 5, text[4]),
        s.replace(3, 6000, text[3:6000]),
        s.replace(3, 6000, s[3:6000]),
        s.move(2, 5, 2),
        s.move(2, 2, 7),
        s.move(0, 1, 1),
        s.split(0)[1],
        s.split(len(s))[0],
        s[:],
        s + "",
        "" + s,
        s * 1,
    ]:
        assert same.root.id == s.root.id


def test_repr_is_short(forest):
    for text, times in product(["a", "\0", "\U0010ffff"], [0, 1, 24, 2**40]):
        s = forest.make_string(text) * times
        assert len(repr(s)) <= 90
        assert f"length {times}" in repr(s)
        assert len(repr(s.root)) <= 70


def test_nodes(forest, s):
    assert forest.make_string("").root is None
    leaf = forest.make_string("x").root
    assert reference.fields(leaf) == (None, None, "x", 1, 0, ord("x"), forest.base)
    assert (s.root.char is None) == (forest.engine == "grammar")
    assert s.root == s.root != s.root.left
    assert len({s.root, s.root}) == 1
    assert (forest.make_string(TEXT).root.id == s.root.id) == (forest.engine == "grammar")
    assert (s * 999).node_count() == len(reference.nodes(s * 999))
    for name in ["id", "left", "right", "char", "size", "height", "fingerprint", "power"]:
        with pytest.raises(AttributeError):
            setattr(s.root, name, None)


@pytest.mark.parametrize("field", ["fingerprint", "power"])
def test_check_finds_a_wrong_field(s, field):
    setattr(s.root.left._node, field, 5)
    with pytest.raises(AssertionError, match=field):
        s.check()


def test_check_finds_imbalance(forest, s):
    engine, leaf = forest._engine, forest.make_string("x")._node
    pivot = s._node  # lends a character on a tree, and none in a grammar
    with pytest.raises(AssertionError, match="heights"):
        forest._wrap(engine.seal(engine.rebuild(s._node, pivot, leaf, 0))).check()


def test_uninitialised_objects_raise_instead_of_crashing(s):
    string, view = DynamicString.__new__(DynamicString), NodeView.__new__(NodeView)
    calls = [len, str, repr, hash, list, lambda s: s[0], lambda s: s[:], lambda s: s * 2]
    calls += [DynamicString.node_count, DynamicString.check, DynamicString.fingerprint]
    calls += [lambda s: s == s, lambda s: "a" + s, lambda s: s.root.size]
    calls += [lambda t, call=call: call(t, 0) for call in POSITIONS.values()]
    calls += [lambda t, call=call: call(t, s) for call in PARTNERS]
    calls += [lambda t, call=call: call(s, t) for call in PARTNERS]
    calls += [lambda _: Forest.__new__(Forest).make_string("a")]
    calls += [lambda _: Forest.__new__(Forest).base]
    for call in calls:
        with pytest.raises((AttributeError, ValueError)):
            call(string)
    for name in ["left", "right", "char", "size", "height", "fingerprint", "power"]:
        with pytest.raises(AttributeError):
            getattr(view, name)


def test_nothing_is_initialised_twice(forest, s):
    root = s.root
    for call in [DynamicString, NodeView, forest.__init__, s.__init__, root.__init__]:
        with pytest.raises(TypeError):
            call()
    assert reference.spell(root) == TEXT
    s.check()


def test_copies_and_weak_references(forest, s):
    assert copy.copy(s) is copy.deepcopy(s) is s
    assert weakref.ref(forest)() is forest
    for thing in [forest, s, s.root]:
        with pytest.raises(TypeError, match="pickled"):
            pickle.dumps(thing)
    for thing in [s, s.root]:
        with pytest.raises(TypeError):
            weakref.ref(thing)


def test_a_long_build_can_be_cancelled(forest):
    def cancel(stage, done, total):
        raise Cancelled

    with listening(cancel), pytest.raises(Cancelled):
        forest.make_string("a" * 20_000)
    assert str(forest.make_string(TEXT)) == TEXT
