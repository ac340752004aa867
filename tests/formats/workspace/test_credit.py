import json

import pytest

import explorer
from explorer.cli import main
from explorer.core import Create, Forest, History, Insert
from explorer.core.interface import Credit, ledger, set_credit, snapshot
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import Journal, Origin, examine

TAGS = "v1.0", "é/2"
CREDIT = Credit("Zoë <zoe@example.invalid>", "2020-02-29T23:59:01+05:30", "ab" * 20, tags=TAGS)


@pytest.fixture
def history():
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", "text"))
    set_credit(first, CREDIT)
    history.apply(first, Insert("s", 0, "x"))
    return history


def test_a_credit_survives_copies_and_files(history, tmp_path):
    workspace.save(history, tmp_path / "w.feavl")
    journal = Journal(tmp_path / "journal", history, Origin("title"))
    journal.record(1)
    journal.close()
    assert examine(journal.path)
    stored = [explorer.load(path) for path in (tmp_path / "w.feavl", journal.path)]
    for other in (snapshot(history), history.replay(Forest("grammar")), *stored):
        assert ledger(other).credit == {1: CREDIT}


def test_the_log_shows_a_credit(history, tmp_path, capsys):
    workspace.save(history, tmp_path / "w.feavl")
    assert main(["log", str(tmp_path / "w.feavl")]) == 0
    assert f"{CREDIT.author}, {CREDIT.date}" in capsys.readouterr().out
    assert main(["log", str(tmp_path / "w.feavl"), "--json"]) == 0
    _, first, second = json.loads(capsys.readouterr().out)
    assert Credit(first["author"], first["date"], first["commit"], "", (*first["tags"],)) == CREDIT
    assert not {"commit", "tags"} & set(second)


def test_a_credit_is_text(history):
    with pytest.raises(TypeError, match="are text"):
        set_credit(history.root, CREDIT._replace(date=5))
