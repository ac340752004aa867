"""The Versions panel: the tree or the list, with its search field and its path slider."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from explorer.core.interface import ledger
from explorer.scene.primitives import Mark, Text
from explorer.scene.versions.cards import LINK_KEY, TYPE
from explorer.scene.versions.routes import link_marks
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.keyboard import with_keys
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import (
    MarksView,
    Panel,
    button,
    column,
    frame,
    label,
    link,
    named,
    row,
)
from explorer.ui.versions.gestures import other_parents
from explorer.ui.versions.graph_view import VersionsView
from explorer.ui.versions.path_slider import PathSlider
from explorer.ui.versions.presence_key import PresenceKey
from explorer.ui.versions.selected_card import SelectedCard

_HINT = "Click a version to see or edit it; drag it onto another to compare."


class VersionsPanel(Panel):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__("Versions")
        self.filters, self.theme = filters, theme
        self.view = VersionsView(filters, theme, commands)
        self.selected = SelectedCard(self.view)
        self.player = PathSlider(filters.session, commands)
        self.search = named(QLineEdit(placeholderText="Find a version…"), "Find a version")
        self.search.setToolTip("Searches labels, tags, notes, edits, authors and dates")
        self.search.setClearButtonEnabled(True)
        self.hint = label(with_keys(_HINT), "hint", wrap=True)
        self.hint.setContentsMargins(9, 0, 9, 0)
        self.key = MarksView("Key to the dashed links", self._draw_key)
        self.key.setFixedHeight(20)
        self.presence = PresenceKey(filters, theme)
        self.to_findings, self.uncolour = link("Show the results"), link("Clear the colours")
        for each in (self.to_findings, self.uncolour):
            each.setText(each.accessibleName())
        self.to_findings.clicked.connect(commands["page findings"].trigger)
        self.uncolour.clicked.connect(filters.clear_answer)
        self._answer_links = frame("plain", row(self.to_findings, None, self.uncolour))
        self._answer_links.hide()
        filters.changed.connect(lambda: self._answer_links.setVisible(filters.shows_answer))
        self.more = MarksView("Versions out of view", self._draw_more)
        self.more.setFixedHeight(18)
        self.more.hide()
        across = self.view.horizontalScrollBar()
        across.rangeChanged.connect(self._show_more)
        across.valueChanged.connect(self._show_more)
        tabs = (button(commands[f"versions as {mode}"], "tab") for mode in ("cards", "list"))
        field = row(self.search, *tabs, spacing=2)
        field.setContentsMargins(9, 0, 6, 0)
        self.compose(
            column(
                field,
                self.view,
                self.more,
                self.selected,
                self.presence,
                self._answer_links,
                self.key,
                self.player,
                self.hint,
                spacing=4,
            ),
            None,
            button(commands["page overview"], "pill"),
            margin=3,
        )
        commands.add(
            Command(
                "find version",
                "Find a version",
                MenuGroup.FIND_VERSION,
                self._begin,
                "Ctrl+Shift+F",
            ),
            Command(
                "other parent",
                "Go to the merge's other parent",
                MenuGroup.GO_TO_VERSION,
                lambda: filters.session.show(other_parents(filters.session)[0]),
                enabled=lambda: other_parents(filters.session),
            ),
        )
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._search)
        self.search.textEdited.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._next)
        filters.refolded.connect(self._refolded)
        filters.session.shown.connect(self._show_key)
        self._show_key()

    def _show_key(self) -> None:
        self.key.setVisible(bool(ledger(self.filters.session.history).links))

    def _show_more(self) -> None:
        self.more.setVisible(self.view.horizontalScrollBar().maximum() > 0)
        self.more.update()

    def _draw_more(self, width: int, height: int) -> list[Mark]:
        left, right = self.view.beyond()
        ink, size = self.theme.palette.accent, TYPE * self.theme.scale
        sides = (left, 9, f"← {left:,} more", 0), (right, width - 9, f"{right:,} more →", 1)
        return [Text(x, height / 2, text, ink, size, at, True) for n, x, text, at in sides if n]

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        palette, y, size = self.theme.palette, height / 2, TYPE * self.theme.scale
        arrow = link_marks([(10, y), (36, y)], False, palette, 5)
        return [*arrow, Text(42, y, LINK_KEY, palette.muted, size, 0, room=width - 46)]

    def _begin(self) -> None:
        self.show()
        self.search.setFocus()
        self.search.selectAll()

    def _search(self) -> None:
        self._pause.stop()
        self.filters.search(self.search.text())

    def _next(self) -> None:
        if self._pause.isActive():
            self._search()
        self.filters.next_match()

    def _refolded(self) -> None:
        searching, summary = self.filters.filter == "search", self.filters.summary()
        if not searching:
            self.search.clear()
        elif summary:
            summary += "; Enter goes to the next."
        self.hint.setText(summary or with_keys(_HINT))
