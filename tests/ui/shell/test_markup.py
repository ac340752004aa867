from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QLabel,
)

from explorer.core import Create, Forest, History


def test_users_text_is_never_taken_for_markup(ui):
    markup, history = "<img src=x><b>&amp;", History(Forest("avl"))
    ui.open(history.apply(history.root, Create(markup, markup), label=markup, note=markup))
    ui.window.centre.turn_to("differences")
    ui.press("insert")
    showing = [label for label in ui.window.findChildren(QLabel) if "<" in label.text()]
    assert len(showing) >= 4
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}
    assert "&lt;img" in ui.window.inspector.values["spells"].toolTip()
    assert ui.window.text.chooser.text() == markup.replace("&", "&&")
