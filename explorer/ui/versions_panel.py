"""The Versions panel: the branching graph, drawn a screenful at a time."""

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolTip

from explorer.core import Version
from explorer.scene import words
from explorer.scene.draw_versions import Sheet, draw_versions
from explorer.scene.marks import Mark
from explorer.ui.commands import EDITS, QUERIES, Commands, pop_up
from explorer.ui.paint import paint
from explorer.ui.session import Session
from explorer.ui.theme import Theme
from explorer.ui.widgets import Panel, column, label, tooltip


class VersionsView(QAbstractScrollArea):
    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.session, self.theme, self.commands = session, theme, commands
        self.setAccessibleName("Version graph")
        self.setMinimumWidth(150)
        for signal in (session.shown, theme.changed):
            signal.connect(self._follow)
        session.edited.connect(self.viewport().update)

    def sheet(self) -> Sheet:
        session, scale = self.session, self.theme.scale
        rows = int(self.viewport().height() / (30 * scale)) + 2
        compared = session.compared.id if session.compared else None
        top = self.verticalScrollBar().value()
        return Sheet(self.viewport().width(), top, rows, session.version.id, compared, scale)

    def marks(self) -> list[Mark]:
        return draw_versions(
            self.session.outline, self.sheet(), self.theme.palette, self.session.numbering
        )

    def point_of(self, version: int) -> QPoint:
        return QPoint(
            self.viewport().width() // 2, round(self.sheet().y(self.session.outline.row[version]))
        )

    def version_at(self, point: QPoint) -> Version | None:
        sheet, outline = self.sheet(), self.session.outline
        row = sheet.top + int(point.y() // sheet.row_height)
        return outline.history.versions[outline.order[row]] if 0 <= row < len(outline) else None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            paint(painter, self.marks())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        version = self.version_at(event.position().toPoint())
        if version is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.session.compare(None if version is self.session.compared else version)
        else:
            self.session.show(version)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.version_at(event.position().toPoint()) is self.session.version:
            self.commands["annotate"].trigger()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        session, outline, key = self.session, self.session.outline, Qt.Key(event.key())
        row, page = outline.row[session.version.id], self.verticalScrollBar().pageStep()
        jumps = {
            Qt.Key.Key_PageUp: max(0, row - page),
            Qt.Key.Key_PageDown: min(len(outline) - 1, row + page),
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: len(outline) - 1,
        }
        if key == Qt.Key.Key_Up:
            session.undo()
        elif key == Qt.Key.Key_Down:
            session.redo()
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            if parent := session.version.parent:
                siblings = sorted(parent.children, key=lambda child: outline.row[child.id])
                step = 1 if key == Qt.Key.Key_Left else -1
                session.show(siblings[(siblings.index(session.version) + step) % len(siblings)])
        elif key in jumps:
            session.show(session.history.versions[outline.order[jumps[key]]])
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        session, before = self.session, self.session.version
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        version = self.version_at(event.pos()) if by_mouse else before
        if version is None:
            return
        session.show(version)
        keys = (
            *EDITS,
            "repeat",
            "create",
            "drop",
            "paste",
            "-",
            *QUERIES,
            "-",
            "annotate",
            "compare",
        )
        menu = self.commands.fill(QMenu(self), keys)
        if version is not before:
            menu.addAction(f"Compare with v{before.id}", lambda: session.compare(before))
        pop_up(menu, event.globalPos() if by_mouse else self.mapToGlobal(self.point_of(version.id)))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            version = self.version_at(event.pos())
            QToolTip.showText(
                event.globalPos(), tooltip(self.about(version) if version else ""), self
            )
            return True
        return super().viewportEvent(event)

    def about(self, version: Version) -> str:
        new = self.session.history._columns.new_nodes[version.id]
        lines = [
            f"v{version.id}  {words.shorten(version.label, 200)}",
            self.session.numbering.describe(version.edit),
            words.count(new, "new node"),
            version.note[:1000],
        ]
        return "\n".join(filter(None, lines))

    def _follow(self) -> None:
        outline, bar = self.session.outline, self.verticalScrollBar()
        page = max(1, int(self.viewport().height() // self.sheet().row_height))
        bar.setRange(0, max(0, len(outline) - page))
        bar.setPageStep(page)
        row = outline.row[self.session.version.id]
        if not -1 <= row - bar.value() <= page:
            bar.setValue(row - page // 2)
        bar.setValue(max(min(bar.value(), row), row - page + 1))
        self.viewport().update()


class VersionsPanel(Panel):
    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__("Versions")
        self.view = VersionsView(session, theme, commands)
        hint = label(
            "Right-click a version to branch from it; Ctrl-click to compare.", "hint", wrap=True
        )
        hint.setContentsMargins(9, 0, 9, 0)
        self.compose(column(self.view, hint), margin=3)
        self.setFocusProxy(self.view)
