import re
from dataclasses import replace
from pathlib import Path

import pytest
from places import ROOT

from explorer.formats.errors import ReadError
from explorer.lab.teaching import lesson_file
from explorer.lab.teaching.lesson_actions import KEYS, Action, perform

FIXTURE = ROOT / "tests/fixtures/lesson-format-1.toml"
HEAD = 'format = 1\ntitle = "T"\n'
STEP = HEAD + '[[step]]\nsay = "a"\nsetup = { do = "create", string = "s", text = "abc" }\n'


def parse(text):
    return lesson_file.parse(text if isinstance(text, bytes) else text.encode(), Path("mine.toml"))


def test_format_1_stays_readable():
    lesson = lesson_file.read(FIXTURE)
    assert (lesson.title, lesson.modulus, lesson.base) == ("Größe <b>&amp;</b> [*]", 101, 3)
    assert lesson.steps[0].say == "<img src=x> stays text.\n\nSo does a & b."
    last = lesson.stage(0).history.versions[-1]
    assert {name: str(string) for name, string in last.strings.items()} == {
        "s": "aabracadabraérd",
        "t": "abra",
        "w": "aabracadabraérdabra" * 2,
    }
    actions = [action for step in lesson.steps for action in (*step.setup, step.task) if action]
    added_since = {"rename", "recombine"}
    assert {action.do for action in actions} == set(KEYS) - added_since
    pointers = [pointer for step in lesson.steps for pointer in step.point + step.then_point]
    buttons = set(lesson_file.BUTTONS) - {"predict", "dag"}  # added since
    assert {p.target for p in pointers if p.kind == "button"} == buttons


def test_the_manual_has_a_working_example_and_every_word_of_the_form():
    manual = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    assert parse(re.search("```toml\n(.*?)```", manual, re.S)[1]).goal(0)
    keys = [key for pair in KEYS.values() for key in " ".join(pair).split()]
    words = [*KEYS, *keys, *lesson_file.PANELS, *lesson_file.BUTTONS, *lesson_file.MENUS]
    words += [*lesson_file.BAR, *lesson_file.NUMBERED]
    assert [word for word in words if f"`{word}`" not in manual] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_lesson_reads_the_same_however_it_was_saved(encoding, newline):
    text = FIXTURE.read_text(encoding="utf-8").replace("\n", newline)
    assert replace(parse(text.encode(encoding)), remark="") == lesson_file.read(FIXTURE)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "before the first step: 'format' is missing"),
        ("format = 2\nnew = 1", "it has format 2, and this program reads format 1"),
        ("format = true", "'format' must be a whole number, not True"),
        ("format = 1\ntitle = “T”", "line 2, column 9: it is not valid TOML"),
        ("format = 1\ntitle = “T”", "straight quotes"),
        ("format =\xa01", "U+00A0"),
        ('format = 1\ntitle = "\\log n"', "write a backslash twice"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("a = " + "9" * 5000, "not valid TOML"),
        ("```toml\n" + STEP, "remove the lines of backticks"),
        ("#" * 2**21, "over 1 MiB"),
        (b"PK\x03\x04\0\0", "zip archive or an office document; save the lesson as"),
        (HEAD, "'step' is missing"),
        (HEAD + '[step]\nsay = "a"', "[[step]], in double brackets"),
        (HEAD + '[[steps]]\nsay = "a"', "did you mean 'step'?"),
        (HEAD + "step = [1]", "step 1: start each step"),
        ("modulus = 12\n" + STEP, "must be a prime"),
        ('engine = "array"\n' + STEP, "one of avl, grammar, splay"),
        (STEP + '[[step]]\nsay = " "', "step 2: 'say' is empty"),
        (STEP + 'then = "b"', "step 1: 'then' and 'then_point' follow a task"),
        (STEP + 'task = "insert"', "step 1, task: an action is one table"),
        (STEP + 'task = { do = "insret" }', "did you mean 'insert'?"),
        (STEP + "task = { do = \"__import__('os')\" }", "there is no action"),
        (STEP + 'task = { do = "insert", at = 1 }', "'text' is missing"),
        (STEP + 'task = { do = "insert", at = "1", text = "x" }', "'at' must be a whole number"),
        (STEP + 'task = { do = "insert", at = 9, text = "x" }', "task: position 9 is outside"),
        (STEP + 'task = { do = "select", version = -1 }', "'version' must be from 0"),
        (STEP + 'task = { do = "select", version = 7 }', "there is no version 7"),
        (STEP + 'task = { do = "select", version = 1 }', "already done"),
        (STEP + 'task = { do = "drop", string = "t" }', "step 1, task: "),
        (STEP + 'task = { do = "verify" }', "no query to verify"),
        (STEP + 'task = { do = "step", until = "rotation" }', "no rotation follows"),
        (STEP + 'task = { do = "equal", a = "1:s:0", b = "1:s:2", length = 2 }', "outside"),
        (STEP + 'task = { do = "simulate", versions = 1001, seed = 0 }', "1 to 1,000"),
        (STEP + 'point = "node 3"', "step 1, point: position 3 is outside"),
        (STEP + 'point = "cell 3"', "step 1, point: position 3 is outside"),
        (STEP + 'point = "gap 4"', "step 1, point: position 4 is outside"),
        (STEP + 'point = "bar splitt"', "did you mean 'split'?"),
        (STEP + 'point = "version 2"', "step 1, point: there is no version 2"),
        (STEP + 'point = "version v1"', "needs a number"),
        (STEP + 'point = "button Insert"', "did you mean 'insert'?"),
        (STEP + "point = 3", "a pointer is two words"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_mistake_is_told_with_file_place_and_cause(text, told):
    with pytest.raises(ReadError) as caught:
        parse(text)
    assert str(caught.value).startswith("mine.toml: ")
    assert told in str(caught.value)


def test_a_wrong_text_with_the_right_fingerprint_does_not_pass():
    task = 'task = { do = "insert", at = 0, text = "cow" }'
    goal = parse("modulus = 13\nbase = 2\n" + STEP + task).goal(0)
    fox, cow = (
        perform(goal.before, Action("insert", {"at": 0, "text": t})) for t in ("fox", "cow")
    )
    assert fox.string.fingerprint() == cow.string.fingerprint()
    assert (goal.reached(fox), goal.reached(cow)) == (False, True)


def test_every_stage_is_made_afresh():
    lesson = lesson_file.read_built_in("1-path-copying.toml")
    perform(lesson.stage(1), Action("delete", {"start": 0, "stop": 3}))
    assert lesson.stage(2).version.id == 2
