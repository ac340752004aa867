"""Versions, strings and positions as people write them: `VERSION:NAME:OFFSET`."""

import re
from fractions import Fraction
from math import prod
from typing import NamedTuple

from explorer.core import History, Version
from explorer.core.interface import ledger


class Address(NamedTuple):
    """A position in a named string of a version."""

    version: int
    name: str
    offset: int


_DIGITS = r"[0-9]{1,3}(?:[,_ ][0-9]{3}){1,9}|[0-9]{1,30}"
_FACTOR = re.compile(rf"({_DIGITS}|[0-9]{{1,9}}\.[0-9]{{1,12}})(?:(\^|[eE]\+?)([0-9]{{1,2}}))?")


def whole_number(text: str, what: str) -> int:
    """Digits, grouped or not, or a sum of products of powers: 10^9, 5*10^11, 2.5e6, 2^40 - 1."""
    text = text.strip()
    plain = re.sub(r" *([-+*^]) *", r"\1", re.sub("[×·]|(?<!^0)x", "*", text).replace("−", "-"))
    terms = re.split(r"(?<=[0-9])(?=[-+])", plain.replace("**", "^"))
    total = Fraction()
    for term in terms if len(text) <= 80 else [""]:
        factors = [_FACTOR.fullmatch(each) for each in re.sub("^[-+]", "", term).split("*")]
        if not all(factors):
            break
        total += (-1 if term[0] == "-" else 1) * prod(map(_value, filter(None, factors)))
    else:
        # A lone 1.000 may mean one or a thousand, so a point needs a power beside it.
        if total.denominator == 1 and ("." not in text or re.search(r"[eE^]|\*\*", text)):
            return int(total)
    raise ValueError(f"{what} must be a whole number, not {text[:30]!r}")


def _value(factor: re.Match[str]) -> Fraction:
    number, exponent = Fraction(re.sub("[,_ ]", "", factor[1])), int(factor[3] or 0)
    return number**exponent if factor[2] == "^" else number * Fraction(10) ** exponent


def find_version(history: History, text: str) -> Version:
    """By id (`3`), label, `last`, or id as the window shows it (`v3`), in that order."""
    count = len(history.versions)
    number = re.fullmatch("v?([0-9]{1,18})", text)
    if number and text[0] != "v" and int(text) < count and str(int(text)) == text:
        return history.versions[int(text)]
    found = [k for k, label in ledger(history).label.items() if label == text]
    if len(found) > 1:
        ids = ", ".join(map(str, sorted(found)[:8]))
        raise ValueError(f"{len(found)} versions are labelled {text!r} ({ids}); give an id")
    if found or text == "last":
        return history.versions[found[0] if found else -1]
    if number and int(number[1]) < count:
        return history.versions[int(number[1])]
    raise ValueError(
        f"there is no version {text[:60]!r}; give a label, 'last', or an id from 0 to {count - 1}"
    )


def find_name(version: Version, name: str | None) -> str:
    """A string's name, which may be left out where the version holds just one."""
    if name:
        version.strings[name]  # refuses an unknown name, listing the known ones
        return name
    if len(version.strings) != 1:
        held = len(version.strings)
        advice = f"; name one, such as {next(iter(version.strings))!r}" if held else ""
        raise ValueError(f"version {version.id} holds {held or 'no'} strings{advice}")
    return next(iter(version.strings))


def find_string(history: History, text: str) -> tuple[Version, str]:
    """`VERSION:NAME`, or `VERSION` with an empty name.

    Labels and names may themselves hold colons; the first reading that exists is taken.
    """
    errors = []
    for cut in (at for at, char in enumerate(text + ":") if char == ":"):
        try:
            version, name = find_version(history, text[:cut]), text[cut + 1 :]
            return version, name and find_name(version, name)
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def find_address(history: History, text: str, origin: int = 0) -> Address:
    head, colon, tail = text.rpartition(":")
    if not colon:
        raise ValueError(f"a position is written VERSION:NAME:OFFSET, not {text[:60]!r}")
    offset = whole_number(tail, "the offset") - origin
    version, name = find_string(history, head)
    name = find_name(version, name)
    length = len(version.strings[name])
    if not 0 <= offset <= length:
        raise IndexError(f"position {offset + origin} is outside a string of length {length}")
    return Address(version.id, name, offset)
