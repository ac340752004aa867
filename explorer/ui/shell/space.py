"""Shares the window's height among the docked panels, by what is in use."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QWidget

from explorer.ui.shell.central_pages import CentralPages
from explorer.ui.state.stepper import Stepper
from explorer.ui.text.panel import TextPanel
from explorer.ui.toolkit.page_stack import FINDINGS, READING
from explorer.ui.toolkit.widgets import Panel

LAYOUT = 3  # raise it when the set of panels changes, so that a stored layout is not half applied
_Area, _Event = Qt.DockWidgetArea, QEvent.Type
# Pixels that the Text panel leaves to the page above it, whose canvas gets about 150 less.
_PAGE_AT_REST, _PAGE_STEPPING = 437, 500


class PanelColumn:
    """Panels above one another. `spare` takes what nobody needs."""

    def __init__(self, area: Qt.DockWidgetArea, panels: Sequence[Panel], spare: Panel) -> None:
        self.area, self.panels, self.spare = area, list(panels), spare
        self.busy: list[Panel] = []  # those in use, the one last used first
        # The most height each has needed since the set in use changed, so borders stay put.
        self.needs: dict[Panel, int] = {}

    def share(self, shown: list[Panel]) -> list[int]:
        """Busy panels get all they need, then the others their essentials, then the rest."""
        heights = {panel: panel.least_height() for panel in shown}
        left = sum(panel.height() for panel in shown) - sum(heights.values())
        for panel in shown:
            self.needs[panel] = max(self.needs.get(panel, 0), panel.full_height())
        busy = [panel for panel in self.busy if panel in shown]
        idle = [panel for panel in shown if panel not in busy]

        def grow(panel: Panel, wanted: int, partly: bool) -> None:
            nonlocal left
            more = max(0, min(wanted - heights[panel], left))
            if partly or heights[panel] + more >= wanted:
                heights[panel] += more
                left -= more

        for panel in busy:
            essential = panel is busy[0] or heights[panel] + left >= panel.essential_height()
            grow(panel, self.needs[panel], essential)
        for panel in idle:
            grow(panel, panel.essential_height(), False)
        for panel in idle:
            grow(panel, self.needs[panel], heights[panel] >= panel.essential_height())
        heights[self.spare if self.spare in shown else shown[-1]] += left
        return list(heights.values())


class PanelHeights(QObject):
    """Resizes the panels, except on a side where the user has dragged a border or a panel."""

    def __init__(
        self, window: QMainWindow, stepper: Stepper, centre: CentralPages, text: TextPanel
    ) -> None:
        super().__init__(window)
        self._window, self._stepper, self._centre, self._text = window, stepper, centre, text
        self.dragged: set[str] = set()  # names of dock areas
        self._columns: list[PanelColumn] = []
        self._uses: dict[Panel, Callable[[], object]] = {}
        self._visited: Panel | None = None  # by a click or the focus, since the last other use
        self._task: object = None
        self._has_stepped = False  # since the pointer came to the bar of steps
        self._pressed: dict[QDockWidget, int] = {}
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._fit)
        for watched in (window, centre, centre.steps_bar):
            watched.installEventFilter(self)
        for signal in (stepper.changed, stepper.session.shown, text.factors.changed, centre.turned):
            signal.connect(self.refit)
        text.theme.changed.connect(self.refit)
        stepper.session.replaced.connect(self._forget)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._focused)

    def manage(self, column: PanelColumn, uses: dict[Panel, Callable[[], object]]) -> None:
        """`uses` tells whether a panel is in use."""
        self._columns.append(column)
        self._uses |= uses
        for panel in column.panels:
            panel.needs_changed.connect(self.refit)
            panel.visibilityChanged.connect(self.refit)
            panel.clicked.connect(partial(self._visit, panel))

    def put_first(self, panel: Panel) -> None:
        """The user has just worked with this panel, if it is in use at all."""
        if self._uses[panel]():
            self._visited = None
            self._promote(panel)
        self.refit()

    def reset(self) -> None:
        self.dragged.clear()
        self._forget()

    def refit(self) -> None:
        self._timer.start(0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (_Event.Resize, _Event.Show, _Event.Leave):
            self.refit()
        elif watched is self._window and kind == _Event.MouseButtonPress:
            self._pressed = {dock: dock.height() for dock in self._window.findChildren(QDockWidget)}
        elif watched is self._window and kind == _Event.MouseButtonRelease:
            QTimer.singleShot(0, self, self._released)  # Qt moves a border on a timer
        return False

    def _released(self) -> None:
        for dock, height in self._pressed.items():
            if dock.height() != height:
                self.dragged.add(str(self._window.dockWidgetArea(dock).name))
        self._pressed = {}

    def _forget(self) -> None:
        self._task = self._visited = None
        self._has_stepped = False
        self.refit()

    def _focused(self, old: QWidget | None, new: QWidget | None) -> None:
        for column in self._columns:
            for panel in column.panels:
                if new and panel.isAncestorOf(new):
                    self._visit(panel)

    def _visit(self, panel: Panel) -> None:
        if panel.height() < panel.full_height():
            self._visited = panel
            self._promote(panel)
            self.refit()

    def _promote(self, panel: Panel) -> None:
        for column in self._columns:
            if panel in column.panels:
                column.busy = [panel, *(other for other in column.busy if other is not panel)]

    def _fit(self) -> None:
        window = self._window
        if not window.isVisible():
            return
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:  # nothing moves under a drag
            self._timer.start(50)
            return
        self._released()
        used = [panel for panel, in_use in self._uses.items() if in_use()]
        task = used, self._text.theme.scale, [c.spare.width() for c in self._columns]
        for column in self._columns:
            if task != self._task:
                column.needs.clear()
            column.busy = [p for p in column.busy if p in used or p is self._visited]
            column.busy += [p for p in used if p in column.panels and p not in column.busy]
            if shown := self._stacked(column.area, column.panels):
                self._resize(shown, column.share(shown))
        self._task = task
        self._fit_text()

    def _fit_text(self) -> None:
        text, stepper = self._text, self._stepper
        # The buttons that step must not slip away between two clicks.
        pointed = self._centre.steps_bar.underMouse()
        self._has_stepped = pointed and (self._has_stepped or stepper.frame is not None)
        aimed_at = self._has_stepped and not stepper.playing
        if self._stacked(_Area.BottomDockWidgetArea, [text]) and not aimed_at:
            room = self._centre.height() + text.height()
            if self._centre.key == READING:
                height = room - self._centre.details.sizeHint().height()
            elif self._centre.home == READING:  # a list of findings is read beside the text
                height = (
                    room // 2 if self._centre.key == FINDINGS else text.height_within(room // 5)
                )
            else:
                most = room - (_PAGE_STEPPING if stepper.frame else _PAGE_AT_REST)
                height = text.height_within(min(most, room // 3))
            self._resize([text], [height])

    def _stacked(self, area: Qt.DockWidgetArea, panels: Sequence[Panel]) -> list[Panel]:
        """The visible panels, or none if the user has rearranged this side."""
        window = self._window
        docks = [
            dock
            for dock in window.findChildren(
                QDockWidget, options=Qt.FindChildOption.FindDirectChildrenOnly
            )
            if window.dockWidgetArea(dock) == area and not (dock.isHidden() or dock.isFloating())
        ]
        shown = [panel for panel in panels if panel in docks]
        plain = len(shown) == len(docks) and len({dock.x() for dock in docks}) == 1
        return shown if plain and area.name not in self.dragged else []

    def _resize(self, panels: Sequence[Panel], heights: list[int]) -> None:
        if heights != [panel.height() for panel in panels]:
            self._window.resizeDocks(list(panels), heights, Qt.Orientation.Vertical)
