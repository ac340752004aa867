"""The Versions panel: the graph, with its search field and its path slider."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from explorer.ui.state.version_filters import HistoryMarks
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Panel, button, column, label, named, row
from explorer.ui.versions.graph_view import VersionsView
from explorer.ui.versions.path_slider import PathPlayer

_HINT = "Right-click a version to branch from it; Ctrl-click to compare."


class VersionsPanel(Panel):
    def __init__(self, marks: HistoryMarks, theme: Theme, commands: Commands) -> None:
        super().__init__("Versions")
        self.marks = marks
        self.view = VersionsView(marks, theme, commands)
        self.player = PathPlayer(marks.session, commands)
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
        commands.add(Command("find version", "Find a version", self._begin, "Ctrl+Shift+F"))
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._search)
        self.search.textEdited.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._next)
        marks.refolded.connect(self._refolded)

    def _begin(self) -> None:
        self.show()
        self.search.setFocus()
        self.search.selectAll()

    def _search(self) -> None:
        self._pause.stop()
        self.marks.search(self.search.text())

    def _next(self) -> None:
        if self._pause.isActive():
            self._search()
        self.marks.next_match()

    def _refolded(self) -> None:
        searching, summary = self.marks.filter == "search", self.marks.summary()
        if not searching:
            self.search.clear()
        self.hint.setText(summary + "; Enter goes to the next." * searching if summary else _HINT)
