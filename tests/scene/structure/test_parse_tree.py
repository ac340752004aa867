"""Trees and partial parse trees, measured on the marks that a canvas would paint."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise, product

import geometry
import pytest
import reference
from histories import random_history

from explorer.core import Create, Forest, History, Insert, Move, Split
from explorer.lab import examples
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room, Text
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.picture import Structure, signs_of
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.structure.zoom_range import ZoomRange
from explorer.scene.tree.arcs import tracks_needed
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.strip import paint_over_strip
from explorer.scene.words import Numbering, compact, token

ROOM = Room(712, 345)


def drawn(version, mode=Mode.VERSION, room=ROOM, highlights=None, **options):
    scene = Structure(StructureRequest(version, "s", mode, room=room, **options)).scene()
    camera = Camera(room.width, room.height).fitted(scene)
    return (
        scene,
        camera,
        paint_over_strip(
            Drawing.filling(scene, camera), LIGHT, Numbering(), highlights or Highlights()
        ),
    )


def check_marks(marks, room):
    assert not geometry.crossings(marks)
    assert not geometry.wrong_sides(marks)
    assert not geometry.overlaps(marks)
    assert not geometry.outside([mark for mark in marks if mark.classes], room.width, room.height)
    assert min(mark.size for mark in marks if isinstance(mark, Text)) >= 10.999


def check_strip(history, scene, marks):
    reached = Counter()
    for glyph, label in zip(scene.cells, geometry.having(marks, "text"), strict=True):
        (low, high), whose = glyph.cell, (glyph.version, glyph.string)
        assert low == reached[whose]
        reached[whose] = high
        string, spelt = history.versions[glyph.version].strings[glyph.string], label.text
        shown = len(spelt) - spelt.endswith("…")
        assert spelt[:shown] == "".join(token(string[low + k]) for k in range(shown))
        assert spelt.endswith("…") or shown == high - low
    assert all(n == len(history.versions[v].strings[s]) for (v, s), n in reached.items())


def check_rules(scene, camera, marks, mode):
    rules = [g for g in scene.glyphs if g.node.char is None and not g.skipped]
    homes = Counter((g.node, mode is Mode.SHARED or g.version) for g in rules if not g.home)
    assert set(homes.values()) <= {1}
    references = [g for g in rules if g.home]
    arcs = geometry.having(marks, "reference")
    if tracks_needed(scene) <= 3 and camera.sy > 40:  # else some are drawn only when lit
        assert len(arcs) == len(references)
    for arc in arcs:
        glyph = min(references, key=lambda g: math.dist(camera.place(g), arc.points[0]))
        assert glyph.folded
        assert (glyph.home.node, glyph.home.home) == (glyph.node, None)
        for end, (x, y) in ((glyph, arc.points[0]), (glyph.home, arc.points[-1])):
            nodes = geometry.having(marks, "node")
            [shape] = [s for s in nodes if (s.x, s.y) == camera.place(end)]
            assert abs(x - shape.x) <= shape.rx
            assert abs(y - (shape.y - shape.ry)) < 0.25 * shape.ry
        level = arc.points[3][1]
        assert all(abs(level - s.y) > s.ry for s in nodes if s.kind == "pill")
    assert len(geometry.having(marks, "arrowhead")) == len(arcs)


@pytest.mark.parametrize("size", [12, 40, 3000])
@pytest.mark.parametrize(
    ("engine", "mode"),
    [*product(["grammar"], Mode), *product(["avl", "splay"], [Mode.VERSION, Mode.BESIDE])],
)
def test_a_picture_fits_and_can_be_read(engine, size, mode):
    rng, history = random.Random(size), random_history(engine, size, size, 12)
    for version in [*history.versions[1:], history.apply(history.versions[1], Split("s", 5, "t"))]:
        room = Room(rng.randint(520, 1200), rng.randint(260, 600))
        scene, camera, marks = drawn(version, mode, room)
        check_marks(marks, room)
        check_strip(history, scene, marks)
        if engine == "grammar":
            check_rules(scene, camera, marks, mode)


def test_a_whole_grammar_has_each_rule_at_its_first_occurrence():
    for version in random_history("grammar", 7, 45).versions[1:]:
        first, pending = {}, [(version.strings["s"].root, 0)]
        while pending:
            node, start = pending.pop()
            if node.char is None:
                first.setdefault(node, start)
                pending += (node.right, start + node.left.size), (node.left, start)
        scene = drawn(version, room=Room())[0]
        assert {g.node: g.start for g in scene.glyphs if g.name and not g.folded} == first


def test_a_version_refers_to_the_rules_of_its_parent():
    history = History(Forest("grammar"))
    parent = history.apply(history.root, Create("s", "she sells sea shells by the sea shore"))
    version = history.apply(parent, Insert("s", 14, "x"))
    old = reference.nodes(parent.strings["s"])
    scene = drawn(version, Mode.SHARED, Room())[0]
    kept = [g for g in scene.glyphs if g.version == version.id and g.name and g.node.id in old]
    assert {glyph.home.version for glyph in kept} == {parent.id}
    marks = drawn(version, Mode.SHARED, Room(), Highlights(kept[0].node))[2]
    strong = [arc for arc in geometry.having(marks, "reference") if arc.width > 2]
    assert len(strong) == sum(g.node == kept[0].node for g in scene.glyphs) - 1


def test_a_folded_rule_shows_its_name_and_length():
    scene, camera, marks = drawn(examples.fibonacci(Forest("grammar"), 58))
    folded = [glyph for glyph in scene.glyphs if glyph.folded]
    assert folded
    for glyph in folded:
        x, y = camera.place(glyph)
        named = geometry.having(marks, "label") + geometry.having(marks, "length")
        words = [mark.text for mark in named if mark.x == x and mark.y >= y]
        assert [word.strip("↖↗") for word in words] == [glyph.name, compact(glyph.node.size)]


@pytest.mark.parametrize("engine", ["grammar", "avl"])
def test_a_long_path_folds_its_middle_and_loses_no_node(engine):
    base = examples.fibonacci(Forest(engine), 58)
    version = base.history.apply(base, Insert("s", 700_000_000_001, "x"))
    scene, camera, marks = drawn(version)
    check_marks(marks, ROOM)
    check_strip(version.history, scene, marks)
    assert camera.sy >= 32
    assert any(glyph.node.char == "x" and not glyph.folded for glyph in scene.glyphs)
    [stretch] = [glyph for glyph in scene.glyphs if glyph.skipped]
    [below] = [edge.child for edge in scene.edges if edge.parent is stretch]
    path = [*(node for node, _ in stretch.skipped), below.node]
    assert all(child in (node.left, node.right) for node, child in pairwise(path))
    unfolded = drawn(version, folds=ManualFolds().open(stretch.skipped))[0]
    assert set(path[:-1]) <= {glyph.node for glyph in unfolded.glyphs if not glyph.folded}


@pytest.mark.parametrize("engine", ["grammar", "avl"])
@pytest.mark.parametrize("goal", [0, 591_286_729_879, 777_777_777_777])
def test_every_zoom_fits_and_the_last_shows_the_character(engine, goal):
    version = examples.fibonacci(Forest(engine), 58)
    length = len(version.strings["s"])
    zoom_range = ZoomRange(0, length)
    for _ in range(12):
        zoom_range = zoom_range.zoomed(9, goal, 0.5, length)
        scene, camera, marks = drawn(version, zoom_range=zoom_range)
        check_marks(marks, ROOM)
        check_strip(version.history, scene, marks)
        if engine == "grammar":
            check_rules(scene, camera, marks, Mode.VERSION)
    assert (goal, goal + 1) in [glyph.cell for glyph in scene.cells]


def test_unfolding_a_reference_moves_its_rule_there():
    version, folds = examples.thue_morse(Forest("grammar"), 5), ManualFolds()
    request = {"version": version, "name": "t", "room": Room()}
    for k in range(4):
        scene = Structure(StructureRequest(**request, folds=folds)).scene()
        glyph = [glyph for glyph in scene.glyphs if glyph.is_reference][-1 - k]
        folds = folds.unfold(glyph.key)
        after = Structure(StructureRequest(**request, folds=folds)).scene().glyphs
        assert [g.start for g in after if g.node == glyph.node and not g.folded] == [glyph.start]


@pytest.mark.parametrize("room", [ROOM, Room()])
@pytest.mark.parametrize("size", [40, 100, 3000])
def test_arcs_keep_apart_and_off_the_numbers(room, size):
    seen = 0
    for version in random_history("grammar", size, size, 3).versions[1:]:
        marks = drawn(version, Mode.SHARED, room)[2]
        arcs = geometry.having(marks, "reference")
        runs = [(arc.points[3][1], *sorted((arc.points[0][0], arc.points[-1][0]))) for arc in arcs]
        for (y, left, right), (v, low, high) in combinations(runs, 2):
            assert abs(y - v) >= 2.99 or right < low or high < left
        assert len({arc.points[-1] for arc in arcs}) == len(arcs)
        parts = [part for arc in arcs for part in geometry.segments(arc)]
        assert not geometry.overlaps(geometry.having(marks, "length") + parts)
        seen += len(arcs)
    assert seen


@pytest.mark.parametrize("engine", ["grammar", "avl"])
def test_text_beside_a_pile_has_its_length_and_moved_text_is_underlined(engine):
    base = examples.fibonacci(Forest(engine), 25)
    scene, camera, marks = drawn(base.history.apply(base, Move("s", 3000, 60_000, 50_000)))
    parts = [glyph for glyph in scene.cells if glyph.part]
    assert len(geometry.having(marks, "hanging")) == len(parts) > 0
    lengths = {(mark.x, mark.text) for mark in geometry.having(marks, "length")}
    assert {(camera.place(g)[0], compact(g.part[1] - g.part[0])) for g in parts} <= lengths
    moved = [g for g in scene.cells if g.cell[0] < 107_000 and g.cell[1] > 50_000]
    for glyph, bar in zip(moved, geometry.having(marks, "brought"), strict=True):
        middle = camera.place(glyph)[0]
        assert all(abs(x - middle) <= glyph.width * camera.sx / 2 + 0.01 for x, _ in bar.points)
    assert {"cone", "bar"} <= {sign.role for sign in signs_of(scene)}


@pytest.mark.parametrize("engine", ["avl", "splay"])
def test_a_shared_graph_can_be_read_or_gives_way_to_two_trees(engine):
    kinds, room = Counter(), Room(712, 400)
    for size in (8, 14, 40, 3000):
        for version in random_history(engine, size, size, 12).versions[2:]:
            scene, _, marks = drawn(version, Mode.SHARED, room)
            kinds[scene.graph] += 1
            if scene.graph:  # edges may cross, and pass behind a length's backing
                assert 2 * len(geometry.crossings(marks)) <= len(scene.edges) + 8
                marks = [mark for mark in marks if "edge" not in mark.classes]
            elif len(scene.captions) > 1:
                assert signs_of(scene)[0].words.startswith("Side by side")
            check_marks(marks, room)
    assert min(kinds[True], kinds[False]) >= 5
