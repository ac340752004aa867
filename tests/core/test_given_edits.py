"""Strings from given rules and factors: on every engine, and never spelt out."""

import random

import pytest

from explorer.core import (
    Create,
    CreateFromFactors,
    CreateFromRules,
    Forest,
    History,
    Insert,
    Slice,
)
from explorer.core.interface import Origins, Tally, given_names, outline_of
from explorer.formats.script import script_for
from explorer.scene.words import Numbering

HUGE = CreateFromFactors("s", [(97, 0), (98, 0), (0, 10**12 - 3), (99, 0)])
TWO = CreateFromRules(["A", "", "S", "T"], [["ab"], [0, "", 0, "𝄞"], [1, 0, 1], [0, "x"]])


def applied(edit, engine="grammar"):
    history = History(Forest(engine, seed=1))
    return history.apply(history.root, edit)


def test_each_rule_that_no_other_uses_is_a_string(any_engine):
    strings = applied(TWO, any_engine).strings
    assert {name: str(s) for name, s in strings.items()} == {"S": "abab𝄞ababab𝄞", "T": "abx"}


@pytest.mark.parametrize("seed", range(5))
def test_factors_spell_their_text(any_engine, seed):
    rng, text, factors = random.Random(seed), "", []
    for _ in range(20 * seed):
        source, length = rng.randrange(len(text) or 1), rng.randrange(30 if text else 1)
        factors.append((source, length) if length else (97 + source % 3, 0))
        text += "" if length else chr(97 + source % 3)
        for k in range(length):
            text += text[source + k]
    version = applied(CreateFromFactors("s", factors), any_engine)
    version.strings["s"].check()
    assert str(version.strings["s"]) == text
    assert version.strings["s"] == version.history.forest.make_string(text)
    assert version.trace()[-1].kind == "done"


@pytest.mark.parametrize("engine", ["grammar", "avl", "splay"])
def test_a_huge_text_is_edited_traced_and_searched_in_few_nodes(engine):
    first = applied(HUGE).history.replay(Forest(engine)).versions[1]
    second = first.history.apply(first, Insert("s", 10**11, "!"))
    string = second.strings["s"]
    assert len(first.new_nodes()) < 2000
    assert (len(string), str(string[-4:])) == (10**12 + 1, "abac")
    assert second.origin("s", 10**11 + 5) == (first, "s", 10**11 + 4)
    blame = Origins(first.history).of(second, "s")
    assert [who for *_, who in blame.stretches(10**11 - 1, 10**11 + 2)] == [1, 2, 1]
    assert [*blame.stretches(10**11 + 1)] == [(10**11 + 1, 10**12 + 1, 1)]
    assert Tally("ac").find(string, 0) == 10**12 - 1
    assert first.trace()[-1].kind == "done"


def test_the_array_engine_says_why_it_cannot():
    with pytest.raises(ValueError, match=r"past the array engine's limit of 2\^30"):
        applied(HUGE).history.replay(Forest("array"))


def test_it_may_be_one_of_a_group():
    version = applied([Create("a", "x"), TWO, Create("b", Slice("T", 1))])
    assert str(version.strings["b"]) == "bx"
    assert version.origin("b", 0) == (version, "b", 0)
    assert version.trace()[-1].kind == "done"


@pytest.mark.parametrize("edit", [HUGE, TWO])
def test_a_script_makes_it_again(edit):
    exec(script_for(applied(edit)), names := {})
    assert names["version"].edit == edit


def test_its_words():
    assert Numbering().describe(HUGE) == "create s from 4 factors"
    assert Numbering().describe(TWO) == "create 2 strings from 4 rules"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: CreateFromRules([], []), "at least one rule"),
        (lambda: CreateFromRules(["S"], [[0]]), "rule 0: it may use only the rules before it"),
        (lambda: CreateFromRules([""], [["a"]]), "rule 0: .* needs a name"),
        (lambda: CreateFromRules("S" * 99, [["ab"], *([k, k] for k in range(98))]), "rule 40: "),
        (lambda: CreateFromFactors("s", [(97, 0), (1, 1)]), "factor 1: it copies from position 1"),
        (lambda: CreateFromFactors("s", [(97, 0), (0, 2**40)]), r"factor 1: .*limit of 2\^40"),
        (lambda: CreateFromFactors("s", [(2**21, 0)]), "factor 0: .* not a character"),
        (lambda: CreateFromFactors("s", [(97, 0), (0, -1)]), "factor 1: .* from 0"),
    ],
)
def test_bad_values_are_refused_with_their_place(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_an_avl_grammar_keeps_its_rules_and_their_names():
    edit = CreateFromRules(["a", "X1", "Y", "Z", "S"], [["a"], [0, "b"], [1, 0], [2, 1], [3]])
    assert outline_of(edit) == (5, True)
    version = applied(edit)
    names, root = given_names(version.history), version.strings["S"].root
    assert [names.get(node) for node in (root, root.left, root.right)] == ["Z", "Y", "X1"]
    assert (names.unused("X1"), names.unused("X2")) == ("X1′", "X2")


def test_a_grammar_that_is_balanced_has_no_names():
    edit = CreateFromRules("ABS", [["ab"], [0, "c"], [1, "d"]])
    assert outline_of(edit) == (7, False)
    version = applied(edit)
    assert not any(map(given_names(version.history).get, version.new_nodes()))
