"""The forms that make no edit: a version's label and note, going somewhere, and comparing."""

from collections.abc import Callable
from itertools import islice

from explorer.core import Version
from explorer.core.interface import ledger
from explorer.formats.addresses import find_string, find_version
from explorer.scene import words
from explorer.ui.text.docked_forms import DockedForms
from explorer.ui.text.edit_preview import EXCERPT
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Values
from explorer.ui.toolkit.places import Bar, MenuGroup

_MOST_CHOICES = 10_000


class VersionForms:
    def __init__(self, forms: DockedForms, compared: Callable[[Version, str], None]) -> None:
        self.session, self._fields = forms.session, forms.fields
        self._forms, self._compared = forms, compared

    def commands(self) -> list[Command]:
        session = self.session
        return [
            Command(
                "annotate",
                "Label and note…",
                MenuGroup.BOOKMARKS,
                self.annotate,
                "F2",
                session.unlocked,
            ),
            Command(
                "go to version",
                "Go to version…",
                MenuGroup.GO_TO_VERSION,
                self.go_to_version,
                "Ctrl+Shift+G",
            ),
            Command(
                "go to position",
                "Go to position or site…",
                MenuGroup.GO,
                self.go_to_position,
                "Ctrl+G",
                lambda: session.length,
            ),
            Command(
                "compare",
                "Compare with…",
                MenuGroup.COMPARE,
                self.compare,
                "Ctrl+K",
                short="Compare",
                bar=Bar.QUERIES,
            ),
        ]

    def annotate(self) -> None:
        session, version = self.session, self.session.version
        edit = session.numbering.caption(version.edit, version.parent)
        number = version.id  # another engine has other Version objects
        self._forms.open(
            lambda: f"Label and note of v{number}",
            [Field("label", "Label", version.label), Field("note", "Note", version.note)],
            lambda v: f"v{number}  {words.shorten(v['label'], 60) or edit}",
            lambda v: session.annotate(session.history.versions[number], v["label"], v["note"]),
        )

    def go_to_version(self) -> None:
        session = self.session

        def outcome(values: Values) -> str:
            remarks: list[str] = []
            version = find_version(session.history, values["version"], remarks.append)
            return "  ".join([self._described(version), *remarks])

        hint = "an id, a label or last"
        self._forms.open(
            lambda: "Go to version",
            [Field("version", "Version", f"v{session.version.id}", hint, self._labels())],
            outcome,
            lambda values: session.show(find_version(session.history, values["version"])),
        )

    def compare(self) -> None:
        session, version = self.session, self.session.version
        others = (name for name in version.strings if name != session.name)
        names = tuple(islice(others, _MOST_CHOICES))

        def title() -> str:
            several = len(session.version.strings) > 1
            what = words.shorten(session.name or "", 40) if several else ""
            return f"Compare {what or words.called(session.version)} with"

        def find(values: Values, remark: Callable[[str], object] | None) -> tuple[Version, str]:
            text, several = values["version"], len(session.version.strings) > 1
            if several and text in session.version.strings:
                return session.version, text
            try:
                return find_string(session.history, text, remark)
            except ValueError:
                if not several or ":" in text:
                    raise
                raise ValueError(
                    f"no string of this version, and no single version, is called {text[:60]!r}"
                ) from None

        def outcome(values: Values) -> str:
            remarks: list[str] = []
            other, name = find(values, remarks.append)
            string = [f"The string {words.shorten(name, 80)} of"] if name else []
            return "  ".join([" ".join([*string, self._described(other)]), *remarks])

        other = session.compared or version.parent or version
        first = f"v{other.id}"
        lone = len(other.strings) == 1 and words.is_sequence(next(iter(other.strings.values())))
        if names and not (session.compared or lone or session.name in other.strings):
            first = names[0]
        elif names and first in version.strings:
            first += ":"  # or it would be taken for the string of that name
        hint = "a string, a version, or version:string" if names else "an id, a label or last"
        title_of_field = "String or version" if names else "Version"
        self._forms.open(
            title,
            [Field("version", title_of_field, first, hint, names + self._labels())],
            outcome,
            lambda values: self._compared(*find(values, None)),
        )

    def go_to_position(self) -> None:
        """In a sequence it asks for a site."""
        session, place = self.session, self._fields.place

        def outcome(values: Values) -> str:
            at, remark = place(values)
            text = words.excerpt(session.version.strings[self._fields.name], at, at + 60, EXCERPT)
            rest = f"The text from there on:\n{text}" if text else "That is the end of the text."
            return remark + rest

        def go(values: Values) -> None:
            at, _ = place(values)
            session.select(at, at)
            session.revealed.emit(at)
            self._forms.dock.home.setFocus()

        title = "Go to site" if session.in_sequence else "Go to position"
        self._forms.open(lambda: title, [self._fields.at()], outcome, go)

    def _described(self, version: Version) -> str:
        return f"v{version.id}  {words.title(version, self.session.numbering)}"

    def _labels(self) -> tuple[str, ...]:
        return tuple(islice(ledger(self.session.history).label.values(), _MOST_CHOICES))
