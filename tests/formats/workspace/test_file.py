import errno
import json
import os
import random
import shutil
import sqlite3
import tempfile
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from format_1 import save_format_1
from histories import AWKWARD, contents, every_kind, random_history
from hypothesis import given, settings
from hypothesis import strategies as st
from places import FIXTURES

from explorer.core import (
    Create,
    Drop,
    Edit,
    Forest,
    Group,
    History,
    Insert,
    Move,
    Repeat,
    Slice,
)
from explorer.core.edits import steps_of
from explorer.core.strings import ENGINES
from explorer.core.support.progress import Cancelled, listening
from explorer.formats.errors import ReadError
from explorer.formats.workspace import blocks, records
from explorer.formats.workspace import file as workspace

FIXTURE = FIXTURES / "format-1.feavl"


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement, values).fetchall()


def forge(path, number, **changes):
    """Change a row and give it the checksum that the documentation prescribes."""
    for column, value in changes.items():
        sql(path, f"UPDATE versions SET {column} = ? WHERE id = ?", value, number)
    ((*row, _),) = sql(path, "SELECT * FROM versions WHERE id = ?", number)
    data = b" ".join(c if isinstance(c, bytes) else str(c).encode() for c in row)
    sql(path, "UPDATE versions SET checksum = ? WHERE id = ?", zlib.crc32(data), number)


@pytest.fixture
def path(tmp_path):
    return tmp_path / ("wörk #1%20.feavl" if os.name == "nt" else "wörk #1?%20.feavl")


@pytest.fixture
def saved(path):
    shutil.copyfile(FIXTURE, path)
    return path


def test_the_fixture_holds_every_kind_of_edit():
    history = workspace.read(FIXTURE, None)
    kinds = {type(step) for version in history.versions for step in steps_of(version.edit)}
    ours = {kind.__name__ for kind in Edit.__subclasses__() if kind.__module__ == Edit.__module__}
    assert {kind.__name__ for kind in kinds} == ours - {"Group", "Rename"}
    assert {name: str(s) for name, s in history.versions[14].strings.items()} == {
        "s": "braa-XYZcabra",
        "t": "cabracabra",
        "v": "cabraabra-cadabra",
        "w": "ra",
        AWKWARD: AWKWARD,
    }


@pytest.mark.parametrize("engine", ENGINES)
def test_the_fixture_reads_on_every_engine(engine):
    history = workspace.read(FIXTURE, engine)
    assert (history.forest.engine, history.forest.base) == (engine, 1234567890123456789)
    assert contents(history) == contents(every_kind())


@pytest.mark.parametrize("engine", ENGINES)
def test_round_trip(engine, path):
    history = every_kind(engine)
    workspace.save(history, path)
    again = workspace.read(path, None)
    assert repr(again.forest) == repr(history.forest)
    assert contents(again) == contents(history)
    assert os.listdir(path.parent) == [path.name]
    assert workspace.is_workspace(path.read_bytes()[:72])


def test_fingerprints_are_as_documented():
    modulus, base = sql(FIXTURE, "SELECT modulus, base FROM workspace")[0]

    def kappa(text):
        return sum(ord(c) * base ** (len(text) - i) for i, c in enumerate(text, 1))

    assert sql(FIXTURE, "SELECT length, fingerprint, edit FROM versions WHERE id = 6") == [
        (12, (kappa("a-XYZ") + kappa("cadabra")) % modulus, b'["split","s",5,"t"]')
    ]


_texts = st.text(st.sampled_from('a\0"\\\n\U0001f600\ud83d') | st.just("\ude00") | st.characters())


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    name=_texts.filter(bool), texts=st.lists(_texts, min_size=1, max_size=4), small=st.booleans()
)
def test_any_text_comes_back_whole_or_in_parts(name, texts, small):
    history = History(Forest("avl", modulus=101))
    first = history.apply(history.root, Create(name, texts[0]), label=texts[-1], note=name)
    history.apply(first, [Insert(name, 0, text) for text in texts] + [Drop(name)])
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        if small:
            patch.setattr(records, "INLINE", 0)
            patch.setattr(records, "PART", 3)
            patch.setattr(blocks, "BLOCK", 50)
        for save in (workspace.save, save_format_1):
            save(history, Path(folder, "w"))
            assert contents(workspace.read(Path(folder, "w"), None)) == contents(history)


