"""The versions that hold the node under the pointer."""

from bisect import bisect_left

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QStatusBar

from explorer.core import NodeView
from explorer.core.interface import users
from explorer.scene.words import count
from explorer.ui.state.version_filters import VersionFilters

_FEW_VERSIONS = 200
_PAUSE = 150  # so that a pointer on its way across the nodes starts no work


class Holders(QObject):
    """`found` is their ids in order, or None while no node is pointed at or the search is on."""

    changed = Signal()

    def __init__(self, filters: VersionFilters) -> None:
        super().__init__(filters)
        self.filters = filters
        self.session = session = filters.session
        self.found: list[int] | None = None
        self._node: NodeView | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._search)
        session.hovered.connect(self.point)
        session.replaced.connect(lambda: self.point(None))
        session.edited.connect(lambda: self.point(None))

    def __contains__(self, number: int) -> bool:
        found = self.found or []
        at = bisect_left(found, number)
        return found[at : at + 1] == [number]

    def point(self, node: NodeView | None) -> None:
        if node == self._node:
            return
        self._node = node
        self._pause.stop()
        self.session.jobs.cancel("holders")
        if self.found is not None:
            self._show(None)
        if node is not None and len(self.session.outline) > _FEW_VERSIONS:
            self._pause.start()
        else:
            self._search()

    def summary(self) -> str:
        return f"held by {count(len(self.found or ()), 'version')}"

    def report_to(self, bar: QStatusBar) -> None:
        start = "This node is "

        def say() -> None:
            if self.found is not None:
                bar.showMessage(start + self.summary())
            elif bar.currentMessage().startswith(start):
                bar.clearMessage()

        self.changed.connect(say)

    def _search(self) -> None:
        node, history, jobs = self._node, self.session.history, self.session.jobs
        if node is not None and not jobs.locked:
            jobs.compute(
                "Finding who holds the node", "holders", lambda: users(history, node), self._show
            )

    def _show(self, found: list[int] | None) -> None:
        if found:  # work that began during the search may have added versions that have no row yet
            del found[bisect_left(found, len(self.session.outline)) :]
        self.found, mask = found, None
        if found is not None:
            mask = np.zeros(len(self.session.outline), np.bool_)
            mask[found] = True
        self.filters.light(mask)
        self.changed.emit()
