"""A searchable list of a version's strings."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QListView, QWidget

from explorer.scene.words import shorten
from explorer.ui.session import Session
from explorer.ui.widgets import column, named


class Picker(QFrame):
    """A pop-up list that narrows as the user types."""

    def __init__(self, parent: QWidget, hint: str, titles: list[str], first: int = 0) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._titles = titles
        self._matches: list[int] = []
        self._model = QStringListModel(self)
        self.search = named(QLineEdit(placeholderText=hint), hint)
        self.list = named(QListView(uniformItemSizes=True), "Matches")
        self.list.setModel(self._model)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = column(self.search, self.list)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(lambda: self._take(self.list.currentIndex()))
        self.search.installEventFilter(self)
        self.list.clicked.connect(self._take)
        self._narrow("")
        self.list.setCurrentIndex(self._model.index(first))

    def picked(self, number: int) -> None:
        raise NotImplementedError

    def show_at(self, anchor: QWidget) -> None:
        self.resize(56 * self.fontMetrics().averageCharWidth(), 17 * self.fontMetrics().height())
        corner, screen = (
            anchor.mapToGlobal(anchor.rect().bottomLeft()),
            anchor.screen().availableGeometry(),
        )
        if corner.y() + self.height() > screen.bottom():
            corner.setY(max(screen.top(), corner.y() - anchor.height() - self.height()))
        self.move(corner)
        self.show()
        self.search.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        moves = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in moves
        ):
            QApplication.sendEvent(self.list, event)
            return True
        return False

    def _narrow(self, text: str) -> None:
        wanted = text.casefold().split()
        titles = enumerate(self._titles)
        self._matches = [
            k for k, title in titles if all(word in title.casefold() for word in wanted)
        ]
        self._model.setStringList([self._titles[k] for k in self._matches])
        self.list.setCurrentIndex(self._model.index(0))

    def _take(self, index: QModelIndex) -> None:
        if index.isValid():
            self.close()
            self.picked(self._matches[index.row()])


class StringChooser(Picker):
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._names = session, list(session.version.strings)
        titles = [shorten(name, 200) for name in self._names]
        super().__init__(parent, "Find a string…", titles, self._names.index(session.name or ""))

    def picked(self, number: int) -> None:
        self._session.show(self._session.version, self._names[number], (0, 0))
