"""The editor goes by whole symbols, and marks on text stand where the text is drawn."""

import random
from itertools import accumulate, pairwise

import pytest
from PySide6.QtCore import QPoint

from explorer.core import Create, Forest, History, Insert
from explorer.scene.primitives import Line, Shape, Text
from explorer.scene.symbols import is_bound
from explorer.ui.text.rows import TextRows
from explorer.ui.text.symbol_bounds import SymbolBounds
from explorer.ui.text.view import MARGIN
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import font

FLAG, FAMILY = "🇫🇮", "👩\u200d👩\u200d👦"
JAMO = "\u1112\u1161\u11ab"
SYMBOLS = ["x", FAMILY, FLAG, "🇧🇷", "o\u0302\u0301", JAMO, "कि", "👋🏿", "कि", "\r\n", "語"]
TEXT, BOUNDS = "".join(SYMBOLS), [0, *accumulate(map(len, SYMBOLS))]


def show(ui, text, *edits):
    history = History(Forest())
    version = history.apply(history.versions[0], Create("s", text))
    for edit in edits:
        version = history.apply(version, edit)
    ui.open(version)
    ui.editor.setFocus()
    ui.session.select(0, 0)


def test_arrows_pass_one_symbol_each(ui):
    show(ui, TEXT)
    for stop in BOUNDS[1:]:
        ui.keys("Shift+Right")
        assert ui.session.span == (0, stop)
    ui.keys("Right")
    for start in BOUNDS[-2::-1]:
        ui.keys("Left")
        assert ui.session.span == (start, start)


def test_deleting_takes_a_symbol_in_the_text_and_on_the_strip(ui):
    show(ui, f"a{FLAG}{FAMILY}e\u0301z")
    ui.keys("Right", "Del")
    assert ui.text == f"a{FAMILY}e\u0301z"
    ui.click(ui.canvas, ui.between(8))
    ui.keys("Backspace")
    assert ui.text == f"a{FAMILY}z"
    ui.click(ui.canvas, ui.cell(5))
    ui.keys("Del")
    assert ui.text == f"a{FAMILY[:-1]}z"


def test_words_keep_their_marks_and_clicks_fall_between_symbols(ui):
    show(ui, f"re\u0301sume\u0301 {FAMILY}{FLAG} किताब")
    for stop in (8, 14, 16, 22):
        ui.keys("Ctrl+Right")
        assert ui.session.caret == stop
    for start in (17, 14, 9, 0):
        ui.keys("Ctrl+Left")
        assert ui.session.caret == start
    for at, span in ((3, (0, 8)), (9, (9, 14)), (14, (14, 16)), (19, (17, 22))):
        ui.double_click(ui.editor.viewport(), ui.editor.symbol_box(at).center().toPoint())
        assert ui.session.span == span
    for on_character in (False, True):
        hit = {ui.editor.position_at(QPoint(x, 5), on_character) for x in range(300)}
        assert hit == {0, 1, 3, 4, 5, 6, 8, 9, 14, 16, 17, 19, 21, 22}


