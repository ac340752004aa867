"""Our style and palette inside another program's application, which keeps its own.

Qt passes neither down from a window that has a style sheet, so each widget is given both.
"""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QStyle, QStyleFactory, QWidget

_GUEST, _STYLED = "feavl guest", "feavl styled"  # properties of the application, and of a widget
_FUSION = "feavl fusion"
# A widget may be polished before it is put into its window.
_APPEARING = frozenset({QEvent.Type.Polish, QEvent.Type.Show})
_GROUPS = QPalette.ColorGroup.Active, QPalette.ColorGroup.Inactive, QPalette.ColorGroup.Disabled


def set_guest(guest: bool) -> None:
    """Whether the themes that are made from now on must leave the application alone."""
    if app := QApplication.instance():
        app.setProperty(_GUEST, guest or None)


def is_guest() -> bool:
    app = QApplication.instance()
    return bool(app and app.property(_GUEST))


def _fusion() -> QStyle:
    """Kept by the application, since PySide voids its wrapper with any widget that used it."""
    app = QApplication.instance()
    assert app is not None
    if (style := app.findChild(QStyle, _FUSION)) is None:
        style = QStyleFactory.create("Fusion")
        style.setObjectName(_FUSION)
        style.setParent(app)
    return style


class GuestStyle(QObject):
    """Styles all that lies in a window whose `theme` is this object's parent, as it appears."""

    def __init__(self, theme: QObject) -> None:
        super().__init__(theme)
        self._theme, self._palette = theme, QPalette()
        if app := QApplication.instance():
            app.installEventFilter(self)

    def set_palette(self, palette: QPalette) -> None:
        """The windows must then set their style sheets again."""
        self._palette = QPalette(palette)
        for role in set(QPalette.ColorRole) - {QPalette.ColorRole.NColorRoles}:
            for group in _GROUPS:  # a colour that is not set by name would be the host's
                self._palette.setBrush(group, role, palette.brush(group, role))
        for window in QApplication.topLevelWidgets():
            if self._is_ours(window):
                for widget in (window, *window.findChildren(QWidget)):
                    self._style(widget)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QEvent) and event.type() in _APPEARING):
            return False
        if not isinstance(watched, QWidget) or watched.property(_STYLED):
            return False
        if self._is_ours(watched):
            self._style(watched)
        return False

    def _is_ours(self, widget: QWidget) -> bool:
        # The list of a completer has no parent, and leaves the focus with its field.
        top = widget if widget.parentWidget() else widget.focusProxy() or widget
        while parent := top.parentWidget():
            top = parent
        return getattr(top, "theme", None) is self._theme

    def _style(self, widget: QWidget) -> None:
        if not widget.property(_STYLED):
            widget.setProperty(_STYLED, True)
            widget.setStyle(_fusion())
        style = widget.style()
        style.unpolish(widget)  # first, since a style sheet puts back the palette that it found
        widget.setPalette(self._palette)
        style.polish(widget)
