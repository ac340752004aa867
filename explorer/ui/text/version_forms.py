"""The forms that make no edit: a version's label and note, going somewhere, and comparing."""

from collections.abc import Callable
from itertools import islice

from explorer.core import Version
from explorer.core.interface import ledger
from explorer.formats.addresses import find_version
from explorer.scene import words
from explorer.ui.text.docked_forms import DockedForms
from explorer.ui.text.edit_preview import EXCERPT
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Values
from explorer.ui.toolkit.places import Bar, MenuGroup


class VersionForms:
    def __init__(self, forms: DockedForms, compared: Callable[[], None]) -> None:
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
                "Go to position…",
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

        field = self._fields.site("Site", "Before position")
        self._forms.open(lambda: "Go to position", [field], outcome, go)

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
        self._forms.open(
            title, [field], outcome, lambda v: then(find_version(session.history, v["version"]))
        )
