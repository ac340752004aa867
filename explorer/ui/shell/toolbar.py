"""The toolbar: an icon and a caption for each of the commonest commands."""

from functools import cache
from importlib import resources

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap, QResizeEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from explorer.ui.toolkit.places import Bar
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import button

_SIDE = 16
_OPTIONAL_CAPTIONS = ("open", "save", "delete", "insert", "equal")  # hidden in this order
_Style = Qt.ToolButtonStyle


@cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    drawing = resources.files("explorer.resources").joinpath(f"icons/{name}.svg").read_text("utf-8")
    icon = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, disabled)):
        renderer = QSvgRenderer(drawing.replace("currentColor", ink).encode())
        for scale in (1, 1.25, 1.5, 2, 3):
            picture = QPixmap(QSize(_SIDE, _SIDE) * scale)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                renderer.render(painter)
            icon.addPixmap(picture, mode)
    return icon


class Toolbar(QToolBar):
    """A button's icon is the file in resources/icons that is named as its caption."""

    def __init__(self, theme: Theme, examples: QMenu, lessons: QMenu) -> None:
        super().__init__("Toolbar", movable=False)
        self.setObjectName("main")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setIconSize(QSize(_SIDE, _SIDE))
        self.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
        self._theme = theme
        self._buttons: dict[str, QToolButton] = {}
        # What follows each part of the toolbar. The engines come last.
        self._ends = {Bar.FILES: self._add_opener(examples)}
        self.addSeparator()
        self._ends[Bar.EDITS] = self.addSeparator()
        self._ends[Bar.QUERIES] = self._add_opener(lessons)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._ends[Bar.PAGES] = self.addWidget(gap)
        theme.changed.connect(self._draw_icons)

    def place(self, action: QAction, part: Bar) -> None:
        if part is Bar.ENGINES:
            self.addWidget(button(action, "pill"))
            return
        action.setIconVisibleInMenu(False)
        self.insertAction(self._ends[part], action)
        made = self.widgetForAction(action)
        assert isinstance(made, QToolButton)
        self._buttons[action.iconText().lower()] = made

    def resizeEvent(self, event: QResizeEvent) -> None:
        """When space is short, hide captions before Qt hides whole buttons."""
        optional = [self._buttons[name] for name in _OPTIONAL_CAPTIONS]
        for one in optional:
            one.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
        for one in optional:
            if self.sizeHint().width() > self.width():
                one.setToolButtonStyle(_Style.ToolButtonIconOnly)
        super().resizeEvent(event)

    def _add_opener(self, menu: QMenu) -> QAction:
        title = menu.title().replace("&", "")
        opener = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
        opener.setText(f"{title} ▾")
        opener.setMenu(menu)
        opener.setObjectName(title)
        self._buttons[title.lower()] = opener
        return self.addWidget(opener)

    def _draw_icons(self) -> None:
        palette = self._theme.palette
        for name, one in self._buttons.items():
            (one.defaultAction() or one).setIcon(_icon(name, palette.accent, palette.line))
