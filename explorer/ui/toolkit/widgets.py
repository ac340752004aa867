"""Small widgets that the panels share. All of them show text as text, never as HTML."""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import resources
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPaintEvent, QPixmap, QResizeEvent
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
from explorer.ui.toolkit.jobs import Jobs
from explorer.ui.toolkit.long_text import abridged, wrappable
from explorer.ui.toolkit.paint import paint

W = TypeVar("W", bound=QWidget)
B = TypeVar("B", bound=QBoxLayout)
_BAR = 10  # the width of a scroll bar
_LINE_WIDTH = 320  # of a label that does not wrap
_MOST_TEXT = 280  # characters in a narrow label without a scroll bar
_MOST_IN_A_BOX = 1200
_WORD = 20  # the characters that fit on a line of any panel
_WORD_IN_A_BOX = 60


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML; this leaves it nothing to guess."""
    shown = html.escape(wrappable(text, _MOST_IN_A_BOX, _WORD_IN_A_BOX))
    return f"<p style='white-space:pre-wrap'>{shown}</p>" if text else ""


def menu_text(text: str) -> str:
    return abridged(text, 90).replace("&", "&&")


def named(widget: W, name: str) -> W:
    """The widget, with the name that screen readers give it."""
    widget.setAccessibleName(name)
    return widget


def draw_focus(painter: QPainter, area: QWidget, colour: str) -> None:
    painter.setPen(QColor(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(area.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)


@contextmanager
def background_painter(area: QWidget, colour: str) -> Iterator[QPainter]:
    """With WA_OpaquePaintEvent, that spares Qt the styled frames behind the widget."""
    with QPainter(area) as painter:
        painter.fillRect(area.rect(), QColor(colour))
        yield painter


def restyle(widget: QWidget, look: str) -> None:
    if widget.property("look") != look:
        widget.setProperty("look", look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class _BoundedLabel(QLabel):
    """No text makes it wide. What it leaves out is in its tooltip, and `text` gives the whole."""

    def __init__(self) -> None:
        super().__init__()
        self._text = ""
        self._cut = False

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        self._text = shown = text
        if self.wordWrap():
            copyable = self.textInteractionFlags() & Qt.TextInteractionFlag.TextSelectableByMouse
            limit = self._most_text() if len(text) > _MOST_TEXT else None
            shown = wrappable(text, limit, _WORD_IN_A_BOX if copyable else _WORD)
        elif len(text) > _WORD:
            shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _LINE_WIDTH)
        was_cut, self._cut = self._cut, shown.count("…") > text.count("…")
        if self._cut or was_cut:
            self.setToolTip(tooltip(text) if self._cut else "")
            self.setMinimumWidth(20 if self._cut else 0)  # it gives way to its neighbours
        super().setText(shown)

    def _most_text(self) -> int | None:
        """So that it does not make the window taller either."""
        around = self.parentWidget()
        while around and not isinstance(around, QScrollArea):
            around = around.parentWidget()
        if around is not None:
            return None
        return _MOST_TEXT if self.isVisible() and self.width() < _LINE_WIDTH else 3 * _MOST_TEXT


def label(text: str = "", look: str = "", *, wrap: bool = False) -> QLabel:
    made = _BoundedLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("look", look)
    made.setWordWrap(wrap)
    made.setText(text)
    return made


class ShortLabel(QLabel):
    """One line that shrinks before its neighbours do, and is elided with "…".

    It paints the text itself, since QLabel.setText lays out the whole window again.
    """

    def __init__(self, text: str = "", look: str = "") -> None:
        super().__init__()
        self._text = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("look", look)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(20)
        self.setText(text)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setAccessibleDescription(text)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class Readout(ShortLabel):
    """One line that is shown whole, and changes often but seldom in width."""

    def __init__(self, look: str = "") -> None:
        super().__init__("", look)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + 2, metrics.height())

    def setText(self, text: str) -> None:
        before = self.sizeHint()
        super().setText(text)
        if self.sizeHint() != before:
            self.updateGeometry()


class MarksView(QWidget):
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
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    made.setProperty("look", look)
    made.setAccessibleName(action.text().replace("&", ""))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def link(name: str) -> QToolButton:
    """A button that looks like a link, for what is no command."""
    made = named(QToolButton(), name)
    made.setProperty("look", "link")
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def _filled(box: B, items: tuple[QWidget | QLayout | None, ...], spacing: int) -> B:
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, type(item) is ShortLabel and isinstance(box, QHBoxLayout))
        else:
            box.addLayout(item)
    return box


def row(*items: QWidget | QLayout | None, spacing: int = 6) -> QHBoxLayout:
    """None stands for a stretch."""
    return _filled(QHBoxLayout(), items, spacing)


def column(*items: QWidget | QLayout | None, spacing: int = 6) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing)


def frame(name: str, layout: QLayout, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QFrame:
    made = QFrame()
    made.setObjectName(name)
    layout.setContentsMargins(*margins)
    made.setLayout(layout)
    return made


class Scroller(QScrollArea):
    """Lets a panel be made shorter than its contents without cutting a line in two."""

    changed = Signal()  # the contents may need another height

    def __init__(self, layout: QLayout, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._contents = frame("plain", layout)
        self.setWidget(self._contents)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._cover = frame("plain", column())  # hides a line that is only partly in view
        self._cover.setParent(self.viewport())
        self._contents.installEventFilter(self)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._contents.minimumSizeHint().width() + _BAR, 2)

    def height_for(self, last: QWidget | None = None) -> int:
        """What it takes to show the contents down to `last`, or all of them."""
        if last is not None:
            beside = (w for w in self._contents.findChildren(QWidget) if w.y() <= last.y())
            bottom = max(w.y() + w.height() for w in beside if not w.isHidden())
            return bottom + 2 * self.frameWidth()
        # Measured as if beside a scroll bar, or one that has appeared would keep itself needed.
        wrapped = self._contents.heightForWidth(self.width() - 2 * self.frameWidth() - _BAR)
        return max(wrapped, self._contents.minimumSizeHint().height()) + 2 * self.frameWidth()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kinds = QEvent.Type
        if event.type() in (kinds.LayoutRequest, kinds.Move, kinds.Resize):
            self._cover_cut_line()
            self.changed.emit()
        return super().eventFilter(watched, event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._cover_cut_line()

    def _cover_cut_line(self) -> None:
        view = self.viewport()
        edge = cut = view.height()
        for part in self._contents.findChildren(QWidget):
            top = part.mapTo(view, QPoint()).y()
            if not part.isHidden() and top < edge < top + part.height():
                wraps = isinstance(part, QLabel) and part.wordWrap()
                line = part.fontMetrics().lineSpacing() if wraps else part.property("line")
                cut = min(cut, edge - (edge - top) % (line or part.height()))
        self._cover.setGeometry(0, cut, view.width(), edge - cut)


class Panel(QDockWidget):
    """A dock that looks like a card, and can say how much height it needs."""

    needs_changed = Signal()
    clicked = Signal()

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setObjectName(title)
        self.last_essential: QWidget | None = None  # what lies below it is hidden first
        self.usual_height = 0  # it asks for no less, so that it seldom has to grow
        self._scrolled: Scroller | None = None

    def compose(self, body: QLayout, *head: QWidget | None, margin: int = 12) -> None:
        heading = row(label(self.windowTitle(), "title"), *(head or [None]), spacing=8)
        self.setTitleBarWidget(frame("head", heading, (12, 7, 8, 4)))
        self.setWidget(frame("body", body, (margin, 2, margin, 7)))
        self._scrolled = self.findChild(Scroller)
        if self._scrolled:
            self._scrolled.changed.connect(self.needs_changed)

    def least_height(self) -> int:
        """The heading, and whatever does not scroll."""
        body, heading = self.widget(), self.titleBarWidget()
        assert body is not None
        wrapped = layout.minimumHeightForWidth(self.width()) if (layout := body.layout()) else 0
        least = max(body.minimumSizeHint().height(), wrapped)
        return least + (heading.sizeHint().height() if heading else 0)

    def essential_height(self) -> int:
        return self._height_for(self.last_essential)

    def full_height(self) -> int:
        return max(self.usual_height, self._height_for(None))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self.clicked.emit()
        return super().event(event)

    def _height_for(self, last: QWidget | None) -> int:
        return self.least_height() + (self._scrolled.height_for(last) - 2 if self._scrolled else 0)


class _MessageBox(QMessageBox):
    def __init__(self, parent: QWidget, title: str, text: str, details: str) -> None:
        """Qt makes a box as wide as its title and as its longest word."""
        super().__init__(QMessageBox.Icon.Warning, abridged(title, 48), "", parent=parent)
        self._text = text
        shown = wrappable(text, _MOST_IN_A_BOX, _WORD_IN_A_BOX)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(shown)
        cut = shown.count("…") > text.count("…")
        if details := "\n\n".join(filter(None, [text if cut else "", details])):
            self.setDetailedText(details)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def text(self) -> str:
        return self._text

    def open(self) -> None:  # type: ignore[override]
        """One that tells of a late result waits, or the user's next Space would answer it."""
        parent, direct = self.parentWidget(), Qt.FindChildOption.FindDirectChildrenOnly
        if parent and (jobs := parent.window().findChild(Jobs, options=direct)):
            title, text = self.windowTitle(), self.text()
            words = text if text.startswith(title) else f"{title}: {text}"
            jobs.present(words, super().open, self._dismiss)
        else:
            super().open()

    def _dismiss(self) -> None:
        self.reject()
        self.deleteLater()


def message_box(parent: QWidget, title: str, text: str, details: str = "") -> QMessageBox:
    """Made but not yet opened. It never blocks the event loop, and deletes itself."""
    return _MessageBox(parent, title, text, details)


def icon() -> QIcon:
    picture = QPixmap()
    picture.loadFromData(resources.files("explorer.resources").joinpath("icon.svg").read_bytes())
    return QIcon(picture)


def set_title(window: QWidget, subject: str) -> None:
    """The subject stays text, even where it holds Qt's own placeholder."""
    window.setWindowTitle(f"{subject.replace('[*]', '[*][*]')} – FeAVL Explorer")


def bring_forward(window: QWidget) -> None:
    (window.showNormal if window.isMinimized() else window.show)()
    window.raise_()
