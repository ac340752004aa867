"""Writing a string's grammar, through `feavl export`."""

import struct

import pytest

import explorer
from explorer.cli import main
from explorer.core import Create, Forest, History, Insert, Repeat
from explorer.core.interface import ENGINES

AVL = "Top -> X1 Pair\nX1 -> Pair 'a'\nPair -> 'a' 'b'\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(engine, *edits):
    history = History(Forest(engine))
    history.apply(history.root, edits)
    explorer.save(history, "w.feavl")
    return "w.feavl"


def exported(source, target):
    assert main(["export", source, "-o", target]) == 0
    return explorer.load(target).versions[1].strings


@pytest.mark.parametrize("target", ["o.slp", "o.R"])
@pytest.mark.parametrize(
    "text", ["", "#", "".join(map(chr, range(256))) + "abra' \"" * 99], ids=len
)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_text_reads_back(engine, target, text):
    (string,) = exported(saved(engine, Create("s", text)), target).values()
    assert str(string) == text


@pytest.mark.parametrize("engine", ["grammar", "avl"])
@pytest.mark.parametrize("target", ["o.slp", "o.R"])
def test_a_huge_text_is_not_spelt(engine, target):
    source = saved(engine, Create("s", "abc"), Repeat("s", 10**11), Insert("s", 10**10, "!"))
    (string,) = exported(source, target).values()
    assert (len(string), str(string[10**10 - 2 : 10**10 + 3])) == (3 * 10**11 + 1, "ca!bc")


def test_an_avl_grammar_comes_out_rule_for_rule(tmp_path):
    (tmp_path / "g.slp").write_text(AVL)
    exported("g.slp", "o.slp")
    assert (tmp_path / "o.slp").read_text().partition("\n")[2] == AVL
    exported("g.slp", "o.R")
    rules = struct.pack("<I2s6I", 2, b"ab", 0, 1, 2, 0, 3, 2)
    assert [(tmp_path / name).read_bytes() for name in ("o.R", "o.C")] == [rules, b"\4\0\0\0"]


@pytest.mark.parametrize(("name", "read"), [("#a b->c", "_a_b_c"), ("X1", "X1"), ("a", "a")])
def test_any_name_and_character_can_be_written_as_rules(name, read):
    text = "a€𝄞\ud800\u2028\\ab"
    assert str(exported(saved("grammar", Create(name, text)), "o.slp")[read]) == text


@pytest.mark.parametrize(
    ("text", "target", "other", "words"),
    [
        ("a€", "o.R", "notes", "'€' (U+20AC), but RePair's files hold only bytes"),
        ("ab", "o.R", "o.R", "o.R exists and is not an exported grammar"),
        ("ab", "o.R", "o.C", "o.C exists and is not RePair's start sequence"),
        ("ab", "o.slp", "o.slp", "o.slp exists and is not an exported grammar"),
        ("ab", "o.txt", "notes", "end it in .nwk, .fasta, .vcf, .slp or .R"),
    ],
)
def test_a_refusal_changes_no_file(tmp_path, capsys, text, target, other, words):
    source = saved("grammar", Create("s", text))
    (tmp_path / other).write_text("S -> m e\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    assert main(["export", source, "-o", target]) == 1
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == before


@pytest.mark.parametrize("target", ["o.slp", "o.R"])
def test_an_export_replaces_an_earlier_one_but_not_its_source(target, capsys):
    exported(saved("grammar", Create("text", "old")), target)
    assert str(exported(saved("grammar", Create("text", "new")), target)["text"]) == "new"
    assert main(["export", target, "-o", target]) == 1
    assert "is the file that is read" in capsys.readouterr().err
