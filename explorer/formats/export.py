"""A string as UTF-8 text or FASTA, streamed, so that its length does not matter."""

import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from explorer.core import DynamicString, Version
from explorer.core.interface import GAP
from explorer.formats.atomic_file import replacing

WIDTH = 60
_NOT_FASTA = re.compile(r"[^!-~]|[>;#!]")  # a reader would drop these, or the line they start


def fasta_header(version: Version, name: str) -> str:
    return name if version.label in ("", name) else f"{name} {version.label}"


def write(
    string: DynamicString, stream: BinaryIO, *, fasta_name: str | None = None, gaps: bool = True
) -> None:
    """Text gets nothing added. A string that would not read back the same is refused."""
    if fasta_name is not None:
        stream.write(f">{' '.join(fasta_name.split())}\n".encode("utf-8", "replace"))
    at, rest = 0, ""
    for chunk in string.chunks():
        if fasta_name is None:
            try:
                data = chunk.encode()
                stream.write(data if gaps else data.replace(GAP.encode(), b""))
            except UnicodeEncodeError as error:
                raise ValueError(
                    f"position {at + error.start} holds half of a surrogate pair, "
                    "which UTF-8 cannot spell; delete it first"
                ) from None
        elif foreign := _NOT_FASTA.search(chunk):
            raise ValueError(
                f"position {at + foreign.start()} holds {foreign[0]!r}, "
                "which a FASTA sequence cannot; export the string as text"
            )
        else:
            rest += chunk if gaps else chunk.replace(GAP, "")
            whole = len(rest) - len(rest) % WIDTH
            lines = [f"{rest[k : k + WIDTH]}\n" for k in range(0, whole, WIDTH)]
            stream.write("".join(lines).encode())
            rest = rest[whole:]
        at += len(chunk)
    if rest:
        stream.write(f"{rest}\n".encode())


def export_file(
    string: DynamicString, path: str | os.PathLike[str], *, fasta_name: str | None = None
) -> None:
    replace_file(path, lambda stream: write(string, stream, fasta_name=fasta_name))


def keep_copy(path: Path) -> Path | None:
    """Copy a file that is about to be replaced to `NAME~`, unless nothing would be lost."""
    if not path.is_file() or not path.stat().st_size:
        return None
    backup = path.with_name(path.name + "~")
    with path.open("rb") as old:
        replace_file(backup, lambda stream: shutil.copyfileobj(old, stream))
    return backup


def replace_file(path: str | os.PathLike[str], fill: Callable[[BinaryIO], object]) -> None:
    """An old file is replaced only by a whole new one. An OSError names `path`."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as stream:
                fill(stream)
        else:
            with replacing(path) as draft, draft.open("wb") as stream:
                fill(stream)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
