"""The commands that need no form and belong to no one panel."""

from functools import partial

from explorer.ui.state.keystroke_edits import Typist
from explorer.ui.state.query import Query
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.theme import Theme

ENGINE_TITLES = {"avl": "AVL tree", "grammar": "Grammar", "splay": "Splay"}


def editing(typist: Typist) -> list[Command]:
    session = typist.session

    def selection() -> bool:
        return session.anchor != session.caret

    def free() -> bool:
        return not session.jobs.locked

    def switch_per_key() -> None:
        typist.version_per_key = not typist.version_per_key

    return [
        Command(
            "undo", "Undo: go to the parent", session.undo, "Ctrl+Z", lambda: session.version.id
        ),
        Command(
            "redo",
            "Redo: go to the child",
            session.redo,
            "Ctrl+Shift+Z | Ctrl+Y",
            session.next_version,
        ),
        Command("cut", "Cut", typist.cut, "Ctrl+X", lambda: selection() and free()),
        Command("copy", "Copy", typist.copy, "Ctrl+C", selection),
        Command("paste", "Paste", typist.paste, "Ctrl+V", free),
        Command(
            "select all",
            "Select all",
            lambda: session.select(session.length, 0),
            "Ctrl+A",
            lambda: session.length,
        ),
        Command(
            "per key",
            "A version for each key",
            switch_per_key,
            checked=lambda: typist.version_per_key,
        ),
    ]


def querying(query: Query) -> list[Command]:
    session = query.session

    def has_string() -> bool:
        return session.name is not None

    def end_commands(end: str) -> list[Command]:
        return [
            Command(
                f"set {end}",
                f"Set {end} here",
                lambda: query.set(end, query.here()),
                f"Ctrl+Shift+{end}",
                has_string,
            ),
            Command(
                f"pick {end}",
                f"Set {end} by the next click",
                lambda: query.pick(None if query.picking == end else end),
                checked=lambda: query.picking == end,
                short=end,
            ),
        ]

    def ask_equal() -> None:
        start, stop = session.span
        query.ask(stop - start or (query.answer and query.answer.common) or 1)

    def cancel() -> None:
        if session.jobs.running:
            session.jobs.cancel()
        elif query.picking:
            query.pick(None)
        else:
            session.compare(None)

    return [
        Command(
            "lce",
            "LCE from here",
            partial(query.begin, False),
            "Ctrl+L",
            has_string,
            short="LCE",
            tip="Longest common extension from here and a second position",
        ),
        Command(
            "equal",
            "Equality of this range",
            partial(query.begin, True),
            "Ctrl+E",
            has_string,
            short="Equal",
        ),
        *end_commands("A"),
        *end_commands("B"),
        Command(
            "ask lce",
            "Ask for the LCE",
            lambda: query.ask(None),
            checked=lambda: query.length is None,
            short="LCE",
        ),
        Command(
            "ask equal",
            "Ask for equality",
            ask_equal,
            checked=lambda: query.length is not None,
            short="Equal",
        ),
        Command("verify", "Verify exactly", query.verify, "Ctrl+Shift+E", lambda: query.answer),
        Command(
            "cancel",
            "Cancel",
            cancel,
            "Esc",
            lambda: session.jobs.running or query.picking or session.compared,
            tip="Cancel the work in progress, the picking or the comparison",
        ),
    ]


def viewing(session: Session, theme: Theme) -> list[Command]:
    def engine(name: str, key: int) -> Command:
        return Command(
            f"engine {name}",
            ENGINE_TITLES[name],
            partial(session.switch_engine, name),
            f"Ctrl+Alt+{key}",
            lambda: not session.jobs.locked,
            lambda: session.history.forest.engine == name,
            tip=f"Show this history on the {name} engine",
        )

    def look(name: str, title: str) -> Command:
        return Command(
            f"theme {name}",
            title,
            partial(theme.choose, name),
            checked=lambda: theme.choice == name,
        )

    return [
        *(engine(name, key) for key, name in enumerate(ENGINE_TITLES, 1)),
        look("system", "Theme of the system"),
        look("light", "Light theme"),
        look("dark", "Dark theme"),
        Command(
            "present",
            "Large type",
            lambda: theme.present(not theme.presenting),
            "F5",
            checked=lambda: theme.presenting,
        ),
        Command(
            "origin",
            "Count positions from 1",
            lambda: session.set_origin(1 - session.numbering.origin),
            checked=lambda: session.numbering.origin,
        ),
    ]
