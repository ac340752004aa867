"""The pages of `feavl debug --pages`."""

import json
import os
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from balancing import HELPERS, LOST, REBALANCE, line_of, rebalancing
from homework import COPYING_JOIN, SEQUENCE_STARTER
from own_trees import IN_PLACE, TIE, changed

from explorer.cli import main
from explorer.lab.debugging.checks import add_failures, failing_cases
from explorer.lab.debugging.examination import examine_file
from explorer.lab.debugging.page_folder import PageFolder
from explorer.lab.debugging.page_privacy import PagePrivacy
from explorer.lab.debugging.report import Report
from explorer.lab.debugging.student_page import student_page

MARKUP = "<script>&amp;</script>"
BREAKING = "+1 +2 +3 +6 +7 +5 +8 +4 -1"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.html, self.tags, self.text = Path(path).read_text("utf-8"), [], ""
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        assert not {"src", "href"} & dict(attributes).keys()
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def hand_in(folder, files):
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source, "utf-8")
    return [str(folder / name) for name in files]


def names(tmp_path, *files):
    folder = PageFolder(tmp_path / "out", files)
    for file in files:
        folder.add(file, Report(Path(file), "", ""))
    return sorted(os.listdir(tmp_path / "out"))


def test_each_of_a_class_gets_a_page_with_only_their_own_work(tmp_path, capsys):
    nodes = [{"id": k, "label": "<i>", "left": k + 1 if k < 3 else None} for k in (1, 2, 3)]
    handed_in = {
        "alice/avl.py": LOST.replace(
            "make(None, node, node.right)", f"make(None, node, node.right)  # {MARKUP}"
        ),
        "bob/avl.py": f"raise ValueError({MARKUP!r} + ' ' + __file__)\n",
        "carol/<b>.jsonl" if os.name == "posix" else "carol/_b_.jsonl": json.dumps(
            {"note": MARKUP, "roots": {"<u>": 1}, "nodes": nodes}
        ),
    }
    files = [*hand_in(tmp_path / "secret term", handed_in), f"{tmp_path}/secret term/dan/avl.py"]
    assert main(["debug", *files, "--pages", str(tmp_path / "out")]) == 1
    found = {path.name: Page(path) for path in sorted((tmp_path / "out").iterdir())}
    assert list(found) == ["alice-avl.html", "bob-avl.html", "carol-_b_.html", "dan-avl.html"]
    alice, bob, carol, dan = found.values()
    for name, page in found.items():
        others = {"alice", "bob", "carol", "dan/"} - {name.split("-")[0], name[:3] + "/"}
        assert not [w for w in (*others, "secret", tmp_path.name) if w in page.html]
        assert not {"script", "i", "u"} & set(page.tags)
        assert (MARKUP in page.text, len(page.html) < 60_000) == (page is not dan, True)
    assert f"▶ {line_of(LOST, 'make(None')}    lower = make(None" in alice.text
    stages = [alice.text.index(words) for words in ("Before.", "During.", "first bad", "After.")]
    assert (stages, alice.tags.count("svg")) == (sorted(stages), 4)
    assert ("does not load" in bob.text, "svg" in bob.tags) == (True, False)
    assert "✗ failedbalance" in carol.text
    assert "balance −2" in carol.text
    assert "could not be checked" in dan.text


def test_a_tree_that_passes_is_told_so_and_one_that_fails_gets_its_operations(tmp_path, capsys):
    files = hand_in(tmp_path, {"a/avl.py": IN_PLACE, "b/avl.py": TIE})
    main(["debug", *files, "--ops", BREAKING, "--pages", str(tmp_path)])
    right, wrong = Page(tmp_path / "a-avl.html"), Page(tmp_path / "b-avl.html")
    assert "✓ Every operation passes" in right.text
    assert ("✓ passedbalance" in right.text, "svg" in right.tags) == (True, False)
    assert "insert 4; delete 1, which fails" in wrong.text
    assert f'feavl debug avl.py --ops "{BREAKING}"' in wrong.text
    assert ("ends with balance +2" in wrong.text, wrong.tags.count("svg")) == (True, 3)


