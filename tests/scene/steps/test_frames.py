"""The rules of a picture, held in every frame of seeded random edits."""

import random
import re
from itertools import pairwise

import pytest
from effort import EFFORT, spread
from geometry import crossings, having, outside, overlaps, wrong_sides

from explorer.core import (
    Concat,
    Create,
    CreateFromFactors,
    Delete,
    Drop,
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
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Room, Text
from explorer.scene.queries.query_film import SplayQueryFilm
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.uncut_tree import overlap
from explorer.scene.words import Numbering

ENGINES = ["avl", "grammar", "splay"]
CANVAS = Room(712, 340)  # what the window has on a screen of 1366 by 768


def random_edit(rng, length):
    low, high = sorted(rng.choices(range(length + 1), k=2))
    word = "".join(rng.choices("XYZ", k=rng.choice([1, 2, 9])))
    return rng.choice(
        [
            Insert("s", low, "Y"),
            Insert("s", low, word),
            Insert("s", low, Slice("s", 1, 9, 1)),
            Delete("s", low, min(low + 1, length)),
            Delete("s", low, high),
            Replace("s", low, high, word),
            Move("s", low, high, rng.randint(0, length - high + low)),
            Move("s", low, high, rng.randint(0, length - high + low)),
            Split("s", low, f"t{rng.random()}"),
            Extract("s", low, high, f"t{rng.random()}"),
            Introduce("s", low, "s", 1),
            Concat("s", "s", version=1),
            Repeat("s", 3),
            Create(f"t{rng.random()}", word),
            [Insert("s", low, word), Delete("s", low, low + 1), Create(f"{rng.random()}", "ab")],
        ]
    )


def films(engine, length, edits, seed=1):
    rng, history = random.Random(seed), History(Forest(engine, seed=1))
    history.apply(history.root, Create("s", "".join(rng.choices("abcdefgh", k=length))))
    for _ in range(edits):
        parent = rng.choice(history.versions[1:])
        version = history.apply(parent, random_edit(rng, len(parent.strings["s"])))
        first = film_of(version, expand=rng.random() < 0.2)
        yield from (first, *map(first.another, range(1, len(first.series))))


def film_of(version, expand=False):
    return EditFilm(version, Numbering(), expand)


def edited(engine, text, edit):
    history = History(Forest(engine, seed=1))
    return history.apply(history.apply(history.root, Create("s", text)), edit)


def text_of(piece):
    return stretch(piece.tree, 0, piece.tree.size) if piece.tree else ""


def own_text(piece):
    """Without what stands in other pieces. A splayed copy also holds text that it will lose."""
    return "".join(c for k, c in enumerate(text_of(piece)) if not overlap(piece.taken, k, k + 1))


def stretch(tree, start, stop):
    """A range of the text of a working tree, by its definition."""
    if tree is None or stop <= 0 or start >= tree.size:
        return ""
    left, right = tree.children
    own, after = left.size if left else 0, tree.size - (right.size if right else 0)
    middle = tree.char if start <= own < min(stop, after) else ""
    return stretch(left, start, stop) + middle + stretch(right, start - after, stop - after)


def assert_the_strip_spells_the_pieces(picture):
    cells = sorted(having(picture.marks(LIGHT), "text"), key=lambda mark: mark.x)
    shown = iter(cell.text for cell in cells if "outside" not in cell.classes)
    for box, piece in zip(picture.layout.boxes, picture.content.pieces, strict=True):
        at = 0
        for start, stop in (glyph.cell for glyph in box.drawing.scene.cells):
            if stop > start:
                assert start == at
                at = stop
                if (taken := overlap(piece.taken, start, stop)) == stop - start:
                    continue
                spelt = next(shown)
                whole = stretch(piece.tree, start, min(stop, start + 20))
                assert whole.startswith(spelt[:-1]) if spelt.endswith("…") else whole == spelt
                assert spelt == "…" or not taken
        assert at == (piece.tree.size if piece.tree else 0)
    assert next(shown, None) is None


def assert_the_named_are_drawn(sentence, marks):
    def columns(text, *classes):
        return {round(mark.x) for mark in having(marks, *classes) if mark.text == text}

    filled = {round(mark.x) for mark in having(marks, "text")}
    empty = {round(mark.x) for mark in having(marks, "cell") if mark.dashed} - filled
    for char, position in re.findall(r"“(.)” at ([0-9,]*[0-9])(?! ?[.:] None)", sentence):
        nodes = {round(mark.x) for mark in having(marks, "node")}
        spelt = columns(char, "text") | (columns(char, "label") & empty)
        assert spelt & columns(position, "position") & nodes, sentence
    for name in re.findall(r"(?<!“)\b[XT][0-9]+\b", sentence):
        assert columns(name, "label") & {round(m.x) for m in having(marks, "light")}, sentence
    for letter in re.findall(r"Subtree ([A-D])", sentence):
        assert having(marks, "subtree", letter), sentence


def cuts_over_labels(marks):
    """A cut's line is held to what an edge is, in each of its straight stretches."""
    texts = [mark for mark in marks if isinstance(mark, Text)]
    lines = [
        line._replace(points=ends, classes="edge")
        for line in having(marks, "cut")
        for ends in pairwise(line.points)
    ]
    return overlaps([*texts, *having(marks, "node"), *lines])


def assert_the_key_fits(frame, picture, marks):
    """It explains every kind of node that is drawn, and nothing that is not."""
    nodes = [mark for mark in having(marks, "node") if "old" not in mark.classes.split()]
    drawn = {
        sign for sign in ("fresh", "copied", "rotated", "waiting", "join") if having(nodes, sign)
    }
    plain = [
        node
        for node in having(nodes, "shared")
        if not {"cell", "waiting"} & set(node.classes.split())
    ]
    drawn |= {
        sign for sign, some in (("shared", plain), ("ghost", having(nodes, "replaced"))) if some
    }
    lettered = [mark.classes for mark in marks if mark.classes.startswith("subtree ")]
    assert {entry.role for entry in picture.legend} == {*drawn, *lettered[:1]}
    assert set(picture.legend) <= set(frame.legend)
    signs = {
        "no longer used": having(marks, "old", "node", "replaced"),
        "to be copied": having(marks, "old", "waiting"),
        "still shared": having(marks, "kept"),
        "path to a cut": [line for line in having(marks, "cut") if line.dashed],
        "path walked so far": having(marks, "cut", "walked"),
        "a folded subtree,": having(marks, "length"),
        "a folded rule,": having(marks, "length"),
    }
    for note in having(marks, "note"):
        assert signs.get(note.text, True), note
        if rule := re.match(r"[XT][0-9]+", note.text):
            assert rule[0] in [label.text for label in having(marks, "label")]


def assert_the_code_starts_from_the_edit(film, k):
    script, step = film.script(k), film.steps[k]
    assert script.code[0].startswith(f"{script.stack[0]}(")
    if isinstance(film, EditFilm):
        assert script.stack[0].startswith(type(film.edit).__name__.lower().partition("from")[0])
    if isinstance(film, EditFilm) and step.stack:
        assert f"{step.stack[0].function}(" in script.code[script.inside]
        headings = [at for at, line in enumerate(script.code) if not line.startswith(" ")]
        assert script.inside < headings[1] < script.lit


def assert_can_be_followed(film, room=CANVAS):
    for k in spread(len(film), 20):
        frame = film.frame(k)
        picture = frame.picture(room)
        marks, sentence = picture.marks(LIGHT), film.script(k).sentence
        where = f"{film.title}, step {k + 1}: {sentence}"
        assert not frame.broken, where
        assert sentence.endswith("."), where
        assert not crossings(marks), where
        assert not wrong_sides(marks), where
        assert not overlaps(marks), where
        assert not outside(marks, *room[:2]), where
        assert min(mark.size for mark in marks if isinstance(mark, Text)) >= 11, where
        assert_the_strip_spells_the_pieces(picture)
        assert not cuts_over_labels(marks), where
        assert_the_key_fits(frame, picture, marks)
        assert_the_code_starts_from_the_edit(film, k)
        if k:
            assert_the_named_are_drawn(sentence, marks)
        if film.steps[k].kind == "rotate" or (film.steps[k].case and film.engine.splays):
            before = film.frame(k - 1).picture(room)
            # Splaying changes the tree's height, and so what has to be folded.
            unfolded = not any(glyph.folded for each in (picture, before) for glyph in each.points)
            small = sum(p.tree.size for p in picture.content.pieces if p.tree) < 12
            if not film.engine.splays or (small and unfolded):
                assert columns_of(picture) == columns_of(before), where


def columns_of(picture):
    """Each node by its character or its seam, which is what a rotation keeps."""
    return {glyph.place.key: round(x, 6) for glyph, (x, _) in picture.points.items()}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("length", "edits"), [(11, 14), (60, 4), (20_000, 2)])
