"""What to open and how, and the list of what was opened lately."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QMenu

from explorer.ui.toolkit.widgets import menu_text

_KEPT = 10


@dataclass(frozen=True)
class OpenRequest:
    """The files to open, and the options to read them with."""

    paths: tuple[Path, ...]
    engine: str = "auto"
    format: str | None = None
    encoding: str | None = None
    reference: Path | None = None
    sequences: Path | None = None
    samples: tuple[str, ...] = ()
    region: str | None = None

    @property
    def title(self) -> str:
        return self.paths[-1].name

    def absolute(self) -> "OpenRequest":
        return replace(
            self,
            paths=tuple(path.absolute() for path in self.paths),
            reference=self.reference and self.reference.absolute(),
            sequences=self.sequences and self.sequences.absolute(),
        )


class RecentFiles:
    """The list of recent files. It is stored in the settings, which all windows share."""

    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def requests(self) -> list[OpenRequest]:
        self._settings.sync()
        try:
            stored = json.loads(str(self._settings.value("recent", "[]")))
            return [_request(*row) for row in stored if row and row[0]]
        except (ValueError, TypeError, KeyError):
            return []

    def folder(self) -> Path:
        folders = (request.paths[-1].parent for request in self.requests())
        return next(filter(os.path.isdir, folders), Path())

    def add(self, new: OpenRequest) -> None:
        others = [r for r in self.requests() if (r.paths, r.format) != (new.paths, new.format)]
        # Earlier releases read rows of five, so the later options are stored only where used.
        rows = [row if any(row[5:]) else row[:5] for row in map(astuple, [new, *others])]
        self._settings.setValue("recent", json.dumps(rows[:_KEPT], default=str))

    def clear(self) -> None:
        self._settings.remove("recent")

    def fill(self, menu: QMenu, chosen: Callable[[OpenRequest], object], enabled: bool) -> None:
        """Put the entries before the menu's last action, in place of the earlier ones."""
        *stale, last = menu.actions()
        for action in stale:
            menu.removeAction(action)
            action.deleteLater()
        for request in self.requests():
            more = f" and {len(request.paths) - 1} more" if len(request.paths) > 1 else ""
            how = f" as {request.format}" if request.format else ""
            text = f"{request.title}{more}{how}  –  {request.paths[-1].parent}"
            action = menu.addAction(menu_text(text).replace("\t", " "))
            action.setEnabled(enabled)
            action.triggered.connect(partial(_choose, chosen, request))
        menu.addSeparator()
        menu.removeAction(last)
        menu.addAction(last)


def _request(
    paths: list[str],
    engine: str,
    format: str | None,
    encoding: str | None,
    reference: str | None,
    sequences: str | None = None,
    samples: Sequence[str] = (),
    region: str | None = None,
) -> OpenRequest:
    first, second = (Path(name) if name else None for name in (reference, sequences))
    files = tuple(map(Path, paths))
    return OpenRequest(files, engine, format, encoding, first, second, tuple(samples), region)


def _choose(
    chosen: Callable[[OpenRequest], object], request: OpenRequest, checked: bool = False
) -> None:
    chosen(request)
