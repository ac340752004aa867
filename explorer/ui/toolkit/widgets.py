"""Small widgets that the panels share. All of them show text as text, never as HTML."""

import html
from collections.abc import Callable
from importlib import resources
from typing import TypeVar

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import (
    QBoxLayout,
    QDockWidget,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from explorer.scene.primitives import Mark
from explorer.ui.toolkit.paint import paint

W = TypeVar("W", bound=QWidget)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML; this leaves it nothing to guess."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def named(widget: W, name: str) -> W:
    """The widget, with the name that screen readers give it."""
    widget.setAccessibleName(name)
    return widget


def draw_focus(painter: QPainter, area: QWidget, colour: str) -> None:
    painter.setPen(QColor(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(area.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)


def restyle(widget: QWidget, look: str) -> None:
    if widget.property("look") != look:
        widget.setProperty("look", look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("look", look)
    made.setWordWrap(wrap)
    return made


class ShortLabel(QLabel):
    """One line that gives way to its neighbours, ending in "…" where it must."""

    def __init__(self, text: str = "", look: str = "") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("look", look)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(20)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width()
        )
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class Picture(QWidget):
    """Paints whatever marks `draw` gives for its width and height."""

    def __init__(self, name: str, draw: Callable[[int, int], list[Mark]]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._draw = draw

    def marks(self) -> list[Mark]:
        return self._draw(self.width(), self.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint(painter, self.marks())


def button(action: QAction, look: str = "") -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setProperty("look", look)
    made.setAccessibleName(action.text().replace("&", ""))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def _fill(box: QBoxLayout, items: tuple[QWidget | QLayout | None, ...]) -> None:
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, isinstance(item, ShortLabel) and isinstance(box, QHBoxLayout))
        else:
            box.addLayout(item)


def row(*items: QWidget | QLayout | None, spacing: int = 6) -> QHBoxLayout:
    """None stands for a stretch."""
    box = QHBoxLayout()
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    _fill(box, items)
    return box


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QVBoxLayout:
    box = QVBoxLayout()
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    _fill(box, items)
    return box


def frame(name: str, layout: QLayout, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QFrame:
    made = QFrame()
    made.setObjectName(name)
    layout.setContentsMargins(*margins)
    made.setLayout(layout)
    return made


class Scroller(QScrollArea):
    """Lets a panel be made shorter than its contents without clipping them."""

    def __init__(self, layout: QLayout, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._contents = frame("plain", layout)
        self.setWidget(self._contents)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._contents.minimumSizeHint().width() + 10, 40)


class Panel(QDockWidget):
    """A dock that looks like a card."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setObjectName(title)

    def compose(self, body: QLayout, *head: QWidget | None, margin: int = 12) -> None:
        heading = row(label(self.windowTitle(), "title"), *(head or [None]), spacing=8)
        self.setTitleBarWidget(frame("head", heading, (12, 7, 8, 4)))
        self.setWidget(frame("body", body, (margin, 2, margin, 7)))


def message_box(parent: QWidget, title: str, text: str, details: str = "") -> QMessageBox:
    """Made but not yet opened. It never blocks the event loop, and deletes itself."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    if details:
        box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def icon() -> QIcon:
    picture = QPixmap()
    picture.loadFromData(resources.files("explorer.resources").joinpath("icon.svg").read_bytes())
    return QIcon(picture)
