import json
import subprocess
import sys
from pathlib import Path

import pytest
from balancing import LOST, RIGHT, line_of

import explorer
from explorer.cli import main
from explorer.core import Create, Forest, History, Insert
from explorer.core.interface import Credit, set_credit
from explorer.formats import loader
from explorer.lab import examples


@pytest.fixture
def feavl(tmp_path, monkeypatch, capsysbinary):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_bytes("héllo wörld\r\n".encode())
    (tmp_path / "b:c.txt").write_bytes("héllo there\r\n".encode())
    explorer.save(examples.branching(Forest("avl")).history, "tree.feavl")

    def run(*words):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        out, err = capsysbinary.readouterr()
        return status, out.decode(), err.decode()

    return run


def test_import_then_read(feavl):
    assert feavl("import", "a.txt", "b:c.txt", "-o", "w.feavl", "--engine", "grammar") == (
        0,
        "",
        "",
    )
    assert feavl("cat", "w.feavl", "1") == (0, "héllo wörld\r\n", "")
    assert feavl("cat", "w.feavl", "last", "text")[1] == "héllo there\r\n"
    assert feavl("lce", "w.feavl", "a.txt::0", "b:c.txt:text:0", "--exact") == (0, "6\n", "")
    assert feavl("check", "w.feavl")[1].startswith("ok: 3 versions")


def test_log(feavl):
    lines = feavl("log", "tree.feavl")[1].splitlines()
    assert lines[2] == "|-* v2  insert “y” at 5"
    assert lines[7:] == ["| * v7  split s at 3", "* v8  insert s 0..4 of v6 at 11  (with v6)"]
    entries = json.loads(feavl("log", "tree.feavl", "--json")[1])
    assert [entry["parent"] for entry in entries] == [None, 0, 1, 2, 3, 4, 2, 6, 1]
    assert (entries[5]["label"], entries[8]["links"]) == ("final draft", [6])


def test_a_deep_history_has_a_narrow_log_and_a_labelled_overview(feavl):
    history = explorer.load("a.txt")
    line = [history.versions[1]]
    for k in range(100):
        line.append(history.apply(line[-1], [], label=f"draft {k}"))
    for version in line:
        history.apply(version, [])
    explorer.save(history, "deep.feavl")
    lines = feavl("log", "deep.feavl")[1].splitlines()
    assert max(line.index("*") for line in lines) <= 36
    assert lines[101].startswith("+88 " + "| " * 11 + "|-* v101")
    assert feavl("render", "deep.feavl", "draft 50", "--overview", "-o", "o.svg")[0] == 0
    figure = Path("o.svg").read_text()
    assert "draft 50" in figure
    assert 'class="edge path"' in figure


def test_simulate(feavl):
    assert feavl("simulate", "a.txt", "--versions", "30", "-o", "e.feavl")[0] == 0
    assert len(explorer.load("e.feavl").versions) == 32


def test_check_finds_a_broken_node(feavl, monkeypatch):

    loaded = loader.read([Path("tree.feavl")])
    loaded.history.versions[3].strings["s"]._node.fingerprint ^= 1
    monkeypatch.setattr(loader, "read", lambda *_, **__: loaded)
    status, _, error = feavl("check", "tree.feavl")
    assert status == 1
    assert "in version 3" in error


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("cat missing.txt 1", "missing.txt"),
        ("cat tree.feavl 99", "no version '99'"),
        ("cat tree.feavl 7", "2 strings"),
        ("cat tree.feavl 0", "no strings"),
        ("cat tree.feavl 1 nope", "'nope'"),
        ("lce tree.feavl 1:s:12 1:s:0", "position 12"),
        ("lce tree.feavl 1 2", "VERSION:NAME:OFFSET"),
        ("lce tree.feavl 1:s:x 1:s:0", "whole number"),
        ("import a.txt", "--output"),
        ("import a.txt -o a.txt", "not a workspace"),
        ("import a.txt -o no/such.feavl", "such.feavl"),
        ("import a.txt -o x.feavl --encoding klingon", "klingon"),
        ("simulate a.txt -o x.feavl --rates 0 0 0 nan", "rate"),
        ("log .", "folder"),
        ("lgo", "no such file or command"),
    ],
)
def test_a_mistake_gives_one_line(feavl, words, cause):
    status, out, error = feavl(*words.split())
    assert (status > 0, out, error.count("\n")) == (True, "", 1)
    assert cause in error


