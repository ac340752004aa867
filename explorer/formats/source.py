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
from explorer.formats.errors import ReadError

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
                    cause = (
                        f"it {'expands to' if packed else 'holds'} more than "
                        f"{memory_limit.megabytes(most)}, the most that fits the memory limit of "
                        f"{memory_limit.megabytes(memory_limit.budget())}; {memory_limit.WAY_ROUND}"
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
    except FileNotFoundError:
        raise ReadError(path, format, "there is no such file; check its name") from None
    except OSError as error:
        cause = f"it cannot be read ({error.strerror or error})"
        if os.path.isdir(path):
            cause = "it is a folder; choose a file inside it"
        raise ReadError(path, format, cause) from None
