import csv
import json
import re
import runpy
import sys
from pathlib import Path
from threading import Event

import psutil
import pytest
from balancing import HELPERS, JOIN, REBALANCE, RIGHT
from homework import BALANCING, SEQUENCES
from own_trees import changed

from explorer.cli import main
from explorer.lab.debugging import watchdog
from explorer.lab.debugging.batch import examined, files_named
from explorer.lab.debugging.checks import failing_cases
from explorer.lab.debugging.examination import examine_file
from explorer.lab.debugging.report import BALANCING_CHECKS, Report
from explorer.lab.debugging.requirements import require

PAGE = (Path(__file__).parents[3] / "docs/homework.md").read_text("utf-8")
ANSWERS = {  # with their names in the page's table
    "first": {
        "model": "First | Right",
        "tie": "Two rotations on a tie",
        "lazy_join": "`join` never balances",
        "starter": "The starter file | All but",
    },
    "second": {
        "model": "Second | Right",
        "unbalanced_split": "`split` does not balance",
        "changes_and_copies": "`split` changes a node",
    },
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, source=""):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(source, "utf-8")
    return Path(name)


@pytest.mark.parametrize(("homework", "sources"), [("first", BALANCING), ("second", SEQUENCES)])
def test_a_homework_is_marked_as_its_page_says(homework, sources, monkeypatch, capfd):
    expected = {}
    for name, words in ANSWERS[homework].items():
        write(f"{homework}/{name}.py", sources[name])
        expected[name] = re.search(rf"\| {re.escape(words)}.* (\d+) \|", PAGE)[1]
    assert main(re.search(rf"^feavl (debug {homework} .*)", PAGE, re.M)[1].split()) == 1
    told = capfd.readouterr().out.splitlines()
    assert [Path(line.split(": ")[0]).stem for line in told] == sorted(expected)
    monkeypatch.setattr(sys, "argv", ["points.py", f"{homework}.csv"])
    runpy.run_path(str(write("points.py", re.search(r"```python\n(.*?)```", PAGE, re.S)[1])))
    lines = map(str.split, capfd.readouterr().out.splitlines())
    assert {Path(file).stem: points for points, file in lines} == expected


ALIASED = changed(BALANCING["tie"], "return rebalance(", "return mend(") + "mend = rebalance\n"
ONE_STEP = HELPERS + REBALANCE + "join = lambda l, p, r, make: rebalance(make(l, p, r), make)\n"


@pytest.mark.parametrize(
    ("source", "engine", "failed"),
    [
        (BALANCING["loop"], "avl", {"left-right"}),
        (BALANCING["exit"], "grammar", {"right-left"}),
        (ALIASED, "grammar", {"tie"}),
        (ONE_STEP, "avl", {"join"}),
        (BALANCING["copying"], "avl", {"join-cost"}),
    ],
    ids=["loop", "exit", "alias", "our rebalance does not join", "copying"],
)
def test_a_mistake_fails_only_its_own_check(source, engine, failed):
    report = Report(write("a.py", source), source, engine, functions=["rebalance", "join"])
    held = {name: case is None for name, case in failing_cases(report).items()}
    assert held == {name: name not in failed for name in BALANCING_CHECKS}


def test_an_operation_that_ends_the_process_leaves_the_other_checks():
    source = changed(SEQUENCES["endless_split"], "while tree: pass", "__import__('os')._exit(0)")
    checks = examine_file(write("a.py", source), "avl").checks
    assert [name for name, held in checks.items() if held] == [
        "balance", "field", "persistence", "cost",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (JOIN.replace("join", "Join"), "line 1 defines Join in its place"),
        (JOIN.replace("join", "link"), "line 1 defines link in its place"),
        ("class A:\n    def join(self): pass", "line 2 is not at the top level"),
        (BALANCING["starter"], "is in a comment"),
        (HELPERS, "it defines height, rotate_right, rotate_left."),
        ("", "it defines no function"),
    ],
    ids=lambda value: value[-12:],
)
def test_what_stands_in_place_of_a_required_function_is_named(source, words):
    require(report := Report(Path("a.py"), source, "avl"), ["join"])
    assert (report.fault, report.missing) == ("unrecognised", ["join"])
    assert words in report.message


