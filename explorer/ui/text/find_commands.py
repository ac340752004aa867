"""Finding text in the selected string, or in every version."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.core.interface import GAP, GapTally, Tally
from explorer.scene.words import count, is_sequence, shorten
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, Values
from explorer.ui.toolkit.keyboard import key_name
from explorer.ui.toolkit.places import MenuGroup


class Finder:
    """Asks for a pattern and selects its next occurrence."""

    def __init__(
        self, session: Session, window: QWidget, everywhere: Callable[[str], object]
    ) -> None:
        self.session, self.window, self.everywhere = session, window, everywhere
        self.pattern = ""
        self._tallies: dict[bool, Tally] = {}  # of the pattern, by whether they skip gaps
        session.replaced.connect(lambda: self._tallies.clear())

    def commands(self) -> list[Command]:
        session = self.session
        return [
            Command(
                "find",
                "Find text…",
                MenuGroup.GO,
                partial(self._ask, False),
                "Ctrl+F",
                lambda: session.length,
            ),
            Command(
                "find everywhere",
                "Find text in all versions…",
                MenuGroup.ASK,
                partial(self._ask, True),
                "Ctrl+Shift+J",
            ),
            Command(
                "find next",
                "Find next",
                MenuGroup.GO,
                self.find_next,
                "F3",
                lambda: self.pattern and session.length,
            ),
        ]

    def find_next(self) -> None:
        session, pattern = self.session, self.pattern
        version, name, (start, stop) = session.version, session.name, session.span
        string = version.strings[name or ""]
        session.selected.emit()  # ends a run of typing, which would change the version

        skips = GAP not in pattern and is_sequence(string)
        tally = self._tallies.get(skips)
        if tally is None or tally.pattern != pattern:
            tally = self._tallies[skips] = GapTally(pattern) if skips else Tally(pattern)

        def work() -> tuple[int, int, int, int]:
            total, first = tally.of(string)
            if not total:
                return 0, 0, 0, 0
            found = tally.find(string, start + (start < stop))
            found = found if found >= 0 else first
            end = tally.end(string, found)
            return found, end, tally.before(string, end), total

        def done(result: tuple[int, int, int, int]) -> None:
            found, end, rank, total = result
            words = f"“{shorten(pattern, 40)}”"
            which = f"{words}: {rank:,} of {count(total, 'occurrence')}"
            if (gaps := end - found - len(pattern)) > 0:
                which += f", across {count(gaps, 'gap site')}"

            def show() -> None:
                searched = session.history.versions[version.id]  # on whichever engine it is now
                session.show(searched, name, (end, found))
                session.noticed.emit(which)

            if total:
                session.jobs.present(f"{which} in v{version.id}", show)
            else:
                session.noticed.emit(f"{words} does not occur in this string.")

        session.jobs.compute("Searching", "find", work, done)

    def _ask(self, everywhere: bool) -> None:
        def preview(values: Values) -> str:
            if not values["text"]:
                raise ValueError("type the text to find")
            length = count(len(values["text"]), "character")
            where = " in every string of every version" if everywhere else ""
            words = f"{length}, to be matched exactly{where}."
            if (string := self.session.string) and is_sequence(string):
                kept = GAP in values["text"]
                words += " Its gaps must match too." if kept else " Gaps in sequences are skipped."
            return words if everywhere else f"{words} {key_name('F3')} finds the next."

        def accept(everywhere: bool, values: Values) -> None:
            self.pattern = values["text"]
            if everywhere:
                self.everywhere(self.pattern)
            else:
                self.find_next()

        title = "Find text in all versions" if everywhere else "Find text"
        fields = [Field("text", "Text", self.pattern)]
        form = Form(self.window, title, fields, preview, partial(accept, everywhere))
        if not everywhere:
            form.offer_instead("In &all versions", partial(accept, True))
