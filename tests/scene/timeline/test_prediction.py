import random
from itertools import islice

import pytest
from effort import EFFORT
from geometry import crossings, having, outside

from explorer.core import Create, Delete, Forest, History, Insert, Move
from explorer.core.interface import ROTATION_CASES, faults
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.timeline.contents import Contents
from explorer.scene.timeline.prediction import Question
from explorer.scene.timeline.track import Track, chapter_at
from explorer.scene.tree.nodes import text_of
from explorer.scene.words import Numbering


def films(engine, size):
    rng, history = random.Random(size), History(Forest(engine, seed=1))
    version = history.apply(history.root, Create("s", "".join(rng.choices("abcdefgh", k=size))))
    for _ in range(60):
        a, b, c = sorted(rng.sample(range(len(version.strings["s"]) + 1), 3))
        edits = (
            Insert("s", a, "xyz"[: rng.randint(1, 3)]),
            Move("s", a, b, a + c - b),
            Delete("s", a, a + 1),
        )
        version = history.apply(version, rng.choice(edits))
        yield Contents(EditFilm(version, Numbering()))


def as_a_reader_would(picture):
    """The lowest unbalanced nodes with their cases, from the edges and printed heights alone."""
    printed = {mark.x: int(mark.text[2:]) for mark in having(picture.marks(LIGHT), "height")}
    edges = (edge for drawing in picture.drawings for edge in drawing.scene.edges)
    child = {(edge.parent, edge.side): edge.child for edge in edges}

    def height(glyph):
        if glyph is None:
            return -1
        return printed[picture.points[glyph][0]] if glyph.folded else 1 + max(sides(glyph))

    def sides(glyph):
        return [height(child.get((glyph, side))) for side in (-1, 1)]

    def lean(glyph):
        left, right = sides(glyph)
        return right - left

    off = [glyph for glyph in picture.points if abs(lean(glyph)) > 1]
    pivot = max(off, key=lambda glyph: glyph.place.depth)
    assert all(s.place.start <= pivot.place.start < s.place.stop for s in off)
    way = 1 if lean(pivot) > 0 else -1
    words = {-1: "left", 1: "right"}
    return pivot.place, f"{words[way]}-{words[lean(child[pivot, way]) or way]}"


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("size", [20, 3000])
def test_every_question_can_be_answered_from_its_picture_which_tells_nothing(engine, size):
    seen = set()
    for contents in films(engine, size):
        film = contents.film
        for giveaway, index in contents.imbalances.items():
            assert film.frame(giveaway).content.alarms
            assert not film.frame(giveaway - 1).content.alarms
            question = Question(film, index)
            picture = question.frame.picture(Room(700, 300))
            marks = picture.marks(LIGHT)
            assert not outside(marks, 700, 300)
            for telling in ("balance", "light", "copied", "rotated", "fresh", "waiting", "subtree"):
                assert not having(marks, telling)
            pivot, case = as_a_reader_would(picture)
            assert pivot.node.node == film.steps[index].node
            assert [part.right for part in question.mark(pivot, case)] == [True, True]
            other = next(s.place for s in picture.points if s.place.key != pivot.key)
            wrong = question.mark(other, ROTATION_CASES[ROTATION_CASES.index(case) - 1])
            assert [part.right for part in wrong] == [False, False]
            seen.add(case)
    assert seen == set(ROTATION_CASES)


def questions(engine, size):
    for contents in films(engine, size):
        yield from (Question(contents.film, index) for index in contents.imbalances.values())


def places(attempt, room):
    return [glyph.place for glyph in attempt.frame.picture(room).points if not glyph.place.tree]


def shape(tree):
    return tree and (shape(tree.left), tree.char, shape(tree.right))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("size", [20, 3000])
def test_the_engines_rotations_by_hand_give_its_shape_at_its_cost(engine, size):
    room, ways = Room(700, 340), {"left": -1, "right": 1}
    for question in questions(engine, size):
        attempt, (tall, inner) = question.attempt, map(ways.get, question.case.split("-"))
        rising = question.pivot.child(tall)
        rising, rotations = (rising, 1) if tall == inner else (rising.child(inner), 2)
        for _ in range(rotations):
            assert not attempt.markings
            attempt.rotate(next(p for p in places(attempt, room) if p.key == rising.key))
            marks = attempt.frame.picture(room).marks(LIGHT)
            assert not outside(marks, 700, 340)
            assert not crossings(marks)
            assert having(marks, "balance")
        assert [part.right for part in attempt.markings] == [True, True]
        assert (attempt.scratch.rotations, attempt.scratch.copies) == (rotations, 3 * rotations - 1)
        last = [s for s in question.film.steps[question.index :] if s.kind == "rotate"]
        if question.pivot.node.size < 200:
            assert shape(attempt.place(rising.key).node) == shape(last[rotations - 1].node)


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("size", [20, 3000])
def test_any_rotations_keep_the_text_and_the_fields_and_can_be_undone(engine, size):
    rng, room = random.Random(1), Room(700, 340)
    for question in islice(questions(engine, size), 8 * EFFORT):
        attempt, forest = question.attempt, question.film.version.history.forest
        tree = attempt.scratch.tree
        text, rules = text_of(tree, 0, tree.size), len(getattr(forest._engine, "rules", ()))
        for done in range(1, 7):
            able = [p for p in places(attempt, room) if p.parent and (p.node.size > 1 or not rules)]
            before, child = attempt.scratch, rng.choice(able)
            attempt.rotate(child)
            scratch = attempt.scratch
            assert text_of(scratch.tree, 0, tree.size) == text
            assert attempt.place(child.parent.key).parent.key == child.key
            assert (scratch.rotations, scratch.copies >= before.copies + 2) == (done, True)
            assert all(faults(forest, node).keys() <= {"balance"} for node in scratch.roles)
            assert not outside(attempt.frame.picture(room).marks(LIGHT), 700, 340)
            assert len(getattr(forest._engine, "rules", ())) <= rules
        for _ in range(7):
            attempt.undo()
        assert attempt.frame is question.frame


@pytest.mark.parametrize("size", [20, 3000])
def test_the_current_chapter_is_titled_and_no_titles_overlap(size):
    for contents in films("grammar", size):
        track = Track(len(contents.film), 600)
        for here in range(0, track.count, 7):
            titles = having(track.steps(contents, here, None, LIGHT), "title")
            assert chapter_at(contents, here).title == titles[0].text
            reach = [(title.x, track.measure(title.text, title.size) / 2) for title in titles]
            ends = [end for x, half in sorted(reach) for end in (x - half, x + half)]
            assert [0, *ends, 600] == sorted([0, *ends, 600])
            assert track.index_at(track.x_of(here)) == here
