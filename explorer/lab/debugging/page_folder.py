"""The folder with a page for each file that was examined, and the names of those pages."""

import os
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from explorer.formats.export import replace_file
from explorer.lab.debugging.page_privacy import PagePrivacy
from explorer.lab.debugging.report import Report
from explorer.lab.debugging.student_page import PAGE_START, student_page

_LONGEST_NAME = 180  # bytes


class PageFolder:
    def __init__(self, folder: Path, files: Sequence[str]) -> None:
        """Whatever is in the way is refused now, and not after a whole class has been examined."""
        if os.path.lexists(folder) and not folder.is_dir():
            raise ValueError(f"{folder} is a file; give --pages the name of a folder")
        paths = list(dict.fromkeys(map(_whole, files)))
        self._common, self._is_alone = _common_folder(paths), len(paths) == 1
        # Files of one folder may be one student's, with the next student's to come in another run.
        in_one_folder = len({path.parent for path in paths}) == 1
        start = _common_folder([*paths, Path.cwd() / "file"]) if in_one_folder else self._common
        names = _distinct([_page_name(_below(start, path)) for path in paths])
        self._pages = {path: folder / name for path, name in zip(paths, names, strict=True)}
        for page in self._pages.values():
            _refuse_other_file(page)
        folder.mkdir(parents=True, exist_ok=True)
        if not os.access(folder, os.W_OK):
            raise ValueError(f"{folder} may not be written to; give --pages another folder")

    def add(self, file: str, report: Report) -> None:
        path = _whole(file)
        has_own_folder = self._is_alone or path.parent != self._common
        privacy = PagePrivacy(Path(file), path.parent if has_own_folder else None)
        page = student_page(report, _below(self._common, path).as_posix(), privacy)
        _refuse_other_file(self._pages[path])
        replace_file(self._pages[path], lambda stream: stream.write(page.encode()))


def _whole(file: str) -> Path:
    return Path(os.path.abspath(file))


def _common_folder(paths: Sequence[Path]) -> Path | None:
    """None if they are on different drives."""
    try:
        return Path(os.path.commonpath([path.parent for path in paths]))
    except ValueError:
        return None


def _below(folder: Path | None, path: Path) -> Path:
    return path.relative_to(folder) if folder else Path(*path.parts[1:][-2:])


def _page_name(path: Path) -> str:
    """Without its suffix, and with only those characters that every system and mailer takes."""
    words = unicodedata.normalize("NFC", "-".join([*path.parent.parts, path.stem]))
    plain = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-." else "_" for c in words)
    name = plain.strip("-.").encode()[:_LONGEST_NAME].decode(errors="ignore") or "page"
    return re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", r"\1_", name)  # devices on Windows


def _distinct(names: Sequence[str]) -> list[str]:
    """Even on a disk that ignores case. A number never takes the name of another file's page."""
    wanted, taken, distinct = {name.casefold() for name in names}, set[str](), []
    for name in names:
        chosen, number = name, 1
        while chosen.casefold() in taken or (number > 1 and chosen.casefold() in wanted):
            number += 1
            chosen = f"{name}-{number}"
        taken.add(chosen.casefold())
        distinct.append(f"{chosen}.html")
    return distinct


def _refuse_other_file(page: Path) -> None:
    if not os.path.lexists(page):
        return
    if page.is_file() and not page.is_symlink():
        with page.open("rb") as stream:
            if stream.read(len(PAGE_START)) == PAGE_START.encode():
                return
    raise ValueError(
        f"{page} exists and is not a page of feavl debug; remove it or choose another folder"
    )
