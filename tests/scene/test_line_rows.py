import random

import pytest

from explorer.core import Forest
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import differences_listing
from explorer.scene.line_rows import LineRows

TEXT = "".join(f"line {k}\n" for k in range(1, 41))


def compared(a, b, by_lines=True):
    return StringDiff(*map(Forest("avl").make_string, (a, b)), by_lines)


def rows_of(a, b, inline=False, unfolded=()):
    rows = LineRows(compared(a, b).by_lines, inline, set(unfolded))
    return [rows[k] for k in range(len(rows))]


def numbers(rows):
    return [row.hidden or tuple(line and line.number for line in row.sides) for row in rows]


def marked(row):
    return [[line.text[start:stop] for start, stop in line.words] for line in row.sides]


def listed(a, b, by_lines=True):
    listing = differences_listing(compared(a, b, by_lines), ("v1", "v2"))
    return list(map(listing.cells, range(listing.length)))


def test_sides_are_level_and_the_rest_folds():
    new = TEXT.replace("line 20\n", "unrelated\nline 20 too\n")
    above, below = [(k, k) for k in (17, 18, 19)], [(k, k + 1) for k in (21, 22, 23)]
    assert numbers(rows_of(TEXT, new)) == [16, *above, (None, 20), (20, 21), *below, 17]
    assert numbers(rows_of(TEXT, new, True))[4:7] == [(20, None), (None, 20), (None, 21)]
    assert numbers(rows_of(TEXT, TEXT)) == [40]


@pytest.mark.parametrize("inline", [False, True])
def test_unfolded_rows_spell_both_texts(inline):
    rng = random.Random(1)
    for _ in range(60):
        words = ["a ", "b ", "cd ", "  ", "\n", "\n", "\r\n"]
        a, b = ("top\n" + "".join(rng.choices(words, k=rng.randint(1, 60))) for _ in "ab")
        rows = rows_of(a, b, inline, range(99))
        for side, text in enumerate((a, b)):
            lines = [row.sides[side] for row in rows if row.sides[side]]
            assert [line.number for line in lines] == list(range(1, len(lines) + 1))
            assert [line.text.rstrip("↵") for line in lines] == text.removesuffix("\n").split("\n")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("the type of x\n", "the hype of x\n", [["type"], ["hype"]]),
        ("keep all of this one two\n", "keep all of this 1 2\n", [["one two"], ["1 2"]]),
        ("return a, b\n", "import os, sys\n", [[], []]),
        ("end", "end\n", [[""], ["↵"]]),
        ("end\r\n", "end\n", [["\r"], [""]]),
        ("un caf\xe9s noir\n", "un cafe\u0301s noir\n", [["caf\xe9s"], ["cafe\u0301s"]]),
        pytest.param(*(f"{'w ' * 900}{x}{' w' * 900}" for x in "ab"), [["a"], ["b"]], id="long"),
        ("今天天气好\n", "今天天气坏\n", [["好"], ["坏"]]),
    ],
)
def test_words_are_marked_in_related_lines(old, new, words):
    assert marked(rows_of("top\n" + old, "top\n" + new)[1]) == words


def test_what_has_no_lines_to_speak_of_goes_by_characters():
    for a in ("one line\n", "ACGTACGT", "top\n" + "x" * 30_000):
        assert not compared(a, a[1:]).has_lines
    huge = Forest("grammar").make_string("some text\n") * 10**11
    comparison = StringDiff(huge, huge.insert(10**11, "x"), True)
    assert comparison.by_lines is None
    assert len(comparison.differences) == 1


def test_the_list_has_a_row_for_each_block_of_lines():
    new = TEXT.replace("line 2\nline 3\n", "").replace("line 9\n", "line  9\n")
    assert listed(TEXT, new) == [
        ("2–3", "after 1", "line 2\nline 3\n", ""),
        ("9", "7", "line␣9\n", "line␣␣9\n"),
    ]
    long = "word " * 30
    assert listed(f"a\n{long}x", f"a\n{long}y")[0][2:] == ("…d word word x", "…d word word y")
    assert listed("", TEXT * 50)[0][3].endswith("more lines")


@pytest.mark.parametrize("by_lines", [False, True])
@pytest.mark.parametrize(
    ("old", "new", "point"),
    [
        ("\xe9", "e\u0301", "U+0065 U+0301"),
        ("\uac01", "\u1100\u1161\u11a8", "U+11A8"),
        ("o", "\u043e", "U+043E"),
        ("\u200b", "\u200d", "U+200D"),
        ("\x01", "\x02", "U+0002"),
    ],
)
def test_a_row_tells_apart_texts_that_look_the_same(old, new, point, by_lines):
    (row,) = listed(f"top\nx{old} y\n", f"top\nx{new} y\n", by_lines)
    assert f"U+{ord(old):04X}" in row[-2]
    assert point in row[-1]
