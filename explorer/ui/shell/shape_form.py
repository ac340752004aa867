"""The form that makes a string with exactly the shape that is typed in brackets."""

from PySide6.QtWidgets import QBoxLayout, QWidget

from explorer.core import DynamicString, Edit
from explorer.core.interface import engine_traits, preview, stored
from explorer.lab.shapes import edit_for_shape, example
from explorer.scene.primitives import Mark, Room
from explorer.scene.steps.content import Piece, StepContent
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.words import count, excerpt, shorten
from explorer.ui.state.session import Session
from explorer.ui.text.form_fields import EditFields
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, FormDock, Values
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import MarksView, label

_PICTURE_HEIGHT = 280


class _ShapeForm:
    def __init__(self, session: Session, window: QWidget) -> None:
        theme = window.findChild(Theme)
        assert theme is not None
        self.session, self.theme = session, theme
        for dock in window.findChildren(FormDock):
            dock.dismiss()
        self._frame: StepFrame | None = None
        self._picture = MarksView("Preview of the shape", self._marks)
        self._picture.setMinimumHeight(_PICTURE_HEIGHT)
        rules = engine_traits(session.history.forest).has_rules
        hint = "(left right)" if rules else "(left character right), with . or · for an empty side"
        fields = [
            Field("shape", "Shape", example(rules), hint),
            EditFields(session).new_name("name"),
        ]
        form = Form(window, "New string from a shape", fields, self._preview, self._accept)
        layout = form.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(layout.indexOf(form.outcome) + 1, self._picture, 1)
        layout.insertWidget(
            layout.indexOf(form.outcome), label(f"A node is {hint}.", "hint", wrap=True)
        )
        form.adjustSize()

    def _edit(self, values: Values) -> Edit:
        engine = engine_traits(self.session.history.forest)
        return edit_for_shape(values["shape"], values["name"], engine)

    def _preview(self, values: Values) -> str:
        self._frame, name = None, values["name"]
        self._picture.update()
        if self.session.jobs.locked:
            raise ValueError("wait for the work in progress, or cancel it")
        string = preview(self.session.version, self._edit(values))[name]
        self._frame = self._frame_of(string)
        height = f", height {string.root.height}" if string.root else ""
        text = excerpt(string, 0, len(string), 40)
        return f"{shorten(name, 12)} = {text}\n{count(len(string), 'character')}{height}"

    def _accept(self, values: Values) -> None:
        self.session.apply(self._edit(values))

    def _frame_of(self, string: DynamicString) -> StepFrame:
        history = self.session.history
        content = StepContent(
            [Piece("", stored(string.root))],
            lambda node: "shared",
            SymbolNames(history),
            name_length=4 if engine_traits(history.forest).has_rules else 0,
            balanced=False,
            compact=True,
        )
        return StepFrame(content=content, numbering=self.session.numbering)

    def _marks(self, width: int, height: int) -> list[Mark]:
        if self._frame is None:
            return []
        marks = self._frame.picture(Room(width, height, self.theme.scale)).marks(self.theme.palette)
        return [mark for mark in marks if mark.classes != "name"]  # it is no step's working tree


def shape_command(session: Session, window: QWidget) -> Command:
    return Command(
        "create from shape",
        "New string from a shape…",
        MenuGroup.STRINGS,
        lambda: _ShapeForm(session, window),
        enabled=session.unlocked,
    )
