"""The Text panel: the editor, what is marked in it, and the chooser of strings."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolButton

from explorer.core import NodeView
from explorer.core.interface import ledger, occurrences
from explorer.scene import words
from explorer.scene.edit_spans import Span, brought
from explorer.ui.state.keystroke_edits import KeystrokeEdits
from explorer.ui.state.stepper import Stepper
from explorer.ui.text.author_margin import AuthorMargin
from explorer.ui.text.editor import TextEditor
from explorer.ui.text.lz77_overlay import FactorOverlay
from explorer.ui.text.origin_overlay import OriginTints
from explorer.ui.text.view import Highlight
from explorer.ui.toolkit.commands import Command, Commands, pop_up
from explorer.ui.toolkit.picker import Picker
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme, font
from explorer.ui.toolkit.widgets import (
    MarksView,
    Panel,
    Readout,
    ShortLabel,
    button,
    column,
    menu_text,
    named,
    tooltip,
)

_HINT = "Each edit makes a new version."
_MARGIN_HINT = "The margin tells who last wrote on each line."
_MENU = (
    *("choose string", "create", "create from shape", "rename", "drop", "-"),
    *("compare", "lce strings", "-", "string as text", "string as fasta"),
)
_NAME_WIDTH = 180
_BELOW = 6  # room for what is drawn under the last row


class TextPanel(Panel):
    def __init__(
        self, keystrokes: KeystrokeEdits, stepper: Stepper, theme: Theme, commands: Commands
    ) -> None:
        super().__init__("Text")
        query, self.stepper = stepper.query, stepper
        self.session, self.query, self.theme = keystrokes.session, query, theme
        session = self.session
        self.editor = TextEditor(keystrokes, theme, commands)
        self.editor.highlights.append(self.highlights)
        self.editor.overlays += self._draw_deletions, self._draw_ends
        commands.add(
            Command(
                "choose string",
                "Choose a string…",
                MenuGroup.GO,
                self._choose,
                "Ctrl+Shift+O",
                lambda: session.name,
            )
        )
        self.chooser = named(QToolButton(), "String")
        self.chooser.setProperty("look", "link")
        self.chooser.setMinimumWidth(40)  # it gives way rather than widen the window
        self.chooser.clicked.connect(commands["choose string"].trigger)
        self.chooser.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.chooser.customContextMenuRequested.connect(
            lambda at: pop_up(commands.fill(QMenu(self), _MENU), self.chooser.mapToGlobal(at))
        )
        self.place = Readout("hint")
        session.sites_followed.connect(self._sites_followed)
        self.hint = ShortLabel(_HINT, "hint")
        self.factors = FactorOverlay(session, self.editor)
        self.origins = OriginTints(session, self.editor)
        self.margin = AuthorMargin(self.editor, self.origins)
        self.key = MarksView("Key to the origins", self.origins.key)
        self.key.setFixedSize(114, 20)
        self.key.hide()
        for overlay in (self.factors, self.origins):
            overlay.changed.connect(self._caption)
        commands.add(
            Command(
                "origins",
                "Who wrote this: tint by origin",
                MenuGroup.ASK,
                partial(self._toggle, self.origins, self.factors),
                "Ctrl+Shift+W",
                checked=lambda: self.origins.shown,
                short="Origins",
            ),
            Command(
                "factors",
                "LZ77 factors",
                MenuGroup.PICTURE,
                partial(self._toggle, self.factors, self.origins),
                "Ctrl+Shift+L",
                checked=lambda: self.factors.shown,
                short="LZ77",
            ),
        )
        self.compose(
            column(self.editor),
            self.chooser,
            button(commands["create"]),
            self.key,
            self.hint,
            self.place,
            button(commands["origins"], "pill"),
            button(commands["factors"], "pill"),
            margin=8,
        )
        self._brought: list[Span] = []
        self._just_shown = False
        self._subject: object = None
        self._edge = 0  # the position last brought into view
        self._proposed: Span = (0, 0)
        session.proposed.connect(self._propose)
        theme.changed.connect(lambda: self.editor.reveal(min(self._edge, session.length)))
        session.shown.connect(self._shown)
        session.selected.connect(self._selected)
        self._pointed: NodeView | None = None  # a rule under the pointer, in any picture
        session.hovered.connect(self._point_at)
        stepper.changed.connect(self.editor.viewport().update)
        query.changed.connect(self.editor.viewport().update)

    def highlights(self, low: int, high: int) -> Iterator[Highlight]:
        """From back to front: the edit's text, the query, a symbol's occurrences, the selection."""
        session, palette = self.session, self.theme.palette
        if not (self.factors.shown or self.origins.shown):
            yield from ((start, stop, palette.fresh_wash) for start, stop in self._brought)
        marks = self.query.marks_in(session.version.id, session.name)
        yield from ((at, at + common, palette.match_wash) for _, at, common in marks if common)
        for _, at, common in marks:
            if common is not None and self.query.mismatched:
                yield at + common, at + common + 1, palette.error_wash
        node, string = self._pointed or session.node, session.string
        if node and string and not ledger(session.history).no_repeated_nodes[session.version.id]:
            for at in islice(occurrences(string.root, node, low, high), 500):
                yield at, at + node.size, palette.match_wash
        for version, name, start, stop in self.stepper.frame.spans if self.stepper.frame else ():
            if (version, name) == (session.version.id, session.name):
                yield start, stop, palette.warning_wash
        yield *session.span, palette.selection_wash
        yield *self._proposed, palette.warning_wash

    def _point_at(self, node: NodeView | None) -> None:
        rule = node if node and node.char is None else None
        if rule != self._pointed:
            self._pointed = rule
            self.editor.viewport().update()

    def set_reading(self, reading: bool) -> None:
        self.margin.setVisible(reading)
        self.editor.set_reading(self.margin if reading else None)
        self.origins.serve_margin(reading)
        self._caption()
        self.editor.scroll_to(self._edge)
        if reading:  # what leads up to the caret takes some of the new room
            self.editor.scroll_by(-4)

    def height_within(self, most: int) -> int:
        """The height for 1, 3 or as many rows as fit, so that few edits move the border."""
        rows = self.editor.rows
        around = self.height() - self.editor.viewport().height() + _BELOW
        fitting = max(1, (most - around) // rows.height)
        long = rows.length > 12 * rows.columns  # and then not worth laying out from its start
        held = 4 if long else len(list(islice(rows.down_from(rows.at(0)), 4)))
        return around + rows.height * min(fitting, {1: 1, 2: 3, 3: 3}.get(held, fitting))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A panel that shrinks keeps in view the place that it was showing."""
        editor, lost = self.editor, event.oldSize().height() - event.size().height()
        rows = editor.rows.down_from(editor.rows.at(editor.top))
        before = list(islice(rows, editor.page + max(0, lost) // editor.rows.height))
        if before[0].start <= self._edge <= before[-1].end:
            editor.reveal(self._edge)

    def _propose(self, proposal: tuple[int, int, int | None] | None) -> None:
        self._proposed = proposal[:2] if proposal else (0, 0)
        self.editor.viewport().update()

    def _choose(self) -> None:
        session, version = self.session, self.session.version
        names = list(version.strings)
        titles = [words.shorten(name, 200) for name in names]
        first = names.index(session.name or "")

        def picked(k: int) -> None:
            session.show(version, names[k], (0, 0))

        Picker(self, "Find a string…", titles, picked, first).show_at(self.chooser)

    def _caption(self) -> None:
        usual = _HINT if self.margin.isHidden() else _MARGIN_HINT
        self.hint.setText(self.origins.caption or self.factors.caption or usual)
        self.hint.setToolTip(tooltip(self.hint.text()))
        self.key.setVisible(self.origins.shown or not self.margin.isHidden())

    def _toggle(
        self, overlay: FactorOverlay | OriginTints, rival: FactorOverlay | OriginTints
    ) -> None:
        """Both colour the text, so only one is on."""
        in_view = self.editor.caret_box(self._edge) is not None
        if rival.shown:
            rival.toggle()
        overlay.toggle()
        if in_view:  # factors space the rows out
            self.editor.reveal(self._edge)

    def _shown(self) -> None:
        session = self.session
        self.editor.gutter.origin = session.numbering.origin
        self._brought = brought(session.version, session.name)
        held = len(session.version.strings)
        subject = id(session.history), session.version.id, session.name
        more = f" (one of {held:,} strings) ▾" if held > 1 else ""
        name = words.shorten(session.name or "", 32)
        name = self.chooser.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _NAME_WIDTH)
        self.chooser.setText(menu_text(name) + more)
        self.chooser.setVisible(held > 0)
        # Choosing a version to compare with shows nothing new here.
        self._just_shown, self._subject = subject != self._subject, subject
        self.editor.set_string(session.string, self._goal(), session.sites)

    def _goal(self) -> int:
        """The caret or, in a version that has just been selected, the text that it brought.

        A site that the user chose stays in view.
        """
        caret = self.session.caret
        if self.session.site_chosen:
            return caret
        if self._just_shown and self._brought and caret != self._brought[-1][1]:
            return self._brought[-1][0]
        return caret

    def _selected(self) -> None:
        self._edge, self._just_shown = self._goal(), False
        self.editor.reveal(self._edge)
        self.editor.viewport().update()
        self._read_out()

    def _sites_followed(self) -> None:
        self.editor.set_string(self.session.string, None, self.session.sites)
        self._read_out()

    def _read_out(self) -> None:
        session, (start, stop), places = self.session, self.session.span, self.session.places
        place = places.range(start, stop) if start < stop else places.at(start)
        if session.sites:  # the length is not the last site, so it is not "of" that
            lead = "" if start < stop else "before " if start < session.length else "at "
            self.place.setText(f"{lead}{place} · length {session.length:,}")
        else:
            self.place.setText("" if session.name is None else f"{place} of {session.length:,}")

    def _draw_deletions(self, painter: QPainter) -> None:
        """A red bar, as on the cards, where the version's edit only took text out."""
        rows = self.editor.rows_in_view()
        for start, stop in self._brought:
            in_view = start == stop and rows[0].start <= start <= rows[-1].stop
            if in_view and (box := self.editor.caret_box(start)):
                painter.fillRect(box.adjusted(-1, 0, -0.5, 0), QColor(self.theme.palette.error))

    def _draw_ends(self, painter: QPainter) -> None:
        painter.setFont(font(8 * self.theme.scale, bold=True))
        accent = QColor(self.theme.palette.accent)
        painter.setPen(accent)
        for end, at, _ in self.query.marks_in(self.session.version.id, self.session.name):
            if box := self.editor.caret_box(at):
                painter.fillRect(box, accent)
                left = box.right() if end == "B" else box.left() - 6 * self.theme.scale
                painter.drawText(QPointF(left, box.top() + 5 * self.theme.scale), end)
