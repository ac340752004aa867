"""Freeing a closed history a little at a time. All at once, a large one stalls the window."""

from weakref import ref

from PySide6.QtCore import QObject, QTimer

from explorer.core import History
from explorer.core.history import Columns

_SLICE = 4000


class Disposal(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: list[tuple[ref[History], Columns]] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._free)

    def take(self, history: History) -> None:
        """Hold its columns, and empty them once nobody holds the history itself."""
        if len(history.versions) > _SLICE:
            self._waiting.append((ref(history), history._columns))
            self._timer.start(5)

    def _free(self) -> None:
        unheld = next((columns for held, columns in self._waiting if held() is None), None)
        if unheld is not None:
            del unheld.roots[-_SLICE:], unheld.edit[-_SLICE:]
        self._waiting = [entry for entry in self._waiting if entry[1].roots]
        self._timer.setInterval(1000 if unheld is None else 5)
        if not self._waiting:
            self._timer.stop()
