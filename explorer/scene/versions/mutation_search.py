"""Which versions of a sequence made a mutation, or changed a site."""

import math
import re
from collections.abc import Iterable

from explorer.core import Delete, History, Insert, Replace
from explorer.core.interface import (
    SiteMap,
    ledger,
    names_written,
    sites_of,
    spell,
    steps_of,
    string_at,
)
from explorer.core.support.progress import report
from explorer.scene.mutations import WrittenSite, site_in, step_names
from explorer.scene.versions.site_drift import SiteDrift
from explorer.scene.words import is_sequence

_NAME = re.compile(r"[0-9+_]*[0-9](_[0-9+]+|del|ins).*|recomb.*")
_MOST_COMPARED = 1000  # bases of an insertion


class MutationSearch:
    """For a text such as `A23403G`, `23403`, `21_23del` or `recombination`."""

    def __init__(self, history: History, text: str) -> None:
        self._history, self._columns, self._sites = history, ledger(history), sites_of(history)
        self._site, self._wanted = site_in(text), text.strip().casefold()
        self.applies = bool(self._site or _NAME.fullmatch(self._wanted))
        self._sequences: set[str] = set()  # names under which one was met
        self._drift, self._firsts = SiteDrift(self._columns), dict[str, int]()

    def made_by(self, number: int) -> bool | None:
        """None for a version that does not just edit sequences."""
        parent, names = self._columns.parent[number], set()
        drift = self._drift.of(number) if self._site else math.inf
        for step in steps_of(self._columns.edit[number]):
            if not isinstance(step, (Replace, Insert, Delete)):
                return None
            names.add(step.name)
        if len(getattr(self._columns.edit[number], "edits", ())) > 16:
            report("Searching the history", number, len(self._columns.parent))
        for name in names - self._sequences:
            if not self._is_sequence(parent, name):
                return None
            self._sequences.add(name)
        return self._may_reach(number, drift) and self._first_of(number, names) is not None

    def _may_reach(self, number: int, drift: float) -> bool:
        """Whether a step lies near enough to the site."""
        if self._site is None or drift == math.inf:
            return True
        for step in steps_of(self._columns.edit[number]):
            assert isinstance(step, Replace | Insert | Delete)
            if step.name not in self._firsts:
                self._firsts[step.name] = self._sites.of(number, step.name).first
            start, stop = (step.at,) * 2 if isinstance(step, Insert) else (step.start, step.stop)
            if start - drift - 1 <= self._site.number - self._firsts[step.name] <= stop + drift:
                return True
        return False

    def string_changed(self, number: int) -> str | None:
        """The sequence in which a version made the mutation."""
        names = names_written(self._columns.edit[number])
        return self._first_of(number, names) if self.made_by(number) else None

    def _first_of(self, number: int, names: Iterable[str]) -> str | None:
        parent, test = self._columns.parent[number], self._changed if self._site else self._named
        for name in names:
            if test(parent, number, name) and self._is_sequence(parent, name):
                return name
        return None

    def _is_sequence(self, number: int, name: str) -> bool:
        string = string_at(self._history, number, name)
        return string is not None and is_sequence(string)

    def _named(self, parent: int, number: int, name: str) -> bool:
        edit = self._columns.edit[number]
        assert edit is not None
        names = step_names(edit, self._history.versions[parent], name, self._sites.of(parent, name))
        return any(each and each.casefold().startswith(self._wanted) for each in names)

    def _changed(self, parent: int, number: int, name: str) -> bool:
        """A site alone also finds its deletion, and an insertion after it."""
        site, edit = self._site, self._columns.edit[number]
        assert site is not None
        before = self._sites.of(parent, name)
        if (
            type(edit) is Replace
            and type(edit.text) is str
            and len(edit.text) == edit.stop - edit.start
        ):
            at = site.position(before)
            if at is None or not edit.start <= at < edit.stop:
                return False
        after = self._sites.of(number, name)
        was, now = self._base(parent, name, before, site), self._base(number, name, after, site)
        if site.old or site.new:
            return (
                bool(was and now) and was != now and site.old in ("", was) and site.new in ("", now)
            )
        if was != now or site.inserted or not was:
            return was != now
        return self._insertion(parent, name, before, site) != self._insertion(
            number, name, after, site
        )

    def _base(self, number: int, name: str, sites: SiteMap, site: WrittenSite) -> str:
        at = site.position(sites)
        return (
            "" if at is None else spell(string_at(self._history, number, name), at, at + 1).upper()
        )

    def _insertion(
        self, number: int, name: str, sites: SiteMap, site: WrittenSite
    ) -> tuple[int, str]:
        places = sites.inserted_after(site.number - sites.first)
        if not places:
            return 0, ""
        stop = min(places.stop, places.start + _MOST_COMPARED)
        return len(places), spell(string_at(self._history, number, name), places.start, stop)
