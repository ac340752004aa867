"""The branching graph of versions, drawn a screenful at a time."""

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolTip

from explorer.core import Version
from explorer.core.interface import ledger
from explorer.scene import words
from explorer.scene.primitives import Mark
from explorer.scene.versions.drawing import Sheet, draw_versions
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.commands import EDITS, QUERIES, Commands, pop_up
from explorer.ui.toolkit.paint import paint
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import draw_focus, tooltip


class VersionsView(QAbstractScrollArea):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__()
        session = filters.session
        self.session, self.filters, self.theme, self.commands = session, filters, theme, commands
        self.setAccessibleName("Version graph")
        self.setMinimumWidth(150)
        filters.changed.connect(self.viewport().update)
        filters.lighted.connect(self.viewport().update)
        filters.refolded.connect(self._refolded)
        for signal in (session.shown, theme.changed):
            signal.connect(self.follow)
        session.edited.connect(self.viewport().update)

    def sheet(self) -> Sheet:
        session, scale = self.session, self.theme.scale
        rows = int(self.viewport().height() / (30 * scale)) + 2
        compared = session.compared.id if session.compared else None
        top, colouring = self.verticalScrollBar().value(), self.filters.colouring
        return Sheet(
            self.viewport().width(),
            top,
            rows,
            session.version.id,
            compared,
            scale,
            self.filters.rotations,
            colouring.tint if colouring else None,
            self.filters.lit,
        )

    def marks(self) -> list[Mark]:
        return draw_versions(
            self.session.outline, self.sheet(), self.theme.palette, self.session.numbering
        )

    def point_of(self, version: int) -> QPoint:
        outline = self.session.outline
        line = outline.folds.line_of(outline.row[version])
        return QPoint(self.viewport().width() // 2, round(self.sheet().y(line)))

    def rows_at(self, point: QPoint) -> range:
        sheet, outline = self.sheet(), self.session.outline
        line = sheet.top + int(point.y() // sheet.row_height)
        return (
            outline.folds.rows_of(line)
            if 0 <= line < outline.folds.lines(len(outline))
            else range(0)
        )

    def version_at(self, point: QPoint) -> Version | None:
        rows, outline = self.rows_at(point), self.session.outline
        return outline.history.versions[outline.order[rows[0]]] if len(rows) == 1 else None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            paint(painter, self.marks())
            if self.hasFocus():
                draw_focus(painter, self.viewport(), self.theme.palette.line)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height():
            self.follow()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        version = self.version_at(event.position().toPoint())
        if len(rows := self.rows_at(event.position().toPoint())) > 1:
            self.session.outline.folds.unfold(rows.start, rows.stop)
            self.measure()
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
            "lce all",
            "-",
            "annotate",
            "bookmark",
            "compare",
            "sharing",
            "-",
            "fold subtree",
            "unfold subtree",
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
        new = ledger(self.session.history).new_nodes[version.id]
        lines = [
            f"v{version.id}  {words.shorten(version.label, 200)}",
            self.session.numbering.describe(version.edit),
            words.count(new, "new node"),
            version.note[:1000],
        ]
        return "\n".join(filter(None, lines))

    def measure(self) -> None:
        outline, bar = self.session.outline, self.verticalScrollBar()
        page = max(1, int(self.viewport().height() // self.sheet().row_height))
        bar.setRange(0, max(0, outline.folds.lines(len(outline)) - page))
        bar.setPageStep(page)
        self.viewport().update()

    def _refolded(self) -> None:
        self.follow()
        if self.filters.matches is not None:
            self.verticalScrollBar().setValue(0)

    def follow(self) -> None:
        """Bring the selected version into view."""
        outline, bar = self.session.outline, self.verticalScrollBar()
        row = outline.row[self.session.version.id]
        outline.folds.unfold(row, row + 1)
        self.measure()
        row, page = outline.folds.line_of(row), bar.pageStep()
        if not -1 <= row - bar.value() <= page:
            bar.setValue(row - page // 2)
        bar.setValue(max(min(bar.value(), row), row - page + 1))
        self.viewport().update()
