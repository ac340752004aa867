"""Rings and arrows drawn over the window, at whatever a lesson points at."""

from collections.abc import Sequence

from PySide6.QtCore import QMargins, QPoint, QRect, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolButton, QWidget

from explorer.core.interface import left_size
from explorer.lab.teaching.lesson_file import BAR, BUTTONS, Pointer
from explorer.ui.teaching.window_parts import WindowParts

COLOURS = {False: "#7c3aed", True: "#b794ff"}  # light and dark; no role or selection is violet
_MOVED_MENUS = {"go": "Edit"}  # which lesson files may still name
_ROOMY = ("panel", "button", "menu", "version")  # elsewhere a glow would hide the labels nearby


class Spotlight(QWidget):
    """A transparent sheet over the window, which lets clicks through."""

    def __init__(self, window: WindowParts) -> None:
        super().__init__(window.widget)
        self._window = window
        self._pointers: Sequence[Pointer] = ()
        self._whose = 0, ""  # the version and the string whose cells and gaps are meant
        self.rings: list[QRect] = []
        self._kinds: list[str] = []  # of the rings
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        # Targets move with every pan, scroll, animation and panel drag, and few of those signal.
        self._timer = QTimer(self, interval=60)
        self._timer.timeout.connect(self.follow)
        self.show()

    def point_at(self, pointers: Sequence[Pointer]) -> None:
        self._pointers, session = pointers, self._window.session
        self._whose = session.version.id, session.name or ""
        panels = self._window.landmarks()
        for pointer in pointers:
            key = {"version": "versions", "text": "text"}.get(pointer.kind, pointer.target)
            if (panel := panels.get(key)) in self._window.panels:
                panel.show()
            if pointer.kind == "version" and int(pointer.target) < len(session.outline):
                self._window.versions.view.bring(int(pointer.target))
        (self._timer.start if pointers else self._timer.stop)()
        self.follow()

    def follow(self) -> None:
        found = [(p.kind, ring) for p in self._pointers if (ring := self._ring(p))]
        self._kinds, rings = [kind for kind, _ in found], [ring for _, ring in found]
        if rings != self.rings or self.size() != self._window.widget.size():
            self.rings = rings
            self.setGeometry(self._window.widget.rect())
            self.raise_()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(COLOURS[self._window.theme.palette.dark])
        glow = QColor(colour)
        glow.setAlpha(55)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for kind, ring in zip(self._kinds, self.rings, strict=True):
                if kind in _ROOMY:
                    painter.setPen(QPen(glow, 8))
                    painter.drawRoundedRect(ring, 7, 7)
                painter.setPen(QPen(colour, 2.5))
                painter.setBrush(colour if kind == "gap" else Qt.BrushStyle.NoBrush)
                if kind == "gap":
                    box = QRectF(ring).adjusted(1, 1, -1, -1)
                    tip = (box.bottomLeft() + box.bottomRight()) / 2
                    painter.drawPolygon([box.topLeft(), box.topRight(), tip])
                elif kind == "node":
                    corner = ring.height() / 2
                    painter.drawRoundedRect(ring, corner, corner)
                else:
                    corner = 7 if kind in _ROOMY else 4
                    painter.drawRoundedRect(ring, corner, corner)
                painter.setBrush(Qt.BrushStyle.NoBrush)

    def _ring(self, pointer: Pointer) -> QRect | None:
        widget, box = self._find(pointer.kind, pointer.target)
        if widget is None or not widget.isVisible() or widget.window() is not self._window.widget:
            return None
        box = (widget.rect() if box is None else box) & widget.visibleRegion().boundingRect()
        if box.isEmpty():
            return None
        return box.translated(widget.mapTo(self._window.widget, QPoint())) + QMargins(1, 1, 1, 1)

    def _find(self, kind: str, target: str) -> tuple[QWidget | None, QRect | None]:
        window, session = self._window, self._window.session
        if kind == "panel":
            return self._window.landmarks()[target], None
        if kind == "button":
            action = window.commands[BUTTONS[target]]
            buttons = window.widget.findChildren(QToolButton)
            return next((b for b in buttons if b.defaultAction() is action), None), None
        if kind == "bar":
            button = window.structure.bar.buttons[BAR[target]]
            return button, button.rect() - QMargins(1, 2, 1, 2)
        if (kind, target) == ("menu", "examples"):  # a submenu, which the toolbar also opens
            return window.widget.findChild(QToolButton, "Examples"), None
        if kind == "menu":
            bar, title = window.widget.menuBar(), _MOVED_MENUS.get(target, target.capitalize())
            return bar, bar.actionGeometry(window.menus[title].menuAction())
        number = int(target)
        if kind == "version" and number < len(session.outline):
            graph = window.versions.view
            return graph.viewport(), graph.box_of(number) + QMargins(2, 2, 2, 2)
        editor, view = window.text.editor, window.structure.view
        if kind == "text" and number <= session.length and (symbol := editor.symbol_box(number)):
            # Below the character: a ring around it would hide its neighbours.
            below = symbol.toRect().bottomLeft() + QPoint(1, 4)
            return editor.viewport(), QRect(below, QSize(int(symbol.width()) - 2, 2))
        if kind == "node" and (glyph := self._glyph_point(number)):
            reach = int(view.drawing.style.radius) - 1  # its own outline; its balance is next to it
            return view, QRect(glyph, glyph) + QMargins(reach, reach, reach, reach)
        if kind in ("cell", "gap") and (box := self._on_strip(kind, number)):
            return view, box.toRect()
        return None, None

    def _on_strip(self, kind: str, position: int) -> QRectF | None:
        """A cell's own outline, or the room for an arrow above a gap that is not folded away."""
        drawing = self._window.structure.view.drawing
        for cell in drawing.scene.cells:
            if (cell.version, cell.string) != self._whose:
                continue
            (low, high), (left, right) = cell.cell, drawing.span(cell)
            if kind == "cell" and low <= position < high:
                box = QRectF(left, drawing.floor, right - left, 2 * drawing.style.cell)
                return box.adjusted(2, 1, -2, -1)
            if kind == "gap" and low < high and position in (low, high):
                return QRectF((left if position == low else right) - 4, drawing.floor - 12, 8, 8)
        return None

    def _glyph_point(self, position: int) -> QPoint | None:
        """Of the node that holds a character, or else of the triangle that hides it."""
        session, view = self._window.session, self._window.structure.view
        node, start = session.string.root if session.string else None, 0
        while node is not None:
            own = start + left_size(node)
            holds = node.char is not None and own == position
            for glyph in view.scene.glyphs:
                here = (glyph.version, glyph.start) == (session.version.id, start)
                if glyph.node == node and (here or not glyph.placed) and (holds or glyph.folded):
                    return view.point_of(glyph)
            if position < own:
                node = node.left
            else:
                start = own + (node.char is not None)
                node = None if holds else node.right
        return None
