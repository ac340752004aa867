import pytest
from PySide6.QtCore import QByteArray, QSysInfo

from explorer.ui.files import locks

GONE = 2**31 - 2  # no such process


def leave(name, text):
    locks.state_folder().mkdir(parents=True, exist_ok=True)
    (path := locks.state_folder() / f"{name}.lock").write_text(text)
    return path


@pytest.mark.parametrize(
    ("platform", "ours", "text", "elsewhere"),
    [
        ("darwin", b"id", "7\nfeavl\nname-at-home\nid\nboot\n", False),
        ("linux", b"id", "7\nfeavl\ndesk\nother\nboot\n", True),
        ("linux", b"id", "7\nfeavl\ndesk\n", False),
        ("linux", b"id", "7\nfeavl\nlab\n\n\n", True),
        ("linux", b"", "7\nfeavl\ndesk\nid\nboot\n", False),
        ("win32", b"", "7\r\nfeavl\r\nDESK\r\n\r\n\r\n", False),
        ("linux", b"id", "", True),
    ],
)
def test_ids_decide_and_names_only_without_them(
    private_home, monkeypatch, platform, ours, text, elsewhere
):
    class Computer:
        machineUniqueId = staticmethod(lambda: QByteArray(ours))
        machineHostName = staticmethod(lambda: "desk")

    path = leave("a.1", text)
    with monkeypatch.context() as patch:
        patch.setattr(locks, "QSysInfo", Computer)
        patch.setattr(locks.sys, "platform", platform)
        patch.setenv("COMPUTERNAME", "DESK")
        assert locks._holder(path).elsewhere == elsewhere


def test_the_lock_of_a_crash_here_is_removed(private_home):
    lock = locks.Lock("a")
    (path,) = locks.state_folder().glob("a.*.lock")
    _, program, host, *ids = path.read_text().split("\n")
    lock.release()
    host = "an-earlier-name" if QSysInfo.machineUniqueId().data() else host
    left = leave("a.1", "\n".join([str(GONE), program, host, *ids]))
    lock = locks.Lock("a")
    assert (lock.rival, left.exists()) == (None, False)
    lock.release()


def test_taking_over_finds_the_locks_written_under_another_name(private_home):
    leave("a.1", "7\nfeavl\nat-home\nthat-id\nboot\n")
    same = leave("file-x.1", "7\nfeavl\nat-work\nthat-id\nboot\n")
    other = leave("file-y.1", "7\nfeavl\nat-home\nthird-id\nboot\n")
    locks.Lock("a").rival.evict_everywhere()
    assert (same.exists(), other.exists()) == (False, True)