def test_a_closed_pipe_is_quiet_and_a_giant_streams(tmp_path):
    explorer.save(examples.fibonacci(Forest("grammar"), 58).history, tmp_path / "f.feavl")
    command = [sys.executable, "-m", "explorer", "cat", tmp_path / "f.feavl", "last"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.read(8) == b"abaababa"
        process.stdout.close()
        assert (process.stderr.read(), process.wait(30)) == (b"", 0)


def test_diff(feavl):
    assert feavl("diff", "tree.feavl", "1", "2")[1] == '--- 1:s\n+++ 2:s\n@@ -5..5 +5..6 @@\n+"y"\n'
    assert feavl("diff", "tree.feavl", "3", "3:s") == (0, "", "")
    assert feavl("diff", "tree.feavl", "6", "7")[1].count('"dabra"') == 2


def test_a_replaced_workspace_is_kept(feavl):
    assert "tree.feavl~" in feavl("import", "a.txt", "-o", "tree.feavl")[2]
    assert [len(explorer.load(name).versions) for name in ("tree.feavl", "tree.feavl~")] == [2, 9]


UNSEEN = "\x1b\x07\x7f\x85\x9b\u061c\u200f\u2028\u202e\u2066\U000e0001"


def test_only_cat_prints_control_characters(feavl):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create(UNSEEN, "é"), label=UNSEEN, note=UNSEEN)
    history.apply(first, Insert(UNSEEN, 1, UNSEEN))
    explorer.save(history, "odd.feavl")
    Path("odd\x9b\u202e.txt").write_bytes(b"caf\xe9")
    for words in (
        ("log", "odd.feavl"),
        ("log", "odd.feavl", "--json"),
        ("diff", "odd.feavl", "1", "2"),
        ("cat", "odd.feavl", "1", "no" + UNSEEN),
        ("check", "odd\x9b\u202e.txt"),
        ("log", UNSEEN),
        ("log", "odd.feavl", "--" + UNSEEN),
        (UNSEEN,),
    ):
        printed = "".join(feavl(*words)[1:])
        assert printed
        assert not set(printed) & set(UNSEEN), words
    assert json.loads(feavl("log", "odd.feavl", "--json")[1])[1]["note"] == UNSEEN
    assert json.loads(feavl("diff", "odd.feavl", "1", "2")[1].splitlines()[-1][1:]) == UNSEEN
    assert feavl("cat", "odd.feavl", "2")[1] == "é" + UNSEEN


def test_the_window_takes_the_reading_flags(feavl):
    Path("pl.txt").write_bytes(">żółć".encode("cp1250"))
    script = (
        "import os, sys, explorer.cli, explorer.ui.app as app\n"
        "def tell(*_):\n"
        "    [window] = [w for w in app.QApplication.topLevelWidgets() if type(w) is app.Window]\n"
        "    window.jobs.finish()\n"
        "    session = window.session\n"
        "    print(session.history.forest.engine, ascii(str(session.string)), flush=True)\n"
        "    os._exit(0)\n"
        "app.QApplication.exec = tell\n"
        "explorer.cli.main()"
    )
    flags = "--engine", "grammar", "--format", "text", "--encoding", "cp1250"
    done = subprocess.run(
        [sys.executable, "-c", script, Path("pl.txt").absolute(), *flags],
        cwd=Path(explorer.__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.stdout == f"grammar {'>żółć'!a}\n", done.stderr
    assert "--reference needs a FILE" in feavl("--reference", "a.txt")[2]
    assert "klingon" in feavl("a.txt", "--encoding", "klingon")[2]


def test_grep_lists_changes_and_crosses_gaps(feavl):
    history = History(Forest("avl"))
    for edit in Create("s", "GGACTTAG"), Insert("s", 4, "--"), Insert("s", 0, "A"):
        history.apply(history.versions[-1], edit)
    history.apply(history.versions[1], Create("prose", "an AC-TT"))
    history.versions[2].label = "gapped"
    set_credit(history.versions[2], Credit("Ada", "2020-01-02", "0" * 40))
    explorer.save(history, "w.feavl")
    assert feavl("grep", "w.feavl", "ACTT", "--changes") == (
        0,
        "1:s  appeared 0 -> 1\n2:s  vanished 1 -> 0  Ada, 2020-01-02  [gapped]\n",
        "feavl: the text lies across a gap in 2 versions; --ignore-gaps counts that too\n",
    )
    for text in "ACTT", "A-CTT":
        _, out, err = feavl("grep", "w.feavl", text, "--changes", "--ignore-gaps", "--json")
        assert json.loads(out) == [{"version": 1, "name": "s", "before": 0, "after": 1}]
        assert err == ""
    out = feavl("grep", "w.feavl", "TTA", "--ignore-gaps")[1]
    assert [line.split()[0] for line in out.splitlines()] == ["1:s:4", "2:s:6", "3:s:7", "4:s:4"]
    assert feavl("grep", "w.feavl", "TTA")[2] == feavl("grep", "w.feavl", "C--T")[2] == ""
    assert "only gaps" in feavl("grep", "w.feavl", "-", "--ignore-gaps")[2]


def test_blame_and_grep(feavl):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "banana"), label="fruit")
    history.apply(first, Insert("s", 1, "\x1b"))
    explorer.save(history, "w.feavl")
    assert json.loads(feavl("blame", "w.feavl", "last", "--json")[1]) == [
        {"start": 0, "stop": 1, "version": 1},
        {"start": 1, "stop": 2, "version": 2},
        {"start": 2, "stop": 7, "version": 1},
    ]
    assert feavl("blame", "w.feavl", "2")[1].splitlines()[:2] == [
        "0..1  v1 fruit  “b”",
        "1..2  v2  “¤”",
    ]
    assert json.loads(feavl("grep", "w.feavl", "ana", "--json")[1]) == [
        {"version": 1, "name": "s", "count": 2, "first": 1},
        {"version": 2, "name": "s", "count": 2, "first": 2},
    ]
    assert feavl("grep", "w.feavl", "ba")[1] == "1:s:0  1 time  [fruit]\n"
    assert json.loads(feavl("grep", "w.feavl", "z", "--json")[1]) == []
    assert feavl("grep", "w.feavl", "", "--json") == (1, "", "feavl: the text to find is empty\n")
    assert feavl("cat", "w.feavl", "1", "--fasta")[1] == ">s fruit\nbanana\n"


