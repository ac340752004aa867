"""Excerpts end between symbols, and fit their room in any script."""

from explorer.core import Create, Forest, History, Insert
from explorer.scene.line_pairs import word_differences
from explorer.scene.primitives import mono_width, spelled
from explorer.scene.symbols import cut, seated
from explorer.scene.tree.boxes import half_text
from explorer.scene.versions.cards import excerpt_of
from explorer.scene.words import shorten

FLAG, FAMILY = "🇫🇮", "👩\u200d👩\u200d👦"


def edited(text, at, typed):
    history = History(Forest())
    first = history.apply(history.versions[0], Create("s", text))
    return history.apply(first, Insert("s", at, typed))


def test_no_cut_halves_a_symbol():
    assert shorten(FLAG * 5, 6) == cut(FLAG * 5, 6, len) == FLAG * 2 + "…"
    assert shorten("ae\u0301io", 3) == "a…"
    assert half_text(Forest().make_string(FLAG * 9).root, 7) == f"{FLAG}…{FLAG}"
    assert [change[:4] for change in word_differences("a 👋🏿", "a 👋🏻")] == [(2, 4, 2, 4)]


def test_an_excerpt_marks_whole_symbols():
    assert excerpt_of(edited("a👋b", 2, "🏿"), 9) == ("a👋🏿b", 1, 3)
    assert excerpt_of(edited("ab", 1, FAMILY), 9) == (f"a{FAMILY}b", 1, 6)
    for room in range(7, 14):
        text, start, stop = excerpt_of(edited(FLAG * 20, 20, "x"), room)
        assert (text.replace(FLAG, ""), text[start:stop]) == ("…x…", "x")


def test_cells_are_filled_by_width():
    assert spelled("abcdef", True, 6) == "abcdef"
    assert spelled("abcdef", False, 6) == "abcde…"
    assert spelled("晴れの日", True, 6) == "晴れ…"
    assert spelled("e\u0301" * 4, True, 4) == "e\u0301" * 4
    assert seated("\u0301") == "◌\u0301"
    assert mono_width("\u0301", 10) == mono_width("e", 10)
