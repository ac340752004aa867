"""Finding a text in every version, and the nodes that a version made."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from explorer.core.analysis.tally import Found, GapTally, Tally
from explorer.core.edit_facts import lenders_of, names_written
from explorer.core.edits import Delete, Insert, Replace
from explorer.core.history import History, Version
from explorer.core.nodes.node import Node
from explorer.core.nodes.stamps import stamp_of
from explorer.core.nodes.view import NodeView, views
from explorer.core.nodes.walks import spell
from explorer.core.provenance.pruning import hidden_by
from explorer.core.strings import DynamicString
from explorer.core.support.progress import report

SEQUENCE_HEAD = 1024
"""The characters that decide whether a string is a sequence."""

_NONE = 0, -1


class StringMatch(NamedTuple):
    """A string that holds the text."""

    version: int
    name: str
    times: int
    first: int


class CountChange(NamedTuple):
    """A string that holds the text more or less often than it did in the parent."""

    version: int
    name: str
    before: int
    after: int


class HistorySearch:
    """A text's occurrences in every version that is not discarded. Making it does the work.

    `is_sequence` judges a string by its head. With `skip_gaps`, those strings are matched as if
    neither they nor the text had gaps.
    """

    def __init__(
        self,
        history: History,
        text: str,
        is_sequence: Callable[[str], bool] | None = None,
        skip_gaps: bool = False,
    ) -> None:
        self.history, self.text, self._judge = history, text, is_sequence
        self._exact = Tally(text)
        self._for_sequences = GapTally(text) if skip_gaps else self._exact
        self._verdicts: dict[Node, bool] = {}
        columns, count = history._columns, len(history.versions)
        self._hidden = hidden_by(columns.discarded, columns.parent, count)
        self._found: list[dict[str, Found]] = [{}]  # a version without news shares its parent's
        self._count_all()
        self.met_sequence = any(self._verdicts.values())
        self.met_other = not all(self._verdicts.values())

    def tally(self, string: DynamicString) -> Tally:
        """The one that counted this string."""
        return self._tally(string._node)

    def hits(self) -> Iterator[StringMatch]:
        """Every string that holds the text, by id."""
        order = self.history._columns.name_order
        for number, held in self._searched():
            for name in sorted(held, key=order.__getitem__) if len(held) > 1 else held:
                yield StringMatch(number, name, *held[name])

    def changes(self) -> Iterator[CountChange]:
        """Where a count differs from the parent's, and in a merge from every parent's; by id."""
        columns = self.history._columns
        for number, held in self._searched():
            if held is (had := self._found[columns.parent[number]]):
                continue
            for name in sorted({*held, *had}, key=columns.name_order.__getitem__):
                before, after = had.get(name, _NONE)[0], held.get(name, _NONE)[0]
                if before != after and after not in self._merged_counts(number, name):
                    yield CountChange(number, name, before, after)

    def totals(self) -> list[int]:
        """By id, the occurrences in all of a version's strings; -1 if it is discarded."""
        totals, last, total = [0] + [-1] * (len(self._found) - 1), None, 0
        for number, held in self._searched():
            if held is not last:
                last, total = held, sum(times for times, _ in held.values())
            totals[number] = total
        return totals

    def _searched(self) -> Iterator[tuple[int, dict[str, Found]]]:
        for number in range(1, len(self._found)):
            if not number & 4095:
                report("Searching every version", number, len(self._found))
            if not self._hidden[number]:
                yield number, self._found[number]

    def _merged_counts(self, number: int, name: str) -> Iterator[int]:
        """A version that only lends some text is no parent."""
        columns = self.history._columns
        if links := columns.links.get(number):
            lenders = () if number in columns.credit else lenders_of(columns.edit[number])
            for root in (columns.roots[link].get(name) for link in links if link not in lenders):
                yield 0 if root is None else self._tally(root)._of(root)[0]

    def _tally(self, root: Node) -> Tally:
        """Versions share the subtree that holds their head, and so its verdict."""
        if self._judge is None or not root.size:
            return self._exact
        while root.left.size >= SEQUENCE_HEAD:
            root = root.left
        if (verdict := self._verdicts.get(root)) is None:
            head = spell(root, 0, min(root.size, SEQUENCE_HEAD))
            verdict = self._verdicts[root] = self._judge(head)
        return self._for_sequences if verdict else self._exact

    def _count_all(self) -> None:
        columns, found, count = self.history._columns, self._found, len(self._hidden)
        last: tuple[Node | None, Tally] = None, self._exact
        for number in range(1, count):
            if not number & 255:
                report("Searching every version", number, count)
            parent, edit = columns.parent[number], columns.edit[number]
            found.append(held := found[parent])
            if self._hidden[number]:
                continue
            simple = isinstance(edit, Insert | Delete | Replace)
            for name in [edit.name] if simple else names_written(edit):  # type: ignore[union-attr]
                old, new = columns.roots[parent].get(name), columns.roots[number].get(name)
                was, now = held.get(name, _NONE), _NONE
                if new is not None:
                    tally = self._tally(new)
                    if old is not None and tally is not (
                        last[1] if old is last[0] else self._tally(old)
                    ):
                        old = None  # the parent's count followed the other rule
                    now, last = tally._after(edit, old, new, was), (new, tally)
                if now != was:
                    if held is found[parent]:
                        found[number] = held = held.copy()
                    if now[0]:
                        held[name] = now
                    else:
                        del held[name]


def next_new_node(
    version: Version, string: DynamicString, after: tuple[int, int]
) -> tuple[NodeView, int] | None:
    """The next node that the version made, in the order of the text, and where its text starts.

    Nodes are ordered by (position, size): a tree node's own character or a rule's seam.
    """
    root, stamp = string._node, version._stamp
    found, key = None, (root.size + 1, 0)
    pending = [(root, 0)]
    while pending:
        node, at = pending.pop()
        if stamp_of(node) == stamp and node.size and after[0] - node.size <= at <= key[0]:
            if after < (place := (at + node.left.size, node.size)) < key:
                found, key = (views([node])[0], at), place
            pending += (node.right, at + node.size - node.right.size), (node.left, at)
    return found
