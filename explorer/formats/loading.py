"""Turning files into a history."""

from collections.abc import Sequence
from pathlib import Path

from explorer.core import Create, Forest, History, Replace


def load_texts(paths: Sequence[Path], engine: str) -> History:
    """Each file as a version of one string named `text`, with its line ends kept."""
    history = History(Forest(engine))
    version = history.root
    for path in paths:
        try:
            text = path.read_bytes().decode("utf-8-sig")
        except UnicodeDecodeError as error:
            raise ValueError(f"{path}: byte {error.start} is not UTF-8") from None
        old = version.strings.get("text")
        edit = Create("text", text) if old is None else Replace("text", 0, len(old), text)
        version = history.apply(version, edit, label=path.name)
    return history