def test_index_like_numbers_and_version_objects(path):
    class Two:
        def __index__(self):
            return 2

    history = History(Forest("avl"))
    first = history.apply(history.root, Create(np.str_("s"), np.str_("abcdef")))
    piece = Slice("s", np.uint8(1), Two(), first)
    history.apply(first, [Insert("s", True, piece), Move("s", np.int64(0), Two(), np.int32(3))])
    history.apply(first, Repeat("s", np.int64(2**30)))
    workspace.save(history, path)
    again = workspace.read(path, None).versions
    assert again[2].edit == Group([Insert("s", 1, Slice("s", 1, 2, 1)), Move("s", 0, 2, 3)])
    assert len(again[3].strings["s"]) == 6 * 2**30


@pytest.mark.parametrize(
    ("statement", "words", "kept"),
    [
        ("UPDATE versions SET parent = 1 WHERE id = 4", "version 4 was altered", 4),
        ("UPDATE versions SET edit = 'text' WHERE id = 4", "version 4", 4),
        ("UPDATE versions SET extras = x'' WHERE id = 13", "version 13 was altered", 13),
        ("UPDATE versions SET extras = x'' WHERE id = 7", "version 7 was altered", 7),
        ("DELETE FROM versions WHERE id = 9", "version 9 is missing", 9),
        ("DELETE FROM versions WHERE id = 16", "version 16 is missing", 16),
        ("UPDATE parts SET data = x'5b5d' WHERE id = 2", "version 15 was altered", 15),
        ("DELETE FROM parts WHERE id = 1", "part of version 15", 15),
        ("UPDATE workspace SET base = 5", "header", 17),
        ("UPDATE workspace SET engine = 'avk'", "header", 17),
        ("DROP TABLE workspace", "header", 17),
        ("DROP TABLE versions", "version 0", 0),
        ("CREATE VIEW more AS SELECT 1", "tables were altered", 0),
    ],
)
def test_an_altered_file_is_named_and_recovered(saved, statement, words, kept):
    sql(saved, statement)
    before = saved.read_bytes()
    with pytest.raises(workspace.Damaged, match=f"is damaged: .*{words}") as caught:
        workspace.read(saved, None)
    recovered = caught.value.recovered
    assert (contents(recovered) if recovered else []) == contents(every_kind())[:kept]
    assert saved.read_bytes() == before
    assert os.listdir(saved.parent) == [saved.name]


@pytest.mark.parametrize(
    "change",
    [
        {"edit": b'["replace","s",0,2,"XYY"]'},
        {"edit": b'["replace","s",0,99,"XYZ"]'},
        {"edit": b"[" * 100_000},
        {"edit": b"{}"},
        {"length": 13},
        {"parent": -1},
        {"parent": 4},
        {"extras": b'{"links":[9]}'},
        {"extras": b'{"label":5}'},
    ],
    ids=lambda change: str(change)[:40],
)
def test_a_row_with_a_good_checksum_must_still_give_its_text(saved, change):
    forge(saved, 4, **change)
    with pytest.raises(workspace.Damaged, match=r"version 4 (does not|cannot)") as caught:
        workspace.read(saved, None)
    assert contents(caught.value.recovered) == contents(every_kind())[:4]


def test_truncation_keeps_the_versions_before_the_cut(path):
    history = random_history("avl", 1, 30, 1500)
    save_format_1(history, path)
    data, truth, counts = path.read_bytes(), contents(history), []
    for size in [16, 70, 99, 100, 4096, *range(20_000, len(data), 9_000), len(data) - 1]:
        path.write_bytes(data[:size])
        with pytest.raises(workspace.Damaged, match="cut short") as caught:
            workspace.read(path, None)
        found = contents(caught.value.recovered) if caught.value.recovered else []
        assert found == truth[: len(found)]
        counts.append(len(found))
    assert counts == sorted(counts)
    assert len(set(counts)) > 8
    assert counts[-1] > 1400


