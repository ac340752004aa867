"""What one version changed in a string, in a list narrow enough to stand beside its message."""

from explorer.core import Version
from explorer.scene.diff_rows import StringDiff
from explorer.scene.findings.coordinates import common_sites, differences_listing
from explorer.scene.findings.listing import Cells, Listing, Target
from explorer.scene.words import Numbering, count


def version_changes(version: Version, name: str | None, numbering: Numbering) -> Listing:
    parent = version.parent
    if name is None or parent is None or name not in parent.strings:
        size = "" if name is None else count(len(version.strings[name]), "character")
        return Listing(f"A new string of {size}" if size else "", {}, 0, lambda _: ())
    sites = common_sites(parent, name, version, name)
    diff = StringDiff(
        parent.strings[name], version.strings[name], by_lines=True, ragged=not sites, sites=sites
    )
    full, found = differences_listing(diff, ("", ""), sites[0] if sites else None), diff.differences

    def cells(number: int) -> Cells:
        row = full.cells(number)
        place = row[1] if diff.by_lines else numbering.at(found[number].b_start)
        return row[0] if diff.sequences else place, *row[-2:]

    def target(number: int) -> Target:
        return version.id, name, (found[number].b_start, found[number].b_stop)

    title = count(len(found), "change")
    if diff.by_lines and len(found):
        added = sum(change.b_stop - change.b_start for change in diff.by_lines.changes)
        removed = sum(change.a_stop - change.a_start for change in diff.by_lines.changes)
        title += f", +{added:,} −{removed:,} lines"
    if len(diff.missing[0]):
        title += f", {count(diff.missing_sites(), 'site')} missing"
    first = {"change": 16} if diff.sequences else {"line" if diff.by_lines else "position": 12}
    columns = {**first, "was": 8, "now": 8} if len(found) else {}
    return Listing(title, columns, len(found), cells, target)