def test_every_frame_keeps_the_rules(engine, length, edits):
    for film in films(engine, length, edits * EFFORT):
        assert_can_be_followed(film)


def random_factors(seed, count, longest):
    rng, factors, at = random.Random(seed), [], 0
    for _ in range(count):
        literal = at < 2 or rng.random() < 0.2
        copy = rng.randrange(max(1, at)), rng.randint(1, min(longest, 2 * at + 1))
        factors.append((ord(rng.choice("abc")), 0) if literal else copy)
        at += factors[-1][1] or 1
    return factors


@pytest.mark.parametrize(("seed", "count", "longest"), [(1, 7, 5), (4, 10, 30)])
def test_factors_are_shown_one_by_one(seed, count, longest):
    version = edited("grammar", "ab", CreateFromFactors("t", random_factors(seed, count, longest)))
    film, text = film_of(version), str(version.strings["t"])
    assert_can_be_followed(film)
    titles = [chapter.title for chapter in film.chapters()]
    assert titles == ["start", *(f"factor {k + 1}" for k in range(count)), "done"]
    for k in range(1, len(film)):
        for piece in film.frame(k).content.pieces:
            assert text.startswith(text_of(piece), piece.number(0))


def test_a_joined_rule_is_not_rotated_until_a_rotation_asks_for_it():
    factors = [(97, 0), (98, 0), (0, 1), (0, 3), (1, 5), (99, 0), (2, 7)]
    history = History(Forest("grammar"))
    version = history.apply(history.root, CreateFromFactors("s", factors))
    film = film_of(version)
    kinds = [step.kind for step in film.steps]
    joins = [k for k in range(kinds.index("rotate")) if kinds[k] == "link"]
    (reused,) = (k for k in joins if version.role(film.steps[k].node) == "rotated")
    for k in range(kinds.index("rotate")):
        assert not having(film.frame(k).picture(CANVAS).marks(LIGHT), "node", "rotated")
    assert list(map(str, film.frame(reused).legend)) == ["1 made by joining", "shared"]
    assert "X4 exists already" in film.script(kinds.index("rotate") + 1).sentence
    assert film.frame(len(film) - 1).content.role(film.steps[reused].node) == "rotated"
    assert "not an LZ77 copy" in film.closing()


