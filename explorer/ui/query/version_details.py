"""The page of the Reading layout: who made the selected version, why, and what it changed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QToolButton

from explorer.core import NodeView, Version
from explorer.core.interface import ledger
from explorer.scene import words
from explorer.scene.findings.listing import Listing
from explorer.scene.findings.version_changes import version_changes
from explorer.scene.primitives import Mark
from explorer.scene.structure.path_sketch import key, key_entries, path_scene, sketch
from explorer.scene.tree.glyphs import Scene
from explorer.scene.versions.names import author_name, tag_list
from explorer.ui.query.change_cells import ChangeCells
from explorer.ui.query.listing_view import ListingView
from explorer.ui.state.session import Session
from explorer.ui.toolkit.canvas import Canvas
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import (
    MarksView,
    Readout,
    Scroller,
    ShortLabel,
    column,
    label,
    link,
    menu_text,
    named,
    row,
    tooltip,
)

_HEIGHT, _SKETCH_WIDTH, _KEY_WIDTH = 176, 156, 60
_MOST_PARENTS = 3
_SHORT_MESSAGE = 50  # characters, such as a tag alone, which leave the changes more room
_KEY_TIP = """fresh: made for new text
copied: made again, as something below it changed
rotated: made to keep the tree balanced
shared: an older version's node, used as it is
folded: a whole subtree"""
_STRETCH = QHeaderView.ResizeMode.Stretch


class _PathSketch(Canvas):
    def __init__(self, theme: Theme, clicked: Callable[[], object]) -> None:
        super().__init__("The path of the edit in the tree", theme)
        self.scene = Scene[NodeView]()
        self.setFixedWidth(_SKETCH_WIDTH)
        self._clicked = clicked
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the link under it does the same
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def marks(self) -> list[Mark]:
        return sketch(self.scene, self.width(), self.height(), self.theme.palette)

    def tip_at(self, point: QPoint) -> str:
        return "The coloured nodes are this version's own; the grey are shared. Click for the tree."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._clicked()


class VersionDetails(QFrame):
    def __init__(self, session: Session, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("card")
        self.session, self.theme, self._commands = session, theme, commands
        self.title, self.byline = ShortLabel(look="title"), Readout("muted")
        self.message = named(label(wrap=True), "The version's message")
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.parents = [self._parent_link(k) for k in range(_MOST_PARENTS)]
        self.summary = Readout("muted")
        self.changes = ListingView("What this version changed", session, theme)
        self.changes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.changes.setItemDelegate(ChangeCells(self.changes))
        self.changes.chosen.connect(self._go_to_change)
        self.sketch = _PathSketch(theme, self._show_tree)
        self.key = MarksView("Key to the small tree", self._draw_key)
        self.key.setToolTip(tooltip(_KEY_TIP))
        self._fit_key()
        theme.changed.connect(self._fit_key)
        self.to_tree = link("Show the tree")
        self.to_tree.clicked.connect(self._show_tree)
        compare = link("Compare with the parent")
        compare.setText("Compare ▸")
        compare.clicked.connect(commands["list changes"].trigger)
        self._compare = compare
        self._message_box = Scroller(column(self.message, None), "Message")
        facts = row(self.byline, *self.parents, None, self.summary, compare, spacing=4)
        self._below = below = row(self._message_box, self.changes, spacing=14)
        below.setStretch(1, 6)
        left = column(self.title, facts, below, spacing=1)
        right = column(row(self.sketch, self.key, spacing=2), self.to_tree, spacing=0)
        layout = row(left, right, spacing=14)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 8, 8, 4)
        self.setLayout(layout)
        self._pause = QTimer(self, singleShot=True, interval=40)  # typing and replay do not wait
        self._pause.timeout.connect(self.list_changes)
        session.shown.connect(self._refresh)
        session.edited.connect(lambda _: self._describe() if self.isVisible() else None)

    def sizeHint(self) -> QSize:
        return QSize(600, round(_HEIGHT * self.theme.scale))

    def minimumSizeHint(self) -> QSize:
        return QSize(360, 100)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._describe()  # a subject that no longer fits goes in the message too

    def list_changes(self) -> None:
        session = self.session
        work = partial(version_changes, session.version, session.name, session.numbering)
        session.jobs.compute("Listing the changes", "details", work, self._listed)

    def _show_tree(self) -> None:
        """The tree that the sketch shows, and not a comparison that was made meanwhile."""
        self.session.compare(None)
        self._commands["mode VERSION"].trigger()

    def _parent_link(self, k: int) -> QToolButton:
        made = link("Go to a merged version" if k else "Go to the parent")
        made.clicked.connect(lambda: self.session.show(self._sources()[k]))
        return made

    def _sources(self) -> list[Version]:
        version = self.session.version
        return [*filter(None, [version.parent]), *version.links]

    def _refresh(self) -> None:
        session = self.session
        session.jobs.cancel("details")
        if self.isVisible():
            self._describe()
            self._listed(None)
            self._pause.start()
            work = partial(path_scene, session.version, session.name)
            session.jobs.compute("Drawing", "sketch", work, self._drawn)

    def _describe(self) -> None:
        session, version = self.session, self.session.version
        columns = ledger(session.history)
        credit = columns.credit.get(version.id)
        subject, _, more = version.note.partition("\n")
        caption = session.numbering.caption(version.edit, version.parent)
        self.title.setText(f"{words.called(version, 80)}  {words.shorten(subject, 300)}".rstrip())
        if credit:
            when = credit.date[:16].replace("T", " ")  # to the minute, in the author's own time
            caption = " · ".join(filter(None, [author_name(credit), when]))
        self.byline.setText(words.shorten(caption, 44))
        self.byline.setToolTip(tooltip(words.credited(credit) or caption))
        body = credit.body if credit else ""
        cut = self.title.fontMetrics().horizontalAdvance(self.title.text()) > self.title.width()
        parts = filter(None, [subject if cut else "", tag_list(credit, 200), more, body])
        self.message.setText("\n".join(map(words.visible, "\n\n".join(parts).splitlines())))
        self._message_box.setVisible(bool(self.message.text()))
        self._below.setStretch(0, 2 if len(self.message.text()) <= _SHORT_MESSAGE else 4)
        sources = self._sources()
        for k, one in enumerate(self.parents):
            one.setVisible(k < len(sources))
            if k < len(sources):
                relation = "Parent" if not k else "Merges" if credit else "Borrows from"
                one.setText(menu_text(f"{relation} v{sources[k].id}"))
                one.setToolTip(tooltip(words.title(sources[k], session.numbering)))
        made = words.count(columns.new_nodes[version.id], "new node")
        self.to_tree.setText(f"{made}: see the tree ▸")

    def _drawn(self, scene: Scene[NodeView]) -> None:
        self.sketch.scene = scene
        self.sketch.update()
        self.key.update()

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        entries = key_entries(self.sketch.scene, self.session.version)
        return key(entries, height, self.theme.scale, self.theme.palette)

    def _fit_key(self) -> None:
        self.key.setFixedWidth(round(_KEY_WIDTH * self.theme.scale))

    def _listed(self, listing: Listing | None) -> None:
        self.changes.fill(listing)
        if listing and listing.length:
            for texts in (1, 2):
                self.changes.horizontalHeader().setSectionResizeMode(texts, _STRETCH)
        self.summary.setText(listing.title if listing else "")
        self._compare.setEnabled(listing is None or listing.length > 0)

    def _go_to_change(self, number: int) -> None:
        if target := self.changes.listing.target:
            version, name, (start, stop) = target(number)
            self.session.show(self.session.history.versions[version], name, (stop, start))
