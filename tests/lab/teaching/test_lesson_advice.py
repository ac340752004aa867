"""What a lesson of anyone's writing says to a learner who does something else."""

from dataclasses import replace

import pytest

from explorer.core import Create, Delete, Forest, History, Insert, Repeat, Slice, Split
from explorer.lab.teaching.edit_contrast import contrast
from explorer.lab.teaching.lesson_actions import KEYS, TEXT_KEYS, Action, Stage, perform
from explorer.lab.teaching.lesson_advice import advise
from explorer.lab.teaching.lesson_goals import Goal

# v3 is selected, and holds s = abcdefgh and t = xyz!
SETUP = "create s abcdefgh, create t xyz, insert 3 ! string=t, select 3 string=s"
LONG = "0123456789" * 2


def act(stage, script):
    """Actions with their needed values in order, and the others as key=value."""
    for do, *words in (line.split() for line in script.split(", ") if line):
        values = dict(zip(KEYS[do][0].split(), words, strict=False))
        values |= dict(word.split("=") for word in words if "=" in word)
        action = Action(do, {k: v if k in TEXT_KEYS else int(v) for k, v in values.items()})
        stage = perform(stage, action)
    return stage


def goal_of(task, engine="avl"):
    *setup, last = task.split(", ")
    before, ready = (
        act(Stage(History(Forest(engine, modulus=13, base=2)).root), ", ".join([SETUP, *setup]))
        for _ in range(2)
    )
    do, *words = last.split()
    values = dict(zip(KEYS[do][0].split(), words, strict=False))
    values = {k: v if k in TEXT_KEYS else int(v) for k, v in values.items()}
    return Goal(Action(do, values), before, act(ready, last))


MISTAKES = [
    ("split 5 u", "split 4 w", "You split at 4; split at 5."),
    ("split 2 u", "split 2 u string=t", "You split at 2 in t; split at 2 in s."),
    ("split 5 u", "split 5 u version=1", "You split at 5 on v1; split at 5 on v3."),
    ("split 5 u", "delete 4 5", "You deleted “e” at 4; split at 5."),
    ("insert 2 pq", "insert 2 pr", "You inserted “pr”; insert “pq”."),
    ("insert 2 pq", "insert 2 p, insert 4 q", "You inserted “q” at 4; insert “q” at 3."),
    (f"insert 2 {LONG}a", f"insert 2 {LONG}b", "You inserted “…6789b”; insert “…6789a”."),
    ("delete 2 4", "delete 1 4", "You deleted “bcd” at 1..4; delete “cd” at 2..4."),
    ("delete 2 3", "delete 2 3, drop", "v4 was right, but then you dropped s. Select it again."),
    ("move 1 3 4", "delete 1 2", "You cut “b” at 1; cut “bc” at 1..3."),
    ("move 1 3 4", "move 1 3 3", "You moved “bc” at 1..3 to 5; move “bc” at 1..3 to 6."),
    (
        "move 1 3 4",
        "delete 1 3, insert 4 bc",
        "You typed text, which shares no nodes; put “bc” at 4 in s.",
    ),
    ("extract 1 3 u", "extract 1 2 u", "You extracted “b” at 1; extract “bc” at 1..3."),
    ("concatenate t", "introduce 2 t", "You put t at 2; put t at the end."),
    ("concatenate t", "concatenate s source_version=2", "You put s of v2; put t."),
    (
        "replace 3 5 pq, recombine 3 1",
        "recombine 4 2",
        "You recombined at 4 with v2; recombine at 3 with v1.",
    ),
    ("repeat 6", "repeat 4", "You repeated s 4 times; repeat s 6 times."),
    ("rename u", "rename w", "You renamed s to w; rename s to u."),
    ("drop", "drop string=t", "You dropped t; drop s."),
    ("create u pq", "create u q", "You created a string “q”; create a string “pq”."),
    ("select 1", "drop", "You dropped s, but this step needs no edit: select v1."),
    ("node 2", "select 1", "You selected v1; this step is about v3."),
    ("node 2", "engine splay", "You switched to Splay; this step needs AVL tree."),
    ("step start", "step start, step next", "You went 1 step too far; stop at step 1."),
    (
        "lce v1:s:0 v2:s:4",
        "equal v3:s:0 v2:s:4 1",
        "You asked Equal; ask for the LCE. A is in v3; put it in v1.",
    ),
    ("lce v1:s:0 v2:s:4, verify", "lce v1:s:0 v2:s:3", "B is at 3; put it at 4 of v2."),
]
HINTS = [
    ("move 1 3 4", "delete 1 3", "So far, so good. Now put “bc” at 4 in s."),
    ("move 1 3 4", "delete 3 6", "So far, so good. Now put “def” at 1 in s."),
    ("insert 2 pqr", "insert 2 p", "So far, so good. Now insert “qr” at 3 in s."),
    ("insert 2 p", "insert 2 q, delete 2 3", "Now insert “p” at 2 in s."),
    ("delete 2 5", "delete 4 5", "So far, so good. Now delete “cd” at 2..4 in s."),
    ("replace 2 4 pq", "delete 2 4", "So far, so good. Now insert “pq” at 2 in s."),
    ("replace 2 4 pq", "insert 2 p", "So far, so good. Now insert “q” at 3 in s."),
    ("replace 2 4 pq", "insert 4 pq", "So far, so good. Now delete “cd” at 2..4 in s."),
    ("split 5 u", "delete 5 8", "So far, so good. Now create a string “fgh”."),
    ("repeat 6", "repeat 2", "So far, so good. Now repeat s 3 times."),
    ("create u pq", "create w p", "So far, so good. Now insert “q” at 1 in w."),
    ("split 5 u", "", ""),
    ("split 5 u", "select 1", "This is v1; the edit starts from v3."),
    ("split 5 u", "select 3 string=t", "This is the string t; split at 5 in s."),
    ("concatenate t", "select 3 string=t", ""),
    ("split 5 u", "node 0", "That is the node “a”. The task is to split at 5 in s."),
    ("node 2", "node 0", "That is the node “a”; click the node “c”, at position 2."),
    ("select 1", "select 2", "You selected v2; select v1."),
    ("mode shared", "mode parent", "You chose With parent; choose Shared graph."),
    ("engine grammar", "engine splay", "You switched to Splay; switch to Grammar."),
    ("lce v1:s:0 v2:s:4", "lce v2:s:3 v1:s:0", "A is at 3; put it at 4 of v2."),
    ("equal v1:s:0 v2:s:4 2", "equal v1:s:0 v2:s:4 3", "The length is 3; make it 2."),
    ("lce-all 0", "lce-all 1", "You compared from v3 at 1; compare from v3 at 0."),
    ("step end", "step start", ""),
]


