import sqlite3
import sys
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import numpy as np
import pytest
from format_1 import save_format_1

from explorer.core import Create, Forest, History, Insert
from explorer.core.interface import amend, ledger
from explorer.core.support.progress import listening
from explorer.formats.workspace import batches, draft_check, tables
from explorer.formats.workspace import file as workspace


def long_history():
    """Too long to be replayed for its size alone."""
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", "ab" * 20_000))
    for k in range(300):
        version = history.apply(version, Insert("s", k, "x"))
    return history, version


class Shouting(Insert):
    def _run(self, copy):
        Insert(self.name, self.at, self.text.upper())._run(copy)


def subclassed(history, last):
    history.apply(last, Shouting("s", 0, "quiet"))


def changed_array(history, last):
    object.__setattr__(last.edit, "at", np.array(5000))


def forced_text(history, last):
    object.__setattr__(last.edit, "text", "longer")


def forced_position(history, last):
    object.__setattr__(last.edit, "at", 10**9)


def odd_label(history, last):
    ledger(history).label[3] = 7


def forward_link(history, last):
    ledger(history).links[3] = (9,)


@pytest.mark.parametrize(
    "spoil", [subclassed, changed_array, forced_text, forced_position, odd_label, forward_link]
)
def test_a_history_that_would_not_open_replaces_nothing(spoil, tmp_path):
    history, last = long_history()
    workspace.save(history, path := tmp_path / "w.feavl")
    before = path.read_bytes()
    assert not draft_check.needs_replay(path, history)
    spoil(history, last)
    with pytest.raises(workspace.SaveError, match=r"would not open.*version \d+"):
        workspace.save(history, path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[:-1],
        lambda data: data + b"more",
        lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:],
        lambda data: data[:120] + bytes(8) + data[128:],
    ],
)
def test_a_draft_that_was_written_wrongly_is_refused(spoil, tmp_path, monkeypatch):
    def write(history, path, write=batches.write):
        write(history, path)
        path.write_bytes(spoil(path.read_bytes()))

    monkeypatch.setattr(batches, "write", write)
    with pytest.raises(workspace.SaveError, match="would not open"):
        workspace.save(long_history()[0], tmp_path / "w.feavl")
    assert not list(tmp_path.iterdir())


def test_a_harmless_subclass_is_saved(tmp_path):
    history, last = long_history()
    history.apply(last, Shouting("s", 0, "LOUD"))
    workspace.save(history, tmp_path / "w.feavl")
    assert str(workspace.read(tmp_path / "w.feavl").versions[-1].strings["s"][:4]) == "LOUD"


def test_edits_during_a_save_stay_out_of_the_file(tmp_path):
    history, last = long_history()
    text = str(last.strings["s"])

    def meddle(*_):
        with listening(None):
            amend(history, Insert("s", 0, "amended"))
            history.apply(last, Insert("s", 0, "later"))

    with listening(meddle):
        workspace.save(history, tmp_path / "w.feavl")
    versions = workspace.read(tmp_path / "w.feavl").versions
    assert len(history.versions) > len(versions) == 302
    assert str(versions[-1].strings["s"]) == text


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (PureWindowsPath(r"\\server\share\x.feavl"), "file:////server/share/x.feavl"),
        (PureWindowsPath(r"\\?\UNC\server\share\x?"), "file:////server/share/x%3F"),
        (PureWindowsPath(r"C:\a b\#1?%41é.feavl"), "file:///C:/a%20b/%231%3F%2541%C3%A9.feavl"),
        (PureWindowsPath(r"\\?\D:\x"), "file:///D:/x"),
        (PurePosixPath("//a/b\\#?%"), "file:////a/b%5C%23%3F%25"),
    ],
)
def test_addresses_name_no_host(path, address):
    assert tables.address(path) == address


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX path")
def test_sqlite_opens_the_address_of_a_share(tmp_path):
    """Linux reads //tmp/x as /tmp/x, so a local file can stand in for a share."""
    save_format_1(History(Forest()), path := tmp_path / "a #?%41.feavl")
    share = PureWindowsPath(f"/{path}")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(f"{tables.address(share)}?mode=ro", uri=True)) as database:
        assert database.execute("SELECT versions FROM workspace").fetchone() == (1,)
