"""Stepping through the selected version's edit, or through a query."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.scene.queries.query_film import QueryFilm, SplayQueryFilm
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame
from explorer.ui.state.query import Query
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.places import Place

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
_STEP_MS = 1400


class Stepper(QObject):
    """At rest it stands at the last step, and the Structure panel shows the version itself."""

    changed = Signal()

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self.query, self.session = query, query.session
        self.film: Film | None = None
        self.index = 0
        self.frame: Frame | None = None  # None at rest
        self.speed = 1.0
        self.animated = True
        self._expanded = False
        self._player = QTimer(self)
        self._player.timeout.connect(self._advance)
        # Tracing waits for a pause, so that typing and browsing versions never wait for it.
        self._tracer = QTimer(self, singleShot=True, interval=80)
        self._tracer.timeout.connect(self.trace)
        self.session.shown.connect(self._reset)
        query.changed.connect(self._query_changed)

    @property
    def playing(self) -> bool:
        return self._player.isActive()

    @property
    def glide_ms(self) -> int:
        return round(min(450, 0.5 * _STEP_MS / self.speed)) if self.animated else 0

    def commands(self) -> list[Command]:
        def any_steps() -> bool:
            return bool(self.session.version.id or self.film)

        def step(
            key: str,
            title: str,
            place: Place,
            keys: str,
            goal: Callable[[Film], int],
            short: str = "",
        ) -> Command:
            return Command(
                key,
                title,
                place,
                partial(self._with_film, lambda film: self.go(goal(film))),
                keys,
                any_steps,
                short=short,
            )

        def speed(value: float) -> Command:
            return Command(
                f"speed {value:g}",
                f"Speed {value:g}×",
                Place.SPEED,
                partial(self.set_speed, value),
                checked=lambda: self.speed == value,
            )

        def switch_animation() -> None:
            self.animated = not self.animated

        return [
            Command(
                "play",
                "Play or pause",
                Place.STEP,
                partial(self._with_film, self._play),
                "F9",
                any_steps,
                lambda: self.playing,
                "Play",
            ),
            step("step on", "Step forward", Place.STEP, "Alt+Right | F8", self._next, "▶"),
            step(
                "step back",
                "Step back",
                Place.STEP,
                "Alt+Left | F7",
                lambda film: self.index - 1,
                "◀",
            ),
            step("first step", "First step", Place.STEP, "Alt+Home", lambda film: 0, "|◀"),
            step("last step", "Last step", Place.STEP, "Alt+End", lambda film: len(film) - 1, "▶|"),
            step("step over", "Step over the call", Place.RUN_TO, "F10", self._over),
            step("next rotation", "Run to the next rotation", Place.RUN_TO, "F11", self._rotation),
            Command(
                "next touch",
                "Run to the selected node",
                Place.RUN_TO,
                partial(self._with_film, lambda film: self.go(self._touch(film))),
                "Shift+F11",
                lambda: any_steps() and self.session.node,
            ),
            Command(
                "expand",
                "Expand the build",
                Place.FILM,
                self._expand,
                "",
                lambda: self.film and self.film.expandable,
                lambda: self._expanded,
            ),
            Command(
                "explain",
                "Explain the query",
                Place.ANSWER,
                self.explain,
                "Ctrl+Shift+Q",
                lambda: self.query.answer,
                short="Explain ▸",
            ),
            Command(
                "stop stepping",
                "Back to the version",
                Place.FILM,
                self.rest,
                "Shift+F9",
                lambda: self.frame,
                short="Close",
            ),
            *map(speed, SPEEDS),
            Command(
                "animate", "Animate", Place.ANIMATE, switch_animation, checked=lambda: self.animated
            ),
        ]

    def trace(self, then: Callable[[Film], object] | None = None) -> None:
        self._tracer.stop()
        session = self.session
        work = partial(
            EditFilm, session.version, session.numbering, session.symbols, self._expanded
        )

        def traced(film: Film) -> None:
            self.film, self.index = film or None, max(0, len(film) - 1)
            self.changed.emit()
            if then and film:
                then(film)

        session.jobs.compute("Tracing", "trace", work, traced)

    def explain(self) -> None:
        session, ends = self.session, self.query.ends
        self._tracer.stop()
        kind = SplayQueryFilm if session.history.forest.engine == "splay" else QueryFilm
        asked = ends["A"], ends["B"], self.query.length

        def traced(film: Film) -> None:
            self.film = film
            self.go(0)

        session.jobs.compute(
            "Tracing",
            "trace",
            partial(kind, session.history, *asked, session.numbering, session.symbols),
            traced,
        )

    def go(self, index: int, keep_playing: bool = False) -> None:
        assert self.film is not None
        self.index = max(0, min(index, len(self.film) - 1))
        if not keep_playing or self.index == len(self.film) - 1:
            self._player.stop()
        self.frame = self.film.frame(self.index)
        if self.frame.broken:
            self._player.stop()
        self.changed.emit()

    def scrub(self, index: int) -> None:
        self._with_film(lambda film: self.go(index))

    def rest(self) -> None:
        if self.film and self.film.asked:
            self._reset()
        elif self.film and self.frame:
            self._player.stop()
            self.index, self.frame = len(self.film) - 1, None
            self.changed.emit()

    def halt(self) -> None:
        self._player.stop()
        self._tracer.stop()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self._player.setInterval(round(_STEP_MS / speed))
        self.changed.emit()

    def _reset(self) -> None:
        self._player.stop()
        self.session.jobs.cancel("trace")
        self.film, self.frame, self._expanded = None, None, False
        self._tracer.start()
        self.changed.emit()

    def _query_changed(self) -> None:
        film, query = self.film, self.query
        if (
            film
            and film.asked
            and film.asked
            != (
                query.ends.get("A"),
                query.ends.get("B"),
                query.length,
            )
        ):
            self._reset()

    def _with_film(self, then: Callable[[Film], object]) -> None:
        if self.film:
            then(self.film)
        else:
            self.trace(then)

    def _expand(self) -> None:
        self._expanded = not self._expanded
        self.frame = None
        self.trace(lambda film: self.go(0))

    def _play(self, film: Film) -> None:
        if self.playing:
            self.go(self.index)
        else:
            self._player.start(round(_STEP_MS / self.speed))
            self.go(0 if self.index == len(film) - 1 else self.index + 1, True)

    def _advance(self) -> None:
        self.go(self.index + 1, True)

    def _next(self, film: Film) -> int:
        return self.index + 1 if self.frame else 0

    def _search(self, film: Film, wanted: Callable[[int], bool], missing: str) -> int:
        found = next(filter(wanted, range(self._next(film), len(film))), None)
        if found is None:
            self.session.noticed.emit(missing)
        return self.index if found is None else found

    def _over(self, film: Film) -> int:
        depth = max(1, film.depth(self.index)) if self.frame and self.index else 2**30
        return self._search(film, lambda k: film.depth(k) <= depth, "This is the last step.")

    def _rotation(self, film: Film) -> int:
        rotates = isinstance(film, EditFilm)
        return self._search(
            film, lambda k: rotates and film.role(k) == "rotated", "No rotation follows."
        )

    def _touch(self, film: Film) -> int:
        node = self.session.node
        return self._search(
            film, lambda k: bool(node and film.touches(k, node)), "No later step touches that node."
        )
