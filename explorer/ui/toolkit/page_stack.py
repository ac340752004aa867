"""The middle of the window shows one page at a time. Each is made when first asked for."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QFrame, QLayout, QStackedWidget, QWidget

from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.override_guard import guard_overrides
from explorer.ui.toolkit.places import Bar, MenuGroup
from explorer.ui.toolkit.widgets import ShortLabel, button, column, row

STRUCTURE, READING = "structure", "reading"  # the two pages that the others close to
FINDINGS = "findings"  # a page that is opened over this one closes to it


class Zoomable(Protocol):
    """What the zoom commands need of a page."""

    def show_all(self) -> None: ...
    def zoom(self, factor: float) -> None: ...


class Page(QFrame):
    """A card with a title and a way back."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self.title = ShortLabel(title, "title")

    def compose(self, commands: Commands, tools: list[QWidget], *body: QWidget | QLayout) -> None:
        """The last of the body takes the spare room."""
        layout = column(
            row(self.title, *tools, button(commands["close page"], "link"), spacing=3),
            *body,
            spacing=4,
        )
        layout.setStretch(len(body), 1)
        layout.setContentsMargins(12, 6, 10, 8)
        self.setLayout(layout)


class Pages(QStackedWidget):
    """Shows one page at a time, and gives each a command that turns to it."""

    turned = Signal()

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self._commands = commands
        self._makers: dict[str, Callable[[], QWidget]] = {}
        self.made: dict[str, QWidget] = {}
        self.key = self.home = STRUCTURE
        self._below = STRUCTURE  # what closing this page shows
        self.canvases: dict[str, Callable[[], Zoomable]] = {}  # of the pages that zoom
        # In a page's place. No focus proxy, since Qt takes the focus from a page that it hides.
        self.takes_keys: dict[str, QWidget] = {}

        def zoom(key: str, keys: str, short: str, do: Callable[[Zoomable], None]) -> Command:
            return Command(
                key,
                key.capitalize(),
                MenuGroup.ZOOM,
                lambda: do(self.canvases[self.key]()),
                keys,
                lambda: self.key in self.canvases,
                short=short,
            )

        commands.add(
            Command(
                "close page",
                "Close the page",
                MenuGroup.LAYOUT,
                lambda: self._show(self._below),
                enabled=lambda: self.key != self.home,
                short="Close",
            ),
            zoom("fit", "Ctrl+0", "", lambda canvas: canvas.show_all()),
            zoom("zoom in", "Ctrl++ | Ctrl+=", "+", lambda canvas: canvas.zoom(1.3)),
            zoom("zoom out", "Ctrl+-", "−", lambda canvas: canvas.zoom(1 / 1.3)),
        )

    def offer(
        self,
        key: str,
        title: str,
        keys: str,
        short: str,
        make: Callable[[], QWidget],
        bar: Bar | None = None,
    ) -> None:
        self._makers[key] = make
        shown = None if key == STRUCTURE else lambda: key in (self.key, self.home)
        self._commands.add(
            Command(
                f"page {key}",
                title,
                MenuGroup.PAGES,
                partial(self._toggle, key),
                keys,
                None,
                shown,
                short,
                bar=bar,
            )
        )

    def turn_to(self, key: str) -> None:
        if key not in self.made:
            self.made[key] = self._makers[key]()
            guard_overrides()  # making it may have imported its classes
            self.addWidget(self.made[key])
        if self.made[key] is not self.currentWidget() or key != self.key:
            self.home = key if key in (STRUCTURE, READING) else self.home
            self._below = FINDINGS if self.key == FINDINGS else self.home
            self.key = key
            self.setCurrentWidget(self.made[key])
            self.updateGeometry()
            self.turned.emit()

    def minimumSizeHint(self) -> QSize:
        """While reading, the pages that are out of sight leave their room to the text."""
        reading = self.home == READING
        return self.made[self.key].minimumSizeHint() if reading else super().minimumSizeHint()

    def _toggle(self, key: str) -> None:
        self._show(STRUCTURE if key == self.home else self._below if key == self.key else key)

    def _show(self, key: str) -> None:
        self.turn_to(key)
        canvas = self.canvases[self.key]() if self.key in self.canvases else None
        page = self.takes_keys.get(key, self.made[key])
        (canvas if isinstance(canvas, QWidget) else page).setFocus()
