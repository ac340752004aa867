"""Stepping through the selected version's edits, or through a query."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer

from explorer.core.interface import engine_traits
from explorer.scene.queries.query_film import QueryFilm, SplayQueryFilm
from explorer.scene.queries.window_film import WindowFilm
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame
from explorer.scene.timeline.contents import Contents, Wanted, find, find_later, rotates
from explorer.scene.timeline.track import chapter_at
from explorer.ui.state.player import Callback, Player
from explorer.ui.state.query import Query


class FilmPlayer(Player):
    """At rest it stands at the last step, and the Structure panel shows the version itself.

    Of a group it holds one edit at a time.
    """

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self.query, self.session = query, query.session
        self.contents: Contents | None = None
        self.frame: Frame | None = None  # None at rest
        self.animated = True
        self.expanded = False
        self._loading = False  # whether a film is being traced
        # Tracing waits for a pause, so that typing and browsing versions never wait for it.
        self._tracer = QTimer(self, singleShot=True, interval=80)
        self._tracer.timeout.connect(self.trace)
        self.session.shown.connect(self._shown)
        query.changed.connect(self._query_changed)

    @property
    def film(self) -> Film | None:
        return self.contents.film if self.contents else None

    @property
    def steps(self) -> Contents | None:
        return self.contents

    @property
    def here(self) -> int | None:
        return self.index if self.frame else None

    @property
    def is_wrong(self) -> bool:
        return bool(self.frame and self.frame.broken)

    @property
    def at_end(self) -> bool:
        return self._in_last_edit and super().at_end

    @property
    def glide_ms(self) -> int:
        return round(min(450, 0.5 * self.step_ms / self.speed)) if self.animated else 0

    def sentence(self, index: int) -> str:
        return self._loaded.film.script(index).sentence

    def can_move(self, way: int) -> bool:
        return bool(self.session.version.id or self.film)

    def trace(self, then: Callback | None = None) -> None:
        session = self.session
        self._load(partial(EditFilm, session.version, session.positions), then)

    def when_ready(self, action: Callback) -> None:
        action() if self.contents else self.trace(action)

    def explain(self) -> None:
        session, ends = self.session, self.query.ends
        kind = SplayQueryFilm if engine_traits(session.history.forest).splays else QueryFilm
        asked = ends["A"], ends["B"], self.query.length
        self._show_query(partial(kind, session.history, *asked, session.positions))

    def explain_paper(self) -> None:
        session, ends = self.session, self.query.ends
        self._show_query(
            partial(WindowFilm, session.history, ends["A"], ends["B"], session.positions)
        )

    def _show_query(self, make: Callable[[], Film]) -> None:
        session, ends = self.session, self.query.ends
        if (session.version.id, session.name or "") not in (end[:2] for end in ends.values()):
            version, name, at = ends["A"]  # so that the other panels show the text in question
            session.show(session.history.versions[version], name, (at, at))
        self._load(make, partial(self.go, 0))

    def expand(self) -> None:
        if isinstance(film := self.film, EditFilm):
            expand = not self.expanded
            self._load(partial(film.another, film.number, expand), partial(self.go, 0), expand)

    def scrub(self, index: int) -> None:
        self.when_ready(partial(self.go, index))

    def go_to_edit(self, number: int, then: Callback | None = None) -> None:
        """To its first step, unless `then` goes elsewhere."""
        film, arrive = self.film, then or partial(self.go, 0)
        if isinstance(film, EditFilm) and number != film.number and 0 <= number < len(film.series):
            if then is None:
                self._timer.stop()
            self._load(partial(film.another, number), arrive)
        else:
            self.when_ready(arrive)

    def first(self, keep_playing: bool = False) -> None:
        if not keep_playing:
            self._timer.stop()
        self.go_to_edit(0, partial(self.go, 0, keep_playing))

    def last(self) -> None:
        self.go_to_edit(self._loaded.edits - 1, super().last)

    def forward(self, keep_playing: bool = False) -> None:
        if self.frame and (self.index + 1 < self.count or self.at_end):
            super().forward(keep_playing)
        else:
            number = self._loaded.number + 1 if self.frame else 0
            self.go_to_edit(number, partial(self.go, 0, keep_playing))

    def back(self) -> None:
        self._retreat(self.go)

    def previous_chapter(self) -> None:
        self._retreat(lambda index: self.go(chapter_at(self._loaded, index).start))

    def next_chapter(self) -> None:
        stop = chapter_at(self._loaded, self.index).stop
        if not self.frame:
            self.forward()
        elif stop < self.count or self._in_last_edit:
            self.run_to(stop)
        else:
            self.next_edit()

    def previous_edit(self) -> None:
        contents = self._loaded
        self.go_to_edit(max(0, contents.number - 1) if self.frame else contents.edits - 1)

    def next_edit(self) -> None:
        contents = self._loaded
        self.go_to_edit(min(contents.number + 1, contents.edits - 1) if self.frame else 0)

    def over(self) -> None:
        depth = max(1, self._loaded.film.depth(self.index)) if self.frame and self.index else 2**30
        self._seek(lambda film, k: film.depth(k) <= depth, "This is the last step.")

    def to_rotation(self) -> None:
        self._seek(rotates, "No rotation follows.")

    def to_node(self) -> None:
        if node := self.session.node:
            self._seek(lambda film, k: film.touches(k, node), "No later step touches that node.")

    def play(self) -> None:
        if self.playing:
            self._abandon()
        super().play()

    def rest(self) -> None:
        if self.film and self.film.asked:
            self._reset()
        elif self.film:
            self._timer.stop()
            self._abandon()
            self.index, self.frame = len(self.film) - 1, None
            self.changed.emit()

    def halt(self) -> None:
        self._timer.stop()
        self._tracer.stop()

    @property
    def _loaded(self) -> Contents:
        assert self.contents is not None, "a move is made through when_ready"
        return self.contents

    @property
    def _in_last_edit(self) -> bool:
        return self._loaded.number == self._loaded.edits - 1

    def _arrive(self, index: int) -> None:
        self._abandon()
        self.index, self.frame = index, self._loaded.film.frame(index)

    def _load(
        self, make: Callable[[], Film], then: Callback | None, expanded: bool = False
    ) -> None:
        def loaded(contents: Contents) -> None:
            self._adopt(contents, expanded)
            then() if then and self.contents else self.changed.emit()

        self._tracer.stop()
        self._loading = True
        self.session.jobs.compute("Tracing", "trace", lambda: Contents(make()), loaded)

    def _adopt(self, contents: Contents | None, expanded: bool = False) -> None:
        self._abandon()
        self.contents = contents if contents and contents.film else None
        self.index = len(self.film) - 1 if self.film else 0
        self.frame, self.expanded = None, expanded

    def _abandon(self) -> None:
        """A new move overrules the one that is still being traced."""
        self.session.jobs.cancel("trace")
        self._loading = False

    def _shown(self) -> None:
        self._reset()

    def _reset(self) -> None:
        self._timer.stop()
        self._adopt(None)
        self._tracer.start()
        self.changed.emit()

    def _query_changed(self) -> None:
        film, query = self.film, self.query
        asked = query.ends.get("A"), query.ends.get("B"), query.length
        if film and film.asked and film.asked != asked:
            self._reset()

    def _advance(self) -> None:
        if self.contents and not self._loading:
            self.forward(True)
        elif not any(job.channel == "trace" for job in self.session.jobs.running):
            self._timer.stop()  # the tracing of the next edit was cancelled
            self.changed.emit()

    def _retreat(self, arrive: Callable[[int], None]) -> None:
        """`arrive` is given the step before this one, which may lie in another edit."""
        contents = self._loaded
        if not self.frame:
            self.go_to_edit(contents.edits - 1, lambda: arrive(max(0, self.count - 2)))
        elif self.index == 0 and contents.number:
            self.go_to_edit(contents.number - 1, lambda: arrive(self.count - 1))
        else:
            arrive(max(0, self.index - 1))

    def _seek(self, wanted: Wanted, missing: str) -> None:
        def arrive(found: tuple[Contents, int] | None) -> None:
            if found:
                self._adopt(found[0])
                self.run_to(found[1])
            else:
                self.session.noticed.emit(missing)
                self.go(self.index) if self.frame else self.rest()

        def search() -> None:
            film = self._loaded.film
            index = find(film, self.index + 1 if self.frame else 0, wanted)
            if index is not None:
                self.run_to(index)
            elif isinstance(film, EditFilm) and not self._in_last_edit:
                work = partial(find_later, film, wanted)
                self.session.jobs.start("Searching the edits", "trace", work, arrive)
                self.changed.emit()
            else:
                arrive(None)

        self._timer.stop()
        self.when_ready(search) if self.frame else self.go_to_edit(0, search)
