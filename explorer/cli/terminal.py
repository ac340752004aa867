"""What reaches the terminal: results, and progress and errors on standard error."""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from explorer.core.support.progress import listening

_PAUSE = 0.1
_drawn = False


def _erase() -> None:
    global _drawn
    if _drawn:
        sys.stderr.write("\r\x1b[K")
        sys.stderr.flush()
        _drawn = False


def _escaped(text: str, spell: Callable[[str], str] = ascii) -> str:
    """With no character that could steer a terminal or reorder the line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else spell(char)[1:-1] for char in text)


def write_lines(lines: Iterable[str]) -> None:
    """As UTF-8, whatever the locale. The escapes are JSON's, so JSON keeps its values."""
    with results():
        for line in lines:
            sys.stdout.buffer.write(_escaped(line, json.dumps).encode() + b"\n")


def say(text: str) -> None:
    """One line, whatever the text holds."""
    _erase()
    print(f"feavl: {_escaped(text)}", file=sys.stderr)


def complain(error: Exception) -> None:
    if isinstance(error, OSError) and error.strerror:
        say(f"{error.filename}: {error.strerror}" if error.filename else error.strerror)
    else:
        say(str(error) or "there is not enough memory")


@contextmanager
def results() -> Iterator[None]:
    """Where results go to the terminal too, no progress line may come between them."""
    if sys.stdout.isatty():
        _erase()
        with listening(None):
            yield
    else:
        yield


@contextmanager
def progress_on_terminal(wanted: bool) -> Iterator[None]:
    due = time.monotonic() + 2 * _PAUSE

    def draw(stage: str, done: int, total: int) -> None:
        global _drawn
        nonlocal due
        if time.monotonic() >= due:
            due, _drawn = time.monotonic() + _PAUSE, True
            line = f"{_escaped(stage)}… {f'{done / total:.0%}' if total else ''}"
            sys.stderr.write(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}")
            sys.stderr.flush()

    try:
        with listening(draw if wanted and sys.stderr.isatty() else None):
            yield
    finally:
        _erase()
