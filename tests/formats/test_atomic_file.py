import errno
import os
import struct
import sys

import pytest

from explorer.formats import atomic_file
from explorer.formats.atomic_file import HalfWritten, replacing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's permissions")
ANY = 0xFFFFFFFF
ENTRIES = [(1, 6, ANY), (2, 6, 4321), (4, 4, ANY), (16, 6, ANY), (32, 0, ANY)]
ACL = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in ENTRIES)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "w.feavl").write_text("the old text")
    return path


def write(path, text):
    with replacing(path) as draft:
        draft.write_text(text)


@pytest.mark.parametrize("may_give_away", [True, False])
@pytest.mark.parametrize("text", ["short", "a much longer new text"])
def test_the_owner_and_group_stay(file, monkeypatch, may_give_away, text):
    def refuse(*_):
        raise PermissionError

    if os.geteuid():
        pytest.skip("only root can make another user's file")
    os.chown(file, 1234, 5678)
    file.chmod(0o660)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    write(file, text)
    status = file.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (1234, 5678, 0o660)
    assert (file.read_text(), list(file.parent.iterdir())) == (text, [file])


@pytest.mark.parametrize("pair", [("user.course", b"strings"), ("system.posix_acl_access", ACL)])
def test_attributes_stay(file, pair):
    try:
        os.setxattr(file, *pair)
    except OSError:
        pytest.skip("this file system has no such attributes")
    write(file, "new")
    assert os.getxattr(file, pair[0]) == pair[1]


@pytest.mark.parametrize("late", [False, True])
def test_a_failure_in_place_leaves_a_whole_copy(file, monkeypatch, late):
    def fsync(descriptor):
        if os.fstat(descriptor).st_ino == file.stat().st_ino and (
            file.read_text().startswith("new") == late
        ):
            raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(atomic_file, "_inherit", lambda *_: False)
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space") as caught:
        write(file, "new and longer than the old")
    assert isinstance(caught.value, HalfWritten) == late
    if late:
        (spare,) = file.parent.glob("w.saved-*.feavl")
        assert str(spare) in str(caught.value)
        assert spare.read_text() == "new and longer than the old"
    else:
        assert (file.read_text(), list(file.parent.iterdir())) == ("the old text", [file])
