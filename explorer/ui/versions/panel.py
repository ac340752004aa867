"""The Versions panel: the graph, with its search field and its path slider."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.places import Place
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Panel, button, column, label, named, row
from explorer.ui.versions.graph_view import VersionsView
from explorer.ui.versions.path_slider import PathSlider

_HINT = "Right-click a version to branch from it; Ctrl-click to compare."


class VersionsPanel(Panel):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__("Versions")
        self.filters = filters
        self.view = VersionsView(filters, theme, commands)
        self.player = PathSlider(filters.session, commands)
        self.search = named(
            QLineEdit(placeholderText="Find a label, note or edit…"), "Find a version"
        )
        self.search.setClearButtonEnabled(True)
        self.hint = label(_HINT, "hint", wrap=True)
        self.hint.setContentsMargins(9, 0, 9, 0)
        field = row(self.search)
        field.setContentsMargins(9, 0, 9, 0)
        self.compose(
            column(field, self.view, self.player, self.hint),
            None,
            button(commands["page overview"], "pill"),
            margin=3,
        )
        commands.add(
            Command(
                "find version", "Find a version", Place.FIND_VERSION, self._begin, "Ctrl+Shift+F"
            )
        )
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._search)
        self.search.textEdited.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._next)
        filters.refolded.connect(self._refolded)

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
        self.hint.setText(summary + "; Enter goes to the next." * searching if summary else _HINT)
