from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from explorer.core import Create, Forest, History, Replace

OLD = "".join(f"line {k} of the text\n" for k in range(1, 61))
NEW = OLD.replace("line 10 of the", "row 10 of a").replace("line 50 ", "more\nline 50 ")


def compare(ui, old=OLD, new=NEW):
    history = History(Forest("avl"))
    first = history.apply(history.root, Create("s", old))
    ui.open(history.apply(first, Replace("s", 0, len(old), new)))
    ui.session.select(0, 0)
    ui.window.commands["list changes"].trigger()
    ui.settle()
    return ui.window.centre.differences


def test_lines_come_first_and_characters_are_a_choice(ui):
    page = compare(ui)
    assert (page.lines.isVisible(), page.characters.isVisible()) == (True, False)
    assert page.list.listing.cells(1) == ("after 49", "50", "", "more\n")
    ui.press("next difference")
    assert page.title.text() == "2 of 2 differences"
    assert any(row.kind == "changed" and row.difference for row, _ in page.lines.rows_in_view())
    ui.press("by lines")
    ui.settle()
    assert (page.lines.isVisible(), page.characters.isVisible()) == (False, True)
    assert page.list.listing.length > 2
    assert page.list.listing.cells(page.current)[-1] == "more\n"


def test_a_click_or_enter_unfolds(ui):
    view = compare(ui).lines
    view.scroll_by(-99)
    (fold, box), rows = next(view.rows_in_view()), len(view.rows)
    assert fold.hidden == 6
    ui.click(view.viewport(), box.center().toPoint())
    assert next(view.rows_in_view())[0].sides[0].text == "line 1 of the text"
    ui.press("inline")
    assert len(view.rows) == rows + 5 + 1
    view.scroll_by(99)
    QTest.keyClick(view, Qt.Key.Key_Return)
    assert len(view.rows) > rows + 6


def test_a_clicked_block_is_applied_whole(ui):
    page = compare(ui, new=NEW.replace("line 12 ", "line twelve "))
    box = next(
        b for row, b in page.lines.rows_in_view() if (row.kind, row.difference) == ("changed", 1)
    )
    ui.click(page.lines.viewport(), box.center().toPoint())
    assert page.title.text() == "2 of 3 differences"
    ui.press("apply to 1")
    ui.settle()
    assert ui.text == NEW
    assert page.title.text() == "2 of 2 differences"


def test_a_line_taller_than_the_view_scrolls_to_its_end(ui):
    view = compare(ui, "top\nshort\n", "top\n" + "long " * 900 + "\n").lines
    view.scroll_by(9999)
    ((_, box),) = view.rows_in_view()
    assert box.top() < 0 < box.bottom() <= view.viewport().height()
