import random
from itertools import pairwise

from explorer.core.interface import (
    TextPair,
    differences,
    line_differences,
    split_lines,
    token_differences,
)


def changed(a, b):
    return [(a[i:x], b[j:y]) for i, x, j, y, _ in line_differences(a, b)]


def test_only_a_line_feed_ends_a_line():
    lines = ["a\r\n", "b\rc\x0c\u2028\n", "\n", "\ud800"]
    assert split_lines("".join(lines)) == lines
    assert split_lines("") == []


def test_random_differences_are_whole_lines_and_turn_one_text_into_the_other():
    rng = random.Random(1)
    for size in [*range(12)] * 80 + [900, 3000]:
        pool = ["\n", "}\n", "a", "\r\n", *(f"{k}\n" for k in range(size // 3))]
        lines = rng.choices(pool, k=size)
        a = "".join(lines)
        for _ in range(rng.randint(0, 2 + size // 4)):
            at = rng.randint(0, len(lines))
            lines[at : at + rng.randrange(3)] = rng.choices([*pool, "new\n"], k=rng.randrange(3))
        b, made = "".join(lines), a
        found = line_differences(a, b)
        for i, x, j, y, _ in reversed(found):
            made = made[:i] + b[j:y] + made[x:]
            assert a[i:x] != b[j:y]
            for text, at in ((a, i), (a, x), (b, j), (b, y)):
                assert at in (0, len(text)) or text[at - 1] == "\n"
        assert made == b
        assert all(first.a_stop < second.a_start for first, second in pairwise(found))


def test_a_changed_line_is_one_difference_however_much_it_keeps():
    assert changed("a\ntype one\nz", "a\nthe one!\nz") == [("type one\n", "the one!\n")]
    assert changed("a\nz", "a\nz\n") == [("z", "z\n")]
    assert changed("same\n", "same\n") == []


def test_an_inserted_function_starts_at_its_first_line():
    f, g, h = (["@cached\n", f"def {name}():\n", "    pass\n", "\n"] for name in "fgh")
    assert token_differences(f + h, f + g + h) == [(4, 4, 4, 8, False)]


def test_converted_line_ends_differ_by_their_carriage_returns_alone():
    unix = "Title\n\n\n\n\nold words\n\n\nEnd\n"
    dos = unix.replace("\n", "\r\n")
    for a, b, each in ((dos, unix, ("\r", "")), (unix, dos, ("", "\r"))):
        b = b.replace("old", "new")
        found = [(a[i:x], b[j:y]) for i, x, j, y, _ in differences(TextPair(a, b))]
        assert found == [*[each] * 5, ("old", "new"), *[each] * 4]


def test_mixed_line_ends_still_turn_one_text_into_the_other():
    rng = random.Random(2)
    for _ in range(1000):
        a, b = ("".join(rng.choices(["\r", "\n", "\r\n", "x"], k=rng.randrange(12))) for _ in "ab")
        made = a
        for i, x, j, y, _ in reversed(list(differences(TextPair(a, b)))):
            made = made[:i] + b[j:y] + made[x:]
        assert made == b
