"""Versions, strings and positions as people write them: `VERSION:NAME:OFFSET`."""

import re
from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import NamedTuple

from explorer.core import History, Version
from explorer.core.interface import ledger, newest_shown

_DATE = re.compile(r"[0-9]{4}(-[0-9]{2}){0,2}")


class Address(NamedTuple):
    """A position in a named string of a version."""

    version: int
    name: str
    offset: int


Remark = Callable[[str], object]

_LABEL = "label:"
_SHORTEST_HASH = 4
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


def find_version(history: History, text: str, remark: Remark | None = None) -> Version:
    """By id (`3`), label, `last`, `v3`, `label:3` or the start of a commit's hash, in that order.

    `remark` is told where an id hides another version's label.
    """
    columns, count = ledger(history), len(history.versions)
    number = re.fullmatch("v?([0-9]{1,18})", text)
    if number and text[0] != "v" and int(text) < count and str(int(text)) == text:
        if remark and (hidden := [k for k in _labelled(history, text) if k != int(text)]):
            remark(
                f"Took {text} as an id; for the version labelled {text} (v{hidden[0]}), "
                f"write {_LABEL}{text}."
            )
        return history.versions[int(text)]
    found = _labelled(history, text)
    if not found and text.startswith(_LABEL):
        text = text.removeprefix(_LABEL)
        if not (found := _labelled(history, text)):
            raise ValueError(f"no version is labelled {text[:60]!r}")
    if len(found) > 1:
        ids = ", ".join(map(str, found[:8]))
        raise ValueError(f"{len(found)} versions are labelled {text!r} ({ids}); give an id")
    if found or text == "last":
        return history.versions[found[0]] if found else newest_shown(history)
    if number and int(number[1]) < count:
        return history.versions[int(number[1])]
    if len(text) >= _SHORTEST_HASH:
        start = text.lower()
        found = sorted(k for k, each in columns.credit.items() if each.commit.startswith(start))
    if len(found) > 1:
        which = ", ".join(f"{columns.credit[k].commit[: len(text) + 8]} (v{k})" for k in found[:8])
        raise ValueError(f"{text!r} starts the hashes of {len(found)} versions: {which}; give more")
    if found:
        return history.versions[found[0]]
    if _DATE.fullmatch(text):
        dated = (k for k, each in columns.credit.items() if each.date.startswith(text))
        if newest := max(dated, default=0):
            return history.versions[newest]
    hashes = (
        f"{_SHORTEST_HASH} or more digits of a hash, a commit's date, " if columns.credit else ""
    )
    raise ValueError(
        f"there is no version {text[:60]!r}; "
        f"give a label, {hashes}'last', or an id from 0 to {count - 1}"
    )


def _labelled(history: History, text: str) -> list[int]:
    return sorted(k for k, label in ledger(history).label.items() if label == text)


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


def find_string(history: History, text: str, remark: Remark | None = None) -> tuple[Version, str]:
    """`VERSION:NAME`, or `VERSION` with an empty name.

    Labels and names may themselves hold colons; the first split that names a version is taken.
    """
    errors = []
    for cut in (at for at, char in enumerate(text + ":") if char == ":"):
        try:
            version, name = find_version(history, text[:cut], remark), text[cut + 1 :]
            return version, name and find_name(version, name)
        except ValueError as error:
            errors.append(error)
    raise errors[1 if text.startswith(_LABEL) and not _labelled(history, "label") else 0]


def find_address(
    history: History, text: str, origin: int = 0, remark: Remark | None = None
) -> Address:
    head, colon, tail = text.rpartition(":")
    if not colon:
        raise ValueError(f"a position is written VERSION:NAME:OFFSET, not {text[:60]!r}")
    offset = whole_number(tail, "the offset") - origin
    version, name = find_string(history, head, remark)
    name = find_name(version, name)
    length = len(version.strings[name])
    if not 0 <= offset <= length:
        raise IndexError(f"position {offset + origin} is outside a string of length {length}")
    return Address(version.id, name, offset)
