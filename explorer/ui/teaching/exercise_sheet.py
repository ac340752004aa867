"""The window of exercises. It draws only the tree asked about, so nothing tells an answer."""

from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QRegularExpression, Qt, Signal
from PySide6.QtGui import QKeyEvent, QRegularExpressionValidator
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QToolButton

from explorer.core import NodeView
from explorer.core.interface import ROTATION_CASES
from explorer.lab.teaching.exercises import (
    TITLES,
    Answer,
    Exercise,
    Grade,
    mark,
    mark_rotations,
    plain_seed,
    random_seed,
    sheet,
    unbalanced_tree,
)
from explorer.scene.structure.fitting import whole_scene
from explorer.scene.timeline.prediction import Question
from explorer.scene.tree.glyphs import Glyph
from explorer.scene.tree.highlights import Highlights
from explorer.scene.words import shorten, spelling
from explorer.ui.state.session import Session
from explorer.ui.structure.canvas import SceneView
from explorer.ui.teaching.rotation_canvas import ExerciseStepper, RotationCanvas
from explorer.ui.teaching.seed_field import SeedField
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.jobs import Jobs
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import (
    ShortLabel,
    button,
    column,
    frame,
    icon,
    label,
    named,
    restyle,
    row,
    set_title,
)

_PICKING = "Click a node, type its letter, or walk with the arrows and press Space."
_HINTS = {
    "copied": _PICKING,
    "cover": _PICKING,
    "rotation": f"{_PICKING} Keys 1 to 4 name the case.",
    "lce": "Type how many characters agree from A and from B.",
    "by hand": "Drag a child above its parent. Or choose it (its letter, ← or →) and press ↑.",
}


@dataclass
class _Work:
    """The questions of one seed, and what has been done with them."""

    exercises: list[Exercise]
    answers: dict[int, Answer] = field(default_factory=dict)
    rotated: dict[int, Question] = field(default_factory=dict)
    markings: dict[int, Grade] = field(default_factory=dict)


class _QuestionTree(SceneView):
    """The tree of a question, whose nodes are picked as the answer."""

    picked = Signal(str)  # the character of a node
    chosen = Signal()

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(session, theme)
        self.setAccessibleName("The tree of the question")
        self.toggled.connect(self._pick)  # the second click of a quick pair
        self._walking = False

    def choose(self, glyph: Glyph[NodeView] | None) -> None:
        super().choose(glyph)
        self._pick(glyph)
        self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        command = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        typed = "" if command else event.text().lower()
        named_one = next((g for g in self.scene.glyphs if g.node.char == typed), None)
        if typed == " " or named_one:
            self.current = named_one or self.current
            self._pick(self.current)
        else:
            self._walking = True
            super().keyPressEvent(event)
            self._walking = False

    def about(self, glyph: Glyph[NodeView]) -> str:
        return f"{spelling(glyph.node, 40)}\nheight {glyph.node.height}"

    def _pick(self, glyph: Glyph[NodeView] | None) -> None:
        if glyph and not self._walking:
            self.picked.emit(glyph.node.char)


