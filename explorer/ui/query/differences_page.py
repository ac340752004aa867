"""The Differences page: the selected version against the compared one, or its parent."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QShowEvent
from PySide6.QtWidgets import QWidget

from explorer.core import Slice, Version
from explorer.scene.diff_rows import INLINE, Comparison, sharing
from explorer.scene.structure.picture import counterpart_name
from explorer.scene.words import count, title
from explorer.ui.state.keystroke_edits import splice
from explorer.ui.state.session import Session
from explorer.ui.text.view import TextView, Wash
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.places import Place
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import ShortLabel, button, column, label, named, row


class DifferencesPage(Page):
    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__("Differences")
        self.session, self.theme, self.commands = session, theme, commands
        self.comparison: Comparison | None = None
        self.ends: list[tuple[Version, str | None]] = []
        self.current = 0
        self.inline = False
        self._syncing = False
        self.views = [
            named(TextView(theme), name)
            for name in ("Compared text", "Selected text", "Both texts")
        ]
        for side, view in enumerate(self.views):
            view.washes.append(partial(self.washes, side))
            view.overlays.append(partial(self._mark_current, side))
        for side in (0, 1):
            self.views[side].scrolled.connect(partial(self._sync, side))
        self.views[INLINE].hide()
        commands.add(*self._commands())
        self.names = [ShortLabel(look="muted") for _ in range(2)]
        self.summary = label(look="hint", wrap=True)
        tools: list[QWidget] = [
            button(commands[key], look)
            for key, look in (
                ("previous difference", ""),
                ("next difference", ""),
                ("inline", "pill"),
            )
        ]
        heads = row(
            *(
                row(name, button(commands[f"apply to {side}"], "link"))
                for side, name in enumerate(self.names)
            ),
            spacing=18,
        )
        self.compose(commands, tools, self.summary, heads, column(row(*self.views)))
        session.shown.connect(self._compare)

    def showEvent(self, event: QShowEvent) -> None:
        self._compare()

    def washes(self, side: int, low: int, high: int) -> Iterator[Wash]:
        comparison, palette = self.comparison, self.theme.palette
        for k in comparison.between(side, low, high) if comparison else ():
            assert comparison is not None
            (start, stop), difference = comparison.spans[side][k], comparison.differences[k]
            seam = start if side == 1 else start + difference.a_stop - difference.a_start
            yield start, seam, palette.error_wash
            yield seam, stop, palette.fresh_wash

    def _commands(self) -> list[Command]:
        def any_shown() -> bool:
            return bool(self.isVisible() and self.comparison and self.comparison.differences)

        def can_apply(side: int) -> bool:
            return any_shown() and self.ends[side][1] is not None and not self.session.jobs.locked

        return [
            Command(
                "next difference",
                "Next difference",
                Place.COMPARE,
                partial(self._go, 1),
                "Alt+Down",
                any_shown,
                short="▼",
            ),
            Command(
                "previous difference",
                "Previous difference",
                Place.COMPARE,
                partial(self._go, -1),
                "Alt+Up",
                any_shown,
                short="▲",
            ),
            Command(
                "inline",
                "Differences inline",
                Place.COMPARE,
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
                    Place.COMPARE,
                    partial(self._apply, side),
                    keys,
                    partial(can_apply, side),
                    short="Apply here",
                )
                for side, (whom, keys) in enumerate(
                    (("compared", "Alt+Shift+Left"), ("selected", "Alt+Shift+Right"))
                )
            ),
        ]

    def _compare(self) -> None:
        session, jobs = self.session, self.session.jobs
        if self.comparison is None and not self.isVisible():
            return
        self.comparison, self.ends = None, []
        for channel in ("differences", "sharing", "inline"):
            jobs.cancel(channel)
        if not self.isVisible():
            for view in self.views:
                view.set_string(None)
            return
        version = session.version
        other = session.compared or version.parent or version
        self.ends = [
            (other, counterpart_name(version, session.name, other)),
            (version, session.name),
        ]
        nothing = session.history.forest.make_string("")
        a, b = (end.strings.get(name or "", nothing) for end, name in self.ends)
        for name, view, string, (end, _) in zip(
            self.names, self.views, (a, b), self.ends, strict=False
        ):
            name.setText(f"v{end.id}  {title(end, session.numbering)}")
            view.set_string(string)
        self.summary.setText("")

        def compared(comparison: Comparison) -> None:
            self.comparison, self.current = comparison, 0
            self._show()
            jobs.compute(
                "Comparing nodes",
                "sharing",
                lambda: sharing(other, a, version, b),
                lambda words: self.summary.setText(f"{words} {comparison.caveat()}".strip()),
            )

        jobs.compute("Comparing", "differences", lambda: Comparison(a, b), compared)

    def _show(self) -> None:
        for side, view in enumerate(self.views):
            view.setVisible((side == INLINE) == self.inline)
        if self.inline and self.comparison:

            def merged(string: object) -> None:
                self.views[INLINE].set_string(string)  # type: ignore[arg-type]
                self._go(0)

            self.session.jobs.compute("Merging the texts", "inline", self.comparison.inline, merged)
        else:
            self._go(0)
        self.commands.refresh()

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
        self._syncing = True
        for side, view in enumerate(self.views):
            if total and not view.isHidden():
                view.reveal(self.comparison.spans[side][self.current][0])
            view.viewport().update()
        self._syncing = False

    def _sync(self, side: int) -> None:
        if self.comparison and not self._syncing:
            self._syncing = True
            self.views[1 - side].scroll_to(self.comparison.across(side, self.views[side].top))
            self._syncing = False

    def _mark_current(self, side: int, painter: QPainter) -> None:
        """A bar at the start of the current difference, which may be empty on this side."""
        if self.comparison and self.comparison.differences:
            box = self.views[side].caret_box(self.comparison.spans[side][self.current][0])
            if box:
                painter.fillRect(
                    QRectF(box.x() - 1.5, box.y(), 3, box.height()),
                    QColor(self.theme.palette.accent),
                )

    def _apply(self, side: int) -> None:
        """Make one side like the other at the current difference, as a new version."""
        assert self.comparison is not None
        session, (target, name), (source, source_name) = (
            self.session,
            self.ends[side],
            self.ends[1 - side],
        )
        (start, stop), (low, high) = (
            self.comparison.spans[k][self.current] for k in (side, 1 - side)
        )
        text = Slice(source_name or "", low, high, source.id) if low < high else ""
        session.show(target, name)
        session.apply(splice(name, start, stop, text), lambda _: session.compare(source))
