from pathlib import Path

import psutil
import pytest
from balancing import HELPERS, JOIN, LOST, NO_DOUBLE, RIGHT, TIE, line_of, rebalancing
from geometry import having, outside, overlaps

from explorer.core.interface import GuestForest
from explorer.core.support.progress import Cancelled, listening
from explorer.lab.debugging import cases, source_file, watchdog
from explorer.lab.debugging.pitfalls import pitfalls
from explorer.lab.debugging.reconstruction import reconstruct
from explorer.lab.debugging.report import Report
from explorer.lab.debugging.supervisor import examine
from explorer.scene.palette import LIGHT
from explorer.scene.primitives import Text

ENGINES = pytest.mark.parametrize("engine", ["avl", "grammar"])
DEEP = "def join(left, pivot, right, make):\n    {} height(left) > height(right) + 5: {}\n"


@pytest.fixture
def run(tmp_path):
    def examined(source, engine="avl"):
        path = tmp_path / "mine.py"
        path.write_bytes(source if isinstance(source, bytes) else source.encode())
        return examine(path, engine)

    return examined


@pytest.fixture
def impatient(monkeypatch):
    """A false alarm only costs another attempt."""
    monkeypatch.setitem(watchdog.TIMEOUTS, "editing", 1)


@ENGINES
def test_the_cases_are_every_shape_under_every_edit_from_the_smallest_up(engine):
    every = cases.Cases(GuestForest(engine))
    series = every.all()
    tried = [next(series) for _ in range(every.exhaustive)]
    firsts = {case.string.root for case in tried}
    assert len(firsts) == cases.shape_count() == 426
    pairs = {(c.string.root, c.piece.root) for c in tried if c.kind == "concatenate"}
    assert len(pairs) == 426**2
    sizes = [c.size if c.kind == "concatenate" else len(c.string) for c in tried]
    assert sizes == sorted(sizes)


def test_a_right_file_passes_and_is_told_how_many_nodes_it_made(run):
    wasteful = RIGHT.replace(
        "    left, right = node.left,",
        "    make(node.left, node, node.right)\n    left, right = node.left,",
    )
    found = run(wasteful)
    assert (found.fault, found.text, found.line) == (None, None, None)
    theirs, ours = (
        int(found.message.split(before)[1].split()[0].replace(",", ""))
        for before in ("They made ", "your code and ")
    )
    assert ours < theirs < 2 * ours


