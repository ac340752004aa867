"""The Lesson panel: a step's words, and whether its task has been done."""

from PySide6.QtCore import QTimer, Signal

from explorer.lab.teaching.lesson_actions import EDITING, Stage
from explorer.lab.teaching.lesson_advice import Advice, advise
from explorer.lab.teaching.lesson_file import Lesson, Pointer
from explorer.lab.teaching.lesson_goals import Goal
from explorer.scene.palette import LIGHT
from explorer.ui.teaching.spotlight import Spotlight
from explorer.ui.teaching.window_parts import WindowParts
from explorer.ui.teaching.window_state import read_stage, set_stage
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.keyboard import with_keys
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.widgets import (
    Panel,
    Scroller,
    button,
    column,
    label,
    link,
    named,
    restyle,
    row,
)

_NEXT_STYLE = f"QToolButton:enabled {{ background: {LIGHT.selection}; color: white; }}"
_START_AFRESH = " Press Try again, to start the step afresh."
_PREDICT = Pointer("button", "predict")


class LessonPanel(Panel):
    finished = Signal()

    def __init__(self, window: WindowParts) -> None:
        super().__init__("Lesson")
        self.setFeatures(self.DockWidgetFeature.DockWidgetMovable)
        self._window = window
        self.lesson: Lesson | None = None
        self._following = ""
        self.index = 0
        self.done = False
        self._goal: Goal | None = None
        self._asked_to_predict = False
        self.spotlight = Spotlight(window)
        commands = window.commands
        commands.add(*self._commands())
        self.heading = label(look="title", wrap=True)
        self.counter = label(look="hint")
        self.words = named(label(wrap=True), "What the lesson says")
        self.verdict = named(label(wrap=True), "How the task stands")
        self._scroller = Scroller(column(self.heading, self.words, None), "The lesson's text")
        back, show = (button(commands[key], "link") for key in ("lesson back", "lesson show"))
        self.onward = button(commands["lesson next"], "pill")
        self.onward.setStyleSheet(_NEXT_STYLE)
        self.retry = link("Try again")  # stands in for Next while the learner is astray
        self.retry.setText("Try again")
        self.retry.setToolTip(with_keys("Back to the start of this step (Alt+R)"))
        self.retry.setStyleSheet(_NEXT_STYLE)
        self.retry.clicked.connect(commands["lesson restart"].trigger)
        restyle(self.retry, "pill")
        self.leave = button(commands["quit"], "link")
        self.compose(
            column(self._scroller, self.verdict, row(back, None, show, self.retry, self.onward)),
            self.counter,
            None,
            button(commands["lesson restart"], "link"),
            self.leave,
        )
        # The goal is checked after a gesture's last signal, not between its signals.
        self._check_timer = QTimer(self, singleShot=True, interval=0)
        self._check_timer.timeout.connect(self._check_goal)
        session = window.session
        for signal in (
            session.shown,
            session.selected,
            window.query.changed,
            window.stepper.changed,
            window.filters.changed,
            window.text.factors.changed,
            commands["mode VERSION"].changed,
            commands["mode BESIDE"].changed,
            commands["mode SHARED"].changed,
        ):
            signal.connect(self._watch)

    def _commands(self) -> list[Command]:
        return [
            Command(
                "lesson next",
                "Next step",
                MenuGroup.LESSON_STEPS,
                self._next,
                "Alt+N",
                lambda: self.done,
                None,
                "Next",
            ),
            Command(
                "lesson back",
                "Previous step",
                MenuGroup.LESSON_STEPS,
                lambda: self.go(self.index - 1),
                "Alt+B",
                lambda: self.lesson and self.index,
                short="Back",
            ),
            Command(
                "lesson show",
                "Show me",
                MenuGroup.LESSON_STEPS,
                self._show_me,
                "Alt+M",
                lambda: self._goal and not self.done,
                tip="Do this step's task for me",
            ),
            Command(
                "lesson restart",
                "Restart this step",
                MenuGroup.LESSON_STEPS,
                lambda: self.go(self.index),
                "Alt+R",
                lambda: self.lesson,
                short="Restart",
            ),
        ]

    def begin(self, lesson: Lesson, following: str) -> None:
        self.lesson, self._following = lesson, following
        self.heading.setText(lesson.title)
        self.go(0)

    def go(self, index: int) -> None:
        assert self.lesson is not None
        if self._asked_to_predict and self._window.stepper.predicting:
            self._window.stepper.switch_predicting()  # other steps expect to see their results
        self._asked_to_predict = _PREDICT in self.lesson.steps[index].point
        self.index, self._goal = index, self.lesson.goal(index)
        self.done = self._goal is None
        self._stage(self._goal.before if self._goal else self.lesson.stage(index))

    def _next(self) -> None:
        assert self.lesson is not None
        if self.index + 1 < len(self.lesson.steps):
            self.go(self.index + 1)
        elif self._following:
            self._window.commands[self._following].trigger()
        else:
            self.finished.emit()

    def _show_me(self) -> None:
        assert self._goal is not None
        self.done = True
        self._stage(self._goal.after)

    def _stage(self, stage: Stage) -> None:
        set_stage(self._window, stage)
        self._show_step()

    def _watch(self) -> None:
        if not self.done:
            self._check_timer.start()

    def _check_goal(self) -> None:
        if self._goal is None or self.done or self._window.jobs.locked:
            return
        seen, stepper = read_stage(self._window), self._window.stepper
        question = stepper.question
        if stepper.editing and not (question and question.attempt.markings):
            # Predict holds the edit's result back, and the lesson's words would give it away.
            self._say(Advice() if self._goal.reached(seen) else advise(self._goal, seen))
            return
        self.done = self._goal.reached(seen)
        if self.done and self._goal.counts_differ(seen):
            self._stage(self._goal.after)
        elif self.done:
            self._show_step()
        else:
            self._say(advise(self._goal, seen))

    def _show_step(self) -> None:
        assert self.lesson is not None
        steps = self.lesson.steps
        step, achieved = steps[self.index], self.done and self._goal is not None
        self.counter.setText(f"step {self.index + 1} of {len(steps)}")
        # The outcome takes the place of the instruction: a small screen has no room for both.
        self.words.setText(with_keys(step.then if achieved and step.then else step.say))
        self._say(Advice("✓ Done" if achieved else ""))
        self._scroller.verticalScrollBar().setValue(0)
        pointers = step.then_point if achieved else step.point
        self.spotlight.point_at(pointers)
        if Pointer("panel", "node") in pointers and "fingerprint" in self.words.text().casefold():
            self._window.inspector.disclosure.setChecked(True)
        ending = "Next lesson" if self._following else "Finish"
        last = self.index + 1 == len(steps)
        self._window.commands["lesson next"].setIconText(ending if last else "Next")
        self._window.commands.refresh()

    def _say(self, advice: Advice) -> None:
        # The right edit on top of a wrong one would be no use.
        undo = advice.astray and self._goal and self._goal.task.do in EDITING
        self.verdict.setText(advice.words + (_START_AFRESH if undo else ""))
        self.verdict.setVisible(bool(advice.words))
        restyle(self.verdict, "error" if advice.astray else "title")
        (self.onward if advice.astray else self.retry).hide()  # first, or the panel would widen
        (self.retry if advice.astray else self.onward).show()
        self.needs_changed.emit()
