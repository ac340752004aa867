"""The tree of versions, as cards or as a list, drawn a screenful at a time."""

from PySide6.QtCore import QEvent, QPoint, QRect, Qt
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
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.paint import paint
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import draw_focus, on_ground, opaque, tooltip
from explorer.ui.versions.faces import CardFace, ListFace
from explorer.ui.versions.gestures import about, offer_menu, pick

_PAGE = 15  # versions that Page Up and Page Down pass


class VersionsView(QAbstractScrollArea):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__()
        session = filters.session
        self.session, self.filters, self.theme, self.commands = session, filters, theme, commands
        self._list, self._cards = ListFace(self, filters, theme), CardFace(self, filters, theme)
        self._grip: QPoint | None = None
        self._sought: int | None = None  # the best match, kept in view until the next selection
        self.setAccessibleName("Version graph")
        self.setMinimumWidth(150)
        opaque(self.viewport())
        for signal in (filters.changed, filters.lighted):
            signal.connect(self.viewport().update)
        filters.refolded.connect(self._refolded)
        for signal in (session.shown, theme.changed):
            signal.connect(self.follow)
        session.edited.connect(self.viewport().update)

    @property
    def face(self) -> ListFace | CardFace:
        return self._cards if self.filters.cards else self._list

    def marks(self) -> list[Mark]:
        return self.face.marks()

    def box_of(self, version: int) -> QRect:
        return self.face.box_of(version)

    def point_of(self, version: int) -> QPoint:
        return self.box_of(version).center()

    def bring(self, version: int) -> None:
        """Scroll to a version."""
        self.face.measure()
        self.face.bring(version)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with on_ground(self.viewport(), self.theme.palette.card) as painter:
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
        point, face = event.position().toPoint(), self.face
        number = face.version_at(point)
        self._grip = point if number is None and face is self._cards else None
        if isinstance(face, ListFace) and len(rows := face.rows_at(point)) > 1:
            self.session.outline.folds.unfold(rows.start, rows.stop)
            face.measure()
            self.viewport().update()
        pick(self.session, number, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None and self.filters.cards:
            moved, self._grip = event.position().toPoint() - self._grip, event.position().toPoint()
            across, down = self.horizontalScrollBar(), self.verticalScrollBar()
            across.setValue(across.value() - moved.x())
            down.setValue(down.value() - moved.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.face.version_at(event.position().toPoint()) == self.session.version.id:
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
        under = self.face.version_at(event.pos()) if by_mouse else number
        if under is not None:
            at = event.globalPos() if by_mouse else self.mapToGlobal(self.point_of(under))
            offer_menu(self.session, self.commands, under, self, at)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self.about(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def about(self, point: QPoint) -> str:
        return about(self.session, self.face.version_at(point), self.face.link_at(point))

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
