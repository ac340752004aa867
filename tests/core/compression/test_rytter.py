"""LZ77 against a slow obvious factoriser, and the grammar's size by counting its symbols."""

import gzip
import math
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from places import PUBLIC_DATA

from explorer.core import COMPILED, Create, Forest, Group, History, Insert
from explorer.core.compression import lz77, scratch_grammar
from explorer.core.compression.lz77 import factorise
from explorer.core.nodes.walks import reachable
from explorer.core.support.progress import Cancelled, listening

LETTERS = "ab\0\x7f\x80é\u0800\ud83d\ude00\uffff😀\U0010ffff"
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)


@st.composite
def repetitive(draw):
    text = draw(st.text(st.sampled_from(LETTERS), max_size=12))
    for _ in range(draw(st.integers(0, 8))):
        start = draw(st.integers(0, len(text)))
        piece = text[start : start + draw(st.integers(1, 40))]
        text += piece * draw(st.integers(1, 3)) + draw(st.sampled_from(["", *LETTERS]))
    return text


def fibonacci(length):
    a, b = "a", "ab"
    while len(b) < length:
        a, b = b, b + a
    return b[:length]


def thue_morse(length):
    return "".join("ab"[k.bit_count() % 2] for k in range(length))


def noise(length, letters="ACGT"):
    return "".join(random.Random(1).choices(letters, k=length))


def relatives(count, length):
    rng, texts = random.Random(2), [noise(length)]
    while len(texts) < count:
        text, at = rng.choice(texts), rng.randrange(length)
        texts.append(text[:at] + rng.choice(["", "A", "CG"]) + text[at + 1 :])
    return texts


