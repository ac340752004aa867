"""The Recombine command: the selected version up to a site, and another from that site on."""

from itertools import islice

from explorer.core import Version
from explorer.core.interface import ledger, recombination, sites_of
from explorer.formats.addresses import find_version
from explorer.scene.words import called, excerpt, shorten
from explorer.ui.text.docked_forms import DockedForms
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.form import Field, Values
from explorer.ui.toolkit.places import MenuGroup

_SHOWN = 10  # characters on each side of the cut
_TRIED = 100  # of the newest versions, for one to propose


class RecombineForm:
    def __init__(self, forms: DockedForms) -> None:
        self.session, self._fields, self._forms = forms.session, forms.fields, forms

    def command(self) -> Command:
        session = self.session
        return Command(
            "recombine",
            "Recombine…",
            MenuGroup.EDITS,
            self.open,
            "Alt+J",
            lambda: session.unlocked() and session.length and len(session.history.versions) > 2,
            short="Recombine",
            tip="Keep this version up to the caret, and take the rest from another",
        )

    def open(self) -> None:
        session = self.session
        labels = tuple(islice(ledger(session.history).label.values(), 10_000))
        fields = [
            self._fields.at("Cut before"),
            Field("version", "The rest from", self._proposed(), "an id or a label", labels),
        ]

        def accept(values: Values) -> None:
            at, donor = self._read(values)
            edit = recombination(session.version, self._fields.name, at, donor)
            session.apply(edit, lambda _: session.select(at, at))

        self._forms.open(
            lambda: f"Recombine {called(session.version, 16)}",
            fields,
            self._outcome,
            accept,
            "version",
        )

    def _proposed(self) -> str:
        session, versions = self.session, self.session.history.versions
        newest = (versions[k] for k in range(len(versions) - 1, 0, -1)[:_TRIED])
        others = (v for v in newest if v is not session.version and not v.discarded)
        donor = session.compared or next((v for v in others if session.name in v.strings), None)
        return f"v{donor.id}" if donor else ""

    def _read(self, values: Values) -> tuple[int, Version]:
        session, name = self.session, self._fields.name
        if session.jobs.locked:
            raise ValueError("wait for the work in progress, or cancel it")
        at, _ = self._fields.place(values)
        donor = find_version(session.history, values["version"])
        if donor is session.version:
            raise ValueError("type another version, or Ctrl-click one")
        if name not in donor.strings:
            raise ValueError(f"there is no string {shorten(name, 24)} in v{donor.id}")
        return at, donor

    def _outcome(self, values: Values) -> str:
        (at, donor), version, name = self._read(values), self.session.version, self._fields.name
        sites = sites_of(version.history)
        ours, theirs = sites.of(version, name), sites.of(donor, name)
        there, end = ours.matching(at, theirs), donor.strings[name]
        start = ("…" if at > _SHOWN else "") + excerpt(
            version.strings[name], at - _SHOWN, at, _SHOWN
        )
        lines = [
            f"{start} | {excerpt(end, there, len(end), _SHOWN)}",
            f"The first {at:,} from {called(version, 14)},",
            f"the last {len(end) - there:,} from {called(donor, 14)}.",
        ]
        if ours.reference != theirs.reference:
            lines.append("They have no common ancestor, so both are cut at the same position.")
        return "\n".join(lines)
