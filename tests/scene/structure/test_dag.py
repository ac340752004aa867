"""The DAG of a grammar, measured on the marks that a canvas would paint."""

import random

import geometry
import pytest
import reference
from histories import random_history

from explorer.core import Create, Forest, Group, History, Insert, Replace
from explorer.lab import examples
from explorer.scene.export.figure import Look, structure_figure
from explorer.scene.export.svg import svg
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room, Text
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.picture import Structure, signs_of
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.painter import paint_tree

ROOM, VAST = Room(690, 362), Room(9000, 9000)


def dna(length, seed=1):
    return "".join(random.Random(seed).choices("ACGT", k=length))


TEXTS = [
    "It was the best of times, it was the worst of times, it was the age of wisdom, "
    "it was the age of foolishness",
    "Alice was beginning to get very tired of sitting by her sister on the bank, "
    "and of having nothing to do",
    "she sells sea shells by the sea shore, the shells she sells are surely sea shells, "
    "so if she sells shells",
    "the cat sat on the mat. " * 5,
    str(examples.fibonacci(Forest("avl"), 11).strings["s"]),
    "".join("ab"[k.bit_count() % 2] for k in range(100)),
    *(dna(100, seed) for seed in range(1, 6)),
]


def created(text):
    history = History(Forest("grammar"))
    return history.apply(history.root, Create("s", text))


def drawn(version, mode=Mode.VERSION, room=ROOM, highlights=None, name="s", **options):
    scene = Structure(StructureRequest(version, name, mode, dag=True, room=room, **options)).scene()
    camera = Camera(room.width, room.height, type_scale=room.scale).fitted(scene)
    drawing = Drawing.filling(scene, camera)
    return scene, drawing, paint_tree(drawing, LIGHT, highlights)


def check_marks(marks, room):
    edges = [part for edge in geometry.having(marks, "edge") for part in geometry.segments(edge)]
    words = [mark for mark in marks if isinstance(mark, Text)]
    assert not geometry.overlaps(words + edges)
    assert not geometry.overlaps(geometry.having(marks, "node"))
    assert not geometry.outside(marks, room.width, room.height)
    assert min(mark.size for mark in words) >= 10.999 * room.scale


@pytest.mark.parametrize(("length", "most", "mean"), [(50, 6, 2), (100, 18, 7)])
def test_few_arrows_cross_when_nothing_is_folded(length, most, mean):
    found = []
    for text in TEXTS:
        version = created(text[:length])
        scene, _, marks = drawn(version, room=VAST)
        long = {n for n in reference.nodes(version.strings["s"]).values() if n.size > 3}
        rules = {n for n in reference.nodes(version.strings["s"]).values() if n.size > 1}
        assert {g.node for g in scene.glyphs} in ([long, rules] if len(rules) <= 16 else [long])
        found.append(geometry.curve_crossings(geometry.having(marks, "edge")))
    assert max(found) <= most
    assert sum(found) <= mean * len(found)


@pytest.mark.parametrize("size", [1, 30, 3000])
@pytest.mark.parametrize("mode", Mode)
@pytest.mark.parametrize("room", [ROOM, Room(900, 500, 1.5)])
def test_it_fits_and_each_arrow_leads_from_a_half_to_its_rule(size, mode, room):
    for version in random_history("grammar", size, size, 3).versions[1:]:
        scene, drawing, marks = drawn(version, mode, room)
        if not scene.glyphs:
            continue
        check_marks(marks, room)
        arrows = {arrow.points[0][0]: arrow for arrow in geometry.having(marks, "edge")}
        assert len(geometry.having(marks, "arrowhead")) == len(scene.edges)
        for edge in (edge for edge in scene.edges if edge.side):
            half = edge.parent.halves[edge.side > 0]
            assert (half.place.node, half.arrow) == (edge.child.node, True)
            assert sum(drawing.half_span(edge.parent, half)) / 2 in arrows
        dashed = sum(arrow.dashed for arrow in geometry.having(marks, "edge"))
        assert dashed == sum(edge.parent.role == "ghost" for edge in scene.edges)
        for glyph in scene.glyphs:
            text = str(version.history.versions[glyph.version].strings["s"])
            for half in glyph.halves:
                spelt = text[half.place.start : half.place.stop].replace(" ", "␣")
                start, dots, end = half.text.partition("…")
                assert spelt.startswith(start)
                assert spelt.endswith(end) if dots else spelt == start


def test_a_short_rule_has_a_box_only_if_it_is_new_or_opened():
    base = created("the cat sat on the mat. " * 4)
    version = base.history.apply(base, Replace("s", 28, 29, "X"))
    scene = drawn(version)[0]
    assert {g.node for g in scene.glyphs if g.role != "shared"} == {
        node for node in version.new_nodes() if node.size > 1
    }
    assert all(glyph.node.size > 3 for glyph in scene.glyphs if glyph.role == "shared")
    short = next(h.place.node for g in scene.glyphs for h in g.halves if h.can_open)
    opened = drawn(version, folds=ManualFolds().open([(short, -1)]))[0]
    assert {g.node for g in opened.glyphs} == {short, *(g.node for g in scene.glyphs)}


