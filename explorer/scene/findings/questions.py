"""Questions about a whole history, answered as listings."""

from explorer.core import Version
from explorer.core.interface import ledger, spell, writers_at
from explorer.core.support.progress import report
from explorer.scene.findings.coordinates import SITES
from explorer.scene.findings.listing import Cells, Listing, Target
from explorer.scene.words import Numbering, called, is_sequence, shorten, title


def writers_listing(version: Version, name: str, position: int, numbering: Numbering) -> Listing:
    """The versions that wrote a position, oldest first."""
    history = version.history
    places = list(writers_at(history, (version.id, name, position)))[::-1]
    credit, sites = ledger(history).credit, is_sequence(version.strings[name])
    numbering = SITES if sites else numbering

    def cells(row: int) -> Cells:
        number, there, at = places[row]
        writer, who = history.versions[number], credit.get(number)
        commit = (who.author, who.date[:10]) if who else ("", "")
        char = spell(writer.strings[there], at, at + 1)
        return (
            f"v{number}",
            char,
            at + numbering.origin,
            *(commit if credit else ()),
            title(writer, numbering),
        )

    def target(row: int) -> Target:
        number, there, at = places[row]
        return number, there, (at + 1, at)

    where = "site" if sites else "position"
    columns = {"version": 9, "wrote": 6, f"at {where}": 11}
    columns |= {"author": 18, "date": 12} if credit else {}
    heading = f"Who changed {where} {numbering.at(position)} of {called(version)}"
    remark = "Oldest first: each replaced the character in the row above."
    remark = remark if places[1:] else "Only one version wrote there: it replaced nothing."
    if sites:
        remark += " Sites count from 1."
    return Listing(
        heading, {**columns, "its label or edit": 30}, len(places), cells, target, remark
    )


def strings_listing(version: Version, name: str, position: int, numbering: Numbering) -> Listing:
    """The LCE of a position with the same position of the version's other strings."""
    ours, rows = version.strings[name], []
    for done, (other, theirs) in enumerate(version.strings.items()):
        if done % 64 == 63:
            report("Comparing with every string", done, len(version.strings))
        if other != name and position <= len(theirs):
            rows.append((ours.lce(position, theirs, position), len(theirs), other))
    rows.sort(key=lambda row: -row[0])

    def target(row: int) -> Target:
        return version.id, rows[row][2], (position, position + rows[row][0])

    where = f"site {SITES.at(position)}" if is_sequence(ours) else numbering.at(position)
    heading = f"LCE with {shorten(name, 30)} from {where}"
    remark = f"How far each other string of v{version.id} agrees from there; longest first."
    columns = {"LCE": 10, "length": 10, "string": 30}
    return Listing(heading, columns, len(rows), rows.__getitem__, target, remark)
