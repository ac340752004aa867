"""The versions that an export covers: their tree, which of them are tips, and their names."""

import re
from collections.abc import Iterator

from explorer.core import DynamicString, History, Version
from explorer.core.interface import hidden_by, ledger
from explorer.core.support.progress import report
from explorer.formats.errors import quoted
from explorer.formats.samples import samples_of

# White space ends a FASTA name, a comma parts bcftools' samples and a leading '^' excludes one,
# and some readers of Newick take a backslash for an escape.
_UNFIT = re.compile(r"[\s,\\]+|^\^")


def first_with_a_string(history: History) -> Version:
    """Where an export starts unless it is told. Discarded versions do not count."""
    columns, count = ledger(history), len(history.versions)
    hidden = hidden_by(columns.discarded, columns.parent, count)
    for version in history.versions:
        if not hidden[version.id] and version.strings:
            return version
    raise ValueError("no version holds a string, so there is nothing to export")


class Clade:
    """A version and its descendants, but for those that are discarded below it.

    A *tip* is a version without children here, or a sample that others happen to hang under.
    """

    def __init__(self, top: Version) -> None:
        self.top, self.history = top, top.history
        columns, count = ledger(self.history), len(self.history.versions)
        self.children: dict[int, list[int]] = {top.id: []}  # parents come first
        for number in range(top.id + 1, count):
            if number % 16384 == 0:
                report("Finding the tips", number, count)
            siblings = self.children.get(columns.parent[number])
            if siblings is not None and number not in columns.discarded:
                siblings.append(number)
                self.children[number] = []
        self._tips = {number for number, below in self.children.items() if not below}
        self._tips.update(samples_of(self.history))
        self.tips = [number for number, opens in self.walk() if opens and number in self._tips]
        self.names = self._distinct_names()

    def is_tip(self, number: int) -> bool:
        return number in self._tips

    def walk(self) -> Iterator[tuple[int, bool]]:
        """Each version with True, then its children's subtrees, oldest first, then with False."""
        pending, done = [(self.top.id, True)], 0
        while pending:
            number, opens = pending.pop()
            yield number, opens
            if opens:
                pending.append((number, False))
                pending += ((child, True) for child in reversed(self.children[number]))
                if (done := done + 1) % 4096 == 0:
                    report("Walking the tree", done, len(self.children))

    def string(self, tip: int, name: str) -> DynamicString:
        strings = self.history.versions[tip].strings
        if name not in strings:
            raise ValueError(
                f"{self.mention(tip)} has no string {quoted(name)}; "
                "discard it, or export from a version whose tips all have that string"
            )
        return strings[name]

    def mention(self, number: int) -> str:
        """A version in a message."""
        label = ledger(self.history).label.get(number)
        return f"version {number} ({quoted(label)})" if label else f"version {number}"

    def remarks(self) -> list[str]:
        labels = ledger(self.history).label
        changed = [tip for tip in self.tips if labels.get(tip, self.names[tip]) != self.names[tip]]
        if not changed:
            return []
        more = f", and renamed {len(changed) - 1:,} more" if len(changed) > 1 else ""
        return [
            f"Wrote {self.mention(changed[0])} as {quoted(self.names[changed[0]])}{more}, "
            "since a tip's name must be one word that no other has."
        ]

    def _distinct_names(self) -> dict[int, str]:
        """Tips choose first, and among them those whose labels can stay as they are."""
        labels = ledger(self.history).label
        words = {number: as_word(labels[number]) for number in self.children if number in labels}
        owners: dict[str, int] = {}
        for number in sorted(words, key=lambda k: (k not in self._tips, words[k] != labels[k])):
            if words[number] and (number in self._tips or not _is_number(words[number])):
                owners.setdefault(words[number], number)
        names = {number: name for name, number in owners.items()}
        for number in self.children:
            if number not in names:
                name = f"{words[number]}_v{number}" if words.get(number) else f"v{number}"
                while owners.setdefault(name, number) != number:
                    name += "_"
                names[number] = name
        return names


def as_word(text: str) -> str:
    word = _UNFIT.sub("_", text.strip())
    return word if word.isprintable() else "".join(c if c.isprintable() else "_" for c in word)


def _is_number(word: str) -> bool:
    """At an inner node of a Newick tree, a number is read as a support value."""
    try:
        float(word)
    except ValueError:
        return False
    return True