@pytest.mark.parametrize("text", ["abracadabra", "banbazbanba", "mississippi"])
def test_a_very_small_grammar_shows_every_rule(text):
    version = created(text)
    scene, _, marks = drawn(version)
    rules = {node for node in reference.nodes(version.strings["s"]).values() if node.size > 1}
    assert {glyph.node for glyph in scene.glyphs} == rules
    assert geometry.curve_crossings(geometry.having(marks, "edge")) <= 3
    assert not geometry.having(marks, "more")
    lengths = sorted(mark.text for mark in geometry.having(marks, "length"))
    assert lengths == sorted(f"({rule.size})" for rule in rules)


@pytest.mark.parametrize("text", [TEXTS[0][:50], dna(3000)], ids=["whole", "folded"])
def test_each_half_that_can_be_opened_has_a_triangle_that_no_arrow_crosses(text):
    scene, _, marks = drawn(created(text))
    triangles = geometry.having(marks, "more")
    assert len(triangles) == sum(half.can_open for g in scene.glyphs for half in g.halves) > 0
    assert "click" in signs_of(scene)[0].words
    for edge in geometry.having(marks, "edge"):
        for x, y in (point for part in geometry.segments(edge) for point in part.points):
            assert all(abs(x - t.x) >= t.rx or abs(y - t.y) >= t.ry for t in triangles)


@pytest.mark.parametrize(
    ("engine", "names", "words"),
    [
        ("grammar", ("s", "<t>"), ["symbols in both", "only in <t>", "only in s"]),
        (
            "grammar",
            ("hCoV-19/USA/WA1/2020", "hCoV-19/USA/CA2/2020"),
            ["symbols in both", "only in …SA/CA2/20…", "only in …SA/WA1/20…"],
        ),
        ("avl", ("s", "t"), ["nodes in both", "nodes only in t", "nodes only in s"]),
    ],
)
def test_the_legend_of_two_strings_names_them_and_the_unit(engine, names, words):
    history = History(Forest(engine))
    edits = tuple(Create(name, "abracadabra" + name) for name in names)
    version = history.apply(history.root, Group(edits))
    legend = Structure(StructureRequest(version, names[1], Mode.SHARED, pair=names)).legend()
    assert [entry.words for entry in legend] == words


def test_two_versions_meet_in_rules_that_are_drawn_once():
    base = created(dna(20_000))
    scene = drawn(base.history.apply(base, Insert("s", 9000, "x")), Mode.SHARED)[0]
    boxes = [glyph for glyph in scene.glyphs if not glyph.skipped]
    assert len({glyph.node for glyph in boxes}) == len(boxes)
    assert [caption.text for caption in scene.captions] == ["v1", "v2"]
    assert any("x" in half.text for glyph in boxes for half in glyph.halves)
    old, new = ({e.child for e in scene.edges if e.look == look} for look in ("replaced", "new"))
    assert len(old & new) >= 2
    for pile in (glyph for glyph in scene.glyphs if glyph.skipped):
        (below,) = (edge.child.node for edge in scene.edges if edge.parent is pile)
        lowest = pile.skipped[0][0]
        assert below in (lowest.left, lowest.right)


@pytest.mark.parametrize("mode", [Mode.BESIDE, Mode.SHARED])
def test_one_of_many_strings_is_compared_with_the_next(mode):
    text, history = dna(4000), History(Forest("grammar"))
    edits = [Create(f"g{k}", text[: 500 * k] + "N" + text[500 * k + 1 :]) for k in range(6)]
    version = history.apply(history.root, Group(tuple(edits)))
    ours, theirs = (reference.nodes(version.strings[name]).keys() for name in ("g2", "g3"))
    legend = Structure(StructureRequest(version, "g2", mode)).legend()
    assert [e.count for e in legend] == [len(ours & theirs), len(ours - theirs), len(theirs - ours)]
    scene, _, marks = drawn(version, mode, name="g2")
    check_marks(marks, ROOM)
    assert [caption.text for caption in scene.captions] == ["g3", "g2"]
    for glyph in scene.glyphs:
        assert (glyph.role == "shared") == (glyph.node.id in ours & theirs)
    if mode is Mode.SHARED:
        one, other = (
            {edge.child for edge in scene.edges if edge.parent.role == role}
            for role in ("ghost", "inherited")
        )
        assert one & other


def test_pointing_lights_the_arrows_in_and_out():
    version = created(TEXTS[3])
    scene = drawn(version)[0]
    for glyph in scene.glyphs:
        marks = drawn(version, highlights=Highlights(pointed=glyph.node))[2]
        lit = [edge for edge in geometry.having(marks, "edge") if edge.colour == LIGHT.accent]
        assert len(lit) == sum(glyph in (edge.parent, edge.child) for edge in scene.edges)


def test_long_names_get_room_and_stay_text(monkeypatch):
    monkeypatch.setattr(SymbolNames, "__call__", lambda _, node: f"<W&W>\n日本語_rule_{node.size}")
    version = created(TEXTS[0][:50])
    check_marks(drawn(version)[2], ROOM)
    figure = svg(structure_figure(StructureRequest(version, "s", dag=True), Look()))
    assert "&lt;W&amp;W&gt;↵日本語_rule_50" in figure
    assert all(f'class="{name}"' in figure for name in ("edge left", "node fresh", "half right"))