def test_damage_deep_in_a_long_history_is_placed_exactly(path):
    save_format_1(random_history("avl", 1, 30, 700), path)
    forge(path, 600, fingerprint=1)
    for number in (600, 300):
        with pytest.raises(workspace.Damaged, match=f"version {number} ") as caught:
            workspace.read(path, None)
        assert len(caught.value.recovered.versions) == number
        sql(path, "UPDATE versions SET extras = CAST(? AS BLOB) WHERE id = 300", '{"note":"x"}')


def test_a_changed_byte_is_noticed_or_harmless(path):
    history, rng, noticed = random_history("avl", 2, 30, 90), random.Random(3), 0
    for version in history.versions[::3]:
        version.label = version.note = f"number {version.id}"
    save_format_1(history, path)
    data, truth = path.read_bytes(), contents(history)
    used = [at for at, byte in enumerate(data) if byte]
    for at in [*range(108), *rng.sample(used, 400)]:
        path.write_bytes(data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :])
        try:
            found, whole = workspace.read(path, None), True
        except ReadError as error:
            found, whole = getattr(error, "recovered", None), False
        found = contents(found) if found else []
        assert found == (truth if whole else truth[: len(found)])
        noticed += not whole
    assert noticed > 350


def test_what_is_newer_says_to_upgrade(saved):
    header = f"rope {2**61 - 1} 1234567890123456789 17".encode()
    sql(saved, "UPDATE workspace SET engine = 'rope', checksum = ?", zlib.crc32(header))
    with pytest.raises(workspace.TooNew, match="engine 'rope'; upgrade"):
        workspace.read(saved, None)
    assert len(workspace.read(saved, "avl").versions) == 17
    forge(saved, 4, edit=json.dumps(["reverse", "s"]).encode())
    with pytest.raises(workspace.TooNew, match="'reverse'; upgrade"):
        workspace.read(saved, "avl")
    sql(saved, "PRAGMA user_version = 4")
    with pytest.raises(workspace.TooNew, match=r"format 4.*upgrade"):
        workspace.read(saved, None)


def test_another_database_is_not_a_workspace(path):
    sql(path, "CREATE TABLE other (x)")
    assert not workspace.is_workspace(path.read_bytes())
    with pytest.raises(ReadError, match="not a workspace"):
        workspace.read(path, None)


def unchanged(path):
    return path.read_bytes() == FIXTURE.read_bytes() and os.listdir(path.parent) == [path.name]


def test_a_full_disk_keeps_the_earlier_file(saved, monkeypatch):
    def cramped(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(blocks.BlockWriter, "message", cramped)
    with pytest.raises(workspace.SaveError, match="the disk is full"):
        workspace.save(every_kind(), saved)
    assert unchanged(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)])
def test_read_only_places_can_be_read_and_refuse_a_save(folder_mode, file_mode):
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as folder:
        path = shutil.copyfile(FIXTURE, Path(folder, "w.feavl"))
        workspace.read(path, None)  # imports what it needs while it may
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        os.seteuid(user or 65534)  # permissions do not bind root
        try:
            history = workspace.read(path, None)
            with pytest.raises(workspace.SaveError, match="read-only"):
                workspace.save(history, path)
        finally:
            os.seteuid(user)
        assert unchanged(path)


def test_cancelling_and_wrong_places_keep_the_earlier_file(saved):
    def cancel(stage, done, total):
        raise Cancelled

    history = every_kind()
    with listening(cancel), pytest.raises(Cancelled):
        workspace.save(history, saved)
    with pytest.raises(workspace.SaveError, match="folder does not exist"):
        workspace.save(history, saved.parent / "none" / "w.feavl")
    with pytest.raises(workspace.SaveError, match="it is a folder"):
        workspace.save(history, saved.parent)
    assert unchanged(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and modes")
def test_saving_keeps_a_link_and_the_mode(saved):
    saved.chmod(0o640)
    link = saved.with_name("link")
    link.symlink_to(saved)
    workspace.save(History(Forest("avl")), link)
    assert link.is_symlink()
    assert saved.stat().st_mode & 0o777 == 0o640
    assert len(workspace.read(saved, None).versions) == 1
