import errno
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from format_1 import save_format_1

import explorer
from explorer.core import Create, Forest, History, Insert, Repeat
from explorer.core.support.progress import Cancelled, listening, report
from explorer.formats import memory_limit, process_memory, simulation
from explorer.formats.errors import ReadError
from explorer.formats.memory_estimate import size_of
from explorer.formats.workspace import batch_reader, blocks
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace.sizing import stored_size

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# Runs the command with only so many more megabytes of address space.
CONFINED = """
import resource, sys
import explorer
from explorer.cli import commands, main
from explorer.formats.process_memory import usage
kind, taken = {"v": (resource.RLIMIT_AS, 0), "d": (resource.RLIMIT_DATA, 2)}[sys.argv[1]]
resource.setrlimit(kind, (usage()[taken] + 120 * 10**6,) * 2)
if sys.argv[2] == "splay":  # the command does not offer the baseline engines
    try:
        explorer.load(sys.argv[3], engine="splay")
    except ValueError as error:
        sys.exit(str(error))
sys.exit(main(sys.argv[2:]))
"""


def confined(*words):
    command = [sys.executable, "-c", CONFINED, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    return done.returncode, done.stderr.splitlines()


def one_string(text, engine="avl"):
    history = History(Forest(engine))
    return history.apply(history.root, Create("s", text))


@pytest.fixture
def saved(tmp_path):
    start = one_string("ab" * 20_000, "grammar")
    simulation.grow(start, "s", 20)
    explorer.save(start.history, tmp_path / "w.feavl")
    return tmp_path / "w.feavl"


def refusal(path, **options):
    with pytest.raises(ReadError) as caught:
        explorer.load(path, **options)
    assert not isinstance(caught.value, workspace.Damaged)
    assert "damaged" not in caught.value.cause
    return caught.value.cause


def test_a_workspace_is_refused_before_it_is_replayed(saved, monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "2")
    assert len(explorer.load(saved).versions) == 22
    monkeypatch.setattr(batch_reader, "apply_at", None)
    assert refusal(saved, engine="avl") == (
        "it would take about 2.6 MB on the avl engine, past the memory limit of 2 MB; "
        "try the grammar engine, or raise the limit with FEAVL_MEMORY_MB"
    )
    monkeypatch.setenv("FEAVL_MEMORY_MB", "1")
    explorer.save(one_string("ab" * 40_000, "grammar").history, saved)
    assert "on the grammar engine" in refusal(saved)


def test_a_file_and_its_history_have_about_the_same_size(tmp_path):
    start = one_string("żółć" * 10_000)
    start.history.apply(start, [Insert("s", 10_000 + k, "some words") for k in range(2000)])
    explorer.save(start.history, tmp_path / "w")
    with (tmp_path / "w").open("rb") as file:
        assert blocks.read_header(file).size == size_of(start.history)
    save_format_1(start.history, tmp_path / "w")
    database = sqlite3.connect(tmp_path / "w")
    assert stored_size(database) == pytest.approx(size_of(start.history), rel=0.15)
    database.close()


def test_a_string_too_long_for_an_array_is_not_damage(tmp_path, monkeypatch):
    start = one_string("ab")
    start.history.apply(start, Repeat("s", 2**30))
    explorer.save(start.history, tmp_path / "w")
    monkeypatch.setenv("FEAVL_MEMORY_MB", "100000")
    assert "array engine's limit" in refusal(tmp_path / "w", engine="array")


def test_running_out_of_memory_is_not_damage(saved, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(batch_reader, "apply_at", fail)
    with pytest.raises(ReadError, match="memory ran out"):
        workspace.read(saved)


def failing_sqlite(monkeypatch, word, name, then=lambda: None):
    class Failing(sqlite3.Connection):
        def execute(self, query, *values):
            if word not in query:
                return super().execute(query, *values)
            then()
            error = sqlite3.OperationalError("no luck")
            error.sqlite_errorname = name
            raise error

    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *a, **k: connect(*a, **k, factory=Failing))


@pytest.mark.parametrize("word", ["sqlite_master", "FROM workspace", "FROM versions", "FROM parts"])
@pytest.mark.parametrize("name", ["SQLITE_IOERR_READ", "SQLITE_CANTOPEN"])
def test_a_failing_system_is_not_damage(saved, monkeypatch, word, name):
    save_format_1(explorer.load(saved), saved)
    failing_sqlite(monkeypatch, word, name)
    assert "cannot be read (no luck)" in refusal(saved)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (errno.EIO, "disk or share"),
        (errno.ESTALE, "disk or share"),
        (errno.EACCES, "permissions"),
        (errno.EMFILE, "close other files"),
        (errno.ENOENT, "no such file"),
    ],
)
def test_a_disk_that_sqlite_calls_corrupt_is_not_damage(saved, monkeypatch, code, words):
    def fail(*_):
        raise OSError(code, "gone")

    def vanish():
        monkeypatch.setattr(Path, "open", fail)

    save_format_1(explorer.load(saved), saved)
    failing_sqlite(monkeypatch, "ORDER BY id", "SQLITE_CORRUPT", vanish)
    assert words in refusal(saved)


def test_a_simulation_is_refused_before_it_starts(monkeypatch):
    start = one_string("ACGT" * 8000)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "100")
    with pytest.raises(ValueError, match=r"1,360 MB .* limit of 100 MB; simulate fewer versions"):
        simulation.grow(start, "s", 10**6)
    assert len(start.history.versions) == 2


@linux
@pytest.mark.parametrize("flag", ["v", "d"])
def test_the_command_respects_the_address_space(tmp_path, flag):
    (tmp_path / "t").write_text("ACGT" * 100)
    words = flag, "simulate", tmp_path / "t", "-o", tmp_path / "w", "--versions"
    status, [line] = confined(*words, 5_000_000)
    assert status == 1
    assert "it would take about 4,880 MB" in line
    assert line.endswith(f"ulimit -{flag}")
    assert confined(*words, 500) == (0, [])


@linux
def test_splay_paths_are_stopped_as_they_grow(tmp_path, monkeypatch):
    last = one_string("a")
    for at in range(1, 8000):  # on splay, typing leaves one long path
        last = last.history.apply(last, Insert("s", at, "a"))
    for _ in range(1000):  # and each of these copies it
        last.history.apply(last, Insert("s", 0, "b"))
    explorer.save(last.history, tmp_path / "w")
    status, [line] = confined("v", "splay", tmp_path / "w")
    assert status == 1
    assert "it was stopped at" in line
    assert line.endswith("ulimit -v")
    monkeypatch.setenv("FEAVL_MEMORY_MB", "20")
    with pytest.raises(ValueError, match=r"stopped at .* limit of 20 MB; stay on the avl engine"):
        memory_limit.replay_within_limit(last.history, Forest("splay"))


def test_the_address_space_bounds_the_users_setting(monkeypatch):
    monkeypatch.setenv("FEAVL_MEMORY_MB", "5000")
    monkeypatch.setattr(process_memory, "space_left", lambda _: (400 * 10**6, "ulimit -v"))
    assert memory_limit.current() == (300 * 10**6, "ulimit -v")


def test_watched_work_can_still_be_cancelled():
    def cancel(*_):
        raise Cancelled

    with listening(cancel), pytest.raises(Cancelled), memory_limit.watching():
        report("Working", 1, 2)
