"""Questions asked of every version at once."""

import re
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from explorer.core import History, Version
from explorer.core.interface import ROTATION_CASES, footprint, ledger, sites_of, steps_of, string_at
from explorer.core.support.progress import report
from explorer.scene.versions.mutation_search import MutationSearch
from explorer.scene.words import Numbering, compact, is_sequence

# Viridis, which keeps its order under colour blindness and in grey.
RAMP = (
    "#440154",
    "#472d7b",
    "#3b528b",
    "#2c728e",
    "#21918c",
    "#28ae80",
    "#5ec962",
    "#addc30",
    "#fde725",
)
NO_VALUE = "#b9c2cd"
_BLOCK = 1 << 17


def matching(history: History, text: str, numbering: Numbering) -> NDArray[np.bool_]:
    """Which versions have the text in a label, tag, note, edit, author or date, in any case.

    A mutation such as T22926C or 21_23del, or a site alone, finds the edits that made it.
    """
    columns, wanted = ledger(history), text.casefold()
    found = np.zeros(len(history.versions), np.bool_)
    mutations, quotes = MutationSearch(history, text), "“" in text or "”" in text
    plain = Numbering(numbering.origin)
    for number in range(len(found)):
        if number % 256 == 255:
            report("Searching the history", number, len(found))
        words = [f"v{number} ", columns.label.get(number, ""), columns.note.get(number, "")]
        if credit := columns.credit.get(number):
            words += credit.author, credit.date[:10], *credit.tags
        made = mutations.made_by(number) if mutations.applies else None
        # Only a search with a quotation mark pays for reading the character that an edit removed.
        parent = history.versions[number].parent if quotes else None
        for done, edit in enumerate(steps_of(columns.edit[number]) if made is None else ()):
            if done % 256 == 255:
                report("Searching the history", number, len(found))
            touched = footprint(edit)
            words += plain.caption(edit), touched.subject
            if parent is not None:
                words.append(plain.caption(edit, parent))
                parent = None  # the later edits of a group do not start from it
            if len(touched.text) > 16:
                found[number] = found[number] or _holds(touched.text, wanted)
        found[number] |= made or wanted in "\n".join(words).casefold()
    return found


def named_exactly(history: History, text: str) -> int | None:
    """The version whose label or tag is the text, in its own case if possible, or whose id is."""
    wanted, columns = text.strip(), ledger(history)
    tags = [(k, tag) for k, credit in list(columns.credit.items()) for tag in credit.tags]
    folded = wanted.casefold()
    for names in (list(columns.label.items()), tags):
        if alike := [(name != wanted, k) for k, name in names if name.casefold() == folded]:
            return min(alike)[1]
    if re.fullmatch("v[0-9]{1,10}", folded) and int(folded[1:]) < len(history.versions):
        return int(folded[1:])
    return None


def _holds(text: str, wanted: str) -> bool:
    """In blocks, since one edit may bring a whole genome."""
    for start in range(0, len(text), _BLOCK):
        if len(text) > 1000:
            report("Searching the history", 0, 0)
        if wanted in text[start : start + _BLOCK + len(wanted)].casefold():
            return True
    return False


@dataclass
class Colouring:
    """A number for each version, -1 for none, and a shade by its rank among the numbers."""

    title: str
    values: NDArray[np.int64]
    colours: ClassVar[tuple[str, ...]] = RAMP

    def __post_init__(self) -> None:
        sample = self.values[:: max(1, len(self.values) // 50_000)]
        self._levels = np.unique(np.append(sample[sample >= 0], self.values.max(initial=0)))

    def shades(self, versions: NDArray[np.int32]) -> NDArray[np.int64]:
        """Indices into `colours`; -1 where there is no number, as for versions made since."""
        known = versions < len(self.values)
        values = np.where(known, self.values[np.where(known, versions, 0)], -1)
        ranks = (
            np.searchsorted(self._levels, values) * (len(RAMP) - 1) // max(1, len(self._levels) - 1)
        )
        return np.where(values < 0, -1, ranks)

    def tint(self, version: int) -> tuple[str, str]:
        shade = int(self.shades(np.array([version], np.int32))[0])
        if shade < 0:
            return NO_VALUE, ""
        value = int(self.values[version])
        return self.colours[shade], f"{value:,}" if value < 10**6 else compact(value)

    def ends(self) -> tuple[int, int]:
        return int(self._levels[0]), int(self._levels[-1])


def colouring_by(history: History, measure: str) -> Colouring:
    columns, count = ledger(history), len(history.versions)
    if measure == "rotations":
        cases = np.array([bits.bit_count() for bits in range(2 ** len(ROTATION_CASES))], np.int64)
        return Colouring("kinds of rotation", cases[np.array(columns.rotations[:count])])
    column = columns.length if measure == "length" else columns.new_nodes
    return Colouring(measure, np.array(column[:count], np.int64))


def lce_against_all(version: Version, name: str, offset: int, title: str) -> Colouring:
    """The LCE of one position with the same place in each version's string of that name.

    That is the matching site in a sequence, and otherwise the same offset.
    """
    history, string, sites = version.history, version.strings[name], sites_of(version.history)
    ours = sites.of(version, name) if is_sequence(string) else None
    values = np.full(len(history.versions), -1, np.int64)
    for number in range(len(values)):
        if number % 64 == 63:
            report("Comparing with every version", number, len(values))
        other, there = string_at(history, number, name), offset
        if other is None:
            continue
        if ours and (theirs := sites.of(number, name)).reference == ours.reference:
            there = ours.matching(offset, theirs)
        if there <= len(other):
            values[number] = string.lce(offset, other, there)
    return Colouring(title, values)
