"""Predict mode: the steps, and the user's own edits, stop before each rebalancing to ask."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal

from explorer.core import Edit
from explorer.core.interface import engine_traits, ledger
from explorer.scene.steps.content import StepPlace
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.timeline.contents import Contents, Wanted, find_imbalance
from explorer.scene.timeline.marking import Marking, Score
from explorer.scene.timeline.prediction import Question
from explorer.scene.timeline.track import chapter_at
from explorer.scene.timeline.waiting_film import WaitingFilm
from explorer.ui.state.film_player import FilmPlayer
from explorer.ui.state.query import Query

_Found = tuple[Contents, int] | None


class Stepper(FilmPlayer):
    """While a question is open, `frame` is its picture, with the learner's rotations."""

    stopped_edit = Signal()  # an edit's result is held back, and its author may be typing on

    def __init__(self, query: Query) -> None:
        super().__init__(query)
        self.predicting = False
        self.question: Question | None = None
        self.editing = False  # whether an edit led to the question, and not a step
        self.chosen: StepPlace | None = None  # as the pivot, or to be rotated
        self.markings: tuple[Marking, ...] = ()  # of the rebalancing that is being shown
        self.score = Score()
        self._scored = False  # a question counts once, however often it is tried
        self._interrupted = False  # whether the question stopped the player
        self._newest = self._newest_edit()
        # It runs from an edit to the next turn of the event loop, however often that is shown.
        self._just_edited = QTimer(self, singleShot=True, interval=0)
        self.session.edited.connect(self._edited)
        self.session.replaced.connect(self._replaced)
        self.session.jobs.ended.connect(self._job_ended)

    @property
    def here(self) -> int | None:
        return self.index + 1 if self.question else super().here

    @property
    def hidden_from(self) -> int | None:
        if not (self.predicting and self.contents):
            return None
        return self.contents.next_imbalance(self.index if self.frame else -1)

    @property
    def can_predict(self) -> bool:
        is_query = self.film and self.film.asked
        return engine_traits(self.session.history.forest).balanced and not is_query

    @property
    def can_name(self) -> bool:
        """The pivot and the case are those of the tree before any rotation."""
        return self.question is not None and not self.question.attempt.scratch.rotations

    def switch_predicting(self) -> None:
        self.predicting, self.score, self.markings = not self.predicting, Score(), ()
        if self.predicting:
            self.session.noticed.emit("Make an edit, or press Play: it stops at each rebalancing.")
        if self.editing:
            self._reset()
        else:
            self.go(self.index) if self.question else self.changed.emit()

    def choose(self, place: StepPlace | None) -> None:
        self.chosen = place
        self.changed.emit()

    def answer(self, case: str) -> None:
        """Mark the chosen pivot and this case, over the step that shows the imbalance."""
        if not (question := self.question):
            return
        if not self.can_name:
            self.session.noticed.emit("To name the case, first undo your rotations.")
        elif self.chosen is None:
            self.session.noticed.emit("Choose the pivot first, by a click or with ← and →.")
        else:
            self.markings = question.mark(self.chosen, case)
            if not self._scored:
                self.score.add_named(*self.markings)
            self.index = question.index
            super()._arrive(self.index)
            self.changed.emit()

    def rotate(self, child: StepPlace | None) -> None:
        """Above its parent, in the question's scratch tree."""
        if not (question := self.question):
            return
        try:
            if child is None:
                raise ValueError("choose a node first, by a click or with ← and →")
            question.attempt.rotate(child)
        except ValueError as error:
            self.session.noticed.emit(f"No rotation: {error}.")
            return
        if question.attempt.markings and not self._scored:
            self.score.add_by_hand(*question.attempt.markings)
            self._scored = True
        self._show_attempt(question, child)

    def undo_rotation(self) -> None:
        if self.can_name:
            self.session.noticed.emit("There is no rotation of yours to undo.")
        elif question := self.question:
            question.attempt.undo()
            self._show_attempt(question, self.chosen)

    def go_on(self) -> None:
        """After a question or its answer, in the way that led to it."""
        if self.editing and (question := self.question):
            self._ask_next(lambda: find_imbalance(question.film, question.index + 1))
            return
        resume, self._interrupted = self._interrupted and not self.playing, False
        self.play() if resume else self.forward()

    def forward(self, keep_playing: bool = False) -> None:
        if self.question:
            self.go(self.question.index, keep_playing)
        else:
            super().forward(keep_playing)

    def next_chapter(self) -> None:
        self.forward() if self.question else super().next_chapter()

    def run_to(self, index: int, keep_playing: bool = False) -> None:
        """Forwards, but only as far as the next question."""
        hidden = self.hidden_from
        if hidden is None or index < hidden:
            self.go(index, keep_playing)
        else:
            self._ask(hidden, resume=keep_playing)

    def rest(self) -> None:
        self.markings = ()
        self._reset() if isinstance(self.film, WaitingFilm) else super().rest()

    def _ask(self, hidden: int, *, resume: bool = False, editing: bool = False) -> None:
        """`hidden` is the first step that would show the answer."""
        contents = self._loaded
        assert isinstance(contents.film, EditFilm)
        self._abandon()
        self._timer.stop()
        self.question = Question(contents.film, contents.imbalances[hidden])
        self._interrupted, self.editing, self._scored = resume, editing, False
        self.index, self.frame, self.markings = hidden - 1, self.question.frame, ()
        self.changed.emit()

    def _ask_next(self, search: Callable[[], _Found]) -> None:
        """The edit's result shows only when no imbalance is left, or the search is cancelled."""

        def arrive(found: _Found) -> None:
            if found is None:
                self._reset()
                return
            contents, index = found
            self._adopt(contents)
            self._ask(next(k for k, at in contents.imbalances.items() if at == index), editing=True)

        session, waiting = self.session, WaitingFilm(self.session.version, self.session.positions)
        self.halt()
        self._adopt(Contents(waiting))
        self.frame, self.editing = waiting.frame(0), True
        session.jobs.compute("Tracing", "trace", search, arrive)
        if self.film is waiting:
            self.changed.emit()
            self._job_ended()

    def _job_ended(self) -> None:
        """A search that was cancelled or refused must not hold the result back."""
        searching = any(j.channel == "trace" and not j.cancelled for j in self.session.jobs.running)
        if isinstance(self.film, WaitingFilm) and not searching:
            self._reset()

    def _show_attempt(self, question: Question, chosen: StepPlace | None) -> None:
        attempt = question.attempt
        self.frame, self.markings = attempt.frame, attempt.markings
        self.choose(attempt.place(chosen.key) if chosen else None)

    def _newest_edit(self) -> tuple[int, Edit | None]:
        version = self.session.history.versions[-1]
        return version.id, version.edit

    def _replaced(self) -> None:
        self._newest = self._newest_edit()
        self._just_edited.stop()

    def _edited(self, number: int) -> None:
        """The signal also comes for a label, a note or a discard, which leave the edit as it is."""
        (known, before), self._newest = self._newest, self._newest_edit()
        newest, edit = self._newest
        is_new = newest == known + 1 or (newest == known and edit is not before)
        if number == newest and is_new and not self.session.mirroring:
            self._just_edited.start()

    def _shown(self) -> None:
        session = self.session
        version, numbering = session.version, session.positions
        if not (
            self.predicting
            and self._just_edited.isActive()
            and version.id == self._newest[0]
            and engine_traits(session.history.forest).balanced
            and ledger(session.history).rotations[version.id]
        ):
            self._reset()
            return
        self._ask_next(lambda: find_imbalance(EditFilm(version, numbering), 0))
        if self.editing:
            self.stopped_edit.emit()

    def _arrive(self, index: int) -> None:
        contents = self._loaded
        if self.question or chapter_at(contents, index) != chapter_at(contents, self.index):
            self.markings = ()
        super()._arrive(index)

    def _adopt(self, contents: Contents | None, expanded: bool = False) -> None:
        super()._adopt(contents, expanded)
        self.markings = ()

    def _abandon(self) -> None:
        """A new move also overrules the open question."""
        super()._abandon()
        self.question, self.chosen, self.editing = None, None, False

    def _retreat(self, arrive: Callable[[int], None]) -> None:
        arrive(self.index) if self.question else super()._retreat(arrive)

    def _seek(self, wanted: Wanted, missing: str) -> None:
        if self.question:  # running on skips it
            self.go(self.question.index)
        super()._seek(wanted, missing)
