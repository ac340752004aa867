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
    VIEW = "&View"
    LESSONS = "&Lessons"
    HELP = "Hel&p"


@dataclass(frozen=True, eq=False)
class GroupSpec:
    """Neighbouring entries of a menu or a submenu. A submenu stands where its first group does."""

    menu: Menu
    submenu: str = ""
    joined: bool = False  # no separator parts it from the group above


class MenuGroup(Enum):
    """The groups, from the top down. Commands stand in a group in the order they were added."""

    OPEN = GroupSpec(Menu.FILE)
    RECENT = GroupSpec(Menu.FILE, "Open recent", joined=True)
    EXAMPLES = GroupSpec(Menu.FILE, "Examples", joined=True)
    SIMULATE = GroupSpec(Menu.FILE, "Examples")
    IMPORT = GroupSpec(Menu.FILE, joined=True)
    SAVE = GroupSpec(Menu.FILE)
    EXPORT_FIGURE = GroupSpec(Menu.FILE, "Export", joined=True)
    EXPORT_STRING = GroupSpec(Menu.FILE, "Export")
    EXPORT_TREE = GroupSpec(Menu.FILE, "Export")
    QUIT = GroupSpec(Menu.FILE)

    UNDO = GroupSpec(Menu.EDIT)
    CLIPBOARD = GroupSpec(Menu.EDIT)
    COPY_SCRIPT = GroupSpec(Menu.EDIT, joined=True)
    SELECTION = GroupSpec(Menu.EDIT, "At the selection")
    EDITS = GroupSpec(Menu.EDIT)
    STRINGS = GroupSpec(Menu.EDIT, "Strings")
    GO = GroupSpec(Menu.EDIT, "Find and go to", joined=True)
    TYPING = GroupSpec(Menu.EDIT, joined=True)

    QUERIES = GroupSpec(Menu.QUERY)
    ENDS = GroupSpec(Menu.QUERY, "Positions A and B", joined=True)
    ANSWER = GroupSpec(Menu.QUERY)
    ASK = GroupSpec(Menu.QUERY)
    COMPARE = GroupSpec(Menu.QUERY)
    DIFFERENCES = GroupSpec(Menu.QUERY, "Differences", joined=True)
    CANCEL = GroupSpec(Menu.QUERY)

    STEP = GroupSpec(Menu.STEPS)
    RUN_TO = GroupSpec(Menu.STEPS)
    FILM = GroupSpec(Menu.STEPS)
    SPEED = GroupSpec(Menu.STEPS, "Speed", joined=True)
    ANIMATE = GroupSpec(Menu.STEPS, joined=True)
    PROVOKE = GroupSpec(Menu.STEPS, "Find an edit that causes")
    OWN_CODE = GroupSpec(Menu.STEPS, joined=True)

    FIND_VERSION = GroupSpec(Menu.HISTORY)
    GO_TO_VERSION = GroupSpec(Menu.HISTORY, joined=True)
    BOOKMARKS = GroupSpec(Menu.HISTORY, joined=True)
    PATH = GroupSpec(Menu.HISTORY, joined=True)
    REPLAY_SPEED = GroupSpec(Menu.HISTORY, "Replay speed", joined=True)
    DISCARD = GroupSpec(Menu.HISTORY)
    COLOUR = GroupSpec(Menu.HISTORY, "Colour by")
    MARK = GroupSpec(Menu.HISTORY, joined=True)
    FILTER = GroupSpec(Menu.HISTORY, "Show only versions with", joined=True)
    FOLD = GroupSpec(Menu.HISTORY)

    PICTURE = GroupSpec(Menu.VIEW)
    PAGES = GroupSpec(Menu.VIEW)
    ZOOM = GroupSpec(Menu.VIEW)
    ENGINES = GroupSpec(Menu.VIEW, "Engine")
    LOOK = GroupSpec(Menu.VIEW, "Appearance", joined=True)
    PANELS = GroupSpec(Menu.VIEW, "Window", joined=True)
    LAYOUT = GroupSpec(Menu.VIEW, "Window")
    FOCUS = GroupSpec(Menu.VIEW, "Window")

    LESSONS = GroupSpec(Menu.LESSONS)
    COURSEWORK = GroupSpec(Menu.LESSONS)
    LESSON_STEPS = GroupSpec(Menu.LESSONS)

    HELP = GroupSpec(Menu.HELP)


class Bar(Enum):
    """The parts of the toolbar, from left to right."""

    FILES = auto()
    EDITS = auto()
    QUERIES = auto()
    PAGES = auto()
    ENGINES = auto()
