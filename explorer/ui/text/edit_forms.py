"""The commands that edit: each opens a form filled in from the selection."""

from collections.abc import Callable, Mapping
from itertools import islice

from explorer.core import (
    Concat,
    Create,
    Delete,
    Drop,
    DynamicString,
    Edit,
    Extract,
    Insert,
    Introduce,
    Move,
    Rename,
    Repeat,
    Replace,
    Split,
    Version,
)
from explorer.core.interface import footprint, ledger, preview
from explorer.formats.addresses import find_version, whole_number
from explorer.scene import words
from explorer.ui.state.session import Session
from explorer.ui.text.form_fields import Fields
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, FormDock, Values
from explorer.ui.toolkit.places import Bar, Place

# The key of the command that makes each kind of edit.
FORMS: Mapping[type[Edit], str] = {
    Create: "create",
    Insert: "insert",
    Delete: "delete",
    Replace: "replace",
    Move: "move",
    Split: "split",
    Extract: "extract",
    Introduce: "introduce",
    Concat: "concatenate",
    Repeat: "repeat",
    Rename: "rename",
    Drop: "drop",
}
_PREVIEWED_TEXT = 20_000
_EXCERPT = 24  # characters; what fits a line of the form in large type


class EditForms:
    """An open form follows the window: it edits what is selected when it is accepted."""

    def __init__(self, session: Session, dock: FormDock, compared: Callable[[], None]) -> None:
        self.session, self.dock, self._compared = session, dock, compared
        self._fields = Fields(session)
        self._title: Callable[[], str] = str
        self._span_seen, self._locked = session.span, False
        session.shown.connect(self._shown)
        session.selected.connect(self._selected)
        session.replaced.connect(self._replaced)
        session.jobs.changed.connect(self._jobs_changed)

    def commands(self) -> list[Command]:
        session = self.session

        def free() -> bool:
            return not session.jobs.locked

        def has_string() -> bool:
            return free() and session.name is not None

        def has_text() -> bool:
            return free() and session.length > 0

        return [
            Command(
                FORMS[Create],
                "New string…",
                Place.STRINGS,
                self.create,
                "Ctrl+Shift+N",
                free,
                short="+",
            ),
            Command(
                FORMS[Insert],
                "Insert…",
                Place.EDITS,
                self.insert,
                "Ctrl+I",
                has_string,
                short="Insert",
                bar=Bar.EDITS,
            ),
            Command(
                FORMS[Delete],
                "Delete…",
                Place.EDITS,
                self.delete,
                "Ctrl+D",
                has_text,
                short="Delete",
                bar=Bar.EDITS,
            ),
            Command(
                FORMS[Replace],
                "Replace…",
                Place.EDITS,
                self.replace,
                "Ctrl+R",
                has_text,
                short="Replace",
                bar=Bar.EDITS,
            ),
            Command(
                FORMS[Move],
                "Move…",
                Place.EDITS,
                self.move,
                "Ctrl+M",
                has_text,
                short="Move",
                bar=Bar.EDITS,
            ),
            Command(
                FORMS[Split],
                "Split…",
                Place.EDITS,
                self.split,
                "Ctrl+T",
                has_string,
                short="Split",
                bar=Bar.EDITS,
            ),
            Command(
                FORMS[Extract], "Extract…", Place.EDITS, self.extract, "Ctrl+Shift+X", has_text
            ),
            Command(
                FORMS[Introduce],
                "Introduce…",
                Place.EDITS,
                self.introduce,
                "Ctrl+Shift+I",
                has_string,
            ),
            Command(
                FORMS[Concat],
                "Concatenate…",
                Place.EDITS,
                self.concatenate,
                "Ctrl+J",
                has_string,
                short="Concatenate",
                bar=Bar.EDITS,
            ),
            Command(FORMS[Repeat], "Repeat…", Place.EDITS, self.repeat, "Ctrl+Shift+R", has_text),
            Command(
                FORMS[Rename], "Rename this string…", Place.STRINGS, self.rename, "", has_string
            ),
            Command(
                FORMS[Drop],
                "Drop this string",
                Place.STRINGS,
                lambda: session.apply(Drop(self.name)),
                "Ctrl+Shift+D",
                has_string,
            ),
            Command("annotate", "Label and note…", Place.STRINGS, self.annotate, "F2", free),
            Command(
                "go to version",
                "Go to version…",
                Place.GO_TO_VERSION,
                self.go_to_version,
                "Ctrl+Shift+G",
            ),
            Command(
                "go to position",
                "Go to position…",
                Place.GO,
                self.go_to_position,
                "Ctrl+G",
                lambda: session.length,
            ),
            Command(
                "compare",
                "Compare with…",
                Place.COMPARE,
                self.compare,
                "Ctrl+K",
                short="Compare",
                bar=Bar.QUERIES,
            ),
        ]

    @property
    def name(self) -> str:
        return self.session.name or ""

    def create(self) -> None:
        fields = [self._fields.new_name("name"), Field("text", "Text")]
        self._form("New string", fields, lambda v: Create(v["name"], v["text"]), "text")

    def insert(self) -> None:
        fields = [self._fields.at(), Field("text", "Text")]
        self._form(
            "Insert",
            fields,
            lambda v: Insert(self.name, self._fields.position(v["at"]), _text(v)),
            "text",
        )

    def delete(self) -> None:
        self._form(
            "Delete", self._fields.range(), lambda v: Delete(self.name, *self._fields.span(v))
        )

    def replace(self) -> None:
        fields = [*self._fields.range(), Field("text", "By the text")]
        self._form(
            "Replace", fields, lambda v: Replace(self.name, *self._fields.span(v), _text(v)), "text"
        )

    def move(self) -> None:
        def build(values: Values) -> Edit:
            start, stop = self._fields.span(values)
            rest = self.session.length - (stop - start)
            return Move(self.name, start, stop, self._fields.position(values["to"], rest))

        to = Field("to", "Starts afterwards at", self.session.numbering.origin)
        self._form("Move", [*self._fields.range(), to], build, "to")

    def split(self) -> None:
        fields = [self._fields.at(), self._fields.new_name("into", "Name of the right part")]
        self._form(
            "Split", fields, lambda v: Split(self.name, self._fields.position(v["at"]), v["into"])
        )

    def extract(self) -> None:
        fields = [*self._fields.range(), self._fields.new_name("into", "Name of the piece")]
        self._form(
            "Extract", fields, lambda v: Extract(self.name, *self._fields.span(v), v["into"])
        )

    def introduce(self) -> None:
        def build(values: Values) -> Edit:
            return Introduce(
                self.name, self._fields.position(values["at"]), *self._fields.source(values)
            )

        self._form("Introduce", [self._fields.at(), *self._fields.source_fields()], build, "source")

    def concatenate(self) -> None:
        def build(values: Values) -> Edit:
            source, version = self._fields.source(values)
            return Concat(self.name, source, values["into"] or None, version)

        into = Field("into", "As a new string", hint="leave empty to extend this one")
        self._form("Concatenate", [*self._fields.source_fields(), into], build)

    def repeat(self) -> None:
        fields = [Field("times", "Times", 2, "such as 1000 or 10^9")]
        self._form(
            "Repeat", fields, lambda v: Repeat(self.name, whole_number(v["times"], "the count"))
        )

    def rename(self) -> None:
        fields = [self._fields.new_name("into", "New name")]
        self._form("Rename the string", fields, lambda v: Rename(self.name, v["into"]))

    def annotate(self) -> None:
        session, version = self.session, self.session.version
        edit = self.session.numbering.describe(version.edit)
        number = version.id  # another engine has other Version objects
        self._open(
            lambda: f"Label and note of v{number}",
            [Field("label", "Label", version.label), Field("note", "Note", version.note)],
            lambda v: f"v{number}  {words.shorten(v['label'], 60) or edit}",
            lambda v: session.annotate(session.history.versions[number], v["label"], v["note"]),
        )

    def go_to_version(self) -> None:
        self._choose_version(lambda: "Go to version", self.session.version.id, self.session.show)

    def compare(self) -> None:
        session = self.session
        other = session.compared or session.version.parent or session.version

        def chosen(version: Version) -> None:
            session.compare(version)
            self._compared()

        self._choose_version(
            lambda: f"Compare {words.called(session.version)} with", other.id, chosen
        )

    def go_to_position(self) -> None:
        session = self.session

        def outcome(values: Values) -> str:
            self._fields.need_string()
            at = self._fields.position(values["at"])
            text = words.excerpt(session.version.strings[self.name], at, at + 60, _EXCERPT)
            return f"The text from there on:\n{text}" if text else "That is the end of the text."

        def go(values: Values) -> None:
            at = self._fields.position(values["at"])
            session.select(at, at)
            session.revealed.emit(at)
            self.dock.home.setFocus()

        self._open(lambda: "Go to position", [self._fields.at()], outcome, go)

    def _choose_version(
        self, title: Callable[[], str], first: int, then: Callable[..., object]
    ) -> None:
        session = self.session

        def outcome(values: Values) -> str:
            remarks: list[str] = []
            version = find_version(session.history, values["version"], remarks.append)
            return "  ".join([f"v{version.id}", words.title(version, session.numbering), *remarks])

        labels = tuple(islice(ledger(session.history).label.values(), 10_000))
        field = Field("version", "Version", f"v{first}", "an id, a label or last", labels)
        self._open(
            title, [field], outcome, lambda v: then(find_version(session.history, v["version"]))
        )

    def _form(
        self, verb: str, fields: list[Field], build: Callable[[Values], Edit], focus: str = ""
    ) -> None:
        session, creating = self.session, verb == "New string"

        def title() -> str:
            subject = "" if creating or not self.name else f" · {words.shorten(self.name, 16)}"
            return f"{verb}: a branch from v{session.version.id}{subject}"

        def outcome(values: Values) -> str:
            if session.jobs.locked:
                raise ValueError("wait for the work in progress, or cancel it")
            if not creating:
                self._fields.need_string()
            return self._preview(build(values))

        self._open(title, fields, outcome, lambda v: session.apply(build(v)), focus)

    def _open(
        self,
        title: Callable[[], str],
        fields: list[Field],
        outcome: Callable[[Values], str],
        accept: Callable[[Values], object],
        focus: str = "",
    ) -> None:
        def marking(values: Values) -> str:
            self.session.proposed.emit(self._fields.proposal(values))
            return outcome(values)

        self.dock.dismiss()
        self._title, self._span_seen = title, self.session.span
        form = Form(self.dock, title(), fields, marking, accept, focus)
        form.finished.connect(lambda: self.session.proposed.emit(None))

    def _replaced(self, same_history: bool) -> None:
        if not same_history:
            self.dock.dismiss()

    def _shown(self) -> None:
        self._span_seen = self.session.span  # another version leaves the typed positions alone
        if form := self.dock.form:
            form.setWindowTitle(self._title())
            form.check()

    def _selected(self) -> None:
        form, span = self.dock.form, self.session.span
        if form and span != self._span_seen:
            self._span_seen = span
            for field in (self._fields.at(), *self._fields.range()):
                if field.key in form.fields:
                    form.fields[field.key].setText(str(field.value))

    def _jobs_changed(self) -> None:
        if self._locked != self.session.jobs.locked:
            self._locked = not self._locked
            if self.dock.form:
                self.dock.form.check()

    def _preview(self, edit: Edit) -> str:
        """Run the edit for real, and throw the result away."""
        touched = footprint(edit)
        if len(touched.text) > _PREVIEWED_TEXT:
            return "The text is too long to preview."
        strings, lines = preview(self.session.version, edit), []
        if isinstance(edit, Move):
            return self._moved(edit, strings[self.name])
        for name, string in strings.items():
            focus = touched.place[0] if touched.place else 0
            start = max(0, min(focus - 8, len(string) - _EXCERPT)) if name == self.name else 0
            text = "…" * (start > 0) + words.excerpt(string, start, len(string), _EXCERPT)
            lines.append(
                f"{words.shorten(name, 12)} = {text}\n{words.count(len(string), 'character')}"
            )
        return "\n".join(lines)

    def _moved(self, edit: Move, string: DynamicString) -> str:
        """The form counts in the new text, but the marker stands in the present one."""
        size, to, third = edit.stop - edit.start, edit.to, _EXCERPT // 3
        before = "…" * (to > third) + words.excerpt(string, to - third, to, third)
        part = words.excerpt(string, to, to + size, third)
        after = words.excerpt(string, to + size, len(string), third)
        now = to + size * (to > edit.start)
        goal = f"goes before what is now position {self.session.numbering.at(now)}"
        if to == edit.start or now == len(string):
            goal = "stays where it is" if to == edit.start else "goes to the end"
        return f"{words.shorten(self.name, 12)} = {before}[{part}]{after}\nThe part in [ ] {goal}."


def _text(values: Values) -> str:
    if not values["text"]:
        raise ValueError("type the new text")
    return values["text"]