def test_discarded_versions_stay_out_of_sight(feavl):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "kept"))
    history.apply(first, Insert("s", 0, "not ")).discarded = True
    explorer.save(history, "w.feavl")
    assert "v2" not in feavl("log", "w.feavl")[1]
    assert "v2  (discarded)" in feavl("log", "w.feavl", "--discarded")[1]
    assert json.loads(feavl("log", "w.feavl", "--json")[1])[2]["discarded"] is True
    assert [feavl("cat", "w.feavl", which)[1] for which in ("last", "2")] == ["kept", "not kept"]
    for version, drawn in (("1", False), ("2", True)):
        assert feavl("render", "w.feavl", version, "--graph", "-o", "g.svg")[0] == 0
        assert (">v2<" in Path("g.svg").read_text(encoding="utf-8")) == drawn


def test_debug_tells_the_smallest_failure(tmp_path, capfd):
    (path := tmp_path / "mine.py").write_text(LOST)
    line = line_of(LOST, "make(None")
    assert main(["debug", str(path)]) == 1
    sentence, source, *shapes = capfd.readouterr().out.splitlines()
    assert source == f"{path}:{line}: lower = make(None, node, node.right)"
    assert shapes[1].split(None, 1) == ["yours", "(a b n)"]
    assert main(["debug", "--json", str(path)]) == 1
    told = {"fault": "text", "text": "abc", "message": sentence, "line": line}
    told["driven"] = "rebalance(node, make), join(left, pivot, right, make)"
    assert json.loads(capfd.readouterr().out).items() >= told.items()


def test_debug_gives_the_calls_that_led_to_an_exception(tmp_path, capfd):
    (path := tmp_path / "mine.py").write_text(
        source := RIGHT.replace("child.right, n", "child.r, n")
    )
    assert main(["debug", str(path)]) == 1
    calls = [line for line in capfd.readouterr().out.splitlines() if line.startswith("  in ")]
    assert [call.split()[1] for call in calls] == ["rebalance,", "rotate_right,"]
    assert calls[-1].endswith(
        f":{line_of(source, 'child.r,')}: lower = make(child.r, node, node.right)"
    )


def test_debug_fails_for_a_file_without_a_tree(tmp_path, capfd):
    (path := tmp_path / "mine.py").write_text("")
    assert main(["debug", "--json", str(path)]) == 1
    assert json.loads(capfd.readouterr().out)["fault"] == "unrecognised"


def test_debug_passes_a_right_file_on_a_grammar(tmp_path, capfd):
    (path := tmp_path / "mine.py").write_text(RIGHT)
    assert main(["debug", str(path), "--engine", "grammar", "--json"]) == 0
    told = json.loads(capfd.readouterr().out)
    assert (told["fault"], told["text"], told["line"]) == (None, None, None)
    assert "1.00 times as many" in told["message"]


@pytest.mark.parametrize(("source", "cause"), [(None, "No such file"), ("(", "line 1")])
def test_debug_names_what_is_wrong_with_the_file(tmp_path, capfd, source, cause):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    assert main(["debug", str(tmp_path / "mine.py")]) == 1
    out, error = capfd.readouterr()
    assert (out, error.count("\n"), cause in error) == ("", 1, True)
