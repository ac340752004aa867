"""A searchable list of a version's strings."""

from PySide6.QtWidgets import QWidget

from explorer.scene.words import shorten
from explorer.ui.state.session import Session
from explorer.ui.toolkit.picker import Picker


class StringChooser(Picker):
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._names = session, list(session.version.strings)
        titles = [shorten(name, 200) for name in self._names]
        super().__init__(parent, "Find a string…", titles, self._names.index(session.name or ""))

    def picked(self, number: int) -> None:
        self._session.show(self._session.version, self._names[number], (0, 0))
