import io
import logging
import random
import shutil
import struct
import tracemalloc
import zlib

import pytest
from histories import contents, every_kind, random_history
from places import FIXTURES

import explorer
from explorer.cli import main
from explorer.core import Create, Delete, Forest, History, Insert, Rename, Repeat, Replace
from explorer.core.interface import ENGINES, Credit, ledger, set_credit
from explorer.formats.errors import ReadError
from explorer.formats.workspace import batches, blocks, records
from explorer.formats.workspace import file as workspace

FIXTURE = FIXTURES / "format-2.feavl"
CREDIT = Credit("Zoë <zoe@example.invalid>", "2020-02-29T23:59:01+05:30", "ab" * 20)


def everything():
    """The fixture is this history. Never save it again."""
    history = every_kind()
    v = history.versions
    renamed = history.apply(v[14], Rename("s", "renamed"))
    set_credit(renamed, CREDIT)
    v[16].discarded = True
    history.apply(v[1], [Create("blocks", "é" * 600_000), Delete("blocks", 2, 600_000)])
    history.apply(v[1], [Replace("s", k % 7, k % 7 + 1, "r") for k in range(2100)])
    history.apply(v[0], [Create("empty", ""), Repeat("empty", 10**30)])
    typed = v[1]
    for k in range(40):
        typed = history.apply(typed, Delete("s", 2, 3) if k % 3 == 2 else Insert("s", 2, "k"))
    return history


@pytest.fixture
def path(tmp_path):
    return tmp_path / "w.feavl"


def recovered(path, words):
    with pytest.raises(workspace.Damaged, match=words) as caught:
        workspace.read(path)
    return contents(caught.value.recovered) if caught.value.recovered else []


def messages(path):
    file = io.BytesIO(path.read_bytes())
    header, reader, found = blocks.read_header(file), blocks.BlockReader(file), []
    while not reader.at_end():
        found.append(b"".join(reader.message()))
    return header, found


def forge(path, header, contents):
    """Write anything at all with good checksums."""
    with path.open("wb") as file:
        file.write(header.packed())
        writer = blocks.BlockWriter(file)
        for message in contents:
            writer.message([message] if isinstance(message, bytes) else message)


def test_the_fixture_reads_whole():
    history = workspace.read(FIXTURE)
    assert contents(history) == contents(everything())
    assert (ledger(history).credit, ledger(history).discarded) == ({17: CREDIT}, {16})
    assert repr(history.forest) == repr(every_kind().forest)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_random_history_reads_on_every_engine(engine, path):
    workspace.save(history := random_history("avl", 5, 30, 300), path)
    assert contents(workspace.read(path, engine)) == contents(history)


def test_the_layout_is_as_documented(path):
    history = History(Forest("avl", modulus=101, base=2))
    history.apply(history.root, [Create("s", "ab"), Insert("s", 1, "é"), Delete("s", 0, 2)])
    workspace.save(history, path)
    data = path.read_bytes()
    assert (data[:16], data[60:72]) == (b"SQLite format 3\0", b"\0\0\0\2\0\0\0\0FeAV")
    assert data[100:180] == struct.pack(">16s8Q", b"avl", 101, 2, 2, 1, 1, 3, 3, 1)
    assert data[180:184] == zlib.crc32(data[100:180]).to_bytes(4)
    assert messages(path)[1] == [
        b'{"versions":2,"extras":[],"check":[1,98]}\n' + bytes([0, 1, 1, 4]),
        b'{"names":["s"],"others":[]}\n'
        + bytes([1, 4, 1, 2, 0, 1, 0, 1, 0, 1, 0, 0, 2, 1, 2, 1, 0]),
        "abé".encode(),
    ]


def test_typing_and_near_copies_take_little_room(path):
    rng, history = random.Random(1), History(Forest("grammar"))
    text = "".join(rng.choices("ACGT", k=8000))
    version = history.apply(history.root, [Create(f"{k}", text[k:]) for k in range(50)])
    for k in range(3000):
        version = history.apply(version, Insert("0", 4000 + k, "a"))
    workspace.save(history, path)
    assert path.stat().st_size < 12_000


def test_any_cut_keeps_the_versions_before_it(path):
    workspace.save(history := random_history("avl", 1, 30, 60), path)
    data, truth, counts = path.read_bytes(), contents(history), []
    for size in [*range(16, len(data), 11), len(data) - 1]:
        path.write_bytes(data[:size])
        found = recovered(path, "cut short")
        assert found == truth[: len(found)]
        counts.append(len(found))
    assert counts == sorted(counts)
    assert counts[-1] >= len(truth) * 7 // 8


def test_any_changed_bit_is_named_as_damage(path):
    workspace.save(history := random_history("avl", 2, 30, 30), path)
    data, truth, rng = path.read_bytes(), contents(history), random.Random(3)
    for at in [*range(16, 68), *range(72, 220), *rng.sample(range(220, len(data)), 200)]:
        path.write_bytes(data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :])
        found = recovered(path, "altered")
        assert found == (truth if at < blocks.START else truth[: len(found)])
    path.write_bytes(data + b"\0")
    assert recovered(path, "added") == truth


