"""The state that all panels show: a history, and what is selected in it."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

from PySide6.QtCore import QObject, Signal

from explorer.core import DynamicString, Edit, History, NodeView, Version
from explorer.core.interface import (
    SiteMap,
    amend,
    footprints,
    ledger,
    names_written,
    newest_shown,
    text_brought,
)
from explorer.core.support.progress import Cancelled, listening
from explorer.formats.memory_limit import replay_on
from explorer.scene.edit_spans import Span, brought, caret_after
from explorer.scene.structure.pointing import TextRange
from explorer.scene.versions.outline import Outline, outline_with
from explorer.scene.words import Numbering
from explorer.ui.state.backlog import Backlog, InputPosition
from explorer.ui.state.history_disposal import HistoryDisposal
from explorer.ui.state.site_follower import SiteFollower
from explorer.ui.toolkit.jobs import Jobs

_LONG_TEXT = 20_000


class Session(QObject):
    """The open history, with the version, string, range and node selected in it."""

    replaced = Signal(bool)  # another history; True if it is the same one on another engine
    edited = Signal(int)  # a version was added, amended or annotated
    annotated = Signal(object)  # the ids of several such; `edited` follows
    shown = Signal()  # another version, string or compared version, or the same with new nodes
    rearranged = Signal()  # versions were hidden, or brought back
    selected = Signal()  # another range or node
    sites_followed = Signal()  # the selected sequence's sites, which took long, are known
    pointed = Signal(object)  # the user clicked an Address
    gestured = Signal()  # a drag began or ended
    noticed = Signal(str)  # a passing message
    text_refused = Signal(str)  # text that the user entered, and that could not be added
    revealed = Signal(object)  # the user asked to see a position
    hovered = Signal(object)  # the node under the pointer, or None
    proposed = Signal(object)  # (start, stop, destination or None) of an edit in a form, or None

    def __init__(self, version: Version, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = jobs
        self._disposal = HistoryDisposal(self)
        self.write_journal: Callable[[], object] = lambda: None  # called by heavy jobs
        self.mirroring = False  # while signals report a host program's own changes
        self.picking: Callable[[], bool] = lambda: False  # whether a query waits for a position
        self.numbering = Numbering(by_site=True)
        self.outline = outline_with(version)
        self.showing_discarded = False
        self.version = version
        self.compared: Version | None = None
        self.name = self._name_for(version, None)
        self.anchor = self.caret = 0
        self._follower = SiteFollower(jobs, self.sites_followed.emit)
        self.site_chosen = False  # whether the caret is at a site that the user went to
        self.node: NodeView | None = None
        self.elsewhere: TextRange | None = None  # selected in the picture's other version
        self.filling_form = False  # whether clicks fill in the positions of an open form
        self.cancel_gesture: Callable[[], object] | None = None  # of a drag in progress
        self._last_visited: dict[int, int] = {}
        self.document = 0  # counts the histories opened; an engine switch keeps it
        self.backlog = Backlog(jobs, self._input_position, self._go)
        self._follower.follow(self.version, self.name)

    @property
    def history(self) -> History:
        return self.outline.history

    @property
    def string(self) -> DynamicString | None:
        return None if self.name is None else self.version.strings[self.name]

    @property
    def length(self) -> int:
        return len(self.string or "")

    @property
    def in_sequence(self) -> bool:
        return self._follower.in_sequence

    @property
    def sites(self) -> SiteMap | None:
        """Of the selected string, if it is a sequence, once they are known."""
        return self._follower.sites

    @property
    def positions(self) -> Numbering:
        """For what counts positions even in a sequence, as the steps do. There they are marked."""
        return self.numbering.in_sequence() if self.in_sequence else self.numbering

    @property
    def places(self) -> Numbering:
        """That of the selected string."""
        return self.numbering.in_sequence(self.sites) if self.in_sequence else self.numbering

    @property
    def span(self) -> Span:
        return min(self.anchor, self.caret), max(self.anchor, self.caret)

    @property
    def selection(self) -> TextRange:
        return self.elsewhere or TextRange(self.version.id, self.name or "", *self.span)

    def has_range(self) -> bool:
        return self.selection.start < self.selection.stop

    def unused_name(self) -> str:
        names = ("stuvw"[k] if k < 5 else f"s{k - 3}" for k in count())
        return next(name for name in names if name not in self.version.strings)

    def unlocked(self) -> bool:
        return not self.jobs.locked

    def has_string(self) -> bool:
        return self.name is not None

    def open(self, outline: Outline, version: int) -> None:
        """Show another history."""
        self.jobs.cancel()
        self._disposal.take(self.history)
        self.document += 1
        self.outline, self.compared = outline, None
        self.showing_discarded = False
        hidden = not outline.shows(version)
        self.version = newest_shown(self.history) if hidden else self.history.versions[version]
        self.name = self._name_for(self.version, None)
        spans = brought(self.version, self.name)
        self.anchor = self.caret = spans[-1][0] if spans else 0  # where the text will be scrolled
        self.node = None
        self._last_visited.clear()
        self._follower, self.site_chosen = SiteFollower(self.jobs, self.sites_followed.emit), False
        self.replaced.emit(False)
        self.show_again()

    def switch_engine(self, engine: str) -> None:
        history = self.history
        if engine == history.forest.engine or self.jobs.locked:
            return

        def switched(other: History) -> None:
            self._disposal.take(history)
            self.outline.history = other
            self.outline.parent = ledger(other).parent
            self.version = other.versions[self.version.id]
            self.compared = self.compared and other.versions[self.compared.id]
            self.node = None
            self.replaced.emit(True)
            self.show_again()

        (self.jobs.start if _heavy(history) else self.jobs.compute)(
            "Switching the engine",
            "history",
            lambda: replay_on(history, engine),
            switched,
        )

    def show(self, version: Version, name: str | None = None, span: Span | None = None) -> None:
        """Select a version, keeping the string and the range where they still apply.

        In a sequence the range stays at its sites.
        """
        name = self._name_for(version, name)
        self._unhide(version)
        if version is not self.version or name != self.name:
            if version.parent is not None:
                self._last_visited[version.parent.id] = version.id
            self.version, self.name, self.node = version, name, None
            if self.compared is version:
                self.compared = None
            before = self.sites
            self._follower.follow(self.version, self.name)
            if span or not self.sites:
                self._follower.forget_range()
                self.site_chosen = False
            chosen = self.anchor, self.caret
            self.anchor, self.caret = span or self._follower.same_range(chosen, before, self.length)
            self._announce()
        elif span is not None:
            self.select(*span)

    def compare(self, version: Version | None) -> None:
        self._unhide(version or self.version)
        self.compared, self.elsewhere = None if version is self.version else version, None
        self.shown.emit()

    def rearrange(self, outline: Outline, showing_discarded: bool) -> None:
        """Take another outline of the same versions. A hidden selection moves to an ancestor."""
        self.outline, self.showing_discarded, version = outline, showing_discarded, self.version
        self._last_visited = {k: v for k, v in self._last_visited.items() if outline.shows(v)}
        if self.compared and not outline.shows(self.compared.id):
            self.compared = None
        self.show(self.history.versions[outline.order[outline.row[version.id]]])
        self.rearranged.emit()
        self.show_again()

    def _unhide(self, version: Version) -> None:
        """Going to a discarded version, as by its id, shows the discarded ones."""
        if version.id >= len(self.outline):  # Python code has only just made it
            self.outline.update()
        if not self.outline.shows(version.id):
            self.rearrange(Outline(self.history, ()), True)

    def select(self, anchor: int, caret: int, node: NodeView | None = None) -> None:
        self.anchor, self.caret, self.node, self.elsewhere = anchor, caret, node, None
        self._follower.forget_range()
        self.site_chosen = self.sites is not None
        self.selected.emit()

    def select_in(
        self, version: int, name: str, anchor: int, caret: int, node: NodeView | None = None
    ) -> None:
        """In any tree of the picture. Only a key or a command then goes to another version."""
        if version == self.version.id:
            self.show(self.version, name)
            self.select(anchor, caret, node)
        else:
            self._follower.forget_range()
            self.anchor, self.node = self.caret, node
            self.elsewhere = TextRange(version, name, min(anchor, caret), max(anchor, caret))
            self.selected.emit()

    def go_to_selection(self) -> None:
        if there := self.elsewhere:
            self.show(self.history.versions[there.version], there.name, there[2:])

    def set_gesture(self, cancel: Callable[[], object] | None) -> None:
        self.cancel_gesture = cancel
        self.gestured.emit()

    def set_origin(self, origin: int) -> None:
        self.numbering = Numbering(origin, by_site=True)
        self.show_again()

    def undo(self) -> None:
        if self.version.parent is not None:
            self._last_visited[self.version.parent.id] = self.version.id
            self.show(self.version.parent)

    def next_version(self) -> Version | None:
        """The child last visited, or else the one with the most descendants."""
        number = self._last_visited.get(self.version.id) or self.outline.main_child(self.version.id)
        return self.history.versions[number] if number >= 0 else None

    def redo(self) -> None:
        if child := self.next_version():
            self.show(child)

    def apply(self, edit: Edit, then: Callable[[Version], object] | None = None) -> None:
        """Branch from the version that is selected now, even if that has to wait for a job."""
        self._with_version(
            self.version, lambda parent: self._apply(parent, edit, then), lambda: _text_of(edit)
        )

    def refuse(self, error: Exception, text: str) -> None:
        """Say why an edit failed, and hand its text back."""
        if text:
            self.text_refused.emit(text)
        self.jobs.refused.emit("Editing", error)

    def _apply(self, parent: Version, edit: Edit, then: Callable[[Version], object] | None) -> None:
        history = self.history

        def applied(version: Version) -> None:
            self.outline.update()
            self.edited.emit(version.id)
            names = names_written(edit)
            caret = caret_after(version)
            self.show(version, names[0] if names else None, (caret, caret))
            if then:
                then(version)

        heavy = text_brought(edit) > _LONG_TEXT

        def work() -> Version:
            version = history.apply(parent, edit)
            if heavy:
                with listening(None):
                    self.write_journal()
            return version

        run = self.jobs.start if heavy else self.jobs.compute
        run("Editing", "history", work, applied, lambda error: self.refuse(error, _text_of(edit)))

    def extend(self, title: str, work: Callable[[], object]) -> None:
        """Run work that adds many versions. Those made before it is cancelled are kept."""
        history, first = self.history, len(self.outline)

        def grow() -> Outline:
            with suppress(Cancelled):
                work()
            with listening(None):
                if len(history.versions) > first:
                    self.write_journal()
                return Outline(history, () if self.showing_discarded else None)

        def grown(outline: Outline) -> None:
            self.outline = outline
            if len(outline) > first:
                self.edited.emit(len(outline) - 1)
            self.show_again()

        if self.editable():
            self.jobs.start(title, "history", grow, grown)

    def amend(self, edit: Edit, caret: int) -> None:
        """Give the selected version, which must be the newest, another edit."""
        amend(self.history, edit)
        self.anchor = self.caret = caret
        self.node = None
        self._follower.forget_range()
        self.edited.emit(self.version.id)
        self.show_again()

    def annotate(self, version: Version, label: str, note: str) -> None:
        def write(version: Version) -> None:
            version.label, version.note = label, note
            self.edited.emit(version.id)

        self._with_version(version, write, lambda: f"{label}\n{note}".strip())

    def toggle_bookmark(self) -> None:
        def toggle(version: Version) -> None:
            version.bookmarked = not version.bookmarked
            self.edited.emit(version.id)

        self._with_version(self.version, toggle, str)

    def editable(self) -> bool:
        if self.jobs.locked:
            self.noticed.emit("Wait for the work in progress, or cancel it, before editing.")
        return not self.jobs.locked

    def _with_version(
        self, version: Version, change: Callable[[Version], object], text: Callable[[], str]
    ) -> None:
        """Change a version after any running job, which may switch its engine or close it."""
        document, number = self.document, version.id

        def run() -> None:
            if document == self.document:
                change(self.history.versions[number])
            else:
                self.refuse(ValueError("the history that this edit was for is closed"), text())

        self.backlog.in_turn(run)

    def _input_position(self) -> InputPosition:
        place = self.version.id, self.name, self.anchor, self.caret
        return InputPosition(self.document, *place, self.length)

    def _go(self, position: InputPosition) -> None:
        if position.document == self.document:
            self.show(self.history.versions[position.version], position.name)
            self.select(min(position.anchor, self.length), min(position.caret, self.length))

    def show_again(self) -> None:
        self._follower.follow(self.version, self.name)
        self._announce()

    def _announce(self) -> None:
        self.elsewhere = None
        self.shown.emit()
        self.selected.emit()

    def _name_for(self, version: Version, wanted: str | None) -> str | None:
        strings = version.strings
        for name in (wanted, getattr(self, "name", None)):
            if name in strings:
                return name
        written = [name for name in names_written(version.edit) if name in strings]
        return written[0] if written else next(iter(strings), None)


def _text_of(edit: Edit) -> str:
    return "".join(each.text for each in footprints(edit))


def _heavy(history: History) -> bool:
    edits = ledger(history).edit
    return len(edits) > 500 or sum(map(text_brought, edits)) > _LONG_TEXT
