"""Locks in the user's state folder, which several computers may share.

Each holder has a lock file of its own. Taking over deletes that file, so a holder that is alive
after all can tell, and cannot release its successor's lock.
"""

import getpass
import os
import re
import secrets
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QFileInfo, QLockFile, QStandardPaths, QSysInfo


def state_folder() -> Path:
    state = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericStateLocation)
    return Path(state, "feavl")


def moment(seconds: float) -> str:
    return time.strftime("%Y-%m-%d at %H:%M", time.localtime(seconds))


@dataclass(frozen=True)
class LockHolder:
    """The window that has a lock."""

    path: Path
    host: str
    machine: str  # its id, which outlasts a change of name; the name where there is no id
    user: str
    pid: str
    since: float
    elsewhere: bool  # on another computer, so that nobody here can tell whether it still runs

    def __str__(self) -> str:
        return f"{self.user} on {self.host}, process {self.pid}, since {moment(self.since)}"

    def evict(self) -> None:
        self.path.unlink(missing_ok=True)

    def evict_everywhere(self) -> None:
        """Remove this lock, and the same window's locks on workspace files."""
        self.evict()
        for other in map(_holder, self.path.parent.glob("file-*.lock")):
            if other and (other.machine, other.pid) == (self.machine, self.pid):
                other.evict()


class Lock:
    """Held unless `rival` says who has it. Where no lock can be written, work goes on without."""

    def __init__(self, name: str) -> None:
        folder = state_folder()
        with suppress(OSError):
            folder.mkdir(0o700, parents=True, exist_ok=True)
        self._path = folder / f"{name}.{secrets.token_hex(6)}.lock"
        self._file = _lock_file(self._path)
        self._written = self._file.tryLock(0)
        others = (path for path in folder.glob(f"{name}.*lock") if path != self._path)
        rivals = [
            rival for path in others if path.suffix == ".lock" and (rival := _live_holder(path))
        ]
        self.rival = min(rivals, key=lambda rival: rival.elsewhere, default=None)
        if self.rival:
            self.release()

    @property
    def lost(self) -> bool:
        """Whether it has been taken over. Any thread may ask."""
        return self._written and not QFileInfo.exists(str(self._path))

    def release(self) -> None:
        self._file.unlock()


def _lock_file(path: Path) -> QLockFile:
    file = QLockFile(str(path))
    file.setStaleLockTime(0)  # stale only once its process is gone
    return file


def _live_holder(path: Path) -> LockHolder | None:
    """Its holder, unless that is known to be gone; the file is then removed."""
    holder = _holder(path)
    if holder and not holder.elsewhere and (file := _lock_file(path)).tryLock(0):
        file.unlock()
        return None
    return holder


def _holder(path: Path) -> LockHolder | None:
    try:
        lines, since = path.read_text("utf-8", "replace").splitlines(), path.stat().st_mtime
    except OSError:
        return None
    pid, _, host, machine = [*lines, "", "", "", ""][:4]  # as Qt writes
    # Qt never calls a lock without a process stale, so only taking over can remove it.
    elsewhere = not (re.fullmatch("[1-9][0-9]{0,17}", pid) and _is_this_computer(host, machine))
    user = QFileInfo(str(path)).owner() or _this_user()
    name, process = host[:80] or "an unknown computer", pid[:80] or "unknown"
    return LockHolder(path, name, machine or host, user, process, since, elsewhere)


def _is_this_computer(host: str, machine: str) -> bool:
    """QLockFile's own rule: the ids decide, and the names only where an id is missing."""
    ours = bytes(QSysInfo.machineUniqueId().data()).decode(errors="replace")
    if machine and ours:
        return machine == ours
    name = os.getenv("COMPUTERNAME") if sys.platform == "win32" else QSysInfo.machineHostName()
    return host in ("", name)


def _this_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "an unknown user"
