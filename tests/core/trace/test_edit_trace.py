import random

import pytest
import reference

from explorer.core import (
    Concat,
    Create,
    Delete,
    Extract,
    Forest,
    History,
    Insert,
    Introduce,
    Move,
    Repeat,
    Replace,
    Slice,
    Split,
)
from explorer.core.engines.balanced import ROTATION_CASES
from explorer.core.interface import trace_of
from explorer.core.trace.query_trace import trace_equal, trace_lce

AVL = pytest.mark.parametrize("history", ["avl", "grammar"], indirect=True)


def random_edit(rng, version):
    length = len(version.strings["s"])
    low, high = sorted(rng.choices(range(length + 1), k=2))
    word, name = "".join(rng.choices("abc", k=rng.choice([1, 1, 2, 9]))), f"t{rng.random()}"
    return rng.choice(
        [
            Insert("s", low, word),
            Insert("s", low, "a"),
            Insert("s", low, Slice("s", 1, 9, 1)),
            Delete("s", low, min(low + 1, length)),
            Delete("s", low, high),
            Replace("s", low, high, word),
            Move("s", low, high, rng.randint(0, length - high + low)),
            Split("s", low, name),
            Extract("s", low, high, name),
            Introduce("s", low, "s", 1),
            Concat("s", "s", version=1),
            Repeat("s", 3),
            Create(name, word),
            [Insert("s", low, word), Delete("s", low, low + 1), Insert("s", 0, "b")],
        ]
    )


@pytest.fixture(params=["avl", "grammar", "splay", "array"])
def history(request):
    rng, history = random.Random(4), History(Forest(request.param, seed=1))
    history.apply(history.root, Create("s", "".join(rng.choices("abc", k=40))))
    for _ in range(150):
        parent = rng.choice(history.versions[1:])
        history.apply(parent, random_edit(rng, parent))
    return history


def below(roots):
    found, pending = set(), list(roots)
    while pending:
        node = pending.pop()
        if node and node not in found:
            found.add(node)
            pending += node.left, node.right
    return found


@pytest.mark.parametrize("expand", [False, True])
def test_every_frame_holds_exactly_the_nodes_alive_and_ends_in_the_stored_ones(history, expand):
    for version in history.versions[1:]:
        alive, made = set(), set()
        for step in version.trace(expand=expand):
            assert made.isdisjoint(step.made)
            made.update(step.made)
            alive.update(step.made)
            assert alive >= set(step.dropped)
            alive -= set(step.dropped)
            assert below(step.roots) & made == alive
        assert alive == set(version.new_nodes())
        assert step.kind == "done"


def test_only_passing_imbalances_break_an_invariant(history):
    for version in history.versions[1:]:
        trace = trace_of(version)
        assert trace.faithful
        for index, step in enumerate(trace.steps):
            found = {n: fault for n in below(step.roots) if (fault := trace.fault(index, n))}
            assert all(passing for passing, _ in found.values())
            assert step.kind != "imbalance" or step.node in found


@AVL
def test_rotations_are_named_by_the_heights(history):
    seen = set()
    for version in history.versions[1:]:
        steps, cases = version.trace(), set()
        for index, step in enumerate(steps):
            if step.kind == "imbalance":
                lean = reference.height(step.node.left) - reference.height(step.node.right)
                child = step.node.left if lean > 0 else step.node.right
                inner = reference.height(child.left) - reference.height(child.right)
                first, second = ("left" if (h or lean) > 0 else "right" for h in (lean, inner))
                turns = 1 if first == second else 2
                assert abs(lean) == 2
                named = [(s.kind, s.case) for s in steps[index + 1 : index + 1 + turns]]
                assert named == [("rotate", f"{first}-{second}")] * turns
                cases.add(step.case)
        bits = history._columns.rotations[version.id]
        assert cases == {case for bit, case in enumerate(ROTATION_CASES) if bits >> bit & 1}
        seen |= cases
    assert seen == set(ROTATION_CASES)


@AVL
def test_every_kind_of_step_occurs(history):
    kinds = {step.kind for version in history.versions for step in version.trace()}
    common = "start descend cut remove decompose piece spine build copy imbalance rotate drop done"
    own = {"pivot", "fresh"} if history.forest.engine == "avl" else {"link", "reuse"}
    assert kinds >= set(common.split()) | own


@AVL
def test_a_large_build_is_one_step_and_a_small_one_expands(history):
    large = history.apply(history.root, Create("s", "persistent" * 100))
    assert [step.kind for step in large.trace(expand=True)] == ["start", "build", "done"]
    assert set(large.trace()[1].made) == set(large.new_nodes())
    small = history.apply(history.root, Create("s", "XYZW"))
    assert len(small.trace()) == 3
    assert len(small.trace(expand=True)) == 2 + len(small.new_nodes())
    assert history.root.trace() == []


@AVL
def test_tracing_an_edit_of_a_huge_string_takes_few_steps(history):
    huge = history.apply(history.versions[1], Repeat("s", 10**9))
    assert len(history.apply(huge, Insert("s", 12_345_678_901, "x")).trace()) < 120


@AVL
def test_probes_tile_the_answer_and_cover_their_ranges(history):
    rng, forest = random.Random(5), history.forest
    for _ in range(100):
        s, t = (rng.choice(history.versions[1:]).strings["s"] for _ in range(2))
        i = rng.randint(0, min(len(s), len(t)))
        steps, matched = trace_lce(s, i, t, i), 0
        for step in steps[1:-1]:
            assert step.offset == matched
            matched += step.length * step.agrees
            for string, pieces, value in zip((s, t), step.pieces, step.fingerprints, strict=True):
                text = str(string)[i + step.offset :][: step.length]
                if step.kind != "skip":
                    assert value == reference.kappa(text, forest.base, forest.modulus)
                    assert sum(node.size if whole else 1 for node, _, whole in pieces) == len(text)
            assert (
                step.kind != "skip"
                or step.length == 1
                or step.pieces[0][0][0] == step.pieces[1][0][0]
            )
        assert matched == steps[-1].offset == reference.lce(str(s), i, str(t), i)
        assert trace_equal(s, i, t, i, matched)[-1].agrees