@pytest.mark.parametrize(
    ("task", "done", "words", "astray"),
    [*((*row, True) for row in MISTAKES), *((*row, False) for row in HINTS)],
)
def test_the_difference_is_told(task, done, words, astray):
    goal = goal_of(task)
    seen = act(goal.before, done)
    assert not goal.reached(seen)
    assert advise(goal, seen) == (words, astray)


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
@pytest.mark.parametrize(
    ("task", "edit", "words"),
    [
        ("move 1 3 4", Insert("s", 6, Slice("s", 1, 3)), "Now delete “bc” at 1..3 in s."),
        ("move 4 6 1", Insert("s", 1, Slice("s", 4, 6)), "Now delete “ef” at 6..8 in s."),
        ("concatenate t", Insert("s", 8, Slice("t", 0, 2)), "Now put “z!” at the end of s."),
        ("insert 2 p", [Insert("s", 2, "p"), Delete("t", 0, 1)], "You also deleted “x” at 0 in t;"),
        ("insert 2 p", [Create("u", "q"), Repeat("u", 2)], "You created a string “q”; insert"),
    ],
)
def test_pastes_and_groups_on_every_engine(engine, task, edit, words):
    goal = goal_of(task, engine)
    version = goal.before.history.apply(goal.before.version, edit)
    assert words in advise(goal, replace(goal.before, version=version)).words


def test_a_vast_string_is_not_read_whole():
    goal = goal_of("repeat 100000000000, replace 9 11 pq")
    assert advise(goal, act(goal.before, "delete 9 11")).words.endswith("insert “pq” at 9 in s.")
    assert advise(goal, act(goal.before, "delete 400000000001 400000000004")).astray


def test_an_edit_of_a_sequence_is_worded_in_sites():
    history = History(Forest())
    reference = history.apply(history.root, Create("s", "GATTACAGGC"))
    parent = history.apply(reference, Delete("s", 0, 2))
    words = contrast(Delete("s", 1, 3), parent, Split("s", 4, "t"), parent)
    assert words == "You deleted “TA” at sites 4–5; split before site 7."
