"""What a student's page must leave out: the marker's folders, and other people's code."""

import os
import re
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

_END = re.compile(r"""[\s'"`)\]”,:;]|\.$""")  # of a path in a message
_FILE_NAME = re.compile(r"[/\\]([^/\\]+\.\w+\.?)$")


class PagePrivacy:
    def __init__(self, file: Path, own_folder: Path | None) -> None:
        """The files below `own_folder` are the student's too."""
        self._file, self._own_folder = _whole(file), own_folder
        folders = (
            file.absolute().parent,
            os.path.realpath(file.parent),
            self._file.parent,
            os.getcwd(),
            os.path.expanduser("~"),
            tempfile.gettempdir(),
            sys.prefix,
            sys.base_prefix,
            Path(__file__).parent,
        )
        self._given = str(file)
        self._folders = set(_spellings(f"{each}{os.sep}" for each in folders))
        tops = _spellings(str(Path(*Path(each).parts[:2])) for each in folders if Path(each).name)
        self._top = re.compile(rf"(?<![\w.])(?:{'|'.join(map(re.escape, tops))})(?!\w)")

    def is_own(self, file: str) -> bool:
        """An empty name is the examined file, as in a report. An adapter owns what it adapts."""
        path = _whole(Path(file)) if file else self._file
        adapter = path.with_name(f"{re.sub(r'[^A-Za-z0-9_]', '_', path.stem)}_adapter.py")
        return self._file in (path, adapter) or self._own_folder in path.parents

    def without_folders(self, text: str) -> str:
        """A path keeps only its file's name. One that was cut short, or is a folder, becomes …"""
        kept, at = "", 0
        while found := self._top.search(text, at):
            rest = text[found.start() :]
            known = max(_agreement(rest, folder) for folder in self._folders)
            stop = end.start() if (end := _END.search(rest, known)) else len(rest)
            name = _FILE_NAME.search(rest, known - 1, stop)
            kept += text[at : found.start()] + (name[1] if name else "…")
            at = found.start() + max(stop, len(found[0]))
        return (kept + text[at:]).replace(self._given, self._file.name)


def _whole(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _agreement(text: str, folder: str) -> int:
    """How many characters they begin with alike. A folder's name may have spaces."""
    pairs = enumerate(zip(text, folder, strict=False))
    return next((k for k, (a, b) in pairs if a != b), min(len(text), len(folder)))


def _spellings(paths: Iterable[str]) -> list[str]:
    """An exception may quote a path, which doubles the backslashes of Windows."""
    return [spelling for path in paths for spelling in (path, repr(path)[1:-1])]
