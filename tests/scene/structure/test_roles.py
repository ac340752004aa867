"""Roles and rule names tell the truth, and the same truth after reopening."""

import gc
import random
import weakref

import pytest
import reference
from histories import random_history

from explorer.core import Concat, Create, Extract, Forest, History, Insert, Slice, Split
from explorer.core.analysis import shared_nodes
from explorer.core.interface import amend, nodes_of, preview
from explorer.scene.structure.picture import Structure
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.structure.rule_names import SymbolNames


def counts(structure):
    return {entry.role: entry.count for entry in structure.legend()}


def facts(history):
    """The name and role of each node of each version, in the order of a walk."""
    names, found = SymbolNames(history), []
    for version in history.versions:
        pending = [string.root for string in version.strings.values() if string]
        for node in pending:
            found.append((names(node), version.role(node)))
            pending += filter(None, (node.left, node.right))
    return found


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
@pytest.mark.parametrize("edit", [Split("s", 3, "t"), Extract("s", 2, 7, "t")])
@pytest.mark.parametrize("name", "st")
@pytest.mark.parametrize("mode", Mode)
def test_an_edit_of_two_strings_is_drawn_and_counted_whole(engine, edit, name, mode):
    history = History(Forest(engine))
    parent = history.apply(history.root, Create("s", "abcdefghijk"))
    version = history.apply(parent, edit)
    structure = Structure(StructureRequest(version, name, mode))
    new, legend = set(version.new_nodes()), counts(structure)
    assert legend["fresh"] + legend["copied"] + legend["rotated"] == len(new)
    glyphs = structure.scene().glyphs
    assert {g.node for g in glyphs if g.role not in ("shared", "ghost")} == new
    if mode is not Mode.VERSION:
        lost = set(nodes_of(parent.strings.values())) - set(nodes_of(version.strings.values()))
        assert {g.node for g in glyphs if g.role == "ghost"} == lost
        assert legend["ghost"] == len(lost)


def test_a_node_that_another_string_still_holds_is_not_replaced():
    history = History(Forest("avl"))
    parent = history.apply(history.root, [Create("s", "abcdefg"), Create("t", "xy")])
    version = history.apply(parent, Concat("s", "t", into="u"))
    assert counts(Structure(StructureRequest(version, "u", Mode.BESIDE)))["ghost"] == 0


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_beside_a_distant_version_only_the_own_edit_makes_new_nodes(engine):
    history = History(Forest(engine))
    version = other = history.apply(history.root, Create("s", "abcdefghijklmnopqrstuvwxyz"))
    for at in (0, 27, 14):
        version = history.apply(version, Insert("s", at, str(at)))
    structure = Structure(StructureRequest(version, "s", Mode.BESIDE, other))
    ours, theirs = (reference.nodes(v.strings["s"]) for v in (version, other))
    older = [n for key, n in ours.items() if key not in theirs and version.role(n) == "shared"]
    assert older
    assert {structure.role(node) for node in older} == {"inherited"}
    legend = counts(structure)
    assert legend["inherited"] == len(older)
    assert legend["fresh"] + legend["copied"] + legend["rotated"] == len(version.new_nodes())


def test_rules_are_numbered_from_one_without_gaps_in_any_order_of_asking():
    history = random_history("grammar", 5, 40, 30)
    rules = [node for v in history.versions for node in v.new_nodes() if node.char is None]
    random.Random(1).shuffle(rules)
    numbers = {rule: int(SymbolNames(history)(rule)[1:]) for rule in rules}
    assert sorted(numbers.values()) == list(range(1, len(rules) + 1))
    assert all(
        numbers.get(rule.left, 0) < numbers[rule] > numbers.get(rule.right, 0) for rule in rules
    )


def test_a_large_version_is_numbered_like_a_small_one():
    history = History(Forest("grammar"))
    version = history.apply(
        history.root, Create("s", "".join(random.Random(1).choices("ab", k=90_000)))
    )
    rules, names = [n for n in version.new_nodes() if n.char is None], SymbolNames(history)
    assert len(rules) > 4096
    assert {names(rule) for rule in rules} == {f"X{k + 1}" for k in range(len(rules))}
    assert names(version.strings["s"].root) == f"X{len(rules)}"


@pytest.mark.parametrize("seed", range(12))
def test_typing_gives_the_names_and_roles_that_reopening_gives(seed):
    """Previews and old pictures keep rules alive that a reopened history never sees."""
    rng, history = random.Random(seed), History(Forest("grammar"))
    version, held = history.apply(history.root, Create("s", "abracadabra")), []
    for run in range(4):
        at = rng.randint(0, 11) if seed or run else 3
        text = "".join(rng.choices("abr", k=9)) if seed or run else "brrraara"
        held.append(preview(version, Insert("s", rng.randint(0, 11), text)))
        version = history.apply(version, Insert("s", at, text[0]))
        for typed in range(2, len(text) + 1):
            held.append((version.strings["s"], facts(history)))
            amend(history, Insert("s", at, text[:typed]))
    assert facts(history) == facts(history.replay(Forest("grammar")))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("mode", Mode)
def test_a_picture_does_not_keep_its_history_alive(engine, mode):
    history = random_history(engine, 1, 5, 30)
    held = weakref.ref(history)
    gc.disable()
    try:
        Structure(StructureRequest(history.versions[-1], "s", mode)).scene()
        del history
        assert held() is None
    finally:
        gc.enable()


@pytest.fixture(params=["avl", "grammar"])
def pasted(request, monkeypatch):
    """A text with more nodes than are counted, after a paste from itself."""
    monkeypatch.setattr(shared_nodes, "_COUNTED", 200)
    history = History(Forest(request.param))
    text = "".join(random.Random(1).choices("abcdefgh", k=5000))
    first = history.apply(history.root, Create("s", text))
    return history.apply(first, Insert("s", 4000, Slice("s", 100, 3000)))


def test_after_a_paste_the_legend_counts_the_new_nodes_and_bounds_the_rest(pasted):
    for version in pasted, pasted.history.apply(pasted, Insert("s", 200, "x")):
        legend = Structure(StructureRequest(version, "s")).legend()
        assert sum(entry.count for entry in legend[:3]) == len(version.new_nodes())
        bound = int(str(legend[3]).removeprefix("over ").split()[0])
        assert 0 < bound < version.strings["s"].node_count() - len(version.new_nodes())


def test_after_a_paste_a_comparison_visits_only_what_differs(pasted, monkeypatch):
    typed = pasted.history.apply(pasted, Insert("s", 200, "x"))
    lost = set(nodes_of([pasted.strings["s"]])) - set(nodes_of([typed.strings["s"]]))
    monkeypatch.setattr(shared_nodes.walks, "reachable", None)  # the walk over everything
    for version, compared in (pasted, None), (typed, None), (typed, pasted):
        structure = Structure(StructureRequest(version, "s", Mode.BESIDE, compared))
        ghosts = structure.legend()[-1]
        assert ghosts.words.endswith("at their place")
        assert len(lost) * (version is typed) <= ghosts.count < 40