@pytest.mark.parametrize(
    ("source", "engine", "fault", "text", "words"),
    [
        (NO_DOUBLE, "avl", "balance", "ab", "if height(left) > height(right):"),
        (NO_DOUBLE, "grammar", "balance", "abc", "if height(left) > height(right):"),
        (TIE, "avl", "balance", "abcde", "(left.left) <= "),
        (TIE, "grammar", "balance", "abcdefghi", "(left.left) <= "),
        (LOST, "avl", "text", "abc", "lower = make(None"),
        (LOST, "grammar", "text", "abc", "lower = make(None"),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_the_classic_mistakes(run, source, engine, fault, text, words):
    found = run(source, engine)
    assert (found.fault, found.text, found.line) == (fault, text, line_of(source, words))
    assert f"line {found.line}" in found.message
    moment = found.moments[found.fault_step]
    captions = [tree.caption for tree in moment.picture.trees]
    assert (captions[0], *captions[-2:]) == ("given", "your result", "correct result")
    assert (moment.wrong, moment.line) == (True, found.line)
    assert set(moment.others) - {found.line} or (source is LOST and engine == "grammar")
    for index, moment in enumerate(found.moments):
        marks = moment.picture.marks(820, 430, 1, LIGHT, found.largest_picture(index))
        assert (
            overlaps(marks) == outside(having(marks, "tag") + having(marks, "node"), 820, 430) == []
        )
        tags = [m.text for m in marks if isinstance(m, Text) and m.classes == "tag"]
        named = {name for tag in tags for name in tag.split(", ")}
        assert named >= {name for name, _ in moment.picture.variables}
        assert any(tag.startswith("first bad") for tag in tags) == moment.wrong


def test_the_three_mistakes_come_one_after_another_each_with_its_hint(run):
    source = source_file.template("three_mistakes").decode()
    double = (
        "if height(left.left) < height(left.right):\n"
        "            node = make(rotate_left(left, make), node, right)\n        "
    )
    for hint, wrong, right in (
        (
            "inner subtree",
            "return rotate_right(node, make)",
            double + "return rotate_right(node, make)",
        ),
        ("middle", "node, None)", "node, child.left)"),
        ("tie", "right.right) > ", "right.right) >= "),
    ):
        assert hint in run(source).hint
        source = source.replace(wrong, right)
    assert run(source).fault is None


def test_the_starter_runs_and_fails_where_it_is_unfinished(run):
    source = source_file.template("starter").decode()
    found = run(source)
    assert (found.fault, found.line) == ("balance", line_of(source, "    return node"))


@pytest.mark.parametrize(
    ("lines", "fault", "line", "words"),
    [
        (["pass"], "text", 2, "returns None"),
        (["return 42"], "exception", 2, "returns 42"),
        (["x = 1", "return node.left.left.left"], "exception", 3, "AttributeError"),
        (["node.left = None"], "exception", 2, "use make()"),
        (["return rebalance(node, make)"], "exception", 2, "RecursionError"),
        (["raise SystemExit"], "exception", 2, "SystemExit"),
        (["input()"], "exception", 2, "EOFError"),
        (["import os", "os._exit(0)"], "exception", 3, "ends the Python process"),
        (["n = node", "while n:", "    print(n.left)"], "timeout", 3, "loop at line 3"),
        (["import itertools", "sum(itertools.count())"], "timeout", 3, "still running"),
        (
            ["for _ in range(5000):", "    node = make(node, node, node)", "return node"],
            "text",
            4,
            "height 5,002",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_code_that_does_anything_at_all(run, impatient, lines, fault, line, words):
    found = run(rebalancing(*lines))
    assert (found.fault, found.text, found.line) == (fault, "ab", line)
    assert words in found.message
    for index, moment in enumerate(found.moments[-4:], max(0, len(found.moments) - 4)):
        assert moment.picture.marks(820, 430, 1, LIGHT, found.largest_picture(index))


def test_a_fault_that_only_a_long_history_finds_is_shrunk(run):
    source = RIGHT.replace(
        JOIN.split("\n")[0] + "\n", DEEP.format("if", "return make(left, pivot, right)")
    )
    found = run(source)
    assert (found.fault, found.line) == ("balance", line_of(source, "+ 5"))
    assert 20 <= len(found.text) <= 26  # the smallest tree of height 5 has 20 nodes
    assert len(set(found.text)) == len(found.text)


def test_an_exception_comes_before_the_wrong_result_that_led_to_it():
    said = [
        {"kind": "case", "edit": "split", "strings": [0, 0], "numbers": [0, 0, 0], "expected": [0]},
        {
            "kind": "called",
            "function": "join",
            "arguments": [0, 1, 0],
            "expected": 1,
            "nodes": [[0, "a", 0]],
        },
        {
            "kind": "returned",
            "value": 0,
            "fault": "text",
            "line": 3,
            "made": [],
            "halved": None,
            "skipped": 0,
        },
        {"kind": "raised", "error": "KeyError", "words": "", "line": 7},
    ]
    found = reconstruct(Report(Path("a.py"), "", "avl"), said)
    assert (found.fault, found.line) == ("exception", 7)
    assert found.message.endswith("Before that, join returns None in place of “a” on line 3.")


def test_code_that_fails_only_once_is_told_so(run):
    found = run(
        RIGHT
        + "first = [1]\nours = rebalance\n"
        + rebalancing("return node if first and first.pop() else ours(node, make)")
    )
    assert found.fault == "balance"
    assert "not when it is run again" in found.message


def test_what_the_code_prints_goes_with_its_step(run):
    found = run(rebalancing("print('<b>size', node.size)", "return node"))
    assert [moment.printed for moment in found.moments[1:3]] == ["", "<b>size 3\n"]


@pytest.mark.parametrize(
    ("source", "fault", "line"),
    [
        ("x = 1\ndef rebalance(:\n", "exception", 2),
        ("\nimport no_such\n", "exception", 2),
        ("while True:\n    pass\n", "timeout", 1),
    ],
)
def test_a_file_that_does_not_load(run, source, fault, line):
    found = run(source)
    assert (found.fault, found.text, found.line) == (fault, None, line)
    assert found.message.startswith("The file does not load")


@pytest.mark.parametrize("source", [HELPERS, "from os.path import join\n"])
def test_a_file_without_either_function_is_not_recognised(run, source):
    found = run(source)
    assert (found.fault, found.driven) == ("unrecognised", "")
    assert "defines neither" in found.message


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    source = "# Rééquilibrage écrit à la va-vite, déjà testé\n" + LOST
    (tmp_path / "a.py").write_bytes(source.replace("\n", newline).encode(encoding))
    assert source_file.read(tmp_path / "a.py") == source


def test_modules_beside_the_file_are_found_and_nothing_is_written_there(run, tmp_path):
    (tmp_path / "helpers.py").write_text(NO_DOUBLE)
    (tmp_path / "random.py").write_text("raise SystemExit")
    assert run("from helpers import rebalance\n").text == "ab"
    assert {path.name for path in tmp_path.iterdir()} == {"helpers.py", "mine.py", "random.py"}


def test_cancelling_ends_the_process(run, tmp_path):
    number = tmp_path / "pid"

    def cancel(*_):
        if number.exists() and number.read_text():
            raise Cancelled

    source = f"import os, time\nopen({str(number)!r}, 'w').write(str(os.getpid()))\ntime.sleep(99)"
    with listening(cancel), pytest.raises(Cancelled):
        run(source)
    assert not psutil.pid_exists(int(number.read_text()))


@pytest.mark.parametrize(
    ("right", "habit", "note"),
    [
        ("-1 if node is None else node.height", "node.height if node else 0", "line 2 seems"),
        (
            "height(left) > height(right):",
            "max(left, right, key=height) is node.left:",
            "line 16 compares",
        ),
    ],
)
def test_a_habit_that_fails_a_right_algorithm_is_named(run, right, habit, note):
    assert f"Note that {note}" in run(RIGHT.replace(right, habit)).message
    assert pitfalls(RIGHT) == []


def test_a_fault_in_a_module_beside_the_file_is_not_blamed_on_the_import(run, tmp_path):
    (tmp_path / "helpers.py").write_text(rebalancing("return node.nothing"))
    found = run("from helpers import rebalance\n")
    assert (found.fault, found.line) == ("exception", None)
    assert "line 2 of helpers.py" in found.message
    (tmp_path / "helpers.py").write_text(NO_DOUBLE)
    assert run("from helpers import rebalance\n").line is None
