"""Slides: one size, large type, and nothing off the page or on top of something else."""

import re
from dataclasses import replace
from functools import cache

import pytest
from histories import random_history
from slide_faults import faults
from specimens import awkward, texts

from explorer.core import Create, Forest, History, Insert, Move, Repeat
from explorer.scene.export.figure import Look, structure_figure
from explorer.scene.export.sharing_figure import sharing_figure
from explorer.scene.export.slides import Slides, chosen_steps
from explorer.scene.export.versions_figure import overview_figure, versions_figure
from explorer.scene.primitives import Shape, Text
from explorer.scene.queries.query_film import QueryFilm, SplayQueryFilm
from explorer.scene.queries.window_film import WindowFilm
from explorer.scene.sharing.choice import around
from explorer.scene.sharing.layout import SharingRequest
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.sheet import HistoryDisplay

pytestmark = pytest.mark.usefixtures("qapp")
each_engine = pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
SLIDE = Look(slide=True)
ALONE = replace(SLIDE, tree_only=True)


@cache
def versions(engine):
    """Edits of a short string, a long one, one of 10^12 characters, and awkward text."""
    history = History(Forest(engine, seed=1))
    huge = history.apply(history.root, [Create("s", "abcde"), Repeat("s", 10**12 // 5)])
    return [
        random_history(engine, 5, 14, 3).versions[4],
        random_history(engine, 5, 3000, 2).versions[3],
        history.apply(huge, Insert("s", 123_456_789_012, "x")),
        history.apply(huge, Move("s", 10**11 + 1, 3 * 10**11 + 7, 5 * 10**11)),
        awkward(engine),
    ]


def spread(film, number, look):
    return Slides([(film, (2 * k + 1) * len(film) // (2 * number)) for k in range(number)], look)


@each_engine
def test_the_steps_of_an_edit_fit_with_their_words(engine):
    for version in versions(engine):
        film = EditFilm(version, SLIDE.numbering)
        slides = spread(film, 4, SLIDE)
        for (_, index), figure in zip(slides.steps, slides, strict=True):
            script = film.script(index)
            assert faults(figure) == []
            assert script.sentence in " ".join(texts(figure))
        assert [faults(figure) for figure in spread(film, 1, ALONE)] == [[]]


@each_engine
def test_the_steps_of_a_query_fit(engine):
    for version in versions(engine)[1:3]:
        asked = version.history, (version.id, "s", 0), (version.parent.id, "s", 0)
        film = SplayQueryFilm if engine == "splay" else QueryFilm
        films = [film(*asked, length, SLIDE.numbering) for length in (None, 900)]
        films += [] if engine == "splay" else [WindowFilm(*asked, SLIDE.numbering)]
        for each in films:
            assert [faults(figure) for figure in spread(each, 2, SLIDE)] == [[], []]


@each_engine
def test_every_structure_and_its_sharing_fit(engine):
    kinds = [{}, {"dag": True}, {"derivation": True}] if engine == "grammar" else [{}]
    for version in versions(engine):
        name = next(iter(version.strings))
        for request in (StructureRequest(version, name, m, **k) for m in Mode for k in kinds):
            assert faults(structure_figure(request, SLIDE)) == []
        shared = SharingRequest(version.history, around(version).colours, name)
        assert faults(sharing_figure(shared, SLIDE)) == []


def test_the_users_folds_are_kept_only_if_they_fit():
    version = versions("avl")[1]

    def slide(*positions):
        request = StructureRequest(version, "s", folds=ManualFolds(reveal=positions))
        return structure_figure(request, SLIDE)

    assert slide(2900).marks != slide().marks
    assert slide(*range(0, 3000, 50)).marks == slide().marks


@pytest.mark.parametrize("edits", [2, 9, 400])
def test_a_history_fits_and_shows_its_selection(edits):
    outline = Outline(random_history("avl", 2, 8, edits))
    for selected in (1, edits // 2 + 1, edits + 1):
        for draw in (versions_figure, overview_figure):
            figure = draw(outline, HistoryDisplay(0, 0, 0, selected), SLIDE)
            assert faults(figure) == []
            assert any(re.match(rf"v{selected}\b", text) for text in texts(figure))


def test_the_strip_holds_still_through_a_double_rotation():
    films = (EditFilm(v, SLIDE.numbering) for v in random_history("avl", 3, 14, 12).versions[2:])
    film, half = next(
        (film, k)
        for film in films
        for k, step in enumerate(film.steps)
        if step.kind == "rotate" and step.half == 1
    )
    for look in (SLIDE, ALONE):
        together = Slides(chosen_steps(film, range(half - 1, half + 2)), look)
        cells = [
            [(m.x, m.y) for m in figure.marks if isinstance(m, Shape) and m.classes == "cell"]
            for figure in together
        ]
        assert cells[0] == cells[1] == cells[2] != []
        assert Slides([(film, half)], look).figure(0) == together.figure(1)
        assert together.transition(1, (0.5,))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_legend_explains_each_lettered_subtree(engine):
    films = (EditFilm(v, SLIDE.numbering) for v in random_history(engine, 3, 14, 6).versions[2:])
    steps = [(film, k) for film in films for k, s in enumerate(film.steps) if s.kind == "rotate"]
    lettered = 0
    for figure in Slides(steps[:6], SLIDE):
        letters = [m.classes[-1] for m in figure.marks if m.classes.startswith("subtree ")]
        named = [text.partition(":")[0] for text in texts(figure) if "not rotated" in text]
        assert named == ([", ".join(letters)] if letters else [])
        lettered += len(letters)
    assert lettered


@pytest.mark.parametrize("slide", [False, True])
def test_the_tree_alone_has_no_sentence_code_or_old_version(slide):
    film = EditFilm(versions("avl")[0], SLIDE.numbering)
    full, alone = (
        Slides([(film, 5)], Look(slide=slide, tree_only=only)).figure(0) for only in (False, True)
    )
    script = film.script(5)
    for words in (script.sentence[:20], "old: "):
        assert words in " ".join(texts(full))
        assert words not in " ".join(texts(alone))
    line = script.code[script.lit]
    assert (line in texts(full), line in texts(alone)) == (not slide, False)
    assert any(isinstance(mark, Text) and mark.classes == "label" for mark in alone.marks)
