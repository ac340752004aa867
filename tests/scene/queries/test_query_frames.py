"""The rules of a query's picture, held in every frame of seeded random queries."""

import random
import re
from xml.etree import ElementTree

import pytest
from effort import EFFORT, spread
from geometry import crossings, having, outside, overlaps, wrong_sides

from explorer.core import Create, Forest, History, Repeat, Replace
from explorer.scene.export.dot import dot
from explorer.scene.export.figure import Look
from explorer.scene.export.slides import Slides, chosen_steps
from explorer.scene.export.svg import svg
from explorer.scene.export.tikz import tikz
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room, Text
from explorer.scene.queries.query_film import QueryFilm
from explorer.scene.words import Numbering, token, visible

CANVAS = Room(760, 340)
RAIN = "the_rain_in_spain/the_rain_in_paris"
ENGINES = ["avl", "grammar"]


def history_of(engine, text, *edits, **parameters):
    history = History(Forest(engine, **(parameters or {"seed": 1})))
    for edit in (Create("s", text), *edits):
        history.apply(history.versions[-1], edit)
    return history


def film_of(history, a, b, length=None):
    ends = ((version, "s", at) for version, at in (a, b))
    return QueryFilm(history, *ends, length, Numbering())


def assert_cells_spell_the_suffixes(film, k, picture, marks):
    columns, last = picture.alignment.columns, film.steps[k]
    assert [c.start for c in columns] == [0, *(c.stop for c in columns[:-1])]
    passed = last.offset + last.length * last.agrees
    rows = [having(marks, "spelling", side.letter) for side in film.comparison.sides]
    assert all(a.x == b.x and a.y < b.y for a, b in zip(*rows, strict=False))
    for side, texts in zip(film.comparison.sides, rows, strict=True):
        boxes, string = having(marks, "aligned", side.letter), side.string
        own = [c for c in columns if c.start <= side.size]
        for column, text, box in zip(own, texts, boxes, strict=True):
            at, state = side.start + column.start, box.classes.split()[-1]
            if at == len(string):
                assert text.text == "end"
            elif column.stop - column.start == 1:
                assert text.text == token(string[at])
                pair = {s.string[s.start + column.start :][:1] for s in film.comparison.sides}
                if state != "open":
                    assert (len(set(map(str, pair))) == 1) == (state == "matched")
            else:
                shown = text.text.removesuffix("…")
                assert shown == visible(str(string[at : at + len(shown)]))
                assert shown != text.text or len(shown) == column.stop - column.start
            assert (state in ("matched", "collision")) == (column.stop <= passed)


def assert_brackets_are_the_probes(film, k, picture, marks):
    brackets, columns = picture.alignment.brackets, picture.alignment.columns
    so_far = [step for step in film.steps[1 : k + 1] if step.kind != "answer"]
    assert [step for bracket in brackets for step in bracket.steps] == so_far
    edges = {c.start: picture.left + c.left * picture.scale for c in columns}
    top = having(marks, "spelling", "A")[0].y
    drawn = zip(brackets, having(marks, "bracket"), having(marks, "probe"), strict=True)
    for bracket, line, label in drawn:
        step, *others = bracket.steps
        assert (line.points[1][1] > top) == (step.kind == "bisect")
        assert ("current" in line.classes) == (step is film.steps[k])
        assert line.points[0][0] == pytest.approx(edges[step.offset], abs=3)
        if others:
            assert sum(map(int, re.findall(r"(\d+) (?:probe|skip)", label.text))) == len(others) + 1
            continue
        assert line.points[-1][0] == pytest.approx(edges[step.offset + step.length], abs=3)
        sign, colour = ("=", LIGHT.agreed) if step.agrees else ("≠", LIGHT.error)
        if step.kind == "skip":
            sign, colour = "≡", LIGHT.accent
        else:
            about = picture.hit(label.x, label.y).about
            assert all(f": {value}" in about for value in step.fingerprints)
        assert (label.text[-1], line.colour) == (sign, colour)
        if step.length < 10_000 or step is film.steps[k]:
            assert label.text == f"{step.length:,} {sign}"


def assert_covering_nodes_are_lit(film, k, picture, marks):
    """Each is lit, or lies in a folded subtree that is marked as holding more."""
    glyphs = picture.trees.points
    highlights = {(mark.x, mark.y): mark.classes for mark in having(marks, "light")}
    cells = {mark.x for mark in having(marks, "cell") if mark.fill == LIGHT.selection_wash}
    for number, pieces in enumerate(film.steps[k].pieces):
        own = [glyph for glyph in glyphs if glyph.place.tree == number]
        lit = {
            (s.place.node.node, s.place.start, s.folded or s.place.node.size == 1)
            for s in own
            if (glyphs[s][0] in cells if s.on_strip else highlights.get(glyphs[s]) == "light")
        }
        holders = [s.place for s in own if highlights.get(glyphs[s]) == "light inside"]
        assert lit <= set(pieces) or not pieces
        for piece in pieces:
            assert piece in lit or any(p.start <= piece[1] < p.stop for p in holders)


def assert_the_legend_has_only_what_is_drawn(picture, marks):
    listed = {entry.role for entry in picture.legend}
    for sign in ("agreed", "differed", "skipped"):
        assert (sign in listed) == bool(having(marks, "bracket", sign))
    assert ("holding" in listed) == bool(having(marks, "light", "inside"))
    lit = [mark for mark in marks if getattr(mark, "fill", None) == LIGHT.selection_wash]
    assert lit or "covering" not in listed


