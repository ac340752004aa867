import hashlib
import re
from dataclasses import replace
from itertools import takewhile

import pytest

from explorer.core import Insert
from explorer.lab.teaching.exercises import Answer, mark, mark_rotations, sheet, unbalanced_tree

SHEETS = [exercise for seed in range(40) for exercise in sheet(str(seed))]


def of_kind(kind):
    return [exercise for exercise in SHEETS if exercise.kind == kind]


def shape(node):
    return node and (shape(node.left), node.char, shape(node.right))


def height(tree):
    return 1 + max(height(tree[0]), height(tree[2])) if tree else -1


def spelled(tree):
    return spelled(tree[0]) + tree[1] + spelled(tree[2]) if tree else ""


def by_the_textbook(exercise):
    """The path of an edit at a leaf, bottom up, as it stands before any rotation."""
    edit, path = exercise.model.version.edit, []

    def descend(tree, at):
        if tree is None:
            return None, "x", None
        left, char, right = tree
        own = len(spelled(left))
        if at == own and not isinstance(edit, Insert):
            assert left is right is None
            return None
        if at <= own:
            path.append((descend(left, at), char, right))
        else:
            path.append((left, char, descend(right, at - own - 1)))
        return path[-1]

    at = edit.at if isinstance(edit, Insert) else edit.start
    descend(shape(exercise.version.strings["s"].root), at)
    for left, char, right in path:
        if abs(height(left) - height(right)) == 2:
            side, other = ("left", "right") if height(left) > height(right) else ("right", "left")
            child = left if side == "left" else right
            outer, inner = child[::2] if side == "left" else child[::-2]
            return path, (
                char,
                child[1],
                f"{side}-{other if height(inner) > height(outer) else side}",
            )
    return path, None


def digest(exercises):
    rows = [
        (e.question, shape(e.version.strings["s"].root), sorted(s.nodes), s.case, s.number)
        for e in exercises
        for s in [e.solution]
    ]
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:16]


def test_a_seed_gives_the_same_sheet_everywhere():
    first = sheet("1")
    assert first[0].question.startswith("An x is inserted at position 12, between l and m.")
    assert first[0].solution.nodes == set("fjlm")
    assert digest([e for k, e in enumerate(SHEETS) if k % 10 < 8]) == "4475eddcdd05d493"
    assert digest(sheet(" WEEK\xa0 3")) == digest(sheet("week 3")) != digest(sheet("week 4"))


def test_copied_nodes_are_the_textbooks():
    for exercise in of_kind("copied"):
        path, rotation = by_the_textbook(exercise)
        assert exercise.solution.nodes == {n[1] for n in path} | set(
            rotation[:2] if rotation else ""
        )


def test_rotations_are_the_textbooks_and_all_four_occur():
    for exercise in of_kind("rotation"):
        pivot, _, case = by_the_textbook(exercise)[1]
        assert exercise.solution == Answer(frozenset(pivot), case)
        assert f"the {case} case" in exercise.model.film().script(exercise.model.step).sentence
    assert len({exercise.solution.case for exercise in of_kind("rotation")}) == 4


def test_the_textbooks_rotations_by_hand_are_right_and_a_detour_is_not():
    exercises = of_kind("by hand")
    for number, exercise in enumerate(exercises):
        pivot, _, case = by_the_textbook(exercise)[1]
        question = unbalanced_tree(exercise)
        attempt = question.attempt
        assert (question.pivot.node.node.char, exercise.solution.case) == (pivot, case)
        tall, inner = (-1 if side == "left" else 1 for side in case.split("-"))
        child = question.pivot.child(tall)
        rising = [child] if tall == inner else [child.child(inner)] * 2
        detour = [child, question.pivot] if tall != inner and number % 3 == 0 else []
        for place in detour + rising:
            assert not mark_rotations(exercise, attempt).right
            attempt.rotate(attempt.place(place.key))
        grade = mark_rotations(exercise, attempt)
        assert (grade.right, "You made 4 rotations" in grade.words) == (not detour, bool(detour))
    doubles = [e.solution.case in ("left-right", "right-left") for e in exercises]
    assert {*zip(doubles[::2], doubles[1::2], strict=True)} == {(True, False), (False, True)}


def test_a_cover_follows_the_questions_rule_and_the_model_shows_it():
    def pieces(tree, wanted):
        if tree is None or set(spelled(tree)) <= wanted:
            return {tree[1]} if tree else set()
        return pieces(tree[0], wanted) | ({tree[1]} & wanted) | pieces(tree[2], wanted)

    for exercise in of_kind("cover"):
        string, (start, stop) = exercise.version.strings["s"], exercise.span
        assert exercise.solution.nodes == pieces(shape(string.root), set(string[start:stop]))
        probe = exercise.model.film().steps[exercise.model.step]
        assert {piece[0].char for piece in probe.pieces[0]} == exercise.solution.nodes


def test_an_lce_is_the_common_prefix_of_the_positions_named():
    for exercise in of_kind("lce"):
        text = str(exercise.version.strings["s"])
        suffixes = [text[int(at) :] for at in re.findall(r"\d+", exercise.question)]
        same = takewhile(lambda pair: pair[0] == pair[1], zip(*suffixes, strict=False))
        assert exercise.solution.number == len(list(same)) > 1


@pytest.mark.parametrize(
    ("index", "change", "words"),
    [
        (0, {}, "Right."),
        (0, {"nodes": frozenset("afj")}, "Missed: l, m. Extra: a."),
        (1, {"case": "left-left"}, "The case is left-right, not left-left."),
        (1, {"nodes": frozenset("h")}, "Missed: i. Extra: h."),
        (3, {"number": 0}, "The LCE is 3: 3 characters missed."),
        (3, {"number": 4}, "The LCE is 3: 1 character extra."),
    ],
)
def test_marking_tells_what_was_missed_or_extra(index, change, words):
    exercise = sheet("1")[index]
    marking = mark(exercise, replace(exercise.solution, **change))
    assert (marking.right, marking.words) == (not change, words)


@pytest.mark.parametrize("seed", ["1", "2", "3", "blackboard"])
def test_every_marking_gives_a_reason_that_names_the_solution(seed):
    for exercise in sheet(seed):
        solution, reason = exercise.solution, mark(exercise, Answer()).reason
        assert solution.nodes <= set(re.findall(r"\b[a-z]\b", reason))
        if solution.case:
            assert "-".join(re.findall(r"so go (\w+)", reason)) == solution.case
        if solution.number:
            start, text = exercise.ends[0], str(exercise.version.strings["s"])
            assert f"with {text[start : start + solution.number]}, and" in reason
