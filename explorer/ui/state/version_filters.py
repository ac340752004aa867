"""The colouring, search, filter and folds that apply to every view of the history."""

from collections.abc import Iterable, Set
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from explorer.core.interface import ROTATION_CASES, ledger
from explorer.scene.findings.questions import versions_listing
from explorer.scene.mutations import WrittenSite, site_in
from explorer.scene.versions.mutation_search import MutationSearch
from explorer.scene.versions.placement import SMALL
from explorer.scene.versions.presence import Presence
from explorer.scene.versions.search import (
    Colouring,
    colouring_by,
    lce_against_all,
    matching,
    named_exactly,
)
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.scene.words import count, shorten
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.places import MenuGroup

MEASURES = ("new nodes", "length", "rotations")
Mask = NDArray[np.bool_]


class VersionFilters(QObject):
    """Which versions are coloured, matched or folded away, for every view of the history."""

    changed = Signal()
    highlighted = Signal()
    refolded = Signal()
    coloured_by_lce = Signal()
    ranked = Signal(object)  # the same LCEs, as a Listing

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.colouring: Colouring | None = None
        self.measure = "nothing"
        self.rotations = False
        self._hiding_rotations = False
        self.filter = "all"
        self.matches: NDArray[np.int64] | None = None  # the ids that pass the filter
        self.exact: int | None = None  # the match that a search names, until Enter goes to it
        self._searching = self._go_when_found = False
        self._site: WrittenSite | None = None  # of the mutation searched for
        self.lce_start = (0, 0)  # the version and position of the last LCE against all
        self._cards: bool | None = None  # the user's choice for this history
        self.lit: Mask | None = None  # by id; it may be shorter than the history
        session.replaced.connect(self._replaced)
        session.edited.connect(self._recolour)
        session.rearranged.connect(partial(self.show_only, "all"))

    @property
    def cards(self) -> bool:
        """Whether the Versions panel shows cards, and not the list."""
        return self.session.outline.rows <= SMALL if self._cards is None else self._cards

    def show_cards(self, cards: bool) -> None:
        self._cards = cards
        self.refolded.emit()

    def hide_rotations(self, hiding: bool) -> None:
        """While Predict asks for a case, which the mark or colour of a version would tell."""
        if hiding != self._hiding_rotations:
            self._hiding_rotations = hiding
            self.highlighted.emit()

    def sheet(self, scale: float = 1.0) -> HistoryDisplay:
        """The selection, colouring and matches, as the drawing code takes them."""
        session = self.session
        compared = session.compared.id if session.compared else None
        hiding = self._hiding_rotations
        colouring = None if hiding and self.measure == "rotations" else self.colouring
        picked = self.rotations and not hiding, colouring, self.lit, self.matches
        return HistoryDisplay(0, 0, 0, session.version.id, compared, scale, *picked)

    def commands(self) -> list[Command]:
        session = self.session

        def colour(measure: str) -> Command:
            return Command(
                f"colour {measure}",
                measure.capitalize() if measure in MEASURES else "No colours",
                MenuGroup.COLOUR,
                partial(self.colour_by, measure),
                checked=lambda: self.measure == measure,
            )

        def only(key: str, title: str) -> Command:
            return Command(
                f"only {key}",
                title,
                MenuGroup.FILTER,
                partial(self.show_only, key),
                checked=lambda: self.filter == key,
            )

        def mode(key: str, title: str, short: str) -> Command:
            return Command(
                f"versions as {key}",
                title,
                MenuGroup.FOLD,
                partial(self.show_cards, key == "cards"),
                checked=lambda: self.cards == (key == "cards"),
                short=short,
            )

        return [
            mode("cards", "Versions as a tree of cards", "Tree"),
            mode("list", "Versions as a list", "List"),
            *map(colour, ("nothing", *MEASURES)),
            Command(
                "lce all",
                "LCE against all versions",
                MenuGroup.ANSWER,
                self.compare_with_all,
                "Ctrl+Shift+K",
                lambda: session.name,
            ),
            Command(
                "mark rotations",
                "Mark versions that rotated",
                MenuGroup.MARK,
                self._mark,
                checked=lambda: self.rotations,
            ),
            only("all", "No filter"),
            only("bookmarks", "A bookmark"),
            only("any", "Any rotation"),
            *(only(case, f"The {case} case") for case in ROTATION_CASES),
            Command(
                "bookmark",
                "Bookmark",
                MenuGroup.BOOKMARKS,
                session.toggle_bookmark,
                "Ctrl+B",
                checked=lambda: session.version.bookmarked,
            ),
            Command(
                "next bookmark",
                "Next bookmark",
                MenuGroup.BOOKMARKS,
                lambda: self._go_to_next(self._bookmarks()),
                "F4",
                lambda: ledger(session.history).bookmarks,
            ),
            Command(
                "fold subtree",
                "Fold the descendants",
                MenuGroup.FOLD,
                self._fold_subtree,
                "Ctrl+[",
                lambda: session.outline.last_child[session.version.id] >= 0,
            ),
            Command(
                "unfold subtree",
                "Unfold the descendants",
                MenuGroup.FOLD,
                self._unfold_subtree,
                "Ctrl+]",
            ),
            Command("fold runs", "Fold long runs", MenuGroup.FOLD, partial(self.show_only, "all")),
            Command("unfold all", "Unfold everything", MenuGroup.FOLD, self._unfold_all),
        ]

    def light(self, versions: Mask | Set[int] | None) -> None:
        """Highlight some versions temporarily, given as ids or as a mask by id. None ends it."""
        if versions is None and self.lit is None:
            return
        if isinstance(versions, Set):
            mask = np.zeros(len(self.session.outline), np.bool_)
            mask[np.fromiter(versions, np.int64)] = True
            versions = mask
        self.lit = versions
        self.highlighted.emit()

    def colour_by(self, measure: str) -> None:
        self.session.jobs.cancel("colouring")
        self.measure = measure
        self._coloured(colouring_by(self.session.history, measure) if measure in MEASURES else None)

    def compare_with_all(self) -> None:
        session, offset = self.session, self.session.span[0]
        name = session.name or ""
        version = session.version
        place = f"{'from' if session.sites else 'at'} {session.places.at(offset)}"
        title = f"LCE with v{version.id} {place}"

        def done(colouring: Colouring) -> None:
            self.measure, self.lce_start = "lce", (version.id, offset)
            self._coloured(colouring)
            self.ranked.emit(
                versions_listing(version, name, offset, title, colouring.values, session.numbering)
            )
            session.jobs.present(f"The versions are coloured by {title}", self.coloured_by_lce.emit)

        work = partial(lce_against_all, version, name, offset, title)
        session.jobs.compute("Comparing with every version", "colouring", work, done)

    def search(self, text: str) -> None:
        session = self.session
        if not text:
            self.show_only("all")
            return
        self.filter = "search"
        self._searching, self._go_when_found = True, False
        self._site = site_in(text)
        history, numbering = session.history, session.numbering

        def work() -> tuple[Mask, int | None]:
            return matching(history, text, numbering), named_exactly(history, text)

        def done(result: tuple[Mask, int | None]) -> None:
            found, self.exact = result
            if self.exact is not None:
                found[self.exact] = True
            self._searching = False
            self._keep(found)
            if self._go_when_found and self.matches is not None and len(self.matches):
                session.jobs.present(f"“{shorten(text, 40)}”: {self.summary()}", self.next_match)

        session.jobs.compute("Searching the history", "search", work, done)

    def show_only(self, key: str) -> None:
        outline, self.filter = self.session.outline, key
        self._end_search()
        if key == "all":
            self.matches = None
            outline.fold_runs()
            self.refolded.emit()
        elif key == "bookmarks":
            self._keep(np.isin(np.arange(len(outline)), self._bookmarks()))
        else:
            cases = 15 if key == "any" else 1 << ROTATION_CASES.index(key)
            self.rotations = True
            self._keep(np.array(ledger(outline.history).rotations[: len(outline)]) & cases > 0)

    def show_presence(self, presence: Presence, marked: Iterable[int]) -> None:
        """Colour by where a text is, and make the versions where it came or went the matches."""
        found = np.zeros(len(self.session.history.versions), np.bool_)
        found[np.fromiter(marked, np.int64)] = True
        self._end_search()
        self.session.jobs.cancel("colouring")
        self.measure, self.filter = "presence", "changes"
        self._coloured(presence)
        self._keep(found, fold=False)

    @property
    def shows_answer(self) -> bool:
        """Whether the colours are those of a question, which the Findings page lists."""
        return self.measure in ("presence", "lce")

    def clear_answer(self) -> None:
        if self.shows_answer:
            self.colour_by("nothing")
        if self.filter == "changes":
            self.show_only("all")

    def next_match(self) -> None:
        """While a search runs, the matches are still those of the one before, so this waits."""
        self._go_when_found = self._searching
        self.session.jobs.ask_again("search")
        if self._searching or self.matches is None:
            return
        exact, self.exact = self.exact, None
        if exact is None:
            self._go_to_next(self.matches)
            if len(self.matches) and self._site and self.filter == "search":
                self._select_site(self._site)
        else:
            self.session.show(self.session.history.versions[exact])

    def _select_site(self, site: WrittenSite) -> None:
        """In the first string in which the selected version changed it."""
        session = self.session
        if len(session.version.strings) > 1:
            search = MutationSearch(session.history, site.text)
            session.show(session.version, search.string_changed(session.version.id))
        sites = session.sites
        if sites and 0 <= site.number - sites.first < sites.reference_length:
            at = site.nearest(sites)
            session.select(at if site.position(sites) is None else at + 1, at)

    def best_match(self) -> int | None:
        """The version that a search names, or else the first match in the list."""
        if self.exact is not None or self.matches is None or not len(self.matches):
            return self.exact
        return int(self.matches[np.array(self.session.outline.row)[self.matches].argmin()])

    def summary(self) -> str:
        if self.matches is not None and self.filter == "changes":
            return f"It came or went in {count(len(self.matches), 'version')}."
        return "" if self.matches is None else count(len(self.matches), "match", "matches")

    def _end_search(self) -> None:
        self.session.jobs.cancel("search")
        self._searching, self.exact = False, None

    def _bookmarks(self) -> NDArray[np.int64]:
        marked = filter(self.session.outline.shows, ledger(self.session.history).bookmarks)
        return np.array(sorted(marked), np.int64)

    def _go_to_next(self, versions: NDArray[np.int64]) -> None:
        """To the next of these below the selection in the graph, starting again at the top."""
        session, outline = self.session, self.session.outline
        if len(versions):
            ahead = (np.array(outline.row)[versions] - outline.row[session.version.id] - 1) % len(
                outline
            )
            session.show(session.history.versions[int(versions[ahead.argmin()])])

    def _keep(self, found: Mask, fold: bool = True) -> None:
        outline = self.session.outline
        matches = np.flatnonzero(found[: len(outline)])
        self.matches = matches[np.array(outline.size)[matches] > 0]
        if fold:
            newer = np.ones(max(0, len(outline) - len(found)), np.bool_)
            outline.keep_only(np.append(found, newer))
        else:
            outline.folds.clear()
        self.refolded.emit()

    def _fold_subtree(self) -> None:
        self.session.outline.fold_descendants(self.session.version.id, True)
        self.show_cards(False)  # only the list has folds

    def _unfold_subtree(self) -> None:
        self.session.outline.fold_descendants(self.session.version.id, False)
        self.refolded.emit()

    def _unfold_all(self) -> None:
        self._end_search()
        self.filter, self.matches = "all", None
        self.session.outline.folds.clear()
        self.refolded.emit()

    def _mark(self) -> None:
        self.rotations = not self.rotations
        self.changed.emit()

    def _coloured(self, colouring: Colouring | None) -> None:
        self.colouring = colouring
        self.changed.emit()

    def _recolour(self) -> None:
        if self.measure in MEASURES:
            self.colour_by(self.measure)

    def _replaced(self, same_history: bool) -> None:
        self.light(None)
        if not same_history:
            self._end_search()
            self.filter, self.matches, self._cards = "all", None, None
            self.colour_by(self.measure if self.measure in MEASURES else "nothing")
            self.refolded.emit()
            return
        self._recolour()
        if self.filter in ("any", *ROTATION_CASES):
            self.show_only(self.filter)
