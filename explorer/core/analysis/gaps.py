"""Reading an aligned sequence without its gaps, however long they are."""

from collections.abc import Iterator

from explorer.core.nodes.node import Node
from explorer.core.nodes.walks import spell
from explorer.core.support.progress import report

GAP = "-"
_BLOCK = 256  # characters that are read at once


class GapReader:
    """A letter is any character but a gap. A subtree of gaps alone is read only once."""

    def __init__(self) -> None:
        self._blank: set[Node] = set()

    def letters(self, root: Node, low: int, high: int) -> str:
        if high - low <= 16 * _BLOCK:
            return spell(root, low, high).replace(GAP, "")
        return "".join(text.replace(GAP, "") for _, text in self._blocks(root, low, high, 1))

    def forward(self, root: Node, start: int, letters: int) -> int:
        """The position after that many letters from `start`, or the end if there are fewer."""
        stop = min(root.size, start + letters)
        if GAP not in spell(root, start, stop):
            return stop
        for at, text in self._blocks(root, start, root.size, 1):
            if (held := len(text) - text.count(GAP)) >= letters:
                return at + _length_with(text, letters)
            letters -= held
        return root.size

    def back(self, root: Node, stop: int, letters: int) -> int:
        """The position that many letters before `stop`, or 0 if there are fewer."""
        start = max(0, stop - letters)
        if GAP not in spell(root, start, stop):
            return start
        for at, text in self._blocks(root, 0, stop, -1):
            if (held := len(text) - text.count(GAP)) >= letters:
                return at + len(text) - _length_with(text[::-1], letters)
            letters -= held
        return 0

    def _blocks(self, root: Node, low: int, high: int, way: int) -> Iterator[tuple[int, str]]:
        """(start, text) for pieces that hold all the letters of a range; backwards for -1."""
        blank, given = self._blank, 0
        # An entry's last item is what to do, or how many blocks were given before its node.
        pending: list[tuple[Node, int, str | int]] = [(root, 0, "whole")]
        while pending:
            node, at, task = pending.pop()
            start, stop = at, at + node.size
            if stop <= low or high <= start or not node.size or node in blank:
                continue
            if isinstance(task, int):
                if task == given and low <= start and stop <= high:
                    blank.add(node)
                    if not len(blank) & 255:
                        report("Searching", 0, 0)
                continue
            after = stop - node.right.size
            if task == "own":
                start, stop = at + node.left.size, after
            else:
                pending.append((node, at, given))
                if node.size > _BLOCK:
                    parts = (
                        (node.right, after, "whole"),
                        (node, at, "own"),
                        (node.left, at, "whole"),
                    )
                    pending += parts[::way]
                    continue
            start, stop = max(start, low), min(stop, high)
            for first in range(start, stop, _BLOCK)[::way]:  # several only in a flat array
                text = spell(node, first - at, min(stop, first + _BLOCK) - at)
                if text.strip(GAP):
                    given += 1
                    yield first, text


def _length_with(text: str, letters: int) -> int:
    """The length of the shortest prefix with that many letters. The text has enough."""
    length = letters
    while lacking := letters - length + text.count(GAP, 0, length):
        length = len(text) - len(text[length:].lstrip(GAP)) + lacking
    return length
