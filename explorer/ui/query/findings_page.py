"""The Findings page: the answer to a question about the whole history, as a list."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QWidget

from explorer.core import Version
from explorer.scene.findings.listing import Listing
from explorer.scene.findings.occurrences import TextFindings, find_everywhere
from explorer.scene.findings.questions import strings_listing, writers_listing
from explorer.scene.versions.presence import Presence
from explorer.scene.words import Numbering
from explorer.ui.query.listing_view import ListingView
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import button, label, row

_HINT = "The Query menu asks who changed a position, and when a text came and went."


class FindingsPage(Page):
    answered = Signal()

    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__("Findings")
        self.filters, self.session = filters, filters.session
        session = self.session
        self.list = ListingView("Findings", session, theme)
        self.remark = label(look="hint", wrap=True)
        self._found: TextFindings | None = None
        lists = QActionGroup(self)
        self.changes, self.holders = map(lists.addAction, ("Came and went", "All that hold it"))
        for action in lists.actions():
            action.setCheckable(True)
        lists.triggered.connect(self._switch)
        self.tabs = QWidget()
        tabs = (button(action, "tab") for action in lists.actions())
        self.tabs.setLayout(row(*tabs, None, spacing=2))
        self.compose(commands, self.list.buttons(), self.tabs, self.remark, self.list)
        self.list.chosen.connect(self._go)
        filters.ranked.connect(self._fill)
        session.replaced.connect(lambda: self._fill(None))
        commands.add(
            Command(
                "who changed",
                "Who changed this position",
                MenuGroup.ASK,
                partial(self._ask_here, "Following the position back", writers_listing),
                "Ctrl+Shift+H",
                lambda: session.span[0] < session.length,
            ),
            Command(
                "lce strings",
                "LCE against all strings of this version",
                MenuGroup.ANSWER,
                partial(self._ask_here, "Comparing with every string", strings_listing),
                enabled=lambda: len(session.version.strings) > 1,
            ),
        )
        self._fill(None)

    def search(self, text: str) -> None:
        """List where a text came and went, and colour the versions by where it is."""
        session = self.session
        session.selected.emit()  # ends a run of typing, which would change a version

        def done(found: TextFindings) -> None:
            self.filters.show_presence(Presence(text, found.totals), found.changed)
            self._answer(found.changes, found)

        work = partial(find_everywhere, session.history, text, session.numbering)
        session.jobs.compute("Searching every version", "findings", work, done)

    def _switch(self) -> None:
        if found := self._found:
            self._fill(found.holders if self.holders.isChecked() else found.changes, found)

    def _ask_here(self, title: str, ask: Callable[[Version, str, int, Numbering], Listing]) -> None:
        session = self.session
        session.selected.emit()
        work = partial(ask, session.version, session.name or "", session.span[0], session.numbering)
        session.jobs.compute(title, "findings", work, self._answer)

    def _answer(self, listing: Listing, found: TextFindings | None = None) -> None:
        def show() -> None:
            self._fill(listing, found)
            self.answered.emit()
            self.list.setFocus()

        if self.session.jobs.late:  # so that View › Findings leads to it too
            self._fill(listing, found)
        self.session.jobs.present(listing.title, show)

    def _fill(self, listing: Listing | None, found: TextFindings | None = None) -> None:
        self._found = found
        self.tabs.setVisible(found is not None)
        if found:
            (self.holders if listing is found.holders else self.changes).setChecked(True)
        self.list.fill(listing)
        self.title.setText(listing.title if listing else "Findings")
        clicking = " Click a row to go there." if listing and listing.length else ""
        self.remark.setText((listing.remark + clicking).strip() if listing else _HINT)

    def _go(self, chosen: int) -> None:
        assert self.list.listing.target is not None
        number, name, span = self.list.listing.target(chosen)
        self.session.show(self.session.history.versions[number], name)
        self.session.select(*span)
