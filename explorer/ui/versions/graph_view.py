"""The tree of versions, as cards or as a list, drawn a screenful at a time."""

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from explorer.scene.primitives import Mark
from explorer.scene.versions.cards import is_compact
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.paint import paint
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import background_painter, draw_focus, tooltip
from explorer.ui.versions.gestures import CardDrag, about, offer_menu
from explorer.ui.versions.view_modes import CardMode, ListMode

_PAGE = 15  # versions that Page Up and Page Down pass


class VersionsView(QAbstractScrollArea):
    followed = Signal()  # the selection, the mode or the size may have changed

    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__()
        session = filters.session
        self.session, self.filters, self.theme, self.commands = session, filters, theme, commands
        self._list, self._cards = ListMode(self, filters, theme), CardMode(self, filters, theme)
        self._drag_start: QPoint | None = None
        self._comparing = CardDrag(session, self.viewport())
        self._sought: int | None = None  # the best match, kept in view until the next selection
        self.setAccessibleName("Version graph")
        self.setMinimumWidth(150)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (filters.changed, filters.highlighted):
            signal.connect(self.viewport().update)
        filters.refolded.connect(self._refolded)
        for signal in (session.shown, theme.changed):
            signal.connect(self.follow)
        session.edited.connect(self.viewport().update)

    @property
    def mode(self) -> ListMode | CardMode:
        return self._cards if self.filters.cards else self._list

    def marks(self) -> list[Mark]:
        return self.mode.marks() + self._comparing.marks(self.theme.palette)

    def string_at(self, point: QPoint) -> tuple[int, None] | None:
        """For text that is dragged here."""
        number = self.mode.version_at(point)
        return None if number is None else (number, None)

    def box_of(self, version: int) -> QRect:
        return self.mode.box_of(version)

    def point_of(self, version: int) -> QPoint:
        return self.box_of(version).center()

    def bring(self, version: int) -> None:
        """Scroll to a version."""
        self.mode.measure()
        self.mode.bring(version)
        self.viewport().update()
        self.followed.emit()

    def has_narrow_cards(self) -> bool:
        """Whether they have given up words, or the tree is too wide to be seen whole."""
        if not self.filters.cards:
            return False
        view = self._cards.view()
        is_wide = self._cards.tree.slots * view.cell_width > self.width()
        return is_wide or is_compact(view, self.theme.scale)

    def paintEvent(self, event: QPaintEvent) -> None:
        with background_painter(self.viewport(), self.theme.palette.card) as painter:
            paint(painter, self.marks())
            if self.hasFocus():
                draw_focus(painter, self.viewport(), self.theme.palette.line)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height() or self.filters.cards:
            if self._sought is None or self._sought >= len(self.session.outline):
                self.follow()
            else:
                self.bring(self._sought)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, mode = event.position().toPoint(), self.mode
        number = mode.version_at(point)
        self._drag_start = point if number is None and mode is self._cards else None
        if isinstance(mode, ListMode) and len(rows := mode.rows_at(point)) > 1:
            self.session.outline.folds.unfold(rows.start, rows.stop)
            mode.measure()
            self.viewport().update()
        self._comparing.press(number, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._comparing.move(event.position().toPoint(), self.mode.version_at)
        if self._drag_start is not None and self.filters.cards:
            moved, self._drag_start = (
                event.position().toPoint() - self._drag_start,
                event.position().toPoint(),
            )
            across, down = self.horizontalScrollBar(), self.verticalScrollBar()
            across.setValue(across.value() - moved.x())
            down.setValue(down.value() - moved.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag_start = None
        self._comparing.release()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.mode.version_at(event.position().toPoint()) == self.session.version.id:
            self.commands["annotate"].trigger()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        session, outline, key = self.session, self.session.outline, Qt.Key(event.key())
        row = outline.row[session.version.id]
        page = _PAGE if self.filters.cards else self.verticalScrollBar().pageStep()
        jumps = {
            Qt.Key.Key_PageUp: max(0, row - page),
            Qt.Key.Key_PageDown: min(outline.rows - 1, row + page),
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: outline.rows - 1,
        }
        if key == Qt.Key.Key_Up:
            session.undo()
        elif key == Qt.Key.Key_Down:
            session.redo()
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            if parent := session.version.parent:
                siblings = [child for child in parent.children if outline.shows(child.id)]
                step = -1 if key == Qt.Key.Key_Left else 1
                session.show(siblings[(siblings.index(session.version) + step) % len(siblings)])
        elif key == Qt.Key.Key_Delete:
            self.commands["discard"].trigger()
        elif key in jumps:
            session.show(session.history.versions[outline.order[jumps[key]]])
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse, number = event.reason() == QContextMenuEvent.Reason.Mouse, self.session.version.id
        under = self.mode.version_at(event.pos()) if by_mouse else number
        if under is not None:
            at = event.globalPos() if by_mouse else self.mapToGlobal(self.point_of(under))
            offer_menu(self.session, self.commands, under, self, at)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.about(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def about(self, point: QPoint) -> str:
        return about(self.session, self.mode.version_at(point), self.mode.link_at(point))

    def _refolded(self) -> None:
        self.follow()
        self._sought = self.filters.best_match()
        if self._sought is not None:
            self.bring(self._sought)

    def beyond(self) -> tuple[int, int]:
        """How many versions are out of view on the left, and on the right."""
        return self._cards.beyond() if self.filters.cards else (0, 0)

    def follow(self) -> None:
        """Bring the selected version into view."""
        outline, number = self.session.outline, self.session.version.id
        self._sought = None
        outline.folds.reveal(outline.row[number])
        if not self.filters.cards:
            self._cards.placed = None  # so that it does not keep a closed history alive
        self.bring(number)
