"""Commands are defined once; menus, the toolbar, buttons and shortcuts all show these."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from explorer.ui.toolkit.keyboard import let_text_win, shortcuts
from explorer.ui.toolkit.places import Bar, MenuGroup
from explorer.ui.toolkit.widgets import tooltip

EDITS = (
    "insert",
    "delete",
    "replace",
    "move",
    "split",
    "extract",
    "introduce",
    "concatenate",
    "recombine",
)
QUERIES = ("lce", "equal", "set A", "set B")
# Left to guess by their titles, macOS might move other commands to the application's menu too.
_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


@dataclass(frozen=True)
class Command:
    """Something the user can do, with all that a menu, a button or a shortcut needs of it."""

    key: str
    title: str
    place: MenuGroup | None  # None only in a window that has no menus
    run: Callable[[], object]
    keys: str = ""  # shortcuts, as on Linux, separated by " | "; see keyboard.py
    enabled: Callable[[], object] | None = None
    checked: Callable[[], object] | None = None
    short: str = ""  # the title on a button
    tip: str = ""
    bar: Bar | None = None  # its place on the toolbar, if it has one


class Commands(QObject):
    """The commands of one window by key, each with the action that shows it."""

    added = Signal(object, object)  # a Command and its QAction
    starting = Signal(object)  # a Command, just before it runs

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._actions: dict[str, tuple[Command, QAction]] = {}
        self._states: list[tuple[Callable[[], object], Callable[[bool], None]]] = []
        self._last_states: dict[Callable[[bool], None], bool] = {}
        let_text_win()

    def __getitem__(self, key: str) -> QAction:
        return self._actions[key][1]

    def __iter__(self) -> Iterator[tuple[Command, QAction]]:
        return iter(self._actions.values())

    def add(self, *commands: Command) -> None:
        for command in commands:
            action = QAction(command.title, self)
            action.setShortcuts(shortcuts(command.keys))
            action.setMenuRole(_ROLES.get(command.key, QAction.MenuRole.NoRole))
            action.setCheckable(command.checked is not None)
            if command.short:
                action.setIconText(command.short)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            tip = command.tip or command.title.rstrip("…")
            action.setToolTip(tooltip(f"{tip} ({keys})" if keys else tip))
            action.triggered.connect(partial(self._run, command))
            if command.enabled:
                self._states.append((command.enabled, action.setEnabled))
            if command.checked:
                self._states.append((command.checked, action.setChecked))
            self._window.addAction(action)
            self._actions[command.key] = command, action
            self.added.emit(command, action)

    def refresh(self) -> None:
        """This runs several times for each key, so only changed states are passed to Qt."""
        last_states = self._last_states
        for ask, tell in self._states:
            if (state := bool(ask())) is not last_states.get(tell):
                last_states[tell] = state
                tell(state)

    def fill(self, menu: QMenu, keys: Iterable[str]) -> QMenu:
        """Add commands to a menu; "-" is a separator."""
        for key in keys:
            if key == "-":
                menu.addSeparator()
            else:
                menu.addAction(self[key])
        return menu

    def _run(self, command: Command, checked: bool = False) -> None:
        self._last_states.clear()  # Qt has just toggled the action by itself
        self.starting.emit(command)
        command.run()
        self.refresh()


def pop_up(menu: QMenu, at: QPoint) -> None:
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(at)
