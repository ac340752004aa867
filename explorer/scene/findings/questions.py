"""Questions about a whole history, answered as listings."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from explorer.core import Version
from explorer.core.interface import ledger, sites_of, spell, writers_at
from explorer.core.support.progress import report
from explorer.scene.findings.listing import Cells, Listing, Target
from explorer.scene.mutations import site_cell
from explorer.scene.words import Numbering, called, is_sequence, row_title, shorten


def writers_listing(version: Version, name: str, position: int, numbering: Numbering) -> Listing:
    """The versions that wrote a position, oldest first."""
    history = version.history
    places = list(writers_at(history, (version.id, name, position)))[::-1]
    credit, sites = ledger(history).credit, is_sequence(version.strings[name])
    numbering, maps = replace(numbering, by_site=True), sites_of(history)
    place = maps.of(version, name).label(position, True) if sites else numbering.at(position)

    def cells(row: int) -> Cells:
        number, there, at = places[row]
        writer, who = history.versions[number], credit.get(number)
        commit = (who.author, who.date[:10]) if who else ("", "")
        char = spell(writer.strings[there], at, at + 1)
        return (
            f"v{number}",
            char,
            site_cell(maps.of(number, there), at) if sites else at + numbering.origin,
            *(commit if credit else ()),
            row_title(writer, numbering),
        )

    def target(row: int) -> Target:
        number, there, at = places[row]
        return number, there, (at + 1, at)

    where = "site" if sites else "position"
    columns = {"version": 9, "wrote": 6, f"at {where}": 11}
    columns |= {"author": 18, "date": 12} if credit else {}
    heading = f"Who changed {where} {place} of {called(version)}"
    remark = "Oldest first: each replaced the character in the row above."
    remark = remark if places[1:] else "Only one version wrote there: it replaced nothing."
    if sites:
        remark += " Sites count from 1."
    return Listing(
        heading, {**columns, "its label or edit": 30}, len(places), cells, target, remark
    )


def versions_listing(
    version: Version,
    name: str,
    position: int,
    title: str,
    lces: NDArray[np.int64],
    numbering: Numbering,
) -> Listing:
    """The LCEs of a position with the same place in the other versions, longest first."""
    history = version.history
    order = np.argsort(-lces, kind="stable")
    order = order[(lces[order] >= 0) & (order != version.id)]

    def cells(row: int) -> Cells:
        number = int(order[row])
        return int(lces[number]), f"v{number}", row_title(history.versions[number], numbering)

    def target(row: int) -> Target:
        number, start = int(order[row]), position
        if is_sequence(version.strings[name]):
            start = sites_of(history).matching(version, name, position, number)
        return number, name, (start + int(lces[number]), start)

    remark = "How far each other version agrees from there; longest first."
    columns = {"LCE": 10, "version": 9, "its label or edit": 30}
    return Listing(title, columns, len(order), cells, target, remark)


def strings_listing(version: Version, name: str, position: int, numbering: Numbering) -> Listing:
    """The LCE of a position with the same place in the version's other strings."""
    ours, rows, maps = version.strings[name], [], sites_of(version.history)
    sites = maps.of(version, name) if is_sequence(ours) else None
    starts: dict[str, int] = {}
    for done, (other, theirs) in enumerate(version.strings.items()):
        if done % 64 == 63:
            report("Comparing with every string", done, len(version.strings))
        there = position
        if sites and (related := maps.of(version, other)).reference == sites.reference:
            there = starts[other] = sites.matching(position, related)
        if other != name and there <= len(theirs):
            rows.append((ours.lce(position, theirs, there), len(theirs), other))
    rows.sort(key=lambda row: -row[0])

    def target(row: int) -> Target:
        start = starts.get(rows[row][2], position)
        return version.id, rows[row][2], (start, start + rows[row][0])

    where = f"site {sites.label(position, True)}" if sites else numbering.at(position)
    heading = f"LCE with {shorten(name, 30)} from {where}"
    remark = f"How far each other string of v{version.id} agrees from there; longest first."
    columns = {"LCE": 10, "length": 10, "string": 30}
    return Listing(heading, columns, len(rows), rows.__getitem__, target, remark)
