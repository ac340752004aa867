"""What the keys mean on each platform: the shortcuts in force, and which presses are text.

Commands and texts name their keys as on Linux, and a table replaces those that another platform
needs for itself. Qt's names are used throughout: on macOS, Ctrl is Command, Alt is Option and
Meta is Control.
"""

import re
import sys
import unicodedata

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

PLATFORM: str = sys.platform

_WINDOWS = {  # AltGr arrives as Ctrl+Alt. Letters, because some layouts type digits with Shift.
    "Ctrl+Alt+1": "Alt+Shift+A",
    "Ctrl+Alt+2": "Alt+Shift+G",
    "Ctrl+Alt+3": "Alt+Shift+S",
    **{f"Ctrl+Alt+{key}": f"Alt+Shift+{key}" for key in "CNU"},
}
_MACOS = {
    # Option types characters, and moves by word, paragraph and page.
    **{f"Alt+{key}": f"Ctrl+Meta+{key}" for key in "0123456789BGJKMNRT"},
    "Alt+D": "Ctrl+Meta+P",  # with D it looks a word up
    **{
        f"Alt+{key}": f"Ctrl+Alt+{key}"
        for key in ("Left", "Right", "Up", "Down", "Home", "End", "PgUp", "PgDown")
    },
    **{f"Alt+Shift+{key}": f"Ctrl+Alt+Shift+{key}" for key in ("Left", "Right")},
    "Ctrl+M": "Ctrl+Shift+M",  # Minimise
    "Ctrl+Shift+Q": "Ctrl+Alt+E",  # Log Out
    "F11": "Ctrl+Alt+R",  # Show Desktop
    "Shift+F11": "Ctrl+Alt+Shift+R",
    "F3": "Ctrl+G",  # which is Find Next in every program there
    "Ctrl+G": "Ctrl+Alt+G",
}
_TABLES = {"win32": _WINDOWS, "darwin": _MACOS}

_Key = QKeySequence.StandardKey
_STANDARD = {  # not FindNext, which would take Ctrl+G on Windows and GNOME
    "Ctrl+N": _Key.New,
    "Ctrl+O": _Key.Open,
    "Ctrl+S": _Key.Save,
    "Ctrl+Shift+S": _Key.SaveAs,
    "Ctrl+W": _Key.Close,
    "Ctrl+Q": _Key.Quit,
    "Ctrl+Z": _Key.Undo,
    "Ctrl+Shift+Z": _Key.Redo,
    "Ctrl+X": _Key.Cut,
    "Ctrl+C": _Key.Copy,
    "Ctrl+V": _Key.Paste,
    "Ctrl+A": _Key.SelectAll,
    "Ctrl+F": _Key.Find,
    "Ctrl++": _Key.ZoomIn,
    "Ctrl+-": _Key.ZoomOut,
}
# A bare F3 may as well be a version's label, so it counts as a key only after "press".
_MENTION = re.compile(r"\b(?:(?:Ctrl|Alt|Shift)\+)+(?:[A-Z]\w*|\d)\b|(?<=[Pp]ress )F\d+\b")
_GESTURE = re.compile(r"\bCtrl(?=[-+](?:click|wheel))")
_Held = Qt.KeyboardModifier


def keys_on(platform: str, keys: str) -> list[str]:
    """A command's keys, separated by " | ", as a value of `sys.platform` has them."""
    table = _TABLES.get(platform, {})
    return [table.get(key, key) for key in keys.split(" | ") if key]


def shortcuts(keys: str) -> list[QKeySequence]:
    """The keys in force: the table's, then any more that are standard on this desktop."""
    names = keys_on(PLATFORM, keys)
    found = [QKeySequence(name) for name in names]
    for name in filter(_STANDARD.__contains__, names):
        for standard in QKeySequence.keyBindings(_STANDARD[name]):
            # Those without a modifier, such as F16, are on hardly any keyboard.
            if "+" in standard.toString() and standard not in found:
                found.append(standard)
    return found


def key_name(key: str) -> str:
    """The key in force in place of this one, spelt as the menus spell it."""
    return shortcuts(key)[0].toString(QKeySequence.SequenceFormat.NativeText)


def with_keys(text: str) -> str:
    """A hint or a lesson's text, naming the keys in force."""
    text = _MENTION.sub(lambda found: key_name(found[0]) or found[0], text)
    return _GESTURE.sub("Cmd", text) if PLATFORM == "darwin" else text


def copying_modifier(platform: str) -> Qt.KeyboardModifier:
    """The key that makes a drag copy."""
    return _Held.AltModifier if platform == "darwin" else _Held.ControlModifier


def is_modifier(event: QKeyEvent) -> bool:
    keys = Qt.Key
    return event.key() in (
        keys.Key_Shift,
        keys.Key_Control,
        keys.Key_Alt,
        keys.Key_Meta,
        keys.Key_AltGr,
    )


def types_text(platform: str, event: QKeyEvent) -> bool:
    """Whether a key press types a character, or a part of one, and so may run no command."""
    text, held = event.text(), event.modifiers()
    chord = held & (_Held.ControlModifier | _Held.AltModifier | _Held.MetaModifier)
    if not text:  # Windows takes a character's code on the keypad while Alt is held
        digit = Qt.Key.Key_0 <= event.key() <= Qt.Key.Key_9 and bool(held & _Held.KeypadModifier)
        return platform == "win32" and chord == _Held.AltModifier and digit
    category = unicodedata.category(text[0])
    if category == "Cc":
        return False
    if not chord or category == "Cf":  # Persian layouts type their joiners with Ctrl+Shift
        return True
    if platform == "darwin":
        return chord == _Held.AltModifier
    # A remote desktop hands Linux the AltGr of Windows, but Ctrl+Alt+1 has the text "1" there.
    altgr = platform == "win32" or not (text.isascii() and text.isalnum())
    return altgr and chord == _Held.ControlModifier | _Held.AltModifier


class _TypingFilter(QObject):
    """Filters only focused editors: a filter on the application sends every event to Python."""

    def follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and new.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled):
            new.installEventFilter(self)  # at most once, however often it is asked

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and types_text(PLATFORM, event)
        ):
            event.accept()
            return True
        return False


def let_text_win() -> None:
    """From now on, what types a character in an editor or a field is never a shortcut."""
    app = QApplication.instance()
    if isinstance(app, QApplication) and app.findChild(_TypingFilter) is None:
        app.focusChanged.connect(_TypingFilter(app).follow)
