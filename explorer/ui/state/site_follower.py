"""The sites of the selected sequence, and the selection's way from one version's to another's."""

from collections.abc import Callable
from functools import partial

from explorer.core import Version
from explorer.core.interface import SiteMap, sites_of
from explorer.scene.edit_spans import Span
from explorer.scene.mutations import sites_at_once
from explorer.scene.words import is_sequence
from explorer.ui.toolkit.jobs import Jobs


class SiteFollower:
    """`followed` is called when sites that took long are known."""

    def __init__(self, jobs: Jobs, followed: Callable[[], object]) -> None:
        self._jobs, self._followed = jobs, followed
        self.in_sequence = False
        self.sites: SiteMap | None = None
        self._carried: tuple[SiteMap, Span] | None = None  # the range, as it was chosen

    def follow(self, version: Version, name: str | None) -> None:
        string, self.sites = None if name is None else version.strings[name], None
        self._jobs.cancel("sites")
        self.in_sequence = bool(string and is_sequence(string))
        if name is None or not self.in_sequence:
            return

        def followed(sites: SiteMap) -> None:
            self.sites = sites
            self._followed()

        self.sites = sites_at_once(version, name)
        if self.sites is None:
            work = partial(sites_of(version.history).of, version.id, name)
            self._jobs.start("Following the sites", "sites", work, followed)

    def forget_range(self) -> None:
        self._carried = None

    def same_range(self, chosen: Span, before: SiteMap | None, length: int) -> Span:
        """From where it was chosen, so that passing a version that lacks a site loses nothing."""
        sites = self.sites
        if not (before and sites and before.reference == sites.reference):
            self._carried = None
            return min(chosen[0], length), min(chosen[1], length)
        if self._carried:
            before, chosen = self._carried
        low, high = (min(end, before.length) for end in sorted(chosen))
        start = stop = before.matching(low, sites)
        if low < high:  # without what is inserted after it
            stop = max(
                start, min(before.matching(high, sites), before.matching(high - 1, sites) + 1)
            )
        self._carried = before, chosen
        return (start, stop) if chosen[0] <= chosen[1] else (stop, start)