class ExerciseSheet(QMainWindow):
    model_wanted = Signal(str, object)  # a title and a Stage

    def __init__(self, seed: str, theme: Theme) -> None:
        super().__init__()
        self.seed, self.theme = plain_seed(seed), theme
        self.setWindowIcon(icon())
        self._work = {self.seed: _Work(sheet(seed))}
        self.index = 0
        session = Session(self.exercise.version, Jobs(self), self)
        self.stepper = ExerciseStepper(session)
        self.commands = commands = Commands(self)
        commands.add(*self._commands())
        self.seed_field, self.seed_note = SeedField(), ShortLabel(look="hint")
        self.seed_field.returnPressed.connect(lambda: self.hand_out(self.seed_field.text()))
        self.seed_field.left.connect(lambda: self.go(self.index))
        self.seed_field.textEdited.connect(lambda: self.seed_note.setText("Press Enter to use it."))
        self.rotations = RotationCanvas(self.stepper, theme)
        self.stepper.changed.connect(self._rotated)
        self.tree = _QuestionTree(session, theme)
        self.tree.picked.connect(self._pick)
        self.tree.chosen.connect(self._refresh)
        self.number = named(QLineEdit(placeholderText="LCE"), "Your answer")
        self.number.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9]{0,4}")))
        self.number.setMaximumWidth(110)
        self.number.textEdited.connect(self._typed)
        self.cases = {case: button(commands[case], "pill") for case in ROTATION_CASES}
        self.tabs = [button(commands[f"question {k}"], "tab") for k in range(len(self.exercises))]
        self.heading, self.question = ShortLabel(look="title"), label(wrap=True)
        self.reason = named(label(wrap=True), "Why")
        self.score, self.hint = label(look="muted"), ShortLabel(look="hint")
        session.noticed.connect(self.hint.setText)
        self.verdict = named(label(wrap=True), "The marking")
        self.buttons: dict[str, QToolButton] = {
            key: button(commands[key], "link" if key in ("back", "model") else "pill")
            for key in ("back", "model", "mark", "next")
        }
        foot = row(self.verdict, *self.buttons.values())
        self.buttons |= {key: button(commands[key], "pill") for key in ("rotate", "undo")}
        self.buttons |= {key: button(commands[key], "link") for key in ("copy", "new", "close")}
        copy, new, close = (self.buttons[key] for key in ("copy", "new", "close"))
        by_hand = self.buttons["rotate"], self.buttons["undo"]
        foot.setStretchFactor(self.verdict, 1)
        layout = column(
            row(label("Seed", "title"), self.seed_field, copy, new, self.seed_note, close),
            row(self.heading, *self.tabs, self.score),
            self.question,
            self.tree,
            self.rotations,
            row(self.number, *self.cases.values(), *by_hand, self.hint),
            self.reason,
            foot,
            spacing=8,
        )
        layout.setStretchFactor(self.tree, 1)
        layout.setStretchFactor(self.rotations, 1)
        self.setCentralWidget(frame("card", layout, (16, 10, 16, 12)))
        self.setContentsMargins(8, 8, 8, 8)
        self.resize(1100, 660)
        theme.changed.connect(self._restyle)
        self._restyle()
        self.go(0)

    @property
    def exercises(self) -> list[Exercise]:
        return self._work[self.seed].exercises

    @property
    def markings(self) -> dict[int, Grade]:
        return self._work[self.seed].markings

    @property
    def exercise(self) -> Exercise:
        return self.exercises[self.index]

    @property
    def answer(self) -> Answer:
        return self._work[self.seed].answers.get(self.index, Answer())

    def _commands(self) -> list[Command]:
        stepper = self.stepper

        def marked() -> bool:
            return self.index in self.markings

        def rotating() -> bool:
            return self.exercise.kind == "by hand" and not marked()

        def case(key: int, name: str) -> Command:
            return Command(
                name,
                f"{key}  {name}",
                None,
                lambda: self._change(replace(self.answer, case=name)),
                str(key),
                lambda: self.exercise.kind == "rotation",
                lambda: self.answer.case == name,
            )

        def question(k: int) -> Command:
            return Command(
                f"question {k}",
                f"Question {k + 1}",
                None,
                partial(self.go, k),
                f"Alt+{(k + 1) % 10}",
                checked=lambda: self.index == k,
            )

        def turn(key: str, keys: str, by: int) -> Command:
            return Command(
                key,
                key.capitalize(),
                None,
                lambda: self.go(self.index + by),
                keys,
                lambda: 0 <= self.index + by < len(self.exercises),
            )

        return [
            *(case(key, name) for key, name in enumerate(ROTATION_CASES, 1)),
            *map(question, range(len(self.exercises))),
            turn("back", "Alt+B | PgUp", -1),
            turn("next", "Alt+N | PgDown", 1),
            Command(
                "mark",
                "Mark",
                None,
                self._mark,
                "Return | Enter",
                lambda: self._full() and not marked(),
            ),
            Command("model", "Model answer", None, self._open_model, "Alt+M", marked),
            Command(
                "rotate",
                "Rotate ↑",
                None,
                lambda: stepper.rotate(stepper.chosen),
                enabled=lambda: rotating() and stepper.chosen and stepper.chosen.parent,
                tip="Rotate the chosen node above its parent",
            ),
            Command(
                "undo",
                "Undo",
                None,
                stepper.undo_rotation,
                "Ctrl+Z",
                lambda: rotating() and not stepper.can_name,
            ),
            Command("seed", "Change the seed", None, self._edit_seed, "Ctrl+L"),
            Command("copy", "Copy", None, self._copy_seed, "Ctrl+C", tip="Copy the seed"),
            Command("new", "New seed", None, lambda: self.hand_out(random_seed()), "Ctrl+N"),
            Command("close", "Close", None, self.close, "Ctrl+W | Ctrl+Q"),
        ]

    def hand_out(self, seed: str) -> None:
        """Turn to the sheet of a seed. The one that is left keeps its answers and marks."""
        if not (seed := plain_seed(seed)):
            self.seed_note.setText("Type a seed: any word or number.")
            return
        if seed not in self._work:
            self._work[seed] = _Work(sheet(seed))
        index, self.seed = self.index if seed == self.seed else 0, seed
        self.go(index)

    def _edit_seed(self) -> None:
        self.seed_field.setFocus()
        self.seed_field.selectAll()

    def _copy_seed(self) -> None:
        QApplication.clipboard().setText(self.seed)
        self.seed_note.setText("The seed is copied.")

    def go(self, index: int) -> None:
        self.index = index
        exercise, rotated = self.exercise, self._work[self.seed].rotated
        set_title(self, f"Exercises: {shorten(self.seed, 40)}")
        self.seed_field.setText(self.seed)
        self.seed_field.setCursorPosition(0)
        self.seed_note.setText("The same seed gives everyone the same questions.")
        by_hand = exercise.kind == "by hand"
        self.tree.setVisible(not by_hand)
        for widget in (self.rotations, self.buttons["rotate"], self.buttons["undo"]):
            widget.setVisible(by_hand)
        if by_hand:
            if index not in rotated:
                rotated[index] = unbalanced_tree(exercise)
            self.stepper.pose(rotated[index])
        root = exercise.version.strings["s"].root
        assert root is not None
        self.tree.show_scene(whole_scene(root, exercise.version.id))
        self.heading.setText(f"Question {index + 1}: {TITLES[exercise.kind]}")
        self.question.setText(exercise.question)
        self.number.setText("" if self.answer.number is None else str(self.answer.number))
        self.number.setVisible(exercise.kind == "lce")
        for case in self.cases.values():
            case.setVisible(exercise.kind == "rotation")
        (
            self.number if exercise.kind == "lce" else self.rotations if by_hand else self.tree
        ).setFocus()
        self._refresh()

    def _full(self) -> bool:
        kind, answer = self.exercise.kind, self.answer
        if kind == "by hand":
            return bool(self.stepper.question and self.stepper.question.attempt.begun)
        if kind == "lce":
            return answer.number is not None
        return bool(answer.nodes) and (kind != "rotation" or bool(answer.case))

    def _pick(self, char: str) -> None:
        kind, nodes = self.exercise.kind, self.answer.nodes ^ {char}
        if kind != "lce":
            self._change(
                replace(self.answer, nodes=nodes & {char} if kind == "rotation" else nodes)
            )

    def _typed(self, text: str) -> None:
        self._change(Answer(number=int(text) if text else None))

    def _change(self, answer: Answer) -> None:
        if self.index not in self.markings:
            self._work[self.seed].answers[self.index] = answer
        self._refresh()

    def _rotated(self) -> None:
        """A balanced tree is marked at once, since its picture then shows the engine's."""
        question = self._work[self.seed].rotated.get(self.index)
        self._mark() if question and question.attempt.markings else self._refresh()

    def _mark(self) -> None:
        if question := self._work[self.seed].rotated.get(self.index):
            self.markings[self.index] = mark_rotations(self.exercise, question.attempt)
        else:
            self.markings[self.index] = mark(self.exercise, self.answer)
        self._refresh()

    def _open_model(self) -> None:
        self.model_wanted.emit(f"Model answer to question {self.index + 1}", self.exercise.model)

    def _refresh(self) -> None:
        marking = self.markings.get(self.index)
        self.tree.highlight(self._lights(marking))
        self.stepper.marked = marking is not None
        question = self._work[self.seed].rotated.get(self.index)
        self.number.setReadOnly(marking is not None)
        self.reason.setText(marking.reason if marking else "")
        self.hint.setText("" if marking else _HINTS[self.exercise.kind])
        picked = ", ".join(sorted(self.answer.nodes))
        if marking:
            self.verdict.setText(f"{'✓' if marking.right else '✗'} {marking.words}")
        elif question and question.attempt.scratch.rotations:
            self.verdict.setText(f"{question.attempt.cost()} so far. It is not balanced yet.")
        else:
            self.verdict.setText(f"Picked: {picked}" if picked else "")
        restyle(self.verdict, "" if not marking else "title" if marking.right else "error")
        for k in range(len(self.exercises)):
            sign = "" if k not in self.markings else " ✓" if self.markings[k].right else " ✗"
            self.commands[f"question {k}"].setIconText(f" {k + 1}{sign} ")
        right = sum(marking.right for marking in self.markings.values())
        self.score.setText(f"  {right} of {len(self.exercises)} right")
        self.commands.refresh()

    def _lights(self, marking: Grade | None) -> Highlights[NodeView]:
        exercise, current = self.exercise, self.tree.current
        highlights = Highlights[NodeView](span=(exercise.version.id, "s", *exercise.span))
        common = exercise.solution.number if marking else None
        for glyph in self.tree.scene.glyphs:
            char = glyph.node.char
            if marking and char in marking.missed:
                highlights.rings[glyph], highlights.tags[glyph] = "warning", "missed"
            elif marking and char in marking.extra:
                highlights.rings[glyph], highlights.tags[glyph] = "error", "extra"
            elif char in self.answer.nodes:
                highlights.rings.setdefault(glyph, "covering")
                highlights.tags[glyph] = "✓" if marking else "picked"
            elif glyph is current and not marking:
                highlights.rings[glyph] = "touched"
            for end, at in zip("AB", exercise.ends, strict=False):
                if glyph.position == at:
                    highlights.tags[glyph], highlights.rings[glyph] = end, "covering"
                if at <= glyph.position < at + (common or 1):
                    highlights.cells.add(glyph)
        walking = current and highlights.rings.get(current) == "covering" and not marking
        return replace(highlights, selected=current.node) if current and walking else highlights

    def _restyle(self) -> None:
        self.setStyleSheet(self.theme.style_sheet())
