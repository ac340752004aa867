"""Where each command stands in the menus and on the toolbar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from explorer.ui.basic_commands import ENGINE_TITLES
from explorer.ui.commands import Commands
from explorer.ui.widgets import button

_MENUS = {
    "&File": "new, open, -, quit",
    "&Edit": "undo, redo, -, cut, copy, paste, select all, -, insert, delete, replace, move, "
    "split, extract, introduce, concatenate, repeat, -, create, drop, annotate, -, per key",
    "&Query": "lce, equal, -, set A, set B, pick A, pick B, -, ask lce, ask equal, verify, -, "
    "compare, cancel",
    "&Go": "go to version, go to position, choose string, -, focus *",
    "&View": "mode *, derivation, -, fit, zoom in, zoom out, -, engine *, -, "
    "theme *, present, origin",
    "E&xamples": "example *",
    "&Window": "panel *, -, reset layout",
}
_TOOLBAR = (
    "open, Examples, -, insert, delete, replace, move, split, concatenate, -, lce, equal, compare"
)


def _keys(listing: str, commands: Commands) -> list[str]:
    """The keys of a listing; `word *` stands for all that start with the word."""
    keys = []
    for item in listing.split(", "):
        starting = [command.key for command, _ in commands if command.key.startswith(item[:-1])]
        keys += starting if item.endswith("*") else [item]
    return keys


def install(window: QMainWindow, commands: Commands) -> dict[str, QMenu]:
    menus = {
        title.replace("&", ""): commands.fill(
            window.menuBar().addMenu(title), _keys(listing, commands)
        )
        for title, listing in _MENUS.items()
    }
    bar = QToolBar("Toolbar", movable=False)
    bar.setObjectName("main")
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    window.addToolBar(bar)
    for key in _keys(_TOOLBAR, commands):
        if key == "-":
            bar.addSeparator()
        elif key in menus:
            opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
            opener.setText(f"{key} ▾")
            opener.setMenu(menus[key])
            bar.addWidget(opener)
        else:
            bar.addAction(commands[key])
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    for engine in ENGINE_TITLES:
        bar.addWidget(button(commands[f"engine {engine}"], "pill"))
    return menus
