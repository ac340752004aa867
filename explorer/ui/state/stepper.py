"""Stepping through the selected version's edits, or through a query."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.scene.queries.query_film import QueryFilm, SplayQueryFilm
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame
from explorer.scene.steps.hand import Place
from explorer.scene.timeline.contents import Contents, Wanted, find, find_later, rotates
from explorer.scene.timeline.prediction import Marking, Question, Score
from explorer.ui.state.query import Query

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
_STEP_MS = 1400
Then = Callable[[Contents], object]


class Stepper(QObject):
    """At rest it stands at the last step, and the Structure panel shows the version itself.

    Of a group it holds one edit at a time. A move that takes `Contents` needs a film, so it is
    made through `with_film`.
    """

    changed = Signal()

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self.query, self.session = query, query.session
        self.contents: Contents | None = None
        self.index = 0
        self.frame: Frame | None = None  # None at rest
        self.speed = 1.0
        self.animated = True
        self.expanded = False
        self.predicting = False
        self.question: Question | None = None  # while it is open, `frame` is its bare picture
        self.chosen: Place | None = None  # as the pivot
        self.markings: tuple[Marking, ...] = ()  # of the rebalancing that is being shown
        self.score = Score()
        self._interrupted = False  # whether the question stopped the player
        self._crossing = False  # whether another edit has been sent for
        self._player = QTimer(self)
        self._player.timeout.connect(self._advance)
        # Tracing waits for a pause, so that typing and browsing versions never wait for it.
        self._tracer = QTimer(self, singleShot=True, interval=80)
        self._tracer.timeout.connect(self.trace)
        self.session.shown.connect(self._reset)
        query.changed.connect(self._query_changed)

    @property
    def film(self) -> Film | None:
        return self.contents.film if self.contents else None

    @property
    def playing(self) -> bool:
        return self._player.isActive()

    @property
    def glide_ms(self) -> int:
        return round(min(450, 0.5 * _STEP_MS / self.speed)) if self.animated else 0

    @property
    def can_predict(self) -> bool:
        return self.session.history.forest.engine != "splay" and not (self.film and self.film.asked)

    @property
    def veil(self) -> int | None:
        """The first step that must not be told of, because a question comes before it."""
        if not (self.predicting and self.contents):
            return None
        return self.contents.giveaway_after(self.index if self.frame else -1)

    def trace(self, then: Then | None = None) -> None:
        session = self.session
        self._load(partial(EditFilm, session.version, session.numbering), then)

    def with_film(self, then: Then) -> None:
        if self.contents:
            then(self.contents)
        else:
            self.trace(then)

    def explain(self) -> None:
        session, ends = self.session, self.query.ends
        kind = SplayQueryFilm if session.history.forest.engine == "splay" else QueryFilm
        asked = ends["A"], ends["B"], self.query.length
        if (session.version.id, session.name or "") not in (end[:2] for end in ends.values()):
            version, name, at = ends["A"]  # so that the other panels show the text in question
            session.show(session.history.versions[version], name, (at, at))
        work = partial(kind, session.history, *asked, session.numbering)
        self._load(work, lambda _: self.go(0))

    def expand(self) -> None:
        if isinstance(film := self.film, EditFilm):
            expand = not self.expanded
            self._load(partial(film.another, film.number, expand), lambda _: self.go(0), expand)

    def go(self, index: int, keep_playing: bool = False) -> None:
        """To a step of the film in hand, asking nothing on the way."""
        contents = self.contents
        assert contents is not None
        self._settle()
        index = max(0, min(index, len(contents.film) - 1))
        if contents.chapter_at(index) != contents.chapter_at(self.index):
            self.markings = ()
        self.index, self.frame = index, contents.film.frame(index)
        if not keep_playing or self._at_end(contents) or self.frame.broken:
            self._player.stop()
        self.changed.emit()

    def scrub(self, index: int) -> None:
        self.with_film(lambda _: self.go(index))

    def go_to_edit(self, number: int, then: Then | None = None) -> None:
        """To its first step, unless `then` goes elsewhere."""
        film, arrive = self.film, then or (lambda _: self.go(0))
        if isinstance(film, EditFilm) and number != film.number and 0 <= number < len(film.series):
            if then is None:
                self._player.stop()
            self._load(partial(film.another, number), arrive)
        else:
            self.with_film(arrive)

    def first(self, contents: Contents) -> None:
        self.go_to_edit(0)

    def last(self, contents: Contents) -> None:
        self.go_to_edit(contents.edits - 1, lambda there: self.go(len(there.film) - 1))

    def forward(self, contents: Contents, keep_playing: bool = False) -> None:
        if self.question:
            self.go(self.question.index, keep_playing)
        elif self.frame and (self.index + 1 < len(contents.film) or self._at_end(contents)):
            self.run_to(self.index + 1, keep_playing)
        else:
            number = contents.number + 1 if self.frame else 0
            self.go_to_edit(number, lambda _: self.go(0, keep_playing))

    def back(self, contents: Contents) -> None:
        self._retreat(contents, lambda there, index: index)

    def previous_chapter(self, contents: Contents) -> None:
        self._retreat(contents, lambda there, index: there.chapter_at(index).start)

    def next_chapter(self, contents: Contents) -> None:
        stop = contents.chapter_at(self.index).stop
        if self.question or not self.frame:
            self.forward(contents)
        elif stop < len(contents.film) or self._in_last_edit(contents):
            self.run_to(stop)
        else:
            self.next_edit(contents)

    def previous_edit(self, contents: Contents) -> None:
        self.go_to_edit(max(0, contents.number - 1) if self.frame else contents.edits - 1)

    def next_edit(self, contents: Contents) -> None:
        self.go_to_edit(min(contents.number + 1, contents.edits - 1) if self.frame else 0)

    def over(self, contents: Contents) -> None:
        depth = max(1, contents.film.depth(self.index)) if self.frame and self.index else 2**30
        self._seek(lambda film, k: film.depth(k) <= depth, "This is the last step.")

    def to_rotation(self, contents: Contents) -> None:
        self._seek(rotates, "No rotation follows.")

    def to_node(self, contents: Contents) -> None:
        if node := self.session.node:
            self._seek(lambda film, k: film.touches(k, node), "No later step touches that node.")

    def play(self, contents: Contents) -> None:
        if self.playing:
            self.go(self.index) if self.frame else self.rest()
            return
        self._player.start(round(_STEP_MS / self.speed))
        if self._at_end(contents):
            self.go_to_edit(0, lambda _: self.go(0, True))
        else:
            self.forward(contents, True)

    def switch_predicting(self) -> None:
        self.predicting, self.score, self.markings = not self.predicting, Score(), ()
        self.go(self.index) if self.question else self.changed.emit()

    def choose(self, place: Place | None) -> None:
        self.chosen = place
        self.changed.emit()

    def answer(self, case: str) -> None:
        """Mark the chosen pivot and this case, over the step that shows the imbalance."""
        if (question := self.question) and self.chosen:
            self.markings = markings = question.mark(self.chosen, case)
            self.score.add(*markings)
            self.index = question.index
            self.go(self.index)

    def go_on(self, contents: Contents) -> None:
        """After a question or its answer, in the way that led to it."""
        resume, self._interrupted = self._interrupted and not self.playing, False
        self.play(contents) if resume else self.forward(contents)

    def rest(self) -> None:
        if self.film and self.film.asked:
            self._reset()
        elif self.film:
            self._player.stop()
            self._settle()
            self.index, self.frame, self.markings = len(self.film) - 1, None, ()
            self.changed.emit()

    def halt(self) -> None:
        self._player.stop()
        self._tracer.stop()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self._player.setInterval(round(_STEP_MS / speed))
        self.changed.emit()

    def _load(self, make: Callable[[], Film], then: Then | None, expanded: bool = False) -> None:
        def loaded(contents: Contents) -> None:
            self._take(contents, expanded)
            then(contents) if then and self.contents else self.changed.emit()

        self._tracer.stop()
        self._crossing = True
        self.session.jobs.compute("Tracing", "trace", lambda: Contents(make()), loaded)

    def _take(self, contents: Contents | None, expanded: bool = False) -> None:
        self._settle()
        self.contents = contents if contents and contents.film else None
        self.index = len(self.film) - 1 if self.film else 0
        self.frame, self.markings, self.expanded = None, (), expanded

    def _settle(self) -> None:
        """A new move overrules the one that is still being traced, and the open question."""
        self.session.jobs.cancel("trace")
        self._crossing, self.question, self.chosen = False, None, None

    def _reset(self) -> None:
        self._player.stop()
        self._take(None)
        self._tracer.start()
        self.changed.emit()

    def _query_changed(self) -> None:
        film, query = self.film, self.query
        asked = query.ends.get("A"), query.ends.get("B"), query.length
        if film and film.asked and film.asked != asked:
            self._reset()

    def _in_last_edit(self, contents: Contents) -> bool:
        return contents.number == contents.edits - 1

    def _at_end(self, contents: Contents) -> bool:
        return self._in_last_edit(contents) and self.index == len(contents.film) - 1

    def _advance(self) -> None:
        if self.contents and not self._crossing:
            self.forward(self.contents, True)
        elif not any(job.channel == "trace" for job in self.session.jobs.running):
            self._player.stop()  # the tracing of the next edit was cancelled
            self.changed.emit()

    def _retreat(self, contents: Contents, goal: Callable[[Contents, int], int]) -> None:
        """`goal` is given the step before this one, which may lie in another edit."""

        def from_end(steps: int) -> Then:
            return lambda there: self.go(goal(there, max(0, len(there.film) - steps)))

        if not self.frame:
            self.go_to_edit(contents.edits - 1, from_end(2))
        elif self.index == 0 and contents.number and not self.question:
            self.go_to_edit(contents.number - 1, from_end(1))
        else:
            self.go(goal(contents, max(0, self.index - (not self.question))))

    def run_to(self, index: int, keep_playing: bool = False) -> None:
        """Forwards, but only as far as the next question."""
        contents, film = self.contents, self.film
        veil = self.veil
        if veil is None or index < veil or not (contents and isinstance(film, EditFilm)):
            self.go(index, keep_playing)
            return
        self._settle()
        self._interrupted = keep_playing
        self._player.stop()
        self.question = Question(film, contents.imbalances[veil])
        self.index, self.frame, self.markings = veil - 1, self.question.frame, ()
        self.changed.emit()

    def _seek(self, wanted: Wanted, missing: str) -> None:
        def arrive(found: tuple[Contents, int] | None) -> None:
            if found:
                self._take(found[0])
                self.run_to(found[1])
            else:
                self.session.noticed.emit(missing)
                self.go(self.index) if self.frame else self.rest()

        def search(contents: Contents) -> None:
            film = contents.film
            if self.question:  # running on skips it
                self.go(self.question.index)
            index = find(film, self.index + 1 if self.frame else 0, wanted)
            if index is not None:
                self.run_to(index)
            elif isinstance(film, EditFilm) and not self._in_last_edit(contents):
                work = partial(find_later, film, wanted)
                self.session.jobs.start("Searching the edits", "trace", work, arrive)
                self.changed.emit()
            else:
                arrive(None)

        self._player.stop()
        self.with_film(search) if self.frame else self.go_to_edit(0, search)
