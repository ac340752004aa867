import random
import subprocess
import sys
import threading
import time

import pytest
from format_1 import save_format_1
from histories import contents, random_history

from explorer.core import Insert
from explorer.core.interface import amend, ledger
from explorer.formats.workspace import batches, journal
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.journal import Journal, JournalError, Origin

EDITING = """
import itertools, sys
from pathlib import Path
from explorer.core import *
from explorer.formats.workspace.journal import Journal, Origin
history = History(Forest("avl"))
version = history.apply(history.root, Create("s", ""))
journal = Journal(Path(sys.argv[1]), history, Origin("typed"))
for key in itertools.count(1):
    if key % 3 == 1:
        version = history.apply(version, Insert("s", key - 1, "a"))
    else:
        history._amend(Insert("s", version.edit.at, version.edit.text + "a"))
    journal.record(version.id)
    print(key, flush=True)
"""
SAVING = """
import itertools, sys
from explorer.core import *
from explorer.formats.workspace import file as workspace
history = History(Forest("avl"))
for k in range(3000):
    history.apply(history.root, Create("s", str(k)))
for turn in itertools.count(1):
    history.root.label = history.versions[-1].label = str(turn)
    workspace.save(history, sys.argv[1])
    print(turn, flush=True)
"""


def killed(script, path, seed):
    """The last step that the script called done before it was killed."""
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=subprocess.PIPE) as child:
        first = child.stdout.readline()
        time.sleep(random.Random(seed).uniform(0, 0.12))
        child.kill()
        return int((first + child.stdout.read()).split(b"\n")[-2])


@pytest.mark.parametrize("seed", range(5))
def test_a_kill_while_editing_loses_no_finished_edit(tmp_path, seed):
    done = killed(EDITING, tmp_path / "j", seed)
    left = journal.examine(tmp_path / "j")
    history = workspace.read(left.path, None)
    assert (left.origin, left.versions) == (Origin("typed"), len(history.versions))
    assert str(history.versions[-1].strings["s"]) in {"a" * done, "a" * (done + 1)}


@pytest.mark.parametrize("seed", range(5))
def test_a_kill_while_saving_leaves_a_whole_file(tmp_path, seed):
    done = killed(SAVING, tmp_path / "w", seed)
    versions = workspace.read(tmp_path / "w", None).versions
    assert len(versions) == 3001
    assert versions[0].label == versions[-1].label
    assert int(versions[0].label) in {done, done + 1}


def test_only_unsaved_work_is_left_over(tmp_path):
    kept = Journal(tmp_path / "j", random_history("avl", 1, 9), Origin("t"))
    kept.begin()
    kept.close()
    assert journal.examine(kept.path) is None
    kept.record()
    kept.saved(Origin("t"))
    kept.close()
    assert journal.examine(kept.path) is None
    kept.discard()
    assert not list(tmp_path.iterdir())


def test_a_key_writes_two_rows_and_a_flag_however_long_the_history(tmp_path):
    history = random_history("avl", 1, 9, 600)
    kept = Journal(tmp_path / "j", history, Origin("t"))
    kept.begin()
    before = kept._database.total_changes
    kept.record(history.apply(history.versions[1], Insert("s", 0, "k")).id)
    assert kept._database.total_changes - before == 3
    kept.close()


def test_a_copy_is_used_only_while_it_is_the_file_that_was_read(tmp_path):
    history, file = random_history("avl", 1, 9, 600), tmp_path / "w"
    workspace.save(history, file)
    origin = Origin("\udcff", file, journal.stamp_of(file))
    workspace.save(random_history("avl", 2, 9, 3), file)
    kept = Journal(tmp_path / "j", history, origin)
    kept.begin(origin)
    kept.record()
    kept.close()
    assert journal.examine(kept.path).origin == origin
    assert workspace.read(kept.path, None).versions[-1].edit == history.versions[-1].edit


def test_the_journal_catches_up_after_a_full_disk(tmp_path):
    history = random_history("avl", 1, 9)
    kept = Journal(tmp_path / "j", history, Origin("t"))
    kept.begin()
    kept._database.execute("PRAGMA max_page_count = 1")
    history.apply(history.versions[1], Insert("s", 0, "x" * 50_000))
    history.versions[3].note = "while it was full"
    with pytest.raises(JournalError, match="disk is full"):
        kept.record(3)
    kept._database.execute("PRAGMA max_page_count = 1000")
    kept.record()
    kept.close()
    versions = workspace.read(journal.examine(kept.path).path, None).versions
    assert (versions[3].note, len(versions[-1].strings["s"])) == ("while it was full", 50_009)


@pytest.mark.parametrize("save", [workspace.save, save_format_1])
def test_an_opened_workspace_is_copied_and_only_later_changes_are_written(
    save, tmp_path, monkeypatch
):
    history, file = random_history("avl", 1, 9, 600), tmp_path / "w"
    history.apply(history.versions[1], Insert("s", 0, "typ"), label="gone")
    history.versions[5].label = "gone too"
    save(history, file)
    monkeypatch.setattr(batches, "write", None)
    kept = Journal(tmp_path / "j", history, Origin("t"))
    kept.begin(Origin("w", file, journal.stamp_of(file)))
    file.write_bytes(b"overwritten in place")
    last = amend(history, Insert("s", 0, "typing"))
    last.label = history.versions[5].label = ""
    history.versions[7].discarded, history.versions[7].note = True, "noted"
    history.apply(last, Insert("s", 0, "more"))
    for number in (5, 7):
        kept.record(number)
    assert kept._database.execute("SELECT count(*) FROM versions").fetchone() == (2,)
    left = journal.examine_copy(kept.path, tmp_path / "copy")
    again = workspace.read(left.path)
    assert (contents(again), ledger(again).discarded) == (contents(history), {7})
    kept.discard()
    journal.remove(left.path)
    assert list(tmp_path.iterdir()) == [file]


def test_a_first_edit_does_not_wait_for_the_base(tmp_path, monkeypatch):
    history, go = random_history("avl", 1, 9, 600), threading.Event()
    before, write = history.replay(history.forest), batches.write
    monkeypatch.setattr(batches, "write", lambda *a: go.wait(20) and write(*a))
    kept = Journal(tmp_path / "j", history, Origin("t"))
    kept.begin(later=True, recipe={"from": "a file"})
    kept.record(history.apply(history.versions[1], Insert("s", 0, "k")).id)
    left = journal.examine_copy(kept.path, tmp_path / "crashed")
    assert (kept.whole, left.recipe) == (False, {"from": "a file"})
    assert contents(workspace.read(left.path, None, lambda _: before)) == contents(history)
    with pytest.raises(workspace.Damaged, match="continues is missing"):
        workspace.read(left.path)
    go.set()
    kept.close()
    assert journal.examine(kept.path).recipe is None
    assert contents(workspace.read(kept.path)) == contents(history)


def test_a_base_that_cannot_be_written_is_told_and_tried_again(tmp_path):
    history = random_history("avl", 1, 9, 600)
    kept = Journal(tmp_path / "j", history, Origin("t"))
    (tmp_path / "j-draft").mkdir()
    kept.record()
    kept._base.wait()
    with pytest.raises(JournalError, match="cannot write the journal"):
        kept.record()
    kept._base.wait()
    (tmp_path / "j-draft").rmdir()
    kept.close()
    assert contents(workspace.read(journal.examine(kept.path).path)) == contents(history)
