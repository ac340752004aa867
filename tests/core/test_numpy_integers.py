import numpy as np
import pytest

import explorer
from explorer import core
from explorer.core import Create, DynamicString, Forest, History, Slice
from explorer.formats.script import script_for

pytestmark = pytest.mark.parametrize("number", [np.int64, np.uint8, np.int8, np.uint64])
TEXT = "abracadabra" * 30


def test_repetition_does_not_expand(number):
    string = Forest().make_string("ab")
    assert isinstance(number(2) * string, DynamicString)  # first, or the next would fill the memory
    huge = string * 10**11
    assert len(number(2) * huge) == len(huge * number(2)) == 4 * 10**11


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay", "array"])
def test_strings(number, engine):
    def results(n):
        forest = Forest(engine, n(7), modulus=n(101))
        s = forest.make_string(TEXT)
        strings = [
            *(s.insert(n(3), "x"), s.delete(n(1), n(120)), s.replace(n(1), n(4), "y")),
            *(*s.split(n(5)), *s.extract(n(2), n(6)), s.move(n(10), n(120), n(127))),
            *(s[n(4)], s[n(2) : n(99)], s[n(2) :: n(100)], "".join(s.chunks(n(1), n(9)))),
        ]
        return repr([
            *map(str, strings), forest, Forest(engine, base=n(5)), s.fingerprint(n(1), n(100)),
            s.equal(n(110), s, n(121), n(127), exact=True), s.lce(n(0), s, n(11), exact=True),
        ])  # fmt: skip

    assert results(number) == results(int)


def test_edits_are_stored_saved_and_scripted_as_ints(number, tmp_path):
    def made(n):
        history = History(Forest(seed=1))
        history.apply(history.root, Create("s", TEXT))
        for edit in [
            core.Insert("s", n(127), Slice("s", n(1), n(120), n(1))),
            core.Delete("s", n(1), n(3)),
            core.Replace("s", n(1), n(3), "x"),
            core.Move("s", n(10), n(120), n(127)),
            core.Split("s", n(100), "t"),
            core.Extract("s", n(1), n(9), "u"),
            core.Introduce("s", n(2), "s", n(1)),
            core.Concat("s", "s", version=n(2)),
            [core.Repeat("s", n(100))],
        ]:
            history.apply(history.versions[-1], edit)
        assert repr(history.versions[n(1) : n(3)]) == "[<Version 1>, <Version 2>]"
        assert type(history.versions[n(2)].id) is int
        return history

    history, plain = made(number), made(int)
    assert script_for(history.versions[-1]) == script_for(plain.versions[-1])
    explorer.save(history, tmp_path / "w")
    for each in (history, explorer.load(tmp_path / "w")):
        assert [repr(v.edit) for v in each.versions] == [repr(v.edit) for v in plain.versions]
