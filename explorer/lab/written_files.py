"""Reading a small file that someone wrote in an editor: a lesson, or balancing code."""

import re
from pathlib import Path

from explorer.formats.errors import ReadError

_LARGEST = 1 << 20


def head_of(path: Path, kind: str, advice: str) -> bytes:
    """Enough of it for `check_size`."""
    if path.exists() and not path.is_file():
        raise ReadError(path, kind, f"it is not a file; {advice}")
    with path.open("rb") as file:
        return file.read(_LARGEST + 1)


def check_size(data: bytes, path: Path, kind: str, advice: str) -> None:
    if len(data) > _LARGEST:
        raise ReadError(path, kind, f"it is over 1 MiB; {advice}")


def with_plain_ends(text: str) -> str:
    """Line feeds for every kind of line end, and no DOS mark at the end of the file."""
    return re.sub("\r{1,2}\n|\r", "\n", text).rstrip("\x1a")
