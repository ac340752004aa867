import pytest

from explorer.core import Create, Forest, History
from explorer.core.interface import Credit, set_credit
from explorer.formats.addresses import find_address, find_version, whole_number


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


@pytest.fixture
def history():
    history = History(Forest("avl"))
    for label, commit in [("2", "abcd01"), ("beef", "abcd02"), ("3", "beef03"), ("", "123404")]:
        version = history.apply(history.root, Create("s", "text"), label=label)
        set_credit(version, Credit("", "", commit.ljust(40, "0")))
    return history


def test_a_hash_names_its_version_after_ids_and_labels(history):
    names = "abcd01", "ABCD02", "beef", "beef0", "1234", "abcd01".ljust(40, "0")
    assert [find_version(history, name).id for name in names] == [1, 2, 2, 3, 4, 1]
    with pytest.raises(ValueError, match=r"abcd010+ \(v1\), abcd020+ \(v2\)"):
        find_version(history, "abcd")
    with pytest.raises(ValueError, match="4 or more digits"):
        find_version(history, "123")


def test_an_id_that_hides_a_label_says_how_to_ask_for_it(history):
    remarks = []
    assert [find_version(history, name, remarks.append).id for name in ("3", "v2")] == [3, 2]
    assert find_address(history, "label:2:s:1", 0, remarks.append) == (1, "s", 1)
    assert not remarks
    assert find_address(history, "2::1", 0, remarks.append) == (2, "s", 1)
    assert remarks == ["Took 2 as an id; for the version labelled 2 (v1), write label:2."]
    with pytest.raises(ValueError, match="no version is labelled '4'"):
        find_address(history, "label:4:s:0")


def test_a_date_names_its_last_commit():
    history = History(Forest("avl"))
    for k, day in enumerate(("2015-12-31", "2016-02-01", "2016-08-11", "2017-01-01")):
        version = history.apply(history.root, Create("s", day))
        set_credit(version, Credit("", f"{day}T10:00:00+00:00", f"abc{k}"))
    assert [find_version(history, day).id for day in ("2016", "2016-02", "2015-12-31")] == [3, 2, 1]
    with pytest.raises(ValueError, match="a commit's date"):
        find_version(history, "2016-03")
