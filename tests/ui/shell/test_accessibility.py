import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QScrollBar,
    QToolBar,
    QToolButton,
    QWidget,
)

PAGES = ["structure", "overview", "differences", "memory", "lab"]


def test_the_window_has_its_icon(ui):
    assert ui.window.windowIcon().pixmap(64).toImage().pixelColor(32, 2).name() == "#0b3954"


def test_everything_that_takes_focus_has_a_name(ui):
    for page in PAGES:
        ui.window.centre.turn_to(page)
        nameless = [
            widget
            for widget in ui.window.findChildren(QWidget)
            if widget.isVisible()
            and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            and not (
                widget.accessibleName() or widget.focusProxy() or isinstance(widget, QScrollBar)
            )
            and not (isinstance(widget, QAbstractButton) and widget.text())
        ]
        assert nameless == []


@pytest.mark.parametrize("large", [False, True])
def test_every_page_fits_a_small_screen(ui, large):
    ui.press("engine grammar")
    ui.session.compare(ui.versions[1])
    ui.window.theme.present(large)
    for page in PAGES:
        ui.window.centre.turn_to(page)
        ui.settle()
        assert (ui.window.width(), ui.window.height()) == (1280, 720)
    buttons = ui.window.findChild(QToolBar).findChildren(QToolButton)
    assert all(button.isVisible() for button in buttons if button.text())
