"""The places that a command can take in the menus and on the toolbar."""

# ruff: noqa: PIE796  (groups are told apart by identity, so no place is an alias of another)

from dataclasses import dataclass
from enum import Enum, auto


class Menu(Enum):
    FILE = "&File"
    EDIT = "&Edit"
    QUERY = "&Query"
    STEPS = "&Steps"
    HISTORY = "&History"
    GO = "&Go"
    VIEW = "&View"
    EXAMPLES = "E&xamples"
    LESSONS = "&Lessons"
    WINDOW = "&Window"
    HELP = "Hel&p"


@dataclass(frozen=True, eq=False)
class Group:
    """Neighbouring entries of a menu, or all the entries of a submenu."""

    menu: Menu
    submenu: str = ""
    joined: bool = False  # no separator parts it from the group above


class Place(Enum):
    """The groups, from the top down. Commands stand in a group in the order they were added."""

    OPEN = Group(Menu.FILE)
    RECENT = Group(Menu.FILE, "Open recent", joined=True)
    IMPORT = Group(Menu.FILE, joined=True)
    SAVE = Group(Menu.FILE)
    EXPORT_FIGURE = Group(Menu.FILE)
    EXPORT_STRING = Group(Menu.FILE, joined=True)
    QUIT = Group(Menu.FILE)

    UNDO = Group(Menu.EDIT)
    CLIPBOARD = Group(Menu.EDIT)
    COPY_SCRIPT = Group(Menu.EDIT, joined=True)
    EDITS = Group(Menu.EDIT)
    STRINGS = Group(Menu.EDIT)
    TYPING = Group(Menu.EDIT)

    QUERIES = Group(Menu.QUERY)
    ENDS = Group(Menu.QUERY)
    ANSWER = Group(Menu.QUERY)
    ASK = Group(Menu.QUERY)
    COMPARE = Group(Menu.QUERY)
    CANCEL = Group(Menu.QUERY)

    STEP = Group(Menu.STEPS)
    RUN_TO = Group(Menu.STEPS)
    FILM = Group(Menu.STEPS)
    SPEED = Group(Menu.STEPS, "Speed", joined=True)
    ANIMATE = Group(Menu.STEPS, joined=True)
    PROVOKE = Group(Menu.STEPS, "Find an edit that causes")
    OWN_CODE = Group(Menu.STEPS, joined=True)

    FIND_VERSION = Group(Menu.HISTORY)
    GO_TO_VERSION = Group(Menu.HISTORY, joined=True)
    BOOKMARKS = Group(Menu.HISTORY, joined=True)
    PATH = Group(Menu.HISTORY, joined=True)
    DISCARD = Group(Menu.HISTORY)
    COLOUR = Group(Menu.HISTORY, "Colour by")
    MARK = Group(Menu.HISTORY, joined=True)
    FILTER = Group(Menu.HISTORY, "Show only versions with", joined=True)
    FOLD = Group(Menu.HISTORY)

    GO = Group(Menu.GO)
    FOCUS = Group(Menu.GO)

    PICTURE = Group(Menu.VIEW)
    PAGES = Group(Menu.VIEW)
    ZOOM = Group(Menu.VIEW)
    ENGINES = Group(Menu.VIEW)
    LOOK = Group(Menu.VIEW)

    EXAMPLES = Group(Menu.EXAMPLES)
    SIMULATE = Group(Menu.EXAMPLES)

    LESSONS = Group(Menu.LESSONS)
    COURSEWORK = Group(Menu.LESSONS)
    LESSON_STEPS = Group(Menu.LESSONS)

    PANELS = Group(Menu.WINDOW)
    LAYOUT = Group(Menu.WINDOW)

    HELP = Group(Menu.HELP)


class Bar(Enum):
    """The parts of the toolbar, from left to right."""

    FILES = auto()
    EDITS = auto()
    QUERIES = auto()
    PAGES = auto()
    ENGINES = auto()
