import pytest

from explorer.formats.addresses import whole_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("42", 42), (" -7 ", -7), ("1,000,000", 10**6), ("1 000", 1000), ("1_000", 1000),
        ("10^12", 10**12), ("5*10^11", 5 * 10**11), ("5 × 10^11", 5 * 10**11), ("5x10^3", 5000),
        ("5e11", 5 * 10**11), ("2.5E+6", 2_500_000), ("1.5*10^3", 1500), ("2**40", 2**40),
        ("2^40 - 1", 2**40 - 1), ("10^6+3*7", 10**6 + 21), ("9007199254740993", 2**53 + 1),
    ],
)  # fmt: skip
def test_numbers_as_people_write_them(text, value):
    assert whole_number(text, "a position") == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-",
        "x",
        "1.5",
        "1.000",
        "1,5",
        "1.25e1",
        "5*",
        "1--2",
        "10^999",
        "9^9^9",
        "0x10",
        "1+" * 50 + "1",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="a position must be a whole number"):
        whole_number(text, "a position")