@pytest.mark.parametrize("engine", ["avl", "grammar"])
@pytest.mark.parametrize("lead", ["", "a", "🇫a", "ab" * 1500 + "c"], ids=len)
def test_flags_pair_from_the_start_of_a_run_of_any_length(qapp, engine, lead):
    forest = Forest(engine=engine)
    string = forest.make_string(lead) + forest.make_string(FLAG) * (10**12 // 2)
    symbols = SymbolBounds(string.root)
    for flags in (0, 1, 159, 160, 161, 5000, 10**11 + 1):
        at = len(lead) + 2 * flags
        assert symbols.start(at + 1) == symbols.step(at + 2, False) == at
        assert symbols.step(at, True) == at + 2


def test_lone_surrogates_and_byte_order_marks_are_symbols(qapp):
    symbols = SymbolBounds(Forest().make_string("\ufeff\ud83d\ude00é").root)
    assert [symbols.step(at, True) for at in range(5)] == [1, 2, 3, 4, 4]


@pytest.mark.parametrize("width", [40, 90])
def test_no_row_or_paragraph_ends_inside_a_symbol(qapp, width):
    rng = random.Random(width)
    symbols = rng.choices(SYMBOLS, [1 if each == "\r\n" else 12 for each in SYMBOLS], k=700)
    text, bounds = "".join(symbols), {0, *accumulate(map(len, symbols))}
    root = Forest().make_string(text).root
    rows = TextRows(root, font(15, mono=True), width, 1.3)
    shown = list(rows.down_from(rows.at(0)))
    assert all(a.stop == b.start for a, b in pairwise(shown))
    assert {at for row in shown for at in (row.start, row.end)} <= bounds
    for row in shown:
        for at in range(row.start, row.stop):
            assert rows.at(at).start == row.start


def test_excerpts_agree_with_qt(qapp):
    text = TEXT.replace("\r\n", " ") + "क्षत्रिय น้ำ 1\ufe0f\u20e3 שָׁלוֹם"
    symbols = SymbolBounds(Forest().make_string(text).root)
    cuts = [at for at in range(len(text)) if is_bound(text, at)]
    assert len(cuts) > 20
    assert [symbols.start(at) for at in cuts] == cuts


def test_a_card_marks_what_was_typed(ui):
    for text in ("abcdef", "晴れの日です", "e\u0301e\u0301ab", "שלום לך"):
        check_card(ui, text)


def check_card(ui, text):
    show(ui, text, Insert("s", 4, "Q"))
    marks = ui.graph.mode.marks()
    wash = ui.editor.theme.palette.fresh_wash
    box = [m for m in marks if isinstance(m, Shape) and m.fill == wash][-1]
    before, typed, after = (m for m in marks if isinstance(m, Text) and m.mono and m.y == box.y)
    assert (before.text[-2:], typed.text, after.text[0]) == (text[2:4], "Q", text[4])
    assert (before.anchor, typed.x, after.anchor) == (1, box.x, 0)
    assert after.x - before.x == pytest.approx(width_of("Q", typed.size, mono=True))
    assert 2 * box.rx == pytest.approx(after.x - before.x + 1)


def test_folded_cells_hold_their_text(ui):
    show(ui, "晴れの日です😀" * 60)
    marks = ui.canvas.marks()
    cells = {m.x: m for m in marks if isinstance(m, Shape) and "cell" in m.classes.split()}
    texts = [m for m in marks if isinstance(m, Text) and m.classes == "text"]
    assert any(text.text.endswith("…") for text in texts)
    for text in texts:
        wide = len(text.text.rstrip("…"))
        assert text.size * (1.15 * wide + 0.6 * text.text.count("…")) <= 2 * cells[text.x].rx


def test_factors_get_a_whole_row_where_the_user_set_the_height(ui):
    ui.settle()
    ui.window.panel_heights.dragged.add("BottomDockWidgetArea")
    ui.window.commands["factors"].trigger()
    ui.settle()
    assert ui.editor.viewport().height() >= ui.editor.rows.height


def test_brackets_lie_under_their_factors(ui):
    ui.window.commands["factors"].trigger()
    for text in ("אבגאבג", "😀😁😂😀😁😂", "a\tba\tb"):
        check_brackets(ui, text)


def check_brackets(ui, text):
    show(ui, text)
    ui.settle()
    row = ui.editor.rows.at(0)
    brackets = [m for m in ui.window.text.factors.brackets() if isinstance(m, Line)]
    for line, ends in zip(brackets, pairwise([0, 1, 2, 3, 6]), strict=True):
        left, right = sorted(MARGIN + row.x(at) for at in ends)
        drawn = line.points[0][0], line.points[-1][0]
        assert drawn == pytest.approx((left + 1.5, right - 1.5), abs=1)