@pytest.mark.parametrize("engine", ENGINES)
def test_the_pieces_spell_the_old_text_until_they_spell_the_new(engine):
    """Sorted, since a move reorders them. No character is ever lost or shown twice."""
    rng, text = random.Random(2), "abcdefghijklmnopqrstuvwxyz"
    for _ in range(6 * EFFORT):
        low, high = sorted(rng.sample(range(len(text) + 1), 2))
        to = rng.randint(0, len(text) - high + low)
        for edit in Move("s", low, high, to), Split("s", low, "t"), Extract("s", low, high, "t"):
            film = film_of(edited(engine, text, edit))
            for k in range(len(film)):
                pieces = film.frame(k).content.pieces
                kept = [own_text(piece) for piece in pieces if piece.tree]
                assert "".join(sorted("".join(kept))) == text
                if k < len(film) - 1 and not isinstance(edit, Extract):
                    for piece in pieces:
                        numbers = map(piece.number, range(len(text_of(piece))))
                        assert "".join(text[number] for number in numbers) == text_of(piece)
            assert kept == [str(s) for s in film.version.strings.values() if s]


def test_the_imbalance_is_on_the_canvas_and_its_nodes_move_only_up_and_down():
    film = film_of(edited("avl", "mississippi", Insert("s", 4, "Y")))
    first = [step.kind for step in film.steps].index("imbalance")
    pictures = [film.frame(k).picture(CANVAS) for k in range(first, first + 3)]
    assert "−2" in [mark.text for mark in having(pictures[0].marks(LIGHT), "balance")]
    ys = [next(at for g, at in each.points.items() if g.node.char == "Y") for each in pictures]
    assert len({x for x, _ in ys}) == 1
    assert ys[0][1] > ys[1][1] > ys[2][1]
    halfway = pictures[1].marks(LIGHT, None, pictures[0], 0.5)
    (label,) = [mark for mark in having(halfway, "label") if mark.text == "Y"]
    assert (label.x, label.y) == pytest.approx((ys[0][0], (ys[0][1] + ys[1][1]) / 2))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_edge_of_the_middle_subtree_swings_to_its_new_parent(engine):
    seen = 0
    for film in films(engine, 30, 25):
        for k, step in enumerate(film.steps):
            if step.kind == "rotate" and (content := film.frame(k).content).moved:
                before, after = (film.frame(j).picture(CANVAS) for j in (k - 1, k))
                tops = [
                    next(
                        e
                        for e in having(after.marks(LIGHT, None, before, s), "edge")
                        if e.width == 3
                    )
                    for s in (0, 1)
                ]
                parents = [
                    columns_of(p)[
                        next(
                            g.place.parent.key for g in p.points if g.place.key == content.moved.key
                        )
                    ]
                    for p in (before, after)
                ]
                assert parents[0] != parents[1]
                assert [top.points[0][0] for top in tops] == pytest.approx(parents)
                seen += 1
    assert seen


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_a_move_shows_named_pieces_coming_apart_and_together(engine):
    film = film_of(edited(engine, "mississippi", Move("s", 1, 5, 7)))
    contents = [film.frame(k).content for k in range(len(film))]
    names = list(
        dict.fromkeys(tuple(piece.name for piece in content.pieces) for content in contents)
    )
    assert names[:2] == [("s",), ("before", "rest of the old s")]
    assert ("before", "in between", "rest of the old s") in names
    assert ("joined so far", "moving") in names
    apart = next(content for content in reversed(contents) if len(content.pieces) > 1)
    assert [text_of(piece) for piece in apart.pieces] == ["mssippi", "issi"]


