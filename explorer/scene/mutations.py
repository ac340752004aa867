"""The changes of a sequence, named by the sites of its reference as biologists write them."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakSet

from explorer.core import Delete, Edit, History, Insert, Replace, Version
from explorer.core.interface import SiteMap, footprint, sites_of, spell, steps_of
from explorer.core.support.progress import Cancelled, deadline, listening

POSITION_MARK = "@"  # tells a position in a sequence from a site
_END = "end"
_MOST_SPELT = 8  # longer new text is given by its length
_PATIENCE = 0.1  # seconds for which a paint or a selection may follow sites
_SLOW: "WeakSet[History]" = WeakSet()  # those that ran out of it, and get none again
_SITE = re.compile(r"([A-Z*-]?)([0-9]{1,13})(?:\+([0-9]{1,13}))?([A-Z*-]?)")


class WrittenSite(NamedTuple):
    """`A23403G`, `23403` or `23403+2`. Either letter may be empty."""

    old: str
    number: int
    inserted: int
    new: str
    text: str

    def position(self, sites: SiteMap) -> int | None:
        """None where the string has no such base."""
        site = self.number - sites.first
        if self.inserted:
            places = sites.inserted_after(site) if site >= -1 else range(0)
            return places[self.inserted - 1] if self.inserted <= len(places) else None
        return sites.position(site) if sites.has(site) else None

    def nearest(self, sites: SiteMap) -> int:
        """Its position, or else that of the next base of the reference."""
        at = self.position(sites)
        return (
            sites.position(self.number - sites.first + (1 if self.inserted else 0))
            if at is None
            else at
        )


def site_in(text: str) -> WrittenSite | None:
    found = _SITE.fullmatch(text.strip().upper().replace(",", ""))
    return found and WrittenSite(found[1], int(found[2]), int(found[3] or 0), found[4], text)


def written_place(sites: SiteMap | None, position: int, origin: int) -> str:
    """For a field: what `read_place` takes back to this position.

    That is its site, unless the sites are not known, or this one also stands elsewhere.
    """
    if sites and position == sites.length:
        return _END
    if sites and position < sites.length:
        written = site_in(sites.label(position))
        if written and written.position(sites) == position:
            return written.text
    return f"{POSITION_MARK}{position + origin}"


def read_place(sites: SiteMap, text: str) -> tuple[int, str]:
    """The position of a typed site, or of `end`. If it is absent: the next, and what is lacking."""
    if text.strip().lower() == _END:
        return sites.length, ""
    if (written := site_in(text)) is None:
        raise ValueError("type a site such as 23403 or 23403+2, end, or a position such as @0")
    first, last = sites.first, sites.first + sites.reference_length - 1
    if not (first - 1 if written.inserted else first) <= written.number <= last:
        advice = "; after the last comes “end”" if written.number == last + 1 else ""
        raise IndexError(f"site {written.number:,} is outside {first:,} to {last:,}{advice}")
    if (at := written.position(sites)) is not None:
        return at, ""
    extra = f"+{written.inserted}" if written.inserted else ""
    return written.nearest(sites), f"lacks site {written.number:,}{extra}"


def site_cell(sites: SiteMap, position: int) -> int | str:
    """For a list: a number, unless the base is inserted."""
    return sites.label(position) if sites.inserted(position) else sites.site(position) + sites.first


def sites_at_once(version: Version, name: str) -> SiteMap | None:
    """None where very many insertions and deletions would have to be followed first."""
    history = version.history
    try:
        with listening(deadline(0 if history in _SLOW else _PATIENCE)):
            return sites_of(history).of(version, name)
    except Cancelled:
        _SLOW.add(history)
        return None


def mutation_name(sites: SiteMap, start: int, stop: int, old: str, new: str) -> str:
    """`A23403G`, `21_23del`, `21_22insACG` or `21_23delinsT`, for `new` in place of a range.

    `sites`, `start` and `stop` are of the string before the change. `old` is read only where one
    base replaces one. With `new` empty or long, `mutation_of_length` needs no text.
    """
    if stop - start == len(old) == len(new) == 1:
        return f"{old}{sites.label(start)}{new}"
    if len(new) > _MOST_SPELT:
        return mutation_of_length(sites, start, stop, len(new))
    return mutation_of_length(sites, start, stop, len(new)).removesuffix(f"[{len(new)}]") + new


def mutation_of_length(sites: SiteMap, start: int, stop: int, length: int) -> str:
    """Like `mutation_name`, with the new text given by its length: `21_22ins[300]`."""
    if start == stop:
        before = sites.label(start - 1) if start else sites.first - 1
        return f"{before}_{sites.label(start)}ins[{length}]"
    where = sites.label(start) + (f"_{sites.label(stop - 1)}" if stop > start + 1 else "")
    return f"{where}delins[{length}]" if length else f"{where}del"


def step_names(edit: Edit, parent: Version, name: str, sites: SiteMap) -> Iterator[str | None]:
    """A name for each step on one string of `parent`, whose sites these are.

    It is None for a change of what the same group wrote. They end at a step of another kind.
    """
    string, shifts = parent.strings[name], _Shifts()
    written: dict[int, str] = {}  # a branch may change one site twice
    for step in steps_of(edit):
        each = footprint(step)
        if name not in each.writes:
            continue
        if not isinstance(step, Insert | Delete | Replace) or each.place is None:
            return
        place, text = shifts.before(*each.place), each.text
        if place and place[1] > len(string):  # an edit that is only proposed
            return
        if source := each.borrows:
            if place and isinstance(step, Replace) and source.version is not None:
                yield _recombination(sites, *place, getattr(source.version, "id", source.version))
            return
        shifts.add(*each.place, len(text))
        if place is None or (place[0] == place[1] and not text):
            yield None
            continue
        (start, stop), old = place, ""
        if stop - start == len(text) == 1:
            old, written[start] = written.get(start) or spell(string, start, stop), text
        yield mutation_name(sites, start, stop, old, text)


def _recombination(sites: SiteMap, start: int, stop: int, donor: object) -> str:
    last = f"_{sites.label(stop - 1)}" if start + 1 < stop < sites.length else ""
    return f"recombination at {sites.label(start)}{last} with v{donor}"


class _Shifts:
    """Takes positions back over the steps of a group, at once if those are in either order."""

    def __init__(self) -> None:
        self._steps: list[tuple[int, int, int]] = []  # start, stop of the new text, and growth
        self._low = self._high = self._growth = 0

    def add(self, start: int, stop: int, length: int) -> None:
        if growth := length - (stop - start):
            self._low = min(self._low, start) if self._steps else start
            self._high = max(self._high, stop) + growth
            self._growth += growth
            self._steps.append((start, start + length, growth))

    def before(self, start: int, stop: int) -> tuple[int, int] | None:
        if start >= self._high:
            return start - self._growth, stop - self._growth
        if stop <= self._low:
            return start, stop
        for low, high, growth in reversed(self._steps):
            if start >= high:
                start, stop = start - growth, stop - growth
            elif stop > low:
                return None
        return start, stop
