"""Counting a text's occurrences, once for each distinct node. Overlapping ones count."""

from explorer.core.analysis.gaps import GAP, GapReader
from explorer.core.edits import Delete, Edit, Insert, Replace
from explorer.core.nodes.node import Node
from explorer.core.nodes.walks import spell
from explorer.core.strings import DynamicString
from explorer.core.support.progress import report

_BLOCK = 512  # a subtree of up to this many characters is read, and not taken apart
_NONE = 0, -1

Found = tuple[int, int]
"""How many occurrences there are, and where the first starts; -1 if there is none."""


class Tally:
    """The occurrences of one pattern. Its cache survives a cancelled count."""

    def __init__(self, pattern: str) -> None:
        if not pattern:
            raise ValueError("the text to find is empty")
        self.pattern, self._reach = pattern, len(pattern) - 1
        self._block = max(_BLOCK, 2 * len(pattern))
        self._overlaps = len(pattern) > 4096 or any(
            pattern.startswith(pattern[k:]) for k in range(1, len(pattern))
        )
        self._known: dict[Node, Found] = {}
        self._work = 0

    def __len__(self) -> int:
        """How many nodes it remembers."""
        return len(self._known)

    def of(self, string: DynamicString) -> Found:
        return self._of(string._node)

    def before(self, string: DynamicString, stop: int) -> int:
        """How many occurrences lie wholly before a position."""
        node, total = string._node, 0
        while node.size > self._block and 0 < stop < node.size:
            if stop <= node.left.size:
                node = node.left
                continue
            after = node.size - node.right.size
            total += self._of(node.left)[0] + self._seam(node, stop)[0]
            node, stop = node.right, stop - after
        if stop >= node.size:
            return total + self._of(node)[0]
        return total + self._read(node, 0, stop)[0]

    def find(self, string: DynamicString, start: int) -> int:
        """The first occurrence at or after `start`, or -1. Once counted, it reads one path."""
        pending = [(string._node, 0, False)]
        while pending:
            node, at, at_seam = pending.pop()
            if at + node.size <= start or not self._of(node)[0]:
                continue
            if at_seam:
                times, first = self._seam(node, node.size, start - at)
            elif start <= at:
                times, first = self._of(node)
            elif node.size <= self._block:
                times, first = self._read(node, start - at, node.size)
            else:
                after = at + node.size - node.right.size
                pending += (node.right, after, False), (node, at, True), (node.left, at, False)
                continue
            if times:
                return at + first
        return -1

    def end(self, string: DynamicString, start: int) -> int:
        """Where the occurrence that starts there stops."""
        return start + len(self.pattern)

    def _of(self, root: Node) -> Found:
        known, pending = self._known, [root]
        if root in known:
            return known[root]
        while pending:
            node = pending[-1]
            if node.size <= self._block:
                known[pending.pop()] = self._read(node, 0, node.size)
            elif (left := known.get(node.left)) is None:
                pending.append(node.left)
            elif (right := known.get(node.right)) is None:
                pending.append(node.right)
            else:
                seam = self._seam(node, node.size)
                if left is right is seam is _NONE:
                    known[pending.pop()] = _NONE
                else:
                    after = node.size - node.right.size
                    first = left[1] if left[0] else seam[1] if seam[0] else after + right[1]
                    known[pending.pop()] = left[0] + seam[0] + right[0], first
        return known[root]

    def _seam(self, node: Node, stop: int, start: int = 0) -> Found:
        """The occurrences that lie in neither child, and between `start` and `stop`."""
        low, high = self._around(node, node.left.size, node.size - node.right.size)
        return self._read(node, low if low > start else start, high if high < stop else stop)

    def _around(self, node: Node, start: int, stop: int) -> tuple[int, int]:
        """A range, widened by one character less than the pattern has on each side."""
        low, high = start - self._reach, stop + self._reach
        return low if low > 0 else 0, high if high < node.size else node.size

    def _read(self, node: Node, low: int, high: int) -> Found:
        if high - low <= self._reach:
            return _NONE
        return self._count(spell(node, low, high), low)

    def _count(self, text: str, offset: int) -> Found:
        self._work += len(text) + 64
        if self._work > 1 << 16:
            self._work = 0
            report("Searching", 0, 0)
        pattern = self.pattern
        if (first := text.find(pattern)) < 0:
            return _NONE
        if not self._overlaps:
            return text.count(pattern), offset + first
        count, at = 1, first
        while (at := text.find(pattern, at + 1)) >= 0:
            count += 1
        return count, offset + first

    def _after(self, edit: Edit | None, old: Node | None, new: Node, was: Found) -> Found:
        """The count after an edit. A small one needs only the text around it, and no new path."""
        if old is None or new.size <= self._block:
            return self._read(new, 0, new.size) if new.size <= self._block else self._of(new)
        if isinstance(edit, Insert):
            start = stop = edit.at
        elif isinstance(edit, Delete | Replace):
            start, stop = edit.start, edit.stop
        else:
            return self._of(new)
        growth = new.size - old.size
        if stop - start + abs(growth) > self._block:
            return self._of(new)
        low, high = self._around(old, start, stop)
        lost = self._read(old, low, high) if was[0] else _NONE
        gained = self._read(new, low, high + growth)
        if not (count := was[0] - lost[0] + gained[0]):
            return _NONE
        if was[0] and was[1] < low:
            return count, was[1]
        if gained[0]:
            return count, gained[1]
        return self._of(new) if lost[0] else (count, was[1] + growth)


class GapTally(Tally):
    """Counts as if the gaps of an alignment were not there. Positions still include them."""

    def __init__(self, pattern: str) -> None:
        if pattern and not pattern.strip(GAP):
            raise ValueError("the text to find has only gaps, and gaps are ignored")
        super().__init__(pattern.replace(GAP, ""))
        self._reader = GapReader()

    def end(self, string: DynamicString, start: int) -> int:
        return self._reader.forward(string._node, start, len(self.pattern))

    def _seam(self, node: Node, stop: int, start: int = 0) -> Found:
        """Most seams have no gap near them, and cost what they do in an exact count."""
        low, high = Tally._around(self, node, node.left.size, node.size - node.right.size)
        if not start and high <= stop and GAP not in (text := spell(node, low, high)):
            return self._count(text, low)
        return super()._seam(node, stop, start)

    def _around(self, node: Node, start: int, stop: int) -> tuple[int, int]:
        reader = self._reader
        return reader.back(node, start, self._reach), reader.forward(node, stop, self._reach)

    def _read(self, node: Node, low: int, high: int) -> Found:
        if high - low <= self._reach:
            return _NONE
        letters = self._reader.letters(node, low, high)
        times, skipped = self._count(letters, 0)
        if not times:
            return _NONE
        if len(letters) == high - low:
            return times, low + skipped
        return times, self._reader.forward(node, low, skipped + 1) - 1
