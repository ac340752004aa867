"""Examining many files, as many at once as there are cores."""

import glob
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from explorer.core.support.progress import Cancelled, listening, report
from explorer.lab.debugging.report import Report

_MOST_AT_ONCE = 8  # each process may take 2 GB


def files_named(words: Sequence[str]) -> list[str]:
    """With folders and patterns expanded, since the shells of Windows leave patterns as they are.

    A word that leads to no file is kept, so that it gets a report which says so.
    """
    files: list[str] = []
    for word in words:
        matches = [] if os.path.lexists(word) else sorted(glob.glob(word, recursive=True))
        inside = (_files_in(each) if os.path.isdir(each) else [each] for each in matches or [word])
        files += dict.fromkeys(file for group in inside for file in group) or [word]
    return files


def _files_in(folder: str) -> list[str]:
    """Python files and logs at any depth, but for hidden ones and what tools leave behind."""
    files: list[str] = []
    unreadable: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable.append):
        folders[:] = [
            name
            for name in folders
            if not name.startswith((".", "__"))
            and not os.path.exists(os.path.join(parent, name, "pyvenv.cfg"))
        ]
        files += (
            os.path.join(parent, name)
            for name in names
            if name.lower().endswith((".py", ".jsonl"))
            and not name.startswith(".")
            and name != "__init__.py"
        )
    return sorted(files + [error.filename for error in unreadable])


def examined(
    files: Sequence[str], examine: Callable[[Path], Report]
) -> Generator[Report, None, None]:
    """A report for each file, in their order, whatever went wrong. Closing it stops the rest."""
    if len(files) == 1:
        yield _report_on(Path(files[0]), examine)
        return
    stopped = threading.Event()

    def cancel_if_stopped(stage: str, done: int, total: int) -> None:
        if stopped.is_set():
            raise Cancelled

    def watch(file: str) -> Report:
        with listening(cancel_if_stopped):
            return _report_on(Path(file), examine)

    pool = ThreadPoolExecutor(min(_cores(), _MOST_AT_ONCE))  # a thread only waits for a process
    try:
        waiting = deque(pool.submit(watch, file) for file in files)
        while waiting:
            report("Examining files", len(files) - len(waiting), len(files))
            if wait([waiting[0]], 0.1).done:
                yield waiting.popleft().result()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _report_on(path: Path, examine: Callable[[Path], Report]) -> Report:
    try:
        if path.is_dir():
            os.listdir(path)  # which says why, if it cannot be read
            raise ValueError(f"{path}: the folder holds no .py or .jsonl file")
        return examine(path)
    except Cancelled:
        raise
    except OSError as error:
        why = f"{error.filename or path}: {error.strerror}" if error.strerror else str(error)
    except ValueError as error:
        why = str(error)
    except Exception as error:  # one odd file must not cost a class its marks
        why = f"{path}: the debugger failed on it, with {error!r}"
    return Report(path, "", "", "unrecognised", why, is_refused=True)
