"""Finding text in the selected string."""

from PySide6.QtWidgets import QWidget

from explorer.core.interface import find
from explorer.scene.words import count, shorten
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, Values
from explorer.ui.toolkit.keyboard import key_name
from explorer.ui.toolkit.places import Place


class Finder:
    """Asks for a pattern and selects its next occurrence."""

    def __init__(self, session: Session, window: QWidget) -> None:
        self.session, self.window = session, window
        self.pattern = ""

    def commands(self) -> list[Command]:
        session = self.session
        return [
            Command("find", "Find text…", Place.GO, self._ask, "Ctrl+F", lambda: session.length),
            Command(
                "find next",
                "Find next",
                Place.GO,
                self.find_next,
                "F3",
                lambda: self.pattern and session.length,
            ),
        ]

    def find_next(self) -> None:
        session, pattern = self.session, self.pattern
        version, name, (start, stop) = session.version, session.name, session.span
        string = version.strings[name or ""]

        def work() -> int:
            found = find(string, pattern, start + (start < stop))
            return found if found >= 0 else find(string, pattern, 0)

        def done(found: int) -> None:
            if found < 0:
                session.noticed.emit(f"“{shorten(pattern, 40)}” does not occur in this string.")
            else:
                session.show(version, name, (found + len(pattern), found))

        session.jobs.compute("Searching", "find", work, done)

    def _ask(self) -> None:
        def preview(values: Values) -> str:
            if not values["text"]:
                raise ValueError("type the text to find")
            length = count(len(values["text"]), "character")
            return f"{length}, matched exactly. {key_name('F3')} finds the next."

        def accept(values: Values) -> None:
            self.pattern = values["text"]
            self.find_next()

        Form(self.window, "Find text", [Field("text", "Text", self.pattern)], preview, accept)
