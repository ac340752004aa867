"""Replacing a file all at once, or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields an empty file to fill and close, which takes the place of `path` once on the disk.

    After any error the old file is as it was, and the new one is gone. A symbolic link stays one,
    and the old file's mode is kept. Errors are left for the caller to word.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:40]}.{secrets.token_hex(6)}.saving"
    if existed := target.exists():
        if not target.is_file():
            raise OSError("it is a folder or a device; give the name of a file")
        os.close(os.open(target, os.O_WRONLY))  # renaming would ignore a write protection
    draft.touch(0o600 if existed else 0o666, exist_ok=False)  # the old file may be private
    try:
        yield draft
        _flush(draft, os.O_RDWR)
        if existed:
            with suppress(OSError):  # some file systems have no modes
                shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
    with suppress(OSError):  # not every system can flush a folder
        _flush(target.parent, os.O_RDONLY)


def _flush(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