def test_every_file_gets_its_object_and_its_row_whatever_is_wrong(capfd):
    write("=1+1.py")
    write("syntax, é.py", BALANCING["syntax"])
    Path("binary.py").write_bytes(bytes(range(256)))
    Path("empty").mkdir()
    files = ["syntax, é.py", "absent.py", "=1+1.py", "binary.py", "empty", "none*.py"]
    assert main(["debug", *files, "--json", "--csv", "marks.csv"]) == 1
    told = [json.loads(line) for line in capfd.readouterr().out.splitlines()]
    assert [each["file"] for each in told] == files
    assert [each["fault"] for each in told] == ["exception", *["unrecognised"] * 5]
    heading, *rows = csv.reader(Path("marks.csv").read_text("utf-8").splitlines())
    assert heading == ["file", "fault", *BALANCING_CHECKS, "message"]
    assert [row[0] for row in rows] == [*files[:2], "'=1+1.py", *files[3:]]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--csv", "a.py", "b.py"], "would overwrite a.py"),
        (["a.py", "--csv", "no/marks.csv"], "no folder"),
        (["a.py", "b.py", "--show"], "takes one file"),
    ],
)
def test_a_bad_command_is_refused_before_any_work(words, cause, capfd):
    write("a.py", RIGHT)
    assert main(["debug", *words]) == 1
    out, error = capfd.readouterr()
    assert (out, cause in error, Path("a.py").read_text()) == ("", True, RIGHT)


def test_folders_and_patterns_are_expanded():
    left_out = "c/.d.py", "c/__MACOSX/a.py", "c/env/pyvenv.cfg", "c/env/x.py", "c/notes.txt"
    for name in ("c/b.py", "c/a/z.PY", "[x].py", "x.py", *left_out):
        write(name)
    found = [Path(each).as_posix() for each in files_named(["x.py", "c", "[x].py", "*/b.py"])]
    assert found == ["x.py", "c/a/z.PY", "c/b.py", "[x].py", "c/b.py"]


def test_reports_keep_their_order_and_an_error_of_ours_costs_one_file(monkeypatch):
    monkeypatch.setattr("explorer.lab.debugging.batch._cores", lambda: 2)
    last_has_begun = Event()

    def examine(path):
        if path.name == "b":
            raise KeyError(1)
        if path.name == "c":
            last_has_begun.set()
        assert last_has_begun.wait(30)
        return Report(path, "", "avl")

    reports = [(each.path.name, each.fault) for each in examined("abc", examine)]
    assert reports == [("a", None), ("b", "unrecognised"), ("c", None)]


@pytest.mark.parametrize(
    ("status", "share", "is_late"),
    [("running", 0.1, False), ("running", 1, True), ("sleeping", 0, True)],
)
def test_waiting_for_a_core_is_not_the_code_s_time(monkeypatch, status, share, is_late):
    clock, now = watchdog._OwnTime(psutil.Process().pid), 0
    monkeypatch.setattr(psutil.Process, "children", lambda _: [])
    monkeypatch.setattr(psutil.Process, "status", lambda _: status)
    monkeypatch.setattr(psutil.Process, "cpu_times", lambda _: (now * share, 0))
    while (now := now + watchdog._TICK) < 10:
        clock.tick()
    assert (clock.seconds > watchdog.TIMEOUTS["editing"]) == is_late


def test_code_that_would_take_hours_is_stopped(monkeypatch):
    monkeypatch.setitem(watchdog.TIMEOUTS, "all", 0.5)
    slow = changed(
        RIGHT, "    left, right = ", "    __import__('time').sleep(1)\n    left, right = "
    )
    assert examine_file(write("a.py", slow), "avl").fault == "timeout"
