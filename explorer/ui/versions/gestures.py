"""What a click, a right-click and a pause over a version do, in every view of the history."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from explorer.core.interface import ledger
from explorer.scene import words
from explorer.scene.versions.cards import link_words
from explorer.ui.state.session import Session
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


def measure(text: str, size: float, bold: bool) -> float:
    return width_of(text, size, bold=bold)


def pick(session: Session, number: int | None, event: QMouseEvent) -> None:
    if number is None or event.button() != Qt.MouseButton.LeftButton:
        return
    version = session.history.versions[number]
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        session.compare(None if version is session.compared else version)
    else:
        session.show(version)


def offer_menu(
    session: Session, commands: Commands, number: int, view: QWidget, at: QPoint
) -> None:
    before = session.version
    session.show(session.history.versions[number])
    needless = "discard" if session.version.discarded else "restore"
    menu = commands.fill(QMenu(view), (key for key in _MENU if key != needless))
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
    version = versions[number]
    lines = [
        f"v{number}  {words.shorten(version.label, 200)}",
        session.numbering.describe(version.edit),
        *(link_words(version, other.id) for other in version.links[:8]),
        words.count(ledger(session.history).new_nodes[number], "new node"),
        words.credited(ledger(session.history).credit.get(number)),
        version.note[:1000],
    ]
    return "\n".join(filter(None, lines))
