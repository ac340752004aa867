import bz2
import gzip
import io
import lzma
import random
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from explorer.formats import containers, loader
from explorer.formats.errors import ReadError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

DATA = b">a\nACGTACGTTT\n" * 20
POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 12\n"


def tar(data, names=("d/g.fa", "d/._g.fa"), format=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(out := io.BytesIO()), mode="w", format=format) as archive:
        for name in names:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return out.getvalue()


def zipped(data, names=("d/", "d/g.fa", "__MACOSX/d/._g.fa"), method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(out := io.BytesIO(), "w", method) as archive:
        for name in names:
            archive.writestr(name, b"" if name.endswith("/") else data)
    return out.getvalue()


CODECS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "zstd": zstd.compress}
PACKERS = {**CODECS, "tar": tar, "zip": zipped}


def unpack(data, most=None):
    return containers.unpack(data, Path("f"), "text", most, "commit 1")


@pytest.mark.parametrize("kind", CODECS)
def test_streams_are_joined_and_none_is_lost_silently(kind):
    pack = CODECS[kind]
    large = random.Random(1).randbytes(40_000) + b"a" * 2_200_000
    assert unpack(pack(b"") + pack(DATA) + bytes(4) + pack(large) + bytes(8)) == DATA + large
    packed = pack(DATA)
    for stop in range(1, len(packed)):
        with pytest.raises(ReadError, match=f"commit 1, at its end: its {kind} data is cut short"):
            unpack(packed + packed[:stop])
    with pytest.raises(ReadError, match=f"its {kind} data is damaged"):
        unpack(packed + b"?" + packed[1:])


@pytest.mark.parametrize("kind", PACKERS)
def test_a_bomb_is_refused_and_damage_never_escapes(kind):
    with pytest.raises(ReadError, match=r"(expands to|holds) more than 0\.1 MB"):
        unpack(PACKERS[kind](b"a" * 500_000), 100_000)
    rng, packed, refused = random.Random(2), PACKERS[kind](DATA), 0
    for _ in range(200):
        at = rng.randrange(min(len(packed), 600))
        try:
            unpack(packed[:at] + rng.randbytes(1) + packed[at + 1 :])
        except ReadError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize("kind", ["tar", "zip"])
def test_an_archive_gives_its_one_file(kind, tmp_path):
    pack = PACKERS[kind]
    (path := tmp_path / "f").write_bytes(lzma.compress(pack(gzip.compress(b">a\nACGT"))))
    loaded = loader.read([path])
    assert str(loaded.history.versions[1].strings["a"]) == "ACGT"
    assert loaded.remarks == [f"Took 'd/g.fa', the one file in the {kind} archive."]
    with pytest.raises(ReadError, match=rf"{kind} archive of 2 files \('a', 'b'\)"):
        unpack(pack(DATA, "ab"))
    with pytest.raises(ReadError, match=f"{kind} archive is damaged or cut short"):
        unpack(pack(DATA, "ab")[: 1100 if kind == "tar" else 100])


def test_odd_containers():
    assert unpack(DATA) is DATA
    assert unpack(tar(DATA, ["n" * 150], tarfile.GNU_FORMAT)) == DATA
    assert unpack(b"\x50\x2a\x4d\x18\1\0\0\0?" + zstd.compress(DATA)) == DATA
    for data, message in [
        (zipped(DATA, []), "holds no file"),
        (zipped(DATA, ["mimetype", "content.xml"]), "office document"),
        (zipped(DATA, method=zipfile.ZIP_BZIP2), "other than deflate"),
        (zipped(zipped(zipped(zipped(zipped(DATA))))), "more than 4 times"),
    ]:
        with pytest.raises(ReadError, match=message):
            unpack(data)


def test_an_lfs_pointer_is_named(tmp_path):
    assert containers.is_lfs_pointer(POINTER.replace("\n", "\r\n").encode())
    assert not containers.is_lfs_pointer(POINTER + "is how a pointer looks")
    (path := tmp_path / "g.fa").write_text(POINTER)
    loaded = loader.read([path])
    assert loaded.format == "text"
    assert "g.fa is a Git LFS pointer" in loaded.remarks[0]


@pytest.mark.parametrize("pack", [tar, zipped])
def test_litter_does_not_count_unless_it_is_all_there_is(pack):
    litter = ["d/Desktop.ini", "Thumbs.db", "d/g.fa:Zone.Identifier", "d/.g.fa.swp", "@eaDir/g/x"]
    assert unpack(pack(DATA, [*litter, "d/g.fa"])) == unpack(pack(DATA, litter[:1])) == DATA
    with pytest.raises(ReadError, match="archive of 2 files"):
        unpack(pack(DATA, ["my-desktop.ini", "g.fa"]))


def test_folders_and_links_in_a_zip_do_not_count():
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, attributes in [("d\\", 0), ("e", 0x10), ("link", 0o120777 << 16)]:
            (member := zipfile.ZipInfo(name)).external_attr = attributes
            archive.writestr(member, b"")
        archive.writestr("d\\desktop.ini", b"[x]")
        archive.writestr("d\\g.fa", DATA)
    assert unpack(out.getvalue()) == DATA


@pytest.mark.parametrize(
    ("end", "words"),
    [
        (b"", "no end marker"),
        (bytes(100), "no end marker"),
        (bytes(512), "Took"),
        (bytes(1024) + b"junk", "Left out what follows"),
    ],
    ids=["none", "part", "one block", "junk"],
)
def test_the_end_of_a_tar_archive(end, words):
    data, remarks = tar(DATA, "a")[:1024] + end, []
    assert b"".join(containers.unpacked([data], Path("f"), "text", 10**6, remarks)) == DATA
    assert words in remarks[-1]
