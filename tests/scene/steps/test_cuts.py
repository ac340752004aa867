"""The rules for cuts, held in every frame of seeded random edits of distinct characters."""

import random
import string
from collections import Counter

import pytest
from effort import EFFORT, spread
from geometry import having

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
    Replace,
    Slice,
    Split,
)
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.tree.nodes import Place
from explorer.scene.words import Numbering

CANVAS, WIDE = Room(712, 340), Room(3000, 700)
LENT, TYPED = string.ascii_uppercase[:13], "012345678"


def film_of(engine, text, edit):
    history = History(Forest(engine, seed=1))
    both = history.apply(history.root, [Create("s", text), Create("t", LENT)])
    return EditFilm(history.apply(both, edit), Numbering())


def random_films(engine, rounds=6 * EFFORT):
    rng = random.Random(7)
    for _ in range(rounds):
        text = string.ascii_lowercase[: rng.randint(2, 26)]
        low, high = sorted(rng.sample(range(len(text) + 1), 2))
        lent = Slice("t", *sorted(rng.sample(range(len(LENT) + 1), 2)))
        edits = [
            Split("s", low, "u"),
            Move("s", low, high, rng.randint(0, len(text) - high + low)),
            Extract("s", low, high, "u"),
            Delete("s", low, high),
            Delete("s", low, low + 1),
            Replace("s", low, high, TYPED[: rng.choice([1, 2, 9])]),
            Replace("s", low, high, lent),
            Insert("s", high, TYPED),
            Insert("s", low, lent),
            Introduce("s", high, "t"),
            Concat("s", "t"),
            Create("u", lent),
        ]
        yield from (film_of(engine, text, edit) for edit in edits)


def places(content):
    found = [Place(k, piece.tree) for k, piece in enumerate(content.pieces) if piece.tree]
    for place in found:
        found += place.children()
    return found


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_no_character_stands_twice_and_no_node_hangs_below_itself(engine):
    for film in random_films(engine, 2 * EFFORT):
        # These end with the same text in two strings.
        ends_twice = isinstance(film.edit, Create)
        for k in spread(len(film) - ends_twice, 25):
            frame, where = film.frame(k), (film.edit, k + 1)
            for room in (CANVAS, WIDE):
                cells = having(frame.picture(room).marks(LIGHT), "text")
                letters = Counter("".join(cell.text for cell in cells).replace("…", ""))
                assert max(letters.values(), default=1) == 1, where
            for place in places(frame.content):
                own, *above = (each.node for each in place.upwards())
                assert own.node is None or own.node not in [each.node for each in above], where
                assert own.char is None or own.char not in [each.char for each in above], where


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_a_split_goes_down_the_whole_old_tree_along_its_line(engine):
    seen = 0
    for film in random_films(engine):
        for k, step in enumerate(film.steps):
            functions = [call.function for call in step.stack]
            splitting = functions[-1:] in (["prefix"], ["suffix"], ["slice"])
            if step.kind not in ("descend", "piece") or not splitting or "concat" in functions:
                continue
            if any(call.function == "cut" and call.node.size == 1 for call in step.stack):
                continue
            picture = film.frame(k).picture(WIDE)
            focus = picture.content.focus()
            piece, drawing = picture.content.pieces[focus.tree], picture.drawings[focus.tree]
            assert focus.node.node == step.node
            assert piece.tree.node in film.trace.sources
            assert all(
                (place.node.size, place.node.char) == (place.node.node.size, place.node.node.char)
                for place in places(picture.content)
                if place.tree == focus.tree
            )
            gaps = {focus.start + at for at in step.stack[-1].positions} - {0, piece.tree.size}
            assert gaps == {cut.gap for cut in piece.cuts if cut.state == "sought"}
            lines = having(picture.marks(LIGHT), "cut")
            for gap in gaps:
                end = follow(lines, drawing.point(drawing.scene.glyphs[0]))
                x = drawing.gap_x(focus.tree, "", gap)
                assert any(abs(u - x) < 0.01 and v >= drawing.floor for u, v in end), film.edit
                seen += 1
    assert seen > 100


def follow(lines, start):
    """Every point that the lines lead to."""
    points = [start]
    for point in points:
        points += (line.points[-1] for line in lines if line.points[0] == point)
    return points


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_text_comes_away_only_where_the_descent_has_been(engine):
    seen = 0
    for film in random_films(engine):
        reached = set()  # the gaps on either side of each node that a descent has come to
        for k in range(len(film) - 1):
            content = film.narrate(k)[0]
            for number, piece in enumerate(content.pieces):
                if piece.tree is None or piece.tree.node not in film.trace.sources:
                    continue
                root, path = piece.tree.node, content.path(number)
                ends = {(root, end) for taken in piece.taken for end in taken}
                assert ends <= reached, (film.edit, k + 1)
                seen += bool(ends)
                for place in path + (path[-1].children() if k else []):
                    gaps = place.start, place.position, place.position + place.own, place.stop
                    reached |= {(root, gap) for gap in gaps}
    assert seen > 100


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_first_step_shows_each_cut_on_the_whole_tree(engine):
    for edit, gaps in (
        (Split("s", 5, "u"), [[5]]),
        (Extract("s", 0, 7, "u"), [[7]]),
        (Delete("s", 2, 9), [[2, 9]]),
        (Replace("s", 2, 9, Slice("t", 3, 5)), [[2, 9], [3, 5]]),
        (Insert("s", 4, "X"), [[]]),
    ):
        picture = film_of(engine, "strawberries", edit).frame(0).picture(WIDE)
        assert [[cut.gap for cut in piece.cuts] for piece in picture.content.pieces] == gaps
        assert picture.content.pieces[0].tree.size == 12
        lines = having(picture.marks(LIGHT), "cut")
        ends = [line for line in lines if line.points[-1][1] > picture.drawings[0].floor]
        assert len(ends) == sum(map(len, gaps))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_move_in_strawberries(engine):
    film = film_of(engine, "strawberries", Move("s", 1, 4, 6))
    for k in range(4):
        (piece,) = film.frame(k).content.pieces
        assert [cut.gap for cut in piece.cuts] == [1, 4, 9]
    scripts = [film.script(k) for k in range(len(film))]
    assert {script.stack[0] for script in scripts} == {"move"}
    inside = [s.code[s.lit if s.inside is None else s.inside].strip() for s in scripts]
    assert list(dict.fromkeys(inside)) == [
        "move(range, to):",
        "new = slice(old, before)",
        "append(new, old, in between)",
        "append(new, old, moving)",
        "append(new, old, after)",
        "return new",
    ]


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_a_paste_from_the_same_string_repeats_only_the_pasted_text(engine):
    film = film_of(engine, "abcdefghijkl", Insert("s", 10, Slice("s", 2, 7)))
    for k in range(len(film)):
        cells = having(film.frame(k).picture(WIDE).marks(LIGHT), "text")
        letters = Counter("".join(cell.text for cell in cells))
        assert not letters - Counter("abcdefghijkl" + "cdefg")