def test_nonsense_with_good_checksums_is_refused_cleanly(path):
    workspace.save(history := random_history("avl", 4, 30, 24), path)
    (header, sound), rng, refused = messages(path), random.Random(5), 0
    for _ in range(400):
        forged = [bytearray(message) for message in sound]
        message = rng.choice([message for message in forged if message])
        message[rng.randrange(len(message))] = rng.choice(b'\0\1\2\x08\xff09-["')
        forge(path, header, map(bytes, forged))
        try:
            assert len(workspace.read(path).versions) == len(history.versions)
        except ReadError:
            refused += 1
    assert refused > 300


def test_a_batch_must_give_its_text(path):
    history = History(Forest("avl"))
    version = history.apply(history.root, Create("s", ""))
    for k in range(40):
        version = history.apply(version, Insert("s", k, "Q" if k == 36 else "a"))
    workspace.save(history, path)
    header, sound = messages(path)
    forge(path, header, [m.replace(b"Q", b"R") if m.isalpha() else m for m in sound])
    assert recovered(path, "one of versions 37 to 40 does not give") == contents(history)[:37]


@pytest.mark.parametrize(
    ("place", "words"), [(0, "memory limit"), (1, "memory limit"), (2, "wrong length")]
)
def test_a_bomb_is_not_unpacked(place, words, path, monkeypatch):
    history = History(Forest("avl"))
    history.apply(history.root, Create("s", "ab"))
    workspace.save(history, path)
    header, sound = messages(path)
    sound[place] = [b"[]," * 350_000] * 100
    forge(path, header, sound)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "50")
    tracemalloc.start()
    with pytest.raises(ReadError, match=words):
        workspace.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


def test_a_block_cannot_hold_more_than_it_declares(path, monkeypatch):
    workspace.save(History(Forest("avl")), path)
    stored = blocks.zstd.compress(bytes(10**7))
    for held in (10, 10**7):
        frame = struct.pack(">II?", len(stored), held, True)
        block = blocks.with_checksum(frame) + stored + zlib.crc32(frame + stored).to_bytes(4)
        with pytest.raises(blocks.AlteredBlock):
            next(blocks.BlockReader(io.BytesIO(block)).message())


def test_a_modest_header_does_not_lift_the_limit(path, monkeypatch):
    history = History(Forest("avl"))
    history.apply(history.root, Create("s", "a" * 100_000))
    workspace.save(history, path)
    header, sound = messages(path)
    forge(path, header._replace(characters=1), sound)
    monkeypatch.setenv("FEAVL_MEMORY_MB", "2")
    with pytest.raises(ReadError, match="memory limit") as caught:
        workspace.read(path)
    assert not isinstance(caught.value, workspace.Damaged)


def test_what_is_newer_says_to_upgrade(path, monkeypatch):
    workspace.save(history := every_kind(), path)
    header, sound = messages(path)
    forge(path, header._replace(engine="rope"), sound)
    with pytest.raises(workspace.TooNew, match="engine 'rope'; upgrade"):
        workspace.read(path)
    assert contents(workspace.read(path, "avl")) == contents(history)
    forge(path, header, [message.replace(b'"move"', b'"reverse"') for message in sound])
    with pytest.raises(workspace.TooNew, match="'reverse'; upgrade"):
        workspace.read(path)
    with monkeypatch.context() as patch:
        patch.setattr(batches, "_INSERT", 9)
        batches.write(history, path)
    with pytest.raises(workspace.TooNew, match="kind 9; upgrade"):
        workspace.read(path)
    path.write_bytes(blocks.signature(4))
    with pytest.raises(workspace.TooNew, match=r"format 4.*upgrade"):
        workspace.read(path)


def test_unknown_keys_are_ignored(path):
    workspace.save(history := every_kind(), path)
    header, sound = messages(path)
    more = records.pack({"colour": "red"})[:-1] + b',"bookmark"'
    assert any(b'{"bookmark"' in message for message in sound)
    forge(path, header, [message.replace(b'{"bookmark"', more) for message in sound])
    assert contents(workspace.read(path)) == contents(history)


def test_an_upgrade_is_said_once(path, caplog, capsys):
    shutil.copyfile(FIXTURES / "format-1.feavl", path)
    history = explorer.load(path)
    with caplog.at_level(logging.WARNING):
        explorer.save(history, path)
        explorer.save(history, path)
    upgraded = "upgraded from workspace format 1 to format 2, which earlier releases cannot open"
    assert caplog.messages == [f"{path} was {upgraded}"]
    shutil.copyfile(FIXTURES / "format-1.feavl", path)
    assert main(["import", str(FIXTURE), "-o", str(path)]) == 0
    assert upgraded in capsys.readouterr().err
