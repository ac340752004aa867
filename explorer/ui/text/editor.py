"""The editor: keys, mouse and input methods turned into selections and edits."""

from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QFocusEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
)
from PySide6.QtWidgets import QApplication, QMenu

from explorer.core import Insert, Move, Slice
from explorer.core.interface import spell
from explorer.formats.addresses import Address
from explorer.ui.state.keystroke_edits import KeystrokeEdits, splice
from explorer.ui.text.view import TextView
from explorer.ui.toolkit import keyboard
from explorer.ui.toolkit.commands import EDITS, QUERIES, Commands, pop_up
from explorer.ui.toolkit.theme import Theme

_Key = QKeySequence.StandardKey
_MOVES = {  # the key that moves the caret, and the one that selects on the way
    "left": (_Key.MoveToPreviousChar, _Key.SelectPreviousChar),
    "right": (_Key.MoveToNextChar, _Key.SelectNextChar),
    "word left": (_Key.MoveToPreviousWord, _Key.SelectPreviousWord),
    "word right": (_Key.MoveToNextWord, _Key.SelectNextWord),
    "up": (_Key.MoveToPreviousLine, _Key.SelectPreviousLine),
    "down": (_Key.MoveToNextLine, _Key.SelectNextLine),
    "page up": (_Key.MoveToPreviousPage, _Key.SelectPreviousPage),
    "page down": (_Key.MoveToNextPage, _Key.SelectNextPage),
    "home": (_Key.MoveToStartOfLine, _Key.SelectStartOfLine),
    "end": (_Key.MoveToEndOfLine, _Key.SelectEndOfLine),
    "first": (_Key.MoveToStartOfDocument, _Key.SelectStartOfDocument),
    "last": (_Key.MoveToEndOfDocument, _Key.SelectEndOfDocument),
}
_MENU = (
    *("cut", "copy", "paste", "select all", "-", *EDITS, "-"),
    *(*QUERIES, "lce all", "-", "who changed", "origins"),
)
_NEARBY = 256
_Held = Qt.KeyboardModifier
_CHORDS = _Held.ControlModifier | _Held.AltModifier | _Held.MetaModifier


