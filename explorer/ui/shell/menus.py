"""Where each command stands in the menus and on the toolbar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from explorer.ui.shell.basic_commands import ENGINE_TITLES
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.widgets import button

# Commands by key. "-" is a separator, "word *" every key that starts so, ">Title" a submenu.
_MENUS = {
    "&File": """new, open, >Open recent, open with options, import git, recover, -, save,
        save as, -, figure *, string as *, -, quit""",
    "&Edit": """undo, redo, -, cut, copy, paste, select all, copy figure, copy python, -,
        insert, delete, replace, move, split, extract, introduce, concatenate, repeat, -, create,
        drop, annotate, -, per key""",
    "&Query": """lce, equal, -, set A, set B, pick A, pick B, -, ask lce, ask equal, verify,
        explain, lce all, -, compare, next difference, previous difference, inline, apply to *, -,
        cancel""",
    "&Steps": """play, step on, step back, first step, last step, -, step over, next rotation,
        next touch, -, expand, stop stepping, >Speed, animate, -, >Find an edit that causes""",
    "&History": """find version, go to version, bookmark, next bookmark, play path, -,
        >Colour by, mark rotations, >Show only versions with, -, fold subtree, unfold subtree,
        fold runs, unfold all""",
    "&Go": "find, find next, go to position, next new, choose string, -, focus *",
    "&View": """mode *, derivation, rules, factors, -, page *, -, fit, zoom in, zoom out, -,
        engine *, -, theme *, present, origin""",
    "E&xamples": "example *, -, simulate",
    "&Lessons": "lesson file *, -, lesson open, exercises",
    "&Window": "panel *, -, reset layout",
    "Hel&p": "palette, shortcuts, about",
}
_SUBMENUS = {
    "Open recent": "clear recent",
    "Colour by": "colour *",
    "Speed": "speed *",
    "Find an edit that causes": "provoke *",
    "Show only versions with": "only *",
}
_TOOLBAR = """open, save, >Examples, -, insert, delete, replace, move, split, concatenate, -, lce,
    equal, compare, >Lessons, page lab"""


def _keys(listing: str, commands: Commands) -> list[str]:
    keys = []
    for item in map(str.strip, listing.split(",")):
        starting = [command.key for command, _ in commands if command.key.startswith(item[:-1])]
        keys += starting if item.endswith("*") else [item]
    return keys


def install(window: QMainWindow, commands: Commands) -> dict[str, QMenu]:
    menus: dict[str, QMenu] = {}

    def fill(menu: QMenu, listing: str) -> None:
        menus[menu.title().replace("&", "")] = menu
        for key in _keys(listing, commands):
            if key.startswith(">"):
                fill(menu.addMenu(key[1:]), _SUBMENUS[key[1:]])
            else:
                commands.fill(menu, [key])

    for title, listing in _MENUS.items():
        fill(window.menuBar().addMenu(title), listing)
    bar = QToolBar("Toolbar", movable=False)
    bar.setObjectName("main")
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    window.addToolBar(bar)
    for key in _keys(_TOOLBAR, commands):
        if key == "-":
            bar.addSeparator()
        elif key.startswith(">"):
            opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
            opener.setText(f"{key[1:]} ▾")
            opener.setMenu(menus[key[1:]])
            bar.addWidget(opener)
        else:
            bar.addAction(commands[key])
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    for engine in ENGINE_TITLES:
        bar.addWidget(button(commands[f"engine {engine}"], "pill"))
    return menus
