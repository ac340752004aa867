"""The Reading layout: the panels around its page, and which workspaces open in it."""

import hashlib
import os
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow

from explorer.ui.files.documents import Documents
from explorer.ui.shell.central_pages import CentralPages
from explorer.ui.shell.space import LAYOUT, PanelHeights
from explorer.ui.state.query import Query
from explorer.ui.text.panel import TextPanel
from explorer.ui.toolkit.dialogs import Banner
from explorer.ui.toolkit.page_stack import READING, STRUCTURE

_LONG = 20  # versions; a longer history is offered the layout
_SHARE = 0.32  # of the window's width, for the versions
_REMEMBERED = 500


class ReadingPanels(NamedTuple):
    versions: QDockWidget
    text: TextPanel
    query: QDockWidget  # shown only while a query is asked
    unused: tuple[QDockWidget, ...]


class _SetAside(NamedTuple):
    """The Structure layout, while the Reading layout is on."""

    state: QByteArray
    dragged: set[str]
    widths: dict[QDockWidget, int]  # of the panels that were open


class ReadingLayout(QObject):
    """Follows the central pages: the layout is on while they close to the Reading page."""

    def __init__(
        self,
        centre: CentralPages,
        documents: Documents,
        query: Query,
        heights: PanelHeights,
        panels: ReadingPanels,
    ) -> None:
        super().__init__(documents.window)
        assert isinstance(documents.window, QMainWindow)
        self._window, self._centre, self._documents = documents.window, centre, documents
        self._query, self._heights, self._panels = query, heights, panels
        self._set_aside: _SetAside | None = None
        self._source: Path | None = None
        self.offer = Banner()
        centre.turned.connect(self._follow)
        query.changed.connect(self._show_query)
        query.session.shown.connect(partial(self._show_query, False))
        documents.opened.connect(self._opened)
        documents.autosave.written.connect(self._saved)

    def structure_layout(self) -> tuple[QByteArray, set[str]]:
        """The state of the docks, and the sides that the user has dragged."""
        if self._set_aside:
            return self._set_aside.state, self._set_aside.dragged
        return self._window.saveState(LAYOUT), self._heights.dragged

    def _follow(self) -> None:
        reading, panels, before = self._centre.home == READING, self._panels, self._set_aside
        if reading == (before is not None):
            return
        right = (*panels.unused, panels.query)
        if before:
            self._set_aside, self._heights.dragged, widths = None, before.dragged, before.widths
            for panel in (panels.versions, *right):
                panel.setVisible(panel in widths)
        else:
            open_ = {p: p.width() for p in (panels.versions, *right) if not p.isHidden()}
            self._set_aside = _SetAside(*self.structure_layout(), open_)
            self._heights.dragged = set()
            for panel in right:
                panel.hide()
            panels.versions.show()
            panels.text.show()
            self._show_query(False)
            widths = {panels.versions: round(_SHARE * self._window.width())}
        self._window.resizeDocks(list(widths), list(widths.values()), Qt.Orientation.Horizontal)
        panels.text.set_reading(reading)
        self.offer.hide()
        self._remember()

    def _show_query(self, answers: bool = True) -> None:
        """While a query is asked, and with its answer until another version is selected."""
        query, panel = self._query, self._panels.query
        if self._set_aside:
            in_use = query.picking or panel.isAncestorOf(self._window.focusWidget())
            panel.setVisible(bool(in_use or (answers and len(query.ends) == 2)))

    def _opened(self, source: Path | None) -> None:
        self._source = source
        stored = self._stored().get(_key(source)) if source else STRUCTURE
        long, home = len(self._documents.session.history.versions) > _LONG, self._centre.home
        wanted = stored or (home if long else STRUCTURE)
        if wanted != home:
            self._centre.turn_to(wanted)
        self.offer.hide()
        if long and not stored and wanted == STRUCTURE:
            self.offer.say(
                "The Reading layout gives a long history and its text more room.",
                "Use the Reading layout",
                partial(self._centre.turn_to, READING),
            )
        if long:
            self._remember()

    def _saved(self, file: Path) -> None:
        """A workspace keeps the layout that it was saved in."""
        self._source = file
        self._remember()

    def _stored(self) -> dict[str, str]:
        settings = self._documents.settings
        settings.sync()  # other windows write there too
        entries = (entry.partition("=") for entry in str(settings.value("layouts", "")).split())
        return {key: page for key, _, page in entries if page in (STRUCTURE, READING)}

    def _remember(self) -> None:
        if self._source and self._documents.autosave.active:
            stored, key = self._stored(), _key(self._source)
            stored.pop(key, None)
            entries = [*stored.items(), (key, self._centre.home)][-_REMEMBERED:]
            self._documents.settings.setValue("layouts", " ".join(map("=".join, entries)))


def _key(source: Path) -> str:
    return hashlib.sha256(os.fsencode(os.path.realpath(source))).hexdigest()[:16]