def assert_can_be_followed(film):
    for k in spread(len(film), 10):
        picture, sentence = film.frame(k).picture(CANVAS), film.script(k).sentence
        marks = picture.marks(LIGHT)
        faults = crossings(marks), wrong_sides(marks), overlaps(marks), outside(marks, *CANVAS[:2])
        assert not any(faults), (sentence, faults)
        texts = [mark for mark in marks if isinstance(mark, Text)]
        assert min(text.size for text in texts) >= 11, sentence
        assert_cells_spell_the_suffixes(film, k, picture, marks)
        assert_brackets_are_the_probes(film, k, picture, marks)
        assert_covering_nodes_are_lit(film, k, picture, marks)
        assert_the_legend_has_only_what_is_drawn(picture, marks)
        for char, position in re.findall(r"“(.+?)” at ([\d,]*\d)", sentence):
            assert char in [text.text for text in having(marks, "text")]
            assert position in [text.text for text in having(marks, "position")]
        for short in re.findall(r"…\d+", sentence):
            assert any(name.text.endswith(short) for name in having(marks, "name"))
        assert not re.search(r"\d{9}", sentence)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("letters", ["ab", "a\0\n\x1a ", "שלום", "漢😀W"])
@pytest.mark.parametrize("parameters", [{}, {"modulus": 13, "base": 2}])
def test_random_queries_can_be_followed(engine, letters, parameters):
    rng = random.Random(letters)
    for period in (1, 7, 40, 900) if EFFORT > 1 or not parameters else (7, 40):
        text = "".join(rng.choices(letters, k=period)) * 3
        at = rng.randrange(len(text))
        history = history_of(engine, text, Replace("s", at, at + 1, "#"), **parameters)
        i = rng.randrange(period)
        for j in (i, i + period, rng.randint(0, len(text))):
            length = rng.choice([None, None, rng.randint(0, len(text) - max(i, j))])
            assert_can_be_followed(film_of(history, (1, i), (2, j), length))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("text", ["", "a", "aaa"])
def test_empty_suffixes_and_ends_of_strings(engine, text):
    history = history_of(engine, text)
    for i in range(len(text) + 1):
        for length in (None, 0, len(text) - i):
            assert_can_be_followed(film_of(history, (1, 0), (1, i), length))
    assert film_of(history, (1, 0), (1, len(text))).script(1).sentence.endswith("B ends.")


@pytest.mark.parametrize("engine", ENGINES)
def test_an_answer_of_thirty_million_fits_too(engine):
    edits = Repeat("s", 10**6), Replace("s", 30_000_000, 30_000_001, "#")
    history = history_of(engine, RAIN, *edits)
    film = film_of(history, (3, 0), (3, 35))
    assert_can_be_followed(film)
    assert film.frame(len(film) - 1).verdict.endswith("one by one takes 29,999,966")
    assert_can_be_followed(film_of(history, (2, 0), (3, 0)))
    assert_can_be_followed(film_of(history, (3, 0), (3, 35), 31_000_000))


def test_a_short_search_keeps_its_columns_and_every_probe():
    film = film_of(history_of("avl", RAIN), (1, 0), (1, 18))
    assert_can_be_followed(film)
    pictures = [film.frame(k).picture(CANVAS) for k in range(len(film))]
    assert len({tuple(picture.alignment.columns) for picture in pictures}) == 1
    marks = pictures[-1].marks(LIGHT)
    labels = [mark.text for mark in having(marks, "probe")]
    assert labels == ["1 =", "2 =", "4 =", "8 ≠", "4 =", "2 ≠", "1 ="]
    assert len(having(marks, "mismatch")) == 2
    folds = [str(glyph.place.node.size) for glyph in pictures[-1].trees.points if glyph.folded]
    assert [mark.text for mark in having(marks, "length")] == folds != []
    assert [c.title for c in film.chapters()] == ["start", "gallop", "bisect", "answer"]
    assert [film.role(k) for k in (0, 1, 4)] == ["shared", "agreed", "differed"]


@pytest.mark.parametrize(
    ("j", "length", "line"),
    [
        (18, None, "7 probes, where comparing one by one takes 13"),
        (1, None, "1 probe, where comparing one by one takes 1: galloping does not win here"),
        (18, 12, "1 probe, where comparing one by one takes 12"),
        (18, 17, "1 probe, where comparing one by one takes 13"),
        (1, 17, "1 probe, where comparing one by one takes 1: the probe does not win here"),
    ],
)
def test_the_cost_compares_probes_with_characters(j, length, line):
    film = film_of(history_of("avl", RAIN), (1, 0), (1, j), length)
    assert film.frame(len(film) - 1).verdict == line


def test_a_collision_is_called_one():
    history = history_of("avl", "cat_cow_fox", modulus=13, base=2)
    film = film_of(history, (1, 8), (1, 4), 3)
    assert film.script(1).sentence.endswith("though the texts differ: a collision.")
    assert len(having(film.frame(1).picture(CANVAS).marks(LIGHT), "collision", "A")) == 2


def test_figures_carry_the_probes():
    film = film_of(history_of("avl", RAIN), (1, 0), (1, 18))
    figure = Slides(chosen_steps(film, None), Look()).figure(4)
    assert not overlaps(figure.marks)
    assert not outside(figure.marks, figure.width, figure.height)
    titles = [each.text for each in ElementTree.fromstring(svg(figure)).findall(".//{*}title")]
    assert any(str(film.steps[4].fingerprints[1]) in title for title in titles)
    assert "gallop from +7: 8 ≠" in dot(figure)
    assert r"8\ ${\neq}$" in tikz(figure)
