from itertools import pairwise

import pytest
import reference
from histories import random_history

from explorer.core.interface import cover, occurrences, unshared, users
from explorer.scene.structure.picture import Structure
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.words import compact, visible


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
@pytest.mark.parametrize("size", [20, 3000])
@pytest.mark.parametrize("mode", list(Mode))
def test_glyphs_never_overlap_and_edges_are_real(engine, size, mode):
    for version in random_history(engine, size, size).versions[1:]:
        scene = Structure(StructureRequest(version, "s", mode)).scene()
        for a, b in pairwise(sorted((glyph.y, glyph.x) for glyph in scene.glyphs)):
            assert a[0] < b[0] or b[1] - a[1] > scene.pitch - 0.01
        for edge in (edge for edge in scene.edges if edge.side):
            assert edge.child.node == (
                edge.parent.node.left if edge.side < 0 else edge.parent.node.right
            )
            assert edge.child.y > edge.parent.y


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_ruler_spells_the_text(engine):
    for version in random_history(engine, 1, 500).versions[1:]:
        scene = Structure(StructureRequest(version, "s", derivation=True)).scene()
        text, at = str(version.strings["s"]), 0
        for glyph in scene.cells:
            assert glyph.cell[0] == at
            assert glyph.folded or glyph.node.char == text[at]
            at = glyph.cell[1]
        assert at == len(text)


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_sharing_agrees_with_plain_walks(engine):
    history = random_history(engine, 2, 60)
    strings = [version.strings["s"] for version in history.versions[1:]]
    held = [reference.nodes(string) for string in strings]
    for k, (s, t) in enumerate(pairwise(strings)):
        only_s, only_t = unshared([s], [t], engine == "avl")
        assert {node.id for node in only_s} == held[k].keys() - held[k + 1].keys()
        assert {node.id for node in only_t} == held[k + 1].keys() - held[k].keys()
    text = str(strings[3])
    for key, node in held[3].items():
        assert users(history, node) == [k for k, nodes in enumerate(held, 1) if key in nodes]
        places = list(occurrences(strings[3].root, node, 0, len(text)))
        assert len({text[at : at + node.size] for at in places}) == 1
    pieces = [(at, node.size if whole else 1) for node, at, whole in cover(strings[3].root, 7, 50)]
    assert [at for at, _ in pieces] + [50] == [7] + [at + size for at, size in pieces]


def test_words():
    assert [compact(n) for n in (999, 1000, 1299, 76_044, 2**40)] == [
        "999",
        "1k",
        "1.2k",
        "76k",
        "1T",
    ]
    assert visible("a b\r\n\0\xa0\x1a") == "a b←↵∅⍽¤"
