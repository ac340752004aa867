"""The structure's canvas as an editor: the pointer and the keys select, and the selection drags."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QInputMethodEvent, QKeyEvent, QMouseEvent

from explorer.core import History, NodeView
from explorer.formats.addresses import Address
from explorer.scene import words
from explorer.scene.primitives import Mark, Shape
from explorer.scene.structure.drop_preview import after_drop
from explorer.scene.structure.pointing import (
    Target,
    TextRange,
    half_target,
    range_of,
    selected_glyph,
    target_at,
    target_on_strip,
)
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.painter import paint_tree
from explorer.scene.tree.strip import paint_foot
from explorer.ui.state.session import Session
from explorer.ui.structure.drags import Drags
from explorer.ui.structure.growth_animation import GrowthAnimation
from explorer.ui.structure.zoom_canvas import ZoomCanvas
from explorer.ui.toolkit.canvas import is_drag
from explorer.ui.toolkit.theme import Theme

_Key, _Held, _Cursor = Qt.Key, Qt.KeyboardModifier, Qt.CursorShape
_ARROWS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down)


class EditCanvas(ZoomCanvas):
    """It shares the session's one caret and selection with the Text panel."""

    keyed = Signal(object)  # a key or input method event, which means what it does in the text
    half_opened = Signal(object, object)  # a box of the DAG, and its half
    menu_wanted = Signal(object, QPoint)  # with the glyph under the pointer, if any

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(session, theme)
        self.drags = Drags(self)
        self.growth = GrowthAnimation(self)
        self._pressed: tuple[QPointF, Target] | None = None  # None while the background is held
        self._extending = False  # whether the held button is selecting along the strip
        self._just_opened = False  # by the last click, so that a second one would hit another box
        self._pointed_gap: TextRange | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)

    @property
    def selected_glyph(self) -> Glyph[NodeView] | None:
        return selected_glyph(self.scene, self.session.selection, self.session.node)

    def box_of(self, node: NodeView, near: TextRange) -> Glyph[NodeView] | None:
        """In the DAG. Where a rule is drawn for each of two strings, the one of `near`."""
        boxes = (g for g in self.scene.glyphs if g.node == node and not g.skipped)
        return max(boxes, key=lambda g: (g.version, g.string) == near[:2], default=None)

    def target_at(self, point: QPointF) -> Target | None:
        return target_at(self.drawing, point.x(), point.y(), self.selected_glyph)

    def x_of(self, selection: TextRange) -> float | None:
        """Of its middle on the strip."""
        left, right = (self.drawing.gap_x(*selection[:2], end) for end in selection[2:])
        return None if left is None or right is None else (left + right) / 2

    def marks(self) -> list[Mark]:
        if not self.scene.glyphs:
            return super().marks()
        drawing, palette, highlights = self.drawing, self.theme.palette, self.highlights
        originals, growing = self.growth.frame(drawing)
        marks = originals + paint_tree(growing, palette, highlights)
        drag, faint = self.drags.current, [self._pointed_gap] if self._pointed_gap else []
        numbering = self.session.numbering
        history: History | None = self.session.history
        if drag and drag.gap and drag.edit() and self.x_of(drag.gap) is not None:
            numbering, history = self.session.positions, None  # the result has no sites yet
            # The tree is still the old one, so it is dimmed above the strip of the result.
            marks.append(Shape("box", 0, 0, self.width(), drawing.floor, f"#a0{palette.card[1:]}"))
            drawing, highlights = after_drop(drawing, drag.source, drag.root, drag.gap, drag.moving)
        elif (caret := self.session.selection).start == caret.stop and not highlights.carets:
            if self.hasFocus():
                highlights = replace(highlights, span=caret, carets=[caret.start])
            else:
                faint.append(caret)
        highlights = replace(highlights, gaps=[gap[:3] for gap in faint])
        return marks + paint_foot(drawing, palette, numbering, highlights, history)

    def tip_at(self, point: QPoint) -> str:
        target = None if self.drags.current else self.target_at(QPointF(point))
        if target and target.kind == "band":
            return "Click to select all of this subtree."
        if target and target.half and target.node:
            advice = "\nClick to draw its rule." if target.half.can_open else ""
            place = self.place_of(*target.range)
            return f"{words.spelling(target.node, 40)}\n{place}{advice}"
        return self.about(target.glyph) if target and target.glyph else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.growth.stop()
        self._just_opened = False
        self.session.hovered.emit(None)
        left, session = event.button() == Qt.MouseButton.LeftButton, self.session
        if left and self.drags.current:  # begun by the Move command; the release drops it
            self.drags.aim(event)
            return
        target = self.target_at(event.position()) if left else None
        if target is None:
            super().mousePressEvent(event)
            return
        self._pressed, selection = (event.position(), target), session.selection
        if event.modifiers() & _Held.ShiftModifier and selection[:2] == target.range[:2]:
            anchor = selection.start if session.elsewhere else session.anchor
            self._pressed = (
                event.position(),
                Target("gap", selection._replace(start=anchor, stop=anchor)),
            )
            self._extend_to(target.range)
        elif not self._holds_selection(target):
            self._select(target)
            self._extending = target.kind in ("gap", "cell")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.drags.current and self._held_at is None:
            self.drags.aim(event)
        elif self._pressed is None:
            super().mouseMoveEvent(event)
            self._show_pointer(None if self._held_at else self.target_at(point))
        elif self._extending:
            self.scroll_towards(point.x())
            if target := target_on_strip(self.drawing, point.x(), self._pressed[1].range):
                self._extend_to(target.range)
        elif is_drag(point - self._pressed[0]) and not self.session.filling_form:
            self._pressed = None
            self._show_pointer(None)
            self.drags.begin()
            self.drags.aim(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, extending = self._pressed, self._extending
        self._pressed, self._extending = None, False
        if self.drags.current and event.button() == Qt.MouseButton.LeftButton:
            self.drags.aim(event)
            self.drags.drop()
        elif pressed is None:
            super().mouseReleaseEvent(event)
        else:
            if not extending:
                self._select(pressed[1])
            self._report()
            self._just_opened = self._open(pressed[1])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._just_opened:
            return
        target = self.target_at(event.position())
        if target is None:
            self.show_all()
        elif self.session.filling_form or target.kind in ("gap", "band") or not target.glyph:
            self.mousePressEvent(event)
        elif target.kind == "node" or target.glyph.folded:
            self.toggled.emit(target.glyph)
        else:  # the second click on a cell may begin a drag
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._show_pointer(None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.drags.cancel()
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            x = self.x_of(self.session.selection) or self.width() / 2
            at = self.mapToGlobal(QPointF(x, self.drawing.floor).toPoint())
            self.menu_wanted.emit(self.selected_glyph, at)
            return
        target = self.target_at(QPointF(event.pos()))
        if target and (self.scene.is_dag or not self.session.selection.holds(target.range)):
            self._select(target)
        self.menu_wanted.emit(target and target.glyph, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, session, glyph = event.key(), self.session, self.selected_glyph or self.current
        entering = key in (_Key.Key_Return, _Key.Key_Enter) and not session.filling_form
        if self.drags.take_key(event):
            return
        sideways = key in _ARROWS[:2] and not event.modifiers() & _Held.ControlModifier
        box = self.twin_of(glyph) if glyph and sideways else None
        if box and box.halves and box.halves[key == _Key.Key_Right].can_open:
            self._select(target := half_target(box, box.halves[key == _Key.Key_Right]))
            self._open(target)
        elif key in _ARROWS and (self.scene.graph or event.modifiers() & _Held.ControlModifier):
            super().keyPressEvent(event)
        elif key in (_Key.Key_Up, _Key.Key_Down):
            self._climb(key == _Key.Key_Up)
        elif entering and session.picking():
            self._report()
        elif entering and glyph and glyph.node == session.node:
            self.toggled.emit(glyph)
        else:
            self.keyed.emit(event)
            self._keep_caret_in_view()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self.drags.take_key(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString():
            self.keyed.emit(event)

    def inputMethodQuery(self, query: Qt.InputMethodQuery) -> Any:
        if query == Qt.InputMethodQuery.ImCursorRectangle:
            return QRectF(self.x_of(self.session.selection) or 0, self.drawing.floor, 1, 28)
        return super().inputMethodQuery(query)

    def choose(self, glyph: Glyph[NodeView] | None) -> None:
        if glyph is None:
            self.current = None
            self.session.select(self.session.caret, self.session.caret)
        else:
            self._select(Target("node", range_of(glyph), glyph))

    def _holds_selection(self, target: Target) -> bool:
        """Whether a press there may begin a drag of the selection, and so must leave it alone."""
        return not self.session.filling_form and self.session.selection.holds(target.range)

    def _select(self, target: Target) -> None:
        """The caret of a longer range stands at its start, which the Text panel then shows."""
        self.current, (start, stop) = target.glyph, target.range[2:]
        if target.half:
            self.current = self.box_of(target.half.place.node, target.range) or target.glyph
        ends = (stop, start) if stop - start > 1 else (start, stop)
        self.session.select_in(*target.range[:2], *ends, target.node)

    def _open(self, target: Target) -> bool:
        """Draw the rule of a half that has no arrow. Returns whether the target is one."""
        if not (target.half and target.half.can_open):
            return False
        self.half_opened.emit(target.glyph, target.half)
        if box := self.box_of(target.half.place.node, target.range):
            self.current = box
            self.bring_into_view(box)
        return True

    def _extend_to(self, end: TextRange) -> None:
        """From the pressed cell or gap to this one, both included."""
        assert self._pressed is not None
        first, self._extending = self._pressed[1].range, True
        ends = (first.stop, end.start) if end.start < first.start else (first.start, end.stop)
        if (min(ends), max(ends)) != self.session.selection[2:]:
            self.session.select_in(*first[:2], *ends)

    def _report(self) -> None:
        """To a query or a form that waits for a position."""
        self.session.pointed.emit(Address(*self.session.selection[:3]))

    def _climb(self, up: bool) -> None:
        """Up: from the caret to its node, its subtree, and the parent. Down goes back."""
        glyph, selection = self.selected_glyph, self.session.selection
        if glyph is None:
            ours = [
                cell for cell in self.scene.cells if (cell.version, cell.string) == selection[:2]
            ]
            here = next(
                (c for c in ours if selection.start < c.cell[1]), ours[-1] if ours else None
            )
            self.choose(here)
            return
        own, whole = range_of(glyph), range_of(glyph, True)
        if selection != (whole if up else own):
            self._select(Target("node", whole if up else own, glyph))
        else:
            self.choose(neighbour := self.neighbour(glyph, 0, -1 if up else 1))
            self.bring_into_view(neighbour)

    def _keep_caret_in_view(self) -> None:
        session = self.session
        x = self.drawing.gap_x(session.version.id, session.name or "", session.caret)
        if x is not None and not 0 <= x <= self.width():
            self.pan(self.width() / 2 - x, 0)

    def _show_pointer(self, target: Target | None) -> None:
        gap = target.range if target and target.kind == "gap" else None
        if target and self._holds_selection(target):
            self.setCursor(_Cursor.OpenHandCursor)
        elif not self.drags.current:
            self.setCursor(_Cursor.IBeamCursor if gap else _Cursor.ArrowCursor)
        if gap != self._pointed_gap:
            self._pointed_gap = gap
            self.update()
