"""The rules of a picture of the paper's LCE, held in every frame of seeded queries."""

import random

import pytest
from effort import spread
from geometry import crossings, having, outside, overlaps, wrong_sides

from explorer.core import Create, Forest, History, Insert, Repeat, Replace
from explorer.core.interface import nodes_made, nodes_of
from explorer.scene.export.dot import dot
from explorer.scene.export.figure import Look
from explorer.scene.export.slides import Slides, chosen_steps
from explorer.scene.export.tikz import tikz
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room, Text
from explorer.scene.queries.comparison import PROBES
from explorer.scene.queries.window_film import WindowFilm
from explorer.scene.tree.nodes import text_of
from explorer.scene.words import Numbering

CANVAS = Room(760, 340)
RAIN = "the_rain_in_spain/the_rain_in_paris"
ENGINES = ["avl", "grammar", "splay"]


def film_of(engine, edits, i, j, **parameters):
    history = History(Forest(engine, **(parameters or {"seed": 1})))
    for edit in edits:
        history.apply(history.versions[-1], edit)
    return WindowFilm(history, (len(edits), "s", i), (len(edits), "s", j), Numbering())


def assert_can_be_followed(film):
    a, b = film.comparison.sides
    forest, stored = a.string._forest, nodes_of([a.string, b.string])
    before = nodes_made(forest)
    assert film.steps[-1].matched == a.string.lce(a.start, b.string, b.start, method="paper")
    assert film.steps[-1].made == nodes_made(forest) - before
    for k in spread(len(film), 15):
        step, frame, sentence = film.steps[k], film.frame(k), film.script(k).sentence
        picture = frame.picture(CANVAS)
        marks = picture.marks(LIGHT)
        faults = crossings(marks), wrong_sides(marks), overlaps(marks), outside(marks, *CANVAS[:2])
        assert not any(faults), (sentence, faults)
        assert min(mark.size for mark in marks if isinstance(mark, Text)) >= 11, sentence
        for piece, side, root in zip(frame.content.pieces, (a, b), step.trees, strict=True):
            assert (piece.tree and piece.tree.node) == root
            if root:
                at, shown = piece.number(0), min(50, root.size)
                assert text_of(piece.tree, 0, shown) == str(side.string[at : at + shown])
        for glyph in picture.trees.points:
            assert (glyph.role == "shared") == (glyph.node.node in stored)
        if step.kind in PROBES:
            ends = ((side.string, side.start) for side in (a, b))
            assert step.fingerprints == tuple(s.fingerprint(i, i + step.length) for s, i in ends)
            (label,) = having(marks, "probe", "current")
            assert label.text == f"{step.length:,} {'=' if step.agrees else '≠'}"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("parameters", [{}, {"modulus": 13, "base": 2}])
def test_random_queries_can_be_followed(engine, parameters):
    rng = random.Random(engine)
    for period, letters in ((2, "ab"), (7, "漢😀W"), (40, "a\0\n "), (400, "ab")):
        text = "".join(rng.choices(letters, k=period)) * 3
        at = rng.randrange(period, len(text))
        edits = Create("s", text), Replace("s", at, at + 1, "#")
        for j in (period, rng.randint(0, len(text))):
            assert_can_be_followed(film_of(engine, edits, 0, j, **parameters))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("text", ["", "a", "aaaa"])
def test_empty_suffixes_and_ends_of_strings(engine, text):
    for j in range(len(text) + 1):
        assert_can_be_followed(film_of(engine, [Create("s", text)], 0, j))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("at", [60, 9 * 10**11])
def test_a_trillion_characters_fit_too(engine, at):
    edits = Create("s", RAIN), Repeat("s", 10**12 // 35), Replace("s", at, at + 1, "#")
    assert_can_be_followed(film_of(engine, edits, 0, 35))


def test_a_splay_tree_that_is_a_path():
    edits = [Create("s", ""), *(Insert("s", at, "aab"[at % 3]) for at in range(300))]
    assert_can_be_followed(film_of("splay", [*edits, Insert("s", 300, "!")], 0, 3))


def test_the_words_follow_both_windows():
    film = film_of("avl", [Create("s", "abcX" + RAIN + "abcY" + RAIN)], 0, 39)
    scripts = [film.script(k) for k in range(len(film))]
    assert [script.lit for script in scripts] == [0, 1, 2, 2, 2, 3, 4, 5, 6, 8, 9]
    assert "cut a window of 16 characters" in scripts[6].sentence
    assert "cut a window of 4 characters" in scripts[8].sentence
    assert scripts[9].sentence.startswith("The answer is from 2 to 3, so try the middle.")
    assert scripts[10].sentence == "LCE = 3: the first mismatch is “X” at 3 against “Y” at 42."
    figure = Slides(chosen_steps(film, None), Look()).figure(7)
    assert not overlaps(figure.marks)
    assert not outside(figure.marks, figure.width, figure.height)
    assert "window of A" in dot(figure)
    assert r"window\ of\ B" in tikz(figure)


def test_the_threshold_can_be_worked_out_from_its_sentence():
    film = film_of("avl", [Create("s", RAIN)], 0, 18)
    (k,) = (k for k, step in enumerate(film.steps) if step.kind == "threshold")
    assert (
        "n = 35 + 35 = 70 characters. Rounded up, log₂ n is 7 and 7^(2/3) is 4, "
        "so the threshold is 2^4 = 16. Probe 16 characters"
    ) in film.script(k).sentence
