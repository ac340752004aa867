"""The bytes of a file or of standard input, unpacked, within the memory limit."""

import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path

from explorer.core.support.progress import report
from explorer.formats import containers, memory_limit
from explorer.formats.errors import ReadError, unreachable

CHUNK = containers.CHUNK
STANDARD_INPUT = Path("standard input")  # known by its identity, since a file may have any name


def head(path: Path, format: str) -> bytes:
    """The first `CHUNK` bytes."""
    with closing(chunks(path, format, None, [])) as pieces:
        return next(pieces, b"")[:CHUNK]


def whole(path: Path, format: str, remarks: list[str]) -> bytes:
    return b"".join(chunks(path, format, memory_limit.most_bytes(), remarks))


def chunks(
    path: Path,
    format: str,
    most: int | None,
    remarks: list[str],
    told: Callable[[float], object] | None = None,
) -> Generator[bytes, None, None]:
    """The bytes after unpacking. More than `most` are refused.

    `told` gets the share of the file that has been read, before each chunk, if it has a size.
    """
    done = 0
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            first = file.read(CHUNK)
            plain = 0 if containers.kind_of(first) else size
            stored = chain([first], iter(partial(file.read, CHUNK), b""))
            bound = most or memory_limit.most_bytes()
            for chunk in containers.unpacked(stored, path, format, bound, remarks):
                done += len(chunk)
                if most is not None and max(done, plain) > most:
                    raise ReadError(path, format, containers.too_large("holds", most))
                if told and size:
                    told(file.tell() / size)
                yield chunk
                if len(chunk) >= CHUNK:
                    report(f"Reading {path.name}", file.tell() if size else done, size)
    except OSError as error:
        raise unreachable(path, format, error) from None


@contextmanager
def standard_input() -> Iterator[Path]:
    """A temporary copy, because a file is opened more than once and SQLite cannot read a pipe."""
    from tempfile import TemporaryDirectory

    if sys.stdin is None:
        raise ReadError(STANDARD_INPUT, "text", "it is closed; pipe a file into it")
    with TemporaryDirectory(prefix="feavl-") as folder:
        copy = Path(folder, STANDARD_INPUT)
        with copy.open("wb") as file:
            chunk = sys.stdin.buffer.read(CHUNK)
            most = (memory_limit.budget if chunk[:6] == b"SQLite" else memory_limit.most_bytes)()
            while chunk:
                if file.tell() + len(chunk) > most:
                    raise ReadError(STANDARD_INPUT, "text", containers.too_large("holds", most))
                file.write(chunk)
                chunk = sys.stdin.buffer.read(CHUNK) if len(chunk) == CHUNK else b""
        try:
            yield copy
        except ReadError as error:
            if error.path == copy:
                error.path = STANDARD_INPUT
            raise
