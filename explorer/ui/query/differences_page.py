"""The Differences page: the selected string against a compared one, or against its parent's."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QToolBar

from explorer.core import DynamicString, Slice, Version
from explorer.scene.diff_rows import INLINE, StringDiff, sharing
from explorer.scene.findings.coordinates import differences_listing
from explorer.scene.findings.listing import Listing
from explorer.scene.line_rows import LineRows
from explorer.scene.structure.picture import counterpart_name
from explorer.scene.words import count, shorten, title
from explorer.ui.query.characters_view import CharactersView
from explorer.ui.query.lines_view import LinesView
from explorer.ui.query.listing_view import ListingView
from explorer.ui.state.keystroke_edits import splice
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.picker import Picker
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import ShortLabel, button, frame, label, named, row


class DifferencesPage(Page):
    wanted = Signal()

    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__("Differences")
        self.session, self.theme, self.commands = session, theme, commands
        self.comparison: StringDiff | None = None
        self.ends: list[tuple[Version, str | None]] = []
        self.against: str | None = None  # another string of the selected version
        self.current = 0
        self.inline = False
        self.by_lines = True  # the user's choice; it holds for texts that have lines
        self.characters = CharactersView(theme)
        self.lines = named(LinesView(theme), "Compared lines")
        self.lines.chosen.connect(self._choose)
        self.lines.hide()
        commands.add(*self._commands())
        self.names = [ShortLabel(look="muted") for _ in range(2)]
        self.summary = label(look="hint", wrap=True)
        tools = [button(commands[f"{which} difference"]) for which in ("previous", "next")]
        tools += [button(commands[key], "pill") for key in ("by lines", "inline")]
        heads = row(
            *(
                row(name, button(commands[f"apply to {side}"], "link"))
                for side, name in enumerate(self.names)
            ),
            spacing=18,
        )
        self.list = ListingView("List of the differences", session, theme)
        self.list.chosen.connect(self._choose)
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        both.addWidget(frame("plain", row(self.characters, self.lines)))
        both.addWidget(self.list)
        both.setSizes([700, 300])
        self.compose(commands, [*tools, *self.list.buttons()], self.summary, heads, both)
        session.replaced.connect(self._against_parent)
        session.shown.connect(lambda: self._compare())

    def showEvent(self, event: QShowEvent) -> None:
        self._compare()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.against = None

    def _commands(self) -> list[Command]:
        def any_shown() -> bool:
            return bool(self.isVisible() and self.comparison and self.comparison.differences)

        def can_apply(side: int) -> bool:
            return any_shown() and self.ends[side][1] is not None and not self.session.jobs.locked

        return [
            Command(
                "compare strings",
                "Compare with another string…",
                MenuGroup.COMPARE,
                self._choose_string,
                enabled=lambda: len(self.session.version.strings) > 1,
            ),
            Command(
                "list changes",
                "List what this version changed",
                MenuGroup.COMPARE,
                partial(self.show_against, None),
                enabled=lambda: self.session.version.id,
            ),
            Command(
                "next difference",
                "Next difference",
                MenuGroup.DIFFERENCES,
                partial(self._go, 1),
                "Alt+Down",
                any_shown,
                short="▼",
            ),
            Command(
                "previous difference",
                "Previous difference",
                MenuGroup.DIFFERENCES,
                partial(self._go, -1),
                "Alt+Up",
                any_shown,
                short="▲",
            ),
            Command(
                "by lines",
                "Differences by lines",
                MenuGroup.DIFFERENCES,
                self._toggle_lines,
                "",
                lambda: self.isVisible() and self.comparison and self.comparison.has_lines,
                lambda: self.by_lines and (not self.comparison or self.comparison.has_lines),
                "Lines",
                "Compare whole lines, and then their words. Off, characters are compared, as they "
                "are in sequences, single lines and very long texts",
            ),
            Command(
                "inline",
                "Differences inline",
                MenuGroup.DIFFERENCES,
                self._toggle_inline,
                "",
                self.isVisible,
                lambda: self.inline,
                "Inline",
            ),
            *(
                Command(
                    f"apply to {side}",
                    f"Apply the difference to the {whom} version",
                    MenuGroup.DIFFERENCES,
                    partial(self._apply, side),
                    keys,
                    partial(can_apply, side),
                    short=("Make like the right", "Make like the left")[side],
                    tip="Branch from this side with the other side's text at this difference",
                )
                for side, (whom, keys) in enumerate(
                    (("compared", "Alt+Shift+Left"), ("selected", "Alt+Shift+Right"))
                )
            ),
        ]

    def show_against(self, name: str | None) -> None:
        """Another string of the selected version; or, for None, the parent."""
        self.against = name
        self.session.compare(None)
        self.wanted.emit()

    def _against_parent(self, same_history: bool) -> None:
        self.against = self.against if same_history else None

    def _choose_string(self) -> None:
        session, window = self.session, self.window()
        names = [name for name in session.version.strings if name != session.name]
        titles = [shorten(name, 200) for name in names]
        picker = Picker(window, "Find a string…", titles, lambda k: self.show_against(names[k]))
        picker.show_at(window.findChild(QToolBar) or window)

    def _compare(self, near: int | None = None) -> None:
        """It starts at the difference `near` a position of the selected text, if one is given."""
        session, jobs = self.session, self.session.jobs
        if self.comparison is None and not self.isVisible():
            return
        self.comparison, self.ends = None, []
        self.characters.comparison = None
        self.lines.set_rows(None)
        self.list.fill(None)
        for channel in ("differences", "sharing", "inline"):
            jobs.cancel(channel)
        if not self.isVisible():
            for view in self.characters.views:
                view.set_string(None)
            return
        version = session.version
        other = session.compared or version.parent or version
        self.ends = [
            (other, counterpart_name(version, session.name, other)),
            (version, session.name),
        ]
        called = f"v{other.id}", f"v{version.id}"
        within = not session.compared and self.against in version.strings
        if within:
            other, self.ends[0] = version, (version, self.against)
            called = shorten(self.against or "", 40), shorten(session.name or "", 40)
        nothing = session.history.forest.make_string("")
        a, b = (end.strings.get(name or "", nothing) for end, name in self.ends)
        for side, string in enumerate((a, b)):
            words = "" if within else title(self.ends[side][0], session.numbering)
            self.names[side].setText(f"{called[side]}  {words}".rstrip())
            view = self.characters.views[side]
            view.gutter.origin = session.numbering.origin
            view.set_string(string)
        self.summary.setText("")
        by_lines = self.by_lines

        def work() -> tuple[StringDiff, Listing]:
            comparison = StringDiff(a, b, by_lines)
            return comparison, differences_listing(comparison, called)

        def compared(result: tuple[StringDiff, Listing]) -> None:
            comparison, listing = result
            start, stop = session.span
            selected = comparison.between(1, stop, start) if start < stop else ()
            self.comparison, self.current = comparison, next(iter(selected), 0)
            if near is not None:
                last = len(comparison.differences) - 1
                self.current = min(comparison.between(1, near, near).start, last)
            self.list.fill(listing)
            self._show()
            jobs.compute(
                "Comparing nodes",
                "sharing",
                lambda: sharing(other, a, version, b, called),
                lambda words: self.summary.setText(f"{words} {comparison.caveat()}".strip()),
            )

        jobs.compute("Comparing", "differences", work, compared)

    def _show(self) -> None:
        diff = self.comparison.by_lines if self.comparison else None
        self.characters.comparison = None if diff else self.comparison
        self.characters.set_inline(self.inline)
        self.characters.setVisible(not diff)
        self.lines.setVisible(bool(diff))
        if diff:
            unfolded = self.lines.rows.unfolded if self.lines.rows else set()
            self.lines.set_rows(LineRows(diff, self.inline, unfolded))
            self._go(0)
        elif self.inline and self.comparison:

            def merged(string: DynamicString) -> None:
                self.characters.views[INLINE].set_string(string)
                self._go(0)

            self.session.jobs.compute("Merging the texts", "inline", self.comparison.inline, merged)
        else:
            self._go(0)
        self.commands.refresh()

    def _toggle_lines(self) -> None:
        self.by_lines = not self.by_lines
        shown = self.comparison
        self._compare(shown.spans[1][self.current][0] if shown and shown.differences else None)

    def _toggle_inline(self) -> None:
        self.inline = not self.inline
        self._show()

    def _go(self, step: int) -> None:
        if self.comparison is None:
            return
        total = len(self.comparison.differences)
        self.current = (self.current + step) % max(1, total)
        self.title.setText(
            f"{self.current + 1:,} of {count(total, 'difference')}" if total else "No difference"
        )
        self.list.mark(self.current)
        if total:
            (self.lines if self.comparison.by_lines else self.characters).reveal(self.current)

    def _choose(self, number: int) -> None:
        """The Text panel follows, so that the place can be edited or asked about."""
        self._go(number - self.current)
        if self.comparison:
            start, stop = self.comparison.spans[1][number]
            self.session.select(stop, start)

    def _apply(self, side: int) -> None:
        """Make one side like the other at the current difference, as a new version."""
        assert self.comparison is not None
        session, spans = self.session, self.comparison.spans
        (target, name), (source, source_name) = self.ends[side], self.ends[1 - side]
        (start, stop), (low, high) = spans[side][self.current], spans[1 - side][self.current]
        text = Slice(source_name or "", low, high, source.id) if low < high else ""
        session.show(target, name)
        edit = splice(name, start, stop, text)
        if source is target:
            self.against = source_name

        def go_on(_: object) -> None:
            if source is not target:
                session.compare(source)
            self._compare(start)

        session.apply(edit, go_on)
