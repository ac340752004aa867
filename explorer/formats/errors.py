"""Why a file could not be read."""

import errno
import os
from pathlib import Path


class ReadError(ValueError):
    """One line that names the file, the place in it and the cause.

    `readable_as_text` says that the file was decoded, so `format="text"` would open it.
    """

    def __init__(
        self,
        path: Path,
        format: str,
        cause: str,
        *,
        place: str = "",
        readable_as_text: bool = False,
    ) -> None:
        super().__init__(path, format, cause)
        self.path = path
        self.format = format
        self.cause = cause
        self.place = place
        self.readable_as_text = readable_as_text

    def __str__(self) -> str:
        line = ": ".join(filter(None, [str(self.path), self.place, self.cause]))
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)


class NeedsReference(ReadError):
    """A VCF file, or a phylogeny with no root sequence, was given no reference."""


class TooMuch(ReadError):
    """It would not fit in memory, but fewer samples or a smaller region may."""


def unreachable(path: Path, format: str, error: Exception) -> ReadError:
    """The system would not hand the file over, which says nothing of its content."""
    code = getattr(error, "errno", None)
    if code == errno.ENOENT:
        return ReadError(path, format, "there is no such file; check its name")
    if os.path.isdir(path):
        return ReadError(path, format, "it is a folder; choose a file inside it")
    advice = "check its disk or share, and try again"
    if code in {errno.EACCES, errno.EPERM}:
        advice = "check its permissions"
    elif code in {errno.EMFILE, errno.ENFILE, errno.ENOMEM}:
        advice = "close other files or programs, and try again"
    reason = getattr(error, "strerror", None) or error
    return ReadError(path, format, f"it cannot be read ({reason}); {advice}")


def quoted(value: object) -> str:
    """A value from a file, short enough for a message."""
    if isinstance(value, list | dict):  # it may be huge, or too deep to print
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value[:61] if isinstance(value, str) else value)
    return text if len(text) <= 62 else text[:60] + "…"
