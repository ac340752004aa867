"""Works the real window with mouse and key events, as a person would."""

from clocks import timer_is_due
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QToolButton

from explorer.scene.versions.outline import Outline
from explorer.ui.toolkit.form import Form

LEFT = Qt.MouseButton.LeftButton
CTRL = Qt.KeyboardModifier.ControlModifier
PLAIN = Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, window):
        self.window = window
        self.session = window.session
        self.editor = window.text.editor
        self.canvas = window.structure.view
        self.graph = window.versions.view

    @property
    def text(self):
        return str(self.session.string)

    @property
    def versions(self):
        return self.session.history.versions

    def settle(self):
        """Until two turns in a row leave nothing to do. The panels take a few to share out room."""
        quiet = 0
        for _ in range(50):
            self.window.jobs.finish()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            quiet = 0 if timer_is_due() else quiet + 1
            if quiet == 2:
                return
        raise AssertionError("the window does not come to rest")

    def pause(self):
        """As if the user did nothing for a while: what waits for a pause now happens."""
        for timer in self.window.findChildren(QTimer):
            if timer.isActive() and timer.isSingleShot():
                timer.stop()
                timer.timeout.emit()
        self.settle()

    def open(self, version):
        self.session.open(Outline(version.history), version.id)
        self.settle()

    def keys(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))
            self.settle()

    def type(self, text):
        for char in text:
            key = Qt.Key.Key_Return if char == "\n" else Qt.Key.Key_unknown
            event = QKeyEvent(QEvent.Type.KeyPress, key, PLAIN, char)
            assert QApplication.focusWidget(), "the key would be lost"
            QApplication.sendEvent(QApplication.focusWidget(), event)
        self.settle()

    def click(self, widget, point=None, modifier=PLAIN):
        QTest.mouseClick(widget, LEFT, modifier, point or widget.rect().center())
        self.settle()

    def double_click(self, widget, point):
        QTest.mouseDClick(widget, LEFT, PLAIN, point)
        QTest.mouseRelease(widget, LEFT, PLAIN, point)  # which QTest leaves out
        self.settle()

    def drag(self, widget, start, end, modifier=PLAIN):
        QTest.mousePress(widget, LEFT, PLAIN, start)
        QTest.mouseMove(widget, (start + end) / 2)
        QTest.mouseMove(widget, end)
        QTest.mouseRelease(widget, LEFT, modifier, end)
        self.settle()

    def press(self, command):
        """Click the button of a command."""
        action = self.window.commands[command]
        buttons = self.window.findChildren(QToolButton)
        self.click(next(b for b in buttons if b.defaultAction() is action and b.isVisible()))

    def click_version(self, number, modifier=PLAIN):
        self.click(self.graph.viewport(), self.graph.point_of(number), modifier)

    def gap(self, position):
        """The point in the editor just inside the character at a position."""
        return self.editor.caret_box(position).center().toPoint() + QPoint(1, 0)

    def click_text(self, position):
        self.click(self.editor.viewport(), self.gap(position))

    def select_text(self, start, stop):
        self.click_text(stop)
        self.drag(self.editor.viewport(), self.gap(start), self.gap(stop))

    def glyph(self, **wanted):
        glyphs = self.canvas.scene.glyphs
        return next(g for g in glyphs if all(getattr(g, k) == v for k, v in wanted.items()))

    def cell(self, position, version=None, name=None):
        """The middle of the cell of the picture's strip that holds a position."""
        whose = self.session.version.id if version is None else version, name or self.session.name
        cells = (c for c in self.canvas.scene.cells if (c.version, c.string) == whose)
        cell = next(c for c in cells if c.cell[0] <= position < c.cell[1])
        return QPoint(round(self.canvas.drawing.point(cell)[0]), round(self.canvas.camera.strip))

    def between(self, position, version=None, name=None):
        """The point of the picture's strip at the gap before a position."""
        version = self.session.version.id if version is None else version
        x = self.canvas.drawing.gap_x(version, name or self.session.name, position)
        return QPoint(round(x), round(self.canvas.camera.strip))

    def click_glyph(self, glyph):
        self.click(self.canvas, self.canvas.point_of(glyph))

    def double_click_glyph(self, glyph):
        self.double_click(self.canvas, self.canvas.point_of(glyph))

    def menu(self, widget, point, *titles):
        """Right-click, then click through the entries that start with the titles."""
        # Qt 6.8 takes no click in a menu unless it knows where the pointer came from.
        QTest.mouseMove(self.window.windowHandle(), widget.mapTo(self.window, point))
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
        QApplication.sendEvent(widget, event)
        for title in titles:
            menu = QApplication.activePopupWidget()
            action = next(a for a in menu.actions() if a.text().startswith(title))
            # Not by QAction.menu(), with which PySide 6.8 loses the submenu.
            below = [sub for sub in menu.findChildren(QMenu) if sub.menuAction() is action]
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
            if below and not below[0].isVisible():  # it opens after a delay
                QTest.keyClick(menu, Qt.Key.Key_Right)
        self.settle()

    @property
    def form(self):
        return next(form for form in self.window.findChildren(Form) if form.isVisible())

    def fill(self, **values):
        for key, value in values.items():
            field = self.form.fields[key]
            field.selectAll()
            QTest.keyClicks(field, str(value))

    def submit(self, **values):
        self.fill(**values)
        assert self.form.ok.isEnabled(), self.form.outcome.text()
        self.click(self.form.ok)
        self.window.activateWindow()
        self.settle()

    @property
    def box(self):
        return next((b for b in self.window.findChildren(QMessageBox) if b.isVisible()), None)

    def answer(self, title):
        """Click a button of the message box."""
        self.click(next(b for b in self.box.buttons() if title in b.text().replace("&", "")))
        self.window.activateWindow()
        self.settle()
