"""A seeded monkey. pytest-qt fails the test on any exception in a slot and on any Qt warning."""

import random
from collections import Counter

import pytest
import reference
from effort import EFFORT
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu, QMessageBox, QWidget

from explorer.ui.toolkit.form import Form

ACTIONS = 300
# These leave the history under test, write files or start other windows and processes.
LEFT_OUT = (
    "quit",
    "new",
    "open",
    "import",
    "recover",
    "save",
    "string as",
    "example",
    "lesson",
    "exercise",
    "page lab",
    "own code",
    "own tree",
    "figure",
    "export",
)
KEYS = [
    "Left",
    "Right",
    "Up",
    "Down",
    "Home",
    "End",
    "PgUp",
    "PgDown",
    "Backspace",
    "Del",
    "Return",
    "Shift+Left",
    "Shift+Right",
    "Shift+Up",
    "Ctrl+Right",
    "Ctrl+Backspace",
    "Esc",
    "Tab",
    "Space",
]
TEXTS = ["a", "b", "ab", " ", "\n", "\r\n", "\0", "😀", "<b>", "שלום", "\xa0", "abracadabra" * 9]
FIELDS = ["0", "1", "2", "3", "5", "9", "40", "-1", "", "x", "t", "s", "last", "<i>"]
MODIFIERS = [Qt.KeyboardModifier.NoModifier] * 4 + [
    Qt.KeyboardModifier.ControlModifier,
    Qt.KeyboardModifier.ShiftModifier,
]


class Monkey:
    def __init__(self, ui, seed):
        self.ui, self.rng = ui, random.Random(seed)
        self.commands = [a for c, a in ui.window.commands if not c.key.startswith(LEFT_OUT)]

    def target(self):
        window = self.ui.window
        widgets = [
            self.ui.graph.viewport(),
            self.ui.editor.viewport(),
            window.structure.canvas,
            window.structure.canvas,
            window.structure.rules.viewport(),
            window.steps_bar.timeline,
            window.steps_bar.edits,
            window.steps_bar.strip.onward,
            *window.steps_bar.strip.cases.values(),
            window.versions.player.slider,
            *(
                w
                for page in window.centre.made.values()
                for w in page.findChildren(QWidget)
                if w.accessibleName().startswith(("Overview", "Both", "Compared"))
            ),
        ]
        return self.rng.choice(
            [widget for widget in widgets if widget.isVisible()] or [window.statusBar()]
        )

    def point(self, widget):
        glyphs = getattr(getattr(widget, "scene", None), "glyphs", None)
        if glyphs and self.rng.random() < 0.7:
            point = widget.point_of(self.rng.choice(glyphs))
            if widget.rect().contains(point):
                return point
        return QPoint(self.rng.randint(1, widget.width()), self.rng.randint(1, widget.height()))

    def click(self):
        self.ui.click(widget := self.target(), self.point(widget), self.rng.choice(MODIFIERS))

    def double_click(self):
        self.ui.double_click(widget := self.target(), self.point(widget))

    def drag(self):
        self.ui.drag(
            widget := self.target(),
            self.point(widget),
            self.point(widget),
            self.rng.choice(MODIFIERS),
        )

    def wheel(self):
        widget, turn = self.target(), QPoint(0, self.rng.choice([-360, -120, 120, 600]))
        at, phase = QPointF(self.point(widget)), Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(
            widget,
            QWheelEvent(
                at, at, QPoint(), turn, Qt.MouseButton.NoButton, MODIFIERS[0], phase, False
            ),
        )

    def menu(self):
        point = self.point(widget := self.target())
        QApplication.sendEvent(
            widget,
            QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point)),
        )

    def key(self):
        self.ui.keys(self.rng.choice(KEYS))

    def type(self):
        self.ui.editor.setFocus()
        if self.ui.editor.hasFocus():
            self.ui.type(self.rng.choice(TEXTS[:-1]))

    def paste(self):
        QApplication.clipboard().setText(self.rng.choice(TEXTS))
        self.ui.window.commands["paste"].trigger()

    def pause(self):
        self.ui.pause()

    def command(self):
        self.rng.choice(self.commands).trigger()

    def answer(self):
        """Deal with whatever has popped up."""
        rng = self.rng
        while popup := QApplication.activePopupWidget():
            while isinstance(popup, QMenu) and popup.actions():
                action = rng.choice(popup.actions())
                below = next(
                    (m for m in popup.findChildren(QMenu) if m.menuAction() is action), None
                )
                if below is None:
                    QApplication.activePopupWidget().close()
                    action.trigger()
                    break
                popup = below
            else:
                QTest.keyClick(
                    popup.search, rng.choice([Qt.Key.Key_Escape, Qt.Key.Key_Return])
                ) if "string" in popup.search.accessibleName() else popup.close()
        for dialog in self.ui.window.findChildren(QDialog):
            if isinstance(dialog, Form) and dialog.isVisible():
                for key, field in dialog.fields.items():
                    if rng.random() < 0.3 or not field.text():
                        field.setText(rng.choice(TEXTS if key == "text" else FIELDS))
                if "versions" in dialog.fields:
                    dialog.fields["versions"].setText("5")
                growing = self.ui.session.length > 2000 and "times" in dialog.fields
                dialog.accept() if dialog.ok.isEnabled() and not growing else dialog.reject()
            elif isinstance(dialog, QMessageBox) and dialog.isVisible():
                rng.choice(dialog.buttons()).click()
            elif dialog.isVisible():
                assert not isinstance(dialog, QFileDialog), dialog.windowTitle()
                dialog.close()
        self.ui.window.activateWindow()
        self.ui.settle()


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_random_gestures_leave_every_version_right(ui, seed):
    monkey, done = Monkey(ui, seed), Counter()
    weights = {
        "command": 9,
        "click": 4,
        "key": 3,
        "type": 2,
        "menu": 2,
        "pause": 4,
        "drag": 1,
        "wheel": 1,
        "double_click": 1,
        "paste": 0.5,
    }
    for step, gesture in enumerate(monkey.rng.choices(list(weights), weights.values(), k=ACTIONS)):
        if step % 100 == 0:
            ui.press(f"engine {('avl', 'grammar', 'splay')[(seed + step // 100) % 3]}")
        getattr(monkey, gesture)()
        monkey.answer()
        done[ui.session.history.forest.engine] += 1
    texts = [{}]
    for version in ui.versions[1:]:
        texts.append(reference.edited(texts[version.parent.id], version.edit, texts))
        assert reference.texts_of(version) == texts[-1]
        for string in version.strings.values():
            string.check()
    assert len(texts) > 30
    assert len(done) == 3
