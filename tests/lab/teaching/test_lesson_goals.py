"""A wrong attempt never spoils a task."""

import re
from dataclasses import replace

import pytest

from explorer.core import Concat, Delete, Insert, Introduce, Move, Slice, Split
from explorer.lab.teaching import lesson_file
from explorer.lab.teaching.lesson_actions import EDITS, Action, perform
from explorer.lab.teaching.lesson_advice import advise

TASKS = [
    pytest.param(lesson, index, id=f"{name}-{index + 1}")
    for name in lesson_file.built_in()
    for lesson in [lesson_file.read_built_in(name)]
    for index, step in enumerate(lesson.steps)
    if step.task
]


def near_misses(task):
    """The task with one value off, which shares the most nodes with it, and a stray edit."""
    for key, value in task.values.items():
        if isinstance(value, int) and key != "version":
            yield from (Action(task.do, {**task.values, key: value + off}) for off in (1, -1))
        elif key == "text":
            yield Action(task.do, {**task.values, key: value + "z"})
    if task.do == "replace":
        yield Action("replace", {**task.values, "start": 0, "stop": 1})
    yield Action("create", {"string": "stray", "text": "abc"})


@pytest.mark.parametrize(("lesson", "index"), TASKS)
def test_the_right_attempt_counts_after_each_wrong_one(lesson, index):
    tried = 0
    for wrong in near_misses(lesson.steps[index].task):
        goal = lesson.goal(index)
        try:
            strayed = perform(goal.before, wrong)
        except (ValueError, IndexError):
            continue
        if wrong.do in EDITS and goal.task.do in EDITS and not goal.reached(strayed):
            words, astray = advise(goal, strayed)
            assert re.fullmatch(r"You .*; .*\." if astray else r"(So far, so good. )?Now .*", words)
        tried += 1
        assert goal.reached(perform(goal.before, goal.task)), wrong
    assert tried


def test_rules_that_a_wrong_attempt_made_first_are_noticed():
    goal = lesson_file.read_built_in("8-grammars.toml").goal(2)
    wrong = perform(goal.before, Action("replace", {"start": 9, "stop": 10, "text": "c"}))
    assert not goal.reached(wrong)
    right = perform(goal.before, goal.task)
    assert goal.reached(right)
    assert goal.counts_differ(right)
    assert not goal.counts_differ(goal.after)


@pytest.mark.parametrize(
    ("index", "edits", "counts"),
    [
        (0, [Split("s", 5, "right")], True),
        (2, [Concat("t", "s")], True),
        (2, [Introduce("t", 10, "s")], True),
        (2, [Insert("t", 10, Slice("s", 0, 5))], True),
        (2, [Insert("t", 10, "abcde")], False),
        (2, [Concat("s", "t")], False),
        (4, [Move("s", 4, 9, 1)], True),
        (4, [Delete("s", 1, 4), Insert("s", 6, Slice("s", 1, 4, 1))], True),
        (4, [Delete("s", 1, 4), Insert("s", 6, "bcd")], False),
    ],
)
def test_any_way_counts_but_typing_out_what_is_to_be_shared(index, edits, counts):
    goal = lesson_file.read_built_in("4-split-and-concatenate.toml").goal(index)
    version = goal.before.version
    for edit in edits:
        version = version.history.apply(version, edit)
    assert goal.reached(replace(goal.before, version=version)) == counts
