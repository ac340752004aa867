"""The picture of an exercise that is answered by rotating, with the gestures of Predict."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from explorer.scene.steps.content import StepPlace
from explorer.scene.timeline.prediction import Question
from explorer.ui.state.query import Query
from explorer.ui.state.session import Session
from explorer.ui.state.stepper import Stepper
from explorer.ui.structure.step_canvas import StepCanvas
from explorer.ui.toolkit.theme import Theme


class ExerciseStepper(Stepper):
    """Holds one question and no film, so no key can step on to the answer."""

    def __init__(self, session: Session) -> None:
        super().__init__(Query(session))
        self.marked = False

    def pose(self, question: Question) -> None:
        self.question, self.frame = question, question.attempt.frame
        self.choose(None)

    def answer(self, case: str) -> None:
        """Naming the case is another kind of exercise."""

    def rotate(self, child: StepPlace | None) -> None:
        if not self.marked:
            super().rotate(child)


class RotationCanvas(StepCanvas):
    """As in the sheet's other trees, a node can also be chosen by its letter."""

    def __init__(self, stepper: ExerciseStepper, theme: Theme) -> None:
        super().__init__(stepper, theme)
        self.setAccessibleName("The tree to rebalance")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier:
            for place in self._places():
                if place.node.node and place.node.node.char == event.text().lower():
                    self.stepper.choose(place)
                    return
        super().keyPressEvent(event)
