"""The Differences page: a reference on the left, and how another string differs from it."""

from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter

from explorer.core import DynamicString, Slice, Version
from explorer.core.interface import SiteMap
from explorer.scene.aligned_rows import AlignedRows
from explorer.scene.diff_rows import StringDiff, sharing
from explorer.scene.findings.coordinates import common_sites, differences_listing, own_sites
from explorer.scene.findings.listing import Listing
from explorer.scene.line_rows import LineRows
from explorer.scene.versions.names import day_of
from explorer.scene.words import count, shorten, title
from explorer.ui.query.characters_view import CharactersView
from explorer.ui.query.compared_strings import ComparedString, counterpart, in_order
from explorer.ui.query.lines_view import LinesView
from explorer.ui.query.listing_view import ListingView
from explorer.ui.state.keystroke_edits import splice
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import ShortLabel, button, frame, label, named, row, tooltip

_PLACES_SHOWN, _PLACES_IN_THE_TIP = 4, 60  # stretches of missing data


class DifferencesPage(Page):
    wanted = Signal()

    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__("Differences")
        self.session, self.theme, self.commands = session, theme, commands
        self.comparison: StringDiff | None = None
        self.ends: list[ComparedString] = []
        self.against: tuple[int, str] | None = None  # a version's string that the user named
        self._reference: tuple[int, str | None] | None = None  # stays on the left, once chosen
        self._selected_side = 1
        self._sites: list[SiteMap] = []  # of each side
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
        left, right = (
            row(name, button(commands[f"apply to {side}"], "link"))
            for side, name in enumerate(self.names)
        )
        heads = row(left, button(commands["swap sides"], "pill"), right, spacing=10)
        heads.setStretch(0, 1)
        heads.setStretch(2, 1)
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
            self.against = self._reference = None

    def _commands(self) -> list[Command]:
        def any_shown() -> bool:
            return bool(self.isVisible() and self.comparison and self.comparison.differences)

        def can_apply(side: int) -> bool:
            return any_shown() and self.ends[side].name is not None and not self.session.jobs.locked

        return [
            Command(
                "list changes",
                "List what this version changed",
                MenuGroup.COMPARE,
                partial(self.show_against, None, ""),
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
                "swap sides",
                "Swap the compared sides",
                MenuGroup.DIFFERENCES,
                self._swap,
                enabled=lambda: self.isVisible() and self.ends,
                short="⇄ Swap",
                tip="Make the string on the right the reference",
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
                    f"Apply the difference to the {whom} side",
                    MenuGroup.DIFFERENCES,
                    partial(self._apply, side),
                    keys,
                    partial(can_apply, side),
                    short=("Copy from right", "Copy from left")[side],
                    tip="Branch from this side with the other side's text at this difference",
                )
                for side, (whom, keys) in enumerate(
                    (("left", "Alt+Shift+Left"), ("right", "Alt+Shift+Right"))
                )
            ),
        ]

    def show_against(self, version: Version | None, name: str) -> None:
        """Without a version, the parent; without a name, the counterpart of the selected string."""
        self.against = (version.id, name) if version and name else None
        self._reference = None
        self.session.compare(version)
        self.wanted.emit()

    def _against_parent(self, same_history: bool) -> None:
        if not same_history:
            self.against = self._reference = None

    def _swap(self) -> None:
        shown, self._reference = self.comparison, self.ends[1].key
        self._compare(shown.spans[0][self.current][0] if shown and shown.differences else None)

    def _choose_ends(self) -> None:
        session, version = self.session, self.session.version
        selected = ComparedString(version, session.name)
        number, name = self.against or (None, None)
        named_in = session.compared or version
        if number == named_in.id and name in named_in.strings:
            other = ComparedString(named_in, name)
        else:
            other = counterpart(selected, session.compared or version.parent or version)
        self.ends = in_order(other, selected)
        if self.ends[1].key == self._reference:
            self.ends.reverse()
        self._selected_side = int(self.ends[1] == selected)

    def _name_ends(self) -> tuple[str, str]:
        """Fill in the headings, and return what the list and the summary call each side."""
        left, right = self.ends
        by_name = left.version is right.version or left.name != right.name
        called = []
        for side, (version, name) in enumerate(self.ends):
            day = day_of(version.history, version.id)
            about = f"v{version.id}", day, title(version, self.session.numbering)
            words = "  ".join(filter(None, about))
            if by_name and name is not None:
                called.append(shorten(name, 40))
                same = left.version is right.version
                words = shorten(name, 200) + ("" if same else f"  in v{version.id}")
            else:
                called.append(f"v{version.id}")
            self.names[side].setText(words.rstrip() if side else f"Reference: {words}".rstrip())
        return called[0], called[1]

    def _compare(self, near: int | None = None) -> None:
        """It starts at the difference `near` a position on the right, if one is given."""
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
        self._choose_ends()
        (left, right), called, side = self.ends, self._name_ends(), self._selected_side
        a, b = left.string, right.string
        for view, string in zip(self.characters.views, (a, b), strict=False):
            view.gutter.origin = session.numbering.origin
            view.set_string(string)
        self.summary.setText("")
        by_lines = self.by_lines

        def work() -> tuple[StringDiff, Listing, list[SiteMap]]:
            related = common_sites(*left, *right)
            comparison = StringDiff(a, b, by_lines, ragged=not related, sites=related)
            sites = related or [own_sites(end.name or "", len(end.string)) for end in (left, right)]
            return comparison, differences_listing(comparison, called, sites[0]), sites

        def compared(result: tuple[StringDiff, Listing, list[SiteMap]]) -> None:
            comparison, listing, sites = result
            counted = ""
            self._sites = sites
            if comparison.sequences and sites[0].parts != ((len(a), 0, None),):
                number, name = sites[0].reference
                counted = f"Sites are those of {shorten(name, 40)} in v{number}."
            elif (
                comparison.sequences
                and len(a) != len(b)
                and sites[0].reference != sites[1].reference
            ):
                counted = "Each margin has its own sites; the list has the left's."
            start, stop = session.span
            selected = comparison.between(side, stop, start) if start < stop else ()
            self.comparison, self.current = comparison, next(iter(selected), 0)
            if near is not None:
                last = len(comparison.differences) - 1
                self.current = min(comparison.between(1, near, near).start, last)
            self.list.fill(listing)
            self._show()

            missing_at = comparison.missing_places(partial(sites[0].label, commas=True))
            places = list(islice(missing_at, _PLACES_IN_THE_TIP))
            self.summary.setToolTip(tooltip("Missing: " + ", ".join(places)) if places else "")

            def summary() -> str:
                short = called if max(map(len, called)) < 10 else ("the left", "the right")
                nodes = sharing(left.version, a, right.version, b, short)
                missing = comparison.missing_remark(places[:_PLACES_SHOWN])
                parts = missing, counted, nodes, comparison.caveat()
                return " ".join(filter(None, parts))

            jobs.compute("Comparing nodes", "sharing", summary, self.summary.setText)

        jobs.compute("Comparing", "differences", work, compared)

    def _rows(self) -> LineRows | AlignedRows | None:
        """None for text that is compared by characters."""
        comparison, shown = self.comparison, self.lines.rows
        if comparison and comparison.by_lines:
            unfolded = shown.unfolded if isinstance(shown, LineRows) else set()
            return LineRows(comparison.by_lines, self.inline, unfolded)
        if comparison and comparison.sequences:
            return AlignedRows(comparison, self._sites, self.inline)
        return None

    def _show(self) -> None:
        rows = self._rows()
        self.characters.comparison = self.comparison if rows is None else None
        self.characters.set_inline(self.inline)
        self.characters.setVisible(rows is None)
        self.lines.setVisible(rows is not None)
        if rows is not None:
            self.lines.set_rows(rows)
            self._go(0)
        elif self.inline and self.comparison:

            def merged(string: DynamicString) -> None:
                self.characters.set_merged(string)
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
            (self.characters if self.lines.rows is None else self.lines).reveal(self.current)

    def _choose(self, number: int) -> None:
        """The Text panel follows, so that the place can be edited or asked about."""
        self._go(number - self.current)
        if self.comparison:
            start, stop = self.comparison.spans[self._selected_side][number]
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

        def go_on(made: Version) -> None:
            """The new version takes the side of the one that it branched from."""
            other = made if source is target else source
            self.against = None if source_name is None else (other.id, source_name)
            self._reference = (other.id, source_name) if side else (made.id, name)
            session.compare(other)
            self._compare(start if side else low)

        session.apply(edit, go_on)
