"""A file's bytes, gzipped or not, within the memory limit."""

import gzip
import io
import os
import zlib
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from explorer.core.support.progress import report
from explorer.formats import memory_limit
from explorer.formats.errors import ReadError, unreachable

CHUNK = 1 << 20
GZIP = b"\x1f\x8b"


def head(path: Path, format: str) -> bytes:
    """The first `CHUNK` bytes."""
    with closing(chunks(path, format, None)) as pieces:
        return next(pieces, b"")


def chunks(path: Path, format: str, most: int | None) -> Generator[bytes, None, None]:
    """The bytes after decompression. More than `most` are refused."""
    done = 0
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            packed = file.peek(2)[:2] == GZIP
            stream: io.BufferedIOBase = gzip.GzipFile(fileobj=file) if packed else file
            while chunk := stream.read(CHUNK):
                done += len(chunk)
                if most is not None and max(done, 0 if packed else size) > most:
                    limit = memory_limit.current()
                    cause = (
                        f"it {'expands to' if packed else 'holds'} more than "
                        f"{memory_limit.megabytes(most)}, the most that fits {limit}; "
                        + limit.way_round(memory_limit.IMPORT_LESS)
                    )
                    raise ReadError(path, format, cause)
                yield chunk
                if len(chunk) == CHUNK:
                    report(f"Reading {path.name}", file.tell() if size else done, size)
    except EOFError:
        cause = "its gzip data is cut short; copy or download the file again"
        raise ReadError(path, format, cause, place="at its end") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        cause = f"its gzip data is damaged ({error}); copy or download the file again"
        place = f"after {done:,} bytes" if done else ""
        raise ReadError(path, format, cause, place=place) from None
    except OSError as error:
        raise unreachable(path, format, error) from None
