"""Every field of every format holds wrong types in turn, under checksums that are right."""

import io
import sqlite3
from contextlib import closing, suppress
from itertools import islice
from zlib import crc32

import pytest

from explorer import core
from explorer.core import Forest, History, Slice
from explorer.core.interface import Credit, ledger, set_credit, set_links
from explorer.formats import loader
from explorer.formats.errors import ReadError
from explorer.formats.workspace import batches, blocks, journal, records, tables
from explorer.formats.workspace import file as workspace

JSON_VALUES = None, True, 1, 1.0, "1", [], [[]], {}
STRIDE = 6  # a field has seven or so wrong values, of which 1 tries all
SQL_VALUES = 1, 1.5, "x", b"x"


@pytest.fixture
def history():
    history = History(Forest("avl"))
    steps = [
        core.Create("s", "abcdefgh"),
        core.Insert("s", 1, Slice("s", 1, 2, None)),
        core.Move("s", 1, 2, 4),
        core.Split("s", 7, "t"),
        core.Extract("s", 1, 2, "u"),
        core.Introduce("s", 1, "u"),
        core.Concat("s", "t", "w"),
        core.Repeat("w", 1),
        core.Rename("w", "x"),
        core.CreateFromFactors("f", [(97, 0), (0, 1)]),
        core.CreateFromRules(["r"], [("a", "b")]),
        core.Drop("f"),
    ]
    first = history.apply(history.root, steps, label="label", note="note")
    first.bookmarked = True
    set_credit(first, Credit("author", "2020-01-01T00:00:00+00:00", "ab" * 20, "body", ("v1",)))
    last = history.apply(first, core.Insert("x", 1, "y"))
    set_links(last, (0,))
    last.discarded = True
    return history


def retyped(value):
    """The value with one part of it replaced by one of another type, in every way."""
    yield from (other for other in JSON_VALUES if type(other) is not type(value))
    if isinstance(value, dict):
        for key, part in value.items():
            yield from ({**value, key: other} for other in retyped(part))
    elif isinstance(value, list):
        for at, part in enumerate(value):
            yield from ([*value[:at], other, *value[at + 1 :]] for other in retyped(part))


def is_refused(path, original):
    """What does open must have the saved texts, and be fit to show and to save again."""
    try:
        opened = workspace.read(path)
    except workspace.Damaged as error:
        if error.recovered:
            check(error.recovered, original, path)
        return True
    except workspace.TooNew:
        return True
    check(opened, original, path)
    return False


def check(opened, original, path):
    for version, saved in zip(opened.versions, original.versions, strict=False):
        assert all(type(name) is str for name in version.strings)
        assert {*map(str, version.strings.values())} == {*map(str, saved.strings.values())}
    for *parts, tags in ledger(opened).credit.values():
        assert all(type(part) is str for part in (*parts, *tags))
    batches.write(opened, path.with_name("again"))


def test_in_blocks(history, tmp_path):
    batches.write(history, path := tmp_path / "w.feavl")
    file = io.BytesIO(path.read_bytes())
    header, reader, messages, refused = blocks.read_header(file), blocks.BlockReader(file), [], []
    while not reader.at_end():
        messages.append(b"".join(reader.message()))
    for at, message in enumerate(messages):
        head, newline, columns = message.partition(b"\n")
        heads = retyped(records.unpack(head)) if newline else ()
        for wrong in islice(heads, 0, None, STRIDE if len(head) > 80 else 1):
            forged = records.pack(wrong) + b"\n" + columns
            with path.open("wb") as out:
                out.write(header.packed(blocks.NEWEST_FORMAT))
                writer = blocks.BlockWriter(out)
                for each in (*messages[:at], forged, *messages[at + 1 :]):
                    writer.message([each])
            refused.append(is_refused(path, history))
    assert sum(refused) > 0.9 * len(refused) > 100


def test_in_tables(history, tmp_path):
    refused = []
    with closing(tables.create(path := tmp_path / "w.feavl", 0)) as database:
        tables.write_versions(database, history, 0, 3)
        tables.write_header(database, history, 3)
        for row in database.execute("SELECT * FROM versions").fetchall():
            wrong = [(at, value) for at in range(1, 7) for value in SQL_VALUES]
            for at in (at for at in (4, 5) if row[at]):
                values = list(retyped(records.unpack(row[at])))[::STRIDE]
                wrong += [(at, records.pack(each)) for each in values]
            for at, value in [*wrong, (0, row[0])]:  # the last puts the row back
                forged = [*row[:at], value, *row[at + 1 :]]
                with suppress(TypeError):
                    forged[6] = crc32(tables.ROW % tuple(forged[:6])) if at < 6 else value
                database.execute("REPLACE INTO versions VALUES (?, ?, ?, ?, ?, ?, ?)", forged)
                refused.append(is_refused(path, history))
        for column in ("engine", "modulus", "base", "versions", "checksum"):
            for value in SQL_VALUES:
                tables.write_header(database, history, 3)
                database.execute(f"UPDATE workspace SET {column} = ?", (value,))
                assert is_refused(path, history)
    assert sum(refused) > 0.8 * len(refused) > 100


def test_in_a_journal(history, tmp_path):
    kept = journal.Journal(path := tmp_path / "j", history, journal.Origin("title"))
    kept.record()
    kept.close()
    for change in (
        *(("unsaved SET origin", records.pack([title, None, []])) for title in (None, 1, [])),
        *(("unsaved SET origin", records.pack(["t", file, []])) for file in (0, [], True)),
        *(("unsaved SET origin", value) for value in SQL_VALUES),
        ("workspace SET versions", "x"),
    ):
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("UPDATE unsaved SET origin = ?", (b'["t",null,[]]',))
            database.execute(f"UPDATE {change[0]} = ?", change[1:])
        with pytest.raises(journal.JournalError, match="cannot read the journal"):
            journal.examine(path)


def test_a_workspace_cut_before_its_mark_is_not_taken_for_text(tmp_path):
    for stop in range(20):
        (path := tmp_path / "w.feavl").write_bytes(blocks.signature()[:stop])
        with pytest.raises(ReadError, match="the workspace is damaged: it is cut short"):
            loader.read([path])
    path.write_text("notes")
    assert loader.read([path]).format == "text"


def test_in_the_recipe_of_a_journal(history, tmp_path):
    history.apply(history.root, core.Create("long", "ab"))
    history.apply(history.versions[-1], [core.Delete("long", 0, 0)] * 500)
    kept = journal.Journal(path := tmp_path / "j", history, journal.Origin("title"))
    kept.begin(later=True, recipe=True)
    kept.close(wait=False)
    journal.examine(path)
    with pytest.raises(workspace.Damaged, match="versions before it was altered"):
        workspace.read(path, start=lambda forest, recipe=True: recipe["files"])