class TextEditor(TextView):
    def __init__(self, keystrokes: KeystrokeEdits, theme: Theme, commands: Commands) -> None:
        super().__init__(theme)
        self.keystrokes, self.session, self.commands = keystrokes, keystrokes.session, commands
        self._drag_start: QPoint | None = None  # where a drag of the selection may begin
        self._drop: int | None = None
        self._selecting = False
        self._tab_moves_focus = True  # until the user has clicked or typed here
        self._column: float | None = None
        self._preedit = ""
        self.overlays.append(self._draw_caret)
        self.setAccessibleName("Text editor")
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.setAcceptDrops(True)
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)

    def focusInEvent(self, event: QFocusEvent) -> None:
        reasons = Qt.FocusReason
        if event.reason() not in (reasons.ActiveWindowFocusReason, reasons.PopupFocusReason):
            self._tab_moves_focus = True
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusNextPrevChild(self, next: bool) -> bool:
        return (self._tab_moves_focus or not next) and super().focusNextPrevChild(next)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.session.jobs.locked:
            self.session.backlog.holds(partial(self.keyPressEvent, event.clone()))
            return
        key, (start, stop) = event.key(), self.session.span
        for way, (moving, selecting) in _MOVES.items():
            if event.matches(moving) or event.matches(selecting):
                self._move(way, event.matches(selecting))
                return
        plain = not event.modifiers() & _CHORDS  # which lets a tab through
        typing = plain or keyboard.types_text(keyboard.PLATFORM, event)
        if key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            if start == stop:
                word = event.matches(_Key.DeleteStartOfWord) or event.matches(_Key.DeleteEndOfWord)
                way = "left" if key == Qt.Key.Key_Backspace else "right"
                start, stop = sorted((start, self._goal(f"word {way}" if word else way)))
            self.keystrokes.type(start, stop, "")
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._enter(start, stop)
        elif event.text() and typing and key not in (Qt.Key.Key_Escape, Qt.Key.Key_Backtab):
            self.keystrokes.type(start, stop, event.text())
        else:
            event.ignore()
            return
        self._tab_moves_focus, self._column = False, None

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if self.session.jobs.locked:
            self.session.backlog.holds(partial(self.inputMethodEvent, event.clone()))
            return
        self._preedit = event.preeditString()
        start, stop = self.session.span
        if event.replacementLength():
            paragraph = self.rows.paragraph(start)
            first = max(0, paragraph.unit(start) + event.replacementStart())
            last = min(first + event.replacementLength(), paragraph.unit(paragraph.stop))
            start, stop = paragraph.position(min(first, last)), paragraph.position(last)
        if event.commitString() or event.replacementLength():
            self.keystrokes.type(start, stop, event.commitString())
        self.viewport().update()

    def inputMethodQuery(self, query: Qt.InputMethodQuery) -> Any:
        kinds, session = Qt.InputMethodQuery, self.session
        paragraph = self.rows.paragraph(min(session.caret, self._length))
        if query == kinds.ImCursorRectangle:
            return self.caret_box(session.caret) or QRectF()
        if query == kinds.ImSurroundingText:
            return paragraph.layout.text()
        if query in (kinds.ImCursorPosition, kinds.ImAnchorPosition):
            return paragraph.unit(
                session.caret if query == kinds.ImCursorPosition else session.anchor
            )
        return super().inputMethodQuery(query)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        session, point = self.session, event.position().toPoint()
        self._tab_moves_focus, self._column = False, None
        at = self.position_at(point)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            session.select(session.anchor, at)
        elif self._is_inside_selection(point):
            self._drag_start = point
            return
        else:
            session.select(at, at)
        self._selecting = True

    def _is_inside_selection(self, point: QPoint) -> bool:
        """False at its very edge, where a press starts a new selection and not a drag."""
        start, stop = self.session.span
        if not start <= self.position_at(point, True) < stop:
            return False
        gap = self.position_at(point)
        edge = self.caret_box(gap) if gap in (start, stop) else None
        return edge is None or (
            stop == self.rows.symbols.step(start, True)
            and abs(point.x() - edge.x()) > self.rows.cell / 3
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._selecting:
            self.session.select(self.session.anchor, self.position_at(point))
        elif self._drag_start is not None and (
            self._drop is not None
            or (point - self._drag_start).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._drop = self.position_at(point)
            self.reveal(self._drop)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        session, point = self.session, event.position().toPoint()
        pressed, drop = self._selecting or self._drag_start is not None, self._drop
        if self._drag_start is not None and drop is None:
            session.select(self.position_at(point), self.position_at(point))
        self._drag_start, self._drop, self._selecting = None, None, False
        self.viewport().update()
        start, stop = session.span
        if not pressed or session.name is None:
            return
        if drop is None:
            at = start if start < stop else self.position_at(point, True)
            session.pointed.emit(Address(session.version.id, session.name, at))
        elif event.modifiers() & keyboard.copying_modifier(keyboard.PLATFORM):
            session.apply(Insert(session.name, drop, Slice(session.name, start, stop)))
        elif not start <= drop <= stop:
            session.apply(
                Move(session.name, start, stop, drop if drop < start else drop - stop + start)
            )

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        at = self.position_at(event.position().toPoint(), True)
        self.session.select(*self.rows.symbols.word(at))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        start, stop = self.session.span
        at = self.position_at(event.pos(), True)
        if event.reason() == QContextMenuEvent.Reason.Mouse and not start <= at < stop:
            self.session.select(at, at)
        pop_up(self.commands.fill(QMenu(self), _MENU), event.globalPos())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.setAccepted(event.mimeData().hasText() and not event.mimeData().hasUrls())

    def dropEvent(self, event: QDropEvent) -> None:
        if event.mimeData().hasUrls():
            event.ignore()
            return
        at = self.position_at(event.position().toPoint())
        self.session.apply(splice(self.session.name, at, at, event.mimeData().text()))
        event.acceptProposedAction()

    def _enter(self, start: int, stop: int) -> None:
        """Answer a query that waits for a position, or end the line as the lines nearby end."""
        session = self.session
        if session.picking() and session.name is not None:
            session.pointed.emit(Address(session.version.id, session.name, start))
            return
        before = spell(self._root, max(0, start - _NEARBY), start)
        after = spell(self._root, start, min(self._length, start + _NEARBY))
        nearby = after[: after.find("\n") + 1] or before[: before.rfind("\n") + 1]
        crlf = nearby.endswith("\r\n") and not before.endswith("\r")
        self.keystrokes.type(start, stop, "\r\n" if crlf else "\n")

    def _goal(self, way: str) -> int:
        caret, length = self.session.caret, self._length
        row = self.rows.at(caret)
        steps = {"up": -1, "down": 1, "page up": -self.page, "page down": self.page}
        if way in steps:
            self._column = row.x(caret) if self._column is None else self._column
            return self.rows.step(row, steps[way]).position_at(self._column)
        self._column = None
        if way in ("left", "right"):
            return self.rows.symbols.step(caret, way == "right")
        if way.startswith("word"):
            return self.rows.symbols.word_step(caret, way == "word right")
        return {"home": row.start, "end": row.end, "first": 0, "last": length}[way]

    def _move(self, way: str, selecting: bool) -> None:
        session, (start, stop) = self.session, self.session.span
        goal = self._goal(way)
        if start < stop and not selecting and way in ("left", "right"):
            goal = start if way == "left" else stop
        session.select(session.anchor if selecting else goal, goal)

    def _draw_caret(self, painter: QPainter) -> None:
        palette = self.theme.palette
        box = self.caret_box(self.session.caret if self._drop is None else self._drop)
        if box is None:
            return
        if not self._length and not self._preedit:
            painter.setPen(QColor(palette.muted))
            painter.drawText(
                box.adjusted(6, 0, self.width(), 0),
                Qt.AlignmentFlag.AlignVCenter,
                "Type or paste text here, or drop a file on the window.",
            )
        if self._preedit:
            underlined = self.rows.font.__copy__()
            underlined.setUnderline(True)
            painter.setFont(underlined)
            box.setWidth(painter.fontMetrics().horizontalAdvance(self._preedit) + 2)
            painter.fillRect(box, QColor(palette.warning_wash))
            painter.setPen(QColor(palette.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._preedit)
        else:
            painter.fillRect(box, QColor(palette.text if self.hasFocus() else palette.line))
