"""What a click, a drag, a right-click and a pause over a version do, in every view."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from explorer.core import Version
from explorer.core.interface import ledger
from explorer.scene import words
from explorer.scene.palette import Palette
from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.scene.versions.cards import link_words
from explorer.scene.versions.merge_lanes import merged_by
from explorer.scene.versions.names import tag_list
from explorer.ui.state.session import Session
from explorer.ui.toolkit.canvas import is_drag
from explorer.ui.toolkit.commands import EDITS, QUERIES, Commands, pop_up
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.widgets import menu_text

_MENU = (
    *("annotate", "bookmark", "discard", "restore", "-"),
    *(*EDITS, "repeat", "create", "drop", "paste", "-"),
    *(*QUERIES, "lce all", "-"),
    *("compare", "list changes", "sharing", "-"),
    *("fold subtree", "unfold subtree"),
)


def measure(text: str, size: float, bold: bool, mono: bool = False) -> float:
    return width_of(text, size, bold=bold, mono=mono)


def pick(session: Session, number: int | None, event: QMouseEvent) -> None:
    if number is None or event.button() != Qt.MouseButton.LeftButton:
        return
    version = session.history.versions[number]
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        session.compare(None if version is session.compared else version)
    else:
        session.show(version)


class CardDrag:
    """From one version to another, which compares them. A line follows the pointer meanwhile."""

    def __init__(self, session: Session, view: QWidget) -> None:
        self._session, self._view = session, view
        self._start: QPoint | None = None
        self._end: QPoint | None = None
        self._over: int | None = None

    def press(self, number: int | None, event: QMouseEvent) -> bool:
        """Select the version, if there is one. A plain press on it may begin a drag."""
        pick(self._session, number, event)
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        self._start = event.position().toPoint() if number is not None and plain else None
        return number is not None

    def move(self, point: QPoint, version_at: Callable[[QPoint], int | None]) -> None:
        if self._start is not None and (self._end is not None or is_drag(point - self._start)):
            if self._end is None:
                self._session.set_gesture(self.cancel)
            self._end, over = point, version_at(point)
            self._over = None if over == self._session.version.id else over
            self._view.update()

    def release(self) -> None:
        over = self._over
        self.cancel()
        if over is not None:
            self._session.compare(self._session.history.versions[over])

    def cancel(self) -> None:
        if self._end is not None:
            self._session.set_gesture(None)
            self._view.update()
        self._start = self._end = self._over = None

    def marks(self, palette: Palette) -> list[Mark]:
        if self._start is None or self._end is None:
            return []
        start, (x, y) = (self._start.x(), self._start.y()), (self._end.x(), self._end.y())
        marks: list[Mark] = [Line((start, (x, y)), palette.accent, 2.2)]
        if self._over is not None:
            text = f"Compare v{self._session.version.id} with v{self._over}"
            half = width_of(text, 12) / 2 + 6
            x, y = round(max(half, min(x, self._view.width() - half))), max(10, y - 18)
            marks += (
                Shape("box", x, y, half, 10, palette.selection),
                Text(x, y, text, "#ffffff", 12),
            )
        return marks


def other_parents(session: Session) -> list[Version]:
    """The versions that the selected one merged."""
    return [session.history.versions[k] for k in merged_by(session.history, session.version.id)]


def offer_menu(
    session: Session, commands: Commands, number: int, view: QWidget, at: QPoint
) -> None:
    before = session.version
    session.show(session.history.versions[number])
    needless = "discard" if session.version.discarded else "restore"
    menu = QMenu(view)
    for other in other_parents(session)[:8]:
        text = menu_text(f"Go to the other parent, {words.called(other)}")
        menu.addAction(text, partial(session.show, other))
    commands.fill(menu, ("-", *(key for key in _MENU if key != needless)))
    if number != before.id:
        menu.addAction(
            menu_text(f"Compare with {words.called(before)}"), lambda: session.compare(before)
        )
    pop_up(menu, at)


def about(session: Session, number: int | None, link: tuple[int, int] | None) -> str:
    """The tooltip of a version, or else of a link."""
    versions = session.history.versions
    if number is None:
        return link_words(versions[link[1]], link[0]) if link else ""
    version, credit = versions[number], ledger(session.history).credit.get(number)
    lines = [
        f"v{number}  {words.shorten(version.label, 200)}",
        words.mutations(version.edit, version.parent, 8)
        or session.numbering.caption(version.edit, version.parent),
        *(link_words(version, other.id) for other in version.links[:8]),
        words.count(ledger(session.history).new_nodes[number], "new node"),
        words.credited(credit),
        tag_list(credit, 12),
        version.note[:1000],
    ]
    return "\n".join(filter(None, lines))