FAMILIES = {
    "run": lambda n: "a" * n,
    "period 7": lambda n: ("abcabdc" * n)[:n],
    "fibonacci": fibonacci,
    "thue-morse": thue_morse,
    "growing runs": lambda n: "".join("a" * k + "b" for k in range(math.isqrt(2 * n))),
    "prefixes": lambda n: "".join(noise(k) for k in range(math.isqrt(2 * n))),
    "relatives": lambda n: "".join(relatives(20, n // 20)),
    "noise": noise,
    "all different": lambda n: "".join(map(chr, range(n))),
}


def slow_factors(text):
    found, at = [], 0
    while at < len(text):
        best = 1
        for source in range(at):
            length = 0
            while at + length < len(text) and text[source + length] == text[at + length]:
                length += 1
            best = max(best, length)
        found.append((at, best))
        at += best
    return found


def check_factors(text):
    factors = factorise(text)
    assert [factor[:2] for factor in factors] == slow_factors(text)
    for start, length, source in factors:
        if text[start] in text[:start]:
            assert 0 <= source < start
            assert text[source : source + length] == text[start : start + length]
        else:
            assert (length, source) == (1, -1)


def count(strings):
    return len(reachable([string._node for string in strings]))


def parsed_count(text):
    return len(reachable([Forest("grammar")._engine.parse(text, 0, len(text))]))


def shape(strings):
    """The rules, numbered in the order in which a walk finishes them."""
    numbers, rules = {}, []

    def walk(node):
        if node not in numbers:
            rules.append((walk(node.left), walk(node.right)) if node.height > 0 else node.unit)
            numbers[node] = len(numbers)
        return numbers[node]

    return [walk(string._node) for string in strings], rules


def shared(name):
    if not (PUBLIC_DATA / name).exists():
        pytest.skip(f"{name} is not part of the project, and ../shared/data lacks it")
    return (PUBLIC_DATA / name).read_bytes()


def test_known_factorisations():
    assert factorise("") == []
    assert factorise("aaaaa") == [(0, 1, -1), (1, 4, 0)]
    assert factorise("abababcab") == [(0, 1, -1), (1, 1, -1), (2, 4, 0), (6, 1, -1), (7, 2, 0)]


@pytest.mark.parametrize("short", [0, 10**6], ids=["suffix array", "find"])
@seeded
@given(text=repetitive())
def test_factors_are_the_slow_factorisers(short, text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lz77, "SHORT", short)
        check_factors(text)


@pytest.mark.parametrize("family", FAMILIES)
def test_factors_of_longer_texts(family):
    check_factors(FAMILIES[family](700))


def test_wide_characters_factorise_like_narrow_ones_across_blocks():
    text = "".join(relatives(100, 1200))
    wide = text.translate(str.maketrans("ACGT", "é\ud800\uffff😀"))
    assert factorise(wide) == factorise(text)


def test_a_text_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(lz77, "LONGEST", 99)
    with pytest.raises(ValueError, match=r"100 characters .* in parts"):
        Forest("grammar").make_string("a" * 100)


@seeded
@given(texts=st.lists(repetitive(), max_size=5), again=st.integers(0, 5))
def test_strings_made_together_are_right_and_leave_nothing_else(texts, again):
    texts = [*texts, "".join(texts)[again:], *texts[again:]]
    forest = Forest("grammar", seed=1)
    strings = forest.make_strings(iter(texts))
    assert [str(string) for string in strings] == texts
    for string in strings:
        string.check()
    nodes, engine = reachable([string._node for string in strings]), forest._engine
    assert len(nodes) == len(engine.rules) + len(engine.terminals) == engine.made
    assert all(node.mark == 2 for node in nodes)  # fresh
    assert engine.rotations == 0


@pytest.mark.parametrize("length", [100, 2_000, 20_000])
@pytest.mark.parametrize("family", FAMILIES)
def test_theorem_4_and_corollary_2(family, length):
    text = FAMILIES[family](length)
    string = Forest("grammar", seed=1).make_string(text)
    string.check()
    assert str(string) == text
    n, z = len(text), len(factorise(text))
    assert z <= string.node_count() <= z * math.log2(n)  # no grammar is smaller than z
    assert string.node_count() <= parsed_count(text) < 2 * n


def test_each_of_the_two_grammars_wins_somewhere():
    forest = Forest("grammar")
    assert 4 * forest.make_string(fibonacci(20_000)).node_count() < parsed_count(fibonacci(20_000))
    text = thue_morse(4096)
    assert forest.make_string(text)._node is forest._engine.parse(text, 0, len(text))


def test_a_run_of_one_letter():
    length = 10**7 if COMPILED else 10**5
    string = Forest("grammar").make_string("a" * length)
    assert (len(string), string[-1]) == (length, "a")
    assert string.node_count() < 100


def test_the_shape_depends_on_the_texts_alone():
    texts = relatives(12, 300)
    expected = shape(Forest("grammar", seed=1).make_strings(texts))
    crowded = Forest("grammar", modulus=3, base=2)
    alive = [crowded.make_string(text[k:]) for k, text in enumerate(texts)]
    assert shape(crowded.make_strings(texts)) == expected
    assert str(alive[1]) == texts[1][1:]


def test_equal_hashes_are_not_taken_for_equal_texts(monkeypatch):
    texts = relatives(12, 300)
    expected = shape(Forest("grammar").make_strings(texts))
    monkeypatch.setattr(scratch_grammar, "MODULUS", 7)
    assert shape(Forest("grammar").make_strings(texts)) == expected


def test_make_strings_on_every_engine(forest):
    class Text(str):
        pass

    texts = ["", "abc", Text("abracadabra" * 3), "abc", ""]
    assert [str(string) for string in forest.make_strings(texts)] == texts
    assert forest.make_strings([]) == []
    with pytest.raises(TypeError, match="use make_string for one"):
        forest.make_strings("abc")
    with pytest.raises(TypeError, match="not bytes"):
        forest.make_strings(["a", b"b"])


def test_a_group_and_its_replay_share_one_grammar():
    texts = relatives(20, 1000)
    history = History(Forest("avl"))
    history.apply(history.root, Group(Create(str(k), text) for k, text in enumerate(texts)))
    strings = list(history.replay(Forest("grammar")).versions[1].strings.values())
    assert shape(strings) == shape(Forest("grammar").make_strings(texts))
    alone = Forest("grammar")
    assert 2 * count(strings) < count([alone.make_string(text) for text in texts])


def test_a_group_still_runs_in_order(history):
    edits = [Create("a", "one"), Insert("a", 3, "!"), Create("b", "two")]
    strings = history.apply(history.root, Group(edits)).strings
    assert {name: str(string) for name, string in strings.items()} == {"a": "one!", "b": "two"}
    with pytest.raises(ValueError, match="no string named 'b'"):
        history.apply(history.root, Group([Insert("b", 0, "x"), *edits]))
    with pytest.raises(ValueError, match="already a string named 'a'"):
        history.apply(history.root, Group([*edits, Create("a", "")]))


@pytest.mark.parametrize(
    "stage", ["Parsing", "Sorting suffixes", "Finding repeats", "Compressing", "Making rules"]
)
def test_a_cancelled_build_leaves_nothing(stage):
    def cancel(name, done, total):
        if name == stage:
            raise Cancelled

    forest = Forest("grammar")
    kept = forest.make_string("ACCA")
    with listening(cancel), pytest.raises(Cancelled):
        forest.make_string(noise(40_001) * 2)
    assert len(forest._engine.rules) + len(forest._engine.terminals) == kept.node_count() == 5


def test_short_texts_do_not_load_numpy():
    code = (
        "import sys, explorer.core as core; core.Forest('grammar').make_string('abc' * 100);"
        "print({'numpy', 'pydivsufsort'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "set()\n"


@pytest.mark.skipif(not COMPILED, reason="the made-up texts above suffice interpreted")
@pytest.mark.parametrize(("name", "most"), [("alice29.txt", 46_185), ("html_x_4", 15_782)])
def test_real_texts_cost_no_more_than_plain_rytter(name, most):
    text = shared(f"text/{name}").decode()
    string = Forest("grammar").make_string(text)
    assert str(string) == text
    assert string.node_count() <= most


@pytest.mark.skipif(not COMPILED, reason="12 million characters take a minute interpreted")
@pytest.mark.parametrize("joined", [True, False])
def test_the_genomes_cost_less_than_the_lazy_grammar(joined):
    records = gzip.decompress(shared("genomes/sars-cov-2-418.fasta.gz")).decode().split(">")[1:]
    texts = ["".join(record.splitlines()[1:]) for record in records]
    if joined:
        texts = ["".join(texts)]
        assert len(factorise(texts[0])) == 9_490
    strings = Forest("grammar").make_strings(texts)
    assert [str(string) for string in strings] == texts
    strings[-1].check()
    assert count(strings) < 44_675
