"""The bar under the selection, with what can be done there, and the right-click menu like it."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QWidget

from explorer.core import NodeView
from explorer.scene.structure.pointing import range_of
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.words import is_sequence, shorten
from explorer.ui.state.range_drag import RangeDrag
from explorer.ui.structure.edit_canvas import EditCanvas
from explorer.ui.structure.legend import Legend
from explorer.ui.structure.selection_commands import AT_A_CARET, ON_A_RANGE, selection_commands
from explorer.ui.toolkit import keyboard
from explorer.ui.toolkit.commands import EDITS, QUERIES, Commands, pop_up
from explorer.ui.toolkit.widgets import Readout, button, row

_HEIGHT, _MOST_NAMES = 23, 4
_IN_A_SEQUENCE = (*AT_A_CARET, "recombine")


class SelectionBar(QFrame):
    """It shows while the picture has the keys, in the row of the key to the signs."""

    def __init__(self, panel: QWidget, canvas: EditCanvas, key: Legend, commands: Commands) -> None:
        super().__init__(panel)
        self.setAccessibleName("What can be done at the selection")
        self.canvas, self.session, self.commands, self._key = canvas, canvas.session, commands, key
        self._asking = False  # for the text to insert
        commands.add(*selection_commands(self.session, self._ask_for_text, canvas.drags.begin))
        self.buttons = {key: button(commands[key]) for key in (*_IN_A_SEQUENCE, *ON_A_RANGE)}
        lce = QAction(commands["lce"].text(), self, toolTip=commands["lce"].toolTip())
        lce.triggered.connect(commands["lce"].trigger)
        self.buttons["lce"].setDefaultAction(lce)  # with more words than it has on the toolbar
        self.buttons["lce"].removeAction(commands["lce"])
        self.message = Readout()
        self.names = [Readout() for _ in range(_MOST_NAMES)]  # of strings, to drop on
        for number, name in enumerate(self.names):
            canvas.drags.targets[name] = partial(self._string_at, number)
        self.setLayout(row(*self.names, self.message, *self.buttons.values(), spacing=4))
        self._state: object = None
        self.hide()
        for signal in (
            self.session.selected,
            self.session.noticed,
            canvas.drags.changed,
            canvas.moved,
        ):
            signal.connect(self.refresh)
        self.session.selected.connect(self._stop_asking)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self.refresh)
        canvas.theme.changed.connect(self._restyle)
        canvas.menu_wanted.connect(self._menu)

    def refresh(self) -> None:
        canvas, session, drag = self.canvas, self.session, self.canvas.drags.current
        focus = self.window().focusWidget()
        focused = focus is canvas or (focus is not None and self.isAncestorOf(focus))
        wanted = canvas.isVisible() and bool(drag or (focused and session.has_string()))
        canvas.shows_own_focus = wanted and not session.filling_form
        if not canvas.shows_own_focus:
            self._key.keep_clear(None)
            self.hide()
            return
        message, names = self._message(drag), self._other_strings() if drag else []
        keys = () if message else self._offered()
        if (message, names, keys) != self._state:
            self._state = message, names, keys
            for label, text in zip(
                (self.message, *self.names), [message, *names, *[""] * _MOST_NAMES], strict=False
            ):
                label.setText(f" {text} ")
                label.setVisible(bool(text))
            for key, each in self.buttons.items():
                each.setVisible(key in keys)
            self.resize(min(self.sizeHint().width(), canvas.width()), _HEIGHT)
        middle = canvas.x_of(session.selection)
        if drag:  # names to drop on must stay where they are
            middle = 0 if names else None
        x = (canvas.width() / 2 if middle is None else middle) - self.width() / 2
        corner = QPoint(round(max(0, min(x, canvas.width() - self.width()))), canvas.height() - 5)
        self.move(canvas.mapTo(self.parentWidget() or self, corner))
        self._key.keep_clear((corner.x(), corner.x() + self.width()))
        self.show()
        self.raise_()

    def _offered(self) -> tuple[str, ...]:
        session = self.session
        if session.has_range():
            return ON_A_RANGE
        return _IN_A_SEQUENCE if session.string and is_sequence(session.string) else AT_A_CARET

    def _message(self, drag: RangeDrag | None) -> str:
        session = self.session
        if drag is None:
            if session.picking():
                return "Click the other position, in any version"
            return "Type the new text now" if self._asking else ""
        edit, copy = drag.edit(), "Option" if keyboard.PLATFORM == "darwin" else "Ctrl"
        if edit is None or drag.gap is None:
            what = "Choose a gap, or a version"
        else:
            what = session.numbering.caption(edit, session.history.versions[drag.gap.version])
            what = what[0].upper() + what[1:]
            if drag.gap.version != drag.source.version:
                what += f", in v{drag.gap.version}"
        hint = f"{copy} copies · " if drag.gap is None or drag.moving else ""
        if any(cell.folded for cell in self.canvas.scene.cells):
            hint += "the wheel unfolds · "
        return f"{shorten(what, 56)} · {hint}Esc cancels"

    def _other_strings(self) -> list[str]:
        strings = self.session.version.strings
        return [
            f"onto {shorten(name, 8)}" for name in islice(strings, _MOST_NAMES) if len(strings) > 1
        ]

    def _string_at(self, number: int, point: QPoint) -> tuple[int, str] | None:
        version = self.session.version
        return version.id, next(islice(version.strings, number, None))

    def _ask_for_text(self) -> None:
        self._asking = True
        self.canvas.setFocus()
        self.refresh()

    def _stop_asking(self) -> None:
        if self._asking:
            self._asking = False
            self.refresh()

    def _restyle(self) -> None:
        palette = self.canvas.theme.palette
        self.setStyleSheet(
            f"QToolButton {{ padding: 0 7px; background: {palette.accent_wash} }}"
            f"QToolButton:hover, QToolButton:focus {{ border-color: {palette.accent} }}"
            f"QToolButton:disabled {{ color: {palette.line} }}"
            f"QLabel {{ color: {palette.accent} }}"
        )
        for name in self.names:
            name.setStyleSheet(f"background: {palette.accent_wash}")
        self._state = None
        self.refresh()

    def _menu(self, glyph: Glyph[NodeView] | None, at: QPoint) -> None:
        session, fill, menu = self.session, self.commands.fill, QMenu(self.canvas)
        first = self._offered()
        queries = (key for key in QUERIES if key not in first)
        fill(menu, (*first, "-", "cut", "copy", "paste", "-", *queries, "-"))
        fill(menu.addMenu("Edit by numbers"), EDITS)
        if glyph and glyph.node.size > 1:
            if (whole := range_of(glyph, True)) != session.selection:
                select: Callable[[], None] = partial(session.select_in, *whole, glyph.node)
                menu.addAction("Select the subtree", select)
            menu.addAction(
                "Unfold" if glyph.folded else "Fold", partial(self.canvas.toggled.emit, glyph)
            )
        rules = ("neighbourhood",) if self.canvas.scene.rules else ()
        pop_up(fill(menu, (*rules, "fit")), at)