def test_each_failed_check_has_its_fault_and_those_that_fail_alike_share_one(tmp_path):
    source = changed(HELPERS + REBALANCE, "make(node.left, node,", "make(None, node,")
    source = changed(
        source, "node = make(left, node, rotate_right(right, make))", "__import__('os')._exit(0)"
    )
    [file] = hand_in(tmp_path, {"avl.py": source + COPYING_JOIN})
    report = Report(Path(file), source + COPYING_JOIN, "avl", functions=["rebalance"])
    cases = failing_cases(report) | {"join": 0, "join-cost": 0}  # that join passes its first case
    report.checks = {name: case is None for name, case in cases.items()}
    add_failures(report, cases)
    PageFolder(tmp_path, [file]).add(file, report)
    page = Page(next(tmp_path.glob("*.html")))
    faults = re.split(r"Fault \d, found by the checks? ", page.text)[1:]
    assert [fault.partition("\n")[0] for fault in faults] == [
        "left-right, right-right, tie", "right-left", "join-cost",
    ]  # fmt: skip
    assert f"▶ {line_of(source, 'make(None')} " in faults[0]
    assert f"line {line_of(source, '_exit')} ends the Python process" in faults[1]
    assert "at most 12 are allowed" in faults[2]
    assert all("Before." in fault for fault in faults)
    assert re.findall(r"see fault (\d)", page.text) == list("11213")
    assert "There is no picture for join:" in page.text


def test_a_whole_tree_gets_the_operations_that_fail_each_check(tmp_path):
    [file] = hand_in(tmp_path, {"sequence.py": SEQUENCE_STARTER})
    report = examine_file(Path(file), "avl", each_failure=True)
    [other] = report.others
    assert (report.fails, other.fails, other.fault) == (["text"], ["balance"], "balance")
    page = student_page(report, "sequence.py", PagePrivacy(Path(file), None))
    assert page.count("<svg") == 6
    assert other.message in page


def test_an_imported_file_is_shown_only_if_it_is_the_students(tmp_path):
    source = "from bob import *\nclass Mine(Tree): pass\n"
    alice, bob = hand_in(tmp_path, {"alice.py": source, "bob.py": TIE})
    report = examine_file(Path(alice), "avl", operations=BREAKING)
    for files, is_shown in (([alice], True), ([alice, bob], False)):
        PageFolder(out := tmp_path / str(is_shown), files).add(alice, report)
        page = Page(next(out.iterdir()))
        assert ("tall(" in page.text, "bob" in page.text) == (is_shown, is_shown)
        assert page.tags.count("svg") == 3


def test_names_are_distinct_on_any_disk(tmp_path):
    files = "a/b-c.py", "a-b/c.py", "A/b-c.jsonl", "a/b-c-2.py", "a/b-c.py", "Zoë/x\udcff\n.py"
    assert names(tmp_path, *files) == [
        "A-b-c-4.html", "Zoë-x__.html", "a-b-c-2.html", "a-b-c-3.html", "a-b-c.html",
    ]  # fmt: skip


def test_students_who_are_marked_one_at_a_time_keep_their_pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names(tmp_path, "alice/hw/avl.py")
    names(tmp_path, "alice/hw/avl.py")
    assert names(tmp_path, "bob/hw/avl.py") == ["alice-hw-avl.html", "bob-hw-avl.html"]


def test_only_a_page_of_ours_is_replaced(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hand_in(tmp_path, {"avl.py": rebalancing("pass"), "out/avl.html": "<p>My notes"})
    for folder, why in (("out", "is not a page of feavl debug"), ("avl.py", "is a file")):
        assert main(["debug", "avl.py", "--pages", folder]) == 1
        said = capsys.readouterr()
        assert (why in said.err, said.out) == (True, "")
    assert Path("out/avl.html").read_text() == "<p>My notes"


@pytest.mark.skipif(os.name != "posix", reason="the paths are those of POSIX")
@pytest.mark.parametrize(
    ("message", "kept"),
    [
        ("no file '/course/CS 101/alice/data/keys.txt'.", "no file 'keys.txt'."),
        ("/course/CS 101/alice/avl.py: it is empty", "avl.py: it is empty"),
        ("it is in /course/CS 101/alice.", "it is in …."),
        ("it is in /course/CS 101/bob, or /course/CS 1…", "it is in …, or …"),
        ("a/course and /courses and 1/2", "a/course and /courses and 1/2"),
    ],
)
def test_a_message_loses_the_markers_folders(message, kept):
    assert PagePrivacy(Path("/course/CS 101/alice/avl.py"), None).without_folders(message) == kept