def test_a_concatenation_names_both_strings():
    history = History(Forest("avl"))
    both = history.apply(history.root, [Create("s", "abcdefghi"), Create("t", "xy")])
    film = film_of(history.apply(both, Concat("s", "t")))
    assert [piece.name for piece in film.frame(0).content.pieces] == ["s", "t"]
    assert any("heights 3 and 0" in film.script(k).sentence for k in range(len(film)))


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_the_old_version_lights_exactly_the_subtrees_that_the_result_shares(engine):
    version = edited(engine, "the quick brown fox", Move("s", 4, 10, 12))
    film = film_of(version)
    old = film.frame(len(film) - 1).old
    assert [root for _, root in old.roots] == [version.parent.strings["s"].root]
    children = {child for node in version.new_nodes() for child in (node.left, node.right) if child}
    assert old.shared == children - set(version.new_nodes())


@pytest.mark.parametrize("engine", ENGINES)
def test_a_move_in_a_huge_string_is_legible(engine):
    history = History(Forest(engine, seed=1))
    text = history.apply(history.root, Create("s", "".join(random.Random(3).choices("ab", k=999))))
    huge = history.apply(text, Repeat("s", 1000))
    film = film_of(history.apply(huge, Move("s", 30_000, 60_000, 120_000)))
    assert_can_be_followed(film)


@pytest.mark.parametrize("length", [None, 5])
def test_a_query_on_splay_numbers_its_copies_as_the_string_does(length):
    text = "the_rain_in_spain/the_rain_in_paris"
    history = edited("splay", text, Drop("s")).history
    film = SplayQueryFilm(history, (1, "s", 1), (1, "s", 19), length, Numbering())
    assert_can_be_followed(film)
    for k in range(len(film)):
        for piece in film.frame(k).content.pieces:
            assert text[piece.number(0) :].startswith(text_of(piece))


@pytest.mark.parametrize("engine", [*ENGINES, "array"])
@pytest.mark.parametrize("text", ["", "a", "abc"])
def test_the_smallest_strings_have_pictures_too(engine, text):
    size = len(text)
    edits = [Insert("s", 0, "x"), Delete("s", 0, size), Replace("s", 0, size, "xy"), Drop("s")]
    for edit in [*edits, Split("s", size, "t"), Concat("s", "s"), Repeat("s", 0), Repeat("s", 2)]:
        film = film_of(edited(engine, text, edit))
        for k in range(len(film)):
            assert film.frame(k).picture(CANVAS).marks(LIGHT)
            assert film.script(k).sentence.endswith(".")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_later_edit_of_a_group_colours_and_counts_only_its_own_nodes(engine):
    film = film_of(edited(engine, "abcdefg", [Insert("s", 0, "x"), Insert("s", 8, "y")])).another(1)
    for k in (0, len(film) - 1):
        frame = film.frame(k)
        marks = frame.picture(CANVAS).marks(LIGHT)
        counts = {entry.role: entry.count for entry in frame.legend}
        for role in ("fresh", "copied", "rotated"):
            assert len(having(marks, "node", role)) == counts.get(role, 0)


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
@pytest.mark.parametrize("room", [Room(688, 334, 2.5), Room(200, 120, 3.4), Room(200, 120, 1)])
def test_every_step_can_be_drawn_where_not_one_level_has_room(engine, room):
    history = History(Forest(engine, seed=1))
    version = history.root
    for edit in Create("s", "a"), Insert("s", 1, "b"), Insert("s", 2, "c"), Delete("s", 0, 3):
        version = history.apply(version, edit)
        film = EditFilm(version, Numbering())
        assert all(film.frame(k).picture(room).marks(LIGHT) for k in range(len(film)))


def test_an_edit_that_touches_no_string_does_not_say_that_there_is_none():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "abc"))
    for edit, told in (([], "stay as they are"), (Drop("s"), "No string is left")):
        film = EditFilm(history.apply(first, edit), Numbering())
        assert told in film.frame(len(film) - 1).content.message
