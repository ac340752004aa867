"""The commands that edit: each opens a form filled in from the selection."""

from collections.abc import Callable, Mapping
from itertools import count, islice

from PySide6.QtWidgets import QWidget

from explorer.core import (
    Concat,
    Create,
    Delete,
    Drop,
    Edit,
    Extract,
    Insert,
    Introduce,
    Move,
    Repeat,
    Replace,
    Split,
    Version,
)
from explorer.core.interface import footprint, ledger, preview
from explorer.formats.addresses import find_name, find_version, whole_number
from explorer.scene import words
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Form, Values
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
    Drop: "drop",
}
_PREVIEWED_TEXT = 20_000


class EditForms:
    def __init__(self, session: Session, window: QWidget, compared: Callable[[], None]) -> None:
        self.session, self.window, self._compared = session, window, compared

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
        fields = [self._new_name("name"), Field("text", "Text")]
        self._form("New string", fields, lambda v: Create(v["name"], v["text"]), "text")

    def insert(self) -> None:
        fields = [self._at(), Field("text", "Text")]
        self._form(
            "Insert", fields, lambda v: Insert(self.name, self._position(v["at"]), _text(v)), "text"
        )

    def delete(self) -> None:
        self._form("Delete", self._range(), lambda v: Delete(self.name, *self._span(v)))

    def replace(self) -> None:
        fields = [*self._range(), Field("text", "By the text")]
        self._form(
            "Replace", fields, lambda v: Replace(self.name, *self._span(v), _text(v)), "text"
        )

    def move(self) -> None:
        def build(values: Values) -> Edit:
            start, stop = self._span(values)
            rest = self.session.length - (stop - start)
            return Move(self.name, start, stop, self._position(values["to"], rest))

        to = Field("to", "To position (of the rest)", self.session.numbering.origin)
        self._form("Move", [*self._range(), to], build, "to")

    def split(self) -> None:
        fields = [self._at(), self._new_name("into", "Name of the right part")]
        self._form("Split", fields, lambda v: Split(self.name, self._position(v["at"]), v["into"]))

    def extract(self) -> None:
        fields = [*self._range(), self._new_name("into", "Name of the piece")]
        self._form("Extract", fields, lambda v: Extract(self.name, *self._span(v), v["into"]))

    def introduce(self) -> None:
        def build(values: Values) -> Edit:
            return Introduce(self.name, self._position(values["at"]), *self._source(values))

        self._form("Introduce", [self._at(), *self._source_fields()], build, "source")

    def concatenate(self) -> None:
        def build(values: Values) -> Edit:
            source, version = self._source(values)
            return Concat(self.name, source, values["into"] or None, version)

        into = Field("into", "As a new string", hint="leave empty to extend this one")
        self._form("Concatenate", [*self._source_fields(), into], build)

    def repeat(self) -> None:
        fields = [Field("times", "Times", 2, "such as 1000 or 10^9")]
        self._form(
            "Repeat", fields, lambda v: Repeat(self.name, whole_number(v["times"], "the count"))
        )

    def annotate(self) -> None:
        version = self.session.version
        edit = self.session.numbering.describe(version.edit)
        Form(
            self.window,
            f"Label and note of v{version.id}",
            [Field("label", "Label", version.label), Field("note", "Note", version.note)],
            lambda v: f"v{version.id}  {words.shorten(v['label'], 60) or edit}",
            lambda v: self.session.annotate(version, v["label"], v["note"]),
        )

    def go_to_version(self) -> None:
        self._choose_version("Go to version", self.session.version.id, self.session.show)

    def compare(self) -> None:
        session = self.session
        other = session.compared or session.version.parent or session.version

        def chosen(version: Version) -> None:
            session.compare(version)
            self._compared()

        self._choose_version(f"Compare v{session.version.id} with", other.id, chosen)

    def go_to_position(self) -> None:
        session = self.session

        def outcome(values: Values) -> str:
            at = self._position(values["at"])
            return words.excerpt(session.version.strings[self.name], at, at + 60, 48)

        def go(values: Values) -> None:
            at = self._position(values["at"])
            session.select(at, at)
            session.revealed.emit(at)

        Form(self.window, "Go to position", [self._at()], outcome, go)

    def _choose_version(self, title: str, first: int, then: Callable[..., object]) -> None:
        history, numbering = self.session.history, self.session.numbering

        def outcome(values: Values) -> str:
            version = find_version(history, values["version"])
            return f"v{version.id}  {words.title(version, numbering)}"

        labels = tuple(islice(ledger(history).label.values(), 10_000))
        field = Field("version", "Version", f"v{first}", "an id, a label or last", labels)
        Form(
            self.window,
            title,
            [field],
            outcome,
            lambda v: then(find_version(history, v["version"])),
        )

    def _form(
        self, verb: str, fields: list[Field], build: Callable[[Values], Edit], focus: str = ""
    ) -> None:
        session = self.session
        subject = "" if verb == "New string" else f" · {words.shorten(self.name, 24)}"
        title = f"{verb}: a branch from v{session.version.id}{subject}"
        Form(
            self.window,
            title,
            fields,
            lambda v: self._preview(build(v)),
            lambda v: session.apply(build(v)),
            focus,
        )

    def _preview(self, edit: Edit) -> str:
        """Run the edit for real, and throw the result away."""
        touched = footprint(edit)
        if len(touched.text) > _PREVIEWED_TEXT:
            return "The text is too long to preview."
        lines = []
        for name, string in preview(self.session.version, edit).items():
            focus = touched.place[0] if touched.place else 0
            start = max(0, min(focus - 12, len(string) - 36)) if name == self.name else 0
            text = "…" * (start > 0) + words.excerpt(string, start, len(string), 36)
            lines.append(
                f"{words.shorten(name, 12)} = {text}\n{words.count(len(string), 'character')}"
            )
        return "\n".join(lines)

    def _at(self) -> Field:
        return Field("at", "Before position", self.session.span[0] + self.session.numbering.origin)

    def _range(self) -> list[Field]:
        start, stop = self.session.span
        if start == stop:
            start = min(start, self.session.length - 1)
            stop = start + 1
        origin = self.session.numbering.origin
        last = "To (included)" if origin else "Up to (not included)"
        return [Field("start", "From position", start + origin), Field("stop", last, stop)]

    def _new_name(self, key: str, title: str = "Name") -> Field:
        taken = self.session.version.strings
        names = ("stuvw"[k] if k < 5 else f"s{k - 3}" for k in count())
        return Field(key, title, next(name for name in names if name not in taken))

    def _source_fields(self) -> list[Field]:
        version = self.session.compared or self.session.version
        names = tuple(islice(version.strings, 10_000))
        other = next((name for name in names if name != self.name), self.name)
        return [
            Field("source", "The string", other, choices=names),
            Field("version", "Of version", f"v{version.id}", "an id, a label or last"),
        ]

    def _source(self, values: Values) -> tuple[str, int | None]:
        version = find_version(self.session.history, values["version"])
        name = find_name(version, values["source"])
        return name, None if version is self.session.version else version.id

    def _position(self, text: str, length: int | None = None) -> int:
        origin = self.session.numbering.origin
        length = self.session.length if length is None else length
        number = whole_number(text, "a position")
        if not origin <= number <= length + origin:
            raise IndexError(f"position {number:,} is outside {origin} to {length + origin:,}")
        return number - origin

    def _span(self, values: Values) -> tuple[int, int]:
        start, stop = self._position(values["start"]), whole_number(values["stop"], "a position")
        if stop > self.session.length:
            raise IndexError(
                f"{stop:,} is past the end of a string of length {self.session.length:,}"
            )
        if stop <= start:
            raise ValueError("the range holds no character")
        return start, stop


def _text(values: Values) -> str:
    if not values["text"]:
        raise ValueError("type the new text")
    return values["text"]
